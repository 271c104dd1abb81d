"""The panel's settings, in the user's units. What is typed is read as the command's flags are."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import FreeCAD
from PySide import QtGui

from .. import diagnostics, lengths, record
from ..errors import Refused
from ..planning import MM_PER, typed_settings
from ..tools import Tools
from . import widgets
from .rack import Rack

_PREFERENCES = "User parameter:BaseApp/Preferences/Mod/toolseq"
_MATERIALS = (
    *("aluminium", "brass", "copper", "mild_steel", "alloy_steel", "tool_steel", "cast_iron", "stainless", "titanium"),
    *("plastics", "wood"),
)
_MACHINES = ("machining_centre", "bench_mill", "rigid_router", "hobby_router", "desktop_mill")
_OBJECTIVES = {"cost": "Least cost", "time": "Least time", "index": "Least index (needs prices)"}
_OPERATIONS = {
    "finish": "Take the walls to size",
    "holes": "Drill or bore the round holes",
    "cutouts": "Cut round a through pocket where that pays, and leave its slug on tabs",
    "outline": "Cut the part free, but for tabs. The stock must stand out all round",
}
_MACHINE_LENGTHS = ("max_feed", "rapid", "max_shank", "max_diameter")
# What the list of machines holds, besides the presets.
_OWN, _BROWSE = "own", "browse"


class _Field(NamedTuple):
    page: str
    title: str
    unit: str
    """{} stands for the user's unit of length."""
    tip: str
    hint: str = ""
    """What a blank means. The machine's fields show its own figure."""


_FIELDS = {
    "allowance": _Field(
        "Cuts", "Allowance", "{}", "Stock to leave on the walls, which Finish takes off", "0; 0.2 mm for Finish"
    ),
    "stepdown": _Field("Cuts", "Stepdown", "{}", "The deepest that any level may be", "To suit the tool"),
    "corner_radius": _Field("Cuts", "Corner radius", "{}", "To which sharp corners are cut", "To suit the depth"),
    "drill_below": _Field("Cuts", "Drill below", "{}", "Narrower round holes are left for drilling", "8 mm"),
    "max_rest": _Field("More", "Thickest rest", "{}", "The thickest stock to leave beyond the allowance", "Any"),
    "coverage": _Field("More", "Coverage", "%", "The least share of each pocket to clear", "90%"),
    "floor_allowance": _Field("More", "Floor allowance", "{}", "Stock on floors, for Finish to take off", "None"),
    "tab_width": _Field("More", "Tab width", "{}", "Of the tabs that hold parts and slugs", "To suit the stock"),
    "tab_height": _Field("More", "Tab height", "{}", "From the stock's bottom", "To suit the stock"),
    "max_tools": _Field("More", "Most tools", "", "Exceeded only where the part needs more", "6"),
    "time_limit": _Field("More", "Search time", "s", "Seconds, after which the best plan so far is taken", "10 s"),
    "max_rpm": _Field("Machine", "Top speed", "rpm", "Of the spindle"),
    "min_rpm": _Field("Machine", "Least speed", "rpm", "Of the spindle"),
    "max_feed": _Field("Machine", "Top feed", "{}/min", "While cutting"),
    "power": _Field("Machine", "Power", "kW", "Of the spindle: 2.2kW, 800W or 3hp"),
    "max_shank": _Field("Machine", "Widest shank", "{}", "That the spindle holds"),
    "max_diameter": _Field("Machine", "Widest tool", "{}", "That the machine runs"),
    "tool_change": _Field("Machine", "Tool change", "s", "How many seconds it takes"),
    "hourly_rate": _Field("Machine", "Hourly rate", "", "What an hour of the machine costs"),
}
_TITLES = {
    **{key: f"{field.page} > {field.title}" for key, field in _FIELDS.items()},
    "stick_out": "Tools > Stick-out",
    "controller": "Tools > Controller",
    "units": "More > Tools' unit",
    "diameters": "Diameters",
    "operations": "Cuts",
    "strategy": "Cuts > Strategy",
}
# The core's defaults, which are shown as blanks.
_USUAL = {"allowance": 0, "coverage": 0.9, "max_tools": 6, "time_limit": 10}


def user_units() -> str:
    unit = FreeCAD.Units.Quantity("25.4 mm").getUserPreferred()[2]
    return "in" if unit in ("in", '"', "ft", "'", "thou") else "mm"


def _of_the_shop(settings: dict[str, Any]) -> dict[str, Any]:
    """What holds for the next document too. Its tools are its own, and may have no prices for the index."""
    options = {
        key: value for key, value in settings.get("options", {}).items() if (key, value) != ("objective", "index")
    }
    return {"units": settings.get("units", "mm"), "machine": settings.get("machine", {}), "options": options}


def last_settings() -> dict[str, Any]:
    """What was last applied, in any document."""
    return _of_the_shop(json.loads(FreeCAD.ParamGet(_PREFERENCES).GetString("Settings", "{}")))


def remember(settings: dict[str, Any]) -> None:
    FreeCAD.ParamGet(_PREFERENCES).SetString("Settings", json.dumps(_of_the_shop(settings)))


def wording(key: str, value: str | None) -> str | None:
    """A setting that a message names, as its field is called; or None if it has none."""
    if key not in _TITLES:
        return None
    return f'"{_TITLES[key]}"' + ("" if value is None or key in ("stick_out", "controller") else f" = {value}")


def as_diagnostic(fault: Exception) -> dict[str, Any]:
    # The core does not mark the setting whose figure is out of its range.
    ranged = re.fullmatch(r"(?:options|machine): (\w+)( .*)", str(fault))
    if ranged and ranged[1] in _TITLES:
        return diagnostics.own("error", (ranged[1], None), ranged[2])
    return {"severity": "error", "message": str(fault), "settings": getattr(fault, "settings", [])}


def _titled(keys: tuple[str, ...]) -> dict[str, str]:
    return {key: key.replace("_", " ").capitalize() for key in keys}


class Form:
    """`widget` has what every job needs, and `pages` the rest, by their titles."""

    def __init__(self, job: Any, stored: dict[str, Any], units: str, on_change: Callable[[], None]) -> None:
        options, machine = stored.get("options", {}), stored.get("machine", {})
        self.units, self._on_change = units, on_change
        self._own: dict[str, Any] = {}
        self.rack = Rack(job, stored, units, on_change)
        self.material = widgets.choice(_titled(_MATERIALS), options.get("material"))
        self.machine = widgets.choice({**_titled(_MACHINES), _BROWSE: "A machine file..."}, machine.get("preset"))
        self.objective = widgets.choice(_OBJECTIVES, options.get("objective"))
        self.strategy = widgets.choice(record.STRATEGIES, options.get("strategy"))
        mm = MM_PER[stored.get("units", "mm")]
        if machine.keys() - {"preset", *_FIELDS}:
            self._set_own({k: v * mm / MM_PER[units] if k in _MACHINE_LENGTHS else v for k, v in machine.items()})
            machine = {}
        self._machine_key = self.machine.currentData()
        values = {**options, **machine, "stepdown": (stored.get("stepdown") or 0) / mm or None}
        self.fields = {}
        for key, field in _FIELDS.items():
            value = values.get(key)
            text = "" if value in (None, _USUAL.get(key)) else self._written(field, value, mm)
            self.fields[key] = widgets.entry(text, field.hint, on_change)
        self.operations = {key: QtGui.QCheckBox(key.capitalize()) for key in _OPERATIONS}
        for key, box in self.operations.items():
            box.setChecked(key in options.get("operations", []))
            box.toggled.connect(lambda _: on_change())
            widgets.set_tip(box, _OPERATIONS[key])
        self._lay_out()
        self.machine.activated.connect(lambda _: self._choose_machine())
        for box in (self.material, self.objective, self.strategy):
            box.currentIndexChanged.connect(lambda _: on_change())

    def _lay_out(self) -> None:
        self.widget = widgets.rows()
        self.rack.add_rows(self.widget)
        widgets.add_row(self.widget, "Material", self.material, "Gives feeds and speeds to tools that have none")
        widgets.add_row(self.widget, "Machine", self.machine, "Gives the top speeds, the stiffness and the rates")
        self.pages = {
            "Cuts": widgets.rows(),
            "Tools": self.rack.page,
            "Machine": widgets.rows(),
            "More": widgets.rows(),
        }
        boxes = list(self.operations.values())
        for left, right in zip(boxes[::2], boxes[1::2]):
            widgets.add_row(self.pages["Cuts"], left, right)
        tip = "Adaptive passes are deep and narrow. Where a tool has no room for them, it cuts rings"
        widgets.add_row(self.pages["Cuts"], "Strategy", self.strategy, tip)
        more = self.pages["More"]
        widgets.add_row(more, "Objective", self.objective, "Cost is machine time, plus wear where tools have prices")
        for key, field in _FIELDS.items():
            widgets.add_row(self.pages[field.page], field.title, self.fields[key], field.tip)
        widgets.add_row(more, "Tools' unit", self.rack.units, "Of typed diameters, and of a library that names none")
        for layout in (self.pages[page].layout() for page in ("Cuts", "Machine", "More")):
            layout.addWidget(widgets.label(f"Bare lengths are in {self.units}."), layout.rowCount(), 0, 1, 2)

    def _written(self, field: _Field, value: float, mm: float) -> str:
        """A figure as the user would type it. Its lengths are in units of `mm` mm."""
        if field.unit == "%":
            return f"{100 * value:g}%"
        if "{}" in field.unit:
            return widgets.length(value * mm, self.units) + field.unit[2:]
        return f"{value:g} {field.unit}".strip()

    def show_machine(self, machine: dict[str, Any]) -> None:
        """Shows, in the blank fields, the figures that a plan went by."""
        for key, field in _FIELDS.items():
            if field.page == "Machine":
                is_blank = not self.fields[key].text()
                self.fields[key].setPlaceholderText(self._written(field, machine[key], 1) if is_blank else "")

    def _set_own(self, machine: dict[str, Any]) -> None:
        if self._own:
            self.machine.removeItem(0)
        self._own = machine
        self.machine.insertItem(0, machine.get("name") or "Your own", _OWN)
        self.machine.setCurrentIndex(0)

    def use_machine(self, path: str) -> None:
        """Takes a copy of the file's figures, so that the document does not need the file."""
        self._set_own({"name": Path(path).stem, **typed_settings([("machine", path)], self.units)["machine"]})
        self._choose_machine()

    def _choose_machine(self) -> None:
        key = self.machine.currentData()
        if key == _BROWSE:
            self.machine.setCurrentIndex(self.machine.findData(self._machine_key))
            path = QtGui.QFileDialog.getOpenFileName(self.widget, "Machine", "", "Machines (*.json);;All files (*)")[0]
            try:
                if path:
                    self.use_machine(path)
            except Refused as error:
                widgets.tell(str(error))
            return
        if key != self._machine_key or key == _OWN:
            # What was typed was true of the other machine.
            for name in (name for name, field in _FIELDS.items() if field.page == "Machine"):
                self.fields[name].clear()
        self._machine_key = key
        self._on_change()

    def read(self) -> tuple[Tools, dict[str, Any]]:
        """The tools, and the settings to plan with and to store."""
        material, machine = self.material.currentData(), self.machine.currentData()
        rack = self.rack.read(material)
        self.rack.list_tools(rack)
        texts = {key: line.text().strip() for key, line in self.fields.items() if line.text().strip()}
        stepdown = texts.pop("stepdown", None)
        for key in (key for key in texts if _FIELDS[key].unit == "s"):
            texts[key] = texts[key].rstrip("s ")
        if "coverage" in texts:
            texts["coverage"] = texts["coverage"].rstrip("% ") + "%"
        flags = [("material", material), ("objective", self.objective.currentData()), ("goal", "reach")]
        flags.append(("strategy", self.strategy.currentData()))
        chosen = [key for key, box in self.operations.items() if box.isChecked()]
        flags += [("operations", ",".join(["rough", *chosen]))] if chosen else []
        typed = typed_settings([*flags, *texts.items()], self.units)
        typed["options"].pop("material_name", None)
        figures = {key: value for key, value in typed["machine"].items() if key in texts}
        return rack, {
            **self.rack.settings(),
            "units": self.units,
            "stepdown": None if stepdown is None else lengths.typed("stepdown", stepdown, self.units),
            "options": typed["options"],
            "machine": {**(self._own if machine == _OWN else {"preset": machine}), **figures},
        }
