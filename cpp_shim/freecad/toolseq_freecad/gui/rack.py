"""The panel's fields for the tools: where they come from, and how far each stands out."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide import QtGui

from .. import diagnostics, lengths, libraries, tools
from ..errors import Refused
from . import widgets

_FILES = "Tool libraries (*.fctl *.fctb *.json *.tools *.hsmlib *.tbl *.csv *.xlsx);;All files (*)"
_COMMON = {"mm": "12, 10, 8, 6, 4, 3", "in": "1/2, 3/8, 1/4, 3/16, 1/8"}
# What the list holds, besides libraries.
JOB, TYPED, BROWSE = "job", "typed", "browse"


class Rack:
    def __init__(self, job: Any, stored: dict[str, Any], units: str, on_change: Callable[[], None]) -> None:
        self._job, self._units, self._on_change = job, units, on_change
        self._files: dict[str, list[str]] = {}
        self._stick_outs: dict[str, float] = dict(stored.get("stick_outs", {}))
        self._preferred: list[str] = list(stored.get("controllers", []))
        self._listed: Any = None
        self.lengths: dict[str, Any] = {}
        """The field of each tool's stick-out."""
        self.rivals: list[Any] = []
        self.said: list[str] = []
        """Why the tools are not those that the user may expect. It holds until they choose others."""

        self.source = widgets.choice({**({JOB: "The job's tools"} if job else {}), TYPED: "Typed diameters"}, None)
        self._own = [self._add([path], f"FreeCAD's {Path(path).stem}") for path in libraries.of_freecad()]
        self.source.addItem("A library file...", BROWSE)
        self.diameters = widgets.entry(_COMMON[units], "12, 8, 6x19, 1/4in", self._chosen)
        self.units = widgets.choice({"": "As written", "mm": "mm", "in": "Inches"}, stored.get("tool_units"))
        self._controllers, self._table = widgets.rows(), widgets.rows()
        self.diameters_title = QtGui.QLabel("Diameters")
        self._table.layout().setColumnStretch(0, 2)
        about = widgets.label(f"Stick-out: how far each tool stands out of its holder, in {units}.")
        self.page = widgets.column(self._controllers, about, self._table)
        self._open_on(stored)
        self.source.activated.connect(lambda _: self._choose())
        self.units.activated.connect(lambda _: on_change())

    def _add(self, paths: list[str], title: str = "") -> str:
        key = "\n".join(paths)
        if key not in self._files:
            self._files[key] = paths
            title = title or ", ".join(Path(path).name for path in paths)
            self.source.insertItem(self.source.findData(TYPED), title, key)
        return key

    def _select(self, key: str) -> None:
        self.source.setCurrentIndex(self.source.findData(key))

    def _open_on(self, stored: dict[str, Any]) -> None:
        """Takes the first source that has an end mill: this job's last, its tools, FreeCAD's, or common sizes."""
        paths, keys = stored.get("libraries", []), [*([JOB] if self._job else []), *self._own]
        if paths and all(Path(path).is_absolute() for path in paths):
            keys.insert(0, self._add(paths))
        elif paths:
            keys.insert(0, TYPED if len(paths) == 1 else self._add(paths))
            self.diameters.setText(paths[0] if len(paths) == 1 else _COMMON[self._units])
            if not stored.get("tool_units") and stored.get("units", "mm") != self._units:
                self.units.setCurrentIndex(self.units.findData(stored.get("units", "mm")))
        for place, key in enumerate(keys):
            self._select(key)
            try:
                self.read(stored.get("options", {}).get("material", "aluminium"))
                return
            except Refused as error:
                if paths and place == 0:
                    self.said.append(f"the tools that were used before cannot be read, so these are others: {error}")
        self._select(TYPED)
        self.diameters.setText(_COMMON[self._units])
        self.units.setCurrentIndex(0)
        self.said.append(
            "no end mill was found in a job or in FreeCAD's library, so these are common sizes; type yours"
        )

    def add_rows(self, widget: Any) -> None:
        widgets.add_row(widget, "Tools", self.source)
        tip = f"In {self._units}, unless you write a unit. 6x19 has 19 of flute"
        widgets.add_row(widget, self.diameters_title, self.diameters, tip)
        self._show_source()

    def _show_source(self) -> None:
        self._last = self.source.currentData()
        for part in (self.diameters_title, self.diameters):
            part.setVisible(self._last == TYPED)
        widgets.set_tip(self.source, ", ".join(self._files.get(self._last, ["The end mills to choose from"])))

    def _chosen(self) -> None:
        self.said = []
        self._show_source()
        self._on_change()

    def _choose(self) -> None:
        if self.source.currentData() != BROWSE:
            self._chosen()
            return
        self._select(self._last)
        start = next((self._files[key][0] for key in (self._last, *self._own) if key in self._files), "")
        paths = QtGui.QFileDialog.getOpenFileNames(self.source, "Tool library", start, _FILES)[0]
        if paths:
            self.use_libraries(paths)

    def use_libraries(self, paths: list[str]) -> None:
        self._select(self._add(paths))
        self._chosen()

    def sources(self) -> list[str]:
        key = self.source.currentData()
        return [self.diameters.text()] if key == TYPED else self._files.get(key, [])

    def read(self, material: str) -> tools.Tools:
        key, units = self.source.currentData(), self.units.currentData() or None
        if key == JOB:
            return tools.from_job(self._job, self._preferred)
        if key == TYPED:
            if not tools.is_list(self.diameters.text()):
                raise diagnostics.refusal(("diameters", None), ": write them as 12, 8, 6x19, 1/4in")
            units = units or self._units
        return tools.from_libraries(self.sources(), material, units=units)

    def list_tools(self, rack: tools.Tools) -> None:
        """Gives each tool a field for its stick-out, and each that has several controllers a choice."""
        # Made anew each time, a field would lose the focus as the user tabs into it.
        listed = ([(t["name"], t.get("reach"), t.get("flute_length")) for t in rack.tools], rack.rivals)
        if listed == self._listed:
            return
        self._listed, self.lengths, self.rivals = listed, {}, []
        for part in (self._table, self._controllers):
            widgets.empty(part)
        for name, reach, flute in listed[0]:
            own = reach or flute
            hint = widgets.length(own, self._units) if own else "Unknown"
            given = self._stick_outs.get(name)
            self.lengths[name] = widgets.entry(
                widgets.length(given, self._units) if given else "", hint, self._on_change
            )
            widgets.add_row(self._table, widgets.label(name), self.lengths[name], name)
        for names in rack.rivals:
            box = widgets.choice({name: self._job.Document.getObject(name).Label for name in names}, None)
            box.activated.connect(lambda _: self._prefer())
            widgets.add_row(self._controllers, "Controller", box, "Which of this tool's controllers gives its feeds")
            self.rivals.append(box)
        self._controllers.setVisible(bool(self.rivals))

    def _prefer(self) -> None:
        self._preferred = [box.currentData() for box in self.rivals]
        self._on_change()

    def settings(self) -> dict[str, Any]:
        """Call it after list_tools(), so that the stick-outs are those of these tools."""
        given = {}
        for name, line in self.lengths.items():
            self._stick_outs.pop(name, None)
            if line.text().strip():
                try:
                    given[name] = lengths.typed("stick_out", line.text(), self._units)
                except Refused as error:
                    parts = diagnostics.parts_of(str(error), error.settings)
                    raise diagnostics.refusal(f'tool "{name}", ', *parts) from error
        self._stick_outs.update(given)
        return {
            "libraries": self.sources(),
            "tool_units": self.units.currentData() or None,
            "controllers": self._preferred,
            "stick_outs": given,
        }
