"""The stacks of SP 30.13330.2020: its tables, and its formulas against them."""

import kit
import pytest
import scenes
from pytest import approx

from ifcplumb.calc.catalogue.series import all_series, sizes_of
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.drainage import stack_formulas as formulas
from ifcplumb.calc.drainage.stack_formulas import StackGeometry
from ifcplumb.calc.drainage.stack_shape import Inflow, StackShape
from ifcplumb.calc.drainage.stacks import stack_rating
from ifcplumb.calc.drainage_design import StackDesign
from ifcplumb.calc.drainage_results import Venting
from ifcplumb.sample_models.products import DeviceProduct

TALL_PP = StackGeometry(104.6, 104.6, 87.5, 30)


def capacity(series, dn, branch, angle, venting=Venting.VENTED, height=30, **given):
    size = next(one for one in sizes_of(all_series()[series]) if one.dn == dn)
    rating = stack_rating(load_edition("sp30-2020"), StackDesign(**given))
    return rating.capacity(size, StackShape(venting, height, (Inflow(branch, angle),)))


def test_formula_34_brackets_the_table():
    assert [round(formulas.vented_flow_l_s(TALL_PP, vacuum), 2) for vacuum in (45, 54)] == [3.28, 3.65]
    assert capacity("sewer-pp", 100, 100, 87.5).l_s == 3.6


def test_formula_35_undoes_34():
    stack = StackGeometry(152.2, 46.4, 45, 6)
    assert formulas.vented_vacuum_mm(stack, formulas.vented_flow_l_s(stack, 45)) == approx(45, rel=0.01)


@pytest.mark.parametrize(("height", "printed"), [(2, 5.9), (3, 4.1), (5, 2.4)])
def test_the_flows_of_table_k6_draw_about_a_seal(height, printed):
    assert 45 <= formulas.unvented_vacuum_mm(StackGeometry(104.6, 104.6, 87.5, height), printed) <= 54
    assert capacity("sewer-pp", 100, 100, 87.5, Venting.UNVENTED, height).l_s == printed


def test_formula_39_brackets_table_k8():
    assert formulas.air_valve_flow_l_s(TALL_PP, 45, 3170) < 2.95 < formulas.air_valve_flow_l_s(TALL_PP, 54, 3170)
    assert capacity("sewer-pp", 100, 100, 87.5, Venting.AIR_VALVE).l_s == 2.95


@pytest.mark.parametrize(
    ("series", "given", "printed", "table"),
    [
        ("sewer-pvc", {}, 4.83, "K.1"),
        ("sewer-pp", {}, 5.2, "K.2"),
        ("cast-iron", {}, 3.67, "K.3"),
        ("cast-iron", {"socketless": True}, 4.76, "K.4"),
    ],
)
def test_each_material_has_its_table(series, given, printed, table):
    found = capacity(series, 100, 50, 87.5, **given)
    assert (found.l_s, found.table) == (printed, table)


def test_what_no_table_holds_goes_by_the_formulas():
    wide = capacity("sewer-pp", 150, 100, 87.5)
    assert (wide.table, wide.l_s) == (
        None,
        approx(0.0297 * 45**0.596 * 1.0436 * 152.2**2 / 1000 * (152.2 / 104.6) ** 0.423, rel=1e-3),
    )
    shallow = capacity("sewer-pp", 100, 100, 87.5, trap_seal_mm=30)
    assert (shallow.table, shallow.l_s) == (None, approx(3.28 * (27 / 45) ** 0.596, abs=0.01))
    tall = capacity("sewer-pp", 100, 100, 87.5, Venting.UNVENTED, 20)
    assert tall.table is None
    assert formulas.unvented_vacuum_mm(TALL_PP, tall.l_s) == approx(45)


def test_the_misprinted_cell_gives_way_to_the_next():
    assert capacity("cast-iron", 150, 50, 87.5, Venting.UNVENTED, 7).l_s == 1.7


def test_an_air_valve_lets_a_stack_carry_more():
    scene = scenes.Scene(3)
    scene.slab(9.0, kind="ROOF")
    scene.stack(top=8.0, floors=(0, 1, 2))
    scene.device(DeviceProduct("Air admittance valve", "IfcValve", "NOTDEFINED", 0.05, 0.1), (5, 5, 8.0))
    assert scene.judge("stack-size").only.message.key == "finding.unvented"
    results = scene.size({"code": "sp30-2020"})
    assert not kit.findings(results, "stack-size")
    assert {"assume.air-valve", "assume.trap-seal"} <= set(kit.assumed(results))


def test_an_unvented_stack_with_a_branch_below_the_table_carries_less():
    """At 3 m, table K.6 gives 4.1, 3.3 and 3.2 l/s for branches of 110, 50 and 40 mm."""
    narrowest, below = (capacity("sewer-pp", 100, dn, 87.5, Venting.UNVENTED, 3) for dn in (40, 32))
    assert (narrowest.l_s, below.table) == (3.2, None)
    assert below.l_s < 3.2


def test_a_stack_between_two_sizes_takes_the_smaller_air_valve():
    rating = stack_rating(load_edition("sp30-2020"), StackDesign())
    assert [rating.valve_mm2(dn) for dn in (50, 85, 100)] == [1650, 1650, 3170]
