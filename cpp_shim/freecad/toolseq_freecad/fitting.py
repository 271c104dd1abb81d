"""The user's stick-outs and stepdown, put on the tools. Nothing here touches FreeCAD."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from . import diagnostics
from .errors import Refused
from .planning import MM_PER, Planned, Progress, Session, typed_settings

if TYPE_CHECKING:
    from .tools import Tools

_CUTTING = ("library_data", "rpm", "feed", "chip_load", "plunge", "stepover", "slot_feed", "slot_stepdown")


def length(key: str, text: str, units: str) -> float:
    """A length as it was typed for the setting `key`, in mm."""
    try:
        # Through one of the core's own flags, so that every length is written the same way.
        mm = float(typed_settings([("max_rest", text)], units)["options"]["max_rest"]) * MM_PER[units]
    except Refused:
        mm = 0
    if mm <= 0:
        raise diagnostics.refusal((key, None), f': "{text}" is not a length above 0; write it as 4, 4.5mm or 1/4in')
    return mm


def typed_stick_out(text: str, units: str) -> tuple[str, float]:
    """The tool and the mm of TOOL=LENGTH."""
    tool, _, figure = text.rpartition("=")
    if not tool.strip():
        raise diagnostics.refusal(("stick_out", text), ": write TOOL=LENGTH, such as T3=25mm")
    return tool.strip(), length("stick_out", figure, units)


def name_of(word: str, rack: Tools) -> str:
    """The name of the tool that the user calls by its name or its number, such as T3."""
    found = [tool for tool in rack.tools if tool["name"] == word]
    found = found or [tool for tool in rack.tools if f"T{tool.get('number')}" == word.upper()]
    if len(found) != 1:
        names = diagnostics.listed([tool["name"] for tool in rack.tools], 12)
        raise diagnostics.refusal(("stick_out", None), f' names "{word}", which is not one tool; give one of {names}')
    return str(found[0]["name"])


def with_stick_outs(rack: Tools, settings: dict[str, Any]) -> Tools:
    """The settings' "stick_outs" are in mm, by the tools' names."""
    given = settings.get("stick_outs", {})
    return replace(rack, tools=[{**t, "reach": given[t["name"]]} if t["name"] in given else t for t in rack.tools])


def _held_to(tool: dict[str, Any], stepdown: float) -> dict[str, Any]:
    if tool.get("stepdown") == stepdown:
        if "library_data" not in tool:
            raise Refused(f'tool "{tool["name"]}" cannot be held to the stepdown; take its own out of the library')
        # The core set aside this library's figures, and the stepdown with them.
        tool = {key: value for key, value in tool.items() if key not in _CUTTING}
    slot = {"slot_stepdown": stepdown} if tool.get("slot_stepdown", 0) > stepdown else {}
    return {**tool, "stepdown": stepdown, **slot}


def plan(session: Session, rack: Tools, settings: dict[str, Any], progress: Progress = lambda *_: True) -> Planned:
    """A plan with the settings' "stick_outs", in which no level is deeper than their "stepdown", in mm."""
    rack, most = with_stick_outs(rack, settings), settings.get("stepdown") or float("inf")
    # Only the tools that would go deeper are given it: to a small one, it could be far too much.
    while True:
        planned = session.plan(rack, settings, progress)
        deep = {step["tool"] for step in planned.plan["sequence"] if step["cutting"]["stepdown"]["value"] > most + 1e-6}
        if not deep:
            return planned
        rack = replace(rack, tools=[_held_to(tool, most) if tool["name"] in deep else tool for tool in rack.tools])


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
        if fits:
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
