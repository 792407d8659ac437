"""The copy with the required sizes applied."""

import ifcopenshell
import ifcopenshell.api.pset
import ifcopenshell.util.element
import ifcopenshell.validate
import kit
import pytest
from kit import COLD, STEEL
from pytest import approx

import ifcplumb
from ifcplumb.sample_models import Export, apartment_house

CROWDED = kit.residents(2500, layout={"propose": False})
STANDARD = "Pset_PipeSegmentTypeCommon"


def applied(content, folder, project=CROWDED):
    (path := folder / "a.ifc").write_bytes(content)
    results = ifcplumb.size(path, project=project, output=folder / "out", formats="json", apply_sizes=True)
    assert path.read_bytes() == content
    return results, folder / "out" / "a-sized.ifc"


def complaints(model):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log)
    return [one["message"] for one in log.statements]


@pytest.mark.parametrize(
    "export", [Export(), Export(schema="IFC2X3", units="m"), Export(units="ft"), Export(meshes=True)], ids=str
)
def test_an_undersized_house_has_no_velocity_error_afterwards(tmp_path, export):
    results, copy = applied(apartment_house(3, 1, export), tmp_path)
    after = ifcplumb.check(copy, project=CROWDED)
    assert kit.findings(results, "water-velocity")
    assert not kit.findings(after, "water-velocity")
    assert {one.guid: one.modelled.dn for one in after.pipes} == {
        one.guid: (one.required or one.modelled).dn for one in results.pipes
    }
    differing = {one.guid for one in results.pipes if not one.required or one.modelled.dn != one.required.dn}
    assert differing <= {one.guid for one in results.applied}
    assert {one.outcome for one in results.applied if one.required} == {
        "properties_only" if export.meshes else "resized"
    }
    assert len((copy.parent / "applied-sizes.csv").read_text(encoding="utf-8").splitlines()) == len(results.applied) + 1
    assert complaints(ifcopenshell.open(copy)) == []


def radius(pipe):
    item = next(one for one in pipe.Representation.Representations if one.RepresentationIdentifier == "Body").Items[0]
    item = item.MappingSource.MappedRepresentation.Items[0] if item.is_a("IfcMappedItem") else item
    assert len(item.StyledByItem) == 1
    return item.SweptArea.Radius


def twins(sharing):
    """Two like pipes of DN15, of which only the first leads to a fixture."""
    scene = kit.Model()
    first, second = (scene.run(COLD, STEEL[15], (0, y, 0.7), (5, y, 0.7))[0] for y in (0, 3))
    scene.tap((5, 0, 0.7))
    model = ifcopenshell.file.from_string(scene.content.decode())
    first, second = model.by_guid(first), model.by_guid(second)
    body, other = (one.Representation.Representations[0] for one in (first, second))
    if sharing == "shape":
        ifcopenshell.util.element.remove_deep2(model, second.Representation, [second])
        second.Representation = first.Representation
    elif sharing == "solid":
        other.Items = body.Items
    elif sharing == "map":
        origin = model.create_entity("IfcCartesianPoint", (0.0, 0.0, 0.0))
        mapped = model.create_entity("IfcShapeRepresentation", body.ContextOfItems, "Body", "SweptSolid", body.Items)
        source = model.create_entity("IfcRepresentationMap", model.create_entity("IfcAxis2Placement3D", origin), mapped)
        ifcopenshell.util.element.get_type(first).RepresentationMaps = [source]
        for own in (body, other):
            target = model.create_entity("IfcCartesianTransformationOperator3D", LocalOrigin=origin)
            own.Items, own.RepresentationType = (
                [model.create_entity("IfcMappedItem", source, target)],
                "MappedRepresentation",
            )
    model.create_entity(
        "IfcPresentationLayerAssignment", "В1", None, list({body, second.Representation.Representations[0]})
    )
    shared = ifcopenshell.api.pset.add_pset(model, first, STANDARD)
    ifcopenshell.api.pset.edit_pset(model, shared, properties={"NominalDiameter": 15.0, "Reference": "Труба 'А'"})
    shared.DefinesOccurrence[0].RelatedObjects = [first, second]
    return model, first.GlobalId, second.GlobalId


@pytest.mark.parametrize("sharing", ["profile", "solid", "shape", "map"])
def test_what_is_shared_does_not_change_the_other_pipe(tmp_path, sharing):
    model, first, second = twins(sharing)
    results, path = applied(model.to_string().encode(), tmp_path)
    copy, required = ifcopenshell.open(path), kit.pipe(results, first).required
    assert required.dn > 15
    assert radius(copy.by_guid(first)) > required.bore_mm / 2
    assert radius(copy.by_guid(second)) == approx(21.3 / 2)
    assert all(copy.by_guid(one).Representation.Representations[0].LayerAssignments for one in (first, second))
    sets = [ifcopenshell.util.element.get_pset(copy.by_guid(one), STANDARD) for one in (first, second)]
    assert [(one["NominalDiameter"], one["Reference"]) for one in sets] == [
        (required.dn, "Труба 'А'"),
        (15, "Труба 'А'"),
    ]
    assert {one.guid: one.outcome for one in results.applied} == {first: "resized", second: "unchanged"}
    assert complaints(copy) == complaints(model)


def test_applying_twice_leaves_one_set(tmp_path):
    first = applied(apartment_house(2, 1), tmp_path)[1].read_bytes()
    results, copy = applied(first, tmp_path, kit.residents(4))
    model = ifcopenshell.open(copy)
    assert sum(one.Name == STANDARD for one in model.by_type("IfcPropertySet")) == len(results.pipes)
    assert complaints(model) == []
    assert not ifcplumb.size(copy, project=kit.residents(4), output=tmp_path / "third", apply_sizes=True).applied


@pytest.mark.parametrize("name", ["renga_flat_vk", "revit24_house_cold", "revit24_bathroom", "bonsai_dhw"])
def test_real_models(shared, tmp_path, name):
    project = kit.residents(60, layout={"propose": False})
    results, copy = applied((shared / "models" / f"{name}.ifc").read_bytes(), tmp_path, project)
    after = {one.guid: one for one in ifcplumb.check(copy, project=project).pipes}
    assert any(one.outcome == "resized" for one in results.applied)
    for pipe in results.pipes:
        assert after[pipe.guid].length_m == approx(pipe.length_m, abs=1e-4)
        assert after[pipe.guid].modelled.bore_mm == approx((pipe.required or pipe.modelled).bore_mm, abs=0.05)


def test_a_name_with_the_old_outer_diameter_is_remarked_though_it_equals_the_new_dn(shared, tmp_path):
    path = shared / "models" / "renga_flat_vk.ifc"
    results = ifcplumb.size(path, output=tmp_path, formats="json", apply_sizes=True)
    grown = [one for one in results.applied if (one.modelled, one.required) == ("20x3.4", "25x4.2")]
    assert {remark.key for one in grown for remark in one.remarks} == {"applied.name"}
