"""FreeCAD's CAM workbench, whose names differ between 0.20, 1.0 and 1.1. They are probed, not read off the version."""

from __future__ import annotations

import contextlib
import importlib
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import FreeCAD

from .errors import Refused

MENUS = {"PathWorkbench": "&Path", "CAMWorkbench": "&CAM"}
_MODULES = {
    "job": ("Path.Main.Job", "PathScripts.PathJob"),
    "stock": ("Path.Main.Stock", "PathScripts.PathStock"),
    "pocket": ("Path.Op.PocketShape", "PathScripts.PathPocketShape"),
    "ramp": ("Path.Dressup.Gui.RampEntry", "PathScripts.PathDressupRampEntry"),
    "controller": ("Path.Tool.Controller", "PathScripts.PathToolController"),
    "bit": ("Path.Tool.toolbit", "Path.Tool.Bit", "PathScripts.PathToolBit"),
    "utils": ("PathScripts.PathUtils",),
    "linuxcnc": (
        "Path.Post.scripts.linuxcnc_legacy_post",
        "Path.Post.scripts.linuxcnc_post",
        "PathScripts.post.linuxcnc_post",
    ),
    "job_view": ("Path.Main.Gui.Job", "PathScripts.PathJobGui"),
    "operation_view": ("Path.Op.Gui.Base", "PathScripts.PathOpGui"),
    "pocket_view": ("Path.Op.Gui.PocketShape", "PathScripts.PathPocketShapeGui"),
    "icon_view": ("Path.Base.Gui.IconViewProvider", "PathScripts.PathIconViewProvider"),
    "bit_view": ("Path.Tool.Gui.Bit", "PathScripts.PathToolBitGui"),
    "controller_view": ("Path.Tool.Gui.Controller", "PathScripts.PathToolControllerGui"),
}


def module(role: str) -> Any:
    for name in _MODULES[role]:
        try:
            return importlib.import_module(name)
        except ModuleNotFoundError as error:
            if not name.startswith(error.name or "?"):
                raise
    raise Refused(f"this FreeCAD has none of {', '.join(_MODULES[role])}; use FreeCAD 0.20 or 1.0")


def jobs(document: Any) -> list[Any]:
    kind = module("job").ObjectJob
    return [item for item in document.Objects if isinstance(getattr(item, "Proxy", None), kind)]


@contextlib.contextmanager
def plain_bits() -> Iterator[None]:
    """In a window, FreeCAD's maker of tool bits commits an undo step of its own, which would split ours."""
    bits = module("bit")
    if not FreeCAD.GuiUp or not hasattr(bits, "Factory"):
        yield
        return
    module("bit_view")  # Importing it puts that maker in place.
    usual, bits.Factory = bits.Factory, bits.ToolBitFactory()
    try:
        yield
    finally:
        bits.Factory = usual


def new_job(models: list[Any], box: Any) -> Any:
    """A job whose stock is this bounding box."""
    document = models[0].Document
    job = module("job").Create("Job", models)
    default = job.Stock
    size = FreeCAD.Vector(box.XLength, box.YLength, box.ZLength)
    corner = FreeCAD.Placement(FreeCAD.Vector(box.XMin, box.YMin, box.ZMin), FreeCAD.Rotation())
    job.Stock = module("stock").CreateBox(job, size, corner)
    document.removeObject(default.Name)
    if FreeCAD.GuiUp:
        show_job(job)
    document.recompute()
    return job


def new_bit(tool: dict[str, Any], label: str) -> Any:
    """A tool bit, in the active document, for a tool with every length given in mm."""
    shape = "bullnose" if tool["corner_radius"] else "endmill"
    lengths = {
        "Diameter": tool["diameter"],
        "CuttingEdgeHeight": tool["flute_length"],
        "ShankDiameter": tool["shank_diameter"],
        "Length": tool["length"],
    }
    bits = module("bit")
    if shape == "bullnose" and hasattr(bits, "Factory"):
        lengths["FlatRadius"] = tool["diameter"] / 2 - tool["corner_radius"]
    elif shape == "bullnose":
        lengths["CornerRadius"] = tool["corner_radius"]
    parameters = {key: f"{value:.6f} mm" for key, value in lengths.items()}
    attributes = {"version": 2, "name": label, "shape": f"{shape}.fcstd", "parameter": parameters, "attribute": {}}
    if hasattr(bits, "Factory"):
        bit = bits.Factory.CreateFromAttrs(attributes)
        if FreeCAD.GuiUp:
            module("bit_view").ViewProvider(bit.ViewObject, "ToolBit")
    else:
        asset = bits.ToolBit.from_dict({**attributes, "shape-type": shape.capitalize()})
        bit = asset.attach_to_doc(doc=FreeCAD.ActiveDocument)
    if tool.get("flutes") and hasattr(bit, "Flutes"):
        bit.Flutes = tool["flutes"]
    hide(bit)
    return bit


def new_pocket(job: Any, controller: Any) -> Any:
    """A Pocket operation that clears by offsets."""
    utils = module("utils")
    # In a job with several controllers, FreeCAD would ask the user for one, and fails without a window.
    asking = utils.UserInput
    utils.UserInput = SimpleNamespace(
        selectedToolController=lambda: controller, chooseToolController=lambda _: controller
    )
    try:
        pocket = module("pocket").Create("Pocket_Shape", parentJob=job)
    finally:
        utils.UserInput = asking
    pocket.ToolController = controller
    setattr(pocket, "ClearingPattern" if hasattr(pocket, "ClearingPattern") else "OffsetPattern", "Offset")
    if FreeCAD.GuiUp:
        show_pocket(pocket)
    return pocket


def keep_tool_down(pocket: Any, keep: bool) -> None:
    if hasattr(pocket, "KeepToolDown"):
        pocket.KeepToolDown = keep
    else:
        pocket.setExpression("RetractThreshold", None)
        pocket.RetractThreshold = pocket.ToolController.Tool.Diameter.Value if keep else 0


def new_ramp(job: Any, pocket: Any) -> Any:
    """A ramp entry dress-up, which takes the operation's place in the job."""
    ramp = job.Document.addObject("Path::FeaturePython", "RampEntryDressup")
    module("ramp").ObjectDressup(ramp)
    ramp.Base = pocket
    job.Proxy.addOperation(ramp, pocket, True)
    if FreeCAD.GuiUp:
        show_ramp(ramp)
    return ramp


def post(operations: list[Any]) -> str:
    """These operations as a LinuxCNC program in mm."""
    items, loaded = [], None
    for operation in operations:
        controller = operation.Base.ToolController
        if controller is not loaded:
            items.append(controller)
            loaded = controller
        items.append(operation)
    program = module("linuxcnc").export(items, "-", "--no-show-editor --no-header")
    if not program:
        raise Refused("FreeCAD's linuxcnc post-processor gave no program")
    return str(program)


def hide(item: Any) -> None:
    item.Visibility = False


def _give_view(item: Any, view: Any) -> None:
    # FreeCAD attaches only an object's first view provider, and one read from a headless file has had a stand-in.
    if item.ViewObject.Proxy is not None:
        view.attach(item.ViewObject)
    item.ViewObject.Proxy = view


def show_job(job: Any) -> None:
    view = module("job_view").ViewProvider(job.ViewObject)
    view.deleteOnReject = False
    _give_view(job, view)
    job.ViewObject.addExtension("Gui::ViewProviderGroupExtensionPython")


def show_pocket(pocket: Any) -> None:
    view = module("operation_view").ViewProvider(pocket.ViewObject, module("pocket_view").Command.res)
    # Otherwise Cancel in its own panel would delete it.
    view.deleteOnReject = False
    _give_view(pocket, view)


def show_ramp(ramp: Any) -> None:
    ramp.ViewObject.Proxy = module("ramp").ViewProviderDressup(ramp.ViewObject)
    hide(ramp.Base)


def show_if_headless(job: Any) -> None:
    """A file that was saved without a window has no view providers, so its job could be neither seen nor edited."""
    if job.ViewObject.Proxy not in (None, 0, 1):
        return
    for item in (job.Stock, *job.Model.Group):
        module("icon_view").ViewProvider(item.ViewObject, "Stock" if item is job.Stock else "BaseGeometry")
    show_job(job)
    for controller in job.Tools.Group:
        module("controller_view").ViewProvider(controller.ViewObject)
        hide(controller.Tool)
    hide(job.Stock)
    for model in job.Model.Group:
        model.Visibility = True
    for operation in job.Operations.Group:
        if hasattr(operation, "ToolseqOwner"):
            show_pocket(operation.Base)
            show_ramp(operation)
            operation.Visibility = True
