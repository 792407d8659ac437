from importlib.resources import files

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import numpy as np
import pytest
from kit import inspect, size
from pytest import approx

import ifcplumb
from ifcplumb.sample_models import Export, apartment_house
from ifcplumb.sample_models.house import bundled_samples


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
@pytest.mark.parametrize("meshes", [False, True])
def test_the_house_is_valid(schema, meshes):
    model = ifcopenshell.file.from_string(apartment_house(2, 1, Export(schema, "ft", meshes=meshes)).decode())
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger, express_rules=not meshes)
    assert logger.statements == []
    assert all(model.by_type(name) for name in ("IfcWall", "IfcSlab", "IfcWindow", "IfcSpace", "IfcDistributionPort"))


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
@pytest.mark.parametrize("units", ["mm", "m", "ft"])
def test_one_house_gives_the_same_results_in_every_schema_and_unit(schema, units):
    given, usual = (ifcplumb.to_dict(size(apartment_house(3, 2, one))) for one in (Export(schema, units), Export()))
    # A port of IFC2X3 cannot say whether it is hot or cold.
    for results in (given, usual) if schema == "IFC2X3" else ():
        for key in ("rules", "not_checked"):
            results[key] = [one for one in results[key] if one["rule"] != "hot-cold-crossed"]
    assert given == usual


@pytest.mark.parametrize(("storeys", "flats"), [(1, 1), (2, 3), (5, 2), (9, 4)])
def test_every_pipe_is_sized_and_nothing_is_wrong(storeys, flats):
    results = size(apartment_house(storeys, flats))
    assert {pipe.status for pipe in results.pipes} == {"sized"}
    assert len(results.fixtures) == 4 * storeys * flats
    assert {(one.kind, one.space) for one in results.fixtures if one.kind in ("wc", "sink")} == {
        ("wc", "Bathroom"),
        ("sink", "Kitchen"),
    }
    assert [(one.rule, one.severity) for one in results.findings] == [("water-slope", "info")]


def test_our_geometry_agrees_with_the_kernels():
    content = apartment_house(1, 1, Export(units="ft", origin=(40, 50, 6), rotation_deg=30))
    model, settings = ifcopenshell.file.from_string(content.decode()), ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    for joint in inspect(content).joints:
        for guid in joint.guids:
            shape = ifcopenshell.geom.create_shape(settings, model.by_guid(guid))
            vertices = np.array(shape.geometry.verts).reshape(-1, 3)
            assert np.clip(joint.point, vertices.min(axis=0), vertices.max(axis=0)) == approx(joint.point, abs=0.002)


def test_the_bundled_samples_are_the_generators():
    for name, content in bundled_samples().items():
        assert size(files("ifcplumb.sample_models").joinpath(name).read_bytes()) == size(content)
