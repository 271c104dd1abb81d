"""The panel's messages. One that is about some pockets lights them up when it is clicked."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

from PySide import QtCore, QtGui

from .. import diagnostics
from . import widgets

# Both colours are given, so that they can be read in a dark theme too.
_STYLES = {
    "error": "background: #fbcfc8; color: #000;",
    "warning": "background: #fdf1cf; color: #000;",
    "note": "",
}
_STYLES["danger"] = _STYLES["error"]


class _Message(QtGui.QLabel):  # type: ignore[misc]
    def __init__(self, diagnostic: dict[str, Any], text: str, on_click: Callable[[dict[str, Any]], None]) -> None:
        super().__init__(widgets.breakable(text))
        self._diagnostic, self._on_click = diagnostic, on_click
        self.setWordWrap(True)
        self.setMargin(2)
        self.setTextFormat(QtCore.Qt.PlainText)
        self.setStyleSheet(f"QLabel {{ {_STYLES[diagnostic['severity']]} }}")
        widgets.narrow(self)
        if diagnostic.get("pockets") or "at" in diagnostic:
            self.setCursor(QtCore.Qt.PointingHandCursor)
            self.setToolTip("Click to see where")

    def mousePressEvent(self, _: Any) -> None:
        self._on_click(self._diagnostic)


class Messages:
    """`grave` holds what must be seen first; `others` the other warnings, and the notes, which are folded away."""

    def __init__(
        self, wording: Callable[[str, str | None], str | None], on_click: Callable[[dict[str, Any]], None]
    ) -> None:
        self._wording, self._on_click = wording, on_click
        self.grave, self.warnings, self.notes = widgets.column(), widgets.column(), widgets.column()
        self.fold = QtGui.QToolButton()
        self.fold.setCheckable(True)
        self.fold.setAutoRaise(True)
        self.fold.setToolButtonStyle(QtCore.Qt.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(lambda _: self._fold())
        self.others = widgets.column(self.warnings, self.fold, self.notes)
        self._grave: list[str] = []
        self.show([])

    def _fold(self) -> None:
        is_open = self.fold.isChecked()
        self.fold.setArrowType(QtCore.Qt.DownArrow if is_open else QtCore.Qt.RightArrow)
        self.notes.setVisible(is_open)

    def show(self, found: list[dict[str, Any]], leading: Collection[str] = ()) -> None:
        """`leading` are the texts of warnings that put the whole plan in doubt."""
        places = {"error": self.grave, "danger": self.grave, "warning": self.warnings, "note": self.notes}
        for place in (self.grave, self.warnings, self.notes):
            widgets.empty(place)
        grave: list[str] = []
        for one in found:
            text = diagnostics.reworded(one["message"], one.get("settings", []), self._wording)
            text = f"Danger: {text}" if one["severity"] == "danger" else widgets.sentence(text)
            place = self.grave if one["message"] in leading else places[one["severity"]]
            place.layout().addWidget(_Message(one, text, self._on_click))
            grave += [text] if place is self.grave else []
        if set(grave) - set(self._grave):
            widgets.scroll_to_top(self.grave)
        self._grave = grave
        for place in (self.grave, self.warnings):
            place.setVisible(place.layout().count() > 0)
        count = self.notes.layout().count()
        self.fold.setText("1 note" if count == 1 else f"{count} notes")
        self.fold.setVisible(count > 0)
        self._fold()
