"""What toolseq stores in a document: which objects it made, from what model, with what settings.

All of it is plain properties on ordinary objects, so the file needs no add-on. docs/freecad.md lists them.
"""

from __future__ import annotations

import json
from typing import Any

from .errors import Refused
from .setup import Setup, same

FORMAT = 1
_GROUP = "toolseq"


def _store(item: Any, kind: str, name: str, value: Any) -> None:
    item.addProperty(f"App::Property{kind}", name, _GROUP)
    setattr(item, name, value)
    item.setEditorMode(name, 1)


def claim(job: Any, item: Any) -> Any:
    # With the object's own name in it, the mark does not hold for a copy that the user makes.
    _store(item, "String", "ToolseqOwner", f"{job.Name}/{item.Name}")
    return item


def owns(job: Any, item: Any) -> bool:
    return bool(getattr(item, "ToolseqOwner", None) == f"{job.Name}/{item.Name}")


def create(job: Any, settings: dict[str, Any]) -> Any:
    """The group for the operations' boundaries, which also holds the record."""
    group = claim(job, job.Document.addObject("App::DocumentObjectGroup", "RoughingRegions"))
    group.Label = f"Roughing regions of {job.Label}"
    _store(group, "Integer", "ToolseqFormat", FORMAT)
    _store(group, "String", "ToolseqSettings", json.dumps(settings))
    _store(group, "String", "ToolseqFingerprint", json.dumps(Setup(job.Document, job).fingerprint()))
    return group


def find(job: Any) -> Any:
    if job is None:
        return None
    group = next((item for item in job.Document.Objects if hasattr(item, "ToolseqFormat") and owns(job, item)), None)
    if group is not None and group.ToolseqFormat > FORMAT:
        raise Refused(f'the roughing of "{job.Label}" was made by a newer toolseq; update the add-on')
    return group


def settings(job: Any) -> dict[str, Any]:
    group = find(job)
    return {} if group is None else dict(json.loads(group.ToolseqSettings))


def is_stale(job: Any) -> bool:
    """Whether the model or the stock has changed since the job's roughing was made."""
    group = find(job)
    return group is not None and not same(json.loads(group.ToolseqFingerprint), Setup(job.Document, job).fingerprint())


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
    for name in reversed(list(ours)):
        document.removeObject(name)
    return places[0] if places else None
