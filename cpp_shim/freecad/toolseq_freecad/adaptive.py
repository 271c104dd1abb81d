"""Gives an operation its figures for rings and for adaptive passes apart, so that neither is run with the other's."""

from __future__ import annotations

from typing import Any

from .errors import Refused
from .paths import ADAPTIVE, CHOOSING
from .planning import Planned, Progress, strategies

# In diameters, for a tool of which only the slot's figures are known.
_STEPOVER = 0.4


def steps(planned: Planned, settings: dict[str, Any], progress: Progress) -> list[dict[str, Any]]:
    """The plan's steps, each with the main figures of its rings, and the adaptive ones of any step of its tool."""
    plan = planned.plan
    own = [set(strategies(plan, index)) == {"adaptive"} for index in range(len(plan["sequence"]))]
    in_rings = _in_rings(planned, settings, progress) if any(own) else {}
    adaptive = {step["tool"]: step["cutting"] for step in plan["sequence"] if "adaptive_feed" in step["cutting"]}
    found = []
    for step, is_all_adaptive in zip(plan["sequence"], own):
        cutting = dict(step["cutting"])
        if is_all_adaptive:
            cutting.update(_for_rings(step, in_rings.get(step["tool"]), plan["machine"]["max_feed"]))
        if step["tool"] in adaptive:
            cutting.update({key: adaptive[step["tool"]][key] for key in ADAPTIVE})
        found.append({**step, "cutting": cutting})
    return found


def _in_rings(planned: Planned, settings: dict[str, Any], progress: Progress) -> dict[str, dict[str, Any]]:
    """The cutting data that each tool would have in rings, which a plan leaves out of a step that has none."""
    job, names = planned.job, [step["tool"] for step in planned.plan["sequence"]]
    options = {key: value for key, value in job.get("options", {}).items() if key not in CHOOSING}
    options.update(strategy="rings", sequence=list(dict.fromkeys(names)), suggest=False)
    asked = {**settings, "options": options, "machine": job.get("machine", {})}
    try:
        plan = planned.session.plan(planned.tools, asked, progress, draw=False).plan
    except Refused:
        return {}
    return {step["tool"]: step["cutting"] for step in plan["sequence"]}


def _for_rings(step: dict[str, Any], rings: dict[str, Any] | None, top_feed: float) -> dict[str, Any]:
    cutting = step["cutting"]
    if rings is None:
        stepover = {"value": _STEPOVER * step["diameter"]}
        return {"feed": cutting["slot_feed"], "stepdown": cutting["slot_stepdown"], "stepover": stepover}
    # The tool has one speed, which may be that of its adaptive preset.
    feed = rings["feed"]["value"] * cutting["rpm"]["value"] / rings["rpm"]["value"]
    return {"feed": {"value": min(feed, top_feed)}, "stepdown": rings["stepdown"], "stepover": rings["stepover"]}
