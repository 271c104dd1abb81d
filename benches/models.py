"""The time from a STEP file to its plan: by the command alone, and through FreeCAD.

Run by `scripts/bench models`, which gives it the command and the add-on's folder.
"""

from __future__ import annotations

import json
import os
import sys
import tempfile
import time
from pathlib import Path

from programs import ROOT, head, row, run

SOLIDS = ROOT.parent / "shared" / "data" / "solids"
REPEATS = 3
# Diameters and flute lengths. One part is 150 mm high.
RACK = {20: 60, 16: 50, 12: 40, 10: 35, 8: 30, 6: 25, 4: 16, 3: 12, 2: 8}
LONG_RACK = {50: 160, 32: 160, 25: 160, 20: 160}
# What the add-on does until it has the plan, and no more.
TO_THE_PLAN = """
import json, os, pathlib, sys
addon, part, side, library, out = json.loads(os.environ["TOOLSEQ_BENCH"])
sys.path.insert(0, addon)
from toolseq_freecad import batch, planning, tools
setup = batch.open_part(pathlib.Path(part), side)
session = planning.Session(planning.finish(setup.read([])), [])
planned = session.plan(tools.from_libraries([library], "aluminium"), {}, draw=False)
pathlib.Path(out).write_text(json.dumps(planned.plan))
"""


def seconds(*command: str | Path) -> float:
    """The least of a few runs."""
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        run(*command)
        times.append(time.perf_counter() - start)
    return min(times)


def main(toolseq: str, addon: str, work: Path) -> None:
    script, library, out = work / "to_the_plan.py", work / "rack.csv", work / "plan.json"
    script.write_text(TO_THE_PLAN)
    head("Part", "Side", "`toolseq plan`", "In FreeCAD, to the plan", "Ratio", "`toolseq-freecad`", "Ratio")
    totals = [0.0, 0.0, 0.0]

    def report(name: str, side: str, times: list[float]) -> None:
        others = (cell for other in times[1:] for cell in (f"{other:.1f} s", f"{other / times[0]:.0f}"))
        row(name, side, f"{times[0]:.2f} s", *others)

    for part in sorted(SOLIDS.iterdir()):
        rack = LONG_RACK if "ctc_01" in part.name else RACK
        lines = [f"D{diameter},{diameter},{flute}" for diameter, flute in rack.items()]
        library.write_text("\n".join(["name,diameter (mm),flute length (mm)", *lines]))
        plan = json.loads(run(toolseq, "plan", part, "--tools", library, "--json"))
        side = next(it["message"] for it in plan["diagnostics"] if it["code"] == "side_chosen").split("its ")[1][:2]
        os.environ["TOOLSEQ_BENCH"] = json.dumps([addon, str(part), side, str(library), str(out)])
        times = [
            seconds(toolseq, "plan", part, "--tools", library),
            seconds("freecadcmd", script),
            seconds(Path(addon, "toolseq-freecad"), part, "--axis", side, "--tools", library, "--out", work),
        ]
        # FreeCAD ends with status 0 even if its script fails.
        assert json.loads(out.read_text())["sequence"]
        out.unlink()
        totals = [total + one for total, one in zip(totals, times)]
        report(part.stem, side, times)
    report("All", "", totals)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1], sys.argv[2], Path(folder))
