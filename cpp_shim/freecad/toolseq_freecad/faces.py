"""Between FreeCAD's faces and the core's: a shape as seen from above, and regions as faces."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from typing import Any, List

import MeshPart
import Part
from FreeCAD import Vector

# How far a chord or a triangle may lie from the model, in mm. The core counts on this figure.
DEFLECTION = 0.01
# A direction within this of an axis lies along it: a micron over a metre.
_ALIGNED = 1e-6
# How far off a selected face its points are put.
_PICK_OFFSET = 0.05

Loop = List[List[float]]


def _upright(axis: Any) -> bool:
    return math.hypot(axis.x, axis.y) < _ALIGNED


def _level_circle(edge: Any) -> Any:
    try:
        curve = edge.Curve
    except TypeError:
        return None
    return curve if isinstance(curve, Part.Circle) and _upright(curve.Axis) else None


def _run(edge: Any) -> Loop:
    """The edge's vertices, ends included, in the direction of its curve."""
    first, last = edge.FirstParameter, edge.LastParameter
    circle = _level_circle(edge)
    if circle is None:
        return [[point.x, point.y, 0.0] for point in edge.discretize(Deflection=DEFLECTION / 4)]
    arcs = 2 if last - first > 1.01 * math.pi else 1
    bulge = math.copysign(math.tan((last - first) / arcs / 4), circle.Axis.z)
    points = (edge.valueAt(first + (last - first) * at / arcs) for at in range(arcs + 1))
    return [[point.x, point.y, bulge] for point in points]


def _loop(wire: Any) -> Loop | None:
    """The wire as a loop, unless its edges do not join up."""
    edges = wire.OrderedEdges
    if len(edges) != len(wire.Edges):
        return None
    runs = []
    for edge in edges:
        run = _run(edge)
        runs.append([[x, y, -bulge] for x, y, bulge in reversed(run)] if edge.Orientation == "Reversed" else run)
    if any(math.dist(a[-1][:2], b[0][:2]) > DEFLECTION for a, b in zip(runs, runs[1:] + runs[:1])):
        return None
    return [vertex for run in runs for vertex in run[:-1]]


def _mesh(face: Any) -> Any:
    # A copy, since meshing replaces the triangles that the 3D view shows.
    return MeshPart.meshFromShape(Shape=face.copy(), LinearDeflection=DEFLECTION, AngularDeflection=0.5)


class Faces:
    """Faces in the form of the core's solid."""

    def __init__(self) -> None:
        self.json: dict[str, list[Any]] = {"flats": [], "slopes": [], "circles": [], "meshes": [], "mesh_names": []}
        self.unreadable = 0

    def add(self, face: Any) -> None:
        try:
            self._add(face)
        except (Part.OCCError, RuntimeError, TypeError):
            self._add_box(face)

    def add_mesh(self, points: list[Any], triangles: list[Any], name: str = "") -> None:
        self.json["mesh_names"].append(name)
        self.json["meshes"].append({"points": [tuple(point) for point in points], "triangles": triangles})

    def _add(self, face: Any) -> None:
        surface = face.Surface
        if isinstance(surface, Part.Cylinder) and _upright(surface.Axis):
            return
        # Its triangles could stand a tenth of a mm off it, whatever deflection is asked for.
        if isinstance(surface, Part.SurfaceOfExtrusion) and _upright(surface.Direction):
            return
        if isinstance(surface, Part.Plane):
            if abs(surface.Axis.z) < _ALIGNED:
                return
            if _upright(surface.Axis):
                loops = [_loop(wire) for wire in face.Wires]
                if all(loops):
                    self.json["flats"].append({"z": face.Vertexes[0].Z, "loops": loops})
                    return
        mesh = _mesh(face)
        if mesh.Area < 0.9 * face.Area - DEFLECTION:
            self._add_box(face)
            return
        points, triangles = mesh.Topology
        self.json["slopes"].append({"points": [tuple(point) for point in points], "triangles": triangles})
        for circle in filter(None, map(_level_circle, face.Edges)):
            self.json["circles"].append([circle.Center.x, circle.Center.y, circle.Radius])

    def _add_box(self, face: Any) -> None:
        """Keeps tools out of all that a face might hold."""
        box = face.BoundBox
        corners = [[box.XMin, box.YMin], [box.XMax, box.YMin], [box.XMax, box.YMax], [box.XMin, box.YMax]]
        self.json["flats"].append({"z": box.ZMax, "loops": [corners]})
        self.unreadable += 1


def facets(faces: list[Any]) -> Generator[float, None, tuple[list[Any], list[Any]] | None]:
    """The points and triangles of faces that were made from a mesh. None for any others."""
    points = []
    for done, face in enumerate(faces):
        yield done / len(faces)
        corners, edges = face.Vertexes, face.Edges
        if len(corners) != 3 or len(edges) != 3 or not _is_plane(face, edges):
            return None
        a, b, c = (corner.Point for corner in corners)
        points += [a, b, c] if (b - a).cross(c - a).dot(face.normalAt(0, 0)) > 0 else [a, c, b]
    return points, [(at, at + 1, at + 2) for at in range(0, len(points), 3)]


def _is_plane(face: Any, edges: list[Any]) -> bool:
    try:
        return isinstance(face.Surface, Part.Plane) and all(isinstance(edge.Curve, Part.Line) for edge in edges)
    except TypeError:
        return False


def rough_triangles(face: Any, deflection: float) -> tuple[list[Any], list[Any]]:
    """Points and triangles for a quick look at a face; none for a faulty one."""
    try:
        mesh = MeshPart.meshFromShape(Shape=face.copy(), LinearDeflection=deflection, AngularDeflection=1.5)
    except (Part.OCCError, RuntimeError):
        return [], []
    points, triangles = mesh.Topology
    return points, triangles


def picks(face: Any) -> Iterator[tuple[float, ...]]:
    """Points in the air just off a face: they lie in the pocket that it bounds."""
    points, triangles = face.copy().tessellate(DEFLECTION)
    for corners in triangles[:: 1 + len(triangles) // 200]:
        a, b, c = (points[corner] for corner in corners)
        middle = (a + b + c) / 3
        normal = face.normalAt(*face.Surface.parameter(middle))
        # The foot of a wall tells the deepest pocket along it.
        foot = min(a, b, c, key=lambda point: point.z)
        inward = middle - foot
        foot = foot + inward * min(1, 2 * _PICK_OFFSET / max(inward.Length, _ALIGNED))
        for point in [middle] if _upright(normal) else [middle, foot]:
            yield tuple(point + normal * _PICK_OFFSET)


def _wire(loop: Loop, z: float) -> Any:
    edges = []
    for start, end in zip(loop, loop[1:] + loop[:1]):
        a, b = Vector(start[0], start[1], z), Vector(end[0], end[1], z)
        bulge = start[2] if len(start) > 2 else 0.0
        rise = Vector(b.y - a.y, a.x - b.x, 0) * (bulge / 2)
        if rise.Length > 1e-5:
            edges.append(Part.Arc(a, (a + b) / 2 + rise, b).toShape())
        elif a.distanceToPoint(b) > 1e-7:
            edges.append(Part.makeLine(a, b))
    return Part.Wire(edges)


def to_face(region: dict[str, Any], z: float) -> Any:
    """One of a plan's regions, whose holes run against its boundary."""
    return Part.Face(Part.Plane(Vector(0, 0, z), Vector(0, 0, 1)), [_wire(loop, z) for loop in loops_of(region)])


def loops_of(region: dict[str, Any]) -> list[Loop]:
    return [region["boundary"], *region["holes"]]
