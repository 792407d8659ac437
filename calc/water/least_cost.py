"""The cheapest sizes that meet the head on offer at every fixture (7.5), as a mixed-integer programme."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from ifcplumb.calc.catalogue.series import Size, offered_sizes
from ifcplumb.calc.context import Context
from ifcplumb.calc.hydraulics.cheapest import Choice, Link, cheapest_sizes
from ifcplumb.calc.pressure_design import Price
from ifcplumb.calc.pressure_results import LeastCost
from ifcplumb.calc.water.feeds import Feed
from ifcplumb.calc.water.heads import Heads, end_level, free_head_m
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.kinds import Material
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run, Section, Step

_DENSITIES_KG_M3 = {Material.STEEL: 7850, Material.COPPER: 8900, Material.PP: 900, Material.PE: 950, Material.PEX: 940}


@dataclass(slots=True, eq=False)
class _Unit:
    """Pipes that take one size: those of one series in one section."""

    pipes: list[Pipe] = field(default_factory=list)
    sizes: list[Size] = field(default_factory=list)


def metre_price(size: Size, prices: tuple[Price, ...]) -> float | None:
    """With no prices, its mass in kg."""
    if not prices:
        return _DENSITIES_KG_M3[size.series.material] * math.pi * ((size.outer_mm or 0.0) ** 2 - size.inner_mm**2) / 4e6
    fitting = [
        one
        for one in prices
        if one.series in (None, size.series.id) and one.dn in (None, size.dn)
        if one.outer_mm is None or abs(one.outer_mm - (size.outer_mm or 0.0)) < 0.5
    ]
    return next((one.price for one in sorted(fitting, key=lambda one: one.series is None)), None)


def size_at_least_cost(feed: Feed, sizes: WaterSizes, context: Context) -> LeastCost:
    """Rings, section nodes and pipes that carry fire water keep their usual sizes.

    So does a zone behind a modelled pump, unless all is behind one: the question is then whether that is needed.
    """
    design, heads = context.design.least_cost, Heads(feed, sizes, context)
    ends = set(heads.zones().get(None) or heads.needed)
    unit_name = "price" if design.prices else "kg"
    result = LeastCost(sizes.tree.system, feed.source.guid, "no-head", unit_name)
    if feed.available_m is None or not ends:
        return result
    on_ways: set[Step | None] = set()
    for step in reversed(feed.steps):
        if step in on_ways or step in ends:
            on_ways.update((step, step.parent))
    steps = [step for step in feed.steps if step in on_ways]
    units = _units(steps, sizes, context)
    unit_of = {pipe: number for number, unit in enumerate(units) for pipe in unit.pipes}
    choices = [_choice(unit, design.prices) for unit in units]
    links = _links(steps, heads, units, unit_of, sizes, context)
    usual = [_cost(pipe, sizes.of[pipe], design.prices) for pipe in unit_of]
    usual_cost = None if None in usual else sum(one or 0.0 for one in usual)
    found = cheapest_sizes(choices, links, _orders(steps, unit_of), design.time_limit_s)
    result = replace(result, status=found.status, usual_cost=usual_cost, shortfall_m=found.shortfall_m)
    if found.picks is None:
        return result
    needed_pump = max(heads.needed[end] for end in ends) > feed.available_m + 1e-9
    saving = None if usual_cost is None else usual_cost - found.cost
    if found.status != "optimal" and not needed_pump and saving is not None and saving < 0:
        return replace(result, status="no-solution")
    for unit, pick in zip(units, found.picks, strict=True):
        sizes.of.update(dict.fromkeys(unit.pipes, unit.sizes[pick]))
    return replace(result, cost=found.cost, saving=saving, gap=found.gap, spares_pump=needed_pump)


def _cost(pipe: Pipe, size: Size, prices: tuple[Price, ...]) -> float | None:
    price = metre_price(size, prices)
    return None if price is None else price * (pipe.length_m or 0.0)


def _choice(unit: _Unit, prices: tuple[Price, ...]) -> Choice:
    costs = [sum(_cost(pipe, size, prices) or 0.0 for pipe in unit.pipes) for size in unit.sizes]
    return Choice(tuple(size.dn for size in unit.sizes), tuple(costs))


def _units(steps: list[Step], sizes: WaterSizes, context: Context) -> list[_Unit]:
    design, on_ways = context.design.least_cost, set(steps)
    most_m_s = min(design.velocity_m_s or context.most_velocity_m_s, context.most_velocity_m_s)
    units: dict[object, _Unit] = defaultdict(_Unit)
    for pipe in dict.fromkeys(step.part.pipe for step in steps if isinstance(step.part, Run)):
        own = [step for step in sizes.steps[pipe] if step.section]
        is_kept = any(
            step in sizes.ring_of or step in sizes.node_steps or sizes.carries_fire(step.section) for step in own
        )
        # What it feeds and is not chosen here must not be the larger.
        fed_dn = max(
            (
                _dn_after(child, sizes)
                for step in own
                for child in step.children
                if child.section and child not in on_ways
            ),
            default=0,
        )
        least = [sizes.smallest(step, step.section, fed_dn, most_m_s) for step in own if step.section]
        if is_kept or None in least:
            allowed = [sizes.of[pipe]]
        else:
            smallest = max(size.inner_mm for size in least if size)
            offered = [size for size in offered_sizes(context.stock[pipe].series) if size.inner_mm >= smallest]
            allowed = [size for size in offered if metre_price(size, design.prices) is not None]
            if not allowed:
                raise InputError(
                    "{file}: least_cost.prices: there is no price for {series} in {size} or any larger size.",
                    file=context.design.origin,
                    series=offered[0].series.id,
                    size=str(offered[0].label),
                )
        unit = units[frozenset(step.section for step in own), tuple(allowed)]
        unit.pipes.append(pipe)
        unit.sizes = allowed
    return list(units.values())


def _dn_after(step: Step, sizes: WaterSizes) -> int:
    if isinstance(step.part, Run):
        return sizes.of[step.part.pipe].dn
    return max((_dn_after(child, sizes) for child in step.children if child.section), default=0)


def _links(
    steps: list[Step], heads: Heads, units: list[_Unit], unit_of: dict[Pipe, int], sizes: WaterSizes, context: Context
) -> list[Link]:
    """One for each section, and for each pipe that the water must get over and then come down from."""
    feed = heads.feed
    assert feed.position
    assert feed.available_m is not None
    most = {step: feed.available_m - (crest - (heads.lost[step] or 0.0)) for step, crest in heads.crests.items()}
    for end in heads.needed:
        most[end] = feed.available_m - ((end_level(end) or 0.0) - feed.position[2]) - free_head_m(end, context)
    beyond: dict[Step | None, float] = defaultdict(lambda: math.inf)
    for step in reversed(steps):
        beyond[step.parent] = min(beyond[step.parent], beyond[step], most.get(step, math.inf))
    links = [Link(None, heads.lost[feed.start] or 0.0, {}, math.inf)]
    link_at: dict[Step | None, int] = {feed.start: 0}
    open_links: dict[Section | None, int] = {}
    for step in steps:
        if step.section not in open_links:
            open_links[step.section] = len(links)
            links.append(Link(link_at[step.parent], 0.0, {}, math.inf))
        link = links[link_at.setdefault(step, open_links[step.section])]
        link.fixed_m += (heads.lost[step] or 0.0) - (heads.lost[step.parent] or 0.0)
        if isinstance(step.part, Run) and len((unit := units[unit_of[step.part.pipe]]).sizes) > 1:
            losses = np.array([sizes.loss_m(step, size) or 0.0 for size in unit.sizes])
            link.losses_m[unit_of[step.part.pipe]] = link.losses_m.get(unit_of[step.part.pipe], 0.0) + losses
            link.fixed_m -= sizes.loss_m(step) or 0.0
        elif isinstance(step.part, Run) and unit.sizes[0] != sizes.of[step.part.pipe]:
            link.fixed_m += (sizes.loss_m(step, unit.sizes[0]) or 0.0) - (sizes.loss_m(step) or 0.0)
        if most.get(step, math.inf) < beyond[step]:
            link.most_m = most[step]
            del open_links[step.section]
    return links


def _orders(steps: list[Step], unit_of: dict[Pipe, int]) -> set[tuple[int, int]]:
    """Each unit with one that it feeds."""
    before: dict[Step | None, int | None] = {}
    pairs = set()
    for step in steps:
        feeder = before[step] = before.get(step.parent)
        if isinstance(step.part, Run):
            own = before[step] = unit_of[step.part.pipe]
            if feeder is not None and feeder != own:
                pairs.add((feeder, own))
    return pairs
