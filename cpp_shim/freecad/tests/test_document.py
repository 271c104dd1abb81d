"""What Apply does to a document, and what it leaves alone."""

import json
import os
import subprocess
from dataclasses import replace

import FreeCAD
import Path as CamPath
import pytest

import bench
import parts
from parts import box, cut
from toolseq_freecad import cam, freecadcmd, operations, record, tools
from toolseq_freecad.errors import Cancelled, Refused
from toolseq_freecad.planning import finish
from toolseq_freecad.setup import Setup
from toolseq_freecad.toolpath import Toolpath

TWO_TOOLS = {"sequence": ["D12", "D4"], "coverage": 0.995}


def part(length=50):
    return cut(box(0, 0, 70, 50, -10), box(5, 5, 5 + length, 45, -4, radius=2), box(12, 12, 36, 36, -8, radius=6))


def names(document):
    return sorted(item.Name for item in document.Objects)


def users_pocket(job, controller=None):
    pocket = cam.new_pocket(job, controller or job.Tools.Group[0])
    job.Document.recompute()
    return pocket


def test_controllers_and_operations_follow_the_plan(library):
    run = bench.rough(bench.bare(part()), library, **TWO_TOOLS)
    job, steps = run.made.job, run.planned.plan["sequence"]
    assert [(one.ToolNumber, one.Tool.Diameter.Value) for one in job.Tools.Group] == [(13, 12), (17, 4)]
    for controller, step in zip(job.Tools.Group, steps):
        figures = controller.SpindleSpeed, controller.HorizFeed.Value * 60, controller.VertFeed.Value * 60
        assert figures == pytest.approx([step["cutting"][key]["value"] for key in ("rpm", "feed", "plunge")], abs=0.5)
    pockets = [ramp.Base for ramp in job.Operations.Group]
    assert {type(pocket.Proxy) for pocket in pockets} == {cam.module("pocket").ObjectPocket}
    order = [(one.ToolController.ToolNumber, one.StartDepth.Value, one.FinalDepth.Value) for one in pockets]
    assert order == [(13, 0, -4), (13, -4, -8), (17, 0, -4)]


def test_it_is_one_undo_step_even_with_the_job(library):
    setup = bench.bare(part())
    document, before = setup.document, names(setup.document)
    run = bench.rough(setup, library, **TWO_TOOLS)
    after, program = names(document), run.text
    assert document.UndoCount == 1
    document.undo()
    assert names(document) == before
    document.redo()
    assert names(document) == after
    assert cam.post(cam.jobs(document)[0].Operations.Group) == program


def test_running_again_replaces_its_own_and_touches_nothing_else(library):
    setup = bench.with_job(part())
    job, document = setup.job, setup.document
    first = users_pocket(job)
    theirs = names(document)
    old = bench.rough(setup, library, **TWO_TOOLS)
    program = old.text
    last = users_pocket(job, job.Tools.Group[0])
    paths = first.Path.toGCode(), last.Path.toGCode()
    made = bench.rough(setup, library, sequence=["D8"]).made
    assert job.Operations.Group == [first, *made.operations, last]
    assert [one.Tool.Diameter.Value for one in job.Tools.Group] == [5, 8]
    assert sorted(item.Name for item in document.Objects if not record.owns(job, item)) == sorted([*theirs, last.Name])
    assert (first.Path.toGCode(), last.Path.toGCode()) == paths
    document.undo()
    assert cam.post(job.Operations.Group[1:-1]) == program


def test_what_the_user_has_built_on_is_kept(library):
    setup = bench.with_job(part())
    job = setup.job
    ramp = bench.rough(setup, library, sequence=["D12"]).made.operations[0]
    controller = ramp.Base.ToolController
    finishing, copy = users_pocket(job, controller), job.Document.copyObject(ramp.Base)
    ramp = bench.rough(setup, library, sequence=["D8"]).made.operations[0]
    assert finishing.ToolController.Tool.Diameter.Value == 12
    assert copy.Base[0][0].Shape.Faces
    cam.new_ramp(job, ramp).Label = "Mine"
    before = names(job.Document)
    with pytest.raises(Refused, match='"Mine" is built on'):
        bench.rough(setup, library, sequence=["D6"])
    assert names(job.Document) == before


def test_stopping_halfway_leaves_the_earlier_operations(library):
    setup = bench.with_job(part())
    run = bench.rough(setup, library, **TWO_TOOLS)
    before, program = names(setup.document), run.text
    steps = operations.apply(setup, run.planned, {})
    while next(steps) < 0.5:
        pass
    steps.close()
    assert names(setup.document) == before
    assert cam.post(setup.job.Operations.Group) == program
    assert setup.document.UndoCount == 1


def test_a_changed_model_or_stock_is_noticed(library):
    setup = bench.with_job(part())
    job, planned = setup.job, bench.rough(setup, library, sequence=["D12"]).planned
    assert not record.is_stale(job)
    setup.document.Part.Shape = part(50.02)
    setup.document.recompute()
    assert record.is_stale(job)
    with pytest.raises(Refused, match="changed since it was planned"):
        finish(operations.apply(setup, planned, {}))
    bench.rough(setup, library, sequence=["D12"])
    assert not record.is_stale(job)
    job.Stock.ExtZpos = 3
    setup.document.recompute()
    assert record.is_stale(job)


def test_a_record_of_a_later_format_is_left_alone(library):
    setup = bench.with_job(part())
    bench.rough(setup, library, sequence=["D12"])
    record.find(setup.job).ToolseqFormat = 2
    with pytest.raises(Refused, match="newer toolseq"):
        bench.rough(setup, library, sequence=["D8"])


def test_the_saved_file_recomputes_without_the_add_on(library, tmp_path):
    run = bench.rough(bench.bare(part()), library, **TWO_TOOLS)
    paths = [[command.toGCode() for command in one.Path.Commands] for one in run.made.operations]
    run.made.job.Document.saveAs(str(tmp_path / "saved.FCStd"))
    (tmp_path / "reopen.py").write_text(
        "import FreeCAD, Path, json, sys\n"
        "document = FreeCAD.openDocument('saved.FCStd')\n"
        "for item in document.Objects:\n"
        "    if hasattr(item, 'Base') and hasattr(item, 'Path'):\n"
        "        item.Path = Path.Path()\n"
        "        item.touch()\n"
        "document.recompute()\n"
        "paths = [[command.toGCode() for command in one.Path.Commands] for one in document.Job.Operations.Group]\n"
        "with open('again.json', 'w') as file:\n"
        "    json.dump([paths, [name for name in sys.modules if 'toolseq' in name]], file)\n"
    )
    environment = {"HOME": str(tmp_path), "PATH": os.environ["PATH"], "LANG": "C.UTF-8"}
    subprocess.run([freecadcmd.program(), "reopen.py"], cwd=tmp_path, env=environment, check=True, capture_output=True)
    assert json.loads((tmp_path / "again.json").read_text()) == [paths, []]
    name = run.made.job.Document.Name
    FreeCAD.closeDocument(name)
    assert not record.is_stale(FreeCAD.openDocument(str(tmp_path / "saved.FCStd")).Job)


def add_controller(job, number, diameter, corner_radius=0):
    lengths = {"diameter": diameter, "shank_diameter": diameter, "flute_length": 20, "length": 60}
    bit = cam.new_bit({**lengths, "corner_radius": corner_radius, "flutes": 2}, f"Mill ({diameter})")
    controller = cam.module("controller").Create(f"TC {number}", bit, number)
    job.Proxy.addToolController(controller)
    return controller


def test_tools_come_from_the_jobs_controllers_with_their_feeds():
    setup = bench.with_job(part())
    big = add_controller(setup.job, 7, 12.7, corner_radius=1)
    big.HorizFeed, big.VertFeed, big.SpindleSpeed = "900 mm/min", "150 mm/min", 6000
    tool = tools.from_job(setup.job).tools[1]
    assert [tool[key] for key in ("number", "diameter", "corner_radius", "flute_length")] == pytest.approx(
        [7, 12.7, 1, 20]
    )
    run = bench.rough(setup, None, sequence=["Mill (12.7)"])
    ours = run.made.operations[0].Base.ToolController
    assert ours is not big
    assert ours.Tool is big.Tool
    assert {move.feed for move in run.program.moves} == {None, 900, 150}
    assert "M3 S6000" in run.text
    assert run.faults() == []
    assert len(tools.from_job(setup.job).tools) == 2


def test_one_number_for_two_tools_is_refused(library):
    setup = bench.with_job(part())
    other = add_controller(setup.job, 13, 3)
    assert "T13 is both" in bench.rough(setup, library, sequence=["D12"]).made.warnings[0]
    users_pocket(setup.job, other)
    with pytest.raises(Refused, match=r"T13 is both .* in use"):
        bench.rough(setup, library, sequence=["D12"])


def test_the_users_defaults_for_pockets_do_not_change_the_cut(library, monkeypatch):
    def with_defaults(job, controller, plain=cam.new_pocket):
        pocket = plain(job, controller)
        pocket.ExtraOffset, pocket.UseOutline, pocket.FinishDepth = -1, True, 0.5
        return pocket

    monkeypatch.setattr(cam, "new_pocket", with_defaults)
    assert bench.rough(bench.bare(parts.tray()), library, sequence=["D20"]).faults() == []


def test_an_inch_session_makes_the_same_cuts(library):
    setup, rack = bench.bare(part()), tools.from_libraries([library], "aluminium")
    plans = [
        bench.session(setup, units).plan(rack, {"options": {"allowance": allowance}})
        for units, allowance in (("mm", 0.254), ("in", 0.01))
    ]
    assert plans[1].job["units"] == "in"
    assert plans[1].plan["minutes"] == pytest.approx(plans[0].plan["minutes"], rel=1e-3)
    run = bench.Run(replace(plans[1], job=plans[0].job), finish(operations.apply(setup, plans[1], {})))
    assert run.faults() == []


def test_cancelling_and_a_failing_callback_leave_the_session_usable(library):
    session, rack = bench.session(bench.bare(part())), tools.from_libraries([library], "aluminium")
    with pytest.raises(Cancelled):
        session.plan(rack, {}, lambda *_: False)
    with pytest.raises(ZeroDivisionError):
        session.plan(rack, {}, lambda *_: 1 / 0)
    with pytest.raises(Refused, match="coverage"):
        session.plan(rack, {"options": {"coverage": 90}})
    assert session.plan(rack, {}).plan["status"] == "complete"


@pytest.mark.parametrize(
    ("moves", "fault"),
    [
        ("G1 X5 Y5 Z-2\nG1 X15\n", None),
        ("", "no cutting moves"),
        ("G1 X5 Y5 Z-2\nG1 X15.05\n", "crosses its boundary"),
        ("G1 X5 Y5 Z-2\nG3 X7 Y5 I1 J0\n", "crosses its boundary"),
        ("G1 X5 Y5 Z-2\nG0 Z5\nG0 X50\nG1 Z-2\n", "crosses its boundary"),
        ("G1 X5 Y5 Z-2\nG0 X15\n", "rapid move"),
        ("G1 X5 Y5 Z-2.1\n", "not at the floor"),
    ],
)
def test_a_bad_path_from_freecad_would_be_caught(moves, fault):
    square = [{"boundary": [[0, 0], [20, 0], [20, 20], [0, 20]], "holes": []}]
    found = Toolpath(CamPath.Path("G0 X5 Y5 Z5\n" + moves), 0).fault(square, -2, 5, square, 0)
    assert found is None if fault is None else fault in found


def test_a_moved_model_is_cut_where_the_job_has_it(library):
    setup = bench.with_job(part())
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
