"""Examples 1 to 10 of the calculations that other people have published by SP 30.13330.2020."""

import kit
import pytest
from pytest import approx

import ifcplumb
from ifcplumb.calc.catalogue.series import all_series, offered_sizes
from ifcplumb.calc.circulation.heat import circulation_flow_l_s
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.drainage.gravity import open_flow
from ifcplumb.calc.drainage.slopes import cleansing_slope, is_fast_enough
from ifcplumb.calc.flows.alpha import alpha
from ifcplumb.calc.flows.demand import hour_flow_m3_h, second_flow_l_s
from ifcplumb.calc.flows.lying import ks_table, lying_flow_l_s
from ifcplumb.calc.hydraulics.friction import gradient, velocity_m_s
from ifcplumb.calc.water.meters import choose_meter, meter_loss_m
from ifcplumb.sample_models import apartment_house

CODE = "sp30-2020"
EDITION = load_edition(CODE)
BLOCK = kit.residents(251, code=CODE, alpha="step")


def size_of(series, dn):
    return next(one for one in offered_sizes(all_series()[series]) if one.dn == dn)


@pytest.fixture(scope="module")
def block():
    """Eleven storeys and 264 fixtures, with a stack for each 44."""
    supply = {"hot_water": "heater", "guaranteed_head_m": 14, "heater_loss_m": 0}
    return kit.size(
        apartment_house(11, 6),
        BLOCK | {"supply": supply, "materials": {"sewer": "sewer-pvc"}, "sewer": {"branch_angle_deg": 45}},
    )


def test_1_one_group():
    """The source rounds P to 0.01 and 0.0067 before it multiplies by N, so its NP are 1 % off. Alpha is from those."""
    demand = kit.size(kit.Model().content, kit.residents(79, code=CODE, alpha="step")).demand
    assert demand.total.day_m3 == approx(14.22)
    assert (round(demand.total.np / 84, 2), round(demand.cold.np / 84, 4)) == (0.01, 0.0067)
    assert demand.total.alpha == 0.883
    assert [alpha(EDITION.alpha, 84, np, by_step=True) for np in (0.84, 0.5628, 2.026)] == [0.883, 0.717, 1.437]
    assert (demand.cold.np_hour, demand.cold.alpha_hour) == (approx(2.026, rel=0.006), 1.437)


def test_2_flows_of_a_block():
    demand = kit.size(kit.Model().content, BLOCK).demand
    total, cold = demand.total, demand.cold
    assert (total.day_m3, cold.day_m3, total.mean_hour_m3_h) == approx((45.18, 27.61, 1.883), abs=6e-4)
    assert (total.np, total.alpha, total.second_l_s) == approx((2.696, 1.684, 2.526), abs=6e-4)
    assert (cold.np, cold.alpha, cold.second_l_s) == approx((1.778, 1.328, 1.328), abs=6e-4)
    assert (total.np_hour, total.alpha_hour, total.hour_m3_h) == approx((9.705, 4.037, 6.056), abs=6e-4)
    assert (cold.np_hour, cold.alpha_hour, cold.hour_m3_h) == approx((6.4, 3.021, 3.021), abs=6e-4)


COLD_TABLE = """
1.60,1,0.200,15,1.18,0.3605,0.750 0.60,2,0.200,15,1.18,0.3605,0.281 0.95,3,0.215,15,1.27,0.4143,0.512
1.20,4,0.228,15,1.34,0.4659,0.727 3.20,8,0.276,25,0.52,0.0373,0.155 3.20,16,0.349,25,0.65,0.0572,0.238
3.20,24,0.410,25,0.77,0.0769,0.320 3.20,32,0.458,25,0.86,0.0943,0.392 3.20,40,0.502,25,0.94,0.1118,0.465
3.20,48,0.550,25,1.03,0.1324,0.551 3.20,56,0.588,25,1.10,0.1500,0.624 3.20,64,0.631,25,1.18,0.1712,0.712
3.20,72,0.665,32,0.70,0.0441,0.183 3.20,80,0.692,32,0.72,0.0474,0.197 1.30,88,0.730,32,0.76,0.0523,0.088
15.30,88,0.730,32,0.76,0.0523,1.040 8.40,132,0.905,32,0.95,0.0778,0.849 11.70,220,1.191,40,0.95,0.0654,0.994
3.50,264,1.328,40,1.06,0.0800,0.364
"""


def test_3_the_cold_water_table():
    p, whole = ifcplumb.flows({"apartments-bath": 251}, CODE).cold.np / 264, 0.0
    for length, n, q, dn, v, i, h in (map(float, row.split(",")) for row in COLD_TABLE.split()):
        flow, bore = (
            second_flow_l_s(0.2, alpha(EDITION.alpha, n, n * p, by_step=True)),
            size_of("steel-gost3262", dn).bore_mm,
        )
        loss = gradient(flow, bore, False) * length * (1 + EDITION.limits.local_loss_factor)
        assert (round(flow, 3), round(velocity_m_s(flow, bore), 2)) == (q, v)
        assert (gradient(flow, bore, False), loss) == approx((i, h), rel=0.005)
        whole += loss
    assert whole == approx(9.44, abs=0.005)


def test_3_the_inlet():
    """The source takes Colebrook's law for this one pipe, and gets 0.0223. Shevelev's gives more."""
    assert round(velocity_m_s(2.526, 55.4), 2) == 1.05
    assert gradient(2.526, 55.4, True) == approx(0.000685 * 1.048**1.774 / 0.0554**1.226, rel=0.001)
    assert 0.0223 < gradient(2.526, 55.4, True) < 0.0223 * 1.2


def test_4_meters():
    building, flat = choose_meter(EDITION, 1.883, 2.526), choose_meter(EDITION, 1.883 / 66, 0.228)
    assert (building.dn, round(meter_loss_m(building, 2.526), 2)) == (40, 3.19)
    assert (flat.dn, round(meter_loss_m(flat, 0.228), 2)) == (15, 0.75)


def test_5_the_required_head(block):
    """The pipes are not the source's, so its height and its losses in pipes are put in place of ours."""
    supply = block.supplies[0]
    (pump,) = [one for one in block.pumps if one.purpose == "booster" and one.system == "cold"]
    assert supply.free_head_m == 20
    assert (block.meters[0].dn, block.meters[0].head_loss_m) == (40, approx(3.19, abs=0.005))
    others = 35.70 + 9.44 + 0.72 + 3.94 - supply.geometric_m - supply.pipe_loss_m - supply.meter_loss_m
    # The source's own terms add up to 69.80.
    assert supply.required_head_m + others == approx(69.81, abs=0.011)
    assert (pump.head_m + others, 3.6 * pump.flow_l_s) == approx((55.81, 9.09), abs=0.011)


def test_6_stacks(block):
    stacks = {
        (one.fixtures, round(one.flow_l_s, 3), one.dn, one.capacity_l_s)
        for one in block.risers
        if one.system == "waste"
    }
    assert stacks == {(44, 2.557, 100, 5.85)}
    twice = second_flow_l_s(0.3, alpha(EDITION.alpha, 88, block.demand.total.np / 3, by_step=True))
    assert (twice, twice + EDITION.fixtures["wc"].drain_l_s) == approx((1.358, 2.958), abs=6e-4)


@pytest.mark.parametrize(
    ("length", "n", "hour", "ks", "q", "dn", "slope", "filling", "v"),
    [
        (15.30, 88, 2.875, 0.50, 1.35, 100, 0.020, 0.30, 0.68),
        (11.85, 132, 3.735, 0.57, 1.66, 100, 0.020, 0.34, 0.72),
        (22.50, 132, 3.735, 0.51, 1.59, 150, 0.008, 0.24, 0.49),
        (9.80, 264, 6.056, 0.69, 2.44, 150, 0.008, 0.30, 0.56),
        (6.20, 264, 6.056, 0.73, 2.48, 150, 0.008, 0.30, 0.56),
    ],
)
def test_7_drains(length, n, hour, ks, q, dn, slope, filling, v):
    np_hour = ifcplumb.flows({"apartments-bath": 251}, CODE).total.np_hour * n / 264
    assert hour_flow_m3_h(300, alpha(EDITION.alpha, n, np_hour, by_step=True)) == approx(hour, abs=6e-4)
    own, size = ks_table(EDITION).at(n, length), size_of("cast-iron", dn)
    flow = lying_flow_l_s(hour, own, EDITION.fixtures["bath"].drain_l_s)
    state = open_flow(flow, size, slope)
    assert [round(one, 2) for one in (own, flow, state.filling, state.velocity_m_s)] == [ks, q, filling, v]
    assert not is_fast_enough(EDITION, size, state)
    assert cleansing_slope(EDITION, size, flow) is None


def test_8_a_restaurant():
    group = {"kind": "catering-dine-in", "count": 178.442, "count_per_day": 1030.5, "hours": 10.5}
    total = kit.size(kit.Model().content, {"code": CODE, "consumers": [group]}).demand.total
    assert (total.day_m3, total.mean_hour_m3_h, total.second_l_s, total.hour_m3_h) == approx(
        (12.366, 1.178, 2.145, 4.884), abs=6e-4
    )


def test_9_a_lying_drain():
    demand = ifcplumb.flows({"apartments-bath": 20}, CODE)
    assert (demand.total.hour_m3_h, demand.sewage.second_l_s) == approx((1.268, 2.293), abs=6e-4)
    for hour, n, length, ks, flow in (
        (1.268, 32, 10, 0.47, 1.104),
        (1.268, 33, 8.5, 0.48625, 1.130),
        (7.71, 572, 10, 0.8744, 3.5407),
    ):
        assert ks_table(EDITION).at(n, length) == approx(ks)
        assert lying_flow_l_s(hour, ks, 1.6) == approx(flow, abs=5e-4)


def test_10_circulation():
    limits = EDITION.limits
    assert circulation_flow_l_s(2.1, 5, limits.equal_risers_beta, limits.heat_kj_per_l_c) == approx(0.1)
    hot = ifcplumb.flows({"apartments-bath": 20}, CODE).hot
    assert (hot.hour_m3_h, hot.heat_peak_kw) == approx((0.773, 53.8008), rel=0.001)
