"""Our adaptive roughing beside hsm_nibble's and FreeCAD's, with the same tool, stepover and feed.

Run by `scripts/bench adaptive`, which gives it the command. Any further arguments pick cases by a part of their names.
"""

from __future__ import annotations

import cmath
import json
import math
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import widths
from adaptive_peers import Task, freecad, hsm_nibble
from programs import JUDGE, ROOT, Json, head, judged, row, run, timed
from shapely import MultiLineString, Polygon

DATA = ROOT.parent / "shared" / "data"
# Both for each mm of the diameter. Every pocket is one diameter deep.
STEPOVER, FEED = 0.15, 200
# In stepovers.
NARROW = 1.25
# How far beyond an open side a peer may go, in diameters. It is timed at whichever suits it best.
AIR = (1.1, 2.0, 4.0)
# The share of its area that a path may leave and still count as having cleared the pocket.
MOST_UNCUT = 0.03

Peer = Callable[[Task, float], "tuple[str, float]"]
PEERS: dict[str, Peer] = {"hsm_nibble": hsm_nibble, "FreeCAD": freecad}
NAMES = ("Ours", *PEERS)


def box(width: float, height: float) -> list[list[float]]:
    return [[0, 0], [width, 0], [width, height], [0, height]]


SLOT = {"boundary": [[0, 0], [60, 0, 1], [60, 13], [0, 13, 1]]}
ISLANDS = [[[30, 45, 1], [50, 45, 1]], [[75, 20], [95, 20], [95, 45], [75, 45]]]
# A pocket, or a file whose largest closed pocket is meant; and the tool's diameter.
CASES: dict[str, tuple[Json | Path, float]] = {
    "Rectangle 100 x 60": ({"boundary": box(100, 60)}, 12),
    "Circle 70": ({"boundary": [[0, 0, 1], [70, 0, 1]]}, 12),
    "Step 80 x 40": ({"boundary": box(80, 40), "open_edges": [0, 1]}, 12),
    "Through slot 30 x 60": ({"boundary": box(30, 60), "open_edges": [0, 2]}, 12),
    "Slot 20 x 80": ({"boundary": box(80, 20)}, 12),
    "Slot 13, tight": (SLOT, 12),
    "Slot 13": (SLOT, 8),
    "Two islands": ({"boundary": box(120, 90), "islands": ISLANDS}, 12),
    "cammill": (DATA / "dxf" / "cammill-depth-layer.dxf", 8),
    "rolio": (DATA / "solids" / "rolio-vista508-left.step", 10),
    "surround360": (DATA / "solids" / "surround360-base-plate.step", 8),
}
NARROWED = ("Rectangle 100 x 60", "Step 80 x 40", "Slot 13", "Two islands")


def edges(loop: list[list[float]]) -> list[list[tuple[float, float]]]:
    """The points of each edge, with arcs true to 0.002 mm."""

    def points(start: list[float], end: list[float]) -> list[complex]:
        a, b, turn = complex(*start[:2]), complex(*end[:2]), 4 * math.atan(sum(start[2:]))
        if abs(turn) < 1e-9:
            return [a, b]
        spoke = (b - a) / (cmath.rect(1, turn) - 1)
        count = math.ceil(abs(turn) * math.sqrt(abs(spoke) / 8 / 0.002))
        return [*(a + spoke * (cmath.rect(1, turn * step / count) - 1) for step in range(count)), b]

    return [[(it.real, it.imag) for it in points(*ends)] for ends in zip(loop, loop[1:] + loop[:1])]


def shape(pocket: Json) -> Polygon:
    loops = (pocket["boundary"], *pocket.get("islands", []))
    shell, *holes = ([point for edge in edges(loop) for point in edge[:-1]] for loop in loops)
    return Polygon(shell, holes)


def largest_pocket(toolseq: str, file: Path, work: Path) -> Json:
    job = work / f"{file.stem}.json"
    run(toolseq, "inspect", file, "--job", job)
    closed = [it for it in json.loads(job.read_text())["pockets"] if not it.get("open_edges")]
    pocket = max(closed, key=lambda it: shape(it).area)
    return {"boundary": pocket["boundary"], "islands": pocket.get("islands", [])}


@dataclass
class Result:
    seconds: float
    making: float
    cuts: widths.Cuts
    is_whole: bool


class Case:
    def __init__(self, toolseq: str, pocket: Json, diameter: float, work: Path) -> None:
        job, self.file, stepover, feed = work / "job.json", work / "path.nc", STEPOVER * diameter, FEED * diameter
        figures = {"feed": feed, "stepover": stepover, "stepdown": diameter}
        tool = {"diameter": diameter, "flute_length": 2.5 * diameter, **figures}
        pockets = [{**pocket, "depth": diameter}]
        job.write_text(json.dumps({"pockets": pockets, "tools": [tool], "options": {"suggest": False}}))
        # The judge has its home at Z0.
        flags = ("--strategy", "adaptive", "--json", "--gcode", str(work / "ours.nc"), "--retract", "clearance")
        plan = json.loads(run(toolseq, "plan", job, *flags))
        (cut,) = plan["pockets"][0]["cuts"]
        assert (cut["strategy"], cut["levels"], cut["feed"]) == ("adaptive", 1, feed), cut

        program, self.machine = (work / "ours.nc").read_text(), plan["machine"]
        feeding = (move for move in widths.gcode.read(program).moves if move.feed)
        ramp_feed = next((move.feed for move in feeding if widths.kind(move.points) == "helix"), feed)
        sides = MultiLineString([edges(pocket["boundary"])[index] for index in pocket.get("open_edges", [])])
        self.task = Task(shape(pocket), sides, diameter, diameter, stepover, feed, ramp_feed, self.machine["max_feed"])
        self.room = self.task.room(2 * max(AIR))
        self.area = widths.reachable(self.task.stock, self.room, diameter / 2).area
        self.limit = 60 * self.area / (stepover * feed)
        # The peers are timed without starting up and reading the pocket, so that is taken off ours too.
        ours = self.judge(program, timed(toolseq, "plan", job, *flags)[0] - timed(toolseq, "inspect", job)[0])
        self.results = [ours, *(self.best(peer, stepover) for peer in PEERS.values())]

    def judge(self, program: str, making: float) -> Result:
        self.file.write_text(program)
        cuts = widths.measure(program, self.task.stock, self.room, self.task.diameter)
        return Result(60 * judged(self.file, self.machine), making, cuts, cuts.uncut <= MOST_UNCUT * self.area)

    def best(self, peer: Peer, stepover: float) -> Result:
        airs = AIR[:1] if self.task.open_edges.is_empty else AIR
        results = [self.judge(*peer(replace(self.task, stepover=stepover), air)) for air in airs]
        return min(results, key=lambda it: (not it.is_whole, it.seconds))

    def narrowed(self, peer: Peer, first: Result) -> tuple[float, Result]:
        """The peer's quickest path that is about NARROW, or else its narrowest, and the setting in our stepovers."""
        stepover, tried = self.task.stepover, [(1.0, first)]
        while len(tried) < 5 and abs(excess := tried[-1][1].cuts.usual / stepover / NARROW - 1) > 0.02:
            setting = max(tried[-1][0] / (1 + excess), 0.2)
            if not tried[-1][1].is_whole or setting == tried[-1][0]:
                break
            tried.append((setting, self.best(peer, setting * stepover)))
        enough = 1.02 * NARROW * stepover
        return min(tried, key=lambda it: (not it[1].is_whole, max(it[1].cuts.usual, enough), it[1].seconds))


def least(results: list[Result], figure: str) -> float:
    """Of those that clear the pocket."""
    return min((getattr(it, figure) for it in results if it.is_whole), default=math.nan)


def shown(result: Result, text: str) -> str:
    if result.is_whole:
        return text
    return f"{text} (leaves stock)" if result.cuts.widest else "no path"


def times(cases: dict[str, Case], figure: str, digits: int, rest: Callable[[float, float, list[Case]], str]) -> None:
    """`rest` has our time and the better peer's. A peer that has not cleared every pocket has no total."""
    for name, group in (*((name, [case]) for name, case in cases.items()), ("All", list(cases.values()))):
        cells = []
        for results in zip(*(case.results for case in group)):
            text = f"{sum(getattr(it, figure) for it in results):.{digits}f}"
            whole = sum(it.is_whole for it in results)
            part = text if whole == len(group) else f"{text} (clears {whole} of {len(group)})"
            cells.append(shown(results[0], text) if len(group) == 1 else part)
        beside = [case for case in group if any(it.is_whole for it in case.results[1:])]
        ours = sum(getattr(case.results[0], figure) for case in beside) or math.nan
        row(name, *cells, rest(ours, sum(least(case.results[1:], figure) for case in beside), group))
    print()


def over_limit(group: list[Case]) -> str:
    def ratio(index: int) -> str:
        whole = [case for case in group if case.results[index].is_whole]
        return f"{sum(it.results[index].seconds for it in whole) / sum(it.limit for it in whole):.2f}" if whole else "-"

    return " / ".join(map(ratio, range(len(NAMES))))


def report(cases: dict[str, Case]) -> None:
    head("Machine time, s", *NAMES, "Ours over the better peer's", "Each over the limit")
    times(cases, "seconds", 1, lambda ours, peer, group: f"{ours / (peer or math.nan):.2f} | {over_limit(group)}")
    head("Making the path, s", *NAMES, "The quicker peer's over ours")
    times(cases, "making", 3, lambda ours, peer, _: f"{peer / ours:.1f}")

    head("Widest cut in stepovers (95 % of the volume)", *NAMES, "Uncut, mm2", "Plunged into, mm2", "Into a wall, mm")
    for name, case in cases.items():
        stepover, cuts = case.task.stepover, [it.cuts for it in case.results]
        cells = [shown(it, f"{it.cuts.widest / stepover:.2f} ({it.cuts.usual / stepover:.2f})") for it in case.results]
        faults = zip(*((f"{it.uncut:.1f}", f"{it.plunged:.1f}", f"{it.gouge:.2f}") for it in cuts))
        row(name, *cells, *map(" / ".join, faults))
    print()


def narrow(cases: dict[str, Case]) -> None:
    columns = (f"{name}: setting, widest (95 %), time" for name in PEERS)
    head(f"With 95 % at {NARROW} stepovers", "Ours: widest (95 %), time", *columns, "Ours over the better peer's")
    for name, case in cases.items():
        stepover, (ours, *firsts) = case.task.stepover, case.results
        cells, narrow_enough = [], []
        for setting, it in [(None, ours), *map(case.narrowed, PEERS.values(), firsts)]:
            text = f"{it.cuts.widest / stepover:.2f} ({it.cuts.usual / stepover:.2f}), {it.seconds:.1f} s"
            if setting and it.cuts.usual > 1.05 * NARROW * stepover:
                text += ", and no setting tried gets there"
            elif setting:
                narrow_enough.append(it)
            cells.append(shown(it, f"{100 * STEPOVER * setting:.1f} %, {text}" if setting else text))
        row(name, *cells, f"{ours.seconds / least(narrow_enough, 'seconds'):.2f}")


def main(toolseq: str, wanted: list[str], work: Path) -> None:
    widths.check()
    cases, narrowed = {}, {}
    for name, (pocket, diameter) in CASES.items():
        if wanted and not any(part in name for part in wanted):
            continue
        if isinstance(pocket, Path):
            if not pocket.exists():
                print(f"NOT RUN: {name}, since {pocket} is not there")
                continue
            pocket = largest_pocket(toolseq, pocket, work)
        label = f"{name}, D{diameter}"
        cases[label] = Case(toolseq, pocket, diameter, work)
        if name in NARROWED:
            narrowed[label] = cases[label]
    report(cases)
    narrow(narrowed)


if __name__ == "__main__":
    if JUDGE.exists():
        with tempfile.TemporaryDirectory() as folder:
            main(sys.argv[1], sys.argv[2:], Path(folder))
    else:
        print(f"NOT RUN: adaptive roughing, on made and on real pockets, since {JUDGE} is not there")
