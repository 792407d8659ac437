import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.util.element
import ifcopenshell.validate
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kit import COLD, STEEL, Model, enrich, one_pipe, residents, size, step, without
from pytest import approx

from ifcplumb.export.step_append import highest_id
from ifcplumb.export.step_writer import encode
from ifcplumb.sample_models import Export, apartment_house
from ifcplumb.topology.identity import derived_guid


def opened(content):
    return ifcopenshell.file.from_string(content.decode())


def validation_errors(model):
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger)
    return sorted(str(entry["message"]) for entry in logger.statements)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
@pytest.mark.parametrize(("units", "metres"), [("mm", 0.001), ("m", 1), ("ft", 0.3048)])
def test_values_read_back_in_the_files_units(schema, units, metres):
    content = apartment_house(2, 1, Export(schema, units))
    results, model = size(content), opened(enrich(content))
    assert validation_errors(model) == []
    for pipe in results.pipes:
        found = ifcopenshell.util.element.get_pset(model.by_guid(pipe.guid), "IfcPlumb_Pipe")
        assert (found["RequiredDN"], found["FixtureCount"], found["Status"]) == (
            pipe.required.dn,
            pipe.fixtures,
            "sized",
        )
        assert type(found["RequiredDN"]) is int
        assert found["DesignFlow"] == approx(pipe.flow_l_s / 1000, rel=1e-5)
        assert found.get("HeadLoss", 0) * metres == approx(pipe.required.head_loss_m or 0, rel=1e-5)
        assert found.get("Slope") == pipe.required.slope
    names = {one.Name for one in model.by_type("IfcPropertySet")}
    assert names == {f"IfcPlumb_{name}" for name in ("Pipe", "Fixture", "Meter", "System", "Building", "Findings")}


def bath():
    model = Model()
    (guid,) = model.run(COLD, STEEL[15], (-2, 0, 0.5), (0, 0, 0.5))
    model.tap((0, 0, 0.5))
    return model.content, guid


def test_flow_and_velocity_in_derived_units():
    content, guid = bath()
    units = b"""#9001=IFCSIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.);#9002=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);
#9003=IFCMEASUREWITHUNIT(IFCTIMEMEASURE(3600.),#9002);#9004=IFCDIMENSIONALEXPONENTS(0,0,1,0,0,0,0);
#9005=IFCCONVERSIONBASEDUNIT(#9004,.TIMEUNIT.,'HOUR',#9003);
#9006=IFCDERIVEDUNITELEMENT(#9001,1);#9007=IFCDERIVEDUNITELEMENT(#9005,-1);
#9008=IFCDERIVEDUNIT((#9006,#9007),.VOLUMETRICFLOWRATEUNIT.,$);
#9009=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);#9010=IFCDERIVEDUNITELEMENT(#9009,1);
#9011=IFCDERIVEDUNITELEMENT(#9002,-1);#9012=IFCDERIVEDUNIT((#9010,#9011),.LINEARVELOCITYUNIT.,$);
"""
    content = content.replace(b"IFCUNITASSIGNMENT((", b"IFCUNITASSIGNMENT((#9008,#9012,").replace(
        b"DATA;\n", b"DATA;\n" + units
    )
    model = opened(enrich(content, residents(1)))
    found = ifcopenshell.util.element.get_pset(model.by_guid(guid), "IfcPlumb_Pipe")
    assert (found["DesignFlow"], found["Velocity"]) == (approx(0.09 * 3600), approx(53.03, abs=0.01))
    assert found["Summary"] == "DN15, 0.09 l/s, 0.53 m/s"


def test_a_second_run_replaces_our_sets():
    content = apartment_house(2, 1)
    assert enrich(enrich(content, residents(4)), residents(40)) == enrich(content, residents(40)) != enrich(content)


def test_our_sets_are_replaced_after_another_tool_saved_the_file():
    once = opened(enrich(apartment_house(1, 1)))
    borrowed = once.by_type("IfcPropertySingleValue")[0]
    once.create_entity("IfcPropertySet", ifcopenshell.guid.new(), None, "Theirs", None, [borrowed])
    twice = opened(enrich(once.to_string().encode()))
    assert len(twice.by_type("IfcPropertySet")) == len(once.by_type("IfcPropertySet"))
    assert validation_errors(twice) == []


def test_ifc2x3_with_no_owner_history_gets_one_once():
    pipe = one_pipe(schema="IFC2X3").replace("IFCPIPESEGMENT", "IFCFLOWSEGMENT").replace("#11,$,$)", "#11,$)").encode()
    enriched = enrich(pipe)
    assert validation_errors(opened(enriched)) == validation_errors(opened(pipe))
    assert enrich(enriched) == enriched


def test_new_entities_do_not_answer_a_dangling_reference():
    content = without(bath()[0], "IfcUnitAssignment").replace(b"DATA;\n", b"DATA;\n#8000=IFCPOLYLINE((#8001,#8002));\n")
    assert b"\n#8001=" not in enrich(content)


@pytest.mark.parametrize("name", ["revit24_house_cold", "renga_flat_vk", "bonsai_dhw", "duplex_cobie", "tricad_pipes"])
def test_real_models_gain_no_validation_error_and_lose_no_line(shared, name):
    content = (shared / "models" / f"{name}.ifc").read_bytes()
    enriched = enrich(content, lang="ru")
    assert validation_errors(opened(enriched)) == validation_errors(opened(content))
    lines = iter(enriched.splitlines(keepends=True))
    assert all(line in lines for line in content.splitlines(keepends=True))
    assert enriched.count(b"\\X4\\") == content.count(b"\\X4\\")


@given(st.text(st.characters(codec="utf-8", exclude_characters="\0")))
def test_any_text_is_read_back_by_ifcopenshell(text):
    assert opened(step(f"#10=IFCMATERIAL({encode(text)},$,$);").encode()).by_id(10).Name == text


@given(st.floats(-1e30, 1e30).filter(lambda number: number == 0 or abs(number) > 1e-30))
def test_any_real_is_read_back_by_ifcopenshell(number):
    model = opened(step(f"#10=IFCDIRECTION({encode([number, 1.0])});").encode())
    assert model.by_id(10).DirectionRatios[0] == approx(number, rel=1e-14, abs=0)


@given(st.lists(st.integers(1, 10**9 - 1), min_size=1), st.booleans())
def test_the_highest_id(ids, is_padded):
    content = b"".join(b"#%d=A();" % one + b" " * 70_000 * is_padded for one in ids[:6])
    assert highest_id(content) == max(ids[:6])


@given(st.text())
def test_derived_globalids_are_well_formed(seed):
    guid = derived_guid(seed)
    assert ifcopenshell.guid.compress(ifcopenshell.guid.expand(guid)) == guid
