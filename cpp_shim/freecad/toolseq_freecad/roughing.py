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

from . import cam, diagnostics, inputs, paths, posts, record, theirs
from .errors import Refused
from .inputs import Inputs
from .paths import Moves
from .planning import Session, finish, on_thread

ON_TABS = "The outline leaves the part on tabs before"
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
        is_unguarded = not Inputs(job).ours and _has_changes(job) and posts.needs_stops(job)
        _tell(operation, [posts.about_stops(job)] if is_unguarded else [])
        return
    moves = finish(work_out(job))[operation.Name]
    # An expression of this one may have changed what those before it were worked out for.
    withdraw_stale(job)
    if hasattr(operation, "ToolseqNoRings"):
        operation.ToolseqNoRings = moves.strategies - {"walls"} == {"adaptive"}
    notes = [moves.fault] if moves.fault else list(moves.notes)
    if moves.lines:
        lines = _framed(operation, job, moves.lines)
        is_first = operation is next(one for one in Inputs(job).ours if _has_path(one, job))
        notes += [posts.about_stops(job)] if is_first and posts.needs_stops(job) and _has_changes(job) else []
        notes += theirs.missed(job, json.loads(operation.ToolseqSettings)) if is_first else []
        notes += _about_order(operation, job) + (_about_freeing(operation, job) if moves.frees_part else [])
        minutes, seconds = divmod(round(60 * moves.minutes), 60)
        _set_path(operation, lines, f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}")
    elif not any(_has_path(one, job) for one in Inputs(job).ours):
        _keep_stop(operation, job)
    if moves.fault:
        operation.Notes = notes
        raise Refused(moves.fault)
    _tell(operation, notes)


def _tell(operation: Any, notes: list[str]) -> None:
    if notes != operation.Notes:
        operation.Notes = notes
        for note in notes:
            FreeCAD.Console.PrintWarning(f"{operation.Label}: {note}\n")


def _keep_stop(operation: Any, job: Any) -> None:
    """An operation with no moves still stops for the user's next tool, or that would be run with the one before."""
    active = [cam.undressed(one) for one in Inputs(job).active if cam.controller_of(one)]
    if operation in active and posts.needs_stops(job):
        later = active[active.index(operation) + 1 :] + (active if posts.goes_round(job) else [])
        if later and not record.is_ours(later[0]):
            controller = later[0].ToolController
            _set_path(operation, [*_stop(controller, None), *_starting(controller)], "")


def _starting(controller: Any) -> list[str]:
    return [one.toGCode() for one in controller.Path.Commands if one.Name in ("M3", "M4", "M03", "M04")]


def _has_changes(job: Any) -> bool:
    return len({one.ToolNumber for one in map(cam.controller_of, Inputs(job).active) if one}) > 1


def _about_order(operation: Any, job: Any) -> list[str]:
    before = itertools.takewhile(lambda one: cam.undressed(one) is not operation, Inputs(job).active)
    profiles = [one.Label for one in before if cam.is_profile(one)]
    return [f'It comes after "{label}"; if that frees the part, move it up.' for label in profiles[:1]]


def _about_freeing(operation: Any, job: Any) -> list[str]:
    after = itertools.takewhile(lambda one: cam.undressed(one) is not operation, reversed(Inputs(job).active))
    later = [one.Label for one in after if cam.controller_of(one) and not record.is_ours(cam.undressed(one))]
    named = diagnostics.listed(later[::-1], len(later))
    return [f"{ON_TABS} {named}; move up whatever needs a firm part."] if later else []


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
        if any(one.ToolController.ToolNumber != controller.ToolNumber for one in previous):
            before = [*_stop(controller, coolant), *_starting(controller)]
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
    return record.is_ours(operation) and bool(_known_of(job).moves[operation.Name].lines)


def _neighbours(operation: Any, job: Any) -> tuple[list[Any], Any]:
    """The operations since the last that cut, with that one; and the next that cuts.

    One with no path still names its tool in the program, and the operator may have loaded that.
    """
    active = [cam.undressed(one) for one in Inputs(job).active if cam.controller_of(one) is not None]
    place = active.index(operation)
    before, after = active[:place], active[place + 1 :]
    if posts.goes_round(job):
        before = after = [*after, *before]

    def cuts(one: Any) -> bool:
        return not record.is_ours(one) or _has_path(one, job)

    last = max((at for at, one in enumerate(before) if cuts(one)), default=0)
    return before[last:], next(filter(cuts, after), None)


def settle(job: Any) -> None:
    """Brings up to date those properties of the operations that follow from others."""
    links, stock = Inputs(job).links(), job.Stock and job.Stock.Shape.BoundBox
    for operation in inputs.operations(job):
        if operation.ToolseqInputs != links:
            operation.ToolseqInputs = links
        _rename(operation)
        figures = {"OpToolDiameter": float(getattr(getattr(operation.ToolController, "Tool", None), "Diameter", 0))}
        if stock:
            figures.update(
                dict.fromkeys(("StartDepth", "OpStartDepth", "OpStockZMax"), stock.ZMax), OpStockZMin=stock.ZMin
            )
        for key, figure in figures.items():
            if abs(getattr(operation, key).Value - figure) > 1e-9:
                setattr(operation, key, figure)


def _rename(operation: Any) -> None:
    """A label of ours names the tool, and goes into the program."""
    controller, ours = (
        operation.ToolController,
        re.fullmatch(r"T(\d+) .* (in .*: (?:(?:rough|rest|drill|finish|outline)\+?)+)", operation.Label),
    )
    if ours and getattr(controller, "Tool", None) is not None:
        is_same_bit = json.loads(operation.ToolseqStep)["bit"] == inputs.bit_mark(controller.Tool)
        label = comment(f"T{controller.ToolNumber} {controller.Tool.Label[:40]} {ours[2]}")
        if (int(ours[1]) != controller.ToolNumber or not is_same_bit) and label != operation.Label:
            operation.Label = label


def withdraw_stale(job: Any, edited: Any = None) -> None:
    """FreeCAD posts without recomputing, and knows nothing of the order of operations."""
    try:
        key = None if edited is not None and Inputs(job).is_waiting_for(edited) else Inputs(job).key()
    # The job is half way through an edit. The recompute will say what is wrong, if it stays so.
    except Exception:
        key = None
    for operation in inputs.operations(job):
        if operation.ToolseqKey not in (key, ""):
            operation.ToolseqKey = ""
            _set_path(operation, [], "")
            # Half way through an edit, the job may have no post to try.
            with contextlib.suppress(Exception):
                _keep_stop(operation, job)


def revive(document: Any) -> None:
    """FreeCAD drops an operation's class if it saves the document without the add-on. This gives it back."""
    from .operation import Roughing

    with quietly():
        for job in cam.jobs(document):
            for operation in inputs.operations(job):
                if not isinstance(operation.Proxy, Roughing):
                    Roughing(operation)
                    withdraw_stale(job)


class _Watch:
    """Sees every edit to a document."""

    is_quiet = False

    def slotChangedObject(self, item: Any, _: str) -> None:
        document = item.Document
        if "Restore" not in item.State and not (document.Transacting or document.Recomputing):
            self._look(document, item)

    def slotUndoDocument(self, document: Any) -> None:
        self._look(document)

    # An operation is passed over in a recompute if something that it waits for is in error.
    slotRedoDocument = slotAbortTransaction = slotRecomputedDocument = slotUndoDocument

    def slotDeletedDocument(self, document: Any) -> None:
        inputs.forget(document)
        for name in [name for name in _known if name[0] == document.Name]:
            del _known[name]

    def _look(self, document: Any, edited: Any = None) -> None:
        if self.is_quiet or document.Restoring or document.Importing:
            return
        if any(map(record.is_ours, document.findObjects("Path::Feature"))):
            revive(document)
            with quietly():
                for job in filter(inputs.operations, cam.jobs(document)):
                    if edited is not None and job.Model:
                        settle(job)
                    withdraw_stale(job, edited)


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
