"""Reads DXF sheets with ezdxf, which shares no code with toolseq. Run by scripts/test-sheet."""

import json
import math

import ezdxf
import ezdxf.path
from browser import BRACKET, CASES, SheetCase, rectangle


def polygon(polyline):
    return [(point.x, point.y) for point in ezdxf.path.make_path(polyline).flattening(0.0005)]


def area(polyline):
    """Positive for an outer loop, and negative for an island."""
    points = polygon(polyline)
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(points, points[1:] + points[:1], strict=True)) / 2


class Drawing(SheetCase):
    def read(self, job, *flags):
        """Returns the drawing, its entities by layer, and the plan."""
        path, plan = self.sheet(job, *flags, name="cut.dxf")
        drawing = ezdxf.readfile(path)
        audit = drawing.audit()
        self.assertEqual((audit.errors, audit.fixes), ([], []))
        layers = drawing.modelspace().groupby("layer")
        for name in layers:
            self.assertRegex(name, r"^[A-Z0-9_-]{1,31}$")
            self.assertIn(name, drawing.layers)
        self.assertTrue(all(loop.is_closed for loop in drawing.modelspace().query("POLYLINE")))
        return drawing, layers, plan

    def test_an_inch_boundary_is_the_pocket_less_the_allowance(self):
        rounded = [[0.5, 0], [3.5, 0, 0.414213562], [4, 0.5], [4, 2.5, 0.414213562]]
        rounded += [[3.5, 3], [0.5, 3, 0.414213562], [0, 2.5], [0, 0.5, 0.414213562]]
        pocket = {"top": 1, "depth": 0.25, "boundary": rounded, "islands": [[[1.5, 1.5, 1], [2.5, 1.5, 1]]]}
        tools = [{"number": 4, "diameter": 0.5}]
        job = {"units": "in", "pockets": [pocket], "tools": tools, "options": {"allowance": 0.02}}
        drawing, layers, _ = self.read(self.put("job.json", json.dumps(job)))
        self.assertEqual(drawing.header["$INSUNITS"], 1)
        island, outer = sorted(layers["01_T4_D0_5"], key=area)
        self.assertAlmostEqual(area(outer), 3.96 * 2.96 - (4 - math.pi) * 0.48**2, delta=0.005)
        self.assertAlmostEqual(area(island), -math.pi * 0.52**2, delta=0.005)
        self.assertEqual((outer.dxf.elevation.z, outer.dxf.thickness), (0.75, 0.25))

    def test_a_second_tool_gets_only_the_corners(self):
        tools = [{"name": "A", "number": 1, "diameter": 20}, {"name": "B", "number": 2, "diameter": 4}]
        job = {"pockets": [{"depth": 3, "boundary": rectangle(0, 0, 100, 80)}], "tools": tools}
        drawing, layers, _ = self.read(self.put("job.json", json.dumps(job)), "--sequence", "A,B")
        self.assertEqual(drawing.header["$INSUNITS"], 4)
        self.assertEqual(len(layers["02_T2_D4"]), 4)
        for corner in layers["02_T2_D4"]:
            for x, y in polygon(corner):
                self.assertTrue(-0.01 <= min(x, 100 - x) < 25 and -0.01 <= min(y, 80 - y) < 25, (x, y))

    def test_every_step_has_a_layer(self):
        for job in [CASES / "traps.json", CASES / "plate-183.json"]:
            _, layers, plan = self.read(job)
            steps = [f"{at:02}_T{step['number']}_D{step['diameter']:g}" for at, step in enumerate(plan["sequence"], 1)]
            self.assertEqual(list(layers), [*steps, "POCKETS"])

    def test_depth_layers_hold_one_floor_each(self):
        _, layers, plan = self.read(BRACKET, "--depth-layers")
        cuts = {(cut["step"], round(pocket["floor"], 6)) for pocket in plan["pockets"] for cut in pocket["cuts"]}
        steps = {name: loops for name, loops in layers.items() if name[0].isdigit()}
        self.assertEqual(len(steps), len(cuts))
        for name, loops in steps.items():
            floor = float(name.split("_Z")[1].replace("_", "."))
            self.assertEqual({loop.dxf.elevation.z for loop in loops}, {floor})
        holes = [(*hole.dxf.center, hole.dxf.radius) for hole in layers["DRILL"]]
        self.assertEqual(holes, [(5.625, 0.525, -0.5, 0.1005), (4.075, 2.75, -0.5, 0.1005)])
        self.assertEqual([area(layers[name][0]) for name in ["OUTLINE", "KEEP_OUT"]], [24, 0.375])
