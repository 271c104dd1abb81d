"""Documents and tools that are not the plain case: jobs, controllers, meshes, stick-outs and parts on edge."""

import json
import re
import zipfile
from pathlib import Path
from types import SimpleNamespace

import FreeCAD
import MeshPart
import numpy as np
import pytest

import bench
import parts
from parts import box, cut
from test_command import assert_sound, command, part
from test_features import slabs
from toolseq_freecad import batch, cam, fitting, libraries, record, sides, tools
from toolseq_freecad.errors import Refused
from toolseq_freecad.planning import finish
from toolseq_freecad.setup import Setup


def saved(document, path):
    document.recompute()
    document.saveAs(str(path))
    FreeCAD.closeDocument(document.Name)
    return path


def plan_in(folder):
    return json.loads((folder / "plan.json").read_text())


@pytest.mark.parametrize("moved", ["job", "bit"])
def test_a_job_of_a_newer_freecad_is_refused(tmp_path, moved):
    """From release to release, FreeCAD has moved the module of its jobs, and then that of its bits."""
    ours = saved(bench.with_job(part()).document, tmp_path / "ours.FCStd")
    with zipfile.ZipFile(ours) as old, zipfile.ZipFile(tmp_path / "new.FCStd", "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == "Document.xml":
                content = content.replace(f'module="{cam.module(moved).__name__}"'.encode(), b'module="Path.Later"')
                content = re.sub(rb'ProgramVersion="[^"]*"', b'ProgramVersion="7.1R1"', content)
            new.writestr(name, content)
    done = command(tmp_path / "new.FCStd", "--tools", "12", "--out", tmp_path / "out")
    assert (done.returncode, list((tmp_path / "out").iterdir())) == (1, [])
    assert 'cannot load the job "Job"; open the file in FreeCAD 7.1' in done.stderr


def test_one_of_several_jobs_is_picked_by_name(tmp_path):
    setup = bench.with_job(part())
    tall = cam.module("job").Create("Job", [setup.document.Part])
    tall.Label, tall.Stock.ExtZpos = "Tall stock", 2
    start = (saved(setup.document, tmp_path / "a.FCStd"), "--tools", "12x30", "--out", tmp_path)
    for flags, cure in (((), "name one with --job"), (("--job", "Short"), 'no job "Short"')):
        done = command(*start, *flags)
        assert (done.returncode, cure in done.stderr, '"Job", "Tall stock"' in done.stderr) == (1, True, True)
    assert command(*start, "--job", "Tall stock").returncode == 0
    assert plan_in(tmp_path / "a")["stock_top"] == pytest.approx(22)


@pytest.mark.parametrize("number", [1, 2])
def test_of_two_controllers_for_one_tool_it_says_which_it_takes(tmp_path, number):
    setup = bench.with_job(cut(box(0, 0, 20, 20, -5), box(4, 4, 16, 16, -1, radius=3)))
    first = setup.job.Tools.Group[0]
    second = cam.module("controller").Create("Gentle", first.Tool, number)
    first.Label, first.HorizFeed, second.HorizFeed = "Brisk", "600 mm/min", "240 mm/min"
    setup.job.Proxy.addToolController(second)
    start = (saved(setup.document, tmp_path / "a.FCStd"), "--out", tmp_path)
    for flags, used, other, feed in (
        ((), "Brisk", "Gentle", 600),
        (("--controller", "Gentle"), "Gentle", "Brisk", 240),
    ):
        said = command(*start, *flags).stderr
        assert f'"{used}" is used, with its feeds, and not "{other}"; for another, give --controller {other}' in said
        assert plan_in(tmp_path / "a")["sequence"][0]["cutting"]["feed"]["value"] == pytest.approx(feed)
    assert '--controller names "Slow"' in command(*start, "--controller", "Slow").stderr


def test_a_controller_gives_its_end_mill_or_is_named():
    controller = bench.with_job(part()).job.Tools.Group[0]
    controller.Label, controller.HorizFeed, controller.ToolNumber = "Mine", "600 mm/min", 4
    tool = tools.of_controller(controller)
    assert [tool[key] for key in ("diameter", "feed", "number")] == pytest.approx([5, 600, 4])
    controller.Tool.BitShape = str(Path(controller.Tool.BitShape).with_name("drill.fcstd"))
    with pytest.raises(Refused, match=r'"Mine" has no usable end mill: .*drill'):
        tools.of_controller(controller)
    controller.Tool = None
    with pytest.raises(Refused, match='"Mine" has no tool bit'):
        tools.of_controller(controller)


def meshed(shape):
    return MeshPart.meshFromShape(Shape=shape, LinearDeflection=0.005, AngularDeflection=0.5)


def of_mesh(mesh):
    model = FreeCAD.newDocument().addObject("Mesh::Feature", "Scan")
    model.Mesh = mesh
    return Setup(model.Document, None, [model])


@pytest.mark.parametrize("name", ["bracket", "sculpted", "flange"])
def test_a_mesh_has_the_pockets_of_its_solid_and_so_has_its_job(name):
    shape = parts.OWN[name]()
    expected, setup = np.array(slabs(bench.session(bench.bare(shape)).job)), of_mesh(meshed(shape))
    for each in (setup, Setup(setup.document, setup.make_job())):
        assert np.array(slabs(bench.session(each).job)) == pytest.approx(expected, rel=2e-3)


def test_a_meshs_holes_are_drilled():
    setup = of_mesh(meshed(parts.bracket()))
    plan = bench.session(setup).plan(tools.from_libraries(["6x25"], "aluminium"), {}).plan
    assert [pocket["status"] for pocket in plan["pockets"]].count("drill") == 2


def test_a_mesh_with_a_gap_is_refused_and_a_moved_one_is_noticed():
    mesh = meshed(part())
    setup = of_mesh(mesh)
    bench.session(setup)
    setup.models[0].Placement.Base.x += 0.01
    with pytest.raises(Refused, match="has changed"):
        setup.check_unchanged()
    top = [facet for facet in mesh.Facets if facet.Normal.z > 0.9 and facet.Points[0][2] > 19]
    mesh.removeFacets([max(top, key=lambda facet: facet.Area).Index])
    with pytest.raises(Refused, match=r'the mesh "Scan": it is open at X.* Z20 mm'):
        bench.session(of_mesh(mesh))


@pytest.mark.parametrize("kind", ["stl", "obj", "ply"])
def test_the_command_roughs_a_mesh(tmp_path, kind):
    shape = part()
    shape.rotate((0, 0, 0), (1, 0, 0), 90)
    meshed(shape).write(str(tmp_path / f"a.{kind}"))
    (tmp_path / f"torn.{kind}").write_text("solid")
    done = command(tmp_path / f"torn.{kind}", tmp_path / f"a.{kind}", "--tools=12x30", "--axis=-Y", "--out", tmp_path)
    assert ("export it again" in done.stderr, "taken to be 60 x 40 x 15 mm" in done.stderr) == (True, True), done.stderr
    (pocket,) = assert_sound(tmp_path / "a")[1]["pockets"]
    assert (pocket["top"], pocket["floor"]) == pytest.approx((20, 14))


def deep():
    return cut(box(0, 0, 30, 30, -25), box(5, 5, 25, 25, -22.5, radius=4))


def test_a_tool_that_is_too_short_is_named_and_can_be_stuck_out(tmp_path):
    deep().exportStep(str(tmp_path / "a.step"))
    start = (tmp_path / "a.step", "--tools", parts.library(tmp_path, {6: 15}), "--out", tmp_path)
    short = command(*start)
    assert short.returncode == 1
    assert 'tool "D6" is too short for "P1": it is taken to reach 15 mm, and 22.5 mm is needed' in short.stderr
    assert "give --stick-out D6=LENGTH" in short.stderr
    assert '--stick-out names "T9"' in command(*start, "--stick-out", "T9=25").stderr
    done = command(*start, "--stick-out", "T11=1in", "--stepdown", "3")
    assert (done.returncode, "the shank will rub" in done.stderr) == (0, True), done.stderr
    (step,) = plan_in(tmp_path / "a")["sequence"]
    assert (step["reach"], step["cutting"]["stepdown"]["value"]) == pytest.approx((25.4, 3))
    assert record.settings(FreeCAD.openDocument(str(tmp_path / "a/part.FCStd")).Job)["stick_outs"] == {"D6": 25.4}


def test_a_tool_is_named_though_it_faces_the_stock_but_not_if_its_shank_is_wide():
    session, rack = bench.session(bench.with_job(deep())), tools.from_libraries(["6x15"], "aluminium")
    planned = session.plan(rack, {})
    assert planned.plan["sequence"]
    assert [(one["tools"], one["pockets"]) for one in fitting.too_short(planned)] == [(["D6x15"], [1])]
    rack.tools[0]["shank_diameter"] = 8
    assert fitting.too_short(session.plan(rack, {})) == []


@pytest.mark.parametrize("data", [None, {}, {"materials": ["aluminium"]}, {"materials": ["wood"]}])
def test_the_stepdown_holds_large_tools_back_and_sends_no_small_one_deeper(data):
    session = bench.session(bench.bare(cut(box(0, 0, 70, 50, -12), box(5, 5, 65, 45, -10, radius=1))))
    rack = tools.from_libraries(["12x30,2x12"], "aluminium")
    if data is not None:
        rack.tools[0].update(library_data=data, rpm=8000, feed=1200, stepdown=6, slot_stepdown=5, slot_feed=900)
    settings = {"options": {"sequence": ["D12x30", "D2x12"], "corner_radius": 1}}
    free, held = (
        [
            step["cutting"]["stepdown"]["value"]
            for step in session.plan(*fitting.fitted(None, rack, one, "mm")).plan["sequence"]
        ]
        for one in (settings, {**settings, "stepdown": 2.5})
    )
    assert free[0] > 2.5 > free[1]
    assert held == [2.5, free[1]]


def test_for_a_part_on_edge_the_likelier_side_is_suggested(tmp_path):
    shape = cut(box(0, 0, 60, 40, -12), box(5, 5, 55, 30, -8, radius=3), box(20, 34, 40, 40, -9, -3))
    shape.rotate((0, 0, 0), (1, 0, 0), 90)
    shape.exportStep(str(tmp_path / "a.step"))
    start = (tmp_path / "a.step", "--tools", "4x20", "--out", tmp_path)
    planned, refused = command(*start), command(*start, "--axis", "+X")
    assert (planned.returncode, refused.returncode) == (0, 1)
    assert all("from its -Y side; give --axis -Y" in done.stderr for done in (planned, refused))
    assert "wrong way up" not in command(*start, "--axis", "-Y").stderr


def test_a_tall_part_with_a_deep_pocket_is_left_as_it_stands():
    tall = cut(box(0, 0, 20, 30, -60), box(5, 5, 15, 25, -40))
    assert finish(sides.likelier(bench.bare(tall))) is None
    tall.rotate((0, 0, 0), (1, 0, 0), 180)
    assert finish(sides.likelier(bench.bare(tall))) == "-Z"


def test_no_other_side_is_suggested_for_a_real_solid_that_lies_right(real):
    assert finish(sides.likelier(batch.open_part(*real))) is None


def test_freecads_own_library_is_found():
    (path,) = libraries.of_freecad()
    assert 5 in [tool["diameter"] for tool in tools.from_libraries([path], "aluminium").tools]


def test_in_an_asset_folder_the_library_in_use_comes_first(tmp_path):
    """With the functions that FreeCAD 1.1 has."""
    preferences = SimpleNamespace(
        getAssetPath=lambda: tmp_path / "assets",
        getBuiltinLibraryPath=lambda: tmp_path / "built in/Library",
        getLastToolLibrary=lambda: "toolbitlibrary://rack",
    )
    assert libraries.of_freecad(preferences) == []
    built_in = parts.library(tmp_path / "built in")
    assert libraries.of_freecad(preferences) == [built_in]
    own = Path(parts.library(tmp_path / "assets/Tools"))
    own.with_name("another.fctl").write_text("{}")
    assert libraries.of_freecad(preferences) == [str(own), str(own.with_name("another.fctl"))]
