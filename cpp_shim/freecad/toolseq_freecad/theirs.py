"""Finds, from their paths, which pockets and holes the user's own operations make, and whether one cuts the outline."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

from . import cam, record
from .planning import MM_PER, Session
from .whole_part import along, box_of, box_of_loops, floor_of, is_near, underside

# In mm: how near a path must come to a floor, and to the walls. A drill for a tap is smaller than the modelled hole.
_TO_DEPTH = 0.05
_TO_WALLS = 0.03
_FOR_A_TAP = 0.6
# A profile clears no floor, so it makes only what goes through.
_CLEARS = re.compile(r"Pocket|Adaptive|Helix|Drilling")
_CYCLES = ("G73", "G81", "G82", "G83", "G85")


def _cuts(operation: Any) -> Iterator[list[float]]:
    """The points that its feed moves get to."""
    at = [0.0, 0.0, math.inf]
    for command in operation.Path.Commands:
        name, words = re.sub(r"^G0(?=\d)", "G", command.Name), command.Parameters
        start, at = at, [words.get(axis, was) for axis, was in zip("XYZ", at)]
        if name in ("G2", "G3"):
            centre, way = [start[0] + words.get("I", 0), start[1] + words.get("J", 0)], 1 if name == "G3" else -1
            first, last = (math.atan2(point[1] - centre[1], point[0] - centre[0]) for point in (start, at))
            sweep = way * (way * (last - first) % math.tau or math.tau)
            yield from ([*point, at[2]] for point in along(start, at, centre, sweep))
        elif name == "G1" or name in _CYCLES:
            yield at


def _reaches(points: list[list[float]], box: list[float], floor: float, by: float, within: float) -> bool:
    """Whether a tool is at the floor along all four sides of a box, with its axis so far inside them."""
    reach = max(-by, 0) + within
    near = [
        point
        for point in points
        if point[2] < floor + _TO_DEPTH and all(box[k] - reach <= point[k] <= box[k + 2] + reach for k in range(2))
    ]
    return bool(near) and is_near(box_of(near), [box[0] + by, box[1] + by, box[2] - by, box[3] - by], within)


def _short_by(bit: Any, points: list[list[float]], bottom: float) -> float:
    """How far above the stock's bottom the tool's full diameter ends, or 0. A drill's is above its point."""
    angle = float(getattr(bit, "TipAngle", 0))
    point = float(bit.Diameter) / 2 / math.tan(math.radians(angle) / 2) if 0 < angle < 180 else 0
    short_by = min((z for *_, z in points), default=bottom) + point - bottom
    return short_by if short_by > _TO_DEPTH else 0


def _lowest_pockets(session: Session) -> list[tuple[list[float], float]]:
    """The box and the floor, in mm, of each that has none under it.

    Tools below a pocket would count on its being clear, and the user's operation may come later or be edited.
    """
    mm = MM_PER[session.units]
    pockets = [(one, box_of_loops([one["boundary"]], mm), floor_of(one, mm)) for one in session.job["pockets"]]

    def has_lower(pocket: dict[str, Any], box: list[float], floor: float) -> bool:
        return any(
            abs(other.get("top", 0) * mm - floor) < _TO_DEPTH
            and all(its[k] < box[k + 2] and box[k] < its[k + 2] for k in range(2))
            for other, its, _ in pockets
            if other is not pocket
        )

    return [(box, floor) for pocket, box, floor in pockets if not has_lower(pocket, box, floor)]


def found(job: Any, session: Session) -> list[dict[str, Any]]:
    """What each makes, in mm.

    It has the `name` and the label, `by`, of the operation; any `pocket`'s box and floor; and how far it is `short_by`
    of going through.
    """
    mm, done = MM_PER[session.units], []
    bottom = underside(session.job, mm)
    pockets, outline = _lowest_pockets(session), box_of_loops(session.job["outline"], mm)
    for operation in cam.active(job) if job is not None else []:
        bit: Any = getattr(cam.controller_of(operation), "Tool", None)
        if record.owns(job, operation) or record.is_ours(cam.undressed(operation)) or not hasattr(bit, "Diameter"):
            continue
        points, radius = list(_cuts(operation)), float(bit.Diameter) / 2
        is_profile, clears = cam.is_profile(operation), _CLEARS.search(cam.kind_of(operation))
        named = {"by": operation.Label, "name": operation.Name}
        within = _FOR_A_TAP if "Drilling" in cam.kind_of(operation) else _TO_WALLS
        short_by = _short_by(bit, points, session.job["stock"]["bottom"] * mm)
        if is_profile and _reaches(points, outline, bottom, -radius, within):
            done.append({**named, "short_by": short_by})
        for box, floor in pockets:
            could = clears or (is_profile and floor < bottom + _TO_DEPTH)
            if could and _reaches(points, box, floor, radius, within):
                is_undersize = not _reaches(points, box, floor, radius, _TO_WALLS)
                done.append({**named, "pocket": [*box, floor], "is_undersize": is_undersize})
                done[-1]["short_by"] = short_by if floor < bottom + _TO_DEPTH else 0
    return done


def missed(job: Any, settings: dict[str, Any]) -> list[str]:
    """A note on each operation that work was left to, and that is no longer run."""
    active = {one.Name for one in cam.active(job)}
    gone = dict.fromkeys(one["by"] for one in settings.get("theirs", []) if one["name"] not in active)
    return [
        f'Work was left to "{label}", which is off or gone; to have it done, choose the tools again.' for label in gone
    ]
