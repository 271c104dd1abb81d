"""native.cpp. Its functions raise errors.Refused, and errors.Cancelled once `progress` returns False."""

from collections.abc import Callable

def register_command(factory: Callable[[str, str], object], /) -> str:
    """Adds factory(label, tooltip) to FreeCAD's commands, and gives its name."""

def add_to_workbench(workbench: object, menu: str, command: str, /) -> None:
    """Puts the command in a menu and a toolbar of the active workbench."""

def session() -> object:
    """A planner, which keeps its pockets and their geometry."""

def load(session: object, solid: str, progress: Callable[[int, float], bool], /) -> str:
    """Finds the pockets of a solid, and gives them as a job. Other threads run meanwhile."""

def plan(session: object, patch: str, progress: Callable[[int, float], bool], /) -> tuple[str, str, object]:
    """Plans the pockets with a merge patch. Gives the job, the plan and its handle."""

def regions(plan: object, progress: Callable[[int, float], bool], /) -> str:
    """The outlines of what each tool cuts, and of what is left."""

def toolpath(plan: object, progress: Callable[[int, float], bool], /) -> tuple[str, list[float]]:
    """The plan's moves, which have passed the check, and the minutes of each step."""

def write_sheet(plan: object, path: str, /) -> None:
    """Writes the kind of sheet that the path's extension names."""

def read_tools(sources: list[tuple[str, str | None]], options: str, prices: list[str] = ..., /) -> str:
    """Merges files or lists of diameters (text, None), the contents of files (name, text) and sheets of prices."""

def names_tools(argument: str, /) -> bool:
    """Whether an argument is a tool library or a list of diameters."""

def flags() -> str:
    """The planning and machine flags of `toolseq plan`, as toolseq_flags_to_json lists them."""

def apply_flags(patch: str, flags: str, /) -> str:
    """The job that a merge patch makes of an empty one, with flags as toolseq_job_apply_flags takes them."""
