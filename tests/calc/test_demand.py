"""Section 3. Expected values are worked out here from appendices 2, 3 and 4."""

import pytest
from kit import COLD, STEEL, Model, assumed, findings, pipe, residents, size
from pytest import approx

import ifcplumb
from ifcplumb.sample_models import apartment_house, products


def between(x, x0, y0, x1, y1):
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def test_108_residents():
    demand = ifcplumb.flows({"apartments-bath": 108})
    total = 5 * 0.3 * between(1.56, 1.55, 1.238, 1.60, 1.261)
    assert demand.total.second_l_s == approx(total)
    assert demand.cold.second_l_s == approx(5 * 0.2 * 0.883)  # NP = 5.6 * 108 / 720 = 0.84
    assert demand.hot.second_l_s == approx(5 * 0.2 * 1.215)
    assert demand.sewage.second_l_s == approx(total + 1.6)
    assert demand.hot.hour_m3_h == approx(0.005 * 200 * 2.693)  # NP_hr = 10 * 108 / 200 = 5.4
    assert demand.sewage.hour_m3_h == demand.total.hour_m3_h
    assert (demand.total.day_m3, demand.cold.day_m3, demand.hot.day_m3) == approx((32.4, 19.44, 12.96))
    assert demand.hot.heat_peak_kw == approx(1.16 * 2.693 * 50)
    assert demand.hot.heat_mean_kw == approx(1.16 * 12.96 / 24 * 50)


def test_above_8_l_s_sewage_is_the_water_flow():
    demand = ifcplumb.flows({"apartments-bath": 2000})
    assert demand.sewage.second_l_s == demand.total.second_l_s > 8


def test_two_groups_by_formulas_1_and_6():
    total = ifcplumb.flows({"apartments-bath": 90, "office": 126}).total  # NP = 1.3 and 1.0
    assert total.second_l_s == approx(5 * (1.3 * 0.3 + 1.0 * 0.14) / 2.3 * 1.563)
    q0_hour = (4.68 * 300 + 6.3 * 80) / 10.98
    assert total.hour_m3_h == approx(0.005 * q0_hour * between(10.98, 10.8, 4.361, 11.0, 4.419))
    assert total.day_m3 == approx(27 + 2.016)


def test_watering_adds_to_the_day_and_not_to_the_sewage():
    demand = ifcplumb.flows({"apartments-bath": 10, "watering-grass": 1000})
    assert (demand.total.day_m3, demand.sewage.day_m3) == approx((6.0, 3.0))
    assert demand.total.second_l_s == ifcplumb.flows({"apartments-bath": 10}).total.second_l_s


@pytest.mark.parametrize("kind", [row["id"] for row in ifcplumb.list_rows("consumers")])
def test_every_consumer_has_a_daily_demand_that_adds_up(kind):
    demand = ifcplumb.flows({kind: 50})
    assert demand.total.day_m3 == approx(demand.cold.day_m3 + demand.hot.day_m3)
    assert demand.total.day_m3 > 0


def test_open_heating_lowers_the_hot_norm_and_keeps_the_total():
    demand = size(apartment_house(1, 1), residents(10, supply={"open_heating": True, "heat_loss_kw": 2})).demand
    assert (demand.total.day_m3, demand.hot.day_m3) == approx((3.0, 1.2 * 0.85))
    assert demand.hot.heat_mean_kw == approx(1.16 * 1.02 / 24 * 50 + 2)


def comb(kinds):
    """A main along x with a fixture every metre. Returns it with its pipes, from the source."""
    model = Model()
    main = model.run(COLD, STEEL[25], (-3, 0, 0.2), *((x, 0, 0.2) for x in range(len(kinds))))
    for x, product in enumerate(kinds):
        model.run(COLD, STEEL[15], (x, 0, 0.2), (x, 0, 0.7))
        model.tap((x, 0, 0.7), product)
    return model, main


def test_q0_is_the_fixtures_own_for_one_kind_and_the_consumers_for_a_mix():
    model, main = comb([products.BATH, products.WC, products.BASIN, products.BASIN])
    results = model.size(residents(18))  # P = 5.6 * 18 / (720 * 4) = 0.035
    assert [pipe(results, guid).fixtures for guid in main] == [4, 3, 2, 1]
    expected = [5 * 0.2 * 0.389, 5 * 0.2 * 0.349, 5 * 0.09 * 0.304, 5 * 0.09 * 0.247]
    assert [pipe(results, guid).flow_l_s for guid in main] == approx(expected)


@pytest.mark.parametrize("mode", ["local", "none"])
def test_with_no_central_hot_water_cold_pipes_carry_the_total(mode):
    model, main = comb([products.BATH, products.WC])
    results = model.size(residents(9, supply={"hot_water": mode}))  # NP = 15.6 * 9 / 1080 = 0.13
    assert pipe(results, main[0]).flow_l_s == approx(5 * 0.3 * 0.378)
    assert (results.demand.hot.day_m3 == 0) == (mode == "none")


def test_a_flush_valve_raises_q0():
    model, main = comb([products.BASIN, products.WC, products.WC])
    results = model.size(residents(27, elements={"WC": "wc_flush_valve"}))  # NP = 5.6 * 27 / (3600 * 1.4) = 0.03
    assert pipe(results, main[0]).flow_l_s == approx(5 * 1.4 * 0.237)
    assert results.demand.cold.second_l_s == approx(5 * 1.4 * 0.237)


def test_a_watering_tap_is_not_counted_but_gets_its_flow():
    model, main = comb([products.BASIN, products.SINK])
    results = model.size(residents(1, elements={"Kitchen sink": "watering_tap"}))
    assert [(pipe(results, guid).fixtures, pipe(results, guid).flow_l_s) for guid in main] == [(1, 0.3), (0, 0.3)]


def test_groups_take_the_fixtures_of_their_storeys():
    groups = [{"kind": "office", "count": 36, "storeys": ["storey 1"]}, {"kind": "apartments-bath", "count": 18}]
    results = size(apartment_house(3, 1), {"consumers": groups})
    assert [(group.kind, group.fixtures) for group in results.consumers] == [("office", 4), ("apartments-bath", 8)]
    # Cold: the office has NP = 2 * 36 / 360 = 0.2 at q0 0.1, and the flats 0.14 at 0.2.
    riser = next(riser for riser in results.risers if riser.name == "Ст В1-1")
    assert riser.flow_l_s == approx(5 * (0.2 * 0.1 + 0.14 * 0.2) / 0.34 * 0.565)
    above = {round(one.flow_l_s, 6) for one in results.pipes if one.system == "cold" and one.fixtures == 8}
    assert above == {round(5 * 0.2 * 0.389, 6)}


def test_a_group_by_spaces_and_an_estimate_for_the_rest():
    results = size(
        apartment_house(2, 1), {"consumers": [{"kind": "catering-dine-in", "count": 20, "spaces": "Kitch*"}]}
    )
    assert [(group.fixtures, group.estimated) for group in results.consumers] == [(2, False), (6, True)]


@pytest.mark.parametrize(
    ("storeys", "flats", "kind", "count"), [(3, 2, "apartments-bath", 21), (13, 1, "apartments-high-rise", 46)]
)
def test_use_and_occupancy_are_estimated_and_said_so(storeys, flats, kind, count):
    results = size(apartment_house(storeys, flats, pipes=False))
    assert [(group.kind, group.count, group.estimated) for group in results.consumers] == [(kind, count, True)]
    assert "assume.dwellings" in assumed(results)


def test_offices_are_known_by_their_rooms():
    results = size(apartment_house(2, 1, pipes=False).replace(b"'Living room'", b"'Office'"))
    assert [(group.kind, group.count) for group in results.consumers] == [("office", 4)]  # 2 x 17 m², 10 m² each


def test_too_many_consumers_for_the_fixtures_is_a_finding():
    assert findings(size(apartment_house(1, 1), residents(108)), "occupancy")
    assert not findings(size(apartment_house(1, 1), residents(4)), "occupancy")
