"""Takes out of a job what the user's own operations make, by the pockets' boxes. Nothing here touches FreeCAD."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, List

from . import diagnostics

# How near, in mm, a stored box must be to a pocket's for it to be that pocket's.
_SAME_BOX = 0.05

# The least X and Y, and the greatest.
Box = List[float]


def is_asked(settings: dict[str, Any]) -> bool:
    return bool(settings.get("options", {}).get("operations", ["rough"]) != ["rough"])


def without_outline(options: dict[str, Any]) -> dict[str, Any]:
    operations = options.get("operations", [])
    if "outline" not in operations:
        return options
    return {**options, "operations": [one for one in operations if one != "outline"] or ["rough"]}


def along(start: list[float], end: list[float], centre: list[float], sweep: float) -> Iterator[list[float]]:
    """The end of an arc, and its points that lie furthest along X and Y."""
    radius, first = math.dist(start[:2], centre), math.atan2(start[1] - centre[1], start[0] - centre[0])
    for angle in (quarter * math.pi / 2 for quarter in range(4)):
        if math.copysign(1, sweep) * (angle - first) % math.tau <= abs(sweep):
            yield [centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)]
    yield end[:2]


def box_of(points: list[list[float]]) -> Box:
    return [pick(point[axis] for point in points) for pick in (min, max) for axis in range(2)]


def box_of_loops(loops: list[list[list[float]]], mm: float = 1.0) -> Box:
    """In mm, of loops in units of so many mm."""
    points: list[list[float]] = []
    for start, end in (edge for loop in loops for edge in zip(loop, loop[1:] + loop[:1])):
        bulge = start[2] if len(start) > 2 else 0
        aside = (1 / bulge - bulge) / 4 if bulge else 0
        middle = [(start[0] + end[0]) / 2, (start[1] + end[1]) / 2]
        centre = [middle[0] - aside * (end[1] - start[1]), middle[1] + aside * (end[0] - start[0])]
        points += along(start, end, centre, 4 * math.atan(bulge)) if bulge else [end]
    return [side * mm for side in box_of(points)]


def is_near(box: Box, other: Box, within: float) -> bool:
    return all(abs(a - b) <= within for a, b in zip(box, other))


def floor_of(pocket: dict[str, Any], mm: float) -> float:
    return float((pocket.get("top", 0) - pocket["depth"]) * mm)


def underside(job: dict[str, Any], mm: float) -> float:
    """In mm: of the model, or of the stock if that is higher."""
    return float(job["stock"].get("underside", job["stock"]["bottom"]) * mm)


def without_theirs(job: dict[str, Any], settings: dict[str, Any], mm: float) -> tuple[dict[str, Any], list[Any]]:
    """The keys of `job` that change, in its units of so many mm, and what the user should be told."""
    theirs, said = settings.get("theirs", []), []

    def is_theirs(pocket: dict[str, Any]) -> bool:
        place = [*box_of_loops([pocket["boundary"]], mm), floor_of(pocket, mm)]
        return any(is_near(place, one["pocket"], _SAME_BOX) for one in theirs if "pocket" in one)

    patch: dict[str, Any] = {"pockets": [pocket for pocket in job["pockets"] if not is_theirs(pocket)]}
    if count := len(job["pockets"]) - len(patch["pockets"]):
        named = diagnostics.listed(list(dict.fromkeys(one["by"] for one in theirs if "pocket" in one)), 3)
        said.append(diagnostics.own("warning", f"{count} of the pockets and holes are left to your own {named}"))
    for label in dict.fromkeys(one["by"] for one in theirs if one.get("is_undersize")):
        text = f'the drill of "{label}" is smaller than its holes. It is taken to be for a tap, so they stay so'
        said.append(diagnostics.own("warning", text))
    for label, short_by in {one["by"]: one["short_by"] for one in theirs if one.get("short_by")}.items():
        text = f'"{label}" stops {short_by:.1f} mm short of going right through the stock; lower its final depth'
        said.append(diagnostics.own("danger", text))
    profiles, operations = [one["by"] for one in theirs if "pocket" not in one], settings["options"]["operations"]
    if profiles and "outline" in operations:
        patch["options"] = without_outline(settings["options"])
        said.append(diagnostics.own("warning", f'the outline is not cut: your own "{profiles[0]}" does that'))
    return patch, said
