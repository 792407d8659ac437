import re
from pathlib import Path

import ifcopenshell
import ifcopenshell.util.pset
import ifcopenshell.validate
import kit
import pytest
from ifctester import ids

import ifcplumb
from ifcplumb import export
from ifcplumb.export.sets.catalogue import known_sets
from ifcplumb.sample_models import Export, apartment_house, tower_house


def failed(path, content):
    specifications = ids.open(str(path), validate=True)
    specifications.validate(ifcopenshell.file.from_string(content.decode()))
    return [one.name for one in specifications.specifications if not one.status]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return ifcplumb.plugin("ids", tmp_path_factory.mktemp("ids"))


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_the_sample_passes_both(files, schema):
    content = apartment_house(2, 1, Export(schema=schema))
    assert failed(files[0], content) == []
    assert [failed(one, kit.enrich(content)) for one in files] == [[], []]


def test_a_model_that_lacks_the_data_fails(files):
    poor = kit.without(apartment_house(2, 1, Export(systems=False, proxies=True)), "IfcRelAssociatesMaterial")
    assert [name.split(",")[0] for name in failed(files[0], poor)] == [
        "Fixtures are typed",
        "Pipes are in systems",
        "Pipes have a material",
    ]
    assert len(failed(files[1], apartment_house(2, 1))) == 2
    retyped = re.sub(rb"('RequiredDN',\$,)IFCINTEGER\((\d+)\)", rb"\1IFCLABEL('\2')", kit.enrich(apartment_house(2, 1)))
    assert "IfcPlumb_Pipe: A pipe as it is required" in failed(files[1], retyped)


def test_the_russian_ones_hold_pumps_regulators_and_fire_valves(tmp_path):
    _, enriched = ifcplumb.plugin("ids", tmp_path, "ru")
    assert failed(enriched, kit.enrich(tower_house(12, 1), {"supply": {"guaranteed_head_m": 20}})) == []


def test_every_property_that_is_written_is_in_the_catalogue():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(export.__file__).parent.rglob("*_sets.py"))
    written = set(re.findall(r'\(\s*"(\w+)",\s+M\.(\w+),', source))
    known = {(one.name, one.measure.name) for own in known_sets() for one in own.properties}
    assert len(written) > 70
    assert written <= known


def test_the_templates_are_valid_and_describe_every_set(tmp_path):
    (path,) = ifcplumb.plugin("templates", tmp_path, "ru")
    templates, log = ifcopenshell.open(path), ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(templates, log, express_rules=True)
    assert log.statements == []
    library = ifcopenshell.util.pset.PsetQto("IFC4", [templates])
    assert "IfcPlumb_Pipe" in library.get_applicable_names("IfcPipeSegment")
    for own in ifcopenshell.file.from_string(kit.enrich(apartment_house(2, 1)).decode()).by_type("IfcPropertySet"):
        types = {one.Name: one.PrimaryMeasureType for one in library.get_by_name(own.Name).HasPropertyTemplates}
        assert all(types[one.Name] == one.NominalValue.is_a() for one in own.HasProperties)
