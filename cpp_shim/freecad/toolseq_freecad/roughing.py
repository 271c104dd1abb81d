"""Keeps the paths of a job's operations true to the job. A path that is out of date is taken away at once."""

from __future__ import annotations

import contextlib
import itertools
import json
import re
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from typing import Any

import FreeCAD
import Path as CamPath

from . import cam, inputs, paths, posts
from .errors import Refused
from .inputs import Inputs
from .paths import Moves
from .planning import Session, finish, on_thread

_COOLANT = {"Flood": "M8", "Mist": "M7"}


@dataclass
class _Known:
    """What has been worked out for one job, and from what."""

    shapes_key: str = ""
    session: Session | None = None
    key: str = ""
    moves: dict[str, Moves] = field(default_factory=dict)


_known: dict[tuple[str, str], _Known] = {}


def _known_of(job: Any) -> _Known:
    return _known.setdefault((job.Document.Name, job.Name), _Known())


def job_of(operation: Any) -> Any:
    return next((job for job in cam.jobs(operation.Document) if operation in inputs.operations(job)), None)


def adopt(job: Any, session: Session) -> None:
    """Spares reading the model again, where `session` has the pockets of the job as it is."""
    known = _known_of(job)
    known.shapes_key, known.session = Inputs(job).shapes_key(), session


def work_out(job: Any) -> Generator[float, None, dict[str, Moves]]:
    """The moves of each operation that is switched on. It yields its progress, and leaves the document alone."""
    given, known = Inputs(job), _known_of(job)
    key = given.key()
    if known.key == key:
        return known.moves
    moves, wanted = {}, []
    for operation in given.ours:
        try:
            wanted.append(given.wanted(operation))
        except Refused as error:
            moves[operation.Name] = Moves(fault=str(error))
    try:
        if wanted:
            session = _session(given, known)
            settings = given.settings(session.units)
            work = on_thread(lambda progress: paths.solve(session, wanted, settings, progress), lambda _, done: done)
            moves.update((yield from work))
    except Refused as error:
        moves.update({one.name: Moves(fault=str(error)) for one in wanted})
    known.key, known.moves = key, moves
    return moves


def _session(given: Inputs, known: _Known) -> Session:
    if given.job.Stock is None:
        raise Refused("the job has no stock; give it one")
    shapes_key, units = given.shapes_key(), json.loads(given.ours[0].ToolseqSettings).get("units", "mm")
    if known.session is None or (known.shapes_key, known.session.units) != (shapes_key, units):
        setup = given.setup()
        for model, face in setup.selected:
            if model not in setup.models or int(re.sub(r"\D", "", face) or 0) > len(model.Shape.Faces):
                raise Refused(f"its {face} is no longer of the job's model; choose the roughing tools again")
        notes: list[str] = []
        known.session, known.shapes_key = Session(finish(setup.read(notes)), notes, units), shapes_key
    return known.session


def comment(text: str) -> str:
    """Text that stays a comment in any post, which a bracket or a line break would end."""
    return re.sub(r"[\x00-\x1f%;]", " ", text).replace("(", "[").replace(")", "]")[:80]


def recompute(operation: Any) -> None:
    """Gives the operation its path. Otherwise it raises, which marks it in error, and it has none."""
    _set_path(operation, [], "")
    job = job_of(operation)
    if job is None:
        raise Refused("it is in no job")
    with quietly():
        settle(job)
    operation.ToolseqKey = Inputs(job).key()
    if operation not in Inputs(job).ours:
        return
    moves = finish(work_out(job))[operation.Name]
    # An expression of this one may have changed what those before it were worked out for.
    withdraw_stale(job)
    notes = [moves.fault] if moves.fault else list(moves.notes)
    if moves.lines:
        lines = _framed(operation, job, moves.lines)
        notes += [posts.about_stops(job)] if "M0" in lines else []
        notes += _about_order(operation, job)
        minutes, seconds = divmod(round(60 * moves.minutes), 60)
        _set_path(operation, lines, f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}")
    if notes != operation.Notes:
        operation.Notes = notes
        for note in [] if moves.fault else notes:
            FreeCAD.Console.PrintWarning(f"{operation.Label}: {note}\n")
    if moves.fault:
        raise Refused(moves.fault)


def _about_order(operation: Any, job: Any) -> list[str]:
    before = itertools.takewhile(lambda one: cam.undressed(one) is not operation, Inputs(job).active)
    profiles = [one.Label for one in before if cam.is_profile(one)]
    return [f'It comes after "{label}"; if that frees the part, move it up.' for label in profiles[:1]]


def _set_path(operation: Any, lines: list[str], time: str) -> None:
    path = CamPath.Path("\n".join(lines))
    if lines:
        for text in filter(None, (operation.Comment, operation.Label)):
            path.insertCommand(CamPath.Command(f"({comment(text)})"), 0)
    operation.Path, operation.CycleTime = path, time
    # FreeCAD does not recompute what is built on an operation in error, so a dress-up would keep its old path.
    for user in [] if lines else operation.InListRecursive:
        if cam.undressed(user) is operation:
            user.Path = path


def _framed(operation: Any, job: Any, lines: list[str]) -> list[str]:
    """The moves, with the stops and the coolant that the job's post would leave out."""
    controller, coolant = operation.ToolController, _COOLANT.get(operation.CoolantMode)
    before: list[str] = []
    after: list[str] = []
    if posts.needs_stops(job):
        previous, following = _neighbours(operation, job)
        if previous is not None and previous.ToolController.ToolNumber != controller.ToolNumber:
            starting = [one.toGCode() for one in controller.Path.Commands if one.Name in ("M3", "M4", "M03", "M04")]
            before = [*_stop(controller, coolant), *starting]
        # Another of ours makes its own stop.
        if following is not None and not _has_path(following, job):
            is_same = following.ToolController.ToolNumber == controller.ToolNumber
            after = [] if is_same else _stop(following.ToolController, coolant)
    if coolant and (before or not posts.habits(job).starts_coolant):
        before, after = [*before, coolant], after or ["M9"]
    # For whoever is given only some of the operations.
    earlier = itertools.takewhile(lambda one: one is not operation, Inputs(job).ours)
    needs = [f"({comment(f'Only after {one.Label}')})" for one in earlier if _has_path(one, job)]
    return [*needs, *before, *lines, *after]


def _stop(controller: Any, coolant: str | None) -> list[str]:
    said = comment(f"{posts.STOP} T{controller.ToolNumber}, and zero Z: {controller.Label}")
    return [*(["M9"] if coolant else []), "M5", f"({said})", "M0"]


def _has_path(operation: Any, job: Any) -> bool:
    """Whether it is one of ours that cuts something."""
    return inputs.is_ours(operation) and bool(_known_of(job).moves[operation.Name].lines)


def _neighbours(operation: Any, job: Any) -> tuple[Any, Any]:
    """The operations that cut before and after this one. With several fixtures, the first follows the last."""
    active = [cam.undressed(one) for one in Inputs(job).active if cam.controller_of(one) is not None]
    cutting = [one for one in active if not inputs.is_ours(one) or _has_path(one, job)]
    ends = [cutting[-1], cutting[0]] if len(job.Fixtures) > 1 else [None, None]
    place = cutting.index(operation)
    previous, _, following = [ends[0], *cutting, ends[1]][place : place + 3]
    return previous, following


def settle(job: Any) -> None:
    """Brings up to date those properties of the operations that follow from others."""
    links, stock = Inputs(job).links(), job.Stock and job.Stock.Shape.BoundBox
    for operation in inputs.operations(job):
        if operation.ToolseqInputs != links:
            operation.ToolseqInputs = links
        diameter = float(getattr(getattr(operation.ToolController, "Tool", None), "Diameter", 0))
        was = operation.OpToolDiameter.Value
        if diameter > 0 and abs(diameter - was) > 1e-6:
            # The depth that suited one tool would break a smaller one, and its stick-out says nothing of another's.
            for key in ("StepDown", "SlotStepDown"):
                setattr(operation, key, getattr(operation, key).Value * min(1, diameter / was))
            operation.OpToolDiameter, operation.StickOut = diameter, 0
        heights = {"OpStockZMax": stock.ZMax, "OpStartDepth": stock.ZMax, "OpStockZMin": stock.ZMin} if stock else {}
        for key, height in heights.items():
            if abs(getattr(operation, key).Value - height) > 1e-9:
                setattr(operation, key, height)


def withdraw_stale(job: Any) -> None:
    """FreeCAD posts without recomputing, and knows nothing of the order of operations."""
    try:
        key = Inputs(job).key()
    # The job is half way through an edit. The recompute will say what is wrong, if it stays so.
    except Exception:
        key = None
    for operation in inputs.operations(job):
        if operation.ToolseqKey not in (key, ""):
            operation.ToolseqKey = ""
            _set_path(operation, [], "")


class _Watch:
    """Sees every edit to a document."""

    is_quiet = False

    def slotChangedObject(self, item: Any, _: str) -> None:
        if "Restore" not in item.State:
            self._look(item.Document)

    def slotUndoDocument(self, document: Any) -> None:
        self._look(document, is_edit=False)

    slotRedoDocument = slotAbortTransaction = slotUndoDocument

    def slotRecomputedDocument(self, document: Any) -> None:
        # An operation is passed over if something that it waits for is in error.
        self._look(document, is_edit=False, is_whole=True)

    def slotDeletedDocument(self, document: Any) -> None:
        inputs.forget(document)
        for name in [name for name in _known if name[0] == document.Name]:
            del _known[name]

    def _look(self, document: Any, is_edit: bool = True, is_whole: bool = False) -> None:
        is_busy = document.Restoring or document.Importing or (is_edit and document.Transacting)
        if self.is_quiet or is_busy or (document.Recomputing and not is_whole):
            return
        if any(map(inputs.is_ours, document.findObjects("Path::Feature"))):
            with quietly():
                for job in cam.jobs(document):
                    if is_edit and job.Model and inputs.operations(job):
                        settle(job)
                    withdraw_stale(job)


_watch = _Watch()
FreeCAD.addDocumentObserver(_watch)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """For our own edits, which need no watching."""
    was, _watch.is_quiet = _watch.is_quiet, True
    try:
        yield
    finally:
        _watch.is_quiet = was
