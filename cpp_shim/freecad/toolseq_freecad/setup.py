"""What is to be roughed: a job's model and stock, or solids that have no job yet."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from typing import Any

import FreeCAD
import Part

from . import cam, faces
from .errors import Refused


def is_mesh(item: Any) -> bool:
    return bool(item.isDerivedFrom("Mesh::Feature"))


def solids(document: Any) -> list[Any]:
    """The finished solids of a document: those that are shown, and that nothing else is made from; or its meshes."""

    def is_solid(item: Any) -> bool:
        return item.isDerivedFrom("Part::Feature") and bool(item.Shape.Solids) and not hasattr(item, "PathResource")

    found = [item for item in document.Objects if is_solid(item) and not any(map(is_solid, item.InList))]
    found = found or [item for item in document.Objects if is_mesh(item) and item.Mesh.CountFacets]
    return [item for item in found if item.Visibility] or found


def fingerprint(shapes: list[Any]) -> list[float]:
    """Figures that change, by more than a micron, when any of the shapes or meshes is changed or moved."""
    figures: list[float] = []
    for shape in shapes:
        if shape.isDerivedFrom("Part::TopoShape"):
            edges = [edge for edge in shape.Edges if not edge.Degenerated]
            points = [vertex.Point for vertex in shape.Vertexes]
            points += [edge.valueAt((edge.FirstParameter + edge.LastParameter) / 2) for edge in edges]
        else:
            points = shape.Topology[0]
        figures += [len(points), *(sum(point[axis] for point in points) for axis in range(3))]
        # Sums alone would miss a pocket that grows about its middle.
        for corner in ((0, 0, 0), (31, 7, 3), (5, 37, 11), (2, 13, 41)):
            figures.append(sum(map(FreeCAD.Vector(*corner).distanceToPoint, points)))
    return figures


def same(a: list[float], b: list[float]) -> bool:
    return len(a) == len(b) and all(abs(one - other) < 1e-3 for one, other in zip(a, b))


def _as_shape(mesh: Any) -> Any:
    """A copy of the mesh as faces, since FreeCAD makes no job of a mesh."""
    shape = Part.Shape()
    # Not sewn: that takes minutes for a large mesh, and nothing here needs it.
    shape.makeShapeFromMesh(mesh.Mesh.Topology, 1e-6, False)
    copy = mesh.Document.addObject("Part::Feature", "MeshFaces")
    copy.Label, copy.Shape = f"{mesh.Label} faces", shape
    # By this, a selected mesh leads to its job.
    copy.addProperty("App::PropertyLink", "Source", "toolseq", "The mesh that this was copied from")
    copy.Source = mesh
    cam.hide(mesh)
    return copy


@dataclass
class Setup:
    document: Any
    job: Any
    """None until operations are made for bare solids. Their stock is then their bounding box."""
    solids: list[Any] = field(default_factory=list)
    selected: list[tuple[Any, str]] = field(default_factory=list)
    """Faces of the models, such as (model, "Face7"), that narrow the job to their pockets."""
    _read: list[float] = field(default_factory=list)

    @property
    def models(self) -> list[Any]:
        return self.solids if self.job is None else list(self.job.Model.Group)

    @property
    def name(self) -> str:
        models = self.solids if self.job is None else self.job.Proxy.baseObjects(self.job)
        return str(models[0].Label if len(models) == 1 else self.document.Label)

    def fingerprint(self) -> list[float]:
        stock = [] if self.job is None else [self.job.Stock]
        return fingerprint([item.Mesh if is_mesh(item) else item.Shape for item in self.models + stock])

    def check_unchanged(self) -> None:
        if not same(self._read, self.fingerprint()):
            raise Refused("the model or the stock has changed since it was planned; plan it again")

    def _meshes(self) -> list[Any]:
        return list(filter(is_mesh, self.models))

    def _check_models(self) -> None:
        if not self.models:
            raise Refused("there is no model; add a solid to the job")
        for model in self.models:
            if not is_mesh(model) and not (hasattr(model, "Shape") and model.Shape.countElement("Face")):
                raise Refused(f'the model "{model.Label}" has no faces; give the job a solid in its place')

    def _model_faces(self) -> list[list[Any]]:
        """Those of each model that is not a mesh."""
        self._check_models()
        # STEP files may carry datum planes and lettering beside their solids.
        shapes = [model.Shape for model in self.models if not is_mesh(model)]
        return [[face for body in shape.Solids or [shape] for face in body.Faces] for shape in shapes]

    def box(self) -> Any:
        """The models' bounding box. Shape.BoundBox is loose around splines, and changes once they are drawn."""
        box = FreeCAD.BoundBox()
        for its in self._model_faces():
            # A copy has no triangles to be measured in place of its faces.
            box.add(Part.makeCompound(its).copy().optimalBoundingBox())
        for mesh in self._meshes():
            # A mesh's own box is loose once it is turned.
            for point in mesh.Mesh.Topology[0]:
                box.add(point)
        return FreeCAD.BoundBox(*(round(getattr(box, axis + end), 5) for end in ("Min", "Max") for axis in "XYZ"))

    def triangles(self, deflection: float) -> Iterator[tuple[list[Any], list[Any]]]:
        """The models' points and triangles, a face or a mesh at a time."""
        yield from (mesh.Mesh.Topology for mesh in self._meshes())
        for its in self._model_faces():
            yield from (faces.rough_triangles(face, deflection) for face in its)

    def _read_models(self, notes: list[str]) -> Generator[float, None, faces.Faces]:
        model = faces.Faces()
        for mesh in self._meshes():
            box = mesh.Mesh.BoundBox
            size = " x ".join(f"{round(side, 2):g}" for side in (box.XLength, box.YLength, box.ZLength))
            notes.append(f'the mesh "{mesh.Label}" is taken to be {size} mm')
            points, triangles = mesh.Mesh.Topology
            model.add_mesh(points, triangles, mesh.Label)
        for its in self._model_faces():
            facets = yield from faces.facets(its)
            if facets is not None:
                model.add_mesh(*facets)
                continue
            for done, face in enumerate(its):
                yield done / len(its)
                model.add(face)
        return model

    def read(self, notes: list[str]) -> Generator[float, None, dict[str, Any]]:
        """Gives the solid in which the core finds the pockets, and yields its progress on the way."""
        self._check_models()
        self._read = self.fingerprint()
        model, stock = (yield from self._read_models(notes)), faces.Faces()
        if self.job is None:
            box = self.box()
            if min(box.XLength, box.YLength, box.ZLength) < faces.DEFLECTION:
                raise Refused("the model has no thickness; it must be a solid")
            block = Part.makeBox(box.XLength, box.YLength, box.ZLength, FreeCAD.Vector(box.XMin, box.YMin, box.ZMin))
            notes.append("the stock is taken to be the model's bounding box")
        else:
            block = self.job.Stock.Shape
        for face in block.Faces:
            yield 1.0
            stock.add(face)
        if model.unreadable:
            notes.append(f"{model.unreadable} faces of the model are faulty; tools keep out of their bounding boxes")
        picks = [point for item, name in self.selected for point in faces.picks(item.Shape.getElement(name))]
        return {"name": self.name, "model": model.json, "stock": stock.json, "picks": picks}

    def make_job(self) -> Any:
        return cam.new_job([_as_shape(item) if is_mesh(item) else item for item in self.solids], self.box())
