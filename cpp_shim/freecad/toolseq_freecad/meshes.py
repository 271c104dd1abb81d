"""A model of triangles, in the form of the core's solid. Nothing here touches FreeCAD."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from typing import Any, Generator, Iterator, Sequence, Tuple

Point = Tuple[float, float, float]
Triangle = Sequence[int]

# A mesh's coordinates have seven digits, so its level faces and upright walls are so only to this, in mm.
_ROUNDING = 2e-4
# A loop of this many corners, all within _ROUND mm of one circle, may stand for it.
_CIRCLE_CORNERS, _ROUND = 12, 2e-3
# A gap that is on average narrower than this, in mm, is only a seam between faces that were meshed apart.
_SEAM = 0.01
_BATCH = 2000


def _sides(triangle: Triangle) -> Iterator[tuple[int, int]]:
    a, b, c = triangle
    return iter(((a, b), (b, c), (c, a)))


def _twice_area(a: Sequence[float], b: Sequence[float], c: Sequence[float]) -> float:
    """Seen from above; negative if the corners run clockwise."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _patches(triangles: list[Triangle]) -> Iterator[list[Triangle]]:
    """The sets that are joined by their sides. Each stands for one face of the part."""
    beside = defaultdict(list)
    for place, triangle in enumerate(triangles):
        for side in _sides(triangle):
            beside[side].append(place)
    seen: set[int] = set()
    for first in range(len(triangles)):
        if first not in seen:
            seen.add(first)
            patch = [first]
            for place in patch:
                new = {other for a, b in _sides(triangles[place]) for other in beside.get((b, a), ())} - seen
                seen |= new
                patch += sorted(new)
            yield [triangles[place] for place in patch]


def _loops(patch: list[Triangle]) -> list[list[int]] | None:
    """The patch's border, unless that touches itself."""
    sides = {side for triangle in patch for side in _sides(triangle)}
    border = sorted((a, b) for a, b in sides if (b, a) not in sides)
    after = dict(border)
    if not border or len(after) < len(border) or set(after) != set(after.values()):
        return None
    loops = []
    while after:
        loop = [next(iter(after))]
        while (corner := after.pop(loop[-1])) != loop[0]:
            loop.append(corner)
        loops.append(loop)
    return loops


def _circle(loop: list[Any]) -> list[float] | None:
    if len(loop) < _CIRCLE_CORNERS:
        return None
    a, b, c = (complex(*loop[len(loop) * third // 3]) for third in range(3))
    turn = (c - a) / (b - a) if b != a else 0j
    if abs(turn.imag) < 1e-9:
        return None
    centre = a + (b - a) * (turn - abs(turn) ** 2) / (2j * turn.imag)
    radius = abs(a - centre)
    is_round = all(abs(abs(complex(*corner) - centre) - radius) < _ROUND for corner in loop)
    return [centre.real, centre.imag, radius] if is_round else None


def welded(points: list[Any], triangles: list[Triangle]) -> tuple[list[Point], list[Triangle]]:
    """With one point for each place, so that triangles that meet share their sides."""
    places: dict[Point, int] = {}
    new = [places.setdefault((x, y, z), len(places)) for x, y, z in points]
    joined = ((new[a], new[b], new[c]) for a, b, c in triangles)
    return list(places), [triangle for triangle in joined if len(set(triangle)) == 3]


def gap(points: list[Point], triangles: list[Triangle]) -> Point | None:
    """A place where the mesh is open."""
    uses = Counter(side for triangle in triangles for side in _sides(triangle))
    free = [(a, b) for (a, b), count in uses.items() if (count + uses[b, a]) % 2 and count > uses[b, a]]
    after = defaultdict(list)
    for a, b in free:
        after[a].append(b)
    for start, _ in free:
        rim = [start]
        while after[rim[-1]]:
            rim.append(after[rim[-1]].pop())
        corners = [points[corner] for corner in rim]
        sides = list(zip(corners, corners[1:] + corners[:1]))
        area = math.hypot(*(sum(p[u] * q[v] - p[v] * q[u] for p, q in sides) for u, v in ((0, 1), (1, 2), (2, 0)))) / 2
        if area > _SEAM * sum(math.dist(p, q) for p, q in sides) / 2:
            return corners[0]
    return None


def read(points: list[Point], triangles: list[Triangle], faces: dict[str, list[Any]]) -> Generator[float, None, None]:
    """Adds level triangles to the "flats" of `faces`, and the others to its "slopes". Yields its progress."""
    kinds: dict[tuple[bool, bool], list[Triangle]] = defaultdict(list)
    for done, triangle in enumerate(triangles):
        if done % _BATCH == 0:
            yield done / len(triangles)
        a, b, c = (points[corner] for corner in triangle)
        area, is_level = _twice_area(a, b, c), max(a[2], b[2], c[2]) - min(a[2], b[2], c[2]) < _ROUNDING
        longest = max(math.dist(p[:2], q[:2]) for p, q in ((a, b), (b, c), (c, a)))
        if is_level or abs(area) > _ROUNDING * longest:
            kinds[is_level, area >= 0].append(triangle)
    for (is_level, _), alike in kinds.items():
        for patch in _patches(alike):
            yield 1.0
            used = sorted({corner for triangle in patch for corner in triangle})
            if not is_level:
                place = {corner: at for at, corner in enumerate(used)}
                renumbered = [[place[corner] for corner in triangle] for triangle in patch]
                faces["slopes"].append({"points": [points[corner] for corner in used], "triangles": renumbered})
                continue
            z, border = max(points[corner][2] for corner in used), _loops(patch)
            for face in [border] if border else [[list(triangle)] for triangle in patch]:
                loops = [[points[corner][:2] for corner in loop] for loop in face]
                faces["flats"].append({"z": round(z, 4), "loops": loops})
                faces["circles"] += filter(None, map(_circle, loops))
