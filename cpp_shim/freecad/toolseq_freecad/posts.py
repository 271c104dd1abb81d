"""FreeCAD's post-processors: what the job's own leaves out, and the program that toolseq-freecad writes."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import io
import re
import tempfile
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import FreeCAD
import Path as CamPath

from . import cam
from .errors import Refused

_COMMENT = re.compile(r"\(.*\)|[;'].*")
# It begins the comment of a stop for a change of tool.
STOP = "Change to"


class Habits(NamedTuple):
    """What a post is seen to do."""

    changes_tools: bool
    starts_coolant: bool
    """From the operation's CoolantMode. Other posts only pass on the codes in its path."""


def name_of(job: Any) -> str:
    return str(job.PostProcessor or cam.module("preferences").defaultPostProcessor())


def habits(job: Any) -> Habits:
    """A job with no post yet gets one when it is posted, so nothing can be said of that."""
    name = name_of(job)
    arguments = job.PostProcessorArgs or ("" if job.PostProcessor else cam.module("preferences").defaultPostProcessorArgs())
    return _habits(name, arguments, job.Document.Name, job.Name) if name else Habits(True, True)


def has_a_file_for_each_tool(job: Any) -> bool:
    return bool(job.SplitOutput and job.OrderOutputBy in ("Tool", "Operation"))


def needs_stops(job: Any) -> bool:
    return not has_a_file_for_each_tool(job) and not habits(job).changes_tools


def about_stops(job: Any) -> str:
    return (
        f'The post "{name_of(job)}" was not seen to change tools, so the program stops (M0) for each change: load the '
        "tool and zero Z there. For a file for each tool instead, edit the job, and under Output set Order By to Tool "
        "and tick Split Output."
    )


@functools.lru_cache(maxsize=None)
def _habits(name: str, arguments: str, document: str, job_name: str) -> Habits:
    """Posts small samples, and sees whether a difference between them comes through. That serves for any post."""
    job = FreeCAD.getDocument(document).getObject(job_name)
    try:
        plain, changed, cooled = (
            _try_post(name, arguments, job, _sample(job, *variant)) for variant in ((1, "None"), (2, "None"), (1, "Flood"))
        )
    # A post is anybody's code, and one that dislikes its arguments exits.
    except (Exception, SystemExit):
        return Habits(changes_tools=False, starts_coolant=False)
    return Habits(changes_tools=changed != plain, starts_coolant=cooled != plain)


class _StandIn:
    """An object with some of its attributes replaced."""

    def __init__(self, real: Any, **replaced: Any) -> None:
        self.__dict__.update(replaced, _real=real)

    def __getattr__(self, key: str) -> Any:
        return getattr(self._real, key)


def _sample(job: Any, second_tool: int, coolant: str) -> list[Any]:
    items: list[Any] = []
    for number in (1, second_tool):
        change = CamPath.Path(f"M6 T{number}\nM3 S1000")
        controller = _StandIn(job.Tools.Group[0], ToolNumber=number, Path=change)
        moves = CamPath.Path("G0 Z5\nG0 X1 Y1\nG1 X1 Y1 Z0 F1\nG0 Z5")
        items += [controller, _item(job, "Sample", moves, ToolController=controller, CoolantMode=coolant, Active=True)]
    return items


def _item(job: Any, label: str, path: Any, **more: Any) -> Any:
    """Something to post that is not in the document."""
    return SimpleNamespace(Name=label, Label=label, Path=path, InList=[job], Proxy=None, **more)


def _try_post(name: str, arguments: str, job: Any, items: list[Any]) -> list[str]:
    """The program's lines, without comments. The post is a private copy, since posts keep their settings in globals."""
    files = [Path(folder, f"{name}_post.py") for folder in cam.module("preferences").searchPathsPost()]
    spec: Any = importlib.util.spec_from_file_location(f"{name}_post", next(file for file in files if file.is_file()))
    post = importlib.util.module_from_spec(spec)
    # With a window, posts open an editor.
    has_window, FreeCAD.GuiUp = FreeCAD.GuiUp, 0
    try:
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
            spec.loader.exec_module(post)
            # Some open it without asking whether there is one.
            closed = SimpleNamespace(editor=SimpleNamespace(setText=str, setPlainText=str), exec_=lambda: False)
            utils = _StandIn(getattr(post, "PostUtils", None), GCodeEditorDialog=lambda *_, **__: closed, editor=str)
            vars(post).update(SHOW_EDITOR=False, PostUtils=utils)
            text = _export(post, name, arguments, job, items, Path(folder, "sample.nc"))
    finally:
        FreeCAD.GuiUp = has_window
    # Block numbers move with the comments.
    lines = (re.sub(r"^N\d+", "", _COMMENT.sub("", line)).strip() for line in text.splitlines())
    return [line for line in lines if line]


def _export(post: Any, name: str, arguments: str, job: Any, items: list[Any], file: Path) -> str:
    """Older posts are scripts that write a file. Newer ones are classes, which list for themselves what to post."""
    kind = getattr(post, name.title(), None)
    if kind is None:
        text = post.export(items, str(file), arguments)
        return file.read_text(errors="replace") if file.exists() else str(text)
    processor = kind(job)
    processor._buildPostList = lambda *_, **__: [("sample", items)]
    return "\n".join(text for _, text in processor.export())


def linuxcnc(job: Any, operations: list[Any]) -> str:
    """These operations as a LinuxCNC program in mm, once in each of the job's fixtures."""
    items, loaded = [], None
    for fixture in job.Fixtures or ["G54"]:
        items.append(_item(job, "Fixture", CamPath.Path(fixture)))
        for operation in filter(cam.is_active, operations):
            controller = cam.controller_of(operation)
            if controller is not loaded:
                items.append(controller)
                loaded = controller
            # The stops and the coolant that the job's own post may need are not for this one.
            kept = [one for one in operation.Path.Commands if not one.Name.startswith(("M", f"({STOP}"))]
            items.append(_StandIn(operation, Path=CamPath.Path(kept)))
    program = cam.module("linuxcnc").export(items, "-", "--no-show-editor --no-header")
    if not program:
        raise Refused("FreeCAD's linuxcnc post-processor gave no program")
    return str(program)
