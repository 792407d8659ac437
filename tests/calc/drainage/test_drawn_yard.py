"""Yard sewers and water inlets as a model draws them."""

import kit
import pytest
import scenes
import yards
from kit import IRON, WASTE

import ifcplumb

START = (5, -4, -1.18)
SITE = {"site": {"ground_m": 0.0, "frost_depth_m": 1.2}}


def yard(*falls, export=None, **options):
    """Eastwards from the outlet, in reaches of 20 m."""
    scene, points = yards.house_with_outlet(**export or {}), [START]
    for fall in falls:
        points.append((points[-1][0] + 20, -4, points[-1][2] - fall))
    return scene, yards.drawn_yard(scene, *points, **options)


@pytest.mark.parametrize("export", scenes.EXPORTS.values(), ids=scenes.EXPORTS)
def test_slopes_and_inverts_are_as_drawn(export):
    scene, pipes = yard(0.4, 0.5, export=export)
    results = scene.size()
    assert [(one.pipes, one.dn, one.slope) for one in results.yard_sewer] == [
        ((pipes[0],), 150, pytest.approx(0.02, abs=1e-4)),
        ((pipes[1],), 150, pytest.approx(0.025, abs=1e-4)),
    ]
    assert results.yard_sewer[1].invert_end_m == pytest.approx(-1.18 - 0.9 - 0.075, abs=0.003)
    assert {kit.pipe(results, one).flow_l_s for one in pipes} == {results.outlets[0].flow_l_s}
    assert not kit.findings(results, "sewer-slope")


def test_a_reach_that_runs_backwards_is_found():
    scene, pipes = yard(0.4, -0.1, 0.5)
    finding = scene.judge("sewer-slope").only
    assert (finding.message.key, finding.guids) == ("finding.backfall", (pipes[1],))
    assert finding.measured == pytest.approx(-0.005, abs=1e-4)


def test_an_overfull_reach_is_found():
    scene, pipes = yard(0.4, 0.2)
    name = scene.size().yard_sewer[1].from_
    finding = scene.judge("yard-size", {"yard": {"manholes": [{"name": name, "flow_l_s": 12}]}}).only
    assert finding.guids == (pipes[1],)
    # Pavlovsky, n = 0.014: DN150 at 0.01 and 0.6 full has R = 0.0416 m and runs at 0.87 m/s through 0.01107 m2.
    assert finding.limit == pytest.approx(9.6, abs=0.15)


def test_a_yard_sewer_is_at_least_dn150():
    scene, _ = yard(0.4, pipe=IRON[100])
    assert (scene.judge("yard-size").only.measured, scene.judge("yard-size").only.limit) == (100, 150)


def test_a_turn_needs_a_manhole():
    scene = yards.house_with_outlet()
    yards.drawn_yard(scene, START, (15, -4, -1.4), (15, -14, -1.6), bare=[1])
    assert scene.judge("yard-manholes").only.message.key == "finding.yard-turn"


@pytest.mark.parametrize(("frost", "verdict"), [(1.5, "passed"), (1.6, "failed")])
def test_the_invert_is_no_more_than_03_m_above_the_frost(frost, verdict):
    scene, _ = yard(0.4)
    manholes = [{"name": one.name, "ground_m": 0.0} for one in scene.size().manholes]
    assert (
        scene.judge("yard-depth", {"site": {"frost_depth_m": frost}, "yard": {"manholes": manholes}}).verdict == verdict
    )


def test_a_drawn_yard_below_the_street_sewer_is_an_error():
    scene, _ = yard(0.4, 0.4)
    finding = scene.judge("yard-outfall", {"yard": {"street_invert_m": -1.5, "street_dn": 200}}).only
    assert (finding.severity, finding.measured) == ("error", pytest.approx(1.98 + 0.075 - 1.38, abs=0.003))


def test_a_drain_that_ends_nowhere_is_found_at_its_end():
    scene = yards.house_with_outlet()
    scene.run(WASTE, IRON[100], (2, 8, 0.05), (2, 6, 0.1))
    scene.wc_on((2, 6, 0.1))
    finding = scene.judge("drain-end").only
    assert finding.location.point == pytest.approx((2, 8, 0.05))


@pytest.mark.parametrize(("axis", "verdict"), [(-1.52, "passed"), (-1.4, "failed")])
def test_the_inlet_lies_03_m_below_the_frost(axis, verdict):
    scene = yards.house_with_outlet()
    scene.inlet(2, z=axis)
    assert scene.judge("inlet-depth", SITE).verdict == verdict


def test_a_crossing_is_measured_and_shown_on_the_profile(tmp_path):
    scene, _ = yard(0.4)
    scene.inlet(8, z=-0.6)
    with kit.saved(scene.content) as (path,):
        results = ifcplumb.size(path, output=tmp_path, formats=["html", "dxf", "ifc"], lang="en")
    (crossing,) = results.yard_sewer[0].crossings
    clear = -0.6 - scenes.RISER_R - (-1.18 - 0.06 + 0.079)
    assert (crossing.distance_m, crossing.clear_m) == pytest.approx((3, clear), abs=0.003)
    assert crossing.outer_mm == pytest.approx(2000 * scenes.RISER_R)
    for name in ("report.html", "schemes.dxf"):
        assert f"{clear:.2f} m clear" in (tmp_path / name).read_text(encoding="utf-8")
    enriched = (tmp_path / path.name).read_text()
    assert "IfcPlumb_Manhole" in enriched
    assert "SectionInvertStart" in enriched


def test_the_public_sewer_is_level(shared):
    """Its 16 and 8 pipes of 2.5 m are drawn with no fall."""
    results = ifcplumb.size(shared / "models" / "sketchup_sewer.ifc")
    assert sorted((len(one.pipes), round(one.length_m), one.slope) for one in results.yard_sewer) == [
        (8, 20, 0),
        (16, 40, 0),
    ]
    assert len(kit.findings(results, "sewer-slope")) == 2


def test_the_public_storm_sewer_has_slopes_and_capacities(shared):
    results = ifcplumb.size(shared / "models" / "storm_manholes.ifc")
    assert (len(results.yard_sewer), len(results.manholes)) == (6, 7)
    for one in (one for one in results.yard_sewer if one.dn == 400):
        by_manning = 1000 * 0.7854 * 0.4**2 * 0.1 ** (2 / 3) * one.slope**0.5 / 0.014
        assert one.full_l_s == pytest.approx(by_manning, rel=0.02)


def test_a_shallow_inlet_is_told_how_far_to_go_down():
    scene = yards.house_with_outlet()
    scene.inlet(2, z=-1.0)
    found = scene.judge("inlet-depth", SITE).only
    assert dict(found.message.values)["by"] == pytest.approx(0.5, abs=0.02)
