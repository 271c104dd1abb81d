"""Adaptive passes: as they were planned, under edits, and never with their figures on rings."""

import json

import FreeCAD
import numpy as np
import pytest

import bench
import gcode
from parts import box, cut
from toolseq_freecad import _native, fitting, operations, record, tools
from toolseq_freecad.planning import finish, strategies

TOOLS = {"sequence": ["D8", "D4"], "coverage": 0.995}


def part(width=24):
    """In a pocket 8.1 mm wide, the larger tool has no room to loop."""
    return cut(box(0, 0, 44, 34, -16), box(5, 5, 39, 5 + width, -12, radius=2.5))


def roughed(library, strategy="adaptive"):
    run = bench.rough(bench.bare(part()), library, strategy=strategy, **TOOLS)
    return run.made.job, *run.made.operations


def sound(job):
    """The fastest feed and the deepest cut of the larger tool, in a program that has no gouge."""
    job.Document.recompute()
    program = gcode.read("\n".join(bench.posted(job)))
    report = bench.swept(program, job, points=20_000)
    assert report.gouges == report.rapids == []
    first = program.changes[0]
    return max(move.feed for move in program.moves if move.feed and move.tool == first), report.deepest[first]


def assert_as_planned(planned, made):
    steps = json.loads(_native.toolpath(planned.handle, lambda *_: True)[0])["steps"]
    for step, operation in zip(steps, made.operations):
        moves = [move for visit in step["visits"] for move in visit["moves"]]
        commands = [one for one in operation.Path.Commands if one.Name[0] == "G"][2:]
        assert len(commands) == len(moves)
        for move, command in zip(moves, commands):
            if move["kind"] == "adaptive":
                got = [*(command.Parameters[key] for key in "XYZ"), 60 * command.Parameters["F"]]
                assert np.allclose(got, [*move["to"], move["feed"]], atol=0.01)


@pytest.mark.parametrize("strategy", ["adaptive", "auto"])
def test_the_operations_cut_what_was_planned(library, strategy):
    run = bench.rough(bench.bare(part()), library, strategy=strategy, **TOOLS)
    assert run.planned.plan["pockets"][0]["cuts"][0]["strategy"] == "adaptive"
    assert_as_planned(run.planned, run.made)
    assert run.faults() == run.unannounced_plunges() == []
    assert record.settings(run.made.job)["options"]["strategy"] == strategy


def test_with_the_best_for_each_pocket_an_operation_keeps_its_rings(library):
    # The large tool has a deep pocket and a shallow one. The small one has only a slot with no room to loop in.
    deep, shallow = box(8, 8, 68, 52, -18, radius=10), box(74, 8, 114, 52, -1, radius=10)
    shape = cut(box(0, 0, 134, 60, -20), deep, shallow, box(120, 8, 126.7, 52, -6, radius=3.3))
    run = bench.rough(bench.with_job(shape), library, strategy="auto", sequence=["D16", "D6"], **bench.OPTIONS)
    plan = run.planned.plan
    cuts = [set(strategies(plan, index)) for index in range(len(plan["sequence"]))]
    assert {"rings"} in cuts
    assert {"rings", "adaptive"} in cuts
    assert_as_planned(run.planned, run.made)


def test_in_inches_too(library):
    setup, rack = bench.bare(part()), tools.from_libraries([library], "aluminium")
    settings = {"options": {"strategy": "adaptive", "sequence": ["D8"]}}
    planned = bench.session(setup, "in").plan(*fitting.fitted(None, rack, settings, "in"))
    cutting = planned.plan["sequence"][0]["cutting"]
    feed, depth = sound(finish(operations.apply(setup, planned, settings)).job)
    assert feed == pytest.approx(cutting["adaptive_feed"]["value"], abs=0.1)
    assert depth == pytest.approx(12)


def test_its_figures_can_be_edited_and_its_feed_follows_the_controller(library):
    job, first, _ = roughed(library)
    feed, depth = sound(job)
    assert depth > first.StepDown.Value
    assert first.getEditorMode("StepDown") == ["Hidden"]
    first.ToolController.HorizFeed /= 2
    first.AdaptiveStepDown = 6
    assert first.Path.Commands == []
    assert sound(job) == pytest.approx((feed / 2, 6), abs=0.1)
    first.AdaptiveStepOver = 0
    job.Document.recompute()
    assert (first.Path.Commands, "Adaptive Step Over" in first.Notes[0]) == ([], True)
    first.AdaptiveStepOver, first.AdaptiveFeed = 30, 100
    first.ToolController = bench.add_controller(job, 2, 6, feed=600)
    assert sound(job) == pytest.approx((600, 4), abs=0.1)


def test_the_feed_of_the_users_controller_is_not_exceeded():
    setup = bench.with_job(part())
    bench.add_controller(setup.job, 2, 8, feed=600)
    job = bench.rough(setup, None, strategy="adaptive", sequence=["Mill (8)"]).made.job
    assert sound(job) == pytest.approx((600, 12), abs=0.1)


@pytest.mark.parametrize("why", ["switched", "no room"])
def test_rings_have_their_own_figures(library, why):
    in_rings = roughed(library, "rings")[1]
    assert not hasattr(in_rings, "Strategy")
    job, first, second = roughed(library)
    if why == "switched":
        second.Strategy = "Rings"
        assert (first.Strategy, first.Path.Commands) == ("Rings", [])
        assert "strategy" not in record.settings(job)["options"]
    else:
        job.Document.Part.Shape = part(8.1)
    feed, depth = sound(job)
    assert feed < in_rings.ToolController.HorizFeed.Value * 60 + 0.1
    assert depth < in_rings.StepDown.Value + 0.05 < first.AdaptiveStepDown.Value
    assert first.getEditorMode("StepDown") == []
    if why == "switched":
        assert first.Path.toGCode() == in_rings.Path.toGCode()
    else:
        assert "cuts rings there" in first.Notes[0]


def test_saved_and_opened_again_it_recomputes_to_the_same_program(library, tmp_path):
    def posted(job):
        return bench.posted(job)[0].replace("-0.000", "0.000").splitlines()

    job = roughed(library)[0]
    program = posted(job)
    job.Document.saveAs(str(tmp_path / "saved.FCStd"))
    FreeCAD.closeDocument(job.Document.Name)
    document = FreeCAD.openDocument(str(tmp_path / "saved.FCStd"))
    document.Job.Label = "An edit that changes no path"
    assert posted(document.Job) == program
    first = document.Job.Operations.Group[0]
    assert (first.getEditorMode("StepDown"), first.getEditorMode("AdaptiveStepDown")) == (["Hidden"], [])
    document.UndoMode = 1
    document.openTransaction("Rings")
    first.Strategy = "Rings"
    document.recompute()
    document.commitTransaction()
    assert posted(document.Job) != program
    document.undo()
    assert (first.getEditorMode("StepDown"), first.getEditorMode("AdaptiveStepDown")) == (["Hidden"], [])
    for operation in document.Job.Operations.Group:
        operation.touch()
    document.recompute()
    assert posted(document.Job) == program
