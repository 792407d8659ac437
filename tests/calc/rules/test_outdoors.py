"""Inlets, outlets and buried pipes. Limits are the printed ones; the distances follow from the coordinates."""

import pytest
from kit import COLD, HOT, IRON, STEEL, WASTE, residents
from pytest import approx
from scenes import RISER_R, STACK_R, Scene

from ifcplumb.sample_models import products
from ifcplumb.sample_models.products import DeviceProduct, PipeProduct
from ifcplumb.topology.kinds import System

FIRE_VALVE = DeviceProduct("Fire valve", "IfcFireSuppressionTerminal", "HOSEREEL", 0.05, 0.1)


def entries(model, clear, pipe=STEEL[25], walls=True):
    if walls:
        model.shell()
    return model.inlet(5 - clear - pipe.outer_mm / 2000 - STACK_R, pipe), model.stack()[0]


@pytest.mark.parametrize("walls", [True, False])
def test_an_inlet_keeps_its_distance_from_an_outlet(scene, walls):
    far, near = scene(), scene()
    entries(far, 1.5, walls=walls)
    guids = entries(near, 1.49, walls=walls)
    assert far.judge("inlet-outlet-distance").verdict == "passed"
    finding = near.judge("inlet-outlet-distance").only
    assert (finding.guids, finding.severity) == (guids, "error")
    assert (finding.measured, finding.limit, finding.unit) == (approx(1.49, abs=1e-4), 1.5, "m")


@pytest.mark.parametrize(
    ("outer", "clear", "verdict"), [(219, 1.5, "passed"), (273, 2.99, "failed"), (273, 3, "passed")]
)
def test_an_inlet_over_dn200_keeps_twice_as_far(outer, clear, verdict):
    model = Scene()
    entries(model, clear, PipeProduct("Steel pipe", "Steel", outer, 6.0))
    assert model.judge("inlet-outlet-distance").verdict == verdict


@pytest.mark.parametrize(("walls", "verdict"), [(True, "passed"), (False, "not_checked")])
def test_a_main_may_pass_a_drain_indoors(walls, verdict):
    model = Scene()
    if walls:
        model.shell()
    model.stack()
    model.run(COLD, STEEL[25], (-6, 4.7, -0.5), (4.8, 4.7, -0.5), (4.8, 4.7, 0.7))
    model.tap((4.8, 4.7, 0.7))
    assert model.judge("inlet-outlet-distance").verdict == verdict


def test_the_walls_may_come_from_another_file_in_other_units():
    pipes, walls = Scene(units="ft"), Scene(units="mm", schema="IFC2X3")
    walls.shell()
    pipes.stack(outlet_y=-2.4)
    pipes.device(products.MANHOLE, (5, -2.4, -1 - 0.02 * 7.4))
    assert pipes.judge("manhole-distance", None, walls).only.measured == approx(2.4, abs=1e-4)
    assert pipes.judge("manhole-distance").unchecked == ["unchecked.no-outline"]


def test_a_flats_own_supply_is_no_inlet():
    model = Scene()
    model.stack()
    model.inlet(4.5, z=0.3, y=0.0)
    assert model.judge("inlet-outlet-distance").unchecked == ["unchecked.no-inlet"]


@pytest.mark.parametrize(
    ("distance", "manhole", "verdict"),
    [(3.0, True, "passed"), (2.99, True, "failed"), (3.0, False, "passed"), (1.0, False, "not_checked")],
)
def test_the_manhole_is_three_metres_from_the_wall(scene, distance, manhole, verdict):
    model = scene()
    model.shell()
    model.stack(outlet_y=-distance)
    if manhole:
        model.device(products.MANHOLE, (5, -distance, -1 - 0.02 * (5 + distance)))
    assert model.judge("manhole-distance").verdict == verdict


def crossing(model, clear, walls=True):
    if walls:
        model.shell()
    model.inlet(2.0)
    z = -2.0 - RISER_R - STACK_R - clear
    model.run(WASTE, IRON[100], (-3, -4, z + 0.1), (7, -4, z - 0.1))
    return model.judge("water-over-sewer")


def test_water_crosses_above_the_sewer(scene):
    assert crossing(scene(), 0.4).verdict == "passed"
    assert crossing(scene(), 0.39).only.measured == approx(0.39, abs=1e-4)
    under = crossing(scene(), -1.0).only
    assert (under.message.key, under.measured) == ("finding.crossing-under", approx(-1.0, abs=1e-4))
    assert crossing(scene(), 0.1, walls=False).unchecked == ["unchecked.no-outline"]


def beside(model, clear, water=STEEL[25], system=WASTE):
    model.shell()
    model.run(COLD, water, (0, -8, -2), (10, -8, -2))
    y = -8 - clear - water.outer_mm / 2000 - STACK_R
    model.run(system, IRON[100], (0, y, -2.5), (10, y, -2.6))
    return model.judge("utility-distance")


@pytest.mark.parametrize(
    ("water", "system", "limit"),
    [
        (STEEL[25], WASTE, 1.5),
        (STEEL[25], System.HEATING, 1.5),
        (PipeProduct("Pipe DN300", "Cast iron", 326, 12), WASTE, 3.0),
        (PipeProduct("Pipe DN100", "Concrete", 140, 20), WASTE, 5.0),
    ],
)
def test_a_water_main_keeps_from_other_utilities(water, system, limit):
    assert beside(Scene(), limit, water, system).verdict == "passed"
    finding = beside(Scene(), limit - 0.01, water, system).only
    assert (finding.measured, finding.limit) == (approx(limit - 0.01, abs=1e-4), limit)


def test_a_pair_with_no_printed_distance_is_not_checked():
    assert beside(Scene(), 0.3, system=COLD).unchecked == ["unchecked.no-utility-value"]


@pytest.mark.parametrize(("clear", "verdict"), [(0.5, "passed"), (0.49, "failed")])
def test_a_cable_counts_too(clear, verdict):
    model = Scene()
    model.shell()
    model.run(COLD, STEEL[25], (0, -8, -2), (10, -8, -2))
    model.block("IfcCableSegment", (0, -8 + RISER_R + clear, -0.8), (10, -7.9 + RISER_R + clear, -0.7))
    assert model.judge("utility-distance").verdict == verdict


def test_pipes_that_cross_are_not_side_by_side():
    model = Scene()
    crossing(model, 0.5)
    assert model.judge("utility-distance").findings == []


@pytest.mark.parametrize(("system", "limit"), [(COLD, 5.0), (WASTE, 3.0)])
def test_a_pipe_along_the_building_keeps_from_its_footing(scene, system, limit):
    for clear in (limit, limit - 0.01):
        model = scene()
        model.shell()
        model.block("IfcFooting", (-0.3, -0.3, -2.9), (10.3, 0.7, -2.5), kind="STRIP_FOOTING")
        y = -0.3 - clear - STACK_R
        model.run(system, IRON[100], (0, y, -2), (5, y, -2.1), (10, y, -2.2))
        judged = model.judge("foundation-distance")
        assert [one.measured for one in judged.findings] == ([] if clear == limit else [approx(clear, abs=1e-4)])


def test_an_entry_may_come_up_to_the_building():
    model = Scene()
    entries(model, 2.0)
    assert model.judge("foundation-distance").verdict == "passed"
    model = Scene()
    entries(model, 2.0, walls=False)
    assert model.judge("foundation-distance").unchecked == ["unchecked.no-outline"]


def with_fire_valves(count, inlets):
    model = Scene()
    model.shell()
    ends = [(1 + 0.5 * number, 5, 0.3) for number in range(count)]
    model.run(COLD, STEEL[50], *ends)
    for x, y, z in ends:
        model.run(COLD, STEEL[50], (x, y, z), (x, y, 1.35))
        model.device(FIRE_VALVE, (x, y, 1.35))
    for x, y, z in (ends[0], ends[-1])[:inlets]:
        model.run(COLD, STEEL[50], (x, -6, -2), (x, y, -2), (x, y, z))
    return model.judge("inlet-count")


def test_many_fire_valves_take_two_inlets():
    cases = [(12, 1), (13, 1), (13, 2), (13, 0)]
    assert [with_fire_valves(*case).verdict for case in cases] == ["passed", "failed", "passed", "not_checked"]


@pytest.mark.parametrize(("flats", "verdict"), [(400, "passed"), (401, "failed")])
def test_many_flats_take_two_inlets(flats, verdict):
    model = Scene()
    model.inlet(2.0)
    for number in range(flats):
        model.fixture(products.SINK, (20.0 + number % 20, float(number // 20), 0.0), {})
    assert model.judge("inlet-count", residents(1000)).verdict == verdict


def in_channel(cold_above, channel):
    model = Scene()
    if channel == "element":
        model.block("IfcDistributionChamberElement", (0, 0, -1.5), (10, 1.5, -0.3), kind="FORMEDDUCT")
    elif channel:
        model.room(channel, (0, 0, -1.5), (10, 1.5, -0.3))
    model.run(HOT, STEEL[25], (1, 0.5, -1), (9, 0.5, -1))
    model.run(COLD, STEEL[25], (1, 0.7, -1 + cold_above), (9, 0.7, -1 + cold_above))
    return model.judge("cold-below-hot")


@pytest.mark.parametrize("channel", ["element", "Подпольный канал"])
def test_cold_lies_below_hot_in_a_channel(channel):
    assert in_channel(-0.02, channel).verdict == "passed"
    assert in_channel(0.0, channel).only.severity == "error"
    assert in_channel(0.2, channel).only.measured == approx(200)


def test_cold_above_hot_elsewhere():
    assert in_channel(0.2, "Basement").verdict == "not_applicable"
    assert in_channel(0.2, None).only.severity == "warning"
    assert in_channel(0.0, None).unchecked == ["unchecked.no-channel"]


def test_a_fence_round_the_plot_is_not_the_building():
    model = Scene()
    for low, high in (((-9, -9), (19, -8.8)), ((-9, 18.8), (19, 19)), ((-9, -9), (-8.8, 19)), ((18.8, -9), (19, 19))):
        model.block("IfcWall", (*low, -0.5), (*high, 2))
    entries(model, 1.0)
    assert model.judge("inlet-outlet-distance").only.measured == approx(1.0)


def test_pipes_that_stop_at_the_wall():
    model = Scene()
    model.shell()
    model.inlet(4.0, y=0.0)
    model.run(WASTE, IRON[100], (5, 0, -1.2), (5, 5, -1))
    assert model.judge("inlet-outlet-distance").only.measured == approx(1 - RISER_R - STACK_R)


def test_a_valve_and_its_cabinet_are_one():
    model = Scene()
    model.inlet(0.5)
    for x in range(1, 8):
        model.run(COLD, STEEL[50], (x, 5, 0), (x, 5, 1.35))
        model.device(FIRE_VALVE, (x, 5, 1.35))
        model.block("IfcFireSuppressionTerminal", (x - 0.3, 4.9, 0.8), (x + 0.3, 5.1, 1.6), "Шкаф пожарный")
    assert model.judge("inlet-count").verdict == "passed"
