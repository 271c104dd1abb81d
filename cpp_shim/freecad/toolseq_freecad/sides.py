"""Whether a part stands on edge, and from which side it is likelier to be cut."""

from __future__ import annotations

import math
from typing import Any, Generator

from .setup import Setup

# Rays along each side of the part's box. The answer is only advice, so few will do.
_RAYS = 40
# Another side must offer this many times the stock that the top does.
_MARGIN = 3


def _cast(triangle: list[Any], u: int, v: int, w: int, hits: dict[tuple[int, int], list[Any]]) -> None:
    """Notes where the rays along w meet a triangle, and whether squarely. A ray runs through each whole u and v."""
    a, b, c = triangle
    columns = range(math.ceil(min(a[u], b[u], c[u])), math.floor(max(a[u], b[u], c[u])) + 1)
    area = (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u])
    if not columns or abs(area) < 1e-9:
        return
    is_square = max(a[w], b[w], c[w]) - min(a[w], b[w], c[w]) < 1e-3
    for row in range(math.ceil(min(a[v], b[v], c[v])), math.floor(max(a[v], b[v], c[v])) + 1):
        for column in columns:
            s = ((column - a[u]) * (c[v] - a[v]) - (row - a[v]) * (c[u] - a[u])) / area
            t = ((b[u] - a[u]) * (row - a[v]) - (b[v] - a[v]) * (column - a[u])) / area
            if min(s, t, 1 - s - t) >= -1e-9:
                hits.setdefault((column, row), []).append((a[w] + s * (b[w] - a[w]) + t * (c[w] - a[w]), is_square))


def _through(hits: dict[tuple[int, int], list[Any]]) -> int:
    """How many rays miss the part within its outline."""
    air = {(column, row) for column in range(-1, _RAYS + 1) for row in range(-1, _RAYS + 1)} - hits.keys()
    outside = [(-1, -1)]
    for column, row in outside:
        beside = air & {(column - 1, row), (column + 1, row), (column, row - 1), (column, row + 1)}
        air -= beside
        outside += beside
    return len(air)


def _stock(setup: Setup, box: Any) -> Generator[float, None, dict[str, float]]:
    """For each side, the share of the part's box that lies over its floors, or in its windows."""
    low, size = (box.XMin, box.YMin, box.ZMin), (box.XLength, box.YLength, box.ZLength)
    hits: list[dict[tuple[int, int], list[Any]]] = [{}, {}, {}]
    for points, triangles in setup.triangles(max(size) / 200):
        scaled = [[(point[axis] - low[axis]) / size[axis] * _RAYS - 0.5 for axis in range(3)] for point in points]
        for done, corners in enumerate(triangles):
            if done % 500 == 0:
                yield 0.0
            for w in range(3):
                _cast([scaled[corner] for corner in corners], (w + 1) % 3, (w + 2) % 3, w, hits[w])
    stock = {}
    for name, rays in zip("XYZ", hits):
        windows = _through(rays) * _RAYS
        above = sum(_RAYS - 0.5 - at for at, is_square in map(max, rays.values()) if is_square)
        below = sum(at + 0.5 for at, is_square in map(min, rays.values()) if is_square)
        stock.update({f"+{name}": (windows + above) / _RAYS**3, f"-{name}": (windows + below) / _RAYS**3})
    return stock


def likelier(setup: Setup, has_pockets: bool = True) -> Generator[float, None, str | None]:
    """A side, such as "-Y", from which far more can be cut than from above. A part that lies flat is left in peace."""
    box = setup.box()
    narrowest = min(box.XLength, box.YLength)
    if setup.selected or min(narrowest, box.ZLength) <= 0 or (has_pockets and box.ZLength <= narrowest):
        return None
    stock = yield from _stock(setup, box)
    side = max(stock, key=stock.__getitem__)
    return side if stock[side] > max(_MARGIN * stock["+Z"], 1e-3) else None


def advice(side: str, cure: str = "turn the model so that this side is up") -> str:
    return f"the part may be the wrong way up: far more can be cut from its {side} side; {cure}"
