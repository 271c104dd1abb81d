"""Takes a part from its solid to its program, and holds the program to the plan."""

from __future__ import annotations

import contextlib
import importlib
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace

import FreeCAD
import Part

import gcode
import sweep
from toolseq_freecad import cam, fitting, operations, posts, tools
from toolseq_freecad.planning import Planned, Session, finish
from toolseq_freecad.setup import Setup

# Our own parts are roughed closely, so that small tools have work to do.
OPTIONS = {"allowance": 0.3, "coverage": 0.98, "objective": "time"}


def bare(shape) -> Setup:
    document = FreeCAD.newDocument()
    model = document.addObject("Part::Feature", "Part")
    model.Shape = shape
    document.recompute()
    return Setup(document, None, [model])


def with_job(shape) -> Setup:
    """In a job as FreeCAD makes it: stock 1 mm larger all round, and a 5 mm tool."""
    setup = bare(shape)
    job = cam.module("job").Create("Job", setup.solids)
    setup.document.recompute()
    return Setup(setup.document, job)


def session(setup: Setup, units="mm") -> Session:
    notes = []
    return Session(finish(setup.read(notes)), notes, units)


@dataclass
class Run:
    planned: Planned
    made: operations.Made

    @cached_property
    def text(self) -> str:
        return posts.linuxcnc(self.made.job, self.made.operations)

    @cached_property
    def program(self) -> gcode.Program:
        return gcode.read(self.text)

    @cached_property
    def report(self) -> sweep.Report:
        return swept(self.program, self.made.job, self.planned.job, self.planned.plan)

    def faults(self) -> list[str]:
        return faults(self.program, self.report, self.planned.plan)

    def unannounced_plunges(self) -> list[str]:
        return unannounced(self.report.plunges, self.planned.plan)


def rough(setup: Setup, library: str | None, **options) -> Run:
    rack = tools.from_libraries([library], "aluminium") if library else tools.from_job(setup.job)
    settings = {"options": options}
    read = session(setup)
    settings = fitting.with_theirs(setup.job, read, settings)
    planned = read.plan(*fitting.fitted(setup.job, rack, settings, "mm"))
    return Run(planned, finish(operations.apply(setup, planned, settings)))


def swept(program, cam_job, job=None, plan=None, points=sweep.STOCK_POINTS) -> sweep.Report:
    used = filter(None, map(cam.controller_of, filter(cam.is_active, cam_job.Operations.Group)))
    diameters = {one.ToolNumber: one.Tool.Diameter.Value for one in used}
    model = sweep.Model(Part.makeCompound([model.Shape for model in cam_job.Model.Group]))
    pockets, allowance = (job["pockets"], plan["allowance"]) if job else ((), 0)
    return sweep.run(program, diameters, model, cam_job.Stock.Shape.BoundBox, pockets, allowance, points)


def unannounced(plunges: list[str], plan: dict) -> list[str]:
    """The plunges of tools that no danger says will plunge."""
    said = [one["tools"] for one in plan["diagnostics"] if one["code"] == "no_room_to_enter"]
    excused = [f"(T{step['number']} " for step in plan["sequence"] if [step["tool"]] in said]
    return [where for where in plunges if not any(tool in where for tool in excused)]


def posted(job, post="linuxcnc", arguments="") -> list[str]:
    """The files that FreeCAD's own command would write for the job as it stands. It does not recompute either."""
    arguments = f"--no-show-editor --no-header {arguments}"
    try:
        from Path.Post.Processor import PostProcessorFactory
    except ImportError:
        from PathScripts.PathPost import CommandPathPost
        from PathScripts.PathPostProcessor import PostProcessor

        with tempfile.TemporaryDirectory() as folder:
            file, texts = Path(folder, "out.nc"), []
            for items in CommandPathPost().buildPostList(job):
                PostProcessor.load(post).export(items, str(file), arguments)
                texts.append(file.read_text())
        return texts
    processor = PostProcessorFactory.get_post_processor(job, post)
    return [processor.script_module.export(items, "-", arguments) for _, items in processor._buildPostList()]


def add_controller(job, number, diameter, corner_radius=0, feed=0):
    lengths = {"diameter": diameter, "shank_diameter": diameter, "flute_length": 20, "length": 60}
    bit = cam.new_bit({**lengths, "corner_radius": corner_radius, "flutes": 2}, f"Mill ({diameter})")
    controller = cam.module("controller").Create(f"TC {number}", bit, number)
    job.Proxy.addToolController(controller)
    if feed:
        controller.HorizFeed, controller.VertFeed, controller.SpindleSpeed = feed / 60, feed / 360, 6000
    return controller


def imported(*names):
    for name in names:
        with contextlib.suppress(ImportError):
            return importlib.import_module(name)
    raise ImportError(names)


def users_operation(job, kind="Profile", controller=None):
    """One of FreeCAD's own, at the end of the job."""
    controller, utils = controller or job.Tools.Group[0], importlib.import_module("PathScripts.PathUtils")
    # In a job with several controllers, FreeCAD would ask the user for one.
    chooser = SimpleNamespace(selectedToolController=lambda: controller, chooseToolController=lambda _: controller)
    asking, utils.UserInput = utils.UserInput, chooser
    try:
        operation = imported(f"Path.Op.{kind}", f"PathScripts.Path{kind}").Create(kind, parentJob=job)
    finally:
        utils.UserInput = asking
    operation.ToolController = controller
    job.Document.recompute()
    return operation


def dressed(job, operation):
    """FreeCAD's boundary dress-up, in the operation's place."""
    dress_up = imported("Path.Dressup.Boundary", "PathScripts.PathDressupPathBoundary").Create(operation)
    job.Document.recompute()
    return dress_up


def faults(program, report, plan) -> list[str]:
    """Every way in which the program is not what the plan promised."""
    found = [f"gouge: {where}" for where in report.gouges[:5]]
    found += [f"rapid through stock: {where}" for where in report.rapids[:5]]
    if program.changes != [step["number"] for step in plan["sequence"]]:
        found.append(f"tools are loaded in the order {program.changes}")
    for step in plan["sequence"]:
        depths = [step["cutting"].get(key, {"value": 0})["value"] for key in ("stepdown", "adaptive_stepdown")]
        if report.deepest[step["number"]] > max(depths) + sweep.GOUGE:
            found.append(f"too deep: {step['tool']} takes {report.deepest[step['number']]:.2f} mm at once")
    for pocket, reached in zip(plan["pockets"], report.coverage):
        if pocket["cuts"] and reached < pocket["coverage"] - sweep.SAMPLING:
            found.append(f"coverage: {pocket['name']} has {reached:.3f} of the promised {pocket['coverage']:.3f}")
    return found
