"""What Apply does to a document, and what it leaves alone."""

import json
import os
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import FreeCAD
import pytest

import bench
import gcode
from bench import add_controller, users_operation
from parts import FIRST_RELEASE, TWO_TOOLS, lid
from toolseq_freecad import cam, freecadcmd, operations, posts, record, tools
from toolseq_freecad.errors import Cancelled, Refused
from toolseq_freecad.planning import finish
from toolseq_freecad.setup import Setup

TESTS = Path(__file__).parent


def names(document):
    return sorted(item.Name for item in document.Objects)


def ours(job):
    return posts.linuxcnc(job, [one for one in job.Operations.Group if record.owns(job, one)])


def test_controllers_and_operations_follow_the_plan(library):
    run = bench.rough(bench.bare(lid()), library, **TWO_TOOLS)
    job, steps = run.made.job, run.planned.plan["sequence"]
    assert [(one.ToolNumber, one.Tool.Diameter.Value) for one in job.Tools.Group] == [(13, 12), (17, 4)]
    for controller, step in zip(job.Tools.Group, steps):
        figures = controller.SpindleSpeed, controller.HorizFeed.Value * 60, controller.VertFeed.Value * 60
        assert figures == pytest.approx([step["cutting"][key]["value"] for key in ("rpm", "feed", "plunge")], abs=0.5)
    assert [one.Label for one in job.Operations.Group] == ["T13 D12 in P1, P2: rough", "T17 D4 in P1: rest"]
    assert [one.ToolController for one in job.Operations.Group] == job.Tools.Group
    assert not any("Touched" in item.State or "Invalid" in item.State for item in job.Document.Objects)
    assert run.faults() == []


def test_it_is_one_undo_step_even_with_the_job(library):
    setup = bench.bare(lid())
    document, before = setup.document, names(setup.document)
    run = bench.rough(setup, library, **TWO_TOOLS)
    after, program = names(document), run.text
    assert document.UndoCount == 1
    document.undo()
    assert names(document) == before
    document.redo()
    assert names(document) == after
    assert ours(cam.jobs(document)[0]) == program


def test_running_again_replaces_its_own_and_touches_nothing_else(library):
    setup = bench.with_job(lid())
    job, document = setup.job, setup.document
    first = users_operation(job, "MillFace")
    theirs = names(document)
    program = bench.rough(setup, library, **TWO_TOOLS).text
    last = users_operation(job)
    paths = first.Path.toGCode(), last.Path.toGCode()
    made = bench.rough(setup, library, sequence=["D8"]).made
    assert job.Operations.Group == [first, *made.operations, last]
    assert [one.Tool.Diameter.Value for one in job.Tools.Group] == [5, 8]
    assert sorted(item.Name for item in document.Objects if not record.owns(job, item)) == sorted([*theirs, last.Name])
    assert (first.Path.toGCode(), last.Path.toGCode()) == paths
    document.undo()
    assert ours(job) == program


def test_the_roughing_comes_before_the_profile_that_frees_the_part(library):
    setup = bench.with_job(lid())
    job = setup.job
    theirs = [users_operation(job, kind) for kind in ("MillFace", "Profile", "MillFace")]
    made = bench.rough(setup, library, **TWO_TOOLS).made
    assert job.Operations.Group == [theirs[0], *made.operations, *theirs[1:]]
    job.Operations.Group = [*theirs, *made.operations]
    setup.document.recompute()
    assert "comes after" in made.operations[0].Notes[-1]
    made = bench.rough(setup, library, **TWO_TOOLS).made
    assert job.Operations.Group == [theirs[0], *made.operations, *theirs[1:]]


def test_what_the_user_has_built_on_is_kept(library):
    setup = bench.with_job(lid())
    job = setup.job
    controller = bench.rough(setup, library, sequence=["D12"]).made.operations[0].ToolController
    finishing = users_operation(job, controller=controller)
    operation = bench.rough(setup, library, sequence=["D8"]).made.operations[0]
    assert finishing.ToolController.Tool.Diameter.Value == 12
    bench.dressed(job, operation).Label = "Mine"
    before = names(job.Document)
    with pytest.raises(Refused, match='"Mine" is built on'):
        bench.rough(setup, library, sequence=["D6"])
    assert names(job.Document) == before


@pytest.mark.parametrize("turns", [2, 3, 4])
def test_stopping_halfway_leaves_the_earlier_operations(library, turns):
    setup = bench.with_job(lid())
    run = bench.rough(setup, library, **TWO_TOOLS)
    before, program = names(setup.document), run.text
    steps = operations.apply(setup, run.planned, {})
    for _ in range(turns):
        next(steps)
    steps.close()
    assert names(setup.document) == before
    assert ours(setup.job) == program
    assert setup.document.UndoCount == 1


def test_a_plan_for_a_model_that_has_changed_is_not_applied(library):
    setup = bench.with_job(lid())
    planned = bench.rough(setup, library, sequence=["D12"]).planned
    setup.document.Part.Shape = lid(50.02)
    setup.document.recompute()
    with pytest.raises(Refused, match="changed since it was planned"):
        finish(operations.apply(setup, planned, {}))


def test_a_record_of_a_later_format_is_left_alone(library):
    setup = bench.with_job(lid())
    bench.rough(setup, library, sequence=["D12"])
    record.find(setup.job).ToolseqFormat = record.FORMAT + 1
    with pytest.raises(Refused, match="newer toolseq"):
        bench.rough(setup, library, sequence=["D8"])


def in_plain_freecad(folder, script):
    """Runs a script on the folder's saved.FCStd, without the add-on."""
    start = "import FreeCAD, json, sys, tempfile\nfrom pathlib import Path\n"
    start += "document = FreeCAD.openDocument('saved.FCStd')\n"
    (folder / "reopen.py").write_text(start + script)
    environment = {"HOME": str(folder), "PATH": os.environ["PATH"], "LANG": "C.UTF-8"}
    subprocess.run([freecadcmd.program(), "reopen.py"], cwd=folder, env=environment, check=True, capture_output=True)


def test_the_saved_file_opens_and_posts_without_the_add_on(library, tmp_path):
    job = bench.rough(bench.bare(lid()), library, **TWO_TOOLS).made.job
    program = bench.posted(job)
    job.Document.saveAs(str(tmp_path / "saved.FCStd"))
    source = (TESTS / "bench.py").read_text()
    in_plain_freecad(
        tmp_path,
        source[source.index("def posted") : source.index("def add_controller")].replace(" -> list[str]", "")
        + "for item in document.Objects:\n"
        "    item.touch()\n"
        "document.recompute()\n"
        "Path('again.json').write_text(json.dumps([posted(document.Job), 'toolseq_freecad' in sys.modules]))\n",
    )
    assert json.loads((tmp_path / "again.json").read_text()) == [program, False]
    assert len(gcode.read(program[0]).moves) > 50

    FreeCAD.closeDocument(job.Document.Name)
    document = FreeCAD.openDocument(str(tmp_path / "saved.FCStd"))
    document.Job.Label = "An edit that changes no path"
    assert bench.posted(document.Job) == program
    document.Job.Operations.Group[0].Active = False
    document.recompute()
    assert bench.swept(gcode.read(bench.posted(document.Job)[0]), document.Job).deepest.keys() == {17}


def test_operations_that_were_saved_without_the_add_on_come_back_to_life(library, tmp_path):
    job = bench.rough(bench.bare(lid()), library, **TWO_TOOLS).made.job
    job.Document.saveAs(str(tmp_path / "saved.FCStd"))
    FreeCAD.closeDocument(job.Document.Name)
    in_plain_freecad(tmp_path, "document.Job.Operations.Group[0].Active = False\ndocument.save()\n")
    document = FreeCAD.openDocument(str(tmp_path / "saved.FCStd"))
    document.Job.Label = "Any edit"
    document.recompute()
    report = bench.swept(gcode.read(bench.posted(document.Job)[0]), document.Job)
    assert (report.rapids, report.stock.z.min()) == ([], -8)


def test_running_again_keeps_the_heights_and_the_coolant_and_replaces_copies(library):
    setup = bench.with_job(lid())
    job, (first, second) = setup.job, bench.rough(setup, library, **TWO_TOOLS).made.operations
    first.setExpression("ClearanceHeight", None)
    first.ClearanceHeight, first.CoolantMode, first.Active = 70, "Flood", False
    job.Operations.Group = [first, second, setup.document.copyObject(second)]
    setup.document.recompute()
    assert second.Path.Commands[1].toGCode().startswith("G0 Z70.0")
    (operation,) = bench.rough(setup, library, sequence=["D8"]).made.operations
    assert (job.Operations.Group, operation.ClearanceHeight.Value, operation.CoolantMode) == ([operation], 70, "Flood")


def test_a_document_of_the_first_release_keeps_its_operations_until_the_command_is_run(library, tmp_path):
    document = FreeCAD.openDocument(shutil.copy(FIRST_RELEASE / "part.FCStd", tmp_path))
    job, stored = document.Job, gcode.read((FIRST_RELEASE / "program.nc").read_text())
    program = gcode.read(posts.linuxcnc(job, job.Operations.Group))
    # The document holds the moves to six decimals, which can tip the post's rounding.
    ends = [[figure for move in one.moves for figure in move.points[-1]] for one in (program, stored)]
    assert ends[0] == pytest.approx(ends[1], abs=0.0011)
    assert record.settings(job)["options"] == {"coverage": 0.995}
    assert not record.is_stale(job)
    job.Stock.Length = 71
    document.recompute()
    assert record.is_stale(job)
    old = [item.Name for item in document.Objects if record.owns(job, item) and item.TypeId == "Path::FeaturePython"]
    run = bench.rough(Setup(document, job), library, **TWO_TOOLS)
    assert len(old) == 6
    assert job.Operations.Group == run.made.operations
    assert sum(record.owns(job, item) for item in document.Objects) == 6, "two operations, controllers and bits"
    assert not record.is_stale(job)
    assert run.faults() == []


def test_the_users_controller_is_used_with_its_feeds():
    setup = bench.with_job(lid())
    big = add_controller(setup.job, 7, 12.7, corner_radius=1, feed=900)
    tool = tools.from_job(setup.job).tools[1]
    assert [tool[key] for key in ("number", "diameter", "corner_radius", "flute_length")] == pytest.approx(
        [7, 12.7, 1, 20]
    )
    run = bench.rough(setup, None, sequence=["Mill (12.7)"])
    assert run.made.operations[0].ToolController is big
    assert {move.feed for move in run.program.moves} == {None, 900, 150}
    assert "M3 S6000" in run.text
    assert run.faults() == run.made.warnings == []
    assert len(setup.job.Tools.Group) == 2


def test_a_controller_with_no_feeds_is_given_them_and_that_is_said():
    run = bench.rough(bench.with_job(lid()), None)
    assert "lacked a feed" in run.made.warnings[0]
    assert run.faults() == []


def test_one_number_for_two_tools_is_refused_and_typed_diameters_get_free_numbers(library):
    setup = bench.with_job(lid())
    other = add_controller(setup.job, 13, 3)
    assert "T13 is both" in bench.rough(setup, library, sequence=["D12"]).made.warnings[0]
    users_operation(setup.job, controller=other)
    with pytest.raises(Refused, match=r"T13 is both .* in use"):
        bench.rough(setup, library, sequence=["D12"])
    users_operation(setup.job)
    run = bench.rough(setup, "8,6,3", sequence=["D8", "D3"], coverage=0.999)
    assert run.program.changes == [2, 4]
    assert run.faults() == run.made.warnings == []


def test_an_inch_session_makes_the_same_cuts(library):
    setup, rack = bench.bare(lid()), tools.from_libraries([library], "aluminium")
    plans = [
        bench.session(setup, units).plan(rack, {"options": {"allowance": allowance}})
        for units, allowance in (("mm", 0.254), ("in", 0.01))
    ]
    assert plans[1].job["units"] == "in"
    assert plans[1].plan["minutes"] == pytest.approx(plans[0].plan["minutes"], rel=1e-3)
    run = bench.Run(replace(plans[1], job=plans[0].job), finish(operations.apply(setup, plans[1], {})))
    assert run.faults() == []


def test_cancelling_and_a_failing_callback_leave_the_session_usable(library):
    session, rack = bench.session(bench.bare(lid())), tools.from_libraries([library], "aluminium")
    with pytest.raises(Cancelled):
        session.plan(rack, {}, lambda *_: False)
    with pytest.raises(ZeroDivisionError):
        session.plan(rack, {}, lambda *_: 1 / 0)
    with pytest.raises(Refused, match="coverage"):
        session.plan(rack, {"options": {"coverage": 90}})
    assert session.plan(rack, {}).plan["status"] == "complete"


def test_a_moved_model_is_cut_where_the_job_has_it(library):
    setup = bench.with_job(lid())
    turn = FreeCAD.Rotation(FreeCAD.Vector(0, 0, 1), 30)
    setup.models[0].Placement = FreeCAD.Placement(FreeCAD.Vector(-200, 40, 25), turn)
    setup.job.Stock.touch()
    setup.document.recompute()
    box_ = setup.models[0].Shape.BoundBox
    setup.job.Stock.Placement.Base = FreeCAD.Vector(box_.XMin, box_.YMin, box_.ZMin)
    setup.document.recompute()
    run = bench.rough(Setup(setup.document, setup.job), library, **TWO_TOOLS)
    assert run.faults() == []
    assert run.report.stock.z.min() == pytest.approx(17)
