import math

import kit
import pytest
from by_hand import steel_loss
from kit import COLD, HOT, STEEL, Model, assumed, findings, pipe, residents, size, unchecked
from pytest import approx

from ifcplumb.calc.catalogue.matching import _size
from ifcplumb.calc.catalogue.series import all_series
from ifcplumb.calc.notes import Notes
from ifcplumb.sample_models import apartment_house, products
from ifcplumb.sample_models.products import PipeProduct
from ifcplumb.topology.model import Diameters


def riser_to_bath(height=9.5, product=STEEL[15]):
    """One pipe and one bath, which takes 0.18 l/s and 3 m."""
    model = Model(storeys=int(height // 3) + 1)
    (guid,) = model.run(COLD, product, (0, 0, -0.5), (0, 0, height))
    return model, guid, model.tap((0, 0, height), products.BATH)


def test_required_head_by_hand():
    model, guid, bath = riser_to_bath()
    results = model.size(residents(1))
    (supply,), (meter,) = results.supplies, results.meters
    assert (supply.dictating_fixture, supply.path) == (bath, (guid,))
    assert (meter.guid, meter.dn, meter.head_loss_m) == (None, 15, approx(14.5 * 0.18**2))
    assert supply.pipe_loss_m == approx(steel_loss(0.18, 14.7, 10))
    assert supply.required_head_m == approx(10 + steel_loss(0.18, 14.7, 10) + 14.5 * 0.18**2 + 3)
    assert (supply.booster_needed, results.pumps) == (None, ())
    assert unchecked(results, "supply-head") == ["unchecked.guaranteed-head"]


def test_enough_head_then_a_larger_pipe_then_a_booster():
    model, guid, _ = riser_to_bath()
    at_dn15, at_dn20 = (13 + 14.5 * 0.18**2 + steel_loss(0.18, bore, 10) for bore in (14.7, 20.2))
    enough, narrow, short = (
        model.size(residents(1, supply={"guaranteed_head_m": head})) for head in (at_dn15 + 0.01, at_dn20 + 0.01, 10)
    )
    assert [pipe(one, guid).required.dn for one in (enough, narrow, short)] == [15, 20, 15]
    assert (enough.pumps, narrow.pumps) == ((), ())
    assert "assume.enlarged" in assumed(narrow)
    assert [(one.measured, one.limit) for one in findings(narrow, "supply-head")] == [approx((at_dn15, at_dn20 + 0.01))]
    assert not findings(enough, "supply-head")
    (pump,) = short.pumps
    assert (pump.guid, pump.purpose, pump.flow_l_s, pump.head_m) == (None, "booster", 0.18, approx(at_dn15 - 10))


def test_enlarging_a_house_meets_the_head_at_every_fixture():
    house = apartment_house(5, 3)
    free = size(house, residents(52))
    head = free.supplies[0].required_head_m - 1.5
    results = size(house, residents(52, supply={"guaranteed_head_m": head}))
    assert [one.purpose for one in results.pumps] == ["circulation"]
    assert max(fixture.required_head_m for fixture in results.fixtures) <= head
    grown = sum(a.required.dn > b.required.dn for a, b in zip(results.pipes, free.pipes, strict=True))
    assert 0 < grown < len(results.pipes) / 4


def test_the_dictating_fixture_need_not_be_the_highest():
    model = Model(storeys=2)
    model.run(COLD, STEEL[20], (-2, 0, 0.2), (0, 0, 0.2), (0, 0, 3.7))
    model.run(COLD, STEEL[15], (0, 0, 0.2), (30, 0, 0.2), (30, 0, 0.6))
    model.tap((0, 0, 3.7))
    far = model.tap((30, 0, 0.6), products.BATH)
    assert model.size(residents(2)).supplies[0].dictating_fixture == far


@pytest.mark.parametrize(
    ("series", "label", "bore"),
    [("steel-gost3262", "DN15", 14.7), ("ppr-pn20", "25x4.2", 16.6), ("pe100-sdr11", "25x2.3", 20.4)],
)
def test_the_smallest_size_within_the_design_velocity(series, label, bore):
    model, guid, _ = riser_to_bath()  # 0.18 l/s needs 13.8 mm at 1.2 m/s
    found = pipe(model.size(residents(1, materials={"water": series})), guid)
    assert (found.required.size, found.required.bore_mm, found.modelled.size) == (label, bore, "DN15")
    assert found.required.velocity_m_s == approx(720 / (math.pi * bore**2))


@pytest.mark.parametrize(("bore", "fails"), [(8.8, False), (8.7, True)])
def test_water_velocity(bore, fails):
    model, guid, _ = riser_to_bath(product=PipeProduct("Pipe", "PP-R", 16, (16 - bore) / 2))  # 3 m/s at 8.74 mm
    found = findings(model.size(residents(1)), "water-velocity")
    assert [(one.guids, one.limit, one.severity) for one in found] == [((guid,), 3, "error")] * fails


@pytest.mark.parametrize(("head", "fails"), [(54.9, False), (55.1, True)])
def test_static_head_from_the_guaranteed_head(head, fails):
    model, _, bath = riser_to_bath()
    found = findings(model.size(residents(1, supply={"guaranteed_head_m": head})), "static-head")
    assert [(one.guids, one.measured) for one in found] == [((bath,), approx(head - 10))] * fails


def test_static_head_from_the_required_head():
    results = size(apartment_house(16, 1), residents(56, supply={"guaranteed_head_m": 20}))
    cold = findings(results, "static-head")[0]
    assert cold.measured == approx(results.supplies[0].required_head_m - (0.5 + 1.9))  # the lowest tap, over the inlet
    assert cold.location.storey == "Storey 1"


def tank_house(level):
    model = Model(storeys=4)
    model.device(products.TANK, (0, 0, level))
    model.run(COLD, STEEL[15], (0, 0, level), (0, 0, 0.7))
    model.tap((0, 0, 0.7))
    return model


def test_a_roof_tank_is_a_source():
    results = tank_house(10.2).size(residents(1, supply={"guaranteed_head_m": 1}))
    (supply,) = results.supplies
    assert (supply.source_kind, supply.geometric_m, supply.booster_needed) == ("tank", approx(-9), False)
    assert supply.required_head_m == approx(-9 + steel_loss(0.09, 14.7, 9) + 2)
    assert (results.meters, results.pumps) == ((), ())


def test_a_low_tank_is_a_finding():
    (found,) = findings(tank_house(2.7).size(residents(1)), "supply-head")
    assert found.measured == approx(-1.5 + steel_loss(0.09, 14.7, 1.5) + 2)


def test_a_pump_that_fills_a_tank_takes_the_hourly_flow():
    model = tank_house(10.2)
    model.run(COLD, STEEL[20], (5, 0, -1), (3, 0, -1), (2, 0, -1), (2, 0, 10.2), (0, 0, 10.2))
    pump = model.device(products.PUMP, (3, 0, -1))
    results = model.size(residents(1, supply={"guaranteed_head_m": 5}))
    inlet, tank = results.supplies
    assert (inlet.geometric_m, tank.geometric_m) == approx((11.2, -9))
    assert [(one.guid, one.head_m) for one in results.pumps] == [(pump, approx(inlet.required_head_m - 5))]
    assert results.pumps[0].flow_l_s == approx(0.005 * 200 * 0.233 / 3.6)  # NP_hr = 5.6 / 200


def test_a_heater_makes_the_inlet_total():
    model = Model()
    inlet, onward = model.run(COLD, STEEL[20], (-4, 0, 0.2), (0, 0, 0.2), (3, 0, 0.2))
    (feed,) = model.run(COLD, STEEL[20], (0, 0, 0.2), (0, 2, 0.2))
    model.device(products.HEATER, (0, 2, 0.2))
    hot, *_ = model.run(HOT, STEEL[20], (0, 2, 0.2), (3.2, 2, 0.2), (3.2, 0, 0.2), (3.2, 0, 0.5))
    model.run(COLD, STEEL[15], (3, 0, 0.2), (3, 0, 0.5))
    model.run(COLD, STEEL[15], (3, 0, 0.2), (3, -2, 0.2), (3, -2, 0.5))
    model.tap((3, 0, 0.5), products.BATH, hot=(3.2, 0, 0.5))
    model.tap((3, -2, 0.5), products.WC)
    results = model.size({"consumers": [{"kind": "apartments-bath", "count": 3.6}], "supply": {"heater_loss_m": 3}})
    assert results.hot_water == "heater"
    expected = {inlet: (2, 5 * 0.3 * 0.276), onward: (2, 5 * 0.2 * 0.233), feed: (1, 5 * 0.18 * 0.273)}
    assert {guid: (pipe(results, guid).fixtures, approx(pipe(results, guid).flow_l_s)) for guid in expected} == expected
    (supply,) = results.supplies
    assert hot in supply.path
    assert supply.heater_loss_m == 3


@pytest.mark.parametrize(("count", "dn", "rule_fails"), [(40, 15, False), (50, 20, True)])
def test_a_modelled_meter_is_checked_by_its_loss(count, dn, rule_fails):
    # DN15 loses 5 m at 0.587 l/s: NP 0.311 gives 0.543, and 0.389 gives 0.601.
    model = Model()
    model.run(COLD, STEEL[25], (-4, 0, 0.2), (-2, 0, 0.2), *((x, 0, 0.2) for x in range(6)))
    guid = model.device(products.meter(15), (-2, 0, 0.2))
    for x in range(6):
        model.run(COLD, STEEL[15], (x, 0, 0.2), (x, 0, 0.7))
        model.tap((x, 0, 0.7), products.WC if x % 2 else products.BASIN)
    results = model.size(residents(count))
    assert [(meter.guid, meter.dn, meter.modelled_dn) for meter in results.meters] == [(guid, dn, 15)]
    assert bool(findings(results, "meter-size")) == rule_fails


def test_flat_meters_count_in_the_head():
    results = size(apartment_house(2, 1), residents(7))
    cold = [meter for meter in results.meters if meter.system == "cold"]
    building, flat = max(cold, key=lambda one: one.fixtures), min(cold, key=lambda one: one.fixtures)
    assert all(meter.guid for meter in cold)
    assert results.supplies[0].meter_loss_m == approx(building.head_loss_m + flat.head_loss_m)


@pytest.mark.parametrize(
    ("product", "size_label", "series"),
    [
        (PipeProduct("Pipe", "Сталь оцинкованная", 25, None), "DN25", "steel-gost3262"),
        (PipeProduct("Pipe", "Steel", 108, 4), "108x4", "steel-gost10704"),
        (PipeProduct("Pipe", "Полипропилен", 32, 4.4), "32x4.4", "ppr-glass-fibre"),
        (PipeProduct("Pipe", "Полипропилен", 32, None), "32x5.4", "ppr-pn20"),
        (PipeProduct("Pipe", "HDPE", 63, 3.8), "63x3.8", "pe100-sdr17"),
        (PipeProduct("Pipe", "Kupfer", 22, None), "22x1", "copper"),
    ],
)
def test_the_drawn_size_is_found_in_its_series(product, size_label, series):
    model, guid, _ = riser_to_bath(product=product)
    drawn = pipe(model.size(), guid).modelled
    assert (drawn.size, drawn.series) == (size_label, series)


def test_the_water_must_get_over_an_attic_main():
    model = Model(8)
    model.run(COLD, STEEL[15], (0, 0, -1), (0, 0, 20), (3, 0, 20), (3, 0, 0.7))
    model.tap((3, 0, 0.7))
    (supply,) = model.size(residents(1)).supplies
    assert supply.required_head_m == approx(21 + steel_loss(0.09, 14.7, 24) + 14.5 * 0.09**2, abs=0.02)


def test_a_heater_that_is_not_drawn_takes_its_head_from_the_inlet():
    project = residents(35, supply={"hot_water": "heater", "guaranteed_head_m": 60, "heater_loss_m": 3})
    results = size(apartment_house(5, 2), project)
    cold, hot = results.supplies
    meter = max(results.meters, key=lambda one: one.flow_l_s)
    assert meter.flow_l_s == approx(results.demand.total.second_l_s)
    assert hot.available_head_m == approx(60 - 3 - meter.head_loss_m - cold.rows[0].head_loss_m)


def test_a_house_with_no_pipes_needs_a_booster_below_its_estimated_head():
    def supply(head):
        shapeless = kit.without(apartment_house(5, 1, pipes=False), "IfcProductDefinitionShape", "IfcLocalPlacement")
        return kit.size(shapeless, {"supply": {"guaranteed_head_m": head}}).supplies[0]

    assert supply(26).required_head_m == 10 + 4 * 4  # the basement is no storey
    assert (supply(26).booster_needed, supply(25).booster_needed) == (False, True)


@pytest.mark.parametrize(("bore", "dn"), [(29.5, 25), (15.2, 15), (36.5, 32)])
def test_a_steel_pipe_known_by_its_bore_alone(bore, dn):
    """GOST 3262 gives DN15, DN25 and DN32 bores of 15.7, 27.1 and 35.9 mm."""
    assert _size(all_series()["steel-gost3262"], Diameters(inner=bore), Notes()).dn == dn
