"""Posted programs, swept through the stock. First the check itself is shown to fail on bad ones."""

import math

import numpy as np
import pytest
from FreeCAD import Vector

import bench
import gcode
import parts
import sweep
from parts import box, cut, post
from toolseq_freecad import batch

# A 40 x 20 x 5 pocket, and a 10 mm tool that clears it in one ring.
_BLOCK = (0, 0, 60, 40, -10)
_POCKET = {"name": "P", "top": 0, "depth": 5, "boundary": [[10, 10], [50, 10], [50, 30], [10, 30]]}
_START = "M6 T1\nM3 S1000\nG0 X15 Y15 Z5\nG1 Z0 F100\nG1 X45 Z-5\n"
_RING = "G1 X45 Y25\nG1 X15 Y25\nG1 X15 Y15\nG1 X45 Y15\n"


def _check(moves):
    model = cut(box(*_BLOCK), box(10, 10, 50, 30, -5))
    return sweep.run(gcode.read(_START + moves), {1: 10}, sweep.Model(model), model.BoundBox, [_POCKET])


def test_the_check_passes_a_sound_program():
    report = _check(_RING + "G0 Z5\n")
    assert report.gouges == report.rapids == report.plunges == []
    assert report.coverage == [pytest.approx(1 - (4 - math.pi) * 25 / 800, abs=0.003)]
    assert _check(_RING + "G1 X45.04\nG1 Z-5.04\n").gouges == []


@pytest.mark.parametrize("moves", ["G1 X45.06\n", "G1 Z-5.06\n", "G1 X30\nG3 X34 Y15 I2 J0\n", "G0 Z-0.1\nG0 X55\n"])
def test_the_check_finds_a_gouge(moves):
    assert _check(_RING + moves).gouges


def test_the_check_finds_a_rapid_through_stock_a_plunge_and_stock_left():
    assert _check("G0 X45 Y25\n").rapids
    assert _check("G0 Z5\nG0 X15 Y25\nG1 Z-5\n").plunges
    assert _check("G1 X15\n").coverage == [pytest.approx((300 + math.pi * 25) / 800, abs=sweep.SAMPLING)]


def test_a_plunge_is_excused_only_by_a_danger_of_its_own_tool() -> None:
    plan = {
        "sequence": [{"number": 1, "tool": "D6"}, {"number": 12, "tool": "D4"}],
        "diagnostics": [{"code": "no_room_to_enter", "tools": ["D6"]}, {"code": "tool_forced", "tools": ["D4"]}],
    }
    plunges = ["line 7 (T1 D6: rough P1)", "line 9 (T12 D4: rest of P1)"]
    assert bench.unannounced(plunges, plan) == plunges[1:]


def assert_sound(run):
    assert run.faults() == []
    assert run.unannounced_plunges() == []
    assert all(one.isValid() and one.Path.Commands for one in run.made.operations)


@pytest.mark.parametrize("name", parts.OWN)
def test_our_own_parts(name, library):
    run = bench.rough(bench.bare(parts.OWN[name]()), library, **bench.OPTIONS)
    assert_sound(run)
    assert run.made.warnings == []
    for one in run.made.operations:
        seconds = sum(int(part) * 60**at for at, part in enumerate(one.CycleTime.split(":")[::-1]))
        feeding = [move for move in run.program.moves if move.feed and move.operation == one.Label]
        at_feed = sum(60 * np.linalg.norm(np.diff(move.points, axis=0), axis=1).sum() / move.feed for move in feeding)
        # The rest is rapids and acceleration.
        assert at_feed - 1 < seconds < 1.4 * at_feed + 3


@pytest.mark.parametrize("name", ["bracket", "flange"])
def test_in_freecads_own_stock_with_no_allowance(name, library):
    run = bench.rough(bench.with_job(parts.OWN[name]()), library)
    assert run.planned.plan["status"] == "complete"
    assert_sound(run)


def test_real_solids(real, tmp_path):
    path, axis = real
    assert_sound(bench.rough(batch.open_part(path, axis), parts.library_for(path.name, tmp_path), allowance=0.3))


def heights(run, x0, y0, x1, y1):
    """The lowest and the highest of the stock that is left within a rectangle."""
    stock = run.report.stock
    left = stock.z[stock.within((x0, y0), (x1, y1))]
    return left.min(), left.max()


def test_an_island_stays_when_the_larger_tool_fits_nowhere(library):
    moat = cut(box(0, 0, 60, 60, -8), box(5, 5, 55, 55, -5, radius=4).cut(box(13, 13, 47, 47, -5)))
    run = bench.rough(
        bench.bare(cut(moat.fuse(box(60, 0, 120, 60, -8)), box(65, 5, 115, 55, -5))), library, sequence=["D20", "D6"]
    )
    assert sorted(pocket["cuts"][0]["tool"] for pocket in run.planned.plan["pockets"]) == ["D20", "D6"]
    assert run.faults() == []
    assert heights(run, 13.05, 13.05, 46.95, 46.95) == (0, 0)
    assert heights(run, 5.05, 10, 12.95, 50) == (-5, -5)


@pytest.mark.parametrize("degrees", [0, 33])
def test_a_slot_exactly_as_wide_as_the_tool_is_cut(library, degrees):
    slot = box(15, 27, 55, 33, -4).fuse([post(15, 30, 6, -4), post(55, 30, 6, -4)])
    slot.rotate(Vector(35, 30, 0), Vector(0, 0, 1), degrees)
    run = bench.rough(bench.bare(cut(box(0, 0, 70, 60, -8), slot)), library, sequence=["D6"])
    assert run.faults() == run.report.plunges == []
    assert run.report.coverage == [pytest.approx(1, abs=sweep.SAMPLING)]


def test_a_bore_exactly_as_wide_as_the_tool_is_cut_with_a_warning(library):
    run = bench.rough(bench.bare(cut(box(0, 0, 30, 30, -8), post(15, 15, 10, -6))), library, sequence=["D10"])
    assert run.faults() == run.unannounced_plunges() == []
    assert run.report.coverage == [pytest.approx(1, abs=sweep.SAMPLING)]
    assert "no room to ramp" in run.made.operations[0].Notes[0]


def test_a_stepped_pocket_has_no_air_cuts_and_no_slivers(library):
    # The steps share three walls, where a difference of two outlines leaves hairlines.
    steps = [box(5, 5, 95 - 25 * step, 55, -4 - 4 * step, radius=2) for step in range(3)]
    run = bench.rough(bench.bare(cut(box(0, 0, 100, 60, -15), *steps)), library, sequence=["D12", "D4"], coverage=0.999)
    assert run.faults() == []
    cutting = [z for (operation, z), points in run.report.removed.items() if points and "rest" in operation]
    assert cutting == [-2, -4, -6, -8, -10, -12]
    small = [move for move in run.program.moves if move.tool == run.program.changes[1] and move.feed]
    assert (
        sum(
            np.linalg.norm(np.diff(move.points, axis=0), axis=1).sum() for move in small if move.points[0, 2] in cutting
        )
        < 800
    )
    corners = np.array([(x, y) for x in (5, 45, 70, 95) for y in (5, 55)])
    assert max(np.linalg.norm(corners - move.points[-1, :2], axis=1).min() for move in small) < 12
    assert [len(pocket["cuts"][1]["machining"]) for pocket in run.planned.regions["pockets"]] == [4, 4, 4]


def test_an_open_side_does_not_lead_the_tool_into_a_higher_wall(library):
    # The step is open to a 6 mm gap, across which a wall stands to the full height.
    block = cut(box(0, 0, 80, 50, -12), box(0, 0, 40, 30, -6), box(40, 0, 46, 30, -12))
    run = bench.rough(bench.bare(block), library, sequence=["D20", "D4"], coverage=0.99)
    assert run.faults() == []
    assert heights(run, 46.05, 0, 80, 50) == heights(run, 0, 30.05, 80, 50) == (0, 0)
    assert heights(run, 0, 0, 40, 29.9) == (-6, -6)
