"""Sizes each water tree: its pipes and meters, and the head of each of its sources, at the peak and in a fire."""

from dataclasses import dataclass, field

from ifcplumb.calc.circulation.circuits import add_k_cir
from ifcplumb.calc.codes.edition import Water
from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.design import HotWater
from ifcplumb.calc.fire.widening import widen_for_static_head
from ifcplumb.calc.pressure_design import TankKind
from ifcplumb.calc.pressure_results import LeastCost
from ifcplumb.calc.supply_results import MeterResult, SupplyResult
from ifcplumb.calc.water.enlarging import enlarge_to_meet
from ifcplumb.calc.water.feeds import Feed, feeds_of, is_inlet, stated_head_m
from ifcplumb.calc.water.heads import Heads
from ifcplumb.calc.water.least_cost import size_at_least_cost
from ifcplumb.calc.water.metering import size_meters
from ifcplumb.calc.water.outcomes import pipe_outcomes
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.calc.water.ways import dictating, supply_result
from ifcplumb.calc.water.whole_flow import carry_building_flows
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Element, Pipe
from ifcplumb.topology.tree import RootKind


@dataclass(frozen=True, slots=True, eq=False)
class SizedFeed:
    feed: Feed
    sizes: WaterSizes
    result: SupplyResult
    heads: Heads
    drawn: Heads
    is_inlet: bool


@dataclass(slots=True)
class SizedWater:
    pipes: dict[Pipe, PipeOutcome] = field(default_factory=dict)
    meters: list[tuple[Element, MeterResult]] = field(default_factory=list)
    trees: list[WaterSizes] = field(default_factory=list)
    feeds: list[SizedFeed] = field(default_factory=list)
    fires: list[SizedFeed] = field(default_factory=list)  # the same feeds in a fire, where they have fire valves
    costs: list[LeastCost] = field(default_factory=list)

    @property
    def sources(self) -> list[SizedFeed]:
        """Each once: at the peak draw, or in a fire if it serves fire valves alone."""
        drawing = {one.feed for one in self.feeds}
        return [*self.feeds, *(one for one in self.fires if one.feed not in drawing)]


def has_break_tank(sized: SizedFeed, context: Context) -> bool:
    """Under 5 m in the street (12.13), or on the cold inlet if the project asks. The street's head ends in it."""
    is_asked = TankKind.BREAK in context.design.tanks.propose and sized.sizes.tree.system is System.COLD
    return sized.is_inlet and (is_asked or (sized.feed.available_m or 0.0) < context.edition.limits.break_tank_below_m)


def size_water(context: Context) -> SizedWater:
    sized = SizedWater()
    carry_building_flows(context)
    for tree in context.network.supplies:
        sizes, feeds = WaterSizes(tree, context), feeds_of(tree, context)
        if add_k_cir(sizes, context):
            sizes.choose()
        for feed in feeds:
            meters = list(size_meters(feed, sizes, context))
            if sizes.rings and meters:
                sizes.choose()
                meters = list(size_meters(feed, sizes, context))
            sized.meters += meters
            feed.available_m = stated_head_m(tree, feed, context)
            if feed.available_m is None and not is_inlet(tree, feed, context):
                feed.available_m = _left_at_heater(sized.feeds, feed, context)
        for feed in feeds:
            _use_head(feed, sizes, sized, context)
        sizes.settle()
        for feed in feeds:
            for in_fire, own in ((False, sized.feeds), (True, sized.fires)):
                if any(step in feed.pump_before for step in (sizes.fire.valves if in_fire else feed.ends)):
                    heads, drawn = (Heads(feed, sizes, context, as_drawn, in_fire) for as_drawn in (False, True))
                    result = supply_result(heads, drawn, sizes, context)
                    own.append(SizedFeed(feed, sizes, result, heads, drawn, is_inlet(tree, feed, context)))
        sized.trees.append(sizes)
        sized.pipes |= pipe_outcomes(sizes, context)
    return sized


def _use_head(feed: Feed, sizes: WaterSizes, sized: SizedWater, context: Context) -> None:
    """7.5: the sizes make the most of the head that is on offer."""
    system, available = sizes.tree.system, feed.available_m and round(feed.available_m, 2)
    if feed.ends and enlarge_to_meet(feed, sizes, context):
        context.notes.assume("supply.guaranteed_head_m", available, "assume.enlarged", system=system)
    if sizes.fire.valves and enlarge_to_meet(feed, sizes, context, in_fire=True):
        context.notes.assume("supply.guaranteed_head_m", available, "assume.enlarged", system=System.FIRE)
    if sizes.fire.valves and widen_for_static_head(feed, sizes, context):
        context.notes.assume("fire", None, "assume.fire-widened", limit=context.edition.limits.fire_static_head_m)
    if feed.ends and context.design.least_cost.enabled:
        sized.costs.append(size_at_least_cost(feed, sizes, context))


def _left_at_heater(earlier: list[SizedFeed], hot: Feed, context: Context) -> float | None:
    """The head after a heater whose feed is not drawn: the inlet's, less the lift and the losses to its take-off."""
    inlets = [one for one in earlier if one.result.system is System.COLD]
    if context.occupancy.hot_water is not HotWater.HEATER or len(inlets) != 1 or hot.kind is RootKind.TANK:
        return None
    cold, heads = inlets[0].feed, inlets[0].heads
    end = dictating(heads)
    if cold.available_m is None or not (cold.position and hot.position and end):
        return None
    shared = [hop for hop in heads.way_to(end) if hop.flow.water is Water.TOTAL]
    if any(cold.pump_before.get(hop.step) for hop in shared):
        return None
    lost = sum(hop.pipe_m + hop.meter_m + hop.fixed_m for hop in shared) + context.design.heater_m
    # A booster that the inlet needs serves the heater too.
    return heads.given()[None] - (hot.position[2] - cold.position[2]) - lost
