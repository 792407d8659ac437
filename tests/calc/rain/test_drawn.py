"""Drawn roof drains, on a flat roof of 40 m by 10 m. With q20 = 500 a square metre sheds 0.05 l/s."""

import kit
import pytest
from kit import IRON, WASTE
from scenes import EXPORTS, Scene

from ifcplumb.sample_models import products
from ifcplumb.topology.kinds import System

RAIN = System.RAIN
DRAIN = products.DeviceProduct("Roof drain", "IfcWasteTerminal", "ROOFDRAIN", 0.08, 0.15)


def project(q20=500, **others):
    return {"rain": {"q20_l_s_ha": q20, **others}, "layout": {"propose": False}}


def hall(length=40, **export):
    model = Scene(2, **export)
    model.block("IfcSlab", (0, 0, 5.8), (length, 10, 6), kind="ROOF")
    model.room("Store", (0, 0, 0), (length, 10, 5.8))
    return model


def drained(model, far=30, slope=0.01, end=-4, drains=True):
    """Two drains, a suspended pipe from the far one to the riser under the near one, and an outlet to the south."""
    _, hung = model.run(RAIN, IRON[100], (far, 5, 6), (far, 5, 5 + slope * (far - 10)), (10, 5, 5))
    *_, riser, outlet = model.run(
        RAIN, IRON[100], (10, 5, 6), (10, 5, 5), (10, 5, 1), (10, 5, -1), (10, end, -1 - 0.02 * (5 - end))
    )
    for x in (10, far) * drains:
        model.device(DRAIN, (x, 5, 6))
    return hung, riser, outlet


def keys(results, rule):
    return [one.message.key for one in kit.findings(results, rule)]


@pytest.mark.parametrize("export", [*EXPORTS.values(), {"ports": False, "meshes": True}, {"systems": False}])
def test_flows_add_up_down_the_tree(export):
    model = hall(**export)
    hung, riser, outlet = drained(model, far=20)
    results = model.size(project())
    # The drains stand at 10 m and 20 m, so the divide is at 15 m.
    assert sorted(one.flow_l_s for one in results.rain.drains) == pytest.approx([7.5, 12.5], abs=0.01)
    assert [kit.pipe(results, one).flow_l_s for one in (hung, riser, outlet)] == pytest.approx([12.5, 20, 20], abs=0.01)
    assert [(one.name, one.system) for one in (*results.risers, *results.outlets)] == [
        ("Ст К2-1", RAIN),
        ("К2-1", RAIN),
    ]
    assert keys(results, "rain-outfall") == []


@pytest.mark.parametrize(("q20", "dn", "capacity"), [(200, 100, 20), (499, 100, 20), (501, 150, 50)])
def test_a_riser_by_table_10(q20, dn, capacity):
    model = hall()
    model.run(RAIN, IRON[100], (20, 5, 6), (20, 5, -1), (20, -4, -1.2))
    model.device(DRAIN, (20, 5, 6))
    results = model.size(project(q20))
    assert [(one.dn, one.capacity_l_s) for one in results.risers] == [(dn, capacity)]
    assert keys(results, "rain-riser") == ["finding.rain-riser"] * (dn > 100)
    assert keys(results, "roof-drains") == ["finding.few-drains"]


def test_without_q20_the_pipes_say_so():
    model = hall()
    drained(model)
    results = model.size({"layout": {"propose": False}})
    assert {(one.status, one.reason.key, one.flow_l_s) for one in results.pipes} == {
        ("unsized", "unsized.rain-keys", None)
    }
    assert (results.rain.area_m2, results.rain.flow_l_s) == (pytest.approx(400), None)


def test_open_tops_are_drains_and_a_stated_area_is_shared():
    model = Scene(2)
    hung, *_ = drained(model, drains=False)
    results = model.size(project(80, roof_area_m2=1000))
    assert kit.pipe(results, hung).flow_l_s == pytest.approx(4)
    assert {"assume.rain-open-top", "assume.rain-equal"} <= set(kit.assumed(results))


@pytest.mark.parametrize(
    ("slope", "q20", "found"),
    [(0.005, 80, []), (0.004, 80, ["slope"]), (-0.01, 80, ["backfall"]), (0.005, 250, ["overloaded"])],
)
def test_a_suspended_pipe(slope, q20, found):
    """By Manning with n = 0.014, a full DN100 at 0.005 carries 3.4 l/s; 200 m² shed 1.6 and 5 l/s."""
    model = hall()
    hung, *_ = drained(model, slope=slope)
    results = model.size(project(q20))
    assert [one.message.key for one in kit.findings(results, "rain-slope") if hung in one.guids] == [
        f"finding.{key}" for key in found
    ]
    assert kit.pipe(results, hung).required.dn == (150 if q20 > 80 else 100)


@pytest.mark.parametrize(("far", "fails"), [(58, False), (58.1, True)])
def test_drains_are_48_m_apart_at_most(far, fails):
    model = hall(70)
    drained(model, far=far)
    assert keys(model.size(project(50)), "roof-drains") == ["finding.drain-spacing"] * fails


def test_a_drains_rated_flow():
    model = hall()
    drained(model)
    assert "unchecked.rain-rating" in kit.unchecked(model.size(project()), "roof-drains")
    assert keys(model.size(project(drain_l_s=9.9)), "roof-drains") == ["finding.drain-overloaded"] * 2
    assert kit.verdict(model.size(project(drain_l_s=10)), "roof-drains") == "passed"


@pytest.mark.parametrize(("end", "fails"), [(-14.9, False), (-15.1, True)])
def test_an_outlet_may_be_20_m_long(end, fails):
    model = hall()
    drained(model, end=end)
    assert keys(model.size(project(80)), "rain-outlet-length") == ["finding.outlet"] * fails


def test_a_pipe_that_ends_indoors_and_a_drain_with_no_pipe():
    model = hall()
    drained(model, end=3)
    model.block("IfcWasteTerminal", (38, 5, 5.9), (38.2, 5.2, 6.1), name="Roof drain", kind="ROOFDRAIN")
    assert keys(model.size(project(80)), "rain-outfall") == ["finding.rain-nowhere", "finding.drain-unpiped"]


@pytest.mark.parametrize("ports", [True, False])
def test_a_join_to_the_foul_sewer(ports):
    model = hall(ports=ports)
    drained(model, end=3)
    model.run(WASTE, IRON[100], (10, 3, -1.04), (10, -4, -1.2))
    assert keys(model.size(project(80)), "rain-outfall") == ["finding.rain-to-foul"]


@pytest.mark.parametrize(
    ("far", "level", "found"),
    [(33, 1, []), (35, 1, ["finding.cleanout-spacing"]), (33, 4.5, ["finding.rain-cleanout"])],
)
def test_cleanouts(far, level, found):
    """A suspended line of up to 24 m needs none at its start."""
    model = hall()
    model.run(RAIN, IRON[100], (far, 5, 6), (far, 5, 5.3), (10, 5, 5), (10, 5, level), (10, 5, -1), (10, -4, -1.2))
    model.device(DRAIN, (far, 5, 6))
    model.device(products.CLEANOUT, (10, 5, level))
    assert keys(model.size(project(80)), "rain-cleanouts") == found
