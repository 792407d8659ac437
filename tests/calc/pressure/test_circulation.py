import math

import pytest
from by_hand import heat_w_m, steel_loss
from kit import COLD, HOT, STEEL, Model, findings, pipe, property_set, residents, size, unchecked, value, verdict
from pytest import approx

import ifcplumb
from ifcplumb import InputError
from ifcplumb.calc.circulation.circuits import k_cir
from ifcplumb.calc.circulation.heat import circulation_flow_l_s
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.hydraulics.orifices import orifice_mm
from ifcplumb.sample_models import products
from ifcplumb.topology.kinds import System

BACK = System.CIRCULATION
RAIL = products.DeviceProduct("Полотенцесушитель", "IfcSpaceHeater", "RADIATOR", 0.05, 0.1)


def test_example_10():
    assert circulation_flow_l_s(1.2 + 0.8 + 0.1, 5) == approx(0.1)
    heat = load_edition("snip-1985").limits.heat_kw_per_m3_h_c * 0.773 * (65 - 5)
    assert (heat, 0.35 * heat) == approx((53.8008, 18.83028), abs=5e-6)
    assert circulation_flow_l_s(0.35 * heat, 5) == approx(0.89668, abs=5e-6)


@pytest.mark.parametrize(("ratio", "expected"), [(1.2, 0.57), (1.5, 0.40), (1.95, 0.185), (2.1, 0), (9, 0), (0.5, 1)])
def test_k_cir(ratio, expected):
    assert k_cir(load_edition("snip-1985"), ratio, 1.0) == approx(expected)


def test_formula_17_is_the_orifice_equation():
    """With a coefficient of 0.57 to 0.65, as for a sharp hole in a wide pipe."""
    hole = orifice_mm(0.2, 5, 25) / 1000
    assert 0.57 < 0.2e-3 / (math.pi * hole**2 / 4 * math.sqrt(2 * 9.81 * 5)) < 0.8


def house(xs=(0,), back=BACK, returned=None, storeys=3, heater=False):
    """Risers on a main in the basement. Each has a basin on every storey, and its return beside it."""
    model, top, returns = Model(storeys), 3.0 * storeys - 2.3, {}
    returned = xs if returned is None else returned
    model.run(HOT, STEEL[25], (-6, 0, -1), *((x, 0, -1) for x in xs))
    for x in xs:
        model.run(HOT, STEEL[20], (x, 0, -1), (x, 0, 0), *((x, 0, 0.7 + 3 * i) for i in range(storeys)))
        for i in range(storeys):
            model.run(HOT, STEEL[15], (x, 0, 0.7 + 3 * i), (x, 1, 0.7 + 3 * i))
            model.tap((x, 1, 0.7 + 3 * i), system=HOT)
        if x in returned:
            returns[x] = model.run(back, STEEL[15], (x, 0, top), (x, -0.5, top), (x, -0.5, -1))[-1]
    if returned:
        model.run(
            back, STEEL[15], *((x, -0.5, -1) for x in reversed(returned)), (-6, -0.5, -1), *[(-6, 0, -1)] * heater
        )
    if heater:
        model.device(products.HEATER, (-6, 0, -1))
    return model, returns


def test_one_ring_by_hand():
    model, returns = house()
    results = model.size(residents(6))
    own, supply = results.circulation, [one for one in results.pipes if one.system == HOT and one.circulation_l_s]
    outers = {15: 21.3, 20: 26.8}
    cellar = [
        one for one in supply if one.length_m > 5 or (one.length_m < 1 and one.role == "riser" and one.length_m > 0.9)
    ]
    lost = sum(
        one.length_m * heat_w_m(outers[one.required.dn], 10, 55 - (5 if one in cellar else 20)) for one in supply
    )
    assert (len(supply), len(cellar), own.estimated) == (5, 2, False)
    assert (own.heat_loss_kw, own.flow_l_s) == approx((lost / 1000, lost / 42000))
    back = [one for one in results.pipes if one.system == BACK]
    assert [one.flow_l_s for one in back] == approx([own.flow_l_s] * 3)
    head = sum(steel_loss(own.flow_l_s, one.required.bore_mm, one.length_m) for one in (*supply, *back))
    assert [(one.purpose, one.flow_l_s, one.head_m) for one in results.pumps] == [
        ("circulation", own.flow_l_s, approx(head))
    ]
    assert min(one.hot_water_c for one in results.fixtures) == approx(50)
    assert own.rings[0].pipe in {one.guid for one in back}
    assert verdict(results, "hot-water-temperature") == verdict(results, "circulation") == "passed"
    assert pipe(results, returns[0]).required.dn == 15


@pytest.mark.parametrize("scheme", ["variable", "equal"])
@pytest.mark.parametrize("returned", [None, ()])
def test_the_heat_balance_closes(scheme, returned):
    results = house((0, 7, 30), returned=returned)[0].size(residents(18, circulation={"scheme": scheme}))
    own, hot = results.circulation, results.demand.hot
    carried = 4.2 * own.flow_l_s * (own.supply_c - own.return_c)
    assert (
        carried
        == approx(own.heat_loss_kw + own.return_loss_kw)
        == approx(sum(one.heat_loss_w for one in own.heat_losses) / 1000)
    )
    assert sum(one.flow_l_s for one in own.rings) == approx(own.flow_l_s)
    assert own.heater_peak_kw == hot.heat_peak_kw == approx(1.16 * hot.hour_m3_h * 50 + carried)
    assert own.estimated is (returned is not None)
    if scheme == "variable":
        assert [one.end_c for one in own.rings] == approx([50] * 3)
    else:
        rising = sum(one.heat_loss_w for one in results.pipes if one.role == "riser") / 1000
        assert own.flow_l_s == approx(1.3 * rising / (4.2 * 8.5))


def test_an_estimate_has_the_supply_side_of_the_drawn_one():
    drawn, estimated = (house((0, 7), returned=one)[0].size(residents(12)) for one in (None, ()))
    assert estimated.circulation.flow_l_s == approx(drawn.circulation.flow_l_s)
    assert unchecked(estimated, "circulation") == ["unchecked.circulation"]
    assert [one.estimated for one in estimated.pumps] == [True]


def test_a_ring_that_loses_too_little_gets_a_valve_that_takes_up_its_surplus():
    model, returns = house((0, 30))
    results = model.size(residents(12))
    near, far = sorted(results.circulation.rings, key=lambda one: one.name)
    assert (far.imbalance, far.kv_m3_h, near.orifice_mm) == (0, None, None)
    assert near.surplus_m == approx(far.supply_loss_m + far.return_loss_m - near.supply_loss_m - near.return_loss_m)
    assert 10.197 * (3.6 * near.flow_l_s / near.kv_m3_h) ** 2 == approx(near.surplus_m)
    (found,) = findings(results, "circulation-balance")
    assert (found.guids, found.limit, found.severity) == ((returns[0],), 10, "warning")


def test_sizes_balance_before_orifices_do():
    project = residents(200, circulation={"insulation_mm": 0, "drop_c": 5})
    results = house((0, 6, 12), storeys=9)[0].size(project)
    rings = results.circulation.rings
    worst = max(rings, key=lambda one: one.supply_loss_m + one.return_loss_m)
    for ring in rings:
        assert (ring.imbalance <= 0.1) == (ring.orifice_mm is ring.kv_m3_h is None)
        assert ring.orifice_mm is None or ring.orifice_mm >= 10
    collector = [one for one in results.pipes if one.system == BACK and one.flow_l_s > 1.5 * worst.flow_l_s]
    assert any(one.required.velocity_m_s < 0.6 for one in collector)


def test_k_cir_raises_only_the_sections_before_the_first_riser():
    model, _ = house((0, 40))
    project = residents(2, circulation={"insulation_mm": 0, "drop_c": 3})
    results, plain = model.size(project), model.size(residents(2))
    (first,) = [one for one in results.sections if one.k_cir]
    before = next(one for one in plain.sections if one.id == first.id)
    assert first.k_cir == approx(
        k_cir(load_edition("snip-1985"), before.flow_l_s, results.circulation.flow_l_s), rel=0.05
    )
    assert (first.fixtures, first.flow_l_s) == (6, approx(before.flow_l_s * (1 + first.k_cir)))


def test_scale_narrows_hot_steel_and_changes_the_local_losses():
    results = house()[0].size(residents(6, circulation={"scale_mm": 1.5}))
    rows = results.supplies[0].rows
    assert {row.bore_mm for row in rows} <= {11.7, 17.2, 23.1}
    assert [row.local_factor for row in rows] == [0.2, 0.1, 0.1, 0.1, 0.2]
    assert [row.head_loss_m for row in rows] == approx(
        [steel_loss(r.flow_l_s, r.bore_mm, r.length_m, r.local_factor) for r in rows]
    )


def test_scale_that_would_close_a_pipe_is_refused():
    model = Model()
    model.run(HOT, products.PipeProduct("Pipe", "Steel", 13.5, 2.2), (-4, 0, 0.7), (0, 0, 0.7))
    model.tap((0, 0, 0.7), system=HOT)
    with pytest.raises(InputError, match="scale_mm"):
        model.size(residents(1, circulation={"scale_mm": 5}))


def test_a_riser_with_no_return_is_a_finding():
    results = house((0, 7), returned=(7,))[0].size(residents(12))
    assert len(findings(results, "circulation")) == len(results.circulation.rings) == 1


@pytest.mark.parametrize(("supply_c", "key"), [(58, "finding.cool-tap"), (80, "finding.scalding-tap")])
def test_the_taps_temperature(supply_c, key):
    (found,) = findings(house()[0].size(residents(6, circulation={"supply_c": supply_c})), "hot-water-temperature")
    assert found.message.key == key
    assert found.measured == approx(48) if supply_c == 58 else found.measured > 75


@pytest.mark.parametrize("heater", [False, True])
def test_a_return_that_is_labelled_hot_is_still_a_return(heater):
    project = residents(12, supply={"hot_water": "heater" if heater else "central"})
    labelled, unlabelled = (house((0, 7), back, heater=heater)[0].size(project) for back in (BACK, HOT))
    assert {one.guid: (one.system, one.flow_l_s) for one in unlabelled.pipes} == {
        one.guid: (one.system, approx(one.flow_l_s)) for one in labelled.pipes
    }
    assert (unlabelled.rings, labelled.circulation.estimated) == ((), False)


def test_the_risers_of_a_section_node_share_one_return():
    model, _ = house((0, 7), returned=())
    model.run(HOT, STEEL[20], (0, 0, 6.7), (0, 0, 8.5), (3, 0, 8.5), (7, 0, 8.5), (7, 0, 6.7))
    model.run(BACK, STEEL[15], (3, 0, 8.5), (3, -0.5, 8.5), (3, -0.5, -1), (-6, -0.5, -1))
    results = model.size(residents(12))
    (ring,) = results.circulation.rings
    assert (ring.name, ring.flow_l_s) == ("Ст Т3-1, Ст Т3-2", approx(results.circulation.flow_l_s))
    assert all(one.required for one in results.pipes)
    assert results.circulation.heat_loss_kw == approx(
        sum(one.heat_loss_w or 0 for one in results.pipes if one.system == HOT) / 1000
    )


def test_a_towel_rail_beside_a_riser_adds_its_heat_and_makes_no_ring():
    plain = house()[0].size(residents(6))
    model, _ = house()
    model.run(HOT, STEEL[15], (0, 0, 0), (0.4, 0, 0), (0.4, 0, 0.3), (0.4, 0, 0.5), (0, 0, 0.5))
    model.device(RAIL, (0.4, 0, 0.3))
    results = model.size(residents(6, circulation={"towel_rail_w": 150}))
    assert (results.rings, results.circulation.towel_rails) == ((), 1)
    assert 0.150 < results.circulation.heat_loss_kw - plain.circulation.heat_loss_kw < 0.175
    assert all(one.required for one in results.pipes)


def test_the_models_own_insulation_comes_first():
    model, returns = house()
    line = next(one for one in model.content.decode().splitlines() if returns[0] in one and "IFCPIPESEGMENT(" in one)
    thin = property_set(value("Insulation Thickness", "IFCLENGTHMEASURE(6.)"), on=line.partition("=")[0], first=90000)
    results = size(model.content.decode().replace("\nENDSEC;\nEND", thin + "\nENDSEC;\nEND"), residents(6))
    assert {one.insulation_mm for one in results.circulation.heat_losses} == {6, 10}
    assert [(one.guids, one.measured) for one in findings(results, "circulation")] == [((returns[0],), approx(6))]


def test_hot_water_that_needs_much_more_head_gets_a_booster_that_circulates():
    model, _ = house(heater=True)
    model.run(COLD, STEEL[25], (-14, 0, -1), (-9, 0, -1), (-6, 0, -1))
    model.run(COLD, STEEL[15], (-9, 0, -1), (-9, 0, 0.7))
    model.tap((-9, 0, 0.7), products.WC)
    results = model.size(residents(6, supply={"hot_water": "heater", "guaranteed_head_m": 5, "heater_loss_m": 8}))
    (hot,) = [one for one in results.pumps if one.circulates]
    assert (hot.system, hot.flow_l_s) == (HOT, approx(results.risers[0].flow_l_s))
    # Formula (20): the booster gives what this one does not.
    assert sum(one.head_m for one in results.pumps) == approx(results.supplies[0].required_head_m - 5)


def test_a_stated_heat_loss_gives_the_flow_of_example_10():
    results = house(xs=(0, 8))[0].size(residents(12, supply={"heat_loss_kw": 2.1}, circulation={"drop_c": 5}))
    own = results.circulation
    assert (own.heat_loss_kw, own.flow_l_s, results.demand.hot.heat_loss_kw) == approx((2.1, 0.1, 2.1))
    assert sum(one.heat_loss_w for one in own.heat_losses if one.system == HOT) == approx(2100)
    assert [one.end_c for one in own.rings] == approx([55, 55])


def test_one_flat_on_a_riser_that_passes_through_it_gets_no_pump(shared):
    """The riser is a storey tall, but the water goes up only to the flat's branch."""
    assert ifcplumb.size(shared / "models" / "renga_flat_vk.ifc").pumps == ()
