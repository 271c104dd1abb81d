"""From a job's operations to their moves. Nothing here touches FreeCAD, so it may run on a worker thread.

The operations are planned together, as a given sequence, and the library checks the moves of them all against one
stock. So each meets what those before it really leave.
"""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from . import _native, diagnostics
from .errors import Refused
from .planning import MM_PER, Planned, Progress, Session, strategies
from .tools import Tools
from .whole_part import without_outline

# An arc with a shorter chord, in mm, becomes a line: a post could round its ends together, and make a circle of it.
_SHORTEST_ARC = 0.05
# These options choose among tools, and the operations have settled that.
CHOOSING = ("require", "exclude", "max_tools", "tool_count", "solver", "chains", "load_order", "largest_first")
ADAPTIVE = ("adaptive_feed", "adaptive_stepdown", "adaptive_stepover")
_LIMITS = {"power": "the spindle's power", "flute_length": "the length of its flutes"}
_OUTLINE_MOVED = (
    "the outline can no longer be cut last by its own tool; if the stock is now too narrow for its slot, widen it, or "
    "else choose the roughing tools again"
)


@dataclass
class Wanted:
    """What one operation asks for."""

    name: str
    label: str
    tool: dict[str, Any]
    """In mm, with all its cutting data. Operations with one controller have one name for it."""
    pockets: list[str]
    """Those that the plan gave it."""
    likeness: str
    """Of the pockets and the tools of that plan."""
    notes: list[str]


@dataclass
class Moves:
    """What one operation gets."""

    lines: list[str] = field(default_factory=list)
    """In FreeCAD's G-code, whose feeds are in mm/s."""
    minutes: float = 0.0
    notes: list[str] = field(default_factory=list)
    fault: str = ""
    frees_part: bool = False
    strategies: set[str] = field(default_factory=set)
    """Those of its cuts."""


def solve(
    session: Session, wanted: list[Wanted], settings: dict[str, Any], progress: Progress = lambda *_: True
) -> dict[str, Moves]:
    """For each operation, by name. One that has a fault has no moves, and the others do without it."""
    wanted = list(wanted)
    found: dict[str, Moves] = {}
    try:
        while wanted:
            for routing in _routings(session, wanted):
                tools, job = _as_job(wanted, settings, session.units)
                job["options"].update(routing)
                if not any("outline" in one.pockets for one in wanted):
                    job["options"].update(without_outline(job["options"]))
                try:
                    planned = session.plan(tools, job, progress, draw=False)
                except Refused as error:
                    if not any(setting["key"] in routing for setting in error.settings):
                        raise
                    continue
                owners = _owners(planned.plan["sequence"], wanted)
                if owners is not None:
                    _check_outline(planned.plan, wanted, owners)
                    return {**found, **_moves(planned, wanted, owners, progress)}
            late, earlier = _out_of_order(wanted)
            wanted.remove(late)
            fault = f'its tool is larger than that of "{earlier.label}"; move it before that'
            if "outline" in late.pockets:
                raise Refused(_OUTLINE_MOVED)
            found[late.name] = Moves(fault=fault)
    except Refused as error:
        found.update({one.name: Moves(fault=str(error)) for one in wanted})
    return found


def _check_outline(plan: dict[str, Any], wanted: list[Wanted], owners: list[Wanted]) -> None:
    """The operator goes by the operations' names for when the part comes free, so no other may take that over."""
    if not any("outline" in one.pockets for one in wanted):
        return
    cuts = plan["pockets"][-1]["cuts"] if "outline" in plan.get("operations", []) else []
    if not cuts or any("outline" not in owners[cut["step"]].pockets for cut in cuts):
        raise Refused(_OUTLINE_MOVED)


def likeness(session: Session, diameters: list[float]) -> str:
    """The same for the same pockets and sizes of tool, wherever the part lies."""
    figures = list(diameters)
    for pocket in session.job["pockets"]:
        loops = [pocket["boundary"], *pocket.get("islands", [])]
        sides = (math.dist(a[:2], b[:2]) for loop in loops for a, b in zip(loop, loop[1:] + loop[:1]))
        figures += [pocket["depth"], sum(sides)]
    return hashlib.sha256(" ".join(f"{figure:.2f}" for figure in figures).encode()).hexdigest()[:20]


def _routings(session: Session, wanted: list[Wanted]) -> Iterator[dict[str, Any]]:
    """Options that say which tool cuts which pocket, to be tried in turn."""
    # An operation keeps its pockets for as long as it can. Otherwise a lower feed would hand them to the next tool.
    now = likeness(session, [one.tool["diameter"] for one in wanted])
    if all(one.likeness == now for one in wanted):
        chains: dict[str, list[str]] = {}
        for one in wanted:
            for pocket in one.pockets:
                chains.setdefault(pocket, []).append(one.tool["name"])
        yield {"chains": chains, "load_order": [one.tool["name"] for one in wanted]}
    yield {}
    yield {"largest_first": True}


def _as_job(wanted: list[Wanted], settings: dict[str, Any], units: str) -> tuple[Tools, dict[str, Any]]:
    tools: dict[str, dict[str, Any]] = {}
    for one in wanted:
        # A tool that is loaded twice has one set of figures: the gentler.
        tool = tools.setdefault(one.tool["name"], dict(one.tool))
        for key in ("stepdown", "slot_stepdown", "stepover", "slot_feed", "finish_stepdown", "reach", *ADAPTIVE):
            if key in one.tool:
                tool[key] = min(tool.get(key, math.inf), one.tool[key])
    options = {key: value for key, value in settings["options"].items() if key not in CHOOSING}
    options.update(sequence=list(tools), suggest=False, max_stepover_ratio=1)
    # The post takes the speed from the controller, so the machine must not be thought to hold that back.
    fastest = max(tool.get(key, 0) for tool in tools.values() for key in ("feed", "plunge", "adaptive_feed"))
    most = {"max_rpm": max(tool["rpm"] for tool in tools.values()), "max_feed": fastest / MM_PER[units]}
    machine = {**settings.get("machine", {}), "min_rpm": 0, **most}
    return Tools(list(tools.values())), {**settings, "options": options, "machine": machine}


def _owners(steps: list[dict[str, Any]], wanted: list[Wanted]) -> list[Wanted] | None:
    """The operation that runs each step, unless they are in the wrong order for that."""
    left, owners = iter(wanted), []
    for step in steps:
        owner = next((one for one in left if one.tool["name"] == step["tool"]), None)
        if owner is None:
            return None
        owners.append(owner)
    return owners


def _out_of_order(wanted: list[Wanted]) -> tuple[Wanted, Wanted]:
    """The last operation that follows one with a smaller tool, and the first such."""
    for place, late in reversed(list(enumerate(wanted))):
        for earlier in wanted[:place]:
            are_mills = "drill" not in (earlier.tool.get("kind"), late.tool.get("kind"))
            if are_mills and earlier.tool["diameter"] < late.tool["diameter"]:
                return late, earlier
    raise Refused("the part now needs its tools in another order; choose the roughing tools again")


def _moves(planned: Planned, wanted: list[Wanted], owners: list[Wanted], progress: Progress) -> dict[str, Moves]:
    plan = planned.plan
    found = {one.name: Moves(notes=["It has nothing to cut."]) for one in wanted}
    if owners:
        text, minutes = _native.toolpath(planned.handle, progress)
        for owner, step, path, time in zip(owners, plan["sequence"], json.loads(text)["steps"], minutes):
            found[owner.name] = Moves(_lines(path), time, owner.notes + _held_back(step))
    for index, owner in enumerate(owners):
        found[owner.name].strategies = set(strategies(plan, index))
        found[owner.name].notes += _about_rings(planned, index)
    if "outline" in plan.get("operations", []) and plan["pockets"][-1]["cuts"]:
        found[owners[plan["pockets"][-1]["cuts"][0]["step"]].name].frees_part = True
    for danger in (one for one in diagnostics.gravest_first(plan) if one["severity"] == "danger"):
        concerned = [one for one in wanted if one.tool["name"] in danger.get("tools", [])]
        for one in concerned or wanted[-1:]:
            found[one.name].notes.append(f"Danger: {danger['message']}")
    return found


def _held_back(step: dict[str, Any]) -> list[str]:
    usual, adaptive = step["cutting"]["stepdown"], step["cutting"].get("adaptive_stepdown", {})
    depths = {"stepdown": {} if usual == adaptive else usual, "adaptive stepdown": adaptive}
    return [
        f"Its {name} is held to {depth['value']:.2f} mm by {_LIMITS[depth['limited_by']]}."
        for name, depth in depths.items()
        if depth.get("limited_by") in _LIMITS
    ]


def _about_rings(planned: Planned, index: int) -> list[str]:
    """Where a step has rings, though adaptive passes were asked for."""
    names = [
        pocket["name"]
        for pocket in planned.plan["pockets"]
        for cut in pocket["cuts"]
        if (cut["step"], cut["strategy"], cut["operation"]) == (index, "rings", "rough")
    ]
    if not names or planned.job["options"].get("strategy") != "adaptive":
        return []
    return [f"It cannot make adaptive passes in {diagnostics.listed(names, 3)}, and cuts rings there."]


def _lines(path: dict[str, Any]) -> list[str]:
    x, y, z = path["start"]
    # Z goes first, since nothing is known of where the tool was changed.
    lines = [f"G0 Z{z:.6f}", f"G0 X{x:.6f} Y{y:.6f}"]
    for move in (move for visit in path["visits"] for move in visit["moves"]):
        start_x, start_y = x, y
        x, y, z = move["to"]
        to, arc = f"X{x:.6f} Y{y:.6f} Z{z:.6f}", move.get("arc")
        if move["kind"] == "rapid":
            lines.append(f"G0 {to}")
        elif arc and math.hypot(x - start_x, y - start_y) >= _SHORTEST_ARC:
            centre = f"I{arc['centre'][0] - start_x:.6f} J{arc['centre'][1] - start_y:.6f}"
            lines.append(f"G{2 if arc['clockwise'] else 3} {to} {centre} F{move['feed'] / 60:.6f}")
        else:
            lines.append(f"G1 {to} F{move['feed'] / 60:.6f}")
    return lines
