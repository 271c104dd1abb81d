"""Lengths as the user types them. Nothing here touches FreeCAD."""

from __future__ import annotations

from . import diagnostics
from .errors import Refused
from .planning import MM_PER, typed_settings


def typed(key: str, text: str, units: str) -> float:
    """A length as it was typed for the setting `key`, in mm."""
    try:
        # Through one of the core's own flags, so that every length is written the same way.
        mm = float(typed_settings([("max_rest", text)], units)["options"]["max_rest"]) * MM_PER[units]
    except Refused:
        mm = 0
    if mm <= 0:
        raise diagnostics.refusal((key, None), f': "{text}" is not a length above 0; write it as 4, 4.5mm or 1/4in')
    return mm


def stick_out(text: str, units: str) -> tuple[str, float]:
    """The tool and the mm of TOOL=LENGTH."""
    tool, _, figure = text.rpartition("=")
    if not tool.strip():
        raise diagnostics.refusal(("stick_out", text), ": write TOOL=LENGTH, such as T3=25mm")
    return tool.strip(), typed("stick_out", figure, units)
