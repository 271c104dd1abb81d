"""Each tool's region, and what is left, drawn over the model. It is no part of the document."""

from __future__ import annotations

import contextlib
from collections.abc import Generator
from typing import Any

import FreeCADGui
import Part
from pivy import coin

from .. import faces
from ..planning import Planned

# Told apart with any kind of colour blindness.
_TOOLS = ("#56b4e9", "#f0e442", "#009e73", "#cc79a7", "#0072b2", "#e69f00")
REST = "#e02000"
# Above the floor, in mm, so that the two do not flicker.
_LIFT = 0.05


def colours(plan: dict[str, Any]) -> dict[str, str]:
    names = dict.fromkeys(step["tool"] for step in plan["sequence"])
    return {name: _TOOLS[place % len(_TOOLS)] for place, name in enumerate(names)}


def _node(shape: Any, colour: str) -> Any:
    points, triangles = shape.tessellate(0.05)
    material, corners, mesh = coin.SoBaseColor(), coin.SoCoordinate3(), coin.SoIndexedFaceSet()
    material.rgb.setValue(*(int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)))
    corners.point.setValues(0, len(points), [tuple(point) for point in points])
    mesh.coordIndex.setValues(0, 4 * len(triangles), [index for triangle in triangles for index in (*triangle, -1)])
    node = coin.SoSeparator()
    for child in (material, corners, mesh):
        node.addChild(child)
    return node


class Overlay:
    def __init__(self, document: Any) -> None:
        views = FreeCADGui.getDocument(document.Name).mdiViewsOfType("Gui::View3DInventor")
        self._scenes = [view.getSceneGraph() for view in views]
        self._root = coin.SoSeparator()
        self._root.setName("toolseq")
        for scene in self._scenes:
            scene.ref()
            scene.addChild(self._root)

    def clear(self) -> None:
        self._root.removeAllChildren()

    def remove(self) -> None:
        while self._scenes:
            scene = self._scenes.pop()
            scene.removeChild(self._root)
            scene.unref()

    def draw(self, planned: Planned) -> Generator[float, None, None]:
        self.clear()
        light, pick = coin.SoLightModel(), coin.SoPickStyle()
        light.model, pick.style = coin.SoLightModel.BASE_COLOR, coin.SoPickStyle.UNPICKABLE
        self._root.addChild(light)
        self._root.addChild(pick)
        colour_of = colours(planned.plan)
        pockets = list(zip(planned.plan["pockets"], planned.regions["pockets"]))
        for done, (pocket, regions) in enumerate(pockets):
            z = pocket["floor"] + _LIFT
            lower = [its for other, its in pockets if abs(other["top"] - pocket["floor"]) < 1e-4]
            openings = [faces.to_face(region, z) for its in lower for region in its["floor"]]
            layers = [(colour_of[cut["tool"]], cut["cleared"]) for cut in regions["cuts"]]
            if pocket["status"] != "drill":
                layers.append((REST, regions["rest"]))
            for colour, region in ((colour, region) for colour, layer in layers for region in layer):
                yield done / len(pockets)
                # A sliver that cannot be drawn is no reason to withhold the plan.
                with contextlib.suppress(Part.OCCError, ValueError):
                    shape = faces.to_face(region, z)
                    below = [opening for opening in openings if opening.BoundBox.intersect(shape.BoundBox)]
                    # Whole, it would be a lid over the pockets below it.
                    shape = shape.cut(below, 1e-3) if below else shape
                    if shape.Faces:
                        self._root.addChild(_node(shape, colour))
