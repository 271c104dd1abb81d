"""Sweeps the tools along a posted program, through points of the stock and of the model.

It shares no code with the add-on or the core. A tool is a flat-ended cylinder of its cutting diameter, of any length.
"""

from __future__ import annotations

import collections
import math
from dataclasses import dataclass, field

import MeshPart
import numpy as np
import shapely.vectorized
from shapely.geometry import LineString, Polygon
from shapely.ops import unary_union

GOUGE = 0.05
# Between points along the model's edges. A 2 mm tool can come 0.001 mm nearer to an edge than to its points.
_SPACING = 0.1
STOCK_POINTS = 200_000
_POCKET_POINTS = 3000
# What a share that is counted on 3000 evenly spread points may be off by.
SAMPLING = 0.01


def spread(bounds, count):
    """Points that cover a rectangle evenly, and line up with nothing in it."""
    shares = (0.5 + np.arange(count)[:, None] * np.array([0.7548776662466927, 0.5698402909980532])) % 1
    return np.array(bounds[:2]) + shares * (np.array(bounds[2:]) - np.array(bounds[:2]))


class Points:
    """Points with a height, sorted so that those near a move are found quickly."""

    def __init__(self, xy, z):
        order = np.argsort(xy[:, 0])
        self.x, self.y, self.z = xy[order, 0], xy[order, 1], np.broadcast_to(z, len(xy))[order].astype(float)

    def within(self, low, high):
        first, last = np.searchsorted(self.x, [low[0], high[0]])
        y = self.y[first:last]
        return first + np.flatnonzero((y >= low[1]) & (y <= high[1]))

    def under(self, path, radius):
        """The points that stand above the path's lowest, and how low the tool's tip passes over each."""
        near = self.within(path.min(0) - radius, path.max(0) + radius)
        near = near[self.z[near] > path[:, 2].min()]
        start, along = path[:-1], path[1:] - path[:-1]
        dx, dy = self.x[near, None] - start[:, 0], self.y[near, None] - start[:, 1]
        square = np.maximum(along[:, 0] ** 2 + along[:, 1] ** 2, 1e-16)
        middle = (dx * along[:, 0] + dy * along[:, 1]) / square
        half = middle**2 - (dx**2 + dy**2 - radius**2) / square
        root = np.sqrt(np.maximum(half, 0))
        enters, leaves = np.maximum(middle - root, 0), np.minimum(middle + root, 1)
        tip = start[:, 2] + along[:, 2] * np.where(along[:, 2] < 0, leaves, enters)
        return near, np.where((half >= 0) & (enters <= leaves), tip, np.inf).min(1)


class Model:
    def __init__(self, shape):
        self.shape = shape
        mesh = MeshPart.meshFromShape(Shape=shape.copy(), LinearDeflection=0.005, AngularDeflection=0.5)
        points, corners = mesh.Topology
        self.triangles = np.array([tuple(point) for point in points])[np.array(corners)]

    def heights(self, points):
        """The model's top over each point, and whether it is level there."""
        top, level = np.full(len(points.x), -np.inf), np.zeros(len(points.x), bool)
        a, u, v = self.triangles[:, 0], *(self.triangles[:, at] - self.triangles[:, 0] for at in (1, 2))
        twice = u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]
        for at in np.flatnonzero(abs(twice) > 1e-4):
            near = points.within(self.triangles[at].min(0), self.triangles[at].max(0))
            dx, dy = points.x[near] - a[at, 0], points.y[near] - a[at, 1]
            s, t = (dx * v[at, 1] - dy * v[at, 0]) / twice[at], (dy * u[at, 0] - dx * u[at, 1]) / twice[at]
            z = a[at, 2] + s * u[at, 2] + t * v[at, 2]
            higher = (s >= 0) & (t >= 0) & (s + t <= 1) & (z > top[near])
            top[near[higher]], level[near[higher]] = z[higher], abs(u[at, 2]) + abs(v[at, 2]) < 1e-6
        return top, level

    def skin(self, levels):
        """Points along the model's edges, and along its sections just above each level."""
        found = [self.triangles.reshape(-1, 3)]
        for edge in self.shape.Edges:
            if not edge.Degenerated:
                found.append([tuple(at) for at in edge.discretize(Number=2 + int(edge.Length / _SPACING))])
        order = np.argsort(self.triangles[:, :, 2], 1)
        low, middle, high = np.take_along_axis(self.triangles, order[:, :, None], 1).transpose(1, 0, 2)
        normal = np.cross(middle - low, high - low)
        # An upright face is nowhere nearer to a tool than its top edge is.
        leans = abs(normal[:, 2]) > 1e-3 * np.linalg.norm(normal, axis=1)
        for z in np.array(levels) + GOUGE + 1e-3:
            cut = leans & (low[:, 2] < z) & (high[:, 2] > z)
            other = np.where(middle[cut, 2:] > z, low[cut], high[cut])
            a, b = (
                p + (q - p) * (z - p[:, 2:]) / (q - p)[:, 2:] for p, q in ((low[cut], high[cut]), (other, middle[cut]))
            )
            counts = 2 + (np.linalg.norm(b - a, axis=1) / _SPACING).astype(int)
            which = np.repeat(np.arange(len(a)), counts)
            share = (np.arange(len(which)) - (np.cumsum(counts) - counts)[which]) / (counts[which] - 1)
            found.append(a[which] + (b - a)[which] * share[:, None])
        return np.concatenate([np.array(part).reshape(-1, 3) for part in found])


def _edges(loop):
    for start, end in zip(loop, loop[1:] + loop[:1]):
        a, b, bulge = complex(*start[:2]), complex(*end[:2]), start[2] if len(start) > 2 else 0
        along = np.array([a, b])
        if bulge:
            centre = (a + b) / 2 + 1j * (b - a) * (1 / bulge - bulge) / 4
            along = centre + (a - centre) * np.exp(4j * math.atan(bulge) * np.linspace(0, 1, 200))
        yield np.column_stack([along.real, along.imag])


def outline(pocket):
    rings = [
        np.concatenate([edge[:-1] for edge in _edges(loop)])
        for loop in [pocket["boundary"], *pocket.get("islands", [])]
    ]
    return Polygon(rings[0], rings[1:]).buffer(0)


def _target(pocket, allowance):
    walls = [edge for at, edge in enumerate(_edges(pocket["boundary"])) if at not in pocket.get("open_edges", [])]
    walls += [edge for island in pocket.get("islands", []) for edge in _edges(island)]
    return outline(pocket).difference(unary_union([LineString(wall).buffer(allowance) for wall in walls if allowance]))


@dataclass
class Report:
    gouges: list[str] = field(default_factory=list)
    rapids: list[str] = field(default_factory=list)
    plunges: list[str] = field(default_factory=list)
    """Moves straight down into stock."""
    deepest: dict = field(default_factory=lambda: collections.defaultdict(float))
    """For each tool, the greatest height of stock that it took in one move."""
    removed: dict = field(default_factory=lambda: collections.defaultdict(int))
    """For each operation and level, the number of points that it lowered."""
    coverage: list[float] = field(default_factory=list)
    stock: Points | None = None


def run(program, diameters, model, stock, pockets=(), allowance=0.0, points=STOCK_POINTS) -> Report:
    """`stock` is a bounding box. Coverage is that of the job's `pockets`, in mm."""
    targets = [_target(pocket, allowance) for pocket in pockets]
    xy = [spread((stock.XMin, stock.YMin, stock.XMax, stock.YMax), points)]
    for target in targets:
        if not target.is_empty:
            count = min(50_000, int(_POCKET_POINTS * target.envelope.area / target.area))
            inside = spread(target.bounds, count)
            xy.append(inside[shapely.vectorized.contains(target, *inside.T)])
        else:
            xy.append(np.zeros((0, 2)))
    everywhere = np.concatenate(xy)
    left = Points(everywhere, stock.ZMax)
    owner = np.repeat(np.arange(-1, len(targets)), [len(part) for part in xy])[np.argsort(everywhere[:, 0])]
    flat = [move.points for move in program.moves if move.feed and move.points[0, 2] == move.points[-1, 2]]
    tops = Points(xy[0], 0)
    skin = np.concatenate(
        [model.skin(sorted({path[0, 2] for path in flat})), np.column_stack([tops.x, tops.y, model.heights(tops)[0]])]
    )
    part = Points(skin[:, :2], skin[:, 2] - GOUGE)

    report, highest = Report(stock=left), max(stock.ZMax, part.z.max())
    for move in program.moves:
        if move.points[:, 2].min() >= highest or not move.tool:
            continue
        path, radius = move.points, diameters[move.tool] / 2
        where = f"line {move.line} ({move.operation})"
        near, tip = part.under(path, radius - GOUGE)
        hit = near[part.z[near] > tip]
        if len(hit):
            report.gouges.append(f"{where} at X {part.x[hit[0]]:.2f} Y {part.y[hit[0]]:.2f}")
        near, tip = left.under(path, radius - GOUGE)
        bite = (left.z[near] - tip).max(initial=0)
        if move.feed is None:
            report.rapids += [where] * bool(bite > GOUGE)
            continue
        report.deepest[move.tool] = max(report.deepest[move.tool], bite)
        report.plunges += [where] * bool(bite > GOUGE and (path[0, :2] == path[-1, :2]).all() and len(path) == 2)
        near, tip = left.under(path, radius)
        if path[0, 2] == path[-1, 2]:
            report.removed[move.operation, path[0, 2]] += int((left.z[near] > tip + GOUGE).sum())
        left.z[near] = np.minimum(left.z[near], tip)
    for index, pocket in enumerate(pockets):
        cleared = left.z[owner == index] < pocket["top"] - pocket["depth"] + 0.002
        report.coverage.append(cleared.mean() if len(cleared) else 1.0)
    return report
