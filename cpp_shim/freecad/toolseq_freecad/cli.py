"""The flags of toolseq-freecad, and its loop over the parts. This runs outside FreeCAD."""

from __future__ import annotations

import argparse
import json
import shlex
import sys
import tempfile
from pathlib import Path
from typing import Any

from . import _native, diagnostics, freecadcmd, lengths
from .errors import Refused
from .planning import typed_settings

OUTPUTS = ("job.json", "plan.json", "sheet.html", "part.FCStd", "program.nc")
AXES = ("+Z", "-Z", "+X", "-X", "+Y", "-Y")
_PLANNING: list[dict[str, Any]] = json.loads(_native.flags())
_READING = ("units", "decimal", "encoding")
_OWN = ("tools", "job", "controller", "stick_out", "stepdown")


def _spelt_out(words: list[str]) -> list[str]:
    """Joins --axis to its value, lest -Z be taken for a flag, and --tools to each library or size that follows it."""
    spelt: list[str] = []
    for word in words:
        last = spelt[-1] if spelt else ""
        if last == "--axis" or (last == "--tools" and not word.startswith("-")):
            spelt[-1] += f"={word}"
        # A part's name need not be UTF-8.
        elif last.startswith("--tools=") and _native.names_tools(word.encode(errors="replace").decode()):
            spelt.append(f"--tools={word}")
        else:
            spelt.append(word)
    return spelt


def _parser() -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(
        prog="toolseq-freecad",
        description="Finds the pockets of each part, chooses the tools that rough them, and posts the program.",
        epilog=f"Each part gets DIR/NAME/ with {', '.join(OUTPUTS)}. Exit status: 0 done; 1 some part failed; "
        "2 bad usage; 3 some pocket is left short of its coverage.",
    )
    add = flags.add_argument
    add("parts", nargs="+", type=Path, metavar="PART", help="a STEP, FCStd, STL, OBJ or PLY file")
    add(
        "--tools",
        action="append",
        default=[],
        metavar="FILE|LIST",
        help="a tool library, or diameters such as 12,8,1/4in; several may follow [default: the job's controllers]",
    )
    add("--out", required=True, type=Path, metavar="DIR", help="where to write")
    add("--axis", default="+Z", type=str.upper, choices=AXES, help="the side that the tool comes from [default: +Z]")
    add("--job", metavar="NAME", help="which job of an FCStd file that has several")
    add("--controller", action="append", default=[], metavar="NAME", help="which, of several for one tool")
    add(
        "--stick-out",
        action="append",
        default=[],
        metavar="TOOL=X",
        help="how far a tool stands out of its holder, such as T3=25mm [default: the library's, or the flute length]",
    )
    add("--stepdown", metavar="X", help="the deepest that any level may be [default: what suits each tool]")
    add("--prices", action="append", default=[], metavar="FILE", help="a sheet of prices, by tool number or name")
    add("--units", choices=("mm", "in"), help="of the flags, the sheet and a library that names none [default: mm]")
    add("--tool-units", choices=("mm", "in"), help="of a library that names none, where that differs from --units")
    add("--decimal", choices=("point", "comma"), help="the mark of a sheet in which 1,250 could be read two ways")
    add("--encoding", metavar="NAME", help="the code page of a library that is not Unicode [default: detected]")
    groups = {name: flags.add_argument_group(name) for name in dict.fromkeys(flag["heading"] for flag in _PLANNING)}
    for flag in _PLANNING:
        groups[flag["heading"]].add_argument(
            _named(flag["key"]), action="append", metavar=flag["value_name"], help=flag["help"].replace("%", "%%")
        )
    return flags


def parse(words: list[str]) -> argparse.Namespace:
    """The flags, with those for planning in `typed`, as they were typed. Bad usage ends the process."""
    parser = _parser()
    flags = parser.parse_args(_spelt_out(words))
    flags.typed = [(flag["key"], text) for flag in _PLANNING for text in getattr(flags, flag["key"]) or []]
    if flags.prices and not flags.tools:
        parser.error("--prices needs tools to price; give a library with --tools")
    if flags.controller and flags.tools:
        parser.error("give --controller or --tools, not both")
    units = flags.units or "mm"
    try:
        typed_settings(flags.typed, units)
        flags.stick_out = [lengths.stick_out(text, units) for text in flags.stick_out]
        flags.stepdown = None if flags.stepdown is None else lengths.typed("stepdown", flags.stepdown, units)
    except Refused as error:
        parser.error(diagnostics.reworded(str(error), error.settings, as_flag))
    return flags


def _named(key: str) -> str:
    return "--" + key.replace("_", "-")


def as_flag(key: str, value: str | None) -> str | None:
    """A setting that a diagnostic names, as this command takes it; or None if it has no flag."""
    if key not in (*_OWN, "tool_units", *_READING, *(flag["key"] for flag in _PLANNING)):
        return None
    return _named(key) if value is None else f"{_named(key)} {shlex.quote(value)}"


def _folders(parts: list[Path], out: Path) -> list[Path]:
    """A folder for each part. Parts of one name get a number."""
    taken: set[str] = set()
    folders = []
    for part in parts:
        name, copy = part.stem, 1
        while name.lower() in taken:
            copy += 1
            name = f"{part.stem}-{copy}"
        taken.add(name.lower())
        folders.append(out / name)
    return folders


def _run_one(part: Path, folder: Path, flags: argparse.Namespace, addon: Path) -> Any:
    if not part.is_file():
        raise Refused("there is no such file")
    inputs = {Path(path).resolve() for path in [*flags.parts, *flags.tools, *flags.prices, *(flags.machine or [])]}
    for name in OUTPUTS:
        if (folder / name).resolve() in inputs:
            raise Refused(f"{folder / name} is an input, and would be written over; give another --out")
    flags.out.mkdir(parents=True, exist_ok=True)
    # The five files arrive together or not at all.
    with tempfile.TemporaryDirectory(prefix=".toolseq-", dir=flags.out) as work:
        arguments = {
            "path": str(part.resolve()),
            "out": str(Path(work).resolve()),
            "axis": flags.axis,
            "units": flags.units or "mm",
            "libraries": flags.tools,
            "reading": {
                **{key: getattr(flags, key) for key in (*_READING, "prices")},
                "units": flags.tool_units or flags.units,
            },
            "flags": flags.typed,
            "job": flags.job,
            "controllers": flags.controller,
            "stick_outs": flags.stick_out,
            "stepdown": flags.stepdown,
        }
        summary = freecadcmd.call("batch.run", arguments, addon)
        folder.mkdir(exist_ok=True)
        for name in OUTPUTS:
            Path(work, name).replace(folder / name)
    return summary


def run(flags: argparse.Namespace, addon: Path) -> int:
    """Works through the parts, and gives the exit status."""

    def wording(key: str, value: str | None) -> str | None:
        return as_flag("tool_units" if key == "units" and flags.tool_units else key, value)

    failed = short = False
    for part, folder in zip(flags.parts, _folders(flags.parts, flags.out)):
        try:
            summary = _run_one(part, folder, flags, addon)
        except (Refused, OSError) as error:
            failed = True
            stale = f" (what is in {folder} is from an earlier run)" if (folder / "program.nc").exists() else ""
            message = diagnostics.reworded(str(error), getattr(error, "settings", []), wording)
            print(f"error: {part}: {message}{stale}", file=sys.stderr)
            continue
        except KeyboardInterrupt:
            return 130
        short = short or not summary["complete"]
        for diagnostic in summary["diagnostics"]:
            message = diagnostics.reworded(diagnostic["message"], diagnostic.get("settings", []), wording)
            print(f"{diagnostic['severity']}: {part.name}: {message}", file=sys.stderr)
        print(f"{folder}: {summary['line']}", flush=True)
    return 1 if failed else 3 if short else 0
