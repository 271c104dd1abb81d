"""What is to be roughed: a job's model and stock, or solids that have no job yet."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, field
from typing import Any

import FreeCAD
import Part

from . import cam, faces
from .errors import Refused


def solids(document: Any) -> list[Any]:
    """The finished solids of a document: those that are shown, and that nothing else is made from."""

    def is_solid(item: Any) -> bool:
        return item.isDerivedFrom("Part::Feature") and bool(item.Shape.Solids) and not hasattr(item, "PathResource")

    found = [item for item in document.Objects if is_solid(item) and not any(map(is_solid, item.InList))]
    return [item for item in found if item.Visibility] or found


def fingerprint(shapes: list[Any]) -> list[float]:
    """Figures that change, by more than a micron, when any of the shapes is changed or moved."""
    figures: list[float] = []
    for shape in shapes:
        edges = [edge for edge in shape.Edges if not edge.Degenerated]
        points = [vertex.Point for vertex in shape.Vertexes]
        points += [edge.valueAt((edge.FirstParameter + edge.LastParameter) / 2) for edge in edges]
        figures += [len(points), *(sum(point[axis] for point in points) for axis in range(3))]
        # Sums alone would miss a pocket that grows about its middle.
        for corner in ((0, 0, 0), (31, 7, 3), (5, 37, 11), (2, 13, 41)):
            figures.append(sum(map(FreeCAD.Vector(*corner).distanceToPoint, points)))
    return figures


def same(a: list[float], b: list[float]) -> bool:
    return len(a) == len(b) and all(abs(one - other) < 1e-3 for one, other in zip(a, b))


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
        return fingerprint([item.Shape for item in self.models + stock])

    def check_unchanged(self) -> None:
        if not same(self._read, self.fingerprint()):
            raise Refused("the model or the stock has changed since it was planned; plan it again")

    def _model_faces(self) -> list[Any]:
        found = []
        for model in self.models:
            if not hasattr(model, "Shape") or not model.Shape.Faces:
                raise Refused(f'the model "{model.Label}" has no faces; toolseq needs a solid, not a mesh or a sketch')
            # STEP files may carry datum planes and lettering beside their solids.
            found += [face for body in model.Shape.Solids or [model.Shape] for face in body.Faces]
        if not found:
            raise Refused("there is no model; add a solid to the job")
        return found

    def box(self) -> Any:
        """The models' bounding box. Shape.BoundBox is loose around splines, and changes once they are drawn."""
        # A copy has no triangles to be measured in place of its faces.
        box = Part.makeCompound(self._model_faces()).copy().optimalBoundingBox()
        return FreeCAD.BoundBox(*(round(getattr(box, axis + end), 5) for end in ("Min", "Max") for axis in "XYZ"))

    def read(self, notes: list[str]) -> Generator[float, None, dict[str, Any]]:
        """Gives the solid in which the core finds the pockets, and yields its progress on the way."""
        model, stock, all_faces = faces.Faces(), faces.Faces(), self._model_faces()
        self._read = self.fingerprint()
        for done, face in enumerate(all_faces):
            yield done / len(all_faces)
            model.add(face)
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
        return cam.new_job(self.solids, self.box())
