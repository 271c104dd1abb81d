"""Runs a post-processor on a sample, with no editor, and with no way to send the sample to a machine."""

from __future__ import annotations

import builtins
import contextlib
import importlib.util
import io
import re
import tempfile
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import FreeCAD
import Path as CamPath

from . import cam

_COMMENT = re.compile(r"\(.*\)|[;'].*")
# Some posts upload their program, as FreeCAD's own for Smoothie can. In a trial, these modules do nothing but raise.
_SENDING = [
    "ftplib",
    "http",
    "paramiko",
    "requests",
    "serial",
    "shutil",
    "socket",
    "subprocess",
    "telnetlib",
    "urllib",
    "webbrowser",
]


class StandIn:
    """An object with some of its attributes replaced."""

    def __init__(self, real: Any, **replaced: Any) -> None:
        self.__dict__.update(replaced, _real=real)

    def __getattr__(self, key: str) -> Any:
        return getattr(self._real, key)


def item(job: Any, label: str, path: Any, **more: Any) -> Any:
    """Something to post that is not in the document."""
    return SimpleNamespace(Name=label, Label=label, Path=path, InList=[job], Proxy=None, **more)


def sample(job: Any, second_tool: int, coolant: str) -> list[Any]:
    items: list[Any] = []
    for number in (1, second_tool):
        controller = StandIn(job.Tools.Group[0], ToolNumber=number, Path=CamPath.Path(f"M6 T{number}\nM3 S1000"))
        # It stays above the work, in case some post does find a way to send it.
        z = job.Stock.Shape.BoundBox.ZMax + job.SetupSheet.ClearanceHeightOffset.Value
        moves = CamPath.Path(f"G0 Z{z}\nG0 X1 Y1\nG1 X2 Y1 Z{z} F1")
        items += [controller, item(job, "Sample", moves, ToolController=controller, CoolantMode=coolant, Active=True)]
    return items


class _Barred:
    def __getattr__(self, _: str) -> Any:
        return self

    def __call__(self, *_: Any, **__: Any) -> None:
        raise RuntimeError("a sample is not to be sent anywhere")


def _import(name: str, *more: Any, **named: Any) -> Any:
    if name.partition(".")[0] in _SENDING:
        return _Barred()
    module = builtins.__import__(name, *more, **named)
    return StandIn(module, **dict.fromkeys(("system", "popen", "startfile"), _Barred())) if name == "os" else module


def post(name: str, arguments: str, job: Any, items: list[Any]) -> list[str]:
    """The program's lines, without comments. The post is a private copy, since posts keep their settings in globals."""
    files = [Path(folder, f"{name}_post.py") for folder in cam.module("preferences").searchPathsPost()]
    spec: Any = importlib.util.spec_from_file_location(f"{name}_post", next(file for file in files if file.is_file()))
    copy = importlib.util.module_from_spec(spec)
    vars(copy)["__builtins__"] = {**vars(builtins), "__import__": _import}
    # With a window, posts open an editor.
    has_window, FreeCAD.GuiUp = FreeCAD.GuiUp, 0
    try:
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
            spec.loader.exec_module(copy)
            # Some open it without asking whether there is one.
            closed = SimpleNamespace(editor=SimpleNamespace(setText=str, setPlainText=str), exec_=lambda: False)
            utils = StandIn(getattr(copy, "PostUtils", None), GCodeEditorDialog=lambda *_, **__: closed, editor=str)
            vars(copy).update(SHOW_EDITOR=False, PostUtils=utils)
            text = _export(copy, name, arguments, job, items, Path(folder, "sample.nc"))
    finally:
        FreeCAD.GuiUp = has_window
    # Block numbers move with the comments.
    lines = (re.sub(r"^N\d+", "", _COMMENT.sub("", line)).strip() for line in text.splitlines())
    return [line for line in lines if line]


def _export(module: Any, name: str, arguments: str, job: Any, items: list[Any], file: Path) -> str:
    """Older posts are scripts that write a file. Newer ones are classes, which list for themselves what to post."""
    kind = getattr(module, name.title(), None)
    if kind is None:
        text = module.export(items, str(file), arguments)
        return file.read_text(errors="replace") if file.exists() else str(text)
    processor = kind(job)
    processor._buildPostList = lambda *_, **__: [("sample", items)]
    return "\n".join(text for _, text in processor.export())
