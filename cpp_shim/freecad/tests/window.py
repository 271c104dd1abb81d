"""What users do in FreeCAD's window. test_window.py runs the story that TOOLSEQ_STORY names, from a fresh profile."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import FreeCAD
import FreeCADGui
import MeshPart
from PySide import QtCore, QtGui

sys.path.insert(0, str(Path(__file__).parent))
import hands
import parts
from hands import (
    HOME,
    WINDOW,
    apply,
    assert_fits,
    click,
    close,
    dock_of,
    drawn,
    names,
    open_from_menu,
    pause,
    picture,
    planned,
    said,
    turn_to,
    type_in,
    until,
)
from parts import box, cut
from toolseq_freecad import cam, libraries, record


def applying():
    assert [bar for bar in WINDOW.findChildren(QtGui.QToolBar, "toolseq") if bar.isVisible() and bar.actions()]
    document = yield from hands.show("Bracket", parts.bracket())
    bare = names(document)

    panel = yield from open_from_menu()
    assert (yield from planned(panel))
    assert panel.settings.rack.source.currentText() == "FreeCAD's Default"
    yield from picture("first")
    yield from assert_fits(panel)
    yield from hands.give_room()
    session = panel.session
    panel.settings.rack.use_libraries([parts.library(HOME)])
    panel.stop.click()
    assert (panel.runner.busy, panel.planned, panel.status.text()) == (False, None, "Cancelled.")
    for page, key, text in (("Cuts", "allowance", "0.3"), ("More", "coverage", "98")):
        yield from turn_to(panel, page)
        yield from type_in(panel, panel.settings.fields[key], text)
    yield from turn_to(panel, "Machine")
    for key, text in (("max_feed", "4064"), ("tool_change", "14 s"), ("power", "7")):
        yield from type_in(panel, panel.settings.fields[key], text)
    yield from turn_to(panel, "Plan")
    best = yield from planned(panel)
    assert (panel.planned.plan["allowance"], panel.planned.plan["coverage"]) == (0.3, 0.98)
    assert panel.session is session, "the pockets were found again"
    assert all(tool in said(panel.results.sequence) for tool in best)
    assert drawn() > len(panel.planned.plan["pockets"])
    assert hands.texts(panel.overlay.names) == [pocket["name"] for pocket in panel.planned.plan["pockets"]]
    (holes,) = [label for label in hands.labels(panel.messages.warnings) if "drilling" in label.text()]
    assert '"Cuts > Drill below" = 0' in holes.text()
    yield from hands.reach(panel, holes)
    assert hands.texts(panel.overlay.lit) == ["P7", "P8"]
    dock_of(panel).ensureVisible(0, 0)
    FreeCADGui.ActiveDocument.ActiveView.fitAll()
    yield from picture("panel")
    yield from hands.reach(panel, panel.messages.fold)
    assert "tool has a price" in said(panel.messages.notes)
    dock_of(panel).ensureWidgetVisible(panel.results.alternatives)
    yield from picture("notes")
    yield from assert_fits(panel)
    panel.save_sheet(str(HOME / "sheet.html"))
    yield from planned(panel)
    assert all(tool in (HOME / "sheet.html").read_text(encoding="utf-8") for tool in best)

    table = panel.results.alternatives
    dock_of(panel).ensureWidgetVisible(table)
    yield from pause(0.3)
    click(table.viewport(), table.visualItemRect(table.topLevelItem(0)))
    yield from until(lambda: panel.planned is not panel.best, "picking")
    fewest = yield from planned(panel)
    assert len(fewest) < len(best)
    assert names(document) == bare

    panel.clicked(QtGui.QDialogButtonBox.Apply)
    QtGui.QApplication.activeModalWidget().findChild(QtGui.QPushButton).click()
    yield from until(lambda: not panel.runner.busy, "cancelling")
    assert (names(document), panel.status.text()) == (bare, "Cancelled. Nothing was changed.")
    undos = document.UndoCount
    yield from apply(panel)
    (job,) = cam.jobs(document)
    assert [controller.Tool.Label for controller in job.Tools.Group] == fewest
    assert job.Operations.Group
    assert all(operation.Path.Size > 10 and operation.isValid() for operation in job.Operations.Group)
    assert (drawn(), document.UndoCount) == (0, undos + 1)
    made = names(document)
    yield from picture("applied")
    FreeCADGui.runCommand("Std_Undo")
    assert names(document) == bare
    FreeCADGui.runCommand("Std_Redo")
    assert names(document) == made

    (job,) = cam.jobs(document)
    yield from working_with(job)

    # Again, in inches, on one selected floor.
    FreeCAD.Units.setSchema(3)
    slot = next(at for at, face in enumerate(document.Bracket.Shape.Faces, 1) if abs(face.BoundBox.ZMax + 6) < 1e-3)
    FreeCADGui.Selection.addSelection(document.Bracket, f"Face{slot}")
    panel = yield from open_from_menu()
    yield from planned(panel)
    assert (panel.settings.fields["allowance"].text(), panel.settings.rack.source.currentText()) == (
        "0.0118 in",
        "rack.fctl",
    )
    assert [pocket["floor"] for pocket in panel.planned.plan["pockets"]] == [-6]
    machine = panel.planned.plan["machine"]
    assert [round(machine[key], 3) for key in ("max_feed", "tool_change", "power")] == [4064, 14, 7]
    yield from assert_fits(panel)
    yield from picture("inches")
    yield from apply(panel)
    assert record.settings(job)["units"] == "in"

    # A file from toolseq-freecad has never been in a window.
    parts.tray().exportStep(str(HOME / "tray.step"))
    script = Path(os.environ["TOOLSEQ_ADDON"], "toolseq-freecad")
    subprocess.run(
        [Path(sys.prefix, "bin/python3"), script, HOME / "tray.step", "--tools=12", f"--out={HOME}"], check=True
    )
    (job,) = cam.jobs(FreeCAD.openDocument(str(HOME / "tray/part.FCStd")))
    yield from until(lambda: hasattr(job.ViewObject.Proxy, "editObject"), "showing a headless file")
    FreeCADGui.SendMsgToActiveView("ViewFit")
    yield from picture("headless")

    document = FreeCAD.openDocument(shutil.copy(parts.FIRST_RELEASE / "part.FCStd", HOME))
    yield from until(lambda: hasattr(document.Job.ViewObject.Proxy, "editObject"), "showing the first release's file")
    document.Job.Stock.Length = 71
    document.recompute()
    yield from until(lambda: "has changed" in WINDOW.statusBar().currentMessage(), "noticing the change")


def command(name):
    """One of the CAM workbench's, whose prefix differs between versions."""
    FreeCADGui.runCommand(next(one for one in (f"CAM_{name}", f"Path_{name}") if one in FreeCADGui.listCommands()))


def working_with(job):
    """FreeCAD's own commands take the operations for theirs."""
    first, *others = job.Operations.Group
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(first)
    yield from picture("properties")
    for is_on in (False, True):
        command("OpActiveToggle")
        assert (first.Active, first.Path.Size > 0) == (is_on, is_on)
        assert all(one.isValid() and one.Path.Size for one in others)

    FreeCADGui.ActiveDocument.setEdit(first.Name)
    yield from until(lambda: WINDOW.findChild(QtGui.QWidget, "toolseq"), "opening the panel by a double click")
    yield from until(FreeCADGui.Control.activeDialog, "showing that panel")
    yield from picture("again")
    yield from close()

    FreeCADGui.Selection.clearSelection()
    command("Simulator")
    yield from until(lambda: WINDOW.findChild(QtGui.QToolButton, "toolButtonFF"), "opening the simulator")
    assert WINDOW.findChild(QtGui.QListWidget, "listOperations").count() == len(job.Operations.Group)
    stock = job.Document.CutMaterial.Mesh.CountFacets
    WINDOW.findChild(QtGui.QToolButton, "toolButtonFF").click()
    yield from until(WINDOW.findChild(QtGui.QToolButton, "toolButtonFF").isEnabled, "simulating")
    assert job.Document.CutMaterial.Mesh.CountFacets > stock + 1000
    yield from picture("simulated")
    hands.button(QtGui.QDialogButtonBox.Cancel).click()
    yield from until(lambda: not FreeCADGui.Control.activeDialog(), "closing the simulator")


def deep_part():
    return cut(box(0, 0, 40, 30, -30), box(5, 5, 25, 25, -22.5, radius=4), parts.post(33, 15, 7, -5))


def setting():
    """The shop's own tools and machine are typed in, and come back with the job, but not with the next document."""
    yield from hands.show("Deep", deep_part())
    panel = yield from open_from_menu()
    form = panel.settings
    hands.pick(form.rack.source, "Typed diameters")
    yield from type_in(panel, form.rack.diameters, "six")
    assert said(panel.messages.grave).startswith('"Diameters": write them as')
    yield from type_in(panel, form.rack.diameters, "6x15")
    yield from picture("short")
    yield from assert_fits(panel)
    dangers = hands.labels(panel.messages.grave)
    assert all(map(hands.in_sight, dangers))
    assert [
        words for words in ('tool "D6x15" is too short', '"Tools > Stick-out"') if words not in dangers[-1].text()
    ] == []
    yield from hands.reach(panel, dangers[-1])
    assert hands.texts(panel.overlay.lit) == ["P2"]

    yield from hands.give_room()
    yield from turn_to(panel, "Tools")
    yield from type_in(panel, form.rack.lengths["D6x15"], "1in")
    assert (panel.planned.plan["status"], panel.planned.plan["sequence"][0]["reach"]) == ("complete", 25.4)
    yield from picture("tools")
    yield from assert_fits(panel)

    yield from turn_to(panel, "Cuts")
    for text, words in (("wide", '"Cuts > Corner radius" = wide'), ("-1", '"Cuts > Corner radius"')):
        yield from type_in(panel, form.fields["corner_radius"], text)
        assert (panel.planned, words in said(panel.messages.grave)) == (None, True), said(panel.messages.grave)
    for key, text in (("corner_radius", "5"), ("drill_below", "6.5"), ("stepdown", "2.5")):
        yield from type_in(panel, form.fields[key], text)
    assert [pocket["status"] for pocket in panel.planned.plan["pockets"]] == ["roughed"] * 2
    assert panel.planned.job["options"]["corner_radius"] == 5
    yield from type_in(panel, form.fields["corner_radius"], " ")
    assert "corner_radius" not in panel.planned.job["options"]
    hands.pick(form.strategy, "Adaptive")
    yield from planned(panel)
    yield from picture("cuts")
    yield from assert_fits(panel)
    for is_ticked in (True, False):
        for tick in form.operations.values():
            tick.setChecked(is_ticked)
        yield from until(lambda: panel.planned is not None and not panel.runner.busy, "planning the whole part")
        assert ("finish" in panel.planned.plan.get("operations", [])) == is_ticked
        if is_ticked:
            yield from picture("whole")

    (HOME / "mill.json").write_text(json.dumps({"name": "<b>Old Blue", "preset": "bench_mill", "max_rpm": 4200}))
    form.use_machine(str(HOME / "mill.json"))
    yield from turn_to(panel, "Machine")
    yield from type_in(panel, form.fields["power"], "1100W")
    assert form.fields["max_rpm"].placeholderText() == "4200 rpm"
    yield from picture("machine")
    yield from assert_fits(panel)
    yield from turn_to(panel, "More")
    yield from picture("more")
    yield from assert_fits(panel)
    yield from turn_to(panel, "Plan")
    figures = said(panel.results.sequence).replace("\N{NO-BREAK SPACE}", " ")
    assert ("~4200 rpm" in figures, ", 2.5 mm down" in figures) == (True, True), figures
    assert "Adaptive" in figures
    yield from picture("adaptive")
    yield from assert_fits(panel)
    before = panel.planned.plan
    assert (before["machine"]["max_rpm"], before["machine"]["power"]) == (4200, 1.1)
    yield from apply(panel)
    yield from hands.dismiss()

    (HOME / "mill.json").unlink()
    panel = yield from open_from_menu()
    yield from planned(panel)
    assert panel.planned.plan["machine"] == before["machine"]
    assert [step["cutting"] for step in panel.planned.plan["sequence"]] == [
        step["cutting"] for step in before["sequence"]
    ]
    yield from close()

    yield from hands.show("Next", deep_part())
    panel = yield from open_from_menu()
    yield from planned(panel)
    assert panel.settings.rack.source.currentText() == "FreeCAD's Default"
    assert panel.planned.plan["machine"] == before["machine"]
    yield from close()

    libraries.of_freecad = list
    panel = yield from open_from_menu()
    assert (yield from planned(panel))
    assert "these are common sizes" in said(panel.messages.grave)
    yield from picture("common")


def choosing():
    """Several jobs, several controllers for a tool, a part on edge and a mesh."""
    yield from hands.give_room()
    document = yield from hands.show("Deep", deep_part())
    with cam.plain_bits():
        jobs = [cam.new_job([document.Deep], document.Deep.Shape.BoundBox) for _ in range(2)]
    jobs[1].Label = "Second side & <i>a very long name for a job</i>"
    first = jobs[1].Tools.Group[0]
    first.Tool.Label = "<b>" + "Endmill_" * 8
    second = cam.module("controller").Create("Gentle", first.Tool, first.ToolNumber)
    second.HorizFeed = "240 mm/min"
    jobs[1].Proxy.addToolController(second)
    document.recompute()
    FreeCADGui.Selection.clearSelection()

    yield from hands.run_from_menu()
    yield from until(QtGui.QApplication.activeModalWidget, "asking for the job")
    question = QtGui.QApplication.activeModalWidget()
    hands.pick(question.findChild(QtGui.QComboBox), jobs[1].Label)
    yield from picture("jobs")
    question.accept()
    yield from until(lambda: hands.opened, "opening the panel")
    (panel,) = hands.opened
    yield from planned(panel)
    assert (panel.setup.job, panel.settings.rack.source.currentText()) == (jobs[1], "The job's tools")
    assert 'and not "Gentle"; for another, give "Tools > Controller"' in said(panel.messages.warnings)
    yield from picture("controllers")
    yield from assert_fits(panel)
    assert {label.textFormat() for label in hands.labels(panel.form) if "<" in label.text()} == {QtCore.Qt.PlainText}
    yield from turn_to(panel, "Tools")
    hands.pick(panel.settings.rack.rivals[0], "Gentle")
    yield from planned(panel)
    assert panel.planned.plan["sequence"][0]["cutting"]["feed"] == {"value": 240, "source": "tool"}
    assert "<b>" not in panel.settings.rack.lengths[first.Tool.Label].toolTip()
    yield from picture("controller")
    yield from assert_fits(panel)
    yield from close()

    on_edge = parts.tray()
    on_edge.rotate((0, 0, 0), (1, 0, 0), 90)
    yield from hands.show("Edge", on_edge)
    panel = yield from open_from_menu()
    assert "can be cut from its -Y side" in said(panel.messages.grave)
    yield from picture("edge")
    yield from close()

    document = yield from hands.show("Solid", cut(box(0, 0, 40, 30, -8), box(5, 5, 35, 25, -3, radius=4)))
    mesh = document.addObject("Mesh::Feature", "Scan")
    mesh.Mesh = MeshPart.meshFromShape(Shape=document.Solid.Shape, LinearDeflection=0.01)
    document.removeObject("Solid")
    for _ in range(2):
        FreeCADGui.Selection.addSelection(mesh)
        panel = yield from open_from_menu()
        assert (yield from planned(panel))
        yield from picture("mesh")
        yield from apply(panel)
        yield from hands.dismiss()
    assert len(cam.jobs(document)) == 1


def story():
    yield from hands.start()
    yield from globals()[os.environ["TOOLSEQ_STORY"]]()


QtCore.QTimer.singleShot(500, lambda: hands.advance(story()))
