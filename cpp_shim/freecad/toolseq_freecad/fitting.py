"""Fits the tools and the settings to the job, and to the user's stick-outs and stepdown."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from . import diagnostics, record, theirs, whole_part
from .planning import MM_PER, Planned, Session

if TYPE_CHECKING:
    from .tools import Tools

# The library's least height for a rapid, in mm over the stock.
_LEAST_HEIGHT = 1.0
# The clearance and the safe height of a new job.
_USUAL_HEIGHTS = (5.0, 3.0)


def name_of(word: str, rack: Tools) -> str:
    """The name of the tool that the user calls by its name or its number, such as T3."""
    found = [tool for tool in rack.tools if tool["name"] == word]
    found = found or [tool for tool in rack.tools if f"T{tool.get('number')}" == word.upper()]
    if len(found) != 1:
        names = diagnostics.listed([tool["name"] for tool in rack.tools], 12)
        raise diagnostics.refusal(("stick_out", None), f' names "{word}", which is not one tool; give one of {names}')
    return str(found[0]["name"])


def fitted(job: Any, rack: Tools, settings: dict[str, Any], units: str) -> tuple[Tools, dict[str, Any]]:
    """The tools and the settings to plan with, so that the plan is what the operations will do. `job` may be None.

    The settings' "stepdown" is in mm, and so are their "stick_outs", by the tools' names.
    """
    sheet = getattr(job, "SetupSheet", None)
    taken = {one.ToolNumber for one in (job.Tools.Group if job else []) if not record.owns(job, one)}
    taken |= {tool.get("number") for tool in rack.tools + rack.drills}
    free = (number for number in itertools.count(1) if number not in taken)
    tools = [dict(tool) for tool in rack.tools]
    for tool in tools:
        if "number" not in tool and job is not None:
            tool["number"] = next(free)
        if tool["name"] in settings.get("stick_outs", {}):
            tool["reach"] = settings["stick_outs"][tool["name"]]
        deepest = settings.get("stepdown") or _jobs_stepdown(sheet, tool["diameter"])
        if deepest:
            tool["max_stepdown"] = min(deepest, tool.get("max_stepdown", math.inf))
    drills = [one if "number" in one or job is None else {**one, "number": next(free)} for one in rack.drills]
    clearance, safe = (
        _USUAL_HEIGHTS if sheet is None else (sheet.ClearanceHeightOffset.Value, sheet.SafeHeightOffset.Value)
    )
    return replace(rack, tools=tools, drills=drills), with_heights(settings, clearance, safe, units)


def with_theirs(job: Any, session: Session, settings: dict[str, Any]) -> dict[str, Any]:
    """The settings to plan with and to store, with what the user's own operations make already."""
    return {**settings, "theirs": theirs.found(job, session)} if whole_part.is_asked(settings) else settings


def _jobs_stepdown(sheet: Any, diameter: float) -> float | None:
    # FreeCAD's default is the tool's diameter, which nobody chose.
    if sheet is None or sheet.StepDownExpression.strip() in ("", "OpToolDiameter"):
        return None
    try:
        stepdown = float(sheet.evalExpression(sheet.StepDownExpression.replace("OpToolDiameter", f"({diameter} mm)")))
    # FreeCAD raises many kinds, some of them its own.
    except Exception:
        stepdown = 0.0
    if stepdown <= 0:
        fault = f'the job\'s default step down, "{sheet.StepDownExpression}", is no depth; make it a length, or give '
        raise diagnostics.refusal(fault, ("stepdown", None))
    return stepdown


def with_heights(settings: dict[str, Any], clearance: float, safe: float, units: str) -> dict[str, Any]:
    """The settings, for paths that move as FreeCAD's own do. The heights are in mm over the stock."""
    # A hair more than the least, so that it is still that after the trip through inches.
    clearance, safe = (max(_LEAST_HEIGHT + 1e-9, height) / MM_PER[units] for height in (clearance, safe))
    moving = {"safe_height": clearance, "feed_height": safe, "slow_links": True}
    return {**settings, "options": {**settings.get("options", {}), **moving}}


def too_short(planned: Planned) -> list[dict[str, Any]]:
    """A diagnostic for each of the largest tools that would finish a pocket, if only it stood further out."""
    units = planned.job["units"]
    wanted: dict[str, tuple[dict[str, Any], dict[int, float]]] = {}
    for place, pocket in enumerate(planned.plan["pockets"]):
        needs = pocket.get("needs", {"diameter": 0})
        fits = [
            tool
            for tool in planned.tools.tools
            # A shank that is wider than the flutes stays above the walls, however far it stands out.
            if tool.get("shank_diameter", 0) <= tool["diameter"] + 1e-6 <= needs["diameter"] + 2e-6
            and _reach(tool) < needs["length"]
        ]
        # The outline may lack room, and not length. Its own message says which.
        if fits and pocket["name"] != "outline":
            tool = max(fits, key=lambda tool: (tool["diameter"], _reach(tool)))
            wanted.setdefault(tool["name"], (tool, {}))[1][place] = needs["length"]
    found = []
    for name, (tool, lengths) in wanted.items():
        pockets = diagnostics.listed([planned.plan["pockets"][place]["name"] for place in lengths], 3)
        has, need = (f"{round(mm / MM_PER[units], 3):g} {units}" for mm in (_reach(tool), max(lengths.values())))
        said = diagnostics.own(
            "danger",
            f'tool "{name}" is too short for {pockets}: it is taken to reach {has}, and {need} is needed; ',
            "if it stands further out of its holder, give ",
            ("stick_out", f"{name}=LENGTH"),
        )
        found.append({**said, "pockets": list(lengths), "tools": [name]})
    return found


def _reach(tool: dict[str, Any]) -> float:
    return float(tool.get("reach", tool.get("flute_length", "inf")))
