"""A part's pockets, and plans for them. Nothing here touches FreeCAD, so it may run on a worker thread."""

from __future__ import annotations

import json
import threading
from collections.abc import Generator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Callable, TypeVar

from . import _native, whole_part
from .errors import Refused

if TYPE_CHECKING:
    from .tools import Tools

MM_PER = {"mm": 1.0, "in": 25.4}
_LENGTHS = (
    "diameter flute_length reach shank_diameter holder_diameter corner_radius feed chip_load plunge stepdown stepover "
    "neck_length neck_diameter slot_feed slot_stepdown max_stepdown finish_feed finish_stepdown "
    "adaptive_feed adaptive_stepdown adaptive_stepover"
)

Progress = Callable[[int, float], bool]
T = TypeVar("T")
Shown = TypeVar("Shown")


def finish(steps: Generator[Any, None, T]) -> T:
    """Runs to its end work that yields so that a window can stay alive."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            result: T = end.value
            return result


def typed_settings(flags: list[tuple[str, str]], units: str, tools: Tools | None = None) -> dict[str, Any]:
    """The "options" and "machine" that flags give. Their lists of names are split with an eye to those of `tools`."""
    for key, text in flags:
        if key == "set" and not text.strip().startswith(("options.", "machine.")):
            raise Refused(f"--set {text}: only keys under options and machine can be set")
    start = {"units": units, "tools": tools.tools if tools else []}
    job = json.loads(_native.apply_flags(json.dumps(start), json.dumps(flags)))
    return {group: job.get(group, {}) for group in ("options", "machine")}


def on_thread(work: Callable[[Progress], T], shown: Callable[[int, float], Shown]) -> Generator[Shown, None, T]:
    """Runs a call to the core on another thread, and yields shown(stage, fraction). Closing it cancels the call."""
    state = (0, 0.0)
    stop = threading.Event()
    outcome: list[Any] = []

    def progress(stage: int, fraction: float) -> bool:
        nonlocal state
        state = (stage, fraction)
        return not stop.is_set()

    def run() -> None:
        try:
            outcome.append(work(progress))
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=run)
    thread.start()
    try:
        while thread.is_alive():
            thread.join(0.03)
            yield shown(*state)
    finally:
        stop.set()
        thread.join()
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    result: T = outcome[0]
    return result


def strategies(plan: dict[str, Any], index: int) -> list[str]:
    """That of each cut of a step."""
    return [cut["strategy"] for pocket in plan["pockets"] for cut in pocket["cuts"] if cut["step"] == index]


@dataclass
class Planned:
    job: dict[str, Any]
    plan: dict[str, Any]
    regions: dict[str, Any]
    """Empty unless they were drawn."""
    tools: Tools
    handle: object
    session: Session

    def tool_of(self, step: dict[str, Any]) -> dict[str, Any]:
        """A step's tool as it was given, in mm. One that had no name, or another's, has a new one in the plan."""
        given = [*self.tools.tools, *self.tools.drills]
        named = [tool for tool in given if tool.get("name") == step["tool"]]
        alike = named or [tool for tool in given if abs(tool["diameter"] - step["diameter"]) < 1e-6]
        alike = [tool for tool in alike if tool.get("kind", "end_mill") == step["kind"]] or alike
        return min(alike, key=lambda tool: tool.get("number") != step["number"])

    def write_sheet(self, path: str) -> None:
        _native.write_sheet(self.handle, path)


class Session:
    """The pockets of one solid. Planning them again, with other tools or settings, reuses their geometry."""

    def __init__(
        self, solid: dict[str, Any], notes: list[str], units: str = "mm", progress: Progress = lambda *_: True
    ) -> None:
        self._native = _native.session()
        self._lock = threading.Lock()
        self.units = units
        self.job = json.loads(_native.load(self._native, json.dumps({**solid, "units": units}), progress))
        self._notes = notes + self.job.get("notes", [])

    def plan(
        self, tools: Tools, settings: dict[str, Any], progress: Progress = lambda *_: True, draw: bool = True
    ) -> Planned:
        """`settings` has a job's "options" and "machine", in the session's units."""
        # The C interface converts tools only as it reads a library, which would vet them and remark on them again.
        lengths, scale = _LENGTHS.split(), MM_PER[self.units]

        def scaled(some: list[dict[str, Any]]) -> list[dict[str, Any]]:
            return [{key: value / scale if key in lengths else value for key, value in one.items()} for one in some]

        patch: dict[str, Any] = {
            "tools": scaled(tools.tools),
            "notes": self._notes + tools.notes,
            # Without its diagnostic, a note would lose its code and severity.
            "diagnostics": self.job.get("diagnostics", []) + tools.diagnostics,
            "options": settings.get("options", {}),
            "machine": settings.get("machine", {}),
        }
        if whole_part.is_asked(settings):
            more, said = whole_part.without_theirs(self.job, settings, scale)
            patch.update(more, drills=scaled(tools.drills))
            patch["diagnostics"] += said
            patch["notes"] += [one["message"] for one in said]
        # An operation may be recomputed while the panel is planning.
        with self._lock:
            job, plan, handle = _native.plan(self._native, json.dumps(patch), progress)
        regions = json.loads(_native.regions(handle, progress)) if draw else {}
        return Planned(json.loads(job), json.loads(plan), regions, tools, handle, self)
