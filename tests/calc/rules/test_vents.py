import math

import pytest
from kit import IRON, WASTE
from pytest import approx
from scenes import STACK_R, Scene

from ifcplumb.sample_models.products import DeviceProduct


def vented(model, height, project=None, **roof):
    model.slab(0.0)
    model.slab(3.0, **({"kind": "ROOF"} | roof))
    _, top = model.stack(top=3.0 + height)
    return top, model.judge("vent-height", project)


@pytest.mark.parametrize(
    ("roof", "project", "limit"),
    [
        ({}, None, 0.3),
        ({"kind": "FLOOR"}, None, 0.3),
        ({"holes": [((4.7, 4.7, 2.5), (5.3, 5.3, 3.5))]}, None, 0.3),
        ({"name": "Кровля неэксплуатируемая"}, None, 0.3),
        ({"name": "Кровля эксплуатируемая"}, None, 3.0),
        ({}, {"building": {"roof_in_use": True}}, 3.0),
    ],
)
def test_over_a_flat_roof(scene, roof, project, limit):
    assert vented(scene(), limit, project, **roof)[1].verdict == "passed"
    top, judged = vented(scene(), limit - 0.01, project, **roof)
    assert (judged.only.guids, judged.only.severity) == ((top,), "error")
    assert (judged.only.measured, judged.only.limit) == (approx(limit - 0.01, abs=1e-4), limit)


def pitched(model, height):
    """The roof's top passes through (0, 3) at 30°."""
    model.block("IfcSlab", (0, 0, -0.2), (12, 10, 0), kind="ROOF", tilt_deg=30, origin=(0, 0, 3))
    model.slab(3.0)
    model.stack(top=3 + 5 * math.tan(math.radians(30)) + height)


def test_over_a_pitched_roof(scene):
    for height, measured in ((0.5, []), (0.49, [0.49]), (-1.0, [-1.0])):
        pitched(model := scene(), height)
        findings = model.judge("vent-height").findings
        assert [one.measured for one in findings] == approx(measured, abs=1e-4)
        assert all(one.limit == 0.5 for one in findings)


def test_a_roof_of_several_slabs_round_a_shaft():
    model = Scene()
    model.slab(0.0)
    for low, high in (((0, 0), (4.6, 10)), ((5.4, 0), (10, 10)), ((4.6, 0), (5.4, 4.6)), ((4.6, 5.4), (5.4, 10))):
        model.block("IfcSlab", (*low, 2.8), (*high, 3.0), kind="ROOF")
    model.stack(top=3.1)
    assert model.judge("vent-height").only.measured == approx(0.1)


@pytest.mark.parametrize("slabs", [(), (0.0,), (0.0, 3.0)])
def test_a_floor_is_not_taken_for_the_roof(slabs):
    model = Scene(2)
    for level in slabs:
        model.slab(level)
    model.stack(top=6.5, floors=(0, 1))
    assert model.judge("vent-height").unchecked == model.judge("vent-window").unchecked == ["unchecked.no-roof"]


def test_a_broken_roof_is_named():
    model = Scene()
    model.shapeless("IfcRoof")
    model.stack()
    assert model.judge("vent-height").unchecked == ["unchecked.no-roof", "unchecked.broken-part"]


def test_stacks_that_share_a_vent_have_one_finding():
    model = Scene()
    model.slab(4.0, kind="ROOF")
    model.stack(2.0, top=3.3)
    model.stack(6.0, top=3.3)
    model.run(WASTE, IRON[100], (2, 5, 3.3), (4, 5, 3.35), (6, 5, 3.3))
    (top,) = model.run(WASTE, IRON[100], (4, 5, 3.35), (4, 5, 4.2))
    assert (model.judge("vent-height").only.guids, model.judge("vent-height").only.measured) == ((top,), approx(0.2))


def test_an_air_valve_is_not_a_low_vent():
    model = Scene()
    model.slab(3.0, kind="ROOF")
    model.stack(top=2.5)
    model.device(DeviceProduct("Air admittance valve", "IfcValve", "NOTDEFINED", 0.05, 0.1), (5, 5, 2.5))
    assert not model.judge("vent-height").findings
    assert [one.venting for one in model.size().risers if one.system == "waste"] == ["air_valve"]


def test_a_house_with_no_vent_at_all():
    model = Scene(2)
    model.slab(6.0, kind="ROOF")
    model.stack(top=None, floors=(0, 1))
    assert model.judge("unvented-stack").only.message.key == "finding.no-vent"


def near_window(model, clear, sill, name=None, ifc_class="IfcWindow"):
    model.slab(3.0, kind="ROOF")
    model.stack()
    x = 5 + STACK_R + clear
    model.block(ifc_class, (x, 4, sill), (x + 0.1, 6, sill + 1.4), name)
    return model.judge("vent-window")


def test_a_vent_keeps_from_windows_above_the_roof(scene):
    assert near_window(scene(), 4.0, 3.9).verdict == "passed"
    finding = near_window(scene(), 3.99, 3.9).only
    assert (finding.measured, finding.limit) == (approx(3.99, abs=1e-4), 4)


def test_what_counts_as_a_window():
    assert near_window(Scene(), 2.0, 0.9).verdict == "passed"
    assert near_window(Scene(), 2.0, 3.9, "Окно глухое").verdict == "passed"
    assert near_window(Scene(), 2.0, 3.9, "Balcony", "IfcSlab").verdict == "failed"
    assert near_window(Scene(), 2.0, 3.9, ifc_class="IfcWall").unchecked == ["unchecked.no-windows"]


def test_a_skylight_down_the_slope_counts():
    pitched(model := Scene(), 0.5)
    model.block("IfcWindow", (2, 4, -0.05), (3, 6, 0.1), tilt_deg=30, origin=(0, 0, 3))
    nearest = 3 * math.cos(math.radians(30)) + 0.05 * math.sin(math.radians(30))
    assert model.judge("vent-window").only.measured == approx(5 - nearest - STACK_R)


@pytest.mark.parametrize(("ifc_class", "kind"), [("IfcRoof", None), ("IfcCovering", "INSULATION")])
def test_the_roofs_top_layer_counts_even_round_a_hole(ifc_class, kind):
    model = Scene()
    for low, high in (((0, 0), (4.85, 10)), ((5.15, 0), (10, 10)), ((3, 0), (7, 4.85)), ((3, 5.15), (7, 10))):
        model.block(ifc_class, (*low, 3.0), (*high, 3.3), kind=kind)
    assert vented(model, 0.4)[1].only.measured == approx(0.1)


def test_a_roof_that_is_cut_away_and_a_parapet_are_not_measured_from():
    model = Scene()
    model.block("IfcRoof", (0, 0, 5.8), (10, 10, 6.0), holes=[((3, 3, 5), (7, 7, 7))])
    model.block("IfcRoof", (4, 4, 3.9), (4.6, 10, 4.0))
    model.block("IfcRoof", (4, 4, 3.9), (10, 4.6, 4.0))
    assert vented(model, 0.4)[1].verdict == "passed"


def test_a_slab_with_a_storeys_walls_on_it_is_no_roof():
    model = Scene()
    model.block("IfcWall", (0, 0, 3), (10, 0.4, 5.8))
    assert vented(model, 0.6, kind="FLOOR")[1].unchecked == ["unchecked.no-roof"]


def test_a_vent_goes_on_across_a_gap_at_the_slab():
    model = Scene()
    model.run(WASTE, IRON[100], (5, 5, 3.0), (5, 5, 3.2))
    assert vented(model, -0.2)[1].only.measured == approx(0.2)
