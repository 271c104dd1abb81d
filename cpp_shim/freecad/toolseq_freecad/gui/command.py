"""The menu command, and the watch for models that change under their operations."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from .. import _native, cam, jobs
from ..errors import Cancelled, Refused
from . import widgets

ICON = str(Path(__file__).with_name("toolseq.svg"))


def _is_model(item: Any) -> bool:
    return bool(item.isDerivedFrom("Part::Feature") or item.isDerivedFrom("Mesh::Feature"))


def _ask_which(among: list[Any]) -> Any:
    titles = jobs.titles(among)
    title, agreed = QtGui.QInputDialog.getItem(
        FreeCADGui.getMainWindow(), "toolseq", "Choose roughing tools for which job?", titles, 0, False
    )
    if not agreed:
        raise Cancelled
    return among[titles.index(title)]


def _job(document: Any, selection: list[Any]) -> Any:
    """The document's job, or the one that the selection belongs to. None where a selected solid has no job yet."""
    every, chosen = jobs.usable(document), [item.Object for item in selection]

    def holds(job: Any, item: Any) -> bool:
        return item is job or item in job.OutListRecursive

    # A solid may be the model of several jobs; a job's own objects are of only one.
    mine = [job for job in every if all(holds(job, item) for item in chosen)]
    if not mine and not any(map(_is_model, chosen)):
        mine = every
    return _ask_which(mine) if len(mine) > 1 else next(iter(mine), None)


def _shown_by(item: Any) -> Any:
    """The body whose shape a selected feature is."""
    return next((body for body in item.InList if getattr(body, "Tip", None) is item), item)


def chosen_setup() -> Any:
    from ..setup import Setup, solids

    document, selection = FreeCAD.ActiveDocument, FreeCADGui.Selection.getSelectionEx()
    setup = Setup(document, _job(document, selection))
    if setup.job is None:
        picked = [_shown_by(item.Object) for item in selection if _is_model(item.Object)]
        setup.solids = list(dict.fromkeys(picked)) or solids(document)
        if not setup.solids or (len(setup.solids) > 1 and not picked):
            raise Refused("Select the solid to rough, or faces of its pockets, and run the command again.")
    for item in selection:
        names, shown = [name for name in item.SubElementNames if name.startswith("Face")], _shown_by(item.Object)
        # A job's model is a clone, which may be placed elsewhere; its faces keep their numbers.
        model = next((one for one in setup.models if one is shown or shown in getattr(one, "Objects", [])), None)
        if names and model is None:
            raise Refused(
                f'The selected faces of "{shown.Label}" are not of the job\'s model. Select its own, or none.'
            )
        setup.selected += [(model, name) for name in names]
    return setup


class Command:
    def __init__(self, label: str, tooltip: str) -> None:
        self.resources = {"MenuText": label, "ToolTip": tooltip, "Pixmap": ICON}

    def GetResources(self) -> dict[str, str]:
        return self.resources

    def IsActive(self) -> bool:
        return FreeCAD.ActiveDocument is not None and not FreeCADGui.Control.activeDialog()

    def Activated(self) -> None:
        _open_panel(chosen_setup)


def _open_panel(setup: Callable[[], Any]) -> None:
    from .panel import Panel

    try:
        FreeCADGui.Control.showDialog(Panel(setup()))
    except Cancelled:
        return
    except Refused as error:
        widgets.tell(widgets.sentence(str(error)))


def edit(operation: Any, _view: Any, is_start: bool) -> None:
    """A double click on one of our operations. Documents name this function, so it may not be renamed."""
    from .. import inputs, roughing

    job = roughing.job_of(operation)
    if is_start and job is not None and not FreeCADGui.Control.activeDialog():
        QtCore.QTimer.singleShot(0, lambda: _open_panel(inputs.Inputs(job).setup))


def _is_model_or_stock(item: Any) -> bool:
    # Stock that was made without a window has no mark of its own.
    return hasattr(item, "PathResource") or any(getattr(owner, "Stock", None) == item for owner in item.InList)


class Watch:
    """Shows jobs that were saved without a window, and warns of operations that are out of date."""

    def __init__(self) -> None:
        self.warned: set[tuple[str, str]] = set()
        self.changed: set[str] = set()

    def slotChangedObject(self, item: Any, key: str) -> None:
        if key == "ToolseqKey" or (key in ("Shape", "Placement") and _is_model_or_stock(item)):
            self._look_soon(item.Document)

    def slotActivateDocument(self, document: Any) -> None:
        self._look_soon(document)

    def _look_soon(self, document: Any) -> None:
        name = document.Name
        if name not in self.changed:
            self.changed.add(name)
            QtCore.QTimer.singleShot(300, lambda: self._look(name))

    def _look(self, name: str) -> None:
        self.changed.discard(name)
        document = FreeCAD.listDocuments().get(name)
        if document is None or not any(hasattr(item, "ToolseqFormat") for item in document.Objects):
            return
        if document.Restoring or document.Recomputing:
            self._look_soon(document)
            return
        from .. import inputs, record, roughing

        roughing.revive(document)
        for job in cam.jobs(document):
            key = (name, job.Name)
            try:
                stale = record.is_stale(job)
            except Refused:
                continue
            if record.find(job) is not None:
                cam.show_if_headless(job)
            # Some of FreeCAD's commands, such as Copy, do not recompute after their edit.
            is_empty = not FreeCADGui.Control.activeDialog() and not all(
                one.ToolseqKey for one in inputs.operations(job)
            )
            if not stale and not is_empty:
                self.warned.discard(key)
            elif key not in self.warned:
                self.warned.add(key)
                message = (
                    f'toolseq: the model or stock of "{job.Label}" has changed, and its roughing operations have not. '
                    "Choose roughing tools again before you post."
                    if stale
                    else f'toolseq: the roughing of "{job.Label}" has no paths until you recompute (Edit > Refresh).'
                )
                (FreeCAD.Console.PrintError if stale else FreeCAD.Console.PrintWarning)(message + "\n")
                FreeCADGui.getMainWindow().statusBar().showMessage(message, 0 if stale else 10000)


def install() -> None:
    command = _native.register_command(Command)
    placed = set()

    def place(name: str) -> None:
        # The first signal comes before the workbench is built.
        if name in cam.MENUS and name not in placed and hasattr(FreeCADGui.getWorkbench(name), "__Workbench__"):
            placed.add(name)
            _native.add_to_workbench(FreeCADGui.getWorkbench(name), cam.MENUS[name], command)

    FreeCADGui.getMainWindow().workbenchActivated.connect(place)
    FreeCAD.addDocumentObserver(Watch())
