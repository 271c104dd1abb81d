"""What toolseq stores in a document: which objects it made, and with what settings. docs/freecad.md lists it.

Format 1 has FreeCAD's own operations, and keeps the settings on a group. Format 2 keeps them on each of our operations.
"""

from __future__ import annotations

import json
from typing import Any

from . import cam
from .errors import Refused
from .setup import Setup, same

FORMAT = 2
_GROUP = "toolseq"
# The job's names for them, and the user's.
STRATEGIES = {"rings": "Rings", "adaptive": "Adaptive", "auto": "Best for each pocket"}


def store(item: Any, kind: str, name: str, value: Any) -> None:
    """Adds a property that the user does not see."""
    item.addProperty(f"App::Property{kind}", name, _GROUP, "", 0, True, True)
    setattr(item, name, value)


def claim(job: Any, item: Any) -> Any:
    # With the object's own name in it, the mark does not hold for a copy that the user makes.
    store(item, "String", "ToolseqOwner", f"{job.Name}/{item.Name}")
    return item


def is_ours(item: Any) -> bool:
    """Whether it is an operation of format 2."""
    return hasattr(item, "ToolseqInputs")


def owns(job: Any, item: Any) -> bool:
    """A copy of a controller is the user's. One of our operations is not, since they are all planned together."""
    if is_ours(item) and any(cam.undressed(one) is item for one in job.Operations.Group):
        return True
    return bool(getattr(item, "ToolseqOwner", None) == f"{job.Name}/{item.Name}")


def keep_settings(operation: Any, settings: dict[str, Any]) -> None:
    store(operation, "Integer", "ToolseqFormat", FORMAT)
    # The strategy is a property of its own. So a release that has only rings can still recompute the operation.
    options = {key: value for key, value in settings.get("options", {}).items() if key != "strategy"}
    store(operation, "String", "ToolseqSettings", json.dumps({**settings, "options": options}))


def with_a_strategy(job: Any) -> list[Any]:
    """Those of our operations that have one. The end mills' do, unless they were planned for rings."""
    return [one for one in map(cam.undressed, job.Operations.Group) if is_ours(one) and hasattr(one, "Strategy")]


def strategy(job: Any) -> str:
    """All the operations are planned with one. It is rings unless they agree on another."""
    chosen = {one.Strategy for one in with_a_strategy(job)}
    return next((key for key, title in STRATEGIES.items() if chosen == {title}), "rings")


def with_strategy(stored: dict[str, Any], job: Any) -> dict[str, Any]:
    chosen = strategy(job)
    return stored if chosen == "rings" else {**stored, "options": {**stored["options"], "strategy": chosen}}


def find(job: Any) -> Any:
    """An object that holds the settings of the job's roughing."""
    if job is None:
        return None
    found = next((item for item in job.Document.Objects if hasattr(item, "ToolseqFormat") and owns(job, item)), None)
    if found is not None:
        check_format(found, job)
    return found


def check_format(item: Any, job: Any) -> None:
    if item.ToolseqFormat > FORMAT:
        raise Refused(f'the roughing of "{job.Label}" was made by a newer toolseq; update the add-on')


def settings(job: Any) -> dict[str, Any]:
    found = find(job)
    return {} if found is None else with_strategy(json.loads(found.ToolseqSettings), job)


def is_stale(job: Any) -> bool:
    """Whether the model or the stock has changed under operations of format 1, which do not follow them."""
    stored = getattr(find(job), "ToolseqFingerprint", None)
    return stored is not None and not same(json.loads(stored), Setup(job.Document, job).fingerprint())


def remove(job: Any) -> int | None:
    """Removes what an earlier run made, and gives the place that its first operation had in the job."""
    find(job)
    document, operations = job.Document, job.Operations.Group
    ours = {item.Name: item for item in document.Objects if owns(job, item)}
    places = [place for place, operation in enumerate(operations) if operation.Name in ours]
    for item in list(ours.values()):
        for user in item.InList:
            if user.Name in ours or user.isDerivedFrom("App::DocumentObjectGroup") or user is job.Operations:
                continue
            if item.isDerivedFrom("Path::Feature") and not hasattr(item, "ToolNumber"):
                raise Refused(f'"{user.Label}" is built on "{item.Label}", which would be replaced; delete it first')
            # The user's own operation has taken up this controller or boundary, which is theirs from now on.
            for kept in (item, *item.OutList):
                if ours.pop(kept.Name, None) is not None:
                    kept.ToolseqOwner = ""
    for item in reversed(list(ours.values())):
        cam.remove(item)
    return places[0] if places else None
