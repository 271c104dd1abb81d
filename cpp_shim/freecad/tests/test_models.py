"""STEP and STL files as the command reads them with no CAD program, against the same files in FreeCAD."""

import MeshPart
import pytest

import models
import parts

_SLOW = pytest.mark.slow("more seeded solids")


@pytest.mark.parametrize("side", models.SIDES)
def test_a_real_solid_has_the_same_pockets_and_is_not_gouged(real, side, tmp_path):
    path, _ = real
    models.assert_agrees(path, side, parts.library_for(path.name, tmp_path))


@pytest.mark.parametrize("seed", [pytest.param(seed, marks=_SLOW if seed > 3 else []) for seed in range(40)])
def test_a_seeded_solid_has_the_same_pockets_and_is_not_gouged(seed, library, tmp_path):
    schema, unit = ("AP203", "AP214IS", "AP242DIS")[seed % 3], ("MM", "INCH", "MM", "M", "MM")[seed % 5]
    path = models.export(models.seeded(seed), tmp_path / f"seed-{seed}.step", schema, unit)
    for side in models.SIDES:
        models.assert_agrees(path, side, library)


@pytest.mark.parametrize("name", parts.OWN)
def test_a_mesh_has_the_pockets_of_its_solid(name, library, tmp_path):
    shape, stl = parts.OWN[name](), tmp_path / f"{name}.stl"
    MeshPart.meshFromShape(Shape=shape.copy(), LinearDeflection=0.05, AngularDeflection=0.5).write(str(stl))
    models.assert_agrees(models.export(shape, tmp_path / f"{name}.step"), "+Z", library, stl)
