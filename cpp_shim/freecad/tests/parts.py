"""Our own parts, and the tools to cut them with. Their tops are at Z = 0."""

from __future__ import annotations

import json
from pathlib import Path

import Part
from FreeCAD import Vector, Version

ROOT = Path(__file__).resolve().parents[3]
SHARED = ROOT.parent / "shared" / "data" / "solids"
# What the first release stored. Neither FreeCAD reads the other's jobs, so there is one for each.
FIRST_RELEASE = Path(__file__).parent / "format-1" / ("freecad-0.20" if Version()[0] == "0" else "freecad-1.0")
# Other people's solids, and the side from which each is cut.
REAL = {
    "reform2-screen-back.step": "+Z",
    "bakeneko60-case.step": "+Z",
    "aagnet-part-c.step": "+Z",
    "nist_ctc_01_asme1_rd.stp": "+Z",
    "rolio-vista508-left.step": "+Z",
    "nist_ftc_08_asme1_rc.stp": "-Z",
    "surround360-base-plate.step": "-Y",
}
# Those that are quick enough for every run.
QUICK = ("bakeneko60-case.step", "aagnet-part-c.step", "rolio-vista508-left.step")
# Diameters and flute lengths.
RACK = {20: 60, 16: 50, 12: 40, 10: 35, 8: 30, 6: 25, 4: 16, 3: 12, 2: 8}


def library(folder: Path, rack=None) -> str:
    """Writes a FreeCAD tool library, whose tools are named D20, D16 and so on."""
    entries = []
    for kind in ("Bit", "Library"):
        (folder / kind).mkdir(parents=True, exist_ok=True)
    for number, (diameter, flute) in enumerate((rack or RACK).items(), 11):
        lengths = {"Diameter": diameter, "ShankDiameter": diameter, "CuttingEdgeHeight": flute, "Length": flute + 30}
        parameters = {**{key: f"{value} mm" for key, value in lengths.items()}, "Flutes": "3"}
        bit = {"version": 2, "name": f"D{diameter}", "shape": "endmill.fcstd", "parameter": parameters, "attribute": {}}
        (folder / "Bit" / f"D{diameter}.fctb").write_text(json.dumps(bit))
        entries.append({"nr": number, "path": f"D{diameter}.fctb"})
    path = folder / "Library" / "rack.fctl"
    path.write_text(json.dumps({"version": 1, "tools": entries}))
    return str(path)


def library_for(name: str, folder: Path) -> str:
    """The rack for one of the real solids: nist_ctc_01 is 800 mm long and 150 mm high."""
    return library(folder, {50: 160, 32: 160, 25: 160, 20: 160} if "ctc_01" in name else RACK)


def box(x0, y0, x1, y1, floor, top=0, radius=0):
    shape = Part.makeBox(x1 - x0, y1 - y0, top - floor, Vector(x0, y0, floor))
    return rounded(shape, radius) if radius else shape


def rounded(shape, radius):
    shape = shape.removeSplitter()
    return shape.makeFillet(radius, [edge for edge in shape.Edges if edge.BoundBox.ZLength > 1e-3])


def post(x, y, diameter, floor, top=0):
    return Part.makeCylinder(diameter / 2, top - floor, Vector(x, y, floor))


def edges_at(shape, z):
    return [edge for edge in shape.Edges if max(abs(edge.BoundBox.ZMin - z), abs(edge.BoundBox.ZMax - z)) < 1e-3]


def cut(block, *pockets):
    return block.cut(list(pockets)).removeSplitter()


# For the lid, whose corners the second tool then has to clear.
TWO_TOOLS = {"sequence": ["D12", "D4"], "coverage": 0.995}


def lid(length=50):
    """Small, for tests that are about the document."""
    return cut(box(0, 0, 70, 50, -10), box(5, 5, 5 + length, 45, -4, radius=2), box(12, 12, 36, 36, -8, radius=6))


def bracket():
    """One of everything: islands of two heights, a nested pocket, a window, a slot, an open step and holes."""
    main = box(8, 8, 88, 72, -10, radius=3).cut([post(30, 50, 14, -10), post(30, 26, 12, -10, -4)])
    holes = [post(100, y, 5, -20) for y in (12, 68)]
    nested, window = box(52, 16, 80, 38, -16, radius=2), box(54, 46, 80, 64, -20, radius=4)
    return cut(
        box(0, 0, 140, 80, -20),
        main,
        nested,
        window,
        box(96, 22, 103, 58, -6, radius=3),
        box(112, 0, 140, 80, -8),
        *holes,
    )


def housing():
    """Deep, with a rib and tight corners: much for a large tool, and a little for a small one."""
    cavity = box(6, 6, 154, 94, -15).cut([box(70, 6, 76, 60, -15), box(110, 55, 154, 61, -15)])
    return cut(box(0, 0, 160, 100, -18), rounded(cavity, 2.5), box(20, 25, 50, 75, -18, radius=5))


def manifold():
    """Many small pockets, and channels that only small tools enter."""
    wells = [box(8 + 30 * i, 8, 32 + 30 * i, 34, -6 - i, radius=2) for i in range(4)]
    comb = box(8, 42, 122, 58, -5).fuse([box(12 + 20 * i, 58, 17 + 20 * i + i, 82, -5) for i in range(6)])
    return cut(box(0, 0, 130, 90, -14), *wells, rounded(comb, 1.5))


def tray():
    """Wide and shallow, with bosses that stand near the walls."""
    bosses = [post(x, y, 10, -6) for x in (16, 90, 164) for y in (16, 104)]
    return cut(box(0, 0, 180, 120, -10), box(5, 5, 175, 115, -6, radius=4).cut(bosses))


def sculpted():
    """A floor fillet, a chamfered rim, a draft, a dovetail and a side hole."""
    filleted = box(6, 6, 46, 44, -12, radius=6)
    filleted = filleted.makeFillet(3, edges_at(filleted, -12))
    drafted = Part.makeCone(10, 14, 10, Vector(68, 25, -10))
    dovetail = Part.makeCone(14, 10, 8, Vector(104, 25, -8))
    chamfered = post(136, 25, 18, -9).fuse(Part.makeCone(9, 11, 2, Vector(136, 25, -2)))
    side = Part.makeCylinder(2, 20, Vector(26, -5, -5), Vector(0, 1, 0))
    return cut(box(0, 0, 152, 50, -16), filleted, drafted, dovetail, chamfered, side)


def flange():
    """Round, so that its open slots end in stock that stays."""
    slots = [box(24, -7, 60, 7, -6, radius=3) for _ in range(3)]
    for turn, slot in enumerate(slots):
        slot.rotate(Vector(), Vector(0, 0, 1), 20 + 120 * turn)
    return cut(post(0, 0, 100, -14), post(0, 0, 30, -14), *slots)


OWN = {part.__name__: part for part in (bracket, housing, manifold, tray, sculpted, flange)}
