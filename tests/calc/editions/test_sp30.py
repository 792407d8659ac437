"""A building under SP 30.13330.2020 and SP 10.13130.2020."""

import csv
from string import Formatter

import kit
import pytest
import scenes
from kit import COLD, STEEL
from pytest import approx

import ifcplumb
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.export.wording import catalogue, own_keys
from ifcplumb.sample_models import apartment_house

CODE = {"code": "sp30-2020"}
EDITION = load_edition("sp30-2020")


@pytest.fixture(scope="module")
def sized():
    return kit.size(apartment_house(), kit.residents(35, **CODE, rain={"q20_l_s_ha": 80, "n": 0.71}))


def source(shared, name):
    lines = (shared / "current-codes" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.reader(line for line in lines if not line.startswith("#")))[1:]


def test_the_norms_are_those_of_the_transcription(shared):
    def numbers(cells):
        return tuple(float(cell or 0) for cell in cells)

    printed = {numbers(row[3:11]) for row in source(shared, "sp30_A2_consumers")}
    for row in (one for one in EDITION.consumers.values() if one.id != "pool-make-up"):
        norms = row.day_total_l, row.day_hot_l, row.hour_total_l, row.hour_hot_l
        assert numbers((*norms, row.q0_total_l_s, row.q0_total_l_h, row.q0_split_l_s, row.q0_split_l_h)) in printed
    for row, cells in zip(EDITION.fixtures.values(), source(shared, "sp30_A1_fixtures"), strict=True):
        flows = row.total_l_s, row.cold_l_s, row.hot_l_s, row.total_l_h, row.cold_l_h, row.hot_l_h, row.drain_l_s
        assert numbers((*flows, row.supply_dn, row.drain_dn)) == numbers(cells[2:11])


def test_the_sample_has_no_faults_and_keeps_20_m(sized):
    assert not kit.faults(sized)
    assert {one.free_head_m for one in sized.supplies} == {20}
    stated = kit.size(apartment_house(2, 1), CODE | {"supply": {"free_head_m": 10}})
    assert {one.free_head_m for one in stated.supplies} == {10}


def test_an_outlet_takes_ks_and_its_stack_the_whole_discharge(sized):
    """Table 5.1 at 20 fixtures: 0.48 at 7 m and 0.44 at 10 m."""
    sections = {one.id: one for one in sized.sections}
    for outlet in (one for one in sized.outlets if one.system == "waste"):
        lying = sections[outlet.section].lying
        assert lying.length_m == approx(outlet.length_m, abs=0.7)
        assert lying.ks == approx(0.48 - 0.04 * (lying.length_m - 7) / 3)
        assert outlet.flow_l_s == approx(lying.hour_m3_h / 3.6 + lying.ks * 1.1)
        assert {kit.pipe(sized, guid).flow_l_s for guid in outlet.pipes} == {outlet.flow_l_s}
        assert outlet.slope == 1 / 100
    for stack in (one for one in sized.risers if one.system == "waste"):
        own = sections[stack.section]
        assert stack.flow_l_s == approx(5 * own.q0_l_s * own.alpha + 1.6)


def test_a_drain_outside_the_table_of_ks_is_reported():
    scene = scenes.Scene()
    scene.stack()
    assert "assume.beyond-ks" in kit.assumed(scene.size(CODE))


def test_the_circulation_makes_up_the_return_too(sized):
    own = sized.circulation
    assert own.flow_l_s == approx((own.heat_loss_kw + own.return_loss_kw) / (4.2 * 5), rel=0.005)
    assert own.return_c == approx(60, abs=0.05)
    assert own.k_cir == 0
    assert min(one.hot_water_c or 99 for one in sized.fixtures) >= 60


def test_a_flat_roof_takes_the_short_rain(sized):
    assert sized.rain.flow_l_s == approx(sized.rain.area_m2 * 214.07 / 1e4, rel=1e-4)


@pytest.mark.parametrize(
    ("kind", "supply", "limit"),
    [
        ("apartments-bath", {}, 1.5),
        ("office", {}, 2),
        ("workshop", {"noise_db": 60}, 3),
        ("office", {"noise_db": 30, "zeta_sum": 12}, 1.0),
        ("office", {"noise_db": 33, "zeta_sum": 30, "valves": "cock"}, 0.85),
    ],
)
def test_the_velocity_goes_by_noise(kind, supply, limit):
    results = kit.size(apartment_house(2, 1), CODE | {"consumers": [{"kind": kind, "count": 10}], "supply": supply})
    assert results.most_velocity_m_s == limit
    assert max(one.required.velocity_m_s or 0 for one in results.pipes if one.system == "cold") <= min(limit, 1.2)


def test_a_quiet_room_needs_its_loss_coefficients():
    with pytest.raises(ifcplumb.InputError, match="zeta_sum"):
        kit.size(kit.Model().content, CODE | {"supply": {"noise_db": 30}})
    assert "assume.beyond-noise" in kit.assumed(
        kit.size(kit.Model().content, CODE | {"supply": {"noise_db": 20, "zeta_sum": 5}})
    )


def test_a_finding_cites_its_own_edition_or_says_that_it_cannot():
    scene = scenes.Scene()
    scene.run(COLD, STEEL[15], (0, 0, 0.7), (5, 0, 0.7))
    scene.tap((5, 0, 0.7))
    results = scene.size(kit.residents(400, **CODE, layout={"propose": False}))
    clauses = {one["rule"]: one["clause"] for one in ifcplumb.to_dict(results)["findings"]}
    assert clauses["water-velocity"] == "SP 30.13330.2020, 8.26"
    assert kit.findings(results, "water-velocity")[0].limit == 1.5
    assert clauses["shut-off-valves"].startswith("SNiP 2.04.01-85*, 10.5 (applied because the clause of SP 30")
    assert "one source" in ifcplumb.describe(EDITION.clause("vent-height"))


@pytest.mark.parametrize(
    ("kind", "key"), [("apartments-bath", None), ("cinema", "assume.one-source"), ("school", "assume.sources-differ")]
)
def test_a_doubtful_norm_is_named(kind, key):
    results = kit.size(kit.Model().content, CODE | {"consumers": [{"kind": kind, "count": 100}]})
    assert [one.reason.key for one in results.assumptions if one.key == "tables.consumers"] == [key] * bool(key)


def test_a_consumer_that_the_edition_lacks_names_the_nearest():
    with pytest.raises(
        ifcplumb.InputError, match=r"sp30-2020 has no consumer 'apartments-high-rise'.*: apartments-bath, "
    ):
        ifcplumb.flows({"apartments-high-rise": 100}, "sp30-2020")
    with pytest.raises(ifcplumb.InputError, match=r"snip-1985 has no consumer.*sanatorium-shower"):
        ifcplumb.flows({"sanatorium-shared-showers": 100})


@pytest.mark.parametrize(
    ("kind", "building", "fire", "jets"),
    [
        ("apartments-bath", {"storeys": 9}, {}, 0),
        ("apartments-bath", {"storeys": 12, "corridor_length_m": 10}, {}, 1),
        ("apartments-bath", {"storeys": 16, "corridor_length_m": 11}, {}, 2),
        ("apartments-bath", {"storeys": 20, "corridor_length_m": 30}, {}, 2),
        ("apartments-bath", {"storeys": 12, "height_m": 29}, {}, 0),
        ("apartments-bath", {"storeys": 9, "height_m": 31, "corridor_length_m": 5}, {}, 1),
        ("apartments-bath", {"storeys": 30}, {}, None),
        ("office", {"storeys": 5, "height_m": 17}, {}, 0),
        ("hotel-shower", {"storeys": 6}, {}, 1),
        ("office", {"storeys": 11}, {}, 2),
        ("hospital-infectious", {"storeys": 2}, {}, 1),
        ("hospital-infectious", {"storeys": 4}, {}, 2),
        ("cinema", {"storeys": 2}, {}, 1),
        ("cinema", {"storeys": 2}, {"seats": 301}, 2),
        ("stadium-amateurs", {"storeys": 2, "area_m2": 2500}, {}, 1),
        ("workshop", {"storeys": 1, "volume_m3": 150000}, {"resistance": "II", "category": "В"}, 2),
        ("workshop", {"storeys": 1, "volume_m3": 150001}, {"resistance": "II", "category": "В"}, 3),
        ("workshop", {"storeys": 1, "volume_m3": 9000}, {"resistance": "III", "category": "Д"}, 0),
        ("workshop", {"storeys": 1, "volume_m3": 9000}, {"resistance": "IV", "category": "В"}, None),
        (
            "workshop",
            {"storeys": 1, "volume_m3": 9000},
            {"resistance": "IV", "category": "В", "structural_class": "С2"},
            3,
        ),
    ],
)
def test_fire_jets(kind, building, fire, jets):
    project = CODE | {"consumers": [{"kind": kind, "count": 300}], "building": building, "fire": fire}
    found = kit.size(kit.Model().content, project).fire
    assert (found.required, found.jets) == (jets != 0, jets or 0)
    assert found.jet_l_s >= 2.5 or not jets


def test_an_editions_own_sentences_have_the_values_that_they_need():
    english = catalogue("en")

    def fields(key):
        return {name for _, name, _, _ in Formatter().parse(english[key]) if name}

    assert len(own_keys("sp30-2020")) > 30
    assert [key for key in own_keys("sp30-2020") if not fields(f"{key}@sp30-2020") <= fields(key)] == []


@pytest.mark.parametrize(
    ("code", "kind", "is_noted"),
    [("sp30-2020", "boarding-school-dormitory", True), ("sp30-2020", "office", False), ("snip-1985", "clinic", False)],
)
def test_a_use_that_the_table_of_jets_does_not_name_is_an_assumption(code, kind, is_noted):
    """Row 4 of the 1985 table is for any other public building. Table 7.1 has no such row."""
    project = {"code": code, "consumers": [{"kind": kind, "count": 300}], "building": {"storeys": 3}}
    reasons = {one.reason.key for one in kit.size(kit.Model().content, project).assumptions}
    assert ("assume.fire-unlisted" in reasons) == is_noted


@pytest.mark.parametrize(("volume", "jets"), [(149_000, (0, 0)), (151_000, (4, 5))])
def test_a_works_over_50_m_high(volume, jets):
    """Table 7.2 ends at 50 m, and 7.13 starts at 150,000 m³. Between them the user must decide."""
    fire = {"use": "industrial", "resistance": "II", "category": "V", "structural_class": "C0"}
    building = {"storeys": 10, "height_m": 55, "volume_m3": volume}
    project = CODE | {"consumers": [{"kind": "office", "count": 30}], "building": building, "fire": fire}
    found = kit.size(kit.Model().content, project).fire
    assert ((found.jets, found.least_jet_l_s), found.decided) == (jets, jets[0] > 0)
