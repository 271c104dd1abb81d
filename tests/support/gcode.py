"""Reads a program for LinuxCNC in mm, be it toolseq's or FreeCAD's. It shares no code with either."""

from __future__ import annotations

import cmath
import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

# Where the tool is before the first move: far above anything.
HOME = (0.0, 0.0, 1e4)
_SETTINGS = {4, 17, 21, 40, 43, 49, 53, 54, 55, 64, 80, 90, 91.1, 94, 97}


@dataclass
class Move:
    line: int
    tool: int
    operation: str
    feed: float | None
    """None for a rapid."""
    points: Points


@dataclass
class Program:
    moves: list[Move]
    changes: list[int]


def _arc(
    start: tuple[float, ...], end: tuple[float, ...], words: dict[str, float], clockwise: bool, chord_error: float
) -> Points:
    centre = complex(start[0] + words.get("I", 0), start[1] + words.get("J", 0))
    a, b = complex(*start[:2]) - centre, complex(*end[:2]) - centre
    if abs(abs(a) - abs(b)) > 0.02:
        raise ValueError(f"the arc's ends are {abs(a):.3f} and {abs(b):.3f} from its centre")
    turn = -1 if clockwise else 1
    # As on the machine, an arc that ends where it began is a whole circle, and one whose radii differ is a spiral.
    sweep = turn * (math.tau if start[:2] == end[:2] else (turn * cmath.phase(b / a)) % math.tau)
    shares = np.linspace(0, 1, 2 + int(abs(sweep) * math.sqrt(abs(a) / (8 * chord_error))))
    along = centre + a * (1 + (abs(b / a) - 1) * shares) * np.exp(1j * sweep * shares)
    return np.column_stack([along.real, along.imag, start[2] + (end[2] - start[2]) * shares])


def read(text: str, chord_error: float = 0.002) -> Program:
    program, feed, tool, operation, turning = Program([], []), 0.0, 0, "", False
    at: tuple[float, ...] = HOME
    motion: set[float] = set()
    for number, line in enumerate(text.splitlines(), 1):
        if begun := re.match(r"\(begin operation: (.*)\)", line):
            operation = begun[1]
        bare = re.sub(r"\([^()]*\)", "", line)
        if not re.fullmatch(r"(\s*[A-Z]-?[\d.]+)*\s*", bare):
            raise ValueError(f"line {number} is not G-code: {line}")
        pairs = [(letter, float(figure)) for letter, figure in re.findall(r"([A-Z])(-?[\d.]+)", bare)]
        words, codes = dict(pairs), {figure for letter, figure in pairs if letter == "G"} - _SETTINGS
        feed = words.get("F", feed)
        if words.get("M") == 6:
            tool = int(words["T"])
            program.changes.append(tool)
        if "M" in words and words["M"] in (3, 4, 5, 6):
            turning = words["M"] in (3, 4) and words.get("S", 0) > 0
        if not codes and not words.keys() & set("XYZ"):
            continue
        motion = codes or motion
        if motion not in ({0}, {1}, {2}, {3}):
            raise ValueError(f"line {number} is not a move that this reader knows: {line}")
        if motion != {0} and not (feed > 0 and turning):
            raise ValueError(f"line {number} cuts with no feed, or with the spindle stopped")
        origin = HOME if ("G", 53) in pairs else (0.0, 0.0, 0.0)
        end = tuple(words[axis] + zero if axis in words else before for axis, zero, before in zip("XYZ", origin, at))
        points = np.array([at, end]) if motion <= {0, 1} else _arc(at, end, words, motion == {2}, chord_error)
        program.moves.append(Move(number, tool, operation, None if motion == {0} else feed, points))
        at = end
    return program
