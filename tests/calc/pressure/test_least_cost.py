import math
from itertools import product

import numpy as np
import pytest
from by_hand import steel_loss
from kit import COLD, STEEL, Model, findings, pipe, residents, size, unchecked
from pytest import approx

from ifcplumb import InputError
from ifcplumb.calc.hydraulics.cheapest import Choice, Link, cheapest_sizes
from ifcplumb.sample_models import apartment_house, products

SIZES = {15: (21.3, 15.7), 20: (26.8, 21.2), 25: (33.5, 27.1), 32: (42.3, 35.9), 40: (48, 41), 50: (60, 53)}


@pytest.mark.parametrize("seed", range(12))
def test_the_programme_matches_brute_force(seed):
    rng, count = np.random.default_rng(seed), 6
    parents = [None, *(int(rng.integers(i)) for i in range(1, count))]
    dns = [(15, 20, 25, 32, 40)[rng.integers(2) :] for _ in range(count)]
    choices = [Choice(own, tuple(rng.uniform(1, 5) * np.array(own))) for own in dns]
    losses = [rng.uniform(1, 9) * (15 / np.array(own)) ** 5 for own in dns]
    most = [rng.uniform(1, 4) if i not in parents else math.inf for i in range(count)]

    def serves(picks):
        lost = []
        for i, parent in enumerate(parents):
            lost.append(losses[i][picks[i]] + 0.1 + (lost[parent] if i else 0))
        in_order = all(dns[parent][picks[parent]] >= dns[i][picks[i]] for i, parent in enumerate(parents) if i)
        return in_order and all(own <= limit for own, limit in zip(lost, most, strict=True))

    every = filter(serves, product(*(range(len(own)) for own in dns)))
    least = min(sum(choice.costs[pick] for choice, pick in zip(choices, picks, strict=True)) for picks in every)
    links = [Link(parents[i], 0.1, {i: losses[i]}, most[i]) for i in range(count)]
    found = cheapest_sizes(choices, links, [(parent, i) for i, parent in enumerate(parents) if i], 30)
    assert (found.status, found.cost, serves(found.picks)) == ("optimal", approx(least), True)


@pytest.fixture(scope="module")
def tree():
    model = Model(3)
    guids = model.run(COLD, STEEL[25], (-30, 0, 0.2), (0, 0, 0.2), (12, 0, 0.2), (12, 0, 6.7))[:3]
    guids += model.run(COLD, STEEL[15], (0, 0, 0.2), (0, 0, 6.7)) + model.run(
        COLD, STEEL[15], (12, 0, 0.2), (12, 9, 0.2)
    )
    for place, kind in (((12, 0, 6.7), products.BATH), ((0, 0, 6.7), products.BASIN), ((12, 9, 0.2), products.BATH)):
        model.tap(place, kind)
    return model, guids


def at(tree, head, **cost):
    return tree[0].size(residents(30, supply={"guaranteed_head_m": head}, least_cost={"enabled": True} | cost))


@pytest.mark.parametrize("head", [14, 17, 25, 60])
def test_a_model_gets_the_lightest_sizes_of_all_that_serve(tree, head):
    results = at(tree, head)
    pipes = [pipe(results, guid) for guid in tree[1]]
    ways = {(0, 1, 2): 6.5 + 3, (0, 3): 6.5 + 2, (0, 1, 4): 3}

    def mass(dns):
        return sum(
            7850e-6 * math.pi / 4 * (SIZES[dn][0] ** 2 - SIZES[dn][1] ** 2) * one.length_m
            for dn, one in zip(dns, pipes, strict=True)
        )

    def serves(dns):
        lost = [steel_loss(one.flow_l_s, SIZES[dn][1] - 1, one.length_m) for dn, one in zip(dns, pipes, strict=True)]
        is_slow = all(
            one.flow_l_s * 4000 / (math.pi * (SIZES[dn][1] - 1) ** 2) <= 3 for dn, one in zip(dns, pipes, strict=True)
        )
        in_order = dns[0] >= max(dns) and dns[1] >= max(dns[2], dns[4])
        spare = head - results.meters[0].head_loss_m
        return is_slow and in_order and all(sum(lost[i] for i in way) + need <= spare for way, need in ways.items())

    (cost,), least = results.least_cost, min(map(mass, filter(serves, product(SIZES, repeat=5))))
    assert cost.cost == approx(least) == approx(mass([one.required.dn for one in pipes]))
    assert (cost.status, cost.unit, cost.saving) == ("optimal", "kg", approx(cost.usual_cost - least))
    assert (results.pumps, results.supplies[0].required_head_m <= head) == ((), True)


def test_it_may_spare_the_pump_and_says_what_it_lacks_if_it_cannot(tree):
    least = 9.5 + at(tree, 60).meters[0].head_loss_m
    usual = tree[0].size(residents(30, supply={"guaranteed_head_m": least + 0.2}))
    enough, short = at(tree, least + 0.2), at(tree, least - 1)
    assert (len(usual.pumps), enough.pumps, enough.least_cost[0].spares_pump) == (1, (), True)
    assert enough.least_cost[0].saving < 0
    (found,) = findings(short, "least-cost")
    assert (short.least_cost[0].status, found.measured) == ("infeasible", approx(1, abs=0.001))
    assert [one.required for one in short.pipes] == [one.required for one in usual.pipes]


def test_prices_choose_the_sizes(tree, tmp_path):
    (path := tmp_path / "prices.csv").write_text("dn,price\n20,500\n25,100\n32,900\n", encoding="utf-8")
    results = at(tree, 60, prices=str(path))
    assert {one.required.dn for one in results.pipes} == {25}
    assert (results.least_cost[0].cost, results.least_cost[0].saving) == (
        approx(100 * sum(one.length_m for one in results.pipes)),
        None,
    )
    path.write_text("dn,price\n10,500\n", encoding="utf-8")
    with pytest.raises(InputError, match="no price"):
        at(tree, 60, prices=str(path))


def test_with_no_head_or_no_time_the_usual_sizes_stay():
    house = apartment_house(9, 3)
    usual, headless = (size(house, residents(95, **one)) for one in ({}, {"least_cost": {"enabled": True}}))
    assert unchecked(headless, "least-cost") == ["unchecked.cost-no-head"] * 2
    hurried = size(
        house, residents(95, supply={"guaranteed_head_m": 45}, least_cost={"enabled": True, "time_limit_s": 1e-9})
    )
    assert {one.status for one in hurried.least_cost} == {"no-solution"}
    assert [one.required for one in hurried.pipes] == [one.required for one in usual.pipes]


def test_the_water_must_still_get_over_a_crest():
    model = Model(4)
    rise, *_ = model.run(COLD, STEEL[25], (-40, 0, 0.2), (0, 0, 0.2), (0, 0, 10.2), (1, 0, 10.2), (1, 0, 0.7))
    model.tap((1, 0, 0.7), products.BATH)
    dns = []
    for head in (12.5, 40):
        results = model.size(residents(4, supply={"guaranteed_head_m": head}, least_cost={"enabled": True}))
        assert results.supplies[0].required_head_m <= head
        dns.append(pipe(results, rise).required.dn)
    assert dns[0] > dns[1]
