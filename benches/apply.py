"""Times Apply on each real solid. `scripts/bench apply` runs it inside FreeCAD, with the add-on in TOOLSEQ_ADDON."""

from __future__ import annotations

import importlib
import os
import sys
import tempfile
import time
from pathlib import Path

import FreeCAD

ROOT = Path(__file__).resolve().parents[1]
sys.dont_write_bytecode = True
sys.path[:0] = [os.environ["TOOLSEQ_ADDON"], str(ROOT / "cpp_shim" / "freecad" / "tests")]
parts = importlib.import_module("parts")
batch, fitting, operations, planning, tools = (
    importlib.import_module(f"toolseq_freecad.{name}")
    for name in ("batch", "fitting", "operations", "planning", "tools")
)


def row(name: str, axis: str, folder: Path) -> str:
    setup, settings = batch.open_part(parts.SHARED / name, axis), {"options": {"allowance": 0.3}}
    rack = tools.from_libraries([parts.library_for(name, folder)], "aluminium")
    session = planning.Session(planning.finish(setup.read([])), [])
    planned = session.plan(*fitting.fitted(None, rack, settings, "mm"))
    # The window gets a turn each time that Apply yields.
    turns = [time.perf_counter(), *(time.perf_counter() for _ in operations.apply(setup, planned, settings))]
    turns.append(time.perf_counter())
    made = setup.document.Job.Operations.Group
    made[0].StepOver = 40
    setup.document.recompute()
    seconds = [turns[-1] - turns[0], max(b - a for a, b in zip(turns, turns[1:]))]
    seconds.append(time.perf_counter() - turns[-1])
    counts = f"{len(made)} | {sum(one.Path.Size for one in made)}"
    FreeCAD.closeDocument(setup.document.Name)
    return f"| {Path(name).stem} | {counts} | {' | '.join(f'{figure:.2f} s' for figure in seconds)} |\n"


# FreeCAD's own streams are full of progress bars, so the table has a descriptor to itself.
os.write(3, b"| Solid | Operations | Moves | Apply | Its longest pause | An edit |\n")
os.write(3, b"|---|---|---|---|---|---|\n")
with tempfile.TemporaryDirectory() as work:
    for solid, side in parts.REAL.items():
        os.write(3, row(solid, side, Path(work)).encode())
