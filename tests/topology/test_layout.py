import math
from collections import Counter

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.unit
import ifcopenshell.validate
import kit
import networkx as nx
import numpy as np
import pytest
import shapely
from houses import corridor_house
from proposals import clashes, propose, proposed, sizes

import ifcplumb
from ifcplumb.export.ifc_document import Document
from ifcplumb.sample_models import Export, apartment_house
from ifcplumb.sample_models.architecture import Architecture
from ifcplumb.sample_models.plumbing import draw_plumbing
from ifcplumb.sample_models.products import FixtureProduct
from ifcplumb.sample_models.sketch import Sketch
from ifcplumb.topology.layout.routing import route

FAR = (500_000.0, 6_000_000.0, 120.0)
HOUSES = {
    "row": (lambda: apartment_house(3, 3, pipes=False), 3),
    "row, rotated": (lambda: apartment_house(2, 2, Export(rotation_deg=33, units="m"), pipes=False), 2),
    "walls and no spaces": (lambda: kit.without(apartment_house(2, 2, pipes=False), "IfcSpace"), 2),
    "mirrored, floors differ": (lambda: corridor_house(shift=lambda storey: 0.2 * storey), 4),
    "shafts, on the map": (lambda: corridor_house(2, shaft=True, rotation_deg=27, origin=FAR, schema="IFC2X3"), 4),
    "shops below": (lambda: corridor_house(skip=(0,), basement=True, rotation_deg=45, units="ft"), 4),
    "rooms only": (lambda: corridor_house(2, fixtures=False), 4),
}


def faults(results):
    return [ifcplumb.describe(one.message) for one in kit.faults(results) if one.rule != "broken-element"]


def heads(results):
    return [one.required_head_m for one in results.supplies]


@pytest.mark.parametrize("name", HOUSES)
def test_every_fixture_is_served_by_one_riser_group_a_column(tmp_path, name):
    make, columns = HOUSES[name]
    results, again, building = proposed(tmp_path, make())
    assert faults(results) == faults(again) == []
    assert Counter(riser.system for riser in results.risers) == {"cold": columns, "hot": columns, "waste": columns}
    assert len(results.shafts) == columns
    for fixture in results.fixtures:
        assert set(fixture.systems) == {"cold", "waste"} | ({"hot"} if fixture.kind != "wc" else set())
    assert all(pipe.proposed and pipe.required.size == pipe.modelled.size for pipe in results.pipes)
    assert not any(pipe.proposed for pipe in again.pipes)
    assert sizes(again) == sizes(results)
    assert heads(again) == pytest.approx(heads(results), abs=0.001)
    assert clashes(building) == []


def test_rotation_changes_no_length():
    square, turned = (kit.size(apartment_house(2, 2, Export(rotation_deg=a), pipes=False)) for a in (0, 20))
    assert sorted(p.length_m for p in turned.pipes) == pytest.approx(sorted(p.length_m for p in square.pipes), abs=2e-3)


def test_pipes_follow_the_axes_and_keep_out_of_living_rooms(tmp_path):
    _, _, building = proposed(tmp_path, apartment_house(2, 2, Export(rotation_deg=30), pipes=False))
    living = shapely.union_all([space.outline for space in building.spaces if space.kind == "living"])
    for pipe in building.pipes:
        x, y, _ = np.subtract(*pipe.path)
        if math.hypot(x, y) > 1e-4:
            assert math.sin(2 * (math.atan2(y, x) - math.radians(30))) == pytest.approx(0, abs=1e-3)
        if pipe.path[1][2] > 0:
            assert not living.intersects(shapely.MultiPoint([point[:2] for point in pipe.path]).convex_hull)


def test_vents_stand_above_the_roof_and_the_inlet_is_clear_of_outlets(tmp_path):
    project = {"layout": {"inlet_side": "south", "sewer_side": "south"}, "site": {"frost_depth_m": 2, "ground_m": -1}}
    results, _, building = proposed(tmp_path, apartment_house(2, 3, pipes=False), project)
    pipes = {pipe.guid: pipe for pipe in building.pipes}
    for stack in (riser for riser in results.risers if riser.system == "waste"):
        assert max(point[2] for guid in stack.pipes for point in pipes[guid].path) == pytest.approx(6.0 + 0.5)
    outside = [pipe for pipe in building.pipes if min(point[1] for point in pipe.path) < -3]
    assert Counter(pipe.system for pipe in outside) == {"waste": 3, "cold": 1, "hot": 1}
    for inlet in (pipe for pipe in outside if pipe.system != "waste"):
        assert inlet.path[0][2] == pytest.approx(-1 - 2 - 0.3 - 0.1)  # its top is 0.3 m below the frost
        assert min(abs(inlet.path[0][0] - one.path[0][0]) for one in outside if one.system == "waste") > 1.5 + 0.1


def test_the_project_fixes_a_stack(tmp_path):
    project = {"layout": {"risers": [[7.05, 5.6], [90, 90]]}}
    results, _, building = proposed(tmp_path, apartment_house(2, 1, pipes=False), project)
    (stack,) = [riser for riser in results.risers if riser.system == "waste"]
    assert {tuple(np.round(p.path[0][:2], 3)) for p in building.pipes if p.guid in stack.pipes} == {(7.05, 5.6)}
    assert [one.message.key for one in kit.faults(results)] == ["layout.unused-riser"]


def test_a_stack_fixed_in_a_living_room_is_reported_with_its_place():
    results = kit.size(apartment_house(2, 1, pipes=False), {"layout": {"risers": [[3.4, 4.8]]}})
    (finding,) = [one for one in kit.findings(results, "sewer-in-room") if "К1-1" in ifcplumb.describe(one.message)]
    assert (finding.location.space, finding.location.point[:2]) == ("Living room", pytest.approx((3.4, 4.8)))


def test_a_basements_drains_have_a_valve(tmp_path):
    results, _, building = proposed(tmp_path, corridor_house(2), {"site": {"ground_m": 2.0}})
    joints = ifcplumb.inspect(tmp_path / "house.ifc", tmp_path / "out" / "proposal.ifc").joints
    open_drains = {pipe.guid for pipe in building.pipes if pipe.system == "waste"}
    open_drains |= {one.guid for one in building.devices if one.system == "waste" and one.kind != "valve"}
    graph = nx.Graph(joint.guids for joint in joints)
    flooded = set().union(
        *(nx.node_connected_component(graph.subgraph(open_drains), o.pipes[0]) for o in results.outlets)
    )
    assert Counter(one.storey for one in results.fixtures if flooded & set(graph[one.guid])) == {"L1": 16}
    assert [(one.message.key, len(one.guids)) for one in kit.faults(results)] == [("layout.below-ground", 16)]


def test_a_shower_head_is_not_the_tap_of_the_bath_above():
    model = kit.Model(storeys=2, ports=False)
    tub = FixtureProduct("Bath", "BATH", (((-0.35, 0.0, 0.0), (0.35, 1.7, 0.6)),))
    lower, upper = (model.fixture(tub, (0.0, 0.0, level), {}) for level in (0.0, 3.0))
    model.run(kit.COLD, kit.STEEL[15], (-5, 0.1, -1), (0, 0.1, -1), (0, 0.1, 0.3), (0, 0.1, 2.2))
    model.run(kit.COLD, kit.STEEL[15], (0, 0.1, -1), (0, 1.5, -1), (0, 1.5, 2.5))
    assert {one.guid: one.systems for one in model.size().fixtures} == {lower: ("cold",), upper: ()}


def test_risers_stand_in_the_models_shafts():
    assert [shaft.space for shaft in kit.size(corridor_house(2, shaft=True)).shafts] == ["Shaft"] * 4


def test_schedules_hold_every_slab_and_wall_that_is_crossed():
    results = kit.size(apartment_house(3, 2, pipes=False))
    hosts = Counter(opening.host for opening in results.openings)
    # Each column passes three floors and the roof; in each flat three branches go through the kitchen's wall.
    assert hosts == {"slab": 6, "roof": 2, "wall": 18, "outer_wall": 4}
    assert all(shaft.width_mm >= 108 + 2 * 21 and shaft.depth_mm >= 108 + 40 for shaft in results.shafts)


@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_the_file_is_valid_and_reads_back_with_pump_heater_and_regulators(tmp_path, schema, lang):
    project = {
        "supply": {"hot_water": "heater", "guaranteed_head_m": 5 if lang == "en" else 60},
        "materials": {"water": "ppr-pn20", "sewer": "sewer-pp"} if schema == "IFC4" else {},
    }
    content = apartment_house(2, 1, Export(schema=schema, units="cm"), pipes=False)
    results, again, building = proposed(tmp_path, content, project, lang)
    assert faults(results) == faults(again) == []
    assert sizes(again) == sizes(results)
    kinds = Counter(device.kind for device in building.devices)
    assert (kinds["heater"], kinds["pump"], kinds["regulator"]) == ((1, 2, 0) if lang == "en" else (1, 0, 4))
    assert (kinds["meter"], kinds["cleanout"]) == (5, 2)
    assert all(one.guid is None for one in (*results.pumps, *results.meters))
    model, log = ifcopenshell.open(tmp_path / "out" / "proposal.ifc"), ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log)
    assert log.statements == []
    assert (model.schema_identifier, ifcopenshell.util.unit.calculate_unit_scale(model)) == (schema, 0.01)
    assert len({one.GlobalId for one in model.by_type("IfcRoot")}) == len(model.by_type("IfcRoot"))
    for pipe in model.by_type("IfcFlowSegment"):
        assert ifcopenshell.util.element.get_pset(pipe, "IfcPlumb_Pipe", "Proposed") is True
        assert ifcopenshell.util.element.get_container(pipe).is_a("IfcBuildingStorey")
    assert all(ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), one) for one in model.by_type("IfcElement"))


def test_the_same_model_gives_the_same_proposal(tmp_path):
    (tmp_path / "a.ifc").write_bytes(corridor_house(2))
    for seed in ("1", "2"):
        kit.run("size", tmp_path / "a.ifc", "-o", tmp_path / seed, env={"PYTHONHASHSEED": seed}, check=True)
    assert (tmp_path / "1" / "proposal.ifc").read_bytes() == (tmp_path / "2" / "proposal.ifc").read_bytes()


@pytest.mark.parametrize("drawn", [{"waste"}, {"cold", "hot"}, {"cold"}])
def test_only_missing_systems_are_proposed(tmp_path, drawn):
    class Partial(Sketch):
        def run(self, system, *others):
            return super().run(system, *others) if system in drawn else []

    document = Document("Partial", Export(ports=False))
    Architecture(document, 2, 2).write()
    sketch = Partial(document)
    draw_plumbing(sketch, 2, 2, with_pipes=True)
    sketch.write()
    results, again, building = proposed(tmp_path, document.finish())
    assert {pipe.system.medium for pipe in results.pipes if pipe.proposed} == {"cold", "hot", "waste"} - drawn
    assert results.count("error") == 0
    assert sizes(again) == sizes(results)
    reported = {guid for one in kit.findings(results, "pipe-clash") for guid in one.guids}
    assert {pipe.guid for a, b in clashes(building) if a.file != b.file for pipe in (a, b)} == reported


def test_check_and_the_project_propose_and_assume_nothing(tmp_path):
    with kit.saved(corridor_house(1, fixtures=False)) as paths:
        checked = ifcplumb.check(paths)
        declined = ifcplumb.size(paths, project={"layout": {"propose": False}}, output=tmp_path)
        sized = ifcplumb.size(paths)
    assert checked.fixtures == checked.pipes == declined.fixtures == declined.pipes == ()
    assert not (tmp_path / "proposal.ifc").exists()
    assert Counter(one.kind for one in sized.fixtures if one.assumed) == {"wc": 4, "basin": 4, "bath": 4, "sink": 4}
    assert kit.assumed(sized).count("assume.fixtures") == 8


def test_fixtures_in_no_room_get_a_meter_and_an_estimated_head():
    model = kit.Model(storeys=5)
    for storey in range(5):
        model.tap((0.0, 0.0, 3.0 * storey + 1))
    results = model.size(kit.residents(10, supply={"hot_water": "local", "guaranteed_head_m": 20}))
    assert (results.pipes, heads(results), [pump.head_m for pump in results.pumps]) == ((), [10 + 4 * 4], [6])
    assert [meter.flow_l_s for meter in results.meters] == [results.demand.total.second_l_s]
    assert kit.unchecked(results, "layout") == ["unchecked.layout"]


def test_a_route_goes_round_an_obstacle_and_leaves_what_it_cannot_reach():
    way = route((0.0, 0.0), [(4.0, 0.0), (2.0, 0.0)], [(1.0, -1.0, 3.0, 2.0)])
    assert (2.0, 0.0) not in way
    assert sum(math.dist(a, b) for a, b in way.items()) == 4 + 2 * 1


@pytest.mark.parametrize(
    ("name", "shafts"), [("revit21_ru_house2.ifc", 2), ("fzk_haus_ac11.ifc", 2), ("office_a.ifc", 4)]
)
def test_real_models_get_layouts(tmp_path, shared, name, shafts):
    results, again, building = propose(shared / "models" / name, tmp_path)
    assert (len(results.shafts), clashes(building)) == (shafts, [])
    # Two of the office's toilets lie over or under working rooms.
    errors = {one.rule for one in results.findings if one.severity == "error"}
    assert errors == ({"sewer-in-room"} if name == "office_a.ifc" else set())
    assert all({"cold", "waste"} <= set(fixture.systems) for fixture in results.fixtures)
    assert sizes(again) == sizes(results)


@pytest.mark.parametrize(
    ("name", "assumption"),
    [("duplex_cobie.ifc", "assume.head-by-storeys"), ("digitalhub_arc.ifczip", "assume.fixtures")],
)
def test_real_models_with_less_get_flows(shared, name, assumption):
    results = ifcplumb.size(shared / "models" / name)
    assert results.demand.total.second_l_s > 0
    assert assumption in kit.assumed(results)


def test_a_shaft_lists_the_storeys_that_its_risers_pass():
    shafts = kit.size(apartment_house(3, 2, pipes=False)).shafts
    assert {one.storeys[-3:] for one in shafts} == {("Storey 1", "Storey 2", "Storey 3")}
