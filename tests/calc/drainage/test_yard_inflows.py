"""What drains into a drawn yard sewer. The roof of 40 m by 10 m sheds 400 x 300 / 10000 = 12 l/s."""

import kit
import pytest
import scenes
import yards
from kit import IRON

from ifcplumb.sample_models import products
from ifcplumb.topology.kinds import System

DRAIN = products.DeviceProduct("Roof drain", "IfcWasteTerminal", "ROOFDRAIN", 0.08, 0.15)
PROJECT = {"rain": {"q20_l_s_ha": 300}, "layout": {"propose": False}}
START = (5, -4, -1.18)


def hall(*outlets):
    """Each outlet is its end and the level of its drain."""
    scene = scenes.Scene(2)
    scene.block("IfcSlab", (0, 0, 5.8), (40, 10, 6), kind="ROOF")
    scene.room("Store", (0, 0, 0), (40, 10, 5.8))
    for (x, y, z), top in outlets:
        scene.run(System.RAIN, IRON[150], (x, 5, top), (x, 5, z + 0.02 * (5 - y)), (x, y, z))
        scene.device(DRAIN, (x, 5, top))
    return scene


def rain_yard(scene, *points):
    for point in points:
        scene.device(products.MANHOLE, point)
    return scene.run(System.RAIN, IRON[150], *points)


def test_rain_goes_on_through_a_manhole_indoors():
    scene = hall(((20, 3, -1.04), 6))
    pipes = rain_yard(scene, (20, 3, -1.04), (20, -4, -1.2), (40, -4, -1.4))
    results = scene.size(PROJECT)
    assert [kit.pipe(results, one).flow_l_s for one in pipes] == pytest.approx([12, 12])
    # DN150 at 0.01 takes 9.6 l/s when 0.6 full, and 14 l/s when 0.8 full.
    assert [kit.pipe(results, one).required.dn for one in pipes] == [150, 150]


def test_a_part_of_the_rain_is_not_taken_for_the_whole():
    scene = hall(((10, -4, -1.2), 6), ((30, -4, -1.5), 3))
    _, last = rain_yard(scene, (10, -4, -1.2), (30, -4, -1.5), (50, -4, -1.8))
    results = scene.size(PROJECT)
    assert kit.pipe(results, last).reason.key == "unsized.yard-inflow"
    stated = {"yard": {"manholes": [{"name": results.yard_sewer[1].from_, "flow_l_s": 2}]}}
    assert kit.pipe(scene.size(PROJECT | stated), last).flow_l_s == pytest.approx(14)


def test_rain_in_a_foul_sewer_is_added_and_reported():
    scene = hall(((10, -4, -1.3), 6))
    scene.stack()
    yards.drawn_yard(scene, START, (10, -4, -1.3), (30, -4, -1.7))
    foul, both = scene.size(PROJECT).yard_sewer
    assert both.flow_l_s == pytest.approx(foul.flow_l_s + 12)
    assert scene.judge("rain-outfall", PROJECT).only.message.key == "finding.rain-combined"


def test_a_stated_route_carries_a_drawn_sewer_on():
    scene = yards.house_with_outlet()
    yards.drawn_yard(scene, START, (25, -4, -3.5))
    route = [{"name": "A", "x": 25, "y": -4}, {"name": "B", "x": 45, "y": -4}]
    added = {"name": scene.size().yard_sewer[0].from_, "flow_l_s": 3}
    results = scene.size({"yard": {"manholes": [added, *route]}})
    drawn, stated = results.yard_sewer
    assert stated.flow_l_s == drawn.flow_l_s == pytest.approx(results.outlets[0].flow_l_s + 3)
    assert stated.invert_start_m < drawn.invert_end_m


def test_an_outlet_that_is_teed_in_is_listed_and_a_dry_head_is_an_assumption():
    scene = yards.house_with_outlet()
    yards.drawn_yard(scene, (-15, -4, -0.9), START, (25, -4, -1.5), bare=[1])
    results = scene.size()
    assert [one.length_m for one in results.outlets] == pytest.approx([9], abs=0.15)
    assert "assume.yard-dry" in kit.assumed(results)


def test_a_drop_pipe_outside_its_manhole_is_a_drop():
    scene = yards.house_with_outlet()
    yards.drawn_yard(scene, START, (24, -4, -1.56), (24, -4, -3), (25, -4, -3.02), (45, -4, -3.42), bare=[1, 2])
    results = scene.size()
    assert results.yard_sewer[0].invert_end_m == pytest.approx(-1.18 - 0.02 * 20 - 0.075, abs=0.005)
    assert results.manholes[1].drop_m == pytest.approx(3.02 - 1.58, abs=0.005)
