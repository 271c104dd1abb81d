"""The pockets that are found, against closed forms and against rays cast at the model."""

import math

import numpy as np
import Part
import pytest
import shapely.vectorized
from FreeCAD import Vector

import bench
import parts
import sweep
from parts import box, cut, post
from toolseq_freecad import batch
from toolseq_freecad.errors import Refused


def slabs(job):
    """Each pocket's top, floor and area."""
    found = [(p["top"], p["top"] - p["depth"], sweep.outline(p).area) for p in job["pockets"]]
    return sorted(found, key=lambda slab: (round(-slab[0], 3), round(-slab[1], 3), slab[2]))


def assert_slabs(job, expected):
    assert np.array(slabs(job)) == pytest.approx(np.array(expected), abs=0.05)


def rectangle(width, height, radius):
    return width * height - (4 - math.pi) * radius**2


def disc(diameter):
    return math.pi * diameter**2 / 4


def face_at(model, *point):
    vertex = Part.Vertex(*point)
    return (
        model,
        f"Face{1 + min(range(len(model.Shape.Faces)), key=lambda at: model.Shape.Faces[at].distToShape(vertex)[0])}",
    )


def test_closed_open_stepped_nested_and_through_pockets():
    job = bench.session(bench.bare(parts.bracket())).job
    main = rectangle(80, 64, 3) - disc(14)
    assert_slabs(
        job,
        [
            (0, -4, main),
            (0, -6, rectangle(7, 36, 3)),
            (0, -8, 28 * 80),
            (0, -20, disc(5)),
            (0, -20, disc(5)),
            (-4, -10, main - disc(12)),
            (-10, -16, rectangle(28, 22, 2)),
            (-10, -20, rectangle(26, 18, 4)),
        ],
    )
    assert [len(pocket["open_edges"]) for pocket in job["pockets"] if pocket.get("open_edges")] == [3]


def test_arcs_stay_arcs():
    pocket = bench.session(bench.bare(parts.tray())).job["pockets"][0]
    assert sorted(abs(at[2]) if len(at) > 2 else 0 for at in pocket["boundary"]) == pytest.approx(
        [0] * 4 + [math.tan(math.pi / 8)] * 4, abs=1e-4
    )
    assert [len(island) for island in pocket["islands"]] == [2] * 6


def test_nothing_is_taken_from_a_fillet_a_chamfer_a_draft_or_under_an_overhang():
    job = bench.session(bench.bare(parts.sculpted())).job
    assert_slabs(
        job,
        [
            (0, -8, disc(20)),
            (0, -9, disc(18)),
            (0, -9, rectangle(40, 38, 6)),
            (0, -10, disc(20)),
            (-9, -12, rectangle(34, 32, 3)),
        ],
    )
    # Eight faces of the fillet, the draft and the chamfer; the dovetail and the side hole.
    assert "10 sloped faces" in job["notes"][0]
    assert "2 faces hidden" in job["notes"][1]


def test_a_jobs_stock_is_faced_and_its_margin_left_to_the_profile():
    job = bench.session(bench.with_job(cut(box(0, 0, 60, 40, -10), box(40, 0, 60, 40, -4)))).job
    assert_slabs(job, [(1, 0, 62 * 42), (0, -4, 21 * 42)])
    assert "outer profile" in job["notes"][0]


def test_a_sloping_floor_is_roughed_down_to_its_top():
    wedge = Part.Face(Part.makePolygon([Vector(x, 10, z) for x, z in ((10, 0), (50, 0), (50, -9), (10, -6), (10, 0))]))
    job = bench.session(bench.bare(cut(box(0, 0, 60, 40, -12), wedge.extrude(Vector(0, 20, 0))))).job
    assert_slabs(job, [(0, -6, 800)])


def test_an_elliptic_wall():
    bore = Part.Face(Part.Wire(Part.Ellipse(Vector(30, 20, -5), 20, 10).toShape())).extrude(Vector(0, 0, 5))
    ((top, floor, area),) = slabs(bench.session(bench.bare(cut(box(0, 0, 60, 40, -12), bore))).job)
    # Its chords lie within 0.0025 mm of the 97 mm of wall.
    assert (top, floor, area) == (0, -5, pytest.approx(math.pi * 200, abs=0.25))


@pytest.mark.parametrize(
    ("point", "heights"),
    [
        ((99, 40, -6), [(0, -6)]),
        ((96, 40, -3), [(0, -6)]),
        ((45, 40, -10), [(0, -4), (-4, -10)]),
        ((8, 40, -5), [(0, -4), (-4, -10)]),
        ((54, 55, -15), [(0, -4), (-4, -10), (-10, -20)]),
    ],
)
def test_a_selected_floor_or_wall_narrows_the_job(point, heights):
    setup = bench.bare(parts.bracket())
    setup.selected = [face_at(setup.models[0], *point)]
    assert [slab[:2] for slab in slabs(bench.session(setup).job)] == heights


def test_a_selected_pocket_is_cut_from_the_stocks_top_without_facing():
    setup = bench.with_job(parts.bracket())
    setup.selected = [face_at(setup.models[0], 99, 40, -6)]
    assert_slabs(bench.session(setup).job, [(1, -6, rectangle(7, 36, 3))])


def test_what_has_no_pocket_is_refused():
    with pytest.raises(Refused, match="no pocket that opens upward"):
        bench.session(bench.bare(cut(box(0, 0, 40, 40, -10), post(20, 20, 20, -10, -5))))
    setup = bench.bare(parts.tray())
    setup.selected = [face_at(setup.models[0], 90, 60, -10)]
    with pytest.raises(Refused, match="selected faces belong to no pocket"):
        bench.session(setup)


def assert_true_to_rays(setup):
    job, bounds = bench.session(setup).job, setup.box()
    points = sweep.Points(sweep.spread((bounds.XMin, bounds.YMin, bounds.XMax, bounds.YMax), 200_000), 0)
    height, level = sweep.Model(setup.models[0].Shape).heights(points)
    lowest = np.full(len(height), bounds.ZMax)
    for pocket in job["pockets"]:
        region, floor = sweep.outline(pocket), pocket["top"] - pocket["depth"]
        near = points.within(region.bounds[:2], region.bounds[2:])
        inside = near[shapely.vectorized.contains(region.buffer(-0.02), points.x[near], points.y[near])]
        assert (height[inside] < floor + 0.02).all(), f"{pocket['name']} takes in some of the model"
        assert lowest[inside] == pytest.approx(pocket["top"], abs=0.003), f"stock stands above {pocket['name']}"
        around = near[shapely.vectorized.contains(region.buffer(0.02), points.x[near], points.y[near])]
        level[around[abs(height[around] - floor) < 0.003]] = False
        lowest[near[shapely.vectorized.contains(region, points.x[near], points.y[near])]] = floor
    missed = level & (height < bounds.ZMax - 0.003)
    # Floors under 1 mm2 are passed over.
    assert missed.mean() * bounds.XLength * bounds.YLength < 5, f"floors at {np.unique(height[missed].round(2))}"


@pytest.mark.parametrize("name", parts.OWN)
def test_every_floor_is_found_and_no_pocket_holds_any_of_the_model(name):
    assert_true_to_rays(bench.bare(parts.OWN[name]()))


def test_the_same_on_real_solids(real):
    assert_true_to_rays(batch.open_part(*real))
