"""Long work that leaves the window alive: in slices on its thread, or, for the core, on another."""

from __future__ import annotations

import time
import traceback
from collections.abc import Callable
from typing import Generator, Tuple, TypeVar

import FreeCAD
from PySide import QtCore

from ..errors import Cancelled, Refused
from ..planning import Progress, on_thread

T = TypeVar("T")
Steps = Generator[Tuple[str, float], None, T]
"""Work that yields what it is doing, and how far it has come."""

_SLICE = 0.03


def named(what: str, steps: Generator[float, None, T]) -> Steps[T]:
    try:
        while True:
            yield what, next(steps)
    except StopIteration as end:
        result: T = end.value
        return result
    finally:
        steps.close()


def in_thread(stages: list[str], work: Callable[[Progress], T]) -> Steps[T]:
    """Runs a call to the core on another thread. Closing the generator cancels it."""
    return on_thread(work, lambda stage, fraction: (stages[min(stage, len(stages) - 1)], fraction))


class Runner:
    """Runs one piece of work at a time from the event loop."""

    def __init__(self, on_progress: Callable[[str, float], None], on_end: Callable[[Exception | None], None]) -> None:
        """`on_end` is given what ended the work early, if anything did."""
        self._on_progress, self._on_end = on_progress, on_end
        self._steps: Steps[None] | None = None
        self._running = self._cancelled = False
        self._timer = QtCore.QTimer()
        self._timer.timeout.connect(self._tick)

    @property
    def busy(self) -> bool:
        return self._steps is not None

    def start(self, steps: Steps[None]) -> None:
        self.cancel()
        self._steps = steps
        self._timer.start(1)

    def cancel(self) -> None:
        # FreeCAD runs the event loop during a recompute, so this may be called from inside the work.
        self._cancelled = self._running
        if self._steps is not None and not self._running:
            self._timer.stop()
            steps, self._steps = self._steps, None
            steps.close()

    def _tick(self) -> None:
        if self._running or self._steps is None:
            return
        self._running, until = True, time.monotonic() + _SLICE
        fault: Exception | None = None
        try:
            state = next(self._steps)
            while time.monotonic() < until and not self._cancelled:
                state = next(self._steps)
            if not self._cancelled:
                self._on_progress(*state)
                return
            fault = Cancelled()
        except StopIteration:
            pass
        except (Refused, Cancelled, OSError) as error:
            fault = error
        except Exception as error:
            FreeCAD.Console.PrintError(traceback.format_exc())
            fault = Refused(f"A fault in toolseq or FreeCAD: {error}. The report view has the details.")
        finally:
            self._running = False
        self.cancel()
        self._on_end(fault)
