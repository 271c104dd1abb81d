"""Widgets that shrink to a narrow dock, and show a user's text as it was written."""

from __future__ import annotations

import html
import re
from collections.abc import Callable
from typing import Any

import FreeCADGui
from PySide import QtCore, QtGui

from ..planning import MM_PER


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def figure(mm: float, units: str) -> str:
    return f"{round(mm / MM_PER[units], 4 if units == 'in' else 3):g}"


def length(mm: float, units: str) -> str:
    return f"{figure(mm, units)} {units}"


def breakable(text: str) -> str:
    """With places to wrap in a word, such as a path, that is wider than the dock; and none after a minus sign."""
    text = re.sub(r"(?<= )-(?=\w)", "-\N{WORD JOINER}", text)
    return re.sub(r"\S{24,}", lambda word: "\N{ZERO WIDTH SPACE}".join(word[0]), text)


def set_tip(widget: Any, text: str) -> None:
    widget.setToolTip(as_tip(text))


def as_tip(text: str) -> str:
    """A tooltip takes whatever looks like HTML for HTML."""
    return f"<qt>{html.escape(text)}</qt>"


def narrow(widget: Any) -> Any:
    """Lets it take the width that there is, whatever its text."""
    policy = widget.sizePolicy()
    policy.setHorizontalPolicy(QtGui.QSizePolicy.Ignored)
    widget.setSizePolicy(policy)
    return widget


def label(text: str = "") -> Any:
    made = QtGui.QLabel(breakable(text))
    made.setWordWrap(True)
    made.setTextFormat(QtCore.Qt.PlainText)
    return narrow(made)


def choice(labels: dict[str, str], chosen: str | None) -> Any:
    box = narrow(QtGui.QComboBox())
    for key, text in labels.items():
        box.addItem(text, key)
    box.setCurrentIndex(max(0, box.findData(chosen)))
    return box


def entry(text: str, hint: str, on_change: Callable[[], None]) -> Any:
    """A line to type in. `on_change` waits for Enter, or for the focus to leave."""
    line = narrow(QtGui.QLineEdit(text))
    line.setPlaceholderText(hint)

    def finished() -> None:
        if line.isModified():
            line.setModified(False)
            on_change()

    line.editingFinished.connect(finished)
    return line


def laid_out(layout: Any) -> Any:
    """A widget with this layout, and no margins."""
    widget = QtGui.QWidget()
    widget.setLayout(layout)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(3)
    return widget


def column(*parts: Any) -> Any:
    widget = laid_out(QtGui.QVBoxLayout())
    for part in parts:
        widget.layout().addWidget(part)
    return widget


def rows() -> Any:
    """A widget for labels and their fields."""
    layout = QtGui.QGridLayout()
    layout.setColumnStretch(1, 1)
    return laid_out(layout)


def add_row(widget: Any, title: Any, field: Any, tip: str = "") -> Any:
    """Gives the title's label."""
    title, row = QtGui.QLabel(title) if isinstance(title, str) else title, widget.layout().rowCount()
    for place, part in enumerate((title, field)):
        widget.layout().addWidget(part, row, place)
        if tip:
            set_tip(part, tip)
    return title


def empty(widget: Any) -> None:
    while widget.layout().count():
        part = widget.layout().takeAt(0).widget()
        part.hide()
        part.deleteLater()


def scroll_to_top(widget: Any) -> None:
    # Not by parentWidget(): PySide would take FreeCAD's widgets for deleted, once their wrappers were.
    window = FreeCADGui.getMainWindow()
    for area in window.findChildren(QtGui.QScrollArea):
        if area.isAncestorOf(widget):
            area.ensureVisible(0, 0)


def tell(text: str) -> None:
    box = QtGui.QMessageBox(QtGui.QMessageBox.Warning, "toolseq", text, parent=FreeCADGui.getMainWindow())
    box.setTextFormat(QtCore.Qt.PlainText)
    box.setAttribute(QtCore.Qt.WA_DeleteOnClose)
    box.show()
