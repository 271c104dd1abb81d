"""Turns a plan into tool controllers and operations, as one undo step."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from typing import Any

import FreeCAD

from . import adaptive, cam, diagnostics, fitting, inputs, operation, posts, record, roughing
from .errors import Refused
from .planning import Planned, on_thread
from .setup import Setup

# The roughing goes after any of these that open the job. All else may finish a wall, or free the part.
_GOES_FIRST = re.compile(r"MillFace|MillFacing|Drilling|Probe|Comment|Stop")
_WORK = ("rough", "holes", "cutouts", "finish", "outline")
# The most pockets that a label names.
_MOST_NAMED = 3


@dataclass
class Made:
    job: Any
    operations: list[Any] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def apply(setup: Setup, planned: Planned, settings: dict[str, Any]) -> Generator[float, None, Made]:
    """Yields its progress. If it fails, or is closed before its end, the document is as it was."""
    _check_it_cuts(planned)
    setup.check_unchanged()
    with roughing.quietly(), _undo_step(setup.document), cam.plain_bits():
        return (yield from _build(setup, planned, {**settings, "units": planned.session.units}))


def _check_it_cuts(planned: Planned) -> None:
    if not planned.plan["sequence"]:
        parts: list[diagnostics.Words] = ["the plan cuts nothing"]
        for one in diagnostics.gravest_first(planned.plan, fitting.too_short(planned)):
            parts += ["; ", *diagnostics.parts_of(one["message"], one.get("settings", []))]
        raise diagnostics.refusal(*parts)


def _set_undo(document: Any, mode: int) -> None:
    # After 1.1, undo is always on.
    with contextlib.suppress(AttributeError):
        document.UndoMode = mode


class _NoUndoElsewhere:
    """To make a tool bit, FreeCAD opens its shape's file. Closing that would commit a transaction it had joined."""

    def slotCreatedDocument(self, document: Any) -> None:
        _set_undo(document, 0)


@contextlib.contextmanager
def _undo_step(document: Any) -> Iterator[None]:
    FreeCAD.setActiveDocument(document.Name)
    _set_undo(document, 1)
    observer, abort = _NoUndoElsewhere(), True
    FreeCAD.addDocumentObserver(observer)
    # Persistent, or it would end with the command or with the first turn of the event loop.
    FreeCAD.setActiveTransaction("Roughing operations", True)
    try:
        yield
        abort = False
    finally:
        FreeCAD.setActiveDocument(document.Name)
        FreeCAD.closeActiveTransaction(abort)
        FreeCAD.removeDocumentObserver(observer)


def _build(setup: Setup, planned: Planned, settings: dict[str, Any]) -> Generator[float, None, Made]:
    steps = yield from on_thread(lambda progress: adaptive.steps(planned, settings, progress), lambda *_: 0.0)
    made = Made(setup.job or setup.make_job())
    job = made.job
    if setup.job is None:
        _fit_out(job, planned.plan["machine"]["rapid"])
    kept = operation.own_settings(job)
    was_at = record.remove(job)
    theirs = list(job.Operations.Group)
    controllers: dict[str, Any] = {}
    # These come first, since FreeCAD recomputes as it makes a bit, and an operation is in error until it is in the job.
    for done, step in enumerate(steps):
        yield 0.5 * done / len(steps)
        if step["tool"] not in controllers:
            controllers[step["tool"]] = _controller(job, step, planned, made.warnings)
    for index, step in enumerate(steps):
        one = operation.create(job, controllers[step["tool"]], planned, step, settings)
        one.Label, one.Base = _label(planned.plan, index), _faces(setup, job)
        for key, figure in kept.items():
            one.setExpression(key, None)
            setattr(one, key, figure)
        made.operations.append(one)
    place = _place(theirs, was_at)
    job.Operations.Group = theirs[:place] + made.operations + theirs[place:]

    roughing.settle(job)
    roughing.adopt(job, planned.session)
    moves = yield from roughing.work_out(job)
    for one in made.operations:
        if moves[one.Name].fault:
            raise Refused(f"{one.Label}: {moves[one.Name].fault}")
    yield 1.0
    job.Document.recompute()
    about_stops = posts.about_stops(job)
    made.warnings += [about_stops for one in made.operations if about_stops in one.Notes]
    made.warnings += [note for one in made.operations for note in one.Notes if note.startswith(roughing.ON_TABS)]
    return made


def _fit_out(job: Any, rapid: float) -> None:
    """Gives a new job the machine's rapids, and takes away FreeCAD's stand-in tool."""
    job.SetupSheet.HorizRapid = job.SetupSheet.VertRapid = rapid / 60
    for controller in job.Tools.Group:
        bit = controller.Tool
        cam.remove(controller)
        cam.remove(bit)


def _place(theirs: list[Any], was_at: int | None) -> int:
    """Where the roughing goes among the user's operations: where it was, but never after a profile."""
    if was_at is not None and not any(map(cam.is_profile, theirs[:was_at])):
        return was_at
    return len(list(itertools.takewhile(_GOES_FIRST.search, map(cam.kind_of, theirs))))


def work_of(plan: dict[str, Any], index: int) -> str:
    """What a step does, such as "rest+finish"."""
    step = plan["sequence"][index]
    pockets = [plan["pockets"][pocket] for pocket in step["pockets"]]
    is_rest = all(pocket["cuts"][0]["step"] != index for pocket in pockets)
    clears = "drill" if step["kind"] == "drill" else "rest" if is_rest else "rough"
    cuts = [cut["operation"] for pocket in pockets for cut in pocket["cuts"] if cut["step"] == index]
    words = (one if one in ("finish", "outline") else clears for one in sorted(cuts, key=_WORK.index))
    return "+".join(dict.fromkeys(words))


def _label(plan: dict[str, Any], index: int) -> str:
    step = plan["sequence"][index]
    pockets = [plan["pockets"][pocket] for pocket in sorted(step["pockets"])]
    names = ", ".join(one["name"] for one in pockets) if len(pockets) <= _MOST_NAMED else f"{len(pockets)} pockets"
    work = work_of(plan, index)
    # It ends in a word, since FreeCAD counts up a last figure to name a copy.
    return roughing.comment(f"T{step['number']} {step['tool'][: 45 - max(5, len(work))]} in {names}: {work}")


def _faces(setup: Setup, job: Any) -> list[tuple[Any, str]]:
    """The selected faces, on the job's own models. Those of a new job are clones of the solids, in their order."""
    clones = dict(zip(setup.models, job.Model.Group))
    return [(clones[model], face) for model, face in setup.selected]


def _controller(job: Any, step: dict[str, Any], planned: Planned, warnings: list[str]) -> Any:
    name, cutting = roughing.comment(step["tool"]), step["cutting"]
    figures = {
        "HorizFeed": cutting["feed"]["value"] / 60,
        "VertFeed": cutting["plunge"]["value"] / 60,
        "SpindleSpeed": round(cutting["rpm"]["value"]),
    }
    if step["tool"] in planned.tools.controllers:
        controller = job.Document.getObject(planned.tools.controllers[step["tool"]])
        if controller is None or abs(float(controller.Tool.Diameter) - step["diameter"]) > 1e-3:
            raise Refused(f'the tool "{name}" has changed since it was planned; plan again')
        needed = [key for key in figures if key != "HorizFeed" or step["kind"] != "drill"]
        figures = {key: figures[key] for key in needed if float(getattr(controller, key)) <= 0}
        if figures:
            warnings.append(f'"{controller.Label}" lacked a feed or a speed, and has been given the estimate.')
    else:
        bit = record.claim(job, cam.new_bit(_bit(step, planned.tool_of(step)), name))
        label = f"{'TC' if 'operations' in planned.plan else 'Rough'}: {name}"
        controller = record.claim(job, cam.module("controller").Create(label, bit, step["number"]))
        controller.SpindleDir = "Forward"
        job.Proxy.addToolController(controller)
        for other in job.Tools.Group:
            if other.ToolNumber == step["number"] and not inputs.is_same_tool(other, controller):
                clash = f'T{step["number"]} is both "{name}" and the job\'s "{other.Label}"'
                warnings.append(f"{clash}; renumber that before you use it.")
    for key, figure in figures.items():
        setattr(controller, key, figure)
    return controller


def _bit(step: dict[str, Any], tool: dict[str, Any]) -> dict[str, Any]:
    """FreeCAD needs every length of a bit. Those that the library leaves open are the least that will do."""
    flute = step.get("flute_length", step["least_stick_out"])
    return {
        **step,
        "flute_length": flute,
        "point_angle": tool.get("point_angle", 118),
        "shank_diameter": tool.get("shank_diameter", step["diameter"]),
        "length": max(tool.get("reach", 0), flute) + 3 * step["diameter"],
    }
