"""Works FreeCAD's window as a user would, for the stories in window.py. It leaves pictures and its verdict in HOME."""

import os
import re
import subprocess
import time
import traceback
from pathlib import Path
from types import SimpleNamespace

import FreeCAD
import FreeCADGui
from pivy import coin
from PySide import QtCore, QtGui

from toolseq_freecad import cam
from toolseq_freecad.gui import panel as panels

HOME = Path.home()
LABEL = "Choose roughing tools..."
WINDOW = FreeCADGui.getMainWindow()
stalls = {}
opened = []
room = {}


def until(condition, what="waiting", seconds=180):
    """Lets the event loop run, and notes the longest that it was held up."""
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, f"gave up {what}"
        before = time.process_time()
        yield
        stalls[what] = max(stalls.get(what, 0), time.process_time() - before)


def pause(seconds):
    end = time.monotonic() + seconds
    yield from until(lambda: time.monotonic() > end)


def click(widget, rectangle=None):
    at = widget.mapToGlobal((rectangle or widget.rect()).center())
    subprocess.run(["xdotool", "mousemove", str(at.x()), str(at.y()), "click", "1"], check=True)


def picture(name):
    yield from pause(0.7)
    QtGui.QApplication.primaryScreen().grabWindow(0).save(str(HOME / f"{name}.png"))


def button(kind):
    return next(
        box.button(kind) for box in WINDOW.findChildren(QtGui.QDialogButtonBox) if box.isVisible() and box.button(kind)
    )


def workbench():
    (name,) = cam.MENUS.keys() & FreeCADGui.listWorkbenches().keys()
    return name


def start():
    """The workbench, in a window that fills the screen, with its docks as a new user has them."""
    show = panels.Panel._lay_out
    panels.Panel._lay_out = lambda self: (opened.append(self), show(self))
    for name in ("Path", "CAM"):
        FreeCAD.ParamGet(f"User parameter:BaseApp/Preferences/Mod/{name}").SetBool("WarningSuppressVelocity", True)
    # Less a title bar and a task bar.
    WINDOW.setGeometry(0, 0, 1366, 700)
    for name in (workbench(), "PartWorkbench", workbench()):
        FreeCADGui.activateWorkbench(name)
    yield from pause(1)
    # What a panel with nothing in it leaves of the 3D view.
    document = FreeCAD.newDocument()
    FreeCADGui.Control.showDialog(SimpleNamespace(form=QtGui.QLabel()))
    yield from pause(0.5)
    room["view"] = WINDOW.centralWidget().width()
    FreeCADGui.Control.closeDialog()
    FreeCAD.closeDocument(document.Name)


def show(name, shape):
    document = FreeCAD.newDocument(name.lower())
    document.addObject("Part::Feature", name).Shape = shape
    document.recompute()
    view = FreeCADGui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.setCameraOrientation(FreeCAD.Rotation(10, 0, 25).Q)
    yield from pause(0.5)
    view.fitAll()
    return document


def run_from_menu():
    bar, title = WINDOW.menuBar(), cam.MENUS[workbench()]
    (entry,) = [action for action in bar.actions() if action.text() == title]
    click(bar, bar.actionGeometry(entry))
    yield from until(QtGui.QApplication.activePopupWidget, "opening the menu")
    yield from pause(1)
    menu = QtGui.QApplication.activePopupWidget()
    (command,) = [action for action in menu.actions() if action.text() == LABEL]
    yield from until(command.isEnabled, "enabling the command")
    click(menu, menu.actionGeometry(command))


def open_from_menu():
    count = len(opened)
    yield from run_from_menu()
    yield from until(lambda: len(opened) > count and not opened[-1].runner.busy, "opening the panel")
    yield from pause(0.2)
    return opened[-1]


def planned(panel):
    yield from until(lambda: not panel.runner.busy, "planning")
    yield from pause(0.2)
    assert panel.planned, said(panel.form)
    return list(dict.fromkeys(step["tool"] for step in panel.planned.plan["sequence"]))


def apply(panel):
    yield from reach(panel, button(QtGui.QDialogButtonBox.Apply))
    yield from until(lambda: panel.runner.busy or not FreeCADGui.Control.activeDialog(), "clicking Apply", 20)
    yield from until(lambda: not panel.runner.busy, "applying")
    assert not FreeCADGui.Control.activeDialog(), said(panel.form)


def drawn():
    scene = FreeCADGui.ActiveDocument.ActiveView.getSceneGraph()
    return sum(node.getNumChildren() for node in scene.getChildren() if node.getName().getString() == "toolseq")


def texts(node):
    """What is written in this part of the 3D view."""
    if node.isOfType(coin.SoText2.getClassTypeId()):
        return list(node.string.getValues())
    return [text for child in node.getChildren() or [] for text in texts(child)]


def dismiss():
    """Closes what Apply had to say."""
    yield from pause(0.3)
    for box in WINDOW.findChildren(QtGui.QMessageBox):
        box.close()


def names(document):
    return sorted(item.Name for item in document.Objects)


def give_room():
    """Closes the console and the report view, as most users do."""
    for name in ("Python console", "Report view"):
        for dock in WINDOW.findChildren(QtGui.QDockWidget, name):
            dock.hide()
    yield from pause(0.3)


def close():
    button(QtGui.QDialogButtonBox.Close).click()
    yield from until(lambda: not FreeCADGui.Control.activeDialog(), "closing the panel")


def dock_of(panel):
    (area,) = [area for area in WINDOW.findChildren(QtGui.QScrollArea) if area.isAncestorOf(panel.form)]
    return area


def reach(panel, widget):
    """Clicks on a part of the panel, scrolling to it if need be."""
    yield from pause(0.3)
    dock_of(panel).ensureWidgetVisible(widget)
    yield from pause(0.2)
    click(widget)
    yield from pause(0.2)


def turn_to(panel, page):
    yield from pause(0.3)
    dock_of(panel).ensureWidgetVisible(panel.tabs)
    yield from pause(0.2)
    click(panel.tabs, panel.tabs.tabRect(list(panel.pages).index(page)))
    yield from until(panel.pages[page].isVisible, f"turning to {page}")


def type_in(panel, line, text):
    # With no window manager, nothing else gives the window the keyboard.
    WINDOW.activateWindow()
    yield from reach(panel, line)
    for keys in (["key", "ctrl+a"], ["type", "--", text], ["key", "Return"]):
        subprocess.run(["xdotool", *keys], check=True)
    yield from until(lambda: line.text() == text and not line.isModified(), f"typing {text}", 20)
    yield from until(lambda: not panel.runner.busy, "planning")
    yield from pause(0.2)


def pick(box, text):
    box.setCurrentIndex(box.findText(text))
    assert box.currentText() == text
    box.activated.emit(box.currentIndex())


def labels(widget):
    return [label for label in widget.findChildren(QtGui.QLabel) if label.isVisible() and label.text()]


def said(widget):
    return re.sub("[\N{ZERO WIDTH SPACE}\N{WORD JOINER}]", "", "\n".join(label.text() for label in labels(widget)))


def in_sight(widget):
    return widget.visibleRegion().boundingRect() == widget.rect()


def assert_fits(panel):
    """Nothing is beyond the dock's sides, or has less room than its text."""
    yield from pause(0.3)
    area = dock_of(panel)
    assert area.horizontalScrollBar().maximum() == 0
    assert WINDOW.centralWidget().width() >= room["view"], "the dock was widened"
    for part in (part for part in panel.form.findChildren(QtGui.QWidget) if part.isVisible()):
        left = part.mapTo(area.viewport(), QtCore.QPoint()).x()
        assert 0 <= left <= area.viewport().width() - part.width(), part
        if isinstance(part, QtGui.QLabel) and part.wordWrap():
            assert part.height() >= part.heightForWidth(part.width()), part.text()
        elif isinstance(part, (QtGui.QLabel, QtGui.QPushButton, QtGui.QTabBar)):
            assert part.width() >= part.sizeHint().width(), part


def advance(steps):
    try:
        next(steps)
    except StopIteration:
        verdict = "passed"
    except Exception:
        verdict = traceback.format_exc()
        QtGui.QApplication.primaryScreen().grabWindow(0).save(str(HOME / "failed.png"))
    else:
        QtCore.QTimer.singleShot(10, lambda: advance(steps))
        return
    (HOME / "verdict").write_text(verdict)
    (HOME / "stalls").write_text(repr(stalls))
    os._exit(0)
