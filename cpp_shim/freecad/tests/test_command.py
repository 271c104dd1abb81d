"""toolseq-freecad, as a user runs it from the unpacked add-on."""

import json
import os
import subprocess
import sys
from pathlib import Path

import FreeCAD
import pytest

import bench
import gcode
from parts import box, cut

OUTPUTS = ["job.json", "part.FCStd", "plan.json", "program.nc", "sheet.html"]


def command(*arguments):
    script = Path(os.environ["TOOLSEQ_ADDON"], "toolseq-freecad")
    python = Path(sys.prefix, "bin", "python3")
    return subprocess.run([python, script, *map(str, arguments)], capture_output=True, text=True, check=False)


def part():
    return cut(box(100, 50, 160, 90, 5, 20), box(105, 55, 155, 85, 14, 20, radius=3))


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def assert_sound(folder):
    job, plan = (json.loads((folder / name).read_text()) for name in ("job.json", "plan.json"))
    program = gcode.read((folder / "program.nc").read_text())
    report = bench.swept(program, FreeCAD.openDocument(str(folder / "part.FCStd")).Job, job, plan)
    assert bench.faults(program, report, plan) == []
    return report, plan


def test_a_bad_part_does_not_stop_the_others(tmp_path, library):
    part().exportStep(str(tmp_path / "Träger.step"))
    box(0, 0, 9, 9, -9).exportStep(str(tmp_path / "plain.step"))
    (tmp_path / "torn.step").write_text((tmp_path / "plain.step").read_text()[:900])
    (tmp_path / "text.FCStd").write_text("no")
    names = ["torn.step", "missing.step", "text.FCStd", "plain.step", "Träger.step"]
    done = command(
        *(tmp_path / name for name in names), "--tools", library, "--out", tmp_path / "out", "--allowance", 0.2
    )
    assert done.returncode == 1
    assert [name for name in names if f"error: {tmp_path / name}: " in done.stderr] == names[:4]
    assert "Traceback" not in done.stderr
    assert files(tmp_path / "out") == ["Träger"]
    assert files(tmp_path / "out/Träger") == OUTPUTS
    report, plan = assert_sound(tmp_path / "out/Träger")
    # In the model's own coordinates.
    assert report.stock.z[report.stock.within((110, 60), (150, 80))] == pytest.approx(14)
    assert plan["allowance"] == 0.2
    assert "Träger" in (tmp_path / "out/Träger/sheet.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("axis", "about", "degrees"), [("-Z", (0, 1, 0), 180), ("-Y", (1, 0, 0), 90), ("+X", (0, 1, 0), 90)]
)
def test_a_part_is_cut_from_the_side_that_is_named(tmp_path, axis, about, degrees):
    shape = part()
    shape.rotate((0, 0, 0), about, degrees)
    shape.exportStep(str(tmp_path / "a.step"))
    assert command(tmp_path / "a.step", "--tools", "12x30,D6x20", "--axis", axis, "--out", tmp_path).returncode == 0
    (pocket,) = assert_sound(tmp_path / "a")[1]["pockets"]
    assert pocket["top"] - pocket["floor"] == pytest.approx(6)


def test_a_freecad_file_brings_its_job_and_is_not_written_over(tmp_path):
    (tmp_path / "part").mkdir()
    path = tmp_path / "part/part.FCStd"
    bench.with_job(part()).document.saveAs(str(path))
    saved = path.read_bytes()
    refused = command(path, "--out", tmp_path)
    assert (refused.returncode, "would be written over" in refused.stderr) == (1, True)
    assert command(path, "--out", tmp_path / "out").returncode == 0
    assert path.read_bytes() == saved
    plan = assert_sound(tmp_path / "out/part")[1]
    assert (plan["stock_top"], [step["diameter"] for step in plan["sequence"]]) == (pytest.approx(21), [5])


def test_the_exit_status_tells_a_short_plan_from_bad_usage_and_bad_tools(tmp_path):
    part().exportStep(str(tmp_path / "a.step"))
    start = (tmp_path / "a.step", "--out", tmp_path / "out")
    assert command(*start, "--tools", "20", "--coverage", 0.99).returncode == 3
    assert command(*start, "--tools", "20", "--axis", "up").returncode == 2
    failed = command(*start, "--tools", tmp_path / "none.fctl")
    assert (failed.returncode, "none.fctl" in failed.stderr, "from an earlier run" in failed.stderr) == (1, True, True)


def test_the_gravest_message_is_first_and_cures_are_worded_as_flags(tmp_path: Path) -> None:
    cut(box(0, 0, 110, 60, -8), box(5, 5, 75, 55, -3), box(75, 28, 105, 32, -3)).exportStep(str(tmp_path / "a.step"))
    start = (tmp_path / "a.step", "--out", tmp_path / "out")
    # Neither the heading nor the size tells mm from inches.
    (tmp_path / "rack.csv").write_text("Name,Diameter\nA,1\nB,2\n")
    unread = command(*start, "--tools", tmp_path / "rack.csv")
    assert (unread.returncode, "--units in" in unread.stderr) == (1, True), unread.stderr
    # The tool leaves the narrow arm. The job's note on its stock is the lesser matter.
    first, *others = command(*start, "--tools", "12", "--goal", "coverage").stderr.splitlines()
    assert (first.startswith("danger: a.step: "), "set --max-rest " in first) == (True, True), first
    assert any("bounding box" in line for line in others)


def test_it_takes_what_toolseq_plan_takes(tmp_path: Path) -> None:
    part().exportStep(str(tmp_path / "a.step"))
    (tmp_path / "rack.csv").write_text('No,Name,Diameter (mm)\n7,"Flat, long",10\n9,Wide,16\n')
    (tmp_path / "mill.json").write_text('{"units": "in", "preset": "bench_mill", "max_shank": 0.75, "max_rpm": 9000}')
    tools = ("--tools", tmp_path / "rack.csv", "8mmx20mm", "1/4in", tmp_path / "a.step")
    lengths = ("--allowance", "0.254mm", "--drill-below", "1/4in", "--max-rest", "0.1", "--coverage", "95%")
    names = ("--require", "Flat, long", "--exclude", "T9")
    machine = ("--max-rpm", 4000, "--max-feed", "1270mm/min", "--machine", tmp_path / "mill.json")
    done = command("--units", "in", *tools, *lengths, *names, *machine, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    job, plan = (json.loads((tmp_path / "a" / name).read_text()) for name in ("job.json", "plan.json"))
    assert [25.4 * tool["diameter"] for tool in job["tools"]] == pytest.approx([10, 16, 8, 6.35])
    options = [job["options"][key] for key in ("allowance", "drill_below", "max_rest", "coverage")]
    assert options == pytest.approx([0.01, 0.25, 0.1, 0.95])
    assert [job["machine"][key] for key in ("max_rpm", "max_feed", "max_shank")] == pytest.approx([4000, 50, 0.75])
    used = {step["tool"] for step in plan["sequence"]}
    assert ("Flat, long" in used, "Wide" in used) == (True, False)


def test_a_library_has_its_own_unit_and_a_sheet_of_prices(tmp_path: Path) -> None:
    part().exportStep(str(tmp_path / "a.step"))
    (tmp_path / "rack.csv").write_text("Name,Diameter\nA,0.5\nB,0.25\n")
    (tmp_path / "prices.csv").write_text("Name,Price\nA,40\nB,15\n")
    (tmp_path / "sizes.csv").write_text("Diameter,Price\n0.5,40\n0.75,90\n")
    start = (tmp_path / "a.step", "--tools", tmp_path / "rack.csv", "--tool-units", "in", "--out", tmp_path)
    assert command(*start, "--prices", tmp_path / "prices.csv").returncode == 0
    job = json.loads((tmp_path / "a/job.json").read_text())
    assert [(tool["diameter"], tool["price"]) for tool in job["tools"]] == [(12.7, 40), (6.35, 15)]
    # It must not bring in a tool that the shop does not have.
    command(*start, "--prices", tmp_path / "sizes.csv")
    assert len(json.loads((tmp_path / "a/job.json").read_text())["tools"]) == 2


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--coverage", "most"), "--coverage most: write a share as 0.95 or 95%"),
        (("--allowance", "nan"), "is not a length"),
        (("--tool-count", "2", "--max-tools", "3"), "give --tool-count or --max-tools, not both"),
        (("--machine", "none.json"), "none.json"),
        (("--set", "name=A"), "only keys under options and machine"),
        (("--stick-out", "25"), "--stick-out 25: write TOOL=LENGTH"),
        (("--stick-out", "T1=far"), '--stick-out: "far" is not a length'),
        (("--stepdown", "0"), '--stepdown: "0" is not a length above 0'),
        (("--prices", "a.csv"), "give a library with --tools"),
    ],
)
def test_a_flag_that_cannot_be_read_is_bad_usage(tmp_path: Path, flags: tuple[str, ...], said: str) -> None:
    done = command("a.step", "--out", tmp_path, *flags)
    assert (done.returncode, said in done.stderr) == (2, True), done.stderr


def test_the_help_lists_the_flags_of_the_library() -> None:
    words = " ".join(command("--help").stdout.split())
    assert ("--max-shank X" in words, "[default: 90%]" in words) == (True, True)
