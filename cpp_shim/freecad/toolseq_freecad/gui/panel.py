"""The task panel. It plans whenever a setting changes, and writes to the document only on Apply."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from .. import operations, record, tools
from ..errors import Refused
from ..planning import Planned, Session
from ..setup import Setup
from . import form
from .command import ICON
from .overlay import Overlay
from .results import Results, text_label
from .tasks import Runner, Steps, in_thread, named

_STAGES = ["Finding what each tool reaches", "Choosing the tools", "Drawing the regions"]
_SHEETS = "Setup sheet (*.html);;Tool list (*.csv);;Picture (*.svg);;Machining boundaries (*.dxf)"


class Panel:
    def __init__(self, setup: Setup) -> None:
        self.setup, self.units = setup, form.user_units()
        self.session: Session | None = None
        self.best: Planned | None = None
        self.planned: Planned | None = None
        self._applying: Any = None
        self._closed = False
        stored = record.settings(setup.job)
        self._standing = ""
        if record.is_stale(setup.job):
            self._standing = "The model or stock has changed since the operations were made. Apply replaces them."
        elif stored:
            self._standing = "Apply replaces the roughing operations that were made before."
        self.runner = Runner(self._show_progress, self._finished)
        self.settings = form.Form(stored or form.last_settings(), self.units, self.plan)
        self.results = Results(self.units, self.pick)
        self.overlay = Overlay(setup.document)
        self._lay_out()
        FreeCAD.addDocumentObserver(self)
        self.plan()

    def _lay_out(self) -> None:
        self.form = QtGui.QWidget()
        self.form.setObjectName("toolseq")
        self.form.setWindowTitle(f"Roughing tools for {self.setup.name}")
        self.form.setWindowIcon(QtGui.QIcon(ICON))
        self.status, self.progress = text_label(), QtGui.QProgressBar()
        self.stop, self.again = QtGui.QPushButton("Cancel"), QtGui.QPushButton("Plan again")
        self.sheet = QtGui.QPushButton("Save setup sheet...")
        self.stop.clicked.connect(self.cancel)
        self.again.clicked.connect(lambda: self.plan())
        self.sheet.clicked.connect(self._ask_for_sheet)
        row = QtGui.QHBoxLayout()
        for part in (self.progress, self.stop, self.again, self.sheet):
            row.addWidget(part)
        layout = QtGui.QVBoxLayout(self.form)
        layout.addWidget(self.settings.widget)
        layout.addLayout(row)
        layout.addWidget(self.status)
        layout.addWidget(self.results.widget)
        layout.addStretch()

    def _start(self, steps: Steps[None]) -> None:
        self.runner.start(steps)
        self._show_state("")

    def _show_state(self, message: str) -> None:
        busy = self.runner.busy
        for part, shown in ((self.progress, busy), (self.stop, busy), (self.again, not busy), (self.sheet, not busy)):
            part.setVisible(shown)
        self.sheet.setEnabled(self.planned is not None)
        self.status.setText(message[:1].upper() + message[1:])
        self.status.setVisible(bool(message))

    def _show_progress(self, what: str, fraction: float) -> None:
        bar = self.progress if self._applying is None else self._applying.findChild(QtGui.QProgressBar)
        bar.setFormat(what)
        bar.setValue(round(99 * fraction))

    def _finished(self, message: str | None) -> None:
        if self._applying is not None:
            dialog, self._applying = self._applying, None
            dialog.hide()
            dialog.deleteLater()
            if message is None:
                self.reject()
                return
            message += " Nothing was changed." if message.endswith(".") else ". Nothing was changed."
        elif self.planned is None:
            self.results.widget.hide()
        self._show_state(message or self._standing)

    def cancel(self) -> None:
        self.runner.cancel()
        if not self.runner.busy:
            self._finished("Cancelled.")

    def plan(self) -> None:
        self.best = self.planned = None
        self._start(self._plan([]))

    def pick(self, names: list[str]) -> None:
        if self.best is not None:
            self.planned = None
            self._start(self._plan(names))

    def _load(self) -> Steps[Session]:
        if self.session is not None:
            try:
                self.setup.check_unchanged()
            except Refused:
                self.session = self.best = None
        if self.session is None:
            notes: list[str] = []
            solid = yield from named("Reading the model", self.setup.read(notes))
            self.session = yield from in_thread(
                ["Finding the pockets"], lambda progress: Session(solid, notes, self.units, progress)
            )
        return self.session

    def _plan(self, sequence: list[str]) -> Steps[None]:
        self.overlay.clear()
        session, settings = (yield from self._load()), self.settings.settings()
        options = settings["options"]
        if sequence and self.best is not None:
            rack = self.best.tools
            options.update(sequence=sequence, max_tools=None)
        elif settings["libraries"]:
            rack = tools.from_libraries(settings["libraries"], options["material"])
        else:
            rack = tools.from_job(self.setup.job)
        planned = yield from in_thread(_STAGES, lambda progress: session.plan(rack, settings, progress))
        self.planned, self.best = planned, self.best or planned
        diameters = {tool.get("name", ""): tool["diameter"] for tool in rack.tools}
        self.results.show(planned.plan, self.best.plan, diameters)
        yield from named(_STAGES[-1], self.overlay.draw(planned))

    def _ask_for_sheet(self) -> None:
        start = Path(self.setup.document.FileName or Path.home() / "part").with_suffix(".html")
        path, kind = QtGui.QFileDialog.getSaveFileName(self.form, "Save setup sheet", str(start), _SHEETS)
        if path:
            self.save_sheet(path if Path(path).suffix else path + kind[kind.index("*") + 1 : -1])

    def save_sheet(self, path: str) -> None:
        def steps(planned: Planned) -> Steps[None]:
            if Path(path).resolve() in [Path(one).resolve() for one in self.settings.settings()["libraries"]]:
                raise Refused(f"{path} is the tool library; choose another name")
            yield from in_thread(["Writing the sheet"], lambda _: planned.write_sheet(path))
            FreeCADGui.getMainWindow().statusBar().showMessage(f"Saved {path}", 10000)

        if self.planned is not None:
            self._start(steps(self.planned))

    def _apply(self, planned: Planned) -> Steps[None]:
        settings = self.settings.settings()
        made = yield from named("%p %", operations.apply(self.setup, planned, settings))
        form.remember(settings)
        for warning in made.warnings:
            FreeCAD.Console.PrintWarning(f"toolseq: {warning}\n")
        if made.warnings:
            QtCore.QTimer.singleShot(0, lambda: _tell("\n\n".join(made.warnings[:10])))

    # FreeCAD calls the rest.

    def getStandardButtons(self) -> Any:
        buttons = QtGui.QDialogButtonBox.Apply | QtGui.QDialogButtonBox.Close
        return buttons.value if hasattr(buttons, "value") else int(buttons)

    def clicked(self, button: Any) -> None:
        apply = QtGui.QDialogButtonBox.Apply
        if button not in (apply, getattr(apply, "value", None)) or self._applying is not None:
            return
        if self.planned is None:
            if self.runner.busy:
                self._show_state("There is no plan to apply yet.")
            return
        # Modal, so that nothing of the user's gets into the undo step.
        self._applying = QtGui.QProgressDialog("Making the operations", "Cancel", 0, 100, FreeCADGui.getMainWindow())
        self._applying.setWindowTitle("toolseq")
        self._applying.setWindowModality(QtCore.Qt.ApplicationModal)
        self._applying.canceled.connect(self.cancel)
        self._applying.show()
        self._start(self._apply(self.planned))

    def reject(self) -> bool:
        if not self._closed:
            self._closed = True
            self.runner.cancel()
            self.overlay.remove()
            QtCore.QTimer.singleShot(0, lambda: FreeCAD.removeDocumentObserver(self))
            FreeCADGui.Control.closeDialog()
        return True

    def slotDeletedDocument(self, document: Any) -> None:
        if not self._closed and document is self.setup.document:
            self.reject()


def _tell(text: str) -> None:
    box = QtGui.QMessageBox(QtGui.QMessageBox.Warning, "toolseq", text, parent=FreeCADGui.getMainWindow())
    box.setTextFormat(QtCore.Qt.PlainText)
    box.setAttribute(QtCore.Qt.WA_DeleteOnClose)
    box.show()
