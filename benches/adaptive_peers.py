"""The adaptive paths of hsm_nibble and of FreeCAD, written as G-code with all the advantages that ours has."""

from __future__ import annotations

import cmath
import importlib
import io
import json
import math
import os
import tempfile
import time
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from programs import run
from shapely import LineString, MultiLineString, Polygon
from widths import Stock, swept

nibble = importlib.import_module("hsm_nibble.geometry")

RETRACT = 5.0
# A rapid stops so far above the stock or the floor.
GAP = 0.5
HELIX_SLOPE = math.tan(math.radians(5))
# A link that takes no more than this from the stock is over cleared floor.
BRUSHED = 0.02
# The defaults are those of FreeCAD's PathAdaptive.py, but for the last pass round the walls. Without that it is about
# 8 % quicker, and leaves no more than hsm_nibble does.
ADAPTIVE_2D = """
import area, json, os, pathlib, time
file = pathlib.Path(os.environ["TOOLSEQ_BENCH"])
stock, paths, settings = json.loads(file.read_text())
adaptive = area.Adaptive2d()
defaults = dict(tolerance=0.1, keepToolDownDistRatio=3.0, stockToLeave=0.0, forceInsideOut=False)
adaptive.finishingProfile = False
for name, value in {**defaults, **settings, "opType": area.AdaptiveOperationType.ClearingInside}.items():
    setattr(adaptive, name, value)
start = time.process_time()
results = adaptive.Execute(stock, paths, lambda _: False)
seconds = time.process_time() - start
kinds = {int(kind): name for name, kind in area.AdaptiveMotionType.__members__.items()}
regions = [
    [it.HelixCenterPoint, it.StartPoint, [[kinds[kind], points] for kind, points in it.AdaptivePaths]] for it in results
]
file.write_text(json.dumps({"seconds": seconds, "regions": regions}))
"""


@dataclass(frozen=True)
class Task:
    stock: Polygon
    open_edges: MultiLineString
    depth: float
    diameter: float
    stepover: float
    feed: float
    ramp_feed: float
    top_feed: float

    def room(self, air: float) -> Polygon:
        """The pocket, drawn out by `air` diameters beyond its open sides."""
        beyond = shapely.line_merge(self.open_edges).buffer(air * self.diameter, cap_style="flat", join_style="mitre")
        return self.stock.union(beyond).simplify(1e-6)

    def helix(self, room: Polygon) -> float:
        """The radius, by our rule."""
        free = shapely.maximum_inscribed_circle(room, 0.005).length - self.diameter / 2
        return float(0.9 * min(self.diameter / 2, free))


class Writer:
    def __init__(self, task: Task) -> None:
        self.task, self.at, self.is_down = task, complex(math.inf), False
        self.lines = ["G21 G17 G90 G91.1 G94", "G64 P0.01 Q0", "S6000 M3", f"G0 Z{RETRACT}"]

    def move(self, code: str, to: complex, words: str = "") -> None:
        self.lines.append(f"{code} X{to.real:.4f} Y{to.imag:.4f} {words}")
        self.at = to

    def lift(self) -> None:
        if self.is_down:
            self.lines.append(f"G0 Z{RETRACT}")
        self.is_down = False

    def over(self, to: complex) -> None:
        self.lift()
        self.move("G0", to)

    def lower(self) -> None:
        if not self.is_down:
            self.lines += [f"G0 Z{GAP - self.task.depth}", f"G1 Z{-self.task.depth} F{self.task.feed}"]
        self.is_down = True

    def line(self, to: complex, feed: float) -> None:
        self.lower()
        if abs(to - self.at) > 1e-3:
            way = LineString([(it.real, it.imag) for it in (self.at, to)])
            is_in_air = self.task.stock.distance(way) >= self.task.diameter / 2
            self.move("G1", to, f"F{self.task.top_feed if is_in_air else feed}")

    def arc(self, to: complex, centre: complex, turn: float, words: str) -> None:
        """Of half a turn at most. The centre is shifted until both ends are equally far from it."""
        if abs(to - self.at) > 1e-3:
            middle, across = (self.at + to) / 2, 1j * (to - self.at) / abs(to - self.at)
            offset = middle + across * ((centre - middle) / across).real - self.at
            self.move("G3" if turn > 0 else "G2", to, f"I{offset.real:.4f} J{offset.imag:.4f} {words}")

    def helix(self, centre: complex, end: complex) -> None:
        """Down to `end`, and once round to level the floor."""
        task, spoke = self.task, end - centre
        turn = (task.depth + GAP) / HELIX_SLOPE / abs(spoke)
        arcs = math.ceil(turn / math.pi)
        self.over(centre + spoke * cmath.rect(1, -turn))
        self.lines.append(f"G0 Z{GAP}")
        for left in (count / arcs for count in reversed(range(arcs))):
            z = (task.depth + GAP) * left - task.depth
            self.arc(centre + spoke * cmath.rect(1, -turn * left), centre, 1, f"Z{z:.4f} F{task.ramp_feed}")
        for to in (centre - spoke, end):
            self.arc(to, centre, 1, f"F{task.feed}")
        self.is_down = True

    def text(self) -> str:
        self.lift()
        return "\n".join([*self.lines, "M2", ""])


def xy(point: Any) -> complex:
    return complex(point.x, point.y)


def hsm_nibble(task: Task, air: float) -> tuple[str, float]:
    """The program, and the processor's seconds for its path. It knows nothing of tools, so it gets the axis's room."""
    writer, radius, seconds = Writer(task), task.diameter / 2, 0.0
    stock = Stock(task.stock, 2 * task.diameter)
    for chamber in shapely.get_parts(task.room(air).buffer(-radius)):
        helix = task.helix(chamber.buffer(radius))
        clear = chamber.difference(task.stock.buffer(radius))
        entry = {"starting_radius": helix} if clear.is_empty else {"already_cut": clear}
        start = time.process_time()
        with redirect_stdout(io.StringIO()):
            pocket = nibble.Pocket(chamber, task.stepover, nibble.ArcDir.CCW, **entry)
        seconds += time.process_time() - start
        if not pocket.path:
            continue
        centre, first = xy(pocket.start_point), xy(pocket.path[0].start)
        if clear.is_empty:
            helix = min(helix, pocket.max_starting_radius)
            writer.helix(centre, centre + cmath.rect(helix, cmath.phase(first - centre)))
            stock.take(pocket.start_point.buffer(helix + radius))
        else:
            writer.over(first)
        for part in pocket.path:
            if isinstance(part, nibble.ArcData):
                # Its `span_angle` is not to be trusted where an arc is nearly whole.
                centre = xy(part.origin)
                spokes = [complex(*point) - centre for point in part.path.coords]
                turn = sum(cmath.phase(b / a) for a, b in zip(spokes, spokes[1:]))
                writer.line(centre + spokes[0], task.feed)
                if abs(turn) > math.pi:
                    middle = centre + cmath.rect(part.radius, cmath.phase(spokes[0]) + turn / 2)
                    writer.arc(middle, centre, turn, f"F{task.feed}")
                writer.arc(centre + spokes[-1], centre, turn, f"F{task.feed}")
                stock.take(swept(np.array(part.path.coords), radius))
            elif part.move_style == nibble.MoveStyle.RAPID_OUTSIDE:
                writer.over(xy(part.end))
            else:
                # It calls many a link a cut that is not one.
                is_clear = stock.take(swept(np.array(part.path.coords), radius)).area <= BRUSHED * part.path.length
                is_clear = is_clear or part.move_style == nibble.MoveStyle.RAPID_INSIDE
                writer.line(xy(part.end), task.top_feed if is_clear else task.feed)
    return writer.text(), seconds


def freecad(task: Task, air: float) -> tuple[str, float]:
    """The program, and the processor's seconds for its path."""
    room, writer = task.room(air), Writer(task)
    # It goes down from outside wherever the room reaches beyond the stock.
    stock = room.envelope.buffer(task.diameter).envelope if task.open_edges.is_empty else task.stock.envelope
    loops = [[list(ring.coords) for ring in shapely.get_rings(shape)] for shape in (stock, room)]
    settings = {"toolDiameter": task.diameter, "stepOverFactor": task.stepover / task.diameter}
    with tempfile.TemporaryDirectory() as folder:
        script, file = Path(folder, "adaptive_2d.py"), Path(folder, "paths.json")
        script.write_text(ADAPTIVE_2D)
        os.environ["TOOLSEQ_BENCH"] = str(file)
        # It cuts nothing if it finds the helix too large, and takes none under an eighth of the tool's diameter.
        for share in (1, 0.8, 0.5):
            file.write_text(json.dumps([*loops, {**settings, "helixRampDiameter": 2 * share * task.helix(room)}]))
            run("freecadcmd", script)
            result = json.loads(file.read_text())
            if result["regions"]:
                break
    for centre, start, paths in result["regions"]:
        if math.dist(centre, start) > 0.01:
            writer.helix(complex(*centre), complex(*start))
        else:
            writer.over(complex(*start))
        for kind, points in paths:
            for point in points:
                if kind == "LinkNotClear":
                    writer.over(complex(*point))
                else:
                    writer.line(complex(*point), task.feed if kind == "Cutting" else task.top_feed)
    return writer.text(), result["seconds"]
