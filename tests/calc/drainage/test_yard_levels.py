"""The yard sewer of a project file, and the proposed one."""

import math
import re
from pathlib import Path

import kit
import pytest
import scenes
import shapely
import tomlkit
import yards
from hypothesis import given
from hypothesis import strategies as st

import ifcplumb
from ifcplumb.calc.catalogue.series import all_series
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.yard.standard import Standard
from ifcplumb.sample_models import apartment_house

EMPTY = kit.Model().content


def solved(*manholes, site=None, **yard):
    project = {
        "yard": {"manholes": list(manholes), **yard},
        "site": {"frost_depth_m": 1.0, "ground_m": 0} | (site or {}),
    }
    return kit.size(EMPTY, project)


def at(name, x, flow=0.0, **others):
    return {"name": name, "x": x, "y": 0, "flow_l_s": flow, **others}


@given(
    st.integers(0, 10_000),
    st.integers(2, 25),
    st.sampled_from([0.0, 0.3, 4.0]),
    st.sampled_from([0.5, 5.0, 40.0]),
    st.floats(0.5, 3),
    st.sampled_from(["crown", "water"]),
)
def test_inverts_fall_cover_is_kept_and_sizes_never_shrink(seed, count, relief, flow, frost, join):
    route = yards.random_route(seed, count, relief, flow)
    sections = solved(*route, site={"frost_depth_m": frost}, join=join).yard_sewer
    assert len(sections) == count - 1
    for number, one in enumerate(sections):
        assert one.invert_start_m - one.invert_end_m == pytest.approx(one.slope * one.length_m)
        assert one.slope >= {150: 0.008, 200: 0.007}.get(one.dn, 1e-4)
        assert one.filling <= (0.6 if one.dn < 300 else 0.7 if one.dn < 450 else 0.8) + 1e-4
        assert one.velocity_m_s <= 4
        for ground, invert in ((one.ground_start_m, one.invert_start_m), (one.ground_end_m, one.invert_end_m)):
            assert ground - invert - one.bore_mm / 1000 >= 0.7
            assert ground - invert >= frost - (0.3 if one.dn <= 500 else 0.5) - 1e-9
        above = [other for other in sections if other.to == one.from_]
        added = next(manhole["flow_l_s"] for manhole in route if manhole["name"] == one.from_)
        assert one.flow_l_s == pytest.approx(added + sum(other.flow_l_s for other in above))
        for other in above:
            assert other in sections[:number]
            assert one.dn >= other.dn
            assert one.invert_start_m <= other.invert_end_m + 1e-9
            water = one.invert_start_m + one.filling * one.bore_mm / 1000
            assert water <= other.invert_end_m + other.filling * other.bore_mm / 1000 + 1e-9


def test_the_least_slope_is_that_of_the_guides_table():
    """Appendix 8, DN150: 2.48 l/s runs at 0.72 m/s at 0.016, and 2.40 l/s at 0.69 m/s at 0.015."""
    (one,) = solved(at("A", 0, 2.4), at("B", 20)).yard_sewer
    assert (one.dn, one.slope) == (150, 0.016)
    assert (one.invert_start_m, one.invert_end_m) == pytest.approx((-1.25, -1.25 - 0.32))


def test_a_larger_pipe_joins_by_its_crown_or_by_the_water():
    route = at("A", 0, 8), at("B", 20, 6), at("C", 40)
    first, second = solved(*route).yard_sewer
    assert (first.dn, second.dn, second.joint) == (150, 200, "crown")
    assert second.invert_start_m + 0.2 == pytest.approx(first.invert_end_m + 0.15)
    first, second = solved(*route, join="water").yard_sewer
    assert second.invert_start_m + 0.2 * second.filling == pytest.approx(first.invert_end_m + 0.15 * first.filling)


def test_steep_ground_is_followed_and_a_cliff_gets_a_drop():
    (gentle,) = solved(at("A", 0, 3, ground_m=0), at("B", 20, ground_m=-2)).yard_sewer
    assert gentle.slope == pytest.approx((2 - 1.25 + 0.855) / 20, abs=0.001)
    results = solved(at("A", 0, 3, ground_m=0), at("B", 20, ground_m=0), at("C", 30, ground_m=-6))
    assert results.yard_sewer[1].slope == 0.15
    assert [one.has_drop_pipe for one in results.manholes] == [False, True, False]


def test_a_street_sewer_that_is_too_high_gives_the_shortfall_and_a_station():
    """0.016 over 40 m from 1.25 m ends 1.89 m deep. A DN200 at 1.5 m may be entered at 1.5 - 0.6 x 0.2 = 1.38 m."""
    results = solved(at("A", 0, 2.4), at("B", 30), at("C", 40), street_depth_m=1.5, street_dn=200)
    (finding,) = kit.findings(results, "yard-outfall")
    (station,), (pump,) = results.lift_stations, results.pumps
    assert finding.measured == station.shortfall_m == pytest.approx(0.51)
    assert [(one.from_, one.to) for one in results.yard_sewer] == [("A", "B")]
    assert (station.manhole, station.place, pump.purpose, pump.duty, pump.standby) == ("B", "outdoors", "sewage", 1, 1)
    # 19.11: a tenth of 8.64 m3/h, which is more than the 8.64 / (4 x 6) that six starts an hour need.
    assert station.sump_m3 == pytest.approx(0.864)
    assert station.static_head_m == pytest.approx(1.73 + 0.1 + 0.864 / (math.pi * 0.75**2) - 1.38)
    assert 0.7 <= station.line_velocity_m_s <= 1.5
    assert pump.head_m > station.static_head_m + 2


def test_a_deep_street_sewer_is_reached_by_a_drop_in_the_control_manhole():
    results = solved(at("A", 0, 2.4), at("B", 30), at("C", 40), street_depth_m=4, street_dn=300)
    assert results.yard_sewer[-1].invert_end_m == pytest.approx(-4 + 0.7 * 0.3)
    assert [(one.kind, one.has_drop_pipe) for one in results.manholes] == [
        ("inspection", False),
        ("control", True),
        ("street", False),
    ]
    assert not results.lift_stations


def test_manholes_too_far_apart_are_a_finding():
    (finding,) = kit.findings(solved(at("A", 0, 2.4), at("B", 36)), "yard-manholes")
    assert (finding.measured, finding.limit) == (36, 35)


@pytest.mark.parametrize(
    ("manholes", "words"),
    [
        ([at("A", 0, to="Bee"), at("Be", 9)], "'Bee', which is not there.*'Be'"),
        ([at("A", 0), at("B", 0)], "same place"),
        ([at("A", 0)], "two manholes or more"),
        ([at("A", 0), at("B", 9, to="A"), at("C", 20)], "leads back"),
        ([at("A", 0), at("A", 9)], "given twice"),
        ([{"name": "A", "x": 1}], "both x and y"),
        ([{"name": "A"}], "no drawn yard sewer"),
    ],
)
def test_a_bad_route_is_named(manholes, words):
    with pytest.raises(ifcplumb.InputError, match=f"(?s)yard.*{words}"):
        solved(*manholes)


def test_a_route_in_millimetres_is_refused():
    project = {"yard": {"manholes": [at("A", 5000), at("B", 25000)]}}
    with pytest.raises(ifcplumb.InputError, match="in the model's metres"):
        yards.house_with_outlet().size(project)


@pytest.mark.parametrize("side", ["north", "south", "east", "west"])
@pytest.mark.parametrize("export", scenes.EXPORTS.values(), ids=scenes.EXPORTS)
def test_a_proposed_route_goes_round_the_building(side, export):
    results = yards.house_with_outlet(**export).size({"yard": {"street_side": side}})
    house = shapely.Polygon(results.outline[0])
    assert "assume.yard" in kit.assumed(results)
    assert all(house.distance(shapely.LineString(one.plan)) > 2.9 for one in results.yard_sewer)
    assert house.distance(shapely.Point(results.yard_sewer[-1].plan[-1])) >= 10 - 1e-6
    assert [one.kind for one in results.manholes][-2:] == ["control", "street"]
    assert results.yard_sewer[0].invert_start_m <= -1.18 - 0.05 - 0.05 + 1e-6
    assert {one.flow_l_s for one in results.yard_sewer} == {results.outlets[0].flow_l_s}


def test_the_ground_is_read_from_the_terrain():
    scene = yards.house_with_outlet()
    scene.block("IfcGeographicElement", (-40, -40, -1), (40, 40, 0), kind="TERRAIN", tilt_deg=3, origin=(5, 0, -0.3))
    results = scene.size({"yard": {"street_side": "west"}})
    for one in results.manholes:
        assert one.ground_m == pytest.approx(-0.3 + (one.x_m - 5) * math.tan(math.radians(3)), abs=0.002)
    assert "assume.yard-level" not in kit.assumed(results)


def test_check_proposes_no_yard():
    assert yards.house_with_outlet().judge("yard-outfall").unchecked == ["unchecked.no-yard"]


def test_the_worked_example_of_the_manual():
    """By formulas (7) to (9) of the guide."""
    page = (Path(__file__).parents[3] / "docs" / "drainage.md").read_text(encoding="utf-8")
    project = tomlkit.parse(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[-1]).unwrap()
    results = kit.size(apartment_house(pipes=False), project)
    first, last = results.yard_sewer
    (crossing,) = first.crossings
    assert first.invert_start_m == pytest.approx(
        crossing.bottom_m - 0.4 - 0.155 + first.slope * crossing.distance_m, abs=0.002
    )
    assert last.invert_end_m == pytest.approx(-0.7 - 5 + 0.6 * 0.2)
    for one in results.yard_sewer:
        levels = f"{one.invert_start_m + 28.7:.2f} | {one.invert_end_m + 28.7:.2f}"
        assert f"| {one.flow_l_s:.2f} | {one.dn} | {one.slope} | {levels} |" in page


def test_a_large_flow_follows_steep_ground_only_up_to_4_m_s():
    (section,) = solved(at("A", 0, 250, ground_m=0), at("B", 30, ground_m=-6)).yard_sewer
    assert (section.slope < 0.15, section.velocity_m_s) == (True, pytest.approx(3.95, abs=0.05))


def test_the_control_manhole_stands_1_m_before_the_red_line():
    results = yards.house_with_outlet().size({"yard": {"street_side": "south", "red_line_m": 12, "street_m": 6}})
    front = shapely.Polygon(results.outline[0]).bounds[1]
    assert [front - one.y_m for one in results.manholes[-2:]] == pytest.approx([11, 18])
    results = yards.house_with_outlet().size({"yard": {"street_side": "north", "red_line_m": 12, "street_m": 6}})
    back = shapely.Polygon(results.outline[0]).bounds[3]
    assert [one.y_m - back for one in results.manholes[-2:]] == pytest.approx([11, 18])


def test_a_steady_inflow_fills_the_sump_of_a_lift_station():
    (station,) = solved(at("A", 0, 2.4), at("B", 30), at("C", 40), street_depth_m=1.5, street_dn=200).lift_stations
    assert station.inflow_m3_h == pytest.approx(3.6 * 2.4)


def test_no_size_is_skipped_beyond_the_catalogue():
    sizes = Standard(load_edition("snip-1985"), all_series()["cast-iron"], 1.0).sizes
    assert {150, 200, 250, 300, 400, 450, 500, 600} <= {one.dn for one in sizes}
