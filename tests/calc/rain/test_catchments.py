"""Roof areas and flows. Expected values are printed ones, or follow from the sketch's dimensions."""

import math

import kit
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scenes import EXPORTS, Scene

from ifcplumb.topology.geometry import Box
from ifcplumb.topology.kinds import PartKind
from ifcplumb.topology.model import Building, Part
from ifcplumb.topology.rain.catchments import patches
from ifcplumb.topology.rain.levels import find_roofs
from ifcplumb.topology.shape import Shape

Q20 = {"rain": {"q20_l_s_ha": 80}}
BOTH = {"rain": {"q20_l_s_ha": 80, "n": 0.71}}


@pytest.fixture(params=EXPORTS)
def model(request):
    return Scene(**EXPORTS[request.param])


def needed_keys(results):
    return [dict(one.reason.values)["keys"] for one in results.not_checked if one.reason.key == "unchecked.rain-keys"]


@pytest.mark.parametrize(("walls", "area", "flow"), [(0, 1000, 21.407), (500, 1150, 24.618)])
def test_outside_example_11(walls, area, flow):
    stated = {"roof_area_m2": 1000, "wall_area_m2": walls, "slope": 0.1}
    rain = Scene().size({"rain": BOTH["rain"] | stated}).rain
    assert rain.q5_l_s_ha == pytest.approx(214.07, abs=0.005)
    assert (rain.area_m2, rain.flow_l_s) == pytest.approx((area, flow), abs=0.0005)


def test_layers_and_floors_count_once_and_a_parapet_by_its_inner_face(model):
    model.slab(0.0)
    model.slab(2.2)
    model.block("IfcSlab", (0, 0, 2.2), (6, 10, 2.3), kind="ROOF")
    model.block("IfcRoof", (5, 0, 2.25), (10, 10, 2.3))
    model.shell()
    rain = model.size(Q20).rain
    assert (rain.roof_area_m2, rain.wall_area_m2) == pytest.approx((100, 4 * 9.2 * 0.5), abs=0.02)
    assert rain.flow_l_s == pytest.approx((100 + 0.3 * 18.4) * 80 / 10000, abs=1e-3)


def test_a_taller_wing_is_a_roof_of_its_own_and_a_wall_of_the_lower(model):
    model.block("IfcSlab", (0, 0, 2.8), (30, 10, 3))
    model.block("IfcSlab", (20, 0, 8.8), (30, 10, 9))
    for low, high in ((3, 6), (6, 8.8)):
        model.block("IfcWall", (20, 0, low), (20.1, 10, high))
        model.block("IfcWall", (20.1, 0, low), (20.4, 10, high))
    model.block("IfcSlab", (0, -1.5, 2.3), (4, 0, 2.5))  # a balcony
    model.block("IfcSlab", (-20, -20, -0.3), (50, 30, -0.1))  # paving
    results = model.size(Q20)
    found = [value for one in results.rain.catchments for value in (one.roof_area_m2, one.wall_area_m2)]
    assert found == pytest.approx([100, 0, 200, 60], abs=0.05)
    assert "assume.roof-slab" in kit.assumed(results)


def test_a_courtyard_is_no_roof_and_a_skylight_is(model):
    holes = [((10, 10, 2), (20, 20, 4)), ((2, 2, 2), (4, 4, 4))]
    model.block("IfcSlab", (0, 0, 2.8), (30, 30, 3), kind="ROOF", holes=holes)
    assert model.size(Q20).rain.area_m2 == pytest.approx(800, abs=0.02)


def test_rooms_stand_in_for_a_roof(model):
    model.room("Office", (0, 0, 0), (5, 8, 2.8))
    model.room("Office", (5.2, 0, 0), (10, 8, 2.8))
    results = model.size(Q20)
    assert results.rain.area_m2 == pytest.approx(80, abs=0.05)
    assert "assume.roof-rooms" in kit.assumed(results)


@pytest.mark.parametrize(("slope", "intensity"), [(0.015, 80), (0.016, 80 * 4**0.71), (0.5, 80 * 4**0.71)])
def test_the_formula_follows_the_slope(model, slope, intensity):
    angle = math.atan(slope)
    model.block("IfcSlab", (0, 0, -0.2), (12, 10, 0), kind="ROOF", tilt_deg=math.degrees(angle), origin=(0, 0, 3))
    rain = model.size(BOTH).rain
    assert rain.area_m2 == pytest.approx(120 * math.cos(angle), rel=0.01)
    assert rain.flow_l_s == pytest.approx(rain.area_m2 * intensity / 10000)


def test_what_is_missing_is_named(model):
    model.block("IfcSlab", (0, 0, -0.2), (12, 10, 0), kind="ROOF", tilt_deg=30, origin=(0, 0, 3))
    model.room("Corridor", (0, 0, 0), (10, 10, 2.7))
    assert needed_keys(model.size()) == [("rain.q20_l_s_ha", "rain.n")]
    without_n, whole = model.size(Q20), model.size(BOTH)
    assert (needed_keys(without_n), without_n.rain.flow_l_s) == ([("rain.n",)], None)
    assert (whole.rain.roofs[0].drainage, whole.pipes) == ("gutters", ())
    assert needed_keys(Scene().size(Q20)) == [("rain.roof_area_m2",)]


cells = st.integers(0, 5)
slabs = st.tuples(cells, cells, st.integers(1, 4), st.integers(1, 4), st.integers(1, 3))


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    st.lists(slabs, min_size=1, max_size=5),
    st.lists(st.tuples(cells, cells), max_size=6),
    st.floats(0, 6),
    st.booleans(),
)
def test_catchments_add_up_to_the_roof(blocks, spots, angle, is_on_map):
    """Slabs on a grid of 5 m, at three levels: the roof is the cells that any of them covers."""
    turn, origin = complex(math.cos(angle), math.sin(angle)), is_on_map * (2185400 + 6178300j)

    def world(x, y, z):
        point = 5 * complex(x, y) * turn + origin
        return point.real, point.imag, z

    parts, tops = [], {}
    for number, (x, y, wide, deep, storey) in enumerate(blocks):
        along, across = 2.5 * wide * turn, 2.5j * deep * turn
        arms = (along.real, along.imag, 0.0), (across.real, across.imag, 0.0), (0.0, 0.0, 0.1)
        box = Box(world(x + wide / 2, y + deep / 2, 3.0 * storey - 0.1), arms)
        parts.append(Part(PartKind.ROOF, 0, number, str(number), "", box, Shape()))
        for cell in ((i, j) for i in range(x, x + wide) for j in range(y, y + deep)):
            tops[cell] = max(tops.get(cell, 0.0), 3.0 * storey)
    steps = sum(
        5 * abs(top - tops.get(other, top)) for (i, j), top in tops.items() for other in ((i + 1, j), (i, j + 1))
    )
    roofs = find_roofs(Building(parts=tuple(parts)))
    drains = [world(i + 0.5, j + 0.5, tops[i, j]) for i, j in spots if (i, j) in tops]
    found = list(patches(roofs, drains))
    enclosed = sum(area for one in found for _, area in one.slopes) - 25 * len(tops)
    assert min(abs(enclosed), abs(enclosed - 25)) < 0.02  # one empty cell within a roof is taken for a skylight
    assert sum(one.wall_m2 for one in found) == pytest.approx(steps, abs=0.2)
    assert {one.drain for one in found} >= set(range(len(drains)))
