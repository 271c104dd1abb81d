"""Our operation, as FreeCAD sees it. Documents name this module and its class, so neither may be renamed."""

from __future__ import annotations

import json
from typing import Any

import FreeCAD

from . import cam, inputs, paths, record, roughing
from .planning import Planned

# The posts, the simulator and the job's expressions look for FreeCAD's own names.
_EDITED = (
    ("Bool", "Active", "Path", "If it is off, the later operations cut what it would have"),
    ("String", "Comment", "Path", "Goes into the program"),
    ("String", "UserLabel", "Path", "A label of your own"),
    ("Link", "ToolController", "Path", "The tool, with its feeds and its speed"),
    ("Enumeration", "CoolantMode", "Path", "The coolant"),
    ("LinkSubListGlobal", "Base", "Path", "Faces of the pockets to rough. With none, all are"),
    ("Distance", "ClearanceHeight", "Depth", "Clears the clamps. All the roughing uses the greatest of these"),
    ("Distance", "SafeHeight", "Depth", "A rapid ends as far above a pocket as this is above the stock"),
    ("Distance", "StepDown", "Depth", "The most depth of a level of rings"),
    ("Distance", "SlotStepDown", "Depth", "The most depth where the cut is as wide as the tool"),
    ("Percent", "StepOver", "Roughing", "The distance between rings, in percent of the diameter"),
    (
        "Percent",
        "SlotFeed",
        "Roughing",
        "The feed where the cut is as wide as the tool, in percent of the controller's",
    ),
    ("Distance", "StickOut", "Roughing", "The tool's length below its holder. With 0, that of its flutes"),
)
_STRATEGY = ("Enumeration", "Strategy", "Roughing", "How floors are cleared. It is one for all the job's roughing")
_ADAPTIVE = (
    ("Float", "AdaptiveFeed", "Roughing", "The feed of an adaptive pass, in percent of the controller's"),
    ("Distance", "AdaptiveStepDown", "Depth", "The most depth of a level of adaptive passes"),
    ("Float", "AdaptiveStepOver", "Roughing", "The width of an adaptive pass, in percent of the diameter"),
)
# These say which of the figures are in use.
_SHOWING = ("Strategy", "ToolseqNoRings")
_SHOWN = (
    ("String", "CycleTime", "Path", "The time of its moves, with acceleration"),
    ("StringList", "Notes", "Roughing", "What you should know of its path"),
    ("Distance", "StartDepth", "Op Values", "The top of the stock"),
    ("Distance", "OpToolDiameter", "Op Values", "For expressions"),
    ("Distance", "OpStartDepth", "Op Values", "For expressions"),
    ("Distance", "OpStockZMax", "Op Values", "For expressions"),
    ("Distance", "OpStockZMin", "Op Values", "For expressions"),
)
_Base: Any = cam.module("operation").ObjectOp


class Roughing(_Base):  # type: ignore[misc]
    """FreeCAD's command to switch an operation off asks for its own base class. Nothing else of that is used."""

    def __init__(self, operation: Any) -> None:
        operation.Proxy = self

    def execute(self, operation: Any) -> None:
        roughing.recompute(operation)

    def onChanged(self, operation: Any, key: str) -> None:
        if operation.Document.Restoring or "Restore" in operation.State:
            return
        is_edit = not operation.Document.Transacting
        if is_edit and key in inputs.FOR_ONE_TOOL and operation.OpToolDiameter.Value > 0:
            operation.ToolseqSetFor = {**operation.ToolseqSetFor, key: f"{operation.OpToolDiameter.Value:.6f}"}
        if is_edit and key == "Strategy" and (job := roughing.job_of(operation)) is not None:
            for other in record.with_a_strategy(job):
                if other.Strategy != operation.Strategy:
                    other.Strategy = operation.Strategy
        # An undo comes here too.
        if key in _SHOWING and all(hasattr(operation, one) for one in _SHOWING):
            _hide_unused(operation)

    def onDocumentRestored(self, operation: Any) -> None:
        pass


def _hide_unused(operation: Any) -> None:
    """The figures of rings are hidden while it has none, lest they be given the depth of an adaptive pass."""
    for key in ("StepDown", "StepOver"):
        operation.setEditorMode(key, ["Hidden"] if operation.ToolseqNoRings else [])
    for key in inputs.ADAPTIVE:
        operation.setEditorMode(key, ["Hidden"] if operation.Strategy == record.STRATEGIES["rings"] else [])


def create(job: Any, controller: Any, planned: Planned, step: dict[str, Any], settings: dict[str, Any]) -> Any:
    """An operation for one of `adaptive.steps`. It is not yet in the job."""
    tool, plan = planned.tool_of(step), planned.plan
    operation = record.claim(job, job.Document.addObject("Path::FeaturePython", "Roughing"))
    for row in _EDITED + _SHOWN:
        operation.addProperty(f"App::Property{row[0]}", *row[1:], 0, row in _SHOWN)
    record.keep_settings(operation, settings)
    kept = {
        "bit": inputs.bit_mark(controller.Tool),
        "tool": inputs.without_figures(tool),
        "pockets": [plan["pockets"][pocket]["name"] for pocket in step["pockets"]],
        "likeness": paths.likeness(planned.session, [one["diameter"] for one in plan["sequence"]]),
    }
    if "adaptive_feed" in step["cutting"]:
        kept["top_feed"] = plan["machine"]["max_feed"]
        _add_adaptive(operation, controller, step)
    strategy = planned.job.get("options", {}).get("strategy", "rings")
    if strategy != "rings" and step["kind"] != "drill":
        operation.addProperty(f"App::Property{_STRATEGY[0]}", *_STRATEGY[1:])
        operation.Strategy = list(record.STRATEGIES.values())
        operation.Strategy = record.STRATEGIES[strategy]
    record.store(operation, "String", "ToolseqStep", json.dumps(kept))
    set_for = {key: f"{step['diameter']:.6f}" for key in inputs.FOR_ONE_TOOL if hasattr(operation, key)}
    record.store(operation, "Map", "ToolseqSetFor", set_for)
    record.store(operation, "String", "ToolseqKey", "")
    record.store(operation, "LinkListGlobal", "ToolseqInputs", [])

    sheet, figures = (
        job.SetupSheet,
        {key: one["value"] for key, one in step["cutting"].items() if isinstance(one, dict)},
    )
    operation.Active, operation.ToolController = True, controller
    operation.OpToolDiameter = float(controller.Tool.Diameter)
    operation.CoolantMode = sheet.getEnumerationsOfProperty("CoolantMode")
    operation.CoolantMode = sheet.CoolantMode
    # A drill cuts no slot.
    figures = {"slot_stepdown": figures["stepdown"], "slot_feed": figures["feed"], **figures}
    if "finish_stepdown" in figures:
        operation.addProperty("App::PropertyDistance", "FinishStepDown", "Depth", "The most depth of a finishing pass")
        operation.FinishStepDown = figures["finish_stepdown"]
    operation.StepDown, operation.SlotStepDown = figures["stepdown"], figures["slot_stepdown"]
    operation.StepOver = _percent(figures["stepover"] / step["diameter"])
    operation.SlotFeed = _percent(figures["slot_feed"] / figures["feed"])
    operation.StickOut = tool.get("reach", 0)
    for key in inputs.HEIGHTS:
        usual = f"OpStockZMax + {sheet.Name}.{key}Offset"
        operation.setExpression(key, getattr(sheet, f"{key}Expression") or usual)
    Roughing(operation)
    if FreeCAD.GuiUp:
        cam.show_operation(operation)
    return operation


def _add_adaptive(operation: Any, controller: Any, step: dict[str, Any]) -> None:
    for row in _ADAPTIVE:
        operation.addProperty(f"App::Property{row[0]}", *row[1:])
    record.store(operation, "Bool", "ToolseqNoRings", False)
    cutting = step["cutting"]
    operation.AdaptiveFeed = 100 * cutting["adaptive_feed"]["value"] / (controller.HorizFeed.Value * 60)
    operation.AdaptiveStepDown = cutting["adaptive_stepdown"]["value"]
    operation.AdaptiveStepOver = 100 * cutting["adaptive_stepover"]["value"] / step["diameter"]


def own_settings(job: Any) -> dict[str, Any]:
    """What the user has set on the job's operations that is true of the machine, and so outlasts them."""
    every, found = inputs.operations(job), {}
    for key in inputs.HEIGHTS:
        typed = [getattr(one, key).Value for one in every if key not in dict(one.ExpressionEngine)]
        if typed and max(typed) >= max(inputs.value(one, key) for one in every):
            found[key] = max(typed)
    coolants = [one.CoolantMode for one in every if one.CoolantMode != "None"]
    return {**found, **({"CoolantMode": coolants[0]} if coolants and job.SetupSheet.CoolantMode == "None" else {})}


def _percent(share: float) -> int:
    return max(1, min(100, int(100 * share + 1e-6)))
