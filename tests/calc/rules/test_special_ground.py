import kit
import pytest
from kit import COLD, STEEL
from pytest import approx
from scenes import RISER_R, Scene

import ifcplumb
from ifcplumb.sample_models.products import PipeProduct


def on(*grounds):
    return {"site": {"special_ground": list(grounds)}}


def entering(model, pipe=STEEL[25], z=-2.0, **shell):
    model.shell(**shell)
    model.slab(-2.2)
    model.inlet(2.0, pipe, z)
    return model


def test_nothing_applies_on_ordinary_ground():
    results = entering(Scene()).size({"layout": {"propose": False}})
    assert {one.verdict for one in results.rules if one.rule.startswith("ground-")} == {"not_applicable"}
    assert results.checklist == ()


def test_the_checklist_has_the_clauses_of_that_ground():
    results = entering(Scene()).size(on("Seismic") | {"layout": {"propose": False}})
    clauses = {ifcplumb.describe(one.clause).rpartition(" ")[2] for one in results.checklist}
    assert clauses == {*(f"14.{n}" for n in range(10, 19)), "21.1", *(f"21.{n}" for n in range(8, 12))}
    assert all(ifcplumb.describe(one.requirement, "ru").isascii() is False for one in results.checklist)


def test_pipes_under_the_floor_on_subsiding_ground():
    assert entering(Scene(), z=-2.29).judge("ground-buried", on("subsiding")).verdict == "passed"
    assert entering(Scene(), z=-2.31).judge("ground-buried", on("subsiding")).only.measured == approx(4, abs=0.25)
    model = entering(Scene(), z=-2.6)
    model.block("IfcDistributionChamberElement", (1.5, -6, -3), (2.5, 5, -2.4), kind="FORMEDDUCT")
    assert model.judge("ground-buried", on("subsiding", "permafrost")).verdict == "passed"


def test_pipes_in_permafrost():
    assert entering(Scene(), z=-0.14).judge("ground-buried", on("permafrost")).verdict == "passed"
    assert entering(Scene(), z=-0.16).judge("ground-buried", on("permafrost")).only.measured == approx(6, abs=0.25)


def with_footing(model, ground, base):
    entering(model).block("IfcFooting", (-0.2, -0.2, base), (10.2, 0.6, base + 0.3), kind="STRIP_FOOTING")
    return model.judge("ground-footing", on(ground))


def test_an_inlet_and_the_footing(scene):
    assert with_footing(scene(), "subsiding", -2 - RISER_R - 0.5).verdict == "passed"
    assert with_footing(scene(), "subsiding", -2 - RISER_R - 0.49).only.measured == approx(0.49, abs=1e-4)
    assert with_footing(scene(), "seismic", -2 + RISER_R + 0.2).verdict == "passed"
    assert with_footing(scene(), "seismic", -2 + RISER_R + 0.19).only.measured == approx(0.19, abs=1e-4)
    assert entering(scene()).judge("ground-footing", on("subsiding")).unchecked == ["unchecked.no-footing"]


def with_gap(model, ground, gap):
    half = gap + RISER_R
    holes = [((2 - half, -0.1, -2 - half), (2 + half, 0.5, -2 + half))] if gap else []
    return entering(model, holes=holes).judge("ground-wall-gap", on(ground))


@pytest.mark.parametrize("ground", ["subsiding", "seismic"])
def test_the_gap_round_an_inlet(scene, ground):
    assert with_gap(scene(), ground, 0.2).verdict == "passed"
    assert with_gap(scene(), ground, 0.19).only.measured == approx(0.19, abs=1e-4)
    assert with_gap(scene(), ground, 0).only.message.key == "finding.built-in"


def test_the_gap_on_mined_ground():
    assert with_gap(Scene(), "mined", 0).verdict == "failed"
    assert with_gap(Scene(), "mined", 0.05).unchecked == ["unchecked.mined-gap"]


@pytest.mark.parametrize(("material", "verdict"), [("Steel", "passed"), ("Cast iron", "failed"), (None, "not_checked")])
def test_materials_in_a_seismic_area(material, verdict):
    model = entering(Scene(), PipeProduct("Pipe", material, 118, 9))
    assert model.judge("ground-material", on("seismic")).verdict == verdict


@pytest.mark.parametrize(("dn", "verdict"), [(50, "passed"), (40, "failed")])
def test_the_inlet_on_permafrost(dn, verdict):
    model = entering(Scene(), STEEL[dn])
    assert model.judge("ground-inlet-size", on("permafrost")).verdict == verdict


def test_an_inlet_on_permafrost_is_sized_at_dn50():
    model = Scene()
    model.shell()
    inlet = model.inlet(2.0)
    for project, dn in (({}, 15), (on("permafrost"), 50)):
        assert kit.pipe(model.size(project | {"layout": {"propose": False}}), inlet).required.dn == dn


@pytest.mark.parametrize("rule", ["ground-buried", "ground-footing", "ground-wall-gap", "ground-inlet-size"])
def test_with_no_building(rule):
    model = Scene()
    model.run(COLD, STEEL[25], (0, 0, 1), (5, 0, 1))
    assert model.judge(rule, on("subsiding", "permafrost")).verdict == "not_checked"
