"""Checks the path that FreeCAD made for an operation.

The Pocket operation never looks at the model, and reports success when it cuts nothing. With the tool kept down it
joins its offsets by straight lines, which can cross a wall; and the ramp dress-up bends arcs out of true.
"""

from __future__ import annotations

import math
from typing import Any

import numpy

from .faces import Loop, loops_of

# How far a tool may overstep its boundary, in mm. FreeCAD's offsets are good to about 0.02.
OVERSTEP = 0.03
# How the faults begin that mean a region was not cut.
MISSING = ("has no cutting moves", "misses the region")
_SAME_HEIGHT = 1e-4
_STEP_DOWN = 0.002
_CHORD = 0.002
_MOVES = {f"G{zero}{code}": code for code in range(4) for zero in ("", "0")}

Point = tuple[float, float]


def _arc(start: Point, end: Point, centre: Point, sweep: float) -> list[Point]:
    """Points along an arc, after its start."""
    radius = math.dist(start, centre)
    first = math.atan2(start[1] - centre[1], start[0] - centre[0])
    count = 1 + int(abs(sweep) * math.sqrt(radius / (8 * _CHORD)))
    angles = (first + sweep * at / count for at in range(1, count))
    return [*((centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)) for angle in angles), end]


def _sides(loop: Loop) -> list[tuple[float, ...]]:
    points = [(loop[0][0], loop[0][1])]
    for start, end in zip(loop, loop[1:] + loop[:1]):
        a, b = (start[0], start[1]), (end[0], end[1])
        if len(start) > 2 and abs(start[2]) > 1e-7:
            aside = (1 / start[2] - start[2]) / 4
            centre = ((a[0] + b[0]) / 2 - (b[1] - a[1]) * aside, (a[1] + b[1]) / 2 + (b[0] - a[0]) * aside)
            points += _arc(a, b, centre, 4 * math.atan(start[2]))
        else:
            points.append(b)
    return [a + b for a, b in zip(points, points[1:])]


def _distances(points: Any, sides: Any) -> Any:
    """From each point to the nearest side."""
    start, along = sides[:, :2], sides[:, 2:] - sides[:, :2]
    length = numpy.maximum((along**2).sum(1), 1e-18)
    dx, dy = points[:, :1] - start[:, 0], points[:, 1:] - start[:, 1]
    share = numpy.clip((dx * along[:, 0] + dy * along[:, 1]) / length, 0, 1)
    return numpy.sqrt(((dx - share * along[:, 0]) ** 2 + (dy - share * along[:, 1]) ** 2).min(1))


def _inside(points: Any, sides: Any) -> Any:
    x, y = points[:, :1], points[:, 1:]
    x0, y0, x1, y1 = sides.T
    left = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) > 0) == (y1 > y0)
    return (((y0 > y) != (y1 > y)) & left).sum(1) % 2 == 1


def _batches(points: Any) -> list[Any]:
    return list(numpy.array_split(points, 1 + len(points) // 300))


class _Fence:
    """Regions that a tool is to stay inside."""

    def __init__(self, regions: list[dict[str, Any]]) -> None:
        self.sides = numpy.array([side for region in regions for loop in loops_of(region) for side in _sides(loop)])

    def touches(self, points: Any, radius: float) -> Any:
        ends = self.sides[:, :2], self.sides[:, 2:]
        low, high, found = numpy.minimum(*ends), numpy.maximum(*ends), []
        for batch in _batches(points):
            near = self.sides[((low < batch.max(0) + radius) & (high > batch.min(0) - radius)).all(1)]
            found.append(_distances(batch, near) < radius - OVERSTEP if len(near) else numpy.zeros(len(batch), bool))
        return numpy.concatenate(found)

    def holds(self, points: Any) -> Any:
        return numpy.concatenate([_inside(batch, self.sides) for batch in _batches(points)])


class Toolpath:
    """The moves of a path below the height `top`."""

    def __init__(self, path: Any, top: float) -> None:
        self.passes: list[float] = []
        """For each move straight down, the length of the level cutting that follows it."""
        self.entries: list[float] = []
        """How far below the top the tool goes, each time that it comes from above."""
        self._top = top
        self._rapids_in_stock = False
        self._sides: dict[tuple[float, ...], None] = {}
        """In order, and once for all levels."""
        self._ends: list[tuple[float, float, float]] = []
        x, y, z = 0.0, 0.0, math.inf
        for command in path.Commands:
            code, words = _MOVES.get(command.Name), command.Parameters
            if code is None:
                continue
            start, height = (x, y), z
            x, y, z = words.get("X", x), words.get("Y", y), words.get("Z", z)
            if min(z, height) > top - _SAME_HEIGHT:
                continue
            points = [start, (x, y)]
            if code >= 2:
                centre = (start[0] + words.get("I", 0), start[1] + words.get("J", 0))
                ends = [math.atan2(at[1] - centre[1], at[0] - centre[0]) for at in points]
                turn = 1 if code == 3 else -1
                sweep = (turn * (ends[1] - ends[0])) % math.tau
                # A post rounds the ends of a tiny arc to one point, which a machine takes for a whole circle.
                whole = [round(figure, 3) for figure in start] == [round(x, 3), round(y, 3)]
                points[1:] = _arc(start, (x, y), centre, turn * (math.tau if whole else sweep))
            self._add(code == 0, points, height, z)

    def _add(self, rapid: bool, points: list[Point], start: float, end: float) -> None:
        length = sum(map(math.dist, points, points[1:]))
        if rapid:
            self._rapids_in_stock |= length > _SAME_HEIGHT or end < start
            return
        if start > self._top - _SAME_HEIGHT:
            self.entries.append(self._top - end)
        if length < _SAME_HEIGHT and end < start - _STEP_DOWN:
            self.passes.append(0.0)
        elif self.passes and abs(end - start) < _SAME_HEIGHT:
            self.passes[-1] += length
        self._ends.append((*points[-1], end))
        rounded = [(round(x, 4), round(y, 4)) for x, y in points]
        self._sides.update((a + b, None) for a, b in zip(rounded, rounded[1:]))

    def _points(self, radius: float) -> Any:
        # Between points this close, a corner can come nearer to the path by at most _CHORD.
        step, sides = math.sqrt(8 * radius * _CHORD), numpy.array(list(self._sides))
        start, along = sides[:, :2], sides[:, 2:] - sides[:, :2]
        counts = 2 + (numpy.hypot(*along.T) / step).astype(int)
        side = numpy.repeat(numpy.arange(len(sides)), counts)
        shares = (numpy.arange(len(side)) - (counts.cumsum() - counts)[side]) / (counts[side] - 1)
        return start[side] + along[side] * shares[:, None]

    def fault(
        self,
        regions: list[dict[str, Any]],
        floor: float,
        radius: float,
        pockets: list[dict[str, Any]],
        allowance: float,
    ) -> str | None:
        """What is wrong with it as a way to clear `regions`, which lie in `pockets`, if anything is."""
        if not self._ends:
            return "has no cutting moves"
        if self._rapids_in_stock:
            return "has a rapid move below the pocket's top"
        ends = numpy.array(self._ends)
        if abs(ends[:, 2].min() - floor) > _STEP_DOWN:
            return f"ends at Z {ends[:, 2].min():.3f} mm, not at the floor"
        points, fence, walls = self._points(radius), _Fence(regions), _Fence(pockets)
        # A path that does not touch a fence stays on one side of it, so the ends of its moves tell which.
        corners = numpy.unique(ends[:, :2], axis=0)
        astray = numpy.concatenate([points[fence.touches(points, radius)], corners[~fence.holds(corners)]])
        # A short cut from one patch of rest material to the next does no harm, if it keeps off the walls.
        if len(astray) and len(astray := astray[walls.touches(astray, radius + allowance) | ~walls.holds(astray)]):
            return f"crosses its boundary at X {astray[0, 0]:.2f} Y {astray[0, 1]:.2f} mm"
        deepest = ends[ends[:, 2] < floor + _STEP_DOWN, :2]
        for region in regions:
            if not _Fence([region]).holds(deepest).any():
                return "misses the region at X {:.2f} Y {:.2f} mm".format(*region["boundary"][0])
        return None
