"""The core's diagnostics, as the panel and the command list them. Nothing here touches FreeCAD."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Optional, Tuple, Union

from .errors import Refused

_GRAVITY = {"error": 0, "danger": 1, "warning": 2, "note": 3}

Words = Union[str, Tuple[str, Optional[str]]]
"""Text, or the key and the value of a setting that it names."""


def own(severity: str, *parts: Words) -> dict[str, Any]:
    """A diagnostic of the add-on's, in the form of the core's, so that its settings are reworded like theirs."""
    message, settings = "", []
    for part in parts:
        if not isinstance(part, str):
            (key, value), start = part, len(message.encode())
            part = key if value is None else f"{key} = {value}"
            settings.append({"key": key, "value": value, "span": [start, start + len(part.encode())]})
        message += part
    return {"code": "note", "severity": severity, "message": message, "pockets": [], "tools": [], "settings": settings}


def parts_of(message: str, settings: list[dict[str, Any]]) -> list[Words]:
    """What own() would make this message of."""
    text, done = message.encode(), 0
    parts: list[Words] = []
    for setting in settings:
        parts += [text[done : setting["span"][0]].decode(), (setting["key"], setting.get("value"))]
        done = setting["span"][1]
    return [*parts, text[done:].decode()]


def refusal(*parts: Words) -> Refused:
    said = own("error", *parts)
    return Refused(said["message"], said["settings"])


def listed(names: list[str], most: int) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(f'"{name}"' for name in names[:most]) + more


def gravest_first(plan: dict[str, Any], more: Iterable[str | dict[str, Any]] = ()) -> list[dict[str, Any]]:
    """What a plan has to say. Bare text, which is all that a plan of the first release has, counts as a warning."""
    found: list[dict[str, Any]] = list(plan.get("diagnostics", []))
    known = {diagnostic["message"] for diagnostic in found}
    for one in [*plan["warnings"], *more]:
        if not isinstance(one, str):
            found.append(one)
        elif one not in known:
            found.append({"severity": "warning", "message": one})
    return sorted(found, key=lambda diagnostic: _GRAVITY[diagnostic["severity"]])


def reworded(message: str, settings: list[dict[str, Any]], wording: Callable[[str, str | None], str | None]) -> str:
    """The message, with wording(key, value) in place of each of its settings. None keeps the core's words."""
    # The spans count bytes. From the last to the first, so that a change moves none that is still to come.
    text = bytearray(message.encode())
    for setting in reversed(settings):
        words = wording(setting["key"], setting.get("value"))
        if words is not None:
            start, end = setting["span"]
            text[start:end] = words.encode()
    return text.decode()
