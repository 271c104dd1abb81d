"""Pocket operations, with ramp entries, for one tool's patches. Each path is checked before it is kept."""

from __future__ import annotations

import math
import re
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Any

import FreeCAD
import Part

from . import cam, faces, record
from .errors import Refused
from .toolpath import Toolpath

# The slope of an entry, in degrees. The time model in src/cost/visit.rs has the same.
RAMP_ANGLE = 5.0
# A pass that the ramp would have to run more often than this is too short to ramp on.
_MOST_ZIGZAGS = 60


@dataclass(frozen=True)
class Patch:
    """One face of a machining boundary, and the heights between which it is cut."""

    pocket: str
    region: dict[str, Any]
    top: float
    floor: float
    levels: int

    @property
    def stepdown(self) -> float:
        return (self.top - self.floor) / self.levels

    def by_level(self) -> list[Patch]:
        heights = [self.top - self.stepdown * level for level in range(self.levels)] + [self.floor]
        return [replace(self, top=top, floor=floor, levels=1) for top, floor in zip(heights, heights[1:])]


def label(text: str) -> str:
    """Labels are posted as comments, which a bracket or a line break would end."""
    return re.sub(r"[\x00-\x1f%;]", " ", text).replace("(", "[").replace(")", "]")[:80]


class Pocketing:
    def __init__(self, job: Any, regions: Any, controller: Any, step: dict[str, Any]) -> None:
        self.job, self.regions, self.controller, self.step = job, regions, controller, step
        self.document = job.Document
        self.operations: list[Any] = []
        self.warnings: list[str] = []

    def cut(self, patches: list[Patch]) -> Iterator[None]:
        """Adds operations for patches of the same heights. It yields between FreeCAD's long calls."""
        fault = yield from self._attempt(patches, keep_down=True)
        if fault and len(patches) > 1:
            yield from self.cut(patches[: len(patches) // 2])
            yield from self.cut(patches[len(patches) // 2 :])
        elif fault:
            # Lifting between passes is always safe. Level by level, no ramp has to start from the pocket's top.
            for level in patches[0].by_level():
                fault = yield from self._attempt([level], keep_down=False)
                if fault:
                    raise Refused(
                        f"pocket {level.pocket}: FreeCAD's path for {self.step['tool']} {fault}; "
                        "change the allowance a little, or leave that tool out"
                    )

    def _attempt(self, patches: list[Patch], keep_down: bool) -> Generator[None, None, str | None]:
        """Adds one operation, or leaves nothing and says what was wrong with it."""
        yield
        pocket = self._pocket(patches, keep_down)
        made = [pocket.Base[0][0], pocket]
        fault = None
        # Another start gives other joins between the passes, and lines in place of arcs another ramp.
        for start, split_arcs in self._variants(patches):
            pocket.UseStartPoint, pocket.SplitArcs = start is not None, split_arcs
            if start is not None:
                pocket.StartPoint = FreeCAD.Vector(start[0], start[1], pocket.ClearanceHeight.Value)
            path, fault = yield from self._computed(pocket, patches)
            if fault:
                continue
            zigzags = patches[0].stepdown / math.tan(math.radians(RAMP_ANGLE)) / max(min(path.passes, default=0), 1e-9)
            tight = zigzags > _MOST_ZIGZAGS
            if tight and len(patches) > 1:
                fault = "has no room to ramp"
                break
            if len(made) == 2:
                made.append(record.claim(self.job, cam.new_ramp(self.job, pocket)))
            self._set_ramp(made[2], patches[0], tight)
            path, fault = yield from self._computed(made[2], patches)
            if not fault:
                if tight or path.plunges:
                    self.warnings.append(
                        f"{self.step['tool']} has no room to ramp in {patches[0].pocket}, and goes down at its plunge "
                        "feed: it must cut to its centre"
                    )
                self.operations.append(made[2])
                return None
        for item in reversed(made):
            self.document.removeObject(item.Name)
        return fault

    @staticmethod
    def _variants(patches: list[Patch]) -> list[tuple[list[float] | None, bool]]:
        corners = patches[0].region["boundary"]
        starts = corners[:: math.ceil(len(corners) / 3)] if len(patches) == 1 else []
        return [(None, False), *((start, False) for start in starts), *([(None, True)] if starts else [])]

    def _computed(self, operation: Any, patches: list[Patch]) -> Generator[None, None, tuple[Toolpath, str | None]]:
        yield
        self.document.recompute([operation])
        yield
        path = Toolpath(operation.Path, patches[0].top)
        if not operation.isValid():
            return path, f"could not be computed ({operation.getStatusString()})"
        return path, path.fault([patch.region for patch in patches], self.step["diameter"] / 2, patches[0].floor)

    def _pocket(self, patches: list[Patch], keep_down: bool) -> Any:
        first, names = patches[0], list(dict.fromkeys(patch.pocket for patch in patches))
        title = f"T{self.step['number']} {' '.join(names)}"
        boundary = record.claim(self.job, self.document.addObject("Part::Feature", "RoughingRegion"))
        boundary.Label = f"{title} region"
        boundary.Shape = Part.makeCompound([faces.to_face(patch.region, first.floor) for patch in patches])
        cam.hide(boundary)
        self.regions.addObject(boundary)

        pocket = record.claim(self.job, cam.new_pocket(self.job, self.controller))
        pocket.Label = f"{title} pocket"
        pocket.Base = [(boundary, [f"Face{number + 1}" for number in range(len(patches))])]
        sheet, stock_top = self.job.SetupSheet, self.job.Stock.Shape.BoundBox.ZMax
        if min(sheet.SafeHeightOffset.Value, sheet.ClearanceHeightOffset.Value) <= 0:
            raise Refused("the job's safe and clearance height offsets must be above zero; set them in its setup sheet")
        # The job's own defaults for pockets must not change what is cut, so everything that could is set.
        settings = {
            "StartDepth": first.top,
            "FinalDepth": first.floor,
            "StepDown": first.stepdown + 1e-6,
            "FinishDepth": 0,
            # All above a pocket is cleared before it is cut, so the tool may come down through it at rapid.
            "SafeHeight": first.top + sheet.SafeHeightOffset.Value,
            "ClearanceHeight": stock_top + max(sheet.ClearanceHeightOffset.Value, sheet.SafeHeightOffset.Value),
            "StepOver": max(1, int(100 * self.step["cutting"]["stepover"]["value"] / self.step["diameter"] + 1e-6)),
            "ExtraOffset": 0,
            "UseOutline": False,
            "MinTravel": False,
        }
        settings.update({key: 0 for key in ("UseRestMachining", "PocketLastStepOver") if hasattr(pocket, key)})
        for key, value in settings.items():
            pocket.setExpression(key, None)
            setattr(pocket, key, value)
        cam.keep_tool_down(pocket, keep_down)
        return pocket

    def _set_ramp(self, ramp: Any, patch: Patch, tight: bool) -> None:
        feed, plunge = self.controller.HorizFeed.Value, self.controller.VertFeed.Value
        ramp.Label = ramp.Base.Label.replace(" pocket", " rough")
        ramp.Method = "Helix" if tight else "RampMethod3"
        # FreeCAD measures it from upright.
        ramp.Angle = 90 - RAMP_ANGLE
        ramp.UseStartDepth, ramp.DressupStartDepth = True, patch.top
        ramp.RampFeedRate = "Custom"
        ramp.CustomFeedRate = plunge if tight else min(feed, plunge / math.sin(math.radians(RAMP_ANGLE)))
