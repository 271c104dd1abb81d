"""How wide a program cuts, and what it leaves, on one level of stock whose top is Z0. It shares no code with toolseq.

The width of a cut is the area that it removes for each mm that the tool's axis travels.
"""

from __future__ import annotations

import importlib
import math
import sys
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import shapely
from numpy.typing import NDArray
from programs import ROOT
from shapely import LineString, Point, Polygon

sys.path.insert(0, str(ROOT / "tests" / "support"))
gcode = importlib.import_module("gcode")

Array = NDArray[np.float64]

# Sides of a quarter of the tool's rim, which is then true to 0.0002 diameters.
SIDES = 32
# A width is the mean over a tenth of the diameter, and that stretch slides on by a step at a time.
STEPS_IN_STRETCH = 2
STEPS_AT_ONCE = 24


def swept(points: Array, radius: float) -> Polygon:
    return LineString(points).buffer(radius, quad_segs=SIDES)


class Stock:
    """It is kept in tiles, so that a cut costs no more at the end of a program than at its start."""

    def __init__(self, shape: Polygon, side: float) -> None:
        left, bottom, right, top = shape.bounds
        x, y = (it.ravel() for it in np.meshgrid(np.arange(left, right, side), np.arange(bottom, top, side)))
        squares = shapely.box(x, y, x + side, y + side)
        self.index, self.tiles = shapely.STRtree(squares), shapely.intersection(squares, shape)

    def take(self, sweep: Polygon) -> Polygon:
        near = self.index.query(sweep)
        near = near[shapely.intersects(sweep, self.tiles[near])]
        pieces = shapely.get_parts(shapely.intersection(self.tiles[near], sweep))
        # Every pass along a wall would otherwise add to its vertices.
        self.tiles[near] = shapely.simplify(shapely.difference(self.tiles[near], sweep), 1e-4)
        return shapely.union_all(pieces[shapely.area(pieces) > 1e-6])


def removed(stock: Stock, points: Array, radius: float, step: float) -> Array:
    """The area that each step along `points` takes."""
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    marks = np.append(np.arange(0, along[-1], step), along[-1])
    every = np.union1d(along, marks)
    points = np.column_stack([np.interp(every, along, axis) for axis in points.T])
    ends, areas = np.searchsorted(every, marks), np.zeros(len(marks) - 1)
    for first in range(0, len(areas), STEPS_AT_ONCE):
        last = min(first + STEPS_AT_ONCE, len(areas))
        piece = stock.take(swept(points[ends[first] : ends[last] + 1], radius))
        for at in range(first, last):
            if (before := piece.area) < 1e-3:
                break
            piece = piece.difference(swept(points[ends[at] : ends[at + 1] + 1], radius))
            areas[at] = before - piece.area
    return areas


@dataclass
class Cuts:
    widest: float
    usual: float
    """95 % of the volume is cut no wider."""
    uncut: float
    """Of the area that the tool can reach."""
    plunged: float
    """The area that the tool goes straight down into, which has no width."""
    gouge: float
    """How far the tool goes into a wall."""


def reachable(stock: Polygon, room: Polygon, radius: float) -> Polygon:
    return room.buffer(-radius, quad_segs=SIDES).buffer(radius, quad_segs=SIDES).intersection(stock)


def kind(points: Array) -> str:
    if points[:, 2].min() >= 0:
        return "above"
    if not np.ptp(points[:, :2], axis=0).any():
        return "upright"
    return "helix" if points[-1, 2] < points[0, 2] else "level"


def measure(program: str, shape: Polygon, room: Polygon, diameter: float) -> Cuts:
    """`room` is the stock's `shape` with the air beside it."""
    radius, step = diameter / 2, diameter / 10 / STEPS_IN_STRETCH
    stock, plunged, gouge = Stock(shape, 2 * diameter), 0.0, 0.0
    walls = shape.boundary.difference(room.buffer(-1e-4))
    widths, areas = [np.zeros(1)], [np.zeros(1)]

    for name, moves in groupby((move.points for move in gcode.read(program, 0.0005).moves), kind):
        if name == "above":
            continue
        points = np.concatenate(list(moves))[:, :2]
        gouge = max(gouge, radius - walls.distance(LineString(points)))
        if name == "level":
            areas.append(removed(stock, points, radius, step))
            means = np.convolve(areas[-1], np.ones(STEPS_IN_STRETCH)) / (STEPS_IN_STRETCH * step)
            widths.append(means[: len(areas[-1])])
        elif name == "helix":
            stock.take(swept(points, radius))
        else:
            plunged += stock.take(swept(points, radius)).area
    width, area = np.concatenate(widths), np.concatenate(areas)
    order = np.argsort(width)
    usual = width[order][np.searchsorted(np.cumsum(area[order]), 0.95 * area.sum())]
    uncut = shapely.area(shapely.intersection(stock.tiles, reachable(shape, room, radius))).sum()
    return Cuts(float(width.max()), float(usual), float(uncut), plunged, gouge)


def check() -> None:
    """Against closed forms, with a 12 mm tool."""
    room = shapely.box(-99, -99, 99, 99)

    def expect(moves: str, shape: Polygon, width: float, uncut: float) -> None:
        cuts = measure(f"S1000 M3 F1000\n{moves}", shape, room, 12)
        assert all(math.isclose(it, width, rel_tol=0.01) for it in (cuts.widest, cuts.usual)), (cuts, width)
        assert math.isclose(cuts.uncut, uncut, rel_tol=0.002), (cuts, uncut)

    # Along the side of a block, and through it.
    for y, width in ((-4.2, 1.8), (10, 12)):
        expect(f"G0 X-10 Y{y}\nZ-1\nG1 X70", shapely.box(0, 0, 60, 20), width, 60 * (20 - width))
    # Round a bore, 1.8 mm into its wall. The rim goes further than the axis, so the cut is wider than that.
    for path in (3, 20):
        outer, inner = path + 6, path + 6 - 1.8
        ring = Point(0, 0).buffer(30, quad_segs=256).difference(Point(0, 0).buffer(inner, quad_segs=256))
        moves = f"G0 X{path} Y0\nZ-1\nG3 X{path} Y0 I-{path}"
        expect(moves, ring, (outer**2 - inner**2) / (2 * path), math.pi * (30**2 - outer**2))
