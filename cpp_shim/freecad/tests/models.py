"""Holds the command's own reading of STEP and STL files against OpenCASCADE's, and makes seeded solids for that."""

from __future__ import annotations

import contextlib
import json
import math
import os
import random
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import Part
from FreeCAD import BoundBox, Vector
from shapely.ops import unary_union

import bench
import gcode
import parts
import sweep
from toolseq_freecad import batch
from toolseq_freecad.errors import Refused

SIDES = ("+Z", "-Z", "+Y", "-Y", "+X", "-X")


def toolseq(*words):
    done = subprocess.run([os.environ["TOOLSEQ"], *map(str, words)], capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1, 3), done.stderr
    return done


def our_job(path, *flags):
    """The job that the command reads, or None where it finds no pocket."""
    with tempfile.TemporaryDirectory() as folder:
        done = toolseq("inspect", path, "--job", Path(folder, "job.json"), *flags)
        if "has no pocket" in done.stderr and "could not be read" not in done.stderr:
            return None
        assert done.returncode == 0, done.stderr
        assert "could not be read" not in done.stderr
        return json.loads(Path(folder, "job.json").read_text())


def opened(path, side):
    """The part in FreeCAD, and OpenCASCADE's mesh of it. Its box, which may be loose round a spline, is made tight."""
    setup = batch.open_part(path, side)
    model, box = sweep.Model(setup.models[0].Shape), setup.box()
    points = model.triangles.reshape(-1, 3)
    stated = [getattr(box, axis + end) for end in ("Min", "Max") for axis in "XYZ"]
    tight = [a if abs(a - b) < 0.01 else b for a, b in zip(stated, [*points.min(0), *points.max(0)])]
    setup.box = lambda: BoundBox(*tight)
    return setup, model


def their_job(setup):
    try:
        return bench.session(setup).job
    except Refused as error:
        if "no pocket that opens upward" not in str(error):
            raise
        return None


def difference(ours, theirs):
    """The volume that is in the pockets of only one of the jobs, and the volume of the second's."""
    slabs = [
        [(one["top"], one["top"] - one["depth"], sweep.outline(one)) for one in (job or {}).get("pockets", [])]
        for job in (ours, theirs)
    ]
    heights = sorted({z for job in slabs for top, floor, _ in job for z in (top, floor)})
    apart = 0.0
    for low, high in zip(heights, heights[1:]):
        a, b = (unary_union([area for top, floor, area in job if floor < (low + high) / 2 < top]) for job in slabs)
        apart += a.symmetric_difference(b).area * (high - low)
    return apart, sum(area.area * (top - floor) for top, floor, area in slabs[1])


def swept(path, side, model, stock, library, *flags):
    """The command's program against OpenCASCADE's mesh of the part, or None where no tool fits any pocket."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "part.nc")
        done = toolseq("plan", path, "--axis", side, "--tools", library, "--gcode", out, "--json", *flags)
        assert done.stdout, done.stderr
        plan = json.loads(done.stdout)
        if not plan["sequence"]:
            return None
        assert out.exists(), done.stderr
        program = gcode.read(out.read_text())
    diameters = {step["number"]: step["diameter"] for step in plan["sequence"]}
    return sweep.run(program, diameters, model, stock, points=50_000)


def _drop_false_triangles(model, gouges):
    """On splines, some stand over 0.1 mm off the solid, in the air. Drops those near the gouges, and counts them."""
    places = np.array([re.findall(r"X (\S+) Y (\S+)", gouge)[0] for gouge in gouges], float)[:, None]
    low, high = model.triangles[:, :, :2].min(1), model.triangles[:, :, :2].max(1)
    is_near = ((low - 0.02 <= places) & (places <= high + 0.02)).all(2).any(0)
    faces, false = [(face.BoundBox, face.Surface) for face in model.shape.Faces], []

    def is_off(point):
        # Measuring against a trimmed face takes a second, and against its surface no time.
        near = (its for box, its in faces if box.isInside(point) or (box.closestPoint(point) - point).Length < 0.02)
        return not any((its.value(*its.parameter(point)) - point).Length <= 0.02 for its in near)

    for at in np.flatnonzero(is_near & ((high - low).max(1) > 0.5)):
        sides = sorted(zip(model.triangles[at], np.roll(model.triangles[at], 1, 0)), key=lambda it: math.dist(*it))
        false += [at] if any(is_off(Vector(*(a + b) / 2)) for a, b in sides[:0:-1]) else []
    model.triangles = np.delete(model.triangles, false, 0)
    return len(false)


def assert_agrees(path, side, library, ours=None):
    """`ours` is the file for the command, if that is not the STEP file itself."""
    (setup, model), ours = opened(path, side), ours or path
    job = our_job(ours, "--axis", side)
    apart, volume = difference(job, their_job(setup))
    print(f"{ours.name} {side}: {apart:.2f} of {volume:.0f} mm3 differ")
    assert apart <= 0.005 * volume
    report = job and swept(ours, side, model, setup.box(), library, "--drill-below", "0")
    while report and report.gouges and (count := _drop_false_triangles(model, report.gouges)):
        print(f"{ours.name} {side}: {count} of OpenCASCADE's triangles are off its own solid")
        report = swept(ours, side, model, setup.box(), library, "--drill-below", "0")
    assert not report or (report.gouges, report.rapids) == ([], [])


def _profile(dice, size):
    """A closed spline, an ellipse or a polygon, about the origin."""
    kind, count = dice.randrange(3), dice.randrange(5, 9)
    turns = [math.tau * at / count for at in range(count)]
    points = [Vector(math.cos(turn), math.sin(turn), 0) * size * dice.uniform(0.7, 1) for turn in turns]
    if kind == 0:
        spline = Part.BSplineCurve()
        spline.interpolate(points, PeriodicFlag=True)
        return Part.Wire(spline.toShape())
    if kind == 1:
        return Part.Wire(Part.Ellipse(Vector(), size, size * dice.uniform(0.4, 0.9)).toShape())
    return Part.makePolygon([*points, points[0]])


def _filleted(dice, size, depth):
    shape = parts.box(-size, -size * 0.7, size, size * 0.7, -depth, 1, radius=dice.uniform(2, size / 2))
    return shape.makeFillet(dice.uniform(0.5, 1.9), parts.edges_at(shape, -depth))


def _drafted(dice, size, depth):
    top = _profile(dice, size)
    floor = top.copy()
    floor.scale(dice.uniform(0.6, 0.9))
    floor.rotate(Vector(), Vector(0, 0, 1), dice.choice([0, 12]))
    floor.translate(Vector(0, 0, -depth))
    return Part.makeLoft([top, floor], True)


def _bowl(dice, size, depth):
    wall = Part.BSplineCurve()
    wall.interpolate([Vector(size, 0, 1), Vector(size * dice.uniform(0.6, 0.9), 0, -depth / 2), Vector(4, 0, -depth)])
    rest = Part.makePolygon([Vector(4, 0, -depth), Vector(0, 0, -depth), Vector(0, 0, 1), Vector(size, 0, 1)])
    return Part.Face(Part.Wire([wall.toShape(), *rest.Edges])).revolve(Vector(), Vector(0, 0, 1), 360)


def _with_boss(dice, size, depth):
    """Its top is rounded by over half its radius, which makes a torus that crosses its axis."""
    boss = parts.post(0, 0, size * 0.6, -depth - 1, -1)
    boss = boss.makeFillet(min(size * dice.uniform(0.16, 0.28), depth - 1.5), parts.edges_at(boss, -1))
    return parts.post(0, 0, 2 * size, -depth, 1).cut(boss)


def _tilted(dice, size, depth):
    lean = Vector(dice.uniform(-0.5, 0.5), dice.uniform(-0.5, 0.5), 1)
    return Part.makeCylinder(size * 0.6, 3 * depth + size, Vector(0, 0, -depth), lean)


def _drilled(dice, size, depth):
    radius = size * dice.uniform(0.3, 0.5)
    point = Part.makeCone(0, radius, radius * 0.6, Vector(0, 0, -depth - radius * 0.6))
    sink = Part.makeCone(radius, radius + 3, 3, Vector(0, 0, -2))
    return parts.post(0, 0, 2 * radius, -depth).fuse([point, sink])


_HOLLOWS = (
    lambda dice, size, depth: Part.Face(_profile(dice, size)).extrude(Vector(0, 0, -depth)),
    lambda dice, size, depth: parts.post(0, 0, size, -100, 1),
    lambda dice, size, depth: parts.post(0, 0, 2 * size, -depth, 1).cut(
        Part.makeSphere(size / 2, Vector(0, 0, -depth))
    ),
    lambda dice, size, depth: parts.post(0, 0, size, -depth, 1).fuse(Part.makeSphere(size * 0.7, Vector(1, 0, 0))),
    lambda dice, size, depth: parts.post(0, 0, 2 * size, -depth, 1).fuse(Part.makeTorus(size, 2, Vector(0, 0, -3))),
    _filleted,
    _drafted,
    _bowl,
    _with_boss,
    _tilted,
    _drilled,
)


def seeded(seed):
    """A block with hollows of every kind of surface in all its sides. Some run into each other, or out at an edge."""
    dice = random.Random(seed)
    half = Vector(*(dice.uniform(low, high) for low, high in ((30, 45), (25, 35), (15, 25))))
    shape = parts.box(-half.x, -half.y, half.x, half.y, -half.z, half.z, radius=dice.choice([0, 4]))
    for side in (*SIDES, *dice.sample(SIDES, 3)):
        axis, way = "XYZ".index(side[1]), 1 if side[0] == "+" else -1
        # OpenCASCADE fails at some of them.
        with contextlib.suppress(Part.OCCError):
            hollow = dice.choice(_HOLLOWS)(dice, dice.uniform(8, 14), dice.uniform(4, 10))
            hollow = Part.makeCompound([hollow])
            hollow.rotate(Vector(), Vector(0, 0, 1), dice.choice([0, dice.uniform(0, 360)]))
            hollow.rotate(Vector(), Vector(axis > 0, axis == 0, 0), [90 * way, -90 * way, 90 - 90 * way][axis])
            hollow.translate(Vector(*(half[at] * (way if at == axis else dice.uniform(-0.7, 0.7)) for at in range(3))))
            rest = shape.cut(hollow)
            shape = rest if rest.isValid() and len(rest.Solids) == 1 else shape
    shape = shape.toNurbs() if seed % 4 == 3 else shape
    shape.translate(Vector(*(dice.uniform(-200, 200) for _ in range(3))))
    return shape


def export(shape, path, schema="AP214IS", unit="MM"):
    try:
        Part.setStaticValue("write.step.schema", schema)
        Part.setStaticValue("write.step.unit", unit)
        shape.exportStep(str(path))
    finally:
        Part.setStaticValue("write.step.unit", "MM")
    return path
