"""Finishing, holes, cutouts and the outline, from a solid to a posted program."""

import json

import pytest

import bench
import gcode
import parts
from toolseq_freecad import batch, cam

ALL = {"operations": ["rough", "finish", "holes", "cutouts", "outline"], "objective": "time"}
HOLES = [(15, 15), (15, 85), (145, 15), (145, 85)]


@pytest.fixture(scope="module")
def crib(tmp_path_factory):
    path = tmp_path_factory.mktemp("crib") / "crib.csv"
    rows = ["1,D10,end mill,10,30", "2,D6,end mill,6,25", "3,D4,end mill,4,16", "7,Drill 3.3,drill,3.3,40"]
    path.write_text("\n".join(["number,name,type,diameter (mm),flute length (mm)", *rows]))
    return str(path)


def plate(margin=20):
    """A window, a blind pocket and four holes, in stock that is 1 mm higher and lower."""
    holes = [parts.post(x, y, 3.3, -8) for x, y in HOLES]
    pockets = [parts.box(25, 10, 110, 90, -8, radius=5), parts.box(120, 30, 150, 70, -4, radius=3)]
    setup = bench.with_job(parts.cut(parts.box(0, 0, 160, 100, -8, radius=6), *pockets, *holes))
    for side in ("Xneg", "Xpos", "Yneg", "Ypos"):
        setattr(setup.job.Stock, f"Ext{side}", margin)
    setup.document.recompute()
    return setup


def assert_sound(job):
    report = bench.swept(gcode.read(bench.posted(job)[0]), job)
    assert (report.gouges, report.rapids) == ([], [])


def work(run):
    return {
        one["name"]: [(cut["operation"], cut["strategy"]) for cut in one["cuts"]] for one in run.planned.plan["pockets"]
    }


def test_a_plate_is_made_whole_and_follows_edits(crib):
    run = bench.rough(plate(), crib, **ALL)
    job, plan = run.made.job, run.planned.plan
    assert plan["status"] == "complete"
    assert list(work(run).values()).count([("holes", "drill")]) == 4
    assert work(run)["outline"] == [("outline", "cut_round"), ("finish", "walls")]
    assert not any("left out: the outer profile" in warning for warning in plan["warnings"])
    labels = [one.Label for one in run.made.operations]
    assert labels[-1].endswith("outline"), labels
    assert "T7 Drill 3.3 in 4 pockets: drill" in labels
    # The stock ends 1 mm under the model, and the drill's point is 1.65 / tan 59 long.
    assert min(move.points[:, 2].min() for move in run.program.moves) == pytest.approx(-9.2 - 0.991, abs=0.002)
    assert_sound(job)

    last, before = run.made.operations[-1], bench.posted(job)
    last.FinishStepDown = 2
    job.Document.recompute()
    assert all(one.Path.Size > 5 and "Invalid" not in one.State for one in run.made.operations)
    assert len(bench.posted(job)[0]) > len(before[0])
    assert_sound(job)


def test_an_outline_needs_stock_for_its_tabs(crib):
    run = bench.rough(plate(margin=1), crib, **ALL)
    assert "outline" not in work(run)
    assert any("its tabs would have nothing to hold on to" in warning for warning in run.planned.plan["warnings"])
    # With 3 mm for the rim, a 10 mm tool has no room.
    for margin, facing in ((10, "right across the stock's edge"), (12, "10 mm beyond the part")):
        plan = bench.rough(plate(margin), crib, **ALL).planned.plan
        assert plan["pockets"][-1]["cuts"][0]["tool"] == "D6"
        assert f'6.2 mm wide, and tools go {facing} in pocket "P1"' in " ".join(plan["warnings"])


def test_what_the_users_operations_make_is_not_made_twice(crib, monkeypatch):
    setup = plate()
    job = setup.job
    profile = bench.users_operation(job, controller=bench.add_controller(job, 20, 8, feed=600))
    # In 0.20 its search for holes fails without a window.
    holes = bench.imported("Path.Op.CircularHoleBase", "PathScripts.PathCircularHoleBase")
    monkeypatch.setattr(holes.ObjectOp, "findAllHoles", lambda *_: None)
    drilling = bench.users_operation(job, "Drilling", bench.add_controller(job, 21, 3.3, feed=600))
    drilling.Base, drilling.Locations = [], [(x, y, 0) for x, y in HOLES[:3]]
    drilling.setExpression("FinalDepth", None)
    drilling.FinalDepth = -9
    job.Document.recompute()
    run = bench.rough(setup, crib, **ALL)
    holes = [one for one in run.planned.plan["pockets"] if one["cuts"][0]["operation"] == "holes"]
    assert (len(holes), "outline" in work(run)) == (1, False)
    said = " ".join(run.planned.plan["warnings"])
    assert f'your own "{profile.Label}" does that' in said
    assert f'3 of the pockets and holes are left to your own "{drilling.Label}"' in said
    assert len(json.loads(run.made.operations[0].ToolseqSettings)["theirs"]) == 4
    assert cam.active(job)[-2:] == [profile, drilling]

    drilling.Active, profile.OffsetExtra = False, 0.3
    job.Document.recompute()
    assert any(f'left to "{drilling.Label}", which is off' in note for note in run.made.operations[0].Notes)
    assert "outline" in work(bench.rough(setup, crib, **ALL)), "a profile that leaves stock does not make the outline"


@pytest.mark.parametrize("margin", [2, 8])
def test_stock_that_is_made_too_small_for_the_outlines_tool_stops_every_operation(crib, margin):
    run = bench.rough(plate(), crib, **ALL)
    assert len(work(run)["P1"]) <= 2, "no tool is fetched for the corners of the facing"
    run.made.job.Stock.ExtXneg = margin
    run.made.job.Document.recompute()
    assert "the outline can no longer be cut" in run.made.operations[0].Notes[0]
    assert not any(command.Name == "G1" for one in run.made.operations for command in one.Path.Commands)


def test_the_outline_is_not_cut_once_its_operations_are_off(crib):
    run = bench.rough(plate(), crib, **ALL)
    for one in run.made.operations:
        one.Active = "outline" not in one.Label
    run.made.job.Document.recompute()
    moves = [command for one in run.made.operations for command in one.Path.Commands if "X" in command.Parameters]
    assert min(move.x for move in moves if move.Parameters.get("Z", 0) < -1) > 0


def test_an_operation_of_the_users_that_does_not_go_through_is_a_danger(crib):
    setup = plate()
    profile = bench.users_operation(setup.job, controller=bench.add_controller(setup.job, 20, 8, feed=600))
    for depth, is_short in ((-8, True), (-9, False)):
        profile.setExpression("FinalDepth", None)
        profile.FinalDepth = depth
        setup.document.recompute()
        said = " ".join(bench.rough(setup, crib, **ALL).planned.plan["warnings"])
        assert (f'"{profile.Label}" stops 1.0 mm short' in said) == is_short


def test_an_operation_after_the_outline_is_named(crib):
    run = bench.rough(plate(), crib, **ALL)
    job = run.made.job
    later = bench.users_operation(job, "MillFace", bench.add_controller(job, 20, 8, feed=600))
    job.Document.recompute()
    assert any(f'on tabs before "{later.Label}"' in note for one in run.made.operations for note in one.Notes)


def test_a_real_solid_is_made_whole_without_a_gouge(real, tmp_path):
    path, axis = real
    setup = bench.with_job(batch.open_part(path, axis, None).solids[0].Shape)
    for side in ("Xneg", "Xpos", "Yneg", "Ypos"):
        setattr(setup.job.Stock, f"Ext{side}", 60 if "ctc_01" in path.name else 25)
    setup.document.recompute()
    run = bench.rough(setup, parts.library_for(path.name, tmp_path), **ALL)
    assert run.planned.plan["pockets"][-1]["tabs"]
    assert_sound(run.made.job)
