"""Each tool's region, what is left, the tabs and the pockets' names, drawn over the model and not saved with it."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Generator
from typing import Any

import FreeCAD
import FreeCADGui
import Part
from pivy import coin

from .. import faces
from ..planning import Planned

# Told apart with any kind of colour blindness.
_TOOLS = ("#56b4e9", "#f0e442", "#009e73", "#cc79a7", "#0072b2", "#e69f00")
REST = "#e02000"
TAB = "#5a3000"
_LIT, _NAMES = "#ff00ff", "#000000"
# More names than this would hide the part. The other pockets show theirs when they are lit.
_MOST_NAMES = 40
# Above the floor, in mm, so that the two do not flicker.
_LIFT = 0.05


def colours(plan: dict[str, Any]) -> dict[str, str]:
    names = dict.fromkeys(step["tool"] for step in plan["sequence"])
    return {name: _TOOLS[place % len(_TOOLS)] for place, name in enumerate(names)}


def _group(*children: Any) -> Any:
    node = coin.SoSeparator()
    for child in children:
        node.addChild(child)
    return node


def _colour(colour: str) -> Any:
    node = coin.SoBaseColor()
    node.rgb.setValue(*(int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)))
    return node


def _corners(points: list[Any]) -> Any:
    node = coin.SoCoordinate3()
    node.point.setValues(0, len(points), [tuple(point) for point in points])
    return node


def _filled(points: list[Any], triangles: list[Any], colour: str) -> Any:
    mesh = coin.SoIndexedFaceSet()
    mesh.coordIndex.setValues(0, 4 * len(triangles), [index for triangle in triangles for index in (*triangle, -1)])
    return _group(_colour(colour), _corners(points), mesh)


def _text(words: str, at: Any) -> Any:
    place, font, text = coin.SoTranslation(), coin.SoFont(), coin.SoText2()
    place.translation.setValue(*at)
    font.name, font.size = "Arial:Bold", 15
    text.string, text.justification = words, coin.SoText2.CENTER
    return _group(place, font, text)


def _tab(tab: dict[str, Any]) -> Any:
    (x0, y0), (x1, y1) = tab["ends"]
    half = tab["width"] / 2 / max(math.hypot(x1 - x0, y1 - y0), 1e-9)
    dx, dy = (y0 - y1) * half, (x1 - x0) * half
    corners = [(x0 - dx, y0 - dy), (x1 - dx, y1 - dy), (x1 + dx, y1 + dy), (x0 + dx, y0 + dy)]
    return _filled([(x, y, tab["top"]) for x, y in corners], [(0, 1, 2), (0, 2, 3)], TAB)


def _showing(region: dict[str, Any], z: float, openings: list[Any]) -> tuple[list[Any], list[Any]]:
    """The points and triangles of a region. Whole, it would be a lid over the `openings` of the pockets below it."""
    # A sliver that cannot be drawn is no reason to withhold the plan.
    with contextlib.suppress(Part.OCCError, ValueError):
        shape = faces.to_face(region, z)
        below = [opening for opening in openings if opening.BoundBox.intersect(shape.BoundBox)]
        points, triangles = (shape.cut(below, 1e-3) if below else shape).tessellate(0.05)
        return points, triangles
    return [], []


def _middle(points: list[Any], triangles: list[Any]) -> tuple[float, Any]:
    """The triangles' area, and their centre; or, where that is not on them, the centre of the largest."""
    corners = [[points[corner] for corner in triangle] for triangle in triangles]
    pieces = [((b - a).cross(c - a).Length / 2, (a + b + c) / 3) for a, b, c in corners]
    area = sum(size for size, _ in pieces)
    if area <= 0:
        return 0, None
    centre = sum((at * (size / area) for size, at in pieces), FreeCAD.Vector())
    for a, b, c in corners:
        turns = [(q - p).cross(centre - p).z for p, q in ((a, b), (b, c), (c, a))]
        if min(turns) >= -1e-6 or max(turns) <= 1e-6:
            return area, centre
    return area, max(pieces, key=lambda piece: piece[0])[1]


def _heights(pocket: dict[str, Any]) -> list[float]:
    """Where it is outlined, with its name at the last. A hole's floor is out of sight, and would seem elsewhere."""
    return [pocket["top"]] if pocket["status"] == "drill" else [pocket["top"], pocket["floor"] + _LIFT]


class Overlay:
    def __init__(self, document: Any) -> None:
        views = FreeCADGui.getDocument(document.Name).mdiViewsOfType("Gui::View3DInventor")
        self._scenes = [view.getSceneGraph() for view in views]
        self._root = coin.SoSeparator()
        self._root.setName("toolseq")
        self._planned: Planned | None = None
        self._name_at: dict[int, Any] = {}
        # Annotations are drawn last, through the model.
        self.names, self.lit = coin.SoAnnotation(), coin.SoAnnotation()
        for scene in self._scenes:
            scene.ref()
            scene.addChild(self._root)

    def clear(self) -> None:
        self._planned, self._name_at = None, {}
        for node in (self._root, self.names, self.lit):
            node.removeAllChildren()

    def remove(self) -> None:
        while self._scenes:
            scene = self._scenes.pop()
            scene.removeChild(self._root)
            scene.unref()

    def draw(self, planned: Planned) -> Generator[float, None, None]:
        self.clear()
        light, pick = coin.SoLightModel(), coin.SoPickStyle()
        light.model, pick.style = coin.SoLightModel.BASE_COLOR, coin.SoPickStyle.UNPICKABLE
        for node in (light, pick, self.names, self.lit):
            self._root.addChild(node)
        self._planned = planned
        self.names.addChild(_colour(_NAMES))
        colour_of = colours(planned.plan)
        pockets = list(zip(planned.plan["pockets"], planned.regions["pockets"]))
        named = sorted(range(len(pockets)), key=lambda place: -pockets[place][0]["area"])[:_MOST_NAMES]
        for place, (pocket, regions) in enumerate(pockets):
            z = pocket["floor"] + _LIFT
            lower = [its for other, its in pockets if abs(other["top"] - pocket["floor"]) < 1e-4]
            openings = [faces.to_face(region, z) for its in lower for region in its["floor"]]
            layers = [(colour_of[cut["tool"]], cut["cleared"]) for cut in regions["cuts"]]
            if pocket["status"] != "drill":
                layers.append((REST, regions["rest"]))
            for colour, region in ((colour, region) for colour, layer in layers for region in layer):
                yield place / len(pockets)
                points, triangles = _showing(region, z, openings)
                if triangles:
                    self._root.addChild(_filled(points, triangles, colour))
            for tab in pocket.get("tabs", []):
                self.names.insertChild(_tab(tab), 0)
            yield place / len(pockets)
            spots = [_middle(*_showing(region, _heights(pocket)[-1], openings)) for region in regions["floor"]]
            area, at = max(spots, key=lambda spot: spot[0], default=(0, None))
            if area:
                self._name_at[place] = at
                if place in named:
                    self.names.addChild(_text(pocket["name"], at))

    def light(self, diagnostic: dict[str, Any]) -> None:
        """Outlines the pockets that a message is about, and marks its place. Any others go out."""
        self.lit.removeAllChildren()
        if self._planned is None or not (diagnostic.get("pockets") or "at" in diagnostic):
            return
        style = coin.SoDrawStyle()
        style.lineWidth, style.pointSize = 3, 11
        self.lit.addChild(_colour(_LIT))
        self.lit.addChild(style)
        pockets, places = self._planned.plan["pockets"], diagnostic.get("pockets", [])
        for place in places:
            pocket, regions = pockets[place], self._planned.regions["pockets"][place]["floor"]
            for region, z in ((region, z) for region in regions for z in _heights(pocket)):
                with contextlib.suppress(Part.OCCError, ValueError):
                    for wire in faces.to_face(region, z).Wires:
                        self.lit.addChild(_group(_corners(wire.discretize(Deflection=0.05)), coin.SoLineSet()))
            if place in self._name_at:
                self.lit.addChild(_group(_colour(_NAMES), _text(pocket["name"], self._name_at[place])))
        if "at" in diagnostic:
            z = pockets[places[0]]["floor"] if places else self._planned.plan["stock_top"]
            self.lit.addChild(_group(_corners([(*diagnostic["at"], z)]), coin.SoPointSet()))
