"""All that the paths of a job's operations depend on, read from the document."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from . import cam, posts, record, tools
from .errors import Refused
from .fitting import with_heights
from .paths import Wanted
from .record import is_ours
from .setup import Setup, fingerprint

_OWN = ("StepDown", "SlotStepDown", "StepOver", "SlotFeed", "StickOut")
# Only an operation that finishes has this.
_FINISH = "FinishStepDown"
# Only an operation whose tool was planned with adaptive passes has these.
ADAPTIVE = ("AdaptiveFeed", "AdaptiveStepDown", "AdaptiveStepOver")
# An adaptive pass may be this many times as wide as its stepover.
_WIDEST_ADAPTIVE = 1.25
# In mm/min. At this feed, adaptive passes are never better than rings.
_CRAWL = 1.0
HEIGHTS = ("ClearanceHeight", "SafeHeight")
# These hold only for the diameter of tool that they were set for.
FOR_ONE_TOOL = ("StepDown", "SlotStepDown", "StickOut", "AdaptiveStepDown")
_CONTROLLERS = ("Name", "ToolNumber", "HorizFeed", "VertFeed", "SpindleSpeed", "SpindleDir")
# By document and name: a model's or a stock's shape, and its fingerprint.
_fingerprints: dict[tuple[str, str], tuple[Any, list[float]]] = {}


def operations(job: Any) -> list[Any]:
    """Ours, in the job's order, whether they are switched on or not."""
    return [
        one
        for one in map(cam.undressed, job.Operations.Group if getattr(job, "Operations", None) else [])
        if is_ours(one)
    ]


def value(operation: Any, key: str) -> float:
    """A property as its expression has it now, which FreeCAD may not yet have worked out."""
    expression = dict(operation.ExpressionEngine).get(key)
    return float(getattr(operation, key) if expression is None else operation.evalExpression(expression))


def bit_mark(bit: Any) -> list[str]:
    """It changes when the bit does, but not when a later FreeCAD renames or regroups its properties."""
    lengths = [float(getattr(bit, key, 0)) for key in ("Diameter", "CuttingEdgeHeight", "ShankDiameter", "Length")]
    corner = lengths[0] / 2 - float(bit.FlatRadius) if hasattr(bit, "FlatRadius") else getattr(bit, "CornerRadius", 0)
    shape = getattr(bit, "ShapeType", None) or PurePath(getattr(bit, "BitShape", "")).stem
    return [getattr(bit, "Name", ""), shape.lower(), *(f"{float(length):.4f}" for length in (*lengths, corner))]


def _fingerprint(item: Any) -> list[float]:
    name, shape = (item.Document.Name, item.Name), item.Shape
    if name not in _fingerprints or shape.isNull() or not _fingerprints[name][0].isEqual(shape):
        _fingerprints[name] = shape, [] if shape.isNull() else [round(figure, 3) for figure in fingerprint([shape])]
    return _fingerprints[name][1]


def forget(document: Any) -> None:
    for name in [name for name in _fingerprints if name[0] == document.Name]:
        del _fingerprints[name]


def _digest(figures: Any) -> str:
    return hashlib.sha256(json.dumps(figures, default=lambda quantity: quantity.Value).encode()).hexdigest()[:20]


@dataclass
class Inputs:
    job: Any

    @property
    def active(self) -> list[Any]:
        """The user's too."""
        return cam.active(self.job)

    @property
    def ours(self) -> list[Any]:
        return [one for one in map(cam.undressed, self.active) if is_ours(one)]

    def is_waiting_for(self, item: Any) -> bool:
        """Whether the job's model or its stock is made from this, which has been edited since."""
        shapes = filter(None, [*self.job.Model.Group, self.job.Stock])
        return "Touched" in item.State and any(item in shape.OutListRecursive for shape in shapes)

    def links(self) -> list[Any]:
        """What must be recomputed before any of the operations."""
        job = self.job
        controllers = [one.ToolController for one in operations(job)]
        return [item for item in dict.fromkeys([*job.Model.Group, job.Stock, job.SetupSheet, *controllers]) if item]

    def setup(self) -> Setup:
        """Only if every operation names faces is the roughing narrowed to those."""
        named = [[(model, face) for model, faces in one.Base for face in faces if face] for one in self.ours]
        selected = list(dict.fromkeys(face for faces in named for face in faces)) if all(named) else []
        return Setup(self.job.Document, self.job, selected=selected)

    def shapes_key(self) -> str:
        """The same for the same pockets."""
        setup = self.setup()
        shapes = [_fingerprint(item) for item in [*setup.models, self.job.Stock] if item]
        return _digest([shapes, [(model.Name, face) for model, face in setup.selected]])

    def key(self) -> str:
        """The same for the same paths. It is quick, since every edit asks for it."""
        job, figures = self.job, []
        for one in self.active:
            controller, operation = cam.controller_of(one), cam.undressed(one)
            figures.append([one.Name, *(getattr(controller, key, None) for key in _CONTROLLERS)])
            bit = getattr(controller, "Tool", None)
            figures.append([*bit_mark(bit), getattr(bit, "SpindleDirection", None)])
            if is_ours(operation):
                figures.append(
                    [value(operation, key) for key in (*_OWN, _FINISH, *ADAPTIVE) if hasattr(operation, key)]
                )
                figures.append([operation.CoolantMode, operation.ToolseqSettings, operation.ToolseqFormat])
                figures.append([operation.Placement.Matrix.A, operation.ToolseqSetFor])
        figures.append([value(one, key) for one in operations(job) for key in HEIGHTS])
        figures += [one.Strategy for one in record.with_a_strategy(job)]
        return _digest([self.shapes_key(), figures, posts.output_of(job)])

    def settings(self, units: str) -> dict[str, Any]:
        """The first operation's, with the greatest heights of them all. The clamps stay when one is switched off."""
        stored, top = json.loads(self.ours[0].ToolseqSettings), self.job.Stock.Shape.BoundBox.ZMax
        clearance, safe = (max(value(one, key) for one in operations(self.job)) - top for key in HEIGHTS)
        return with_heights(record.with_strategy(stored, self.job), clearance, safe, units)

    def wanted(self, operation: Any) -> Wanted:
        """Raises Refused if the operation cannot be run as it is set."""
        record.check_format(operation, self.job)
        controller = operation.ToolController
        is_drill = json.loads(operation.ToolseqStep)["tool"].get("kind") == "drill"
        self._check_controller(controller, is_drill)
        if operation not in self.active:
            raise Refused("a dress-up would change its path, which is safe only as it is; delete the dress-up")
        # Some posts apply it to the path.
        if not operation.Placement.isIdentity():
            raise Refused("its Placement would move its path off the model; reset that, and move the job's model")
        stepdown, slot_stepdown, stepover, slot_feed = (value(operation, key) for key in _OWN[:4])
        if min(stepdown, slot_stepdown, stepover, slot_feed) <= 0:
            raise Refused("its Step Down, Slot Step Down, Step Over and Slot Feed must be above zero")
        tool, feed = (
            self._tool(operation, is_drill),
            (controller.VertFeed if is_drill else controller.HorizFeed).Value * 60,
        )
        # The depth that suited one tool would break a smaller one, and its stick-out says nothing of another's.
        size = {key: tool["diameter"] / float(was) for key, was in operation.ToolseqSetFor.items()}
        stepdown, slot_stepdown = stepdown * min(1, size["StepDown"]), slot_stepdown * min(1, size["SlotStepDown"])
        notes = [f"Its stepdown is {stepdown:.2f} mm, since its Step Down was set for a larger tool."]
        notes = notes if size["StepDown"] < 1 - 1e-6 else []
        if abs(size["StickOut"] - 1) < 1e-6 and value(operation, "StickOut") > 0:
            tool["reach"] = value(operation, "StickOut")
        tool.update(
            name=self._tool_name(controller),
            number=controller.ToolNumber,
            rpm=controller.SpindleSpeed,
            feed=feed,
            slot_feed=feed * slot_feed / 100,
            plunge=controller.VertFeed.Value * 60,
            stepdown=stepdown,
            slot_stepdown=min(stepdown, slot_stepdown),
            stepover=tool["diameter"] * stepover / 100,
        )
        if hasattr(operation, _FINISH):
            if value(operation, _FINISH) <= 0:
                raise Refused("its Finish Step Down must be above zero")
            tool["finish_stepdown"] = value(operation, _FINISH) * min(1, size["StepDown"])
        step = json.loads(operation.ToolseqStep)
        if record.strategy(self.job) != "rings" and not is_drill:
            smaller = min(1, size.get("AdaptiveStepDown", 1))
            tool.update(self._adaptive(operation, tool, smaller, step.get("top_feed", 0)))
            if smaller < 1 - 1e-6:
                depth = f"{tool['adaptive_stepdown']:.2f} mm"
                notes.append(f"Its adaptive stepdown is {depth}, since that was set for a larger tool.")
        return Wanted(operation.Name, operation.Label, tool, step["pockets"], step["likeness"], notes)

    def _adaptive(self, operation: Any, tool: dict[str, Any], smaller: float, top_feed: float) -> dict[str, float]:
        """The figures of its adaptive passes. `tool` has those of its rings."""
        if not hasattr(operation, ADAPTIVE[0]):
            # It was planned without any. It keeps to rings where there is a choice, and else cuts no harder than they.
            return {
                "adaptive_feed": _CRAWL if record.strategy(self.job) == "auto" else tool["feed"],
                "adaptive_stepdown": tool["stepdown"],
                "adaptive_stepover": tool["stepover"] / _WIDEST_ADAPTIVE,
            }
        feed, stepdown, stepover = (value(operation, key) for key in ADAPTIVE)
        if min(feed, stepdown) <= 0:
            raise Refused("its Adaptive Feed and Adaptive Step Down must be above zero")
        if not 0 < round(stepover, 6) <= 50:
            raise Refused("its Adaptive Step Over must be above zero, and at most 50 percent")
        return {
            "adaptive_feed": min(tool["feed"] * feed / 100, max(tool["feed"], top_feed)),
            "adaptive_stepdown": stepdown * smaller,
            "adaptive_stepover": tool["diameter"] * stepover / 100,
        }

    @staticmethod
    def _tool(operation: Any, is_drill: bool) -> dict[str, Any]:
        """A bit cannot hold all that a library says of a tool, so that is kept for as long as the bit is the same."""
        stored, controller = json.loads(operation.ToolseqStep), operation.ToolController
        is_same = stored["bit"] == bit_mark(controller.Tool)
        return dict(stored["tool"]) if is_same else without_figures(tools.of_controller(controller, is_drill))

    def _tool_name(self, controller: Any) -> str:
        alike = [one.ToolController for one in self.ours if one.ToolController not in (None, controller)]
        is_shared = any(other.Label == controller.Label for other in alike)
        return f"{controller.Label} {controller.Name}" if is_shared else str(controller.Label)

    def _check_controller(self, controller: Any, is_drill: bool) -> None:
        if controller is None or controller.Tool is None:
            raise Refused("it has no tool; give it a tool controller with a tool bit")
        if controller.ToolNumber == 0:
            raise Refused(f'"{controller.Label}" has tool number 0, which FreeCAD takes for no tool; renumber it')
        if controller.VertFeed.Value <= 0 or (controller.HorizFeed.Value <= 0 and not is_drill):
            raise Refused(f'"{controller.Label}" has no feed; set its horizontal and vertical feeds')
        if controller.SpindleSpeed <= 0 or controller.SpindleDir == "None":
            raise Refused(f'"{controller.Label}" would not start the spindle; set its speed and its direction')
        # A post changes tools only when the number changes.
        for other in filter(None, map(cam.controller_of, self.active)):
            if other.ToolNumber == controller.ToolNumber and not is_same_tool(other, controller):
                clash = f'T{other.ToolNumber} is both "{controller.Label}" and "{other.Label}"'
                raise Refused(f"{clash}, which is in use; give one of them another number")


def is_same_tool(one: Any, other: Any) -> bool:
    """By the kind and the diameter."""
    return bit_mark(one.Tool)[1:3] == bit_mark(other.Tool)[1:3]


def without_figures(tool: dict[str, Any]) -> dict[str, Any]:
    """A tool without what its controller and its operation say."""
    said = [
        "rpm",
        "feed",
        "chip_load",
        "plunge",
        "stepdown",
        "stepover",
        "slot_feed",
        "slot_stepdown",
        "finish_feed",
        "finish_stepdown",
        "adaptive_feed",
        "adaptive_stepdown",
        "adaptive_stepover",
        "max_stepdown",
        "reach",
        "library_data",
    ]
    return {key: figure for key, figure in tool.items() if key not in said}
