import pytest
from by_hand import steel_loss
from kit import COLD, STEEL, Model, assumed, findings, residents, size
from pytest import approx

from ifcplumb.sample_models import apartment_house, products


def tall_riser(storeys, regulated=(), at_foot=False):
    """A basin on a branch at each storey. The inlet is at -1, and the taps 0.7 above their floors."""
    model = Model(storeys)
    model.run(COLD, STEEL[25], (-6, 0, -1), (-3, 0, -1), (0, 0, -1), *((0, 0, 0.7 + 3 * i) for i in range(storeys)))
    if at_foot:
        model.device(products.REGULATOR, (-3, 0, -1))
    for i in range(storeys):
        model.run(COLD, STEEL[15], *((0, y, 0.7 + 3 * i) for y in (0, 1, 2)))
        model.tap((0, 2, 0.7 + 3 * i))
        if i in regulated:
            model.device(products.REGULATOR, (0, 1, 0.7 + 3 * i))
    return model


def by_level(results):
    return sorted(results.fixtures, key=lambda one: int(one.storey[1:]))


def test_heads_at_the_peak_and_at_night():
    results = tall_riser(3).size(residents(6, supply={"guaranteed_head_m": 30, "max_head_m": 40}))
    for storey, fixture in enumerate(by_level(results)):
        assert fixture.night_head_m == approx(40 - 1.7 - 3 * storey)
        assert fixture.peak_head_m == approx(30 - fixture.required_head_m + 2)
    assert (results.regulators, results.zones) == ((), ())


def test_a_high_head_in_the_street_needs_one_regulator():
    results = tall_riser(3).size(residents(6, supply={"guaranteed_head_m": 30, "max_head_m": 60}))
    (regulator,), (found,) = results.regulators, findings(results, "static-head")
    assert (regulator.guid, regulator.fixtures, regulator.most_setting_m) == (None, 3, approx(45 + 1.7))
    assert regulator.least_setting_m == approx(results.supplies[0].required_head_m - results.supplies[0].meter_loss_m)
    assert regulator.setting_m == round((regulator.least_setting_m + regulator.peak_head_m) / 2)
    assert (found.measured, found.remedy.key) == (approx(58.3), "remedy.regulator")


def test_a_tall_house_needs_regulators_on_its_lower_branches_or_zones():
    results = tall_riser(18).size(residents(36, supply={"guaranteed_head_m": 20}))
    head = results.supplies[0].required_head_m
    over = [f"L{i}" for i in range(18) if head - 1.7 - 3 * i > 45]
    assert sorted(one.storey for one in results.regulators) == sorted(over) != []
    low, high = results.zones
    assert (low.lowest_storey, high.highest_storey, high.required_head_m) == ("L0", "L17", approx(head))
    assert low.static_head_m == approx(low.required_head_m - 1.7)
    assert low.static_head_m <= 45 < by_level(results)[low.fixtures].required_head_m - 1.7
    assert low.pump_head_m == approx(low.required_head_m - 20)


def test_drawn_regulators_get_their_settings_and_pass():
    results = tall_riser(15, regulated=range(6)).size(
        residents(15, supply={"guaranteed_head_m": 20, "regulator_loss_m": 1})
    )
    assert not findings(results, "static-head")
    assert [one.least_setting_m for one in results.regulators] == approx([2 + steel_loss(0.09, 14.7, 0.97)] * 6)
    assert [one.most_setting_m for one in results.regulators] == approx(
        [min(45, one.night_head_m) for one in results.regulators]
    )
    assert [one.night_head_m for one in by_level(results)[:6]] == approx([one.setting_m for one in results.regulators])


def test_one_regulator_cannot_serve_a_tall_house():
    results = tall_riser(18, at_foot=True).size(residents(36, supply={"guaranteed_head_m": 80, "regulator_loss_m": 2}))
    (found,) = findings(results, "static-head")
    assert (found.message.key, found.severity, results.supplies[0].regulator_loss_m) == (
        "finding.no-setting",
        "error",
        2,
    )
    assert found.measured == approx(by_level(results)[0].night_head_m)


@pytest.mark.parametrize("is_counted", [False, True])
def test_flat_meters_that_are_not_drawn(is_counted):
    results = tall_riser(3).size(residents(6, supply={"flat_meters": is_counted}))
    assert len(results.meters) == 1 + 3 * is_counted
    assert results.supplies[0].meter_loss_m == approx(
        results.meters[0].head_loss_m + is_counted * results.meters[-1].head_loss_m
    )
    assert ("assume.no-flat-meters" in assumed(results)) != is_counted


def test_drawn_flat_meters_are_not_counted_twice():
    plain, asked = (size(apartment_house(3, 2), residents(21, supply={"flat_meters": one})) for one in (False, True))
    assert plain.meters == asked.meters
    assert "assume.no-flat-meters" not in assumed(plain)


def test_a_zones_pump_gives_its_whole_head_from_a_break_tank():
    results = tall_riser(18).size(residents(36, supply={"guaranteed_head_m": 4}))
    assert [one.pump_head_m for one in results.zones] == approx([one.required_head_m for one in results.zones])
    assert results.zones[-1].pump_head_m == approx(results.pumps[0].head_m)
