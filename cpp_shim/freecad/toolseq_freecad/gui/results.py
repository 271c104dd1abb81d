"""The panel's account of a plan: its sequence, its saving and the alternatives."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from PySide import QtCore, QtGui

from ..operations import work_of
from ..planning import MM_PER, strategies
from . import overlay, widgets

_HABITS = {
    "halving": "halving the diameter",
    "single_tool": "the largest single tool",
    "every_tool": "every tool in turn",
    "union_of_best": "each pocket's own best",
}
_ESTIMATED = ("table", "other_tools")


def _is_estimate(figure: dict[str, Any]) -> bool:
    return figure["source"] in _ESTIMATED and figure.get("limited_by") != "max_stepdown"


def clock(minutes: float | None) -> str:
    if minutes is None:
        return ""
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole}:{seconds:02}" if whole < 60 else f"{whole // 60}:{whole % 60:02}:{seconds:02}"


def _unbroken(texts: list[str]) -> str:
    """A figure stays on one line with its unit."""
    return ", ".join(text.replace(" ", "\N{NO-BREAK SPACE}").replace("/", "/\N{WORD JOINER}") for text in texts)


def _swatch(colour: str) -> Any:
    square, label = QtGui.QPixmap(12, 12), QtGui.QLabel()
    square.fill(QtGui.QColor(colour))
    label.setPixmap(square)
    label.setAlignment(QtCore.Qt.AlignTop)
    label.setContentsMargins(0, 2, 2, 0)
    return label


def _table() -> Any:
    table = widgets.narrow(QtGui.QTreeWidget())
    table.setRootIsDecorated(False)
    table.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarAlwaysOff)
    table.header().setStretchLastSection(False)
    return table


class Results:
    def __init__(self, units: str, on_pick: Callable[[list[str]], None]) -> None:
        self._units = units
        self._rows: list[list[str]] = []
        self.total, self.sequence, self.legend = widgets.label(), widgets.rows(), widgets.label("~ marks an estimate.")
        self.alternatives = _table()
        self.alternatives.itemSelectionChanged.connect(lambda: self._pick(on_pick))
        self.plan = widgets.column(self.sequence, self.legend)
        self.others = widgets.column(widgets.label("Click for another number of tools:"), self.alternatives)
        self.hide()

    def hide(self) -> None:
        for part in (self.total, self.plan, self.others):
            part.hide()

    def _pick(self, on_pick: Callable[[list[str]], None]) -> None:
        for item in self.alternatives.selectedItems():
            on_pick(self._rows[self.alternatives.indexOfTopLevelItem(item)])

    def show(self, plan: dict[str, Any], best: dict[str, Any], diameters: dict[str, float]) -> None:
        """`best` is the search's plan, and `plan` either that or the alternative that was picked."""
        self._show_total(plan, best)
        self._show_sequence(plan)
        self._show_alternatives(plan, best, diameters)
        self.total.show()
        self.plan.show()
        self.others.setVisible(len(self._rows) > 1)

    def _show_total(self, plan: dict[str, Any], best: dict[str, Any]) -> None:
        count = len({step["tool"] for step in plan["sequence"]})
        if not count:
            self.total.setText("These tools cut nothing.")
            return
        text = "1 tool" if count == 1 else f"{count} tools"
        text += f", {clock(plan['minutes'])} with changes." if "minutes" in plan else "."
        # The other habits flatter the plan, and are shown only where there is no fair one.
        habits = [habit for habit in best["habits"] if habit["habit"] == "halving"] or best["habits"]
        shares = [(round(100 * (1 - plan["value"] / one["value"])), one["habit"]) for one in habits if one["value"] > 0]
        savings = [f"{share}% on {_HABITS.get(habit, habit)}" for share, habit in shares if share > 0]
        self.total.setText(text + (f" Saves, in {plan['objective']}, {', '.join(savings)}." if savings else ""))

    def _figures(self, step: dict[str, Any], keys: list[str]) -> list[str]:
        units, is_inch = self._units, self._units == "in"
        forms = {
            "rpm": (0, "rpm"),
            "feed": (1 if is_inch else 0, f"{units}/min"),
            "stepdown": (3 if is_inch else 1, f"{units} {'pecks' if step['kind'] == 'drill' else 'down'}"),
            "stepover": (3 if is_inch else 2, f"{units} wide"),
        }
        texts = []
        for key in keys:
            figure, (places, unit) = step["cutting"][key], forms[key.rpartition("_")[2]]
            value = figure["value"] / (1 if key == "rpm" else MM_PER[units])
            texts.append(f"{'~' if _is_estimate(figure) else ''}{value:.{places}f} {unit}")
        return texts

    def _cutting(self, step: dict[str, Any], cuts: list[str]) -> str:
        """`cuts` are the strategies of its cuts."""
        units, count = self._units, cuts.count("adaptive")
        marked = self._figures(step, ["rpm"] if 0 < count == len(cuts) else ["rpm", "feed", "stepdown"])
        places = 100 if units == "in" else 10
        stick_out = math.ceil(places * step["least_stick_out"] / MM_PER[units] - 1e-6) / places
        marked.append(f"{stick_out:g} {units} out")
        if not count:
            return _unbroken(marked)
        adaptive = self._figures(step, ["adaptive_feed", "adaptive_stepdown", "adaptive_stepover"])
        where = "" if count == len(step["pockets"]) else f" in {count} of {len(step['pockets'])} pockets"
        return f"{_unbroken(marked)}\nAdaptive{where}: {_unbroken(adaptive)}"

    def _show_sequence(self, plan: dict[str, Any]) -> None:
        units, colour_of, estimated = self._units, overlay.colours(plan), False
        widgets.empty(self.sequence)
        for index, step in enumerate(plan["sequence"]):
            head = [f"T{step['number']} {step['tool']}", f"Ø{widgets.figure(step['diameter'], units)}"]
            cutting = self._cutting(step, strategies(plan, index))
            estimated = estimated or "~" in cutting
            label = widgets.label(", ".join(filter(None, [*head, clock(step.get("minutes"))])))
            work = [work_of(plan, index).replace("+", ", ").capitalize()] if "operations" in plan else []
            label.setText("\n".join([label.text(), *work, cutting]))
            widgets.set_tip(label, "Number, name, diameter and time; speed, feed, stepdown and least stick-out")
            widgets.add_row(self.sequence, _swatch(colour_of[step["tool"]]), label)
        milled = [pocket for pocket in plan["pockets"] if pocket["status"] != "drill"]
        left = sum(pocket["rest"]["area"] for pocket in milled) / MM_PER[units] ** 2
        text = f"Left: {left:.{3 if units == 'in' else 0}f} {units}²"
        has_no_room = any(it["code"] == "outline_not_cut" for it in plan["diagnostics"])
        if has_no_room or ("outline" in plan.get("operations", []) and not plan["pockets"][-1]["cuts"]):
            text += ", and the outline"
        widgets.add_row(self.sequence, _swatch(overlay.REST), widgets.label(text))
        if tabs := sum(len(pocket.get("tabs", [])) for pocket in plan["pockets"]):
            widgets.add_row(self.sequence, _swatch(overlay.TAB), widgets.label(f"Tabs: {tabs}"))
        self.legend.setVisible(estimated)

    def _show_alternatives(self, plan: dict[str, Any], best: dict[str, Any], diameters: dict[str, float]) -> None:
        # "At most five" is often the same plan as "at most four".
        distinct = list({tuple(row["tools"]): row for row in best["by_tool_count"]}.values())
        self._rows = [row["tools"] for row in distinct]
        heads = list(dict.fromkeys([f"Ø {self._units}", "Time", plan["objective"].capitalize()]))
        table = self.alternatives
        table.blockSignals(True)
        table.clear()
        table.setColumnCount(len(heads))
        table.setHeaderLabels(heads)
        table.header().setSectionResizeMode(QtGui.QHeaderView.ResizeToContents)
        table.header().setSectionResizeMode(0, QtGui.QHeaderView.Stretch)
        for row in distinct:
            sizes = ", ".join(
                widgets.figure(diameters[name], self._units) if name in diameters else name for name in row["tools"]
            )
            item = QtGui.QTreeWidgetItem([sizes, clock(row.get("minutes")), f"{row['value']:.2f}"][: len(heads)])
            item.setToolTip(0, widgets.as_tip(", ".join(row["tools"])))
            table.addTopLevelItem(item)
            if set(row["tools"]) == {step["tool"] for step in plan["sequence"]}:
                table.setCurrentItem(item)
        table.setFixedHeight(table.header().sizeHint().height() + min(len(distinct), 8) * table.sizeHintForRow(0) + 6)
        table.blockSignals(False)
