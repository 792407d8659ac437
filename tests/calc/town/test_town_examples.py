"""Printed examples, and figures worked by hand from the town guide."""

import itertools

import numpy as np
import pytest
from pytest import approx
from towns import bare_town, sample_town

import ifcplumb
from ifcplumb.calc.hydraulics.loops import solve
from ifcplumb.calc.town.hydraulics import loss_m
from ifcplumb.calc.town.schedule import best_schedule, stored_m3
from ifcplumb.calc.town.storage import fire_reserve_m3
from ifcplumb.calc.town.tables import materials


def test_example_12_two_loops():
    r = np.array([1.0, 5, 1, 5, 1])
    starts, ends = np.array([0, 0, 1, 1, 2]), np.array([1, 2, 2, 3, 3])
    found = solve(starts, ends, np.array([0.0, 0, 0, 10]), {0: 100.0}, lambda q: (r * q * abs(q), 2 * r * abs(q)))
    assert found.flows == approx([20 / 3, 10 / 3, 10 / 3, 10 / 3, 20 / 3])
    assert found.heads[3] == approx(0, abs=1e-6)
    assert loss_m(materials()["steel-unlined"], 205, 1000, 38) == approx(11.14, rel=0.01)


def test_example_13_demand_and_fires():
    district = {"residents": 20000, "amenities": "local-heaters", "norm_l_day": 160, "k_day": 1.2, "alpha": 1.3}
    town = ifcplumb.town(bare_town(districts=[district], town={"storeys": 5, "unaccounted_percent": 0}))
    (own,) = town.demand.districts
    assert (own.mean_day_m3, own.day_m3, own.k_hour, own.hour_m3_h) == approx((3200, 3840, 1.56, 249.6))
    assert own.hour_m3_h / 3.6 == approx(69.33, abs=0.005)
    assert [fire.flow_l_s for fire in town.fire.fires] == [15, 15]


def one_main(**tables):
    nodes = [{"id": "a", "ground_m": 100, "free_head_m": 0}, {"id": "b", "ground_m": 92}]
    return bare_town(
        **{"nodes": nodes, "pipes": [{"from": "a", "to": "b", "length_m": 1000}], "network": {"inlet": "a"}} | tables
    )


def test_example_14a_the_height_of_the_tower():
    # 18,000 at 200 l, with 15 % and K = 1.3, draw 5382 m³, and 7.2 % of it in the peak hour; half of that reaches b.
    flow = 5382 * 0.072 / 3600 / 2
    length = 5.770 / (0.001486 * flow**1.85 / 0.26**4.89)
    town = ifcplumb.town(one_main(town={"storeys": 5}, pipes=[{"from": "a", "to": "b", "length_m": length, "dn": 250}]))
    assert town.cases[0].network_loss_m == approx(5.770)
    assert town.tower.required_height_m == approx(24.34, abs=0.01)  # printed cut short, from 24.347


def test_example_14b_the_tank():
    # Only the result of the source's schedule is printed, so this pattern is made to swing by the same 6.286 %.
    shares = [100 / 24 + sign * 6.286 / 12 for sign in (-1, 1) for _ in range(12)]
    district = {"residents": 16109.4, "amenities": "local-heaters", "norm_l_day": 1000, "k_day": 1}
    given = {"hourly_percent": shares, "unaccounted_percent": 0}
    fire = {"outdoor_l_s": 35, "indoor_l_s": 5}
    tower = ifcplumb.town(one_main(town=given, districts=[district], station={"steps": 1}, fire=fire)).tower
    assert (tower.regulating_m3, tower.fire_reserve_m3) == approx((1012.6, 24), abs=0.05)
    assert tower.design is None


def test_example_15_the_reservoir():
    regulating = stored_m3([3415.356, 0, 780.954], [0, 3415.356 + 780.954, 0]).max()
    reserve = fire_reserve_m3(70, 3, 6176.447, 1575)
    assert (regulating, reserve) == approx((4196.3, 2207.447), abs=0.011)
    assert regulating + reserve + 0.06 * 37801.704 == approx(8671.847, abs=0.02)


@pytest.mark.parametrize(
    ("material", "k", "p", "n"),
    [
        ("asbestos-cement", 1.180, 4.89, 1.85),
        ("concrete-pressed", 1.688, 4.89, 1.85),
        ("concrete-spun", 1.486, 4.89, 1.85),
        ("steel-polymer", 1.180, 4.89, 1.85),
        ("iron-polymer", 1.180, 4.89, 1.85),
        ("steel-cement-sprayed", 1.688, 4.89, 1.85),
        ("iron-cement-sprayed", 1.688, 4.89, 1.85),
        ("steel-cement-spun", 1.486, 4.89, 1.85),
        ("iron-cement-spun", 1.486, 4.89, 1.85),
        ("polymer", 1.052, 4.774, 1.774),
    ],
)
def test_each_material_has_the_printed_formula(material, k, p, n):
    assert loss_m(materials()[material], 200, 1000, 40) == approx(k * 0.04**n / 0.2**p)


def test_a_size_holds_up_to_its_economic_flow():
    steel, polymer = materials()["steel-polymer"], materials()["polymer"]
    assert [steel.economic(flow, 100).size for flow in (1, 10.6, 10.7, 65, 65.1)] == [100, 100, 125, 250, 300]
    assert (polymer.economic(1, 100).size, polymer.economic(100, 100).bore_mm) == (110, 280)
    assert materials()["concrete-spun"].economic(60, 100).bore_mm == 250


def test_the_sample_by_hand():
    town = ifcplumb.town(sample_town())
    days = [5382, 450 * 0.115, 1850 * 0.012, 3 * 500 * 0.025, 3 * 60 * 0.5, 3 * 65]
    assert [use.day_m3 for use in town.demand.uses] == approx(days)
    assert [hour for hour, flow in enumerate(town.demand.uses[4].hourly_m3) if flow] == [0, 8, 16]
    peak_m3 = 5382 * 0.072 + 51.75 / 16 + 22.2 / 12 + 12.5 / 8 + 65 / 8
    assert (town.demand.peak_hour, town.demand.peak_l_s) == (12, approx(peak_m3 / 3.6))
    # The hospital takes 25 + 2 x 2.5, and the shop 30 + 2 x 2.5.
    assert [(fire.place, fire.flow_l_s) for fire in town.fire.fires] == [("town", 30), ("plant", 35)]
    assert town.tower.fire_reserve_m3 == approx(35 * 0.6)
    assert town.reservoirs.reserve_m3 == approx(65 * 10.8 + 3 * peak_m3 - 3 * sum(days) / 24)
    assert town.reservoirs.count * town.reservoirs.each_m3 >= town.reservoirs.required_m3
    # Node 1 has 1-2, of 650 m, and 1-8, of 680 m.
    total_m = sum(pipe["length_m"] for pipe in sample_town()["pipes"])
    assert town.cases[0].nodes[0].demand_l_s == approx(5382 * 0.072 / 3.6 * (650 + 680) / 2 / total_m)
    lift = 104 + town.tower.height_m + town.tower.water_depth_m - (109 - town.reservoirs.depth_m)
    assert town.station.head_m == approx(1.05 * (1 + town.conduits.loss_m) + lift)
    assert min(node.free_head_m for node in town.cases[1].nodes[:-1]) == approx(10)
    assert not town.findings
    assert not town.not_checked
    assert [one.mark for one in town.station.pumps] == ["Д 200-36"] * 2


def test_showers_stop_in_a_fire():
    town = ifcplumb.town(sample_town(plant={"workers": 5000, "showering_percent": 100}))
    assert (town.demand.peak_hour, town.demand.fire_hour) == (8, 12)
    assert town.demand.during_fire_l_s == approx(town.demand.hourly_m3[12] / 3.6)


@pytest.mark.parametrize(
    ("residents", "area_ha", "places"),
    [
        (10000, 150, ["plant"]),
        (10001, 150, ["town", "plant"]),
        (25000, 151, ["town", "plant"]),
        (25001, 151, ["town", "town", "plant", "plant"]),
    ],
)
def test_the_fires_of_a_joint_network(residents, area_ha, places):
    districts = [{"residents": residents, "amenities": "local-heaters"}]
    town = ifcplumb.town(sample_town(districts=districts, plant={"area_ha": area_ha}))
    assert [fire.place for fire in town.fire.fires] == places
    assert sum(node.fire_l_s for node in town.cases[1].nodes) == approx(town.fire.flow_l_s)


def warned(town, rule):
    return [one for one in town.findings if one.rule == rule and one.severity == "warning"]


def with_sizes(town, **tables):
    pipes = [row | {"dn": pipe.dn} for row, pipe in zip(sample_town()["pipes"], town.pipes, strict=True)]
    return ifcplumb.town(sample_town(pipes=pipes, **tables))


@pytest.mark.parametrize(("residents", "area_ha", "count"), [(9000, 100, 1), (18000, 200, 2)])
def test_the_pumps_allow_for_the_towns_fires_where_the_plants_are_greater(residents, area_ha, count):
    shop = {"outdoor_fire_l_s": 60, "indoor_fire_l_s": 0}
    tables = {
        "districts": [{"residents": residents, "amenities": "local-heaters"}],
        "plant": {"node": "1", "area_ha": area_ha, "buildings": [shop]},
    }
    town = ifcplumb.town(sample_town(**tables, fire={"outdoor_l_s": 40}))
    assert [one.place for one in town.fire.fires] == ["plant"] * count
    other = with_sizes(town, **tables, fire={"outdoor_l_s": 40, "town_fires": count, "plant_fires": 0})
    assert town.cases[1].nodes[0].head_m == approx(other.cases[1].nodes[0].head_m)


def test_a_plants_smaller_fire_is_tried_where_the_town_has_no_hydrant():
    given = sample_town(districts=[{"residents": 9000, "amenities": "local-heaters"}], fire={"outdoor_l_s": 40})
    given["nodes"].append({"id": "plant", "ground_m": 101, "hydrant": False})
    given["pipes"].append({"from": "10", "to": "plant", "length_m": 900, "dn": 150})
    given["plant"]["node"] = "plant"
    town = ifcplumb.town(given)
    assert [one.place for one in town.fire.fires] == ["town"]
    assert town.cases[1].nodes[0].head_m > 101 + 10 + 1.05 * 900 * 0.001486 * 0.035**1.85 / 0.158**4.89


@pytest.mark.parametrize(("storeys", "flow"), [(12, 15), (13, 20), (17, 25), (30, 25)])
def test_tall_houses_take_more_than_the_settlements_table(storeys, flow):
    assert ifcplumb.town(bare_town(town={"storeys": storeys})).fire.fires[0].outdoor_l_s == flow


@pytest.mark.parametrize("fire", [{"outdoor_l_s": 20}, {"town_fires": 0}, {"nodes": ["10", "4"]}])
def test_fires_given_short_of_the_code_are_reported(fire):
    assert len(warned(ifcplumb.town(sample_town(fire=fire)), "fire-flow")) == 1


def test_given_nodes_are_compared_with_all_the_fires_at_their_worst():
    worst = ifcplumb.town(bare_town())
    bare = {"consumers": None, "plant": None}
    mild = with_sizes(worst, **bare, fire={"nodes": [worst.fire.fires[0].node, "1"]})
    (finding,) = warned(mild, "fire-head")
    assert dict(finding.message.values)["more"] == approx(
        worst.cases[1].nodes[0].head_m - mild.cases[1].nodes[0].head_m
    )


def test_a_tower_on_a_bare_hill_is_not_raised_for_storeys():
    given = bare_town(network={"inlet": "hill"})
    given["nodes"].append({"id": "hill", "ground_m": 130})
    given["pipes"].append({"from": "hill", "to": "1", "length_m": 200, "draw": 0})
    assert ifcplumb.town(given).tower.required_height_m == approx(10)


def test_a_building_taller_than_the_town_is_reported():
    town = ifcplumb.town(bare_town(consumers=[{"node": "4", "day_m3": 10, "storeys": 12, "volume_m3": 20000}]))
    assert [(one.places, one.limit) for one in warned(town, "free-head")] == [(("4",), 54)]


def test_a_given_size_is_judged_by_the_flow_that_it_carries():
    twins = [{"id": dn, "from": "a", "to": "b", "length_m": 1000, "dn": dn} for dn in (100, 400)]
    town = ifcplumb.town(one_main(pipes=twins))
    narrow, wide = (one.sizing_l_s for one in town.pipes)
    assert narrow / wide == approx((114 / 412) ** (4.89 / 1.85), rel=1e-4)
    assert not warned(town, "pipe-size")
    assert len(warned(ifcplumb.town(one_main(pipes=twins, conduits={"dn": 100})), "pipe-size")) == 1


def test_a_village_gets_one_fire_pump_and_is_told_that_no_mark_fits():
    town = ifcplumb.town(bare_town(districts=[{"residents": 300, "amenities": "local-heaters"}], town={"storeys": 1}))
    supply, fire = town.station.pumps
    assert (town.station.type, fire.duty, fire.standby, fire.flow_l_s) == ("low", 1, 1, approx(town.cases[1].flow_l_s))
    assert (supply.mark, {one.rule for one in town.not_checked}) == (None, {"pump-duty"})


def test_the_schedule_is_the_best_of_all_with_one_more_start():
    hourly = sample_town()["town"]["hourly_percent"]

    def tank(running):
        return stored_m3(np.array(running) * 100 / sum(running), hourly).max()

    others = [[1 + (a <= hour < b) for hour in range(24)] for a, b in itertools.combinations(range(25), 2)]
    assert tank(best_schedule(hourly, None)) < tank(best_schedule(hourly, 2)) <= min(map(tank, others))
    exact = [1] * 6 + [2] * 3 + [3] * 5 + [2] * 8 + [1] * 2
    assert list(best_schedule(exact, None)) == exact


def test_the_type_of_the_station_turns_at_ten_metres():
    usual = ifcplumb.town(sample_town()).station.head_m
    low, high = (ifcplumb.town(sample_town(station={"fire_head_m": usual + more})) for more in (9.9, 10.1))
    assert (low.station.type, high.station.type) == ("low", "high")
    flow = low.cases[1].flow_l_s
    assert sum(one.flow_l_s for one in low.station.pumps) >= flow
    assert [one.head_m for one in low.station.pumps] == approx([usual + 9.9] * 2)
    assert [(one.flow_l_s, one.duty, one.standby) for one in high.station.pumps[1:]] == [(approx(flow), 1, 1)]
    assert high.station.pumps[0].standby == 2
    assert ifcplumb.town(sample_town(station={"category": 3})).station.pumps[0].standby == 1


def test_a_flat_pattern_does_not_relieve_the_network():
    town = ifcplumb.town(bare_town(town={"hourly_percent": [100 / 24] * 24}))
    assert town.cases[0].flow_l_s == approx(1.4 * 1.22 * 5382 / 86.4)
    assert "hourly-pattern" in {one.rule for one in town.findings}


SPUN, LINED, SPRAYED = "steel-cement-spun", "steel-polymer", "steel-cement-sprayed"
BUILDINGS = [
    [("hospital-shared-baths", 450, 42000), ("catering-dine-in", 185, 1300)],
    [("nursery-day", 120, 7000), ("hostel-shared-showers", 350, 23000)],
    [("laundry-mechanised", 1260, 5700), ("bathhouse", 450, 6000)],
    [("hotel-shared-baths", 150, 17000), ("clinic", 85, 9400)],
    [("laundry-manual", 300, 3800), ("sanatorium-shower", 80, 6000)],
]
# Thousands, storeys, material, conduits; resistance, category, volumes, hectares; shifts, workers, process, showers.
VARIANTS = [
    (18, 4, SPUN, 340, "I", "А", (180, 43, 125), 165, 3, 500, 65, 60),
    (26, 5, LINED, 670, "II", "В", (38, 180, 240), 158, 2, 400, 48, 78),
    (9, 2, "polymer", 230, "III", "В", (67, 49, 30), 89, 3, 300, 37, 40),
    (12, 5, "concrete-spun", 430, "IV", "Д", (3, 14, 38), 50, 2, 800, 53, 48),
    (8, 2, SPRAYED, 685, "IV", "Г", (18, 47, 3.6), 68, 1, 200, 62, 90),
    (31, 9, LINED, 460, "III", "В", (34, 16, 4), 159, 3, 180, 70, 49),
    (17, 6, "polymer", 740, "IV", "Г", (18, 27, 8), 134, 1, 500, 29, 36),
    (11, 2, SPUN, 580, "I", "В", (90, 256, 190), 165, 3, 600, 74, 75),
    (24, 16, "concrete-spun", 365, "I", "Г", (70, 220, 430), 67, 2, 700, 92, 88),
    (28, 5, SPRAYED, 760, "II", "В", (350, 267, 87), 85, 2, 800, 40, 50),
]


@pytest.mark.parametrize("column", range(10))
def test_each_column_of_the_guide_runs_to_the_end(column, tmp_path):
    thousands, storeys, material, length, resistance, category, volumes, area, *work = VARIANTS[column]
    shops = [
        {"volume_m3": 1000 * one, "resistance": resistance, "category": category, "outdoor_fire_l_s": 20}
        for one in volumes
    ]
    keys = dict(zip(("shifts", "workers", "process_m3_shift", "showering_percent"), work, strict=True))
    given = sample_town(
        town={"storeys": storeys},
        districts=[{"residents": 1000 * thousands, "amenities": ("central-hot-water", "local-heaters")[column % 2]}],
        consumers=[
            {"node": node, "kind": kind, "count": count, "volume_m3": volume, "storeys": 3}
            for node, (kind, count, volume) in zip((3, 6), BUILDINGS[column // 2], strict=True)
        ],
        plant=keys | {"area_ha": area, "buildings": shops},
        network={"inlet": column + 1, "material": material},
        conduits={"length_m": length},
    )
    town = ifcplumb.town(given, tmp_path, "json,html,inp", ("en", "ru")[column % 2])
    assert town.demand.uses[0].day_m3 == approx(thousands * 1.15 * (220 * 1.3, 190 * 1.1)[column % 2])
    for case in town.cases:
        assert all(node.free_head_m >= node.needed_m - 1e-6 for node in case.nodes[:-1])
        assert [abs(loop.residual_m) < 1e-5 for loop in case.loops] == [True] * 5
    assert ("most-head" in {one.rule for one in town.findings if one.severity == "error"}) >= (storeys == 16)
    assert sum(town.station.delivery_m3) == approx(town.demand.day_m3)


def test_the_night_head_is_that_of_a_full_tower():
    town = ifcplumb.town(sample_town(town={"storeys": 16}))
    night = next(one for one in town.findings if (one.rule, one.severity) == ("most-head", "error"))
    level = town.tower.ground_m + town.tower.height_m + town.tower.water_depth_m
    assert night.measured == approx(level - min(one.ground_m for one in town.nodes))


def test_shares_are_in_percent():
    town = ifcplumb.town(bare_town(town={"hourly_percent": [100 / 24] * 24}))
    assert next(one.measured for one in town.findings if one.rule == "hourly-pattern") == approx(100 / 24)
    town = ifcplumb.town(sample_town())
    assert 0 < town.reservoirs.regulating_percent == approx(100 * town.reservoirs.regulating_m3 / town.demand.day_m3)


def test_a_fire_pump_must_lift_to_10_m_over_the_highest_ground():
    town = ifcplumb.town(sample_town(station={"fire_head_m": 120}))
    (fire,) = (one for one in town.station.pumps if one.purpose == "fire")
    assert fire.static_head_m == approx(max(one.ground_m for one in town.nodes) + 10 - town.station.low_water_m)


@pytest.mark.parametrize("storeys", [1, 2, 3])
def test_an_outage_is_an_error_under_10_m(storeys):
    town = ifcplumb.town(sample_town(town={"storeys": storeys}))
    found = {pipe for one in town.findings if (one.rule, one.limit) == ("outage", 10) for pipe in one.places}
    assert found == {one.pipe for one in town.outages if one.free_head_m < 10}
