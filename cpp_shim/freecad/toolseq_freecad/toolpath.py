"""Checks the path that FreeCAD made for an operation.

The Pocket operation never looks at the model, and reports success when it cuts nothing. With the tool kept down it
joins its offsets by straight lines, which can cross a wall; and the ramp dress-up can mistake a short arc for a long one.
"""

from __future__ import annotations

import math
from typing import Any

import numpy

from .faces import Loop, loops_of

# How far a tool may overstep its boundary, in mm. FreeCAD's offsets are good to about 0.02.
OVERSTEP = 0.03
_SAME_HEIGHT = 1e-4
_CHORD = 0.002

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


class Toolpath:
    """The moves of a path below the height `top`."""

    def __init__(self, path: Any, top: float) -> None:
        self.rapids_in_stock = False
        self.lowest = math.inf
        self.plunges = 0
        """Moves straight down."""
        self.passes: list[float] = []
        """The length of the level cutting that follows each plunge."""
        self.entries = 0
        """Times that the tool comes down from above."""
        self.moves = len(path.Commands)
        self._sides: set[tuple[float, ...]] = set()
        self._floor: list[tuple[float, float, float]] = []
        x, y, z = 0.0, 0.0, math.inf
        for command in path.Commands:
            code, words = command.Name.replace("G0", "G", 1) if len(command.Name) == 3 else command.Name, command.Parameters
            if code not in ("G0", "G1", "G2", "G3"):
                continue
            start, height = (x, y), z
            x, y, z = words.get("X", x), words.get("Y", y), words.get("Z", z)
            if min(z, height) > top - _SAME_HEIGHT:
                continue
            points = [start, (x, y)]
            if code in ("G2", "G3"):
                centre = (start[0] + words.get("I", 0), start[1] + words.get("J", 0))
                ends = [math.atan2(at[1] - centre[1], at[0] - centre[0]) for at in points]
                turn = 1 if code == "G3" else -1
                points[1:] = _arc(start, (x, y), centre, turn * ((turn * (ends[1] - ends[0])) % math.tau or math.tau))
            self._add(code == "G0", points, height, z, height > top - _SAME_HEIGHT)

    def _add(self, rapid: bool, points: list[Point], start: float, end: float, from_above: bool) -> None:
        length = sum(map(math.dist, points, points[1:]))
        if rapid:
            self.rapids_in_stock |= length > _SAME_HEIGHT or end < start
            return
        self.lowest = min(self.lowest, end)
        self.entries += from_above
        if length < _SAME_HEIGHT and end < start - _SAME_HEIGHT:
            self.plunges += 1
            self.passes.append(0.0)
        elif self.passes and abs(end - start) < _SAME_HEIGHT:
            self.passes[-1] += length
        self._floor.append((*points[-1], end))
        self._sides.update(tuple(round(figure, 4) for figure in a + b) for a, b in zip(points, points[1:]))

    def fault(self, regions: list[dict[str, Any]], radius: float, floor: float) -> str | None:
        """What is wrong with it as a way to clear these regions, if anything is."""
        if not self._sides:
            return "has no cutting moves"
        if self.rapids_in_stock:
            return "has a rapid move below the pocket's top"
        if abs(self.lowest - floor) > 10 * _SAME_HEIGHT:
            return f"ends at Z {self.lowest:.3f} mm, not at the floor"
        each = [numpy.array([side for loop in loops_of(region) for side in _sides(loop)]) for region in regions]
        # Between points this close, a corner can come nearer to the path by at most _CHORD.
        step = math.sqrt(8 * radius * _CHORD)
        points = []
        for x0, y0, x1, y1 in sorted(self._sides):
            shares = numpy.linspace(0, 1, 2 + int(math.hypot(x1 - x0, y1 - y0) / step))[:, None]
            points.append((x0, y0) + shares * (x1 - x0, y1 - y0))
        walls = numpy.concatenate(each)
        low, high = numpy.minimum(walls[:, :2], walls[:, 2:]), numpy.maximum(walls[:, :2], walls[:, 2:])
        everywhere = numpy.concatenate(points)
        for batch in numpy.array_split(everywhere, 1 + len(everywhere) // 300):
            near = walls[((low < batch.max(0) + radius) & (high > batch.min(0) - radius)).all(1)]
            if len(near):
                distances = _distances(batch, near)
                if distances.min() < radius - OVERSTEP:
                    x, y = batch[distances.argmin()]
                    return f"crosses its boundary at X {x:.2f} Y {y:.2f} mm"
        # A path that never nears the boundary is on one side of it, so a few points at the floor tell which.
        deepest = numpy.array([(x, y) for x, y, z in self._floor if z < floor + 10 * _SAME_HEIGHT])
        covered = numpy.zeros(len(deepest), bool)
        for sides in each:
            within = numpy.concatenate([_inside(batch, sides) for batch in numpy.array_split(deepest, 1 + len(deepest) // 300)])
            if not within.any():
                return f"misses the region at X {sides[0, 0]:.2f} Y {sides[0, 1]:.2f} mm"
            covered |= within
        if not covered.all():
            x, y = deepest[covered.argmin()]
            return f"cuts outside its boundary at X {x:.2f} Y {y:.2f} mm"
        return None
