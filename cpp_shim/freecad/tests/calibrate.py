"""Makes the tables of docs/calibration.md: the time model against posted programs, and the choice against its rivals.

Run it with `scripts/test-freecad --only here calibrate.py -s`. It is a benchmark, and no part of the test run.
"""

import time

import pytest

import bench
import parts
from toolseq_freecad import batch, operations, tools
from toolseq_freecad.planning import finish


def row(*cells):
    print("\n| " + " | ".join(map(str, cells)) + " |", end="", flush=True)


def figures(plan, minutes):
    diameters = ", ".join(f"{step['diameter']:g}" for step in plan["sequence"])
    return diameters, f"{plan['minutes']:.2f}", f"{minutes:.2f}", f"{100 * (plan['minutes'] / minutes - 1):+.0f} %"


@pytest.mark.parametrize("name", parts.COMPARED)
def test_choice(name, library):
    results = bench.rivals(parts.OWN[name](), library)
    fastest = min(minutes for _, _, minutes in results)
    for roles, plan, minutes in results:
        row(name, "; ".join(roles), *figures(plan, minutes), f"{100 * (minutes / fastest - 1):.1f} %")


def measure(name, setup, library, options):
    """Processor time, over all threads: what one idle core would take."""
    start = time.process_time()
    planned = bench.session(setup).plan(tools.from_libraries([library], "aluminium"), {"options": options})
    planning = time.process_time() - start
    run = bench.Run(planned, finish(operations.apply(setup, planned, {})))
    applying = time.process_time() - start - planning
    plan = planned.plan
    row(name, len(plan["pockets"]), plan["status"], *figures(plan, run.minutes), f"{planning:.1f}", f"{applying:.0f}")
    assert run.faults() == []


@pytest.mark.parametrize("name", parts.OWN)
def test_own(name, library):
    measure(name, bench.bare(parts.OWN[name]()), library, bench.OPTIONS)


def test_real(real, tmp_path):
    path, axis = real
    measure(path.stem, batch.open_part(path, axis), parts.library_for(path.name, tmp_path), {"allowance": 0.3})
