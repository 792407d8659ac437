"""A town's calculation, in the order of the guide."""

from dataclasses import dataclass, replace

import numpy as np

from ifcplumb.calc.design import Severity
from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.pumps.curves import Duty
from ifcplumb.calc.town import judging, storage
from ifcplumb.calc.town.cases import Feed, State, case
from ifcplumb.calc.town.demand import town_demand
from ifcplumb.calc.town.design import HOURS, TownDesign
from ifcplumb.calc.town.fires import town_fire
from ifcplumb.calc.town.hydraulics import FIRE_FREE_HEAD_M, STATION_FACTOR, TOWER_FACTOR, Mains, free_head_m, loss_m
from ifcplumb.calc.town.loads import fire_demands, node_demands, way_shares
from ifcplumb.calc.town.results import (
    FORMAT_VERSION,
    ConduitResult,
    FireTrial,
    Reservoirs,
    Station,
    Tower,
    TownDemand,
    TownFire,
    TownNode,
    TownPipe,
    TownResults,
)
from ifcplumb.calc.town.schedule import best_schedule
from ifcplumb.calc.town.sizing import Sized, mains_of, size_mains, sized
from ifcplumb.calc.town.station import station_pumps
from ifcplumb.calc.town.trials import OUTAGE_SHARE, outages, placed
from ifcplumb.topology.message import say
from ifcplumb.topology.outdoors.placing import places_of
from ifcplumb.topology.outdoors.rings import rings_of

_PIPES_SOLVED = 4_500_000  # in the trials of one kind: about half a minute's work
_SUCTION_LOSS_M = 1.0
_TOWER_PIPE_MM = 2000.0  # a stub of no loss: the guide puts the tower on the inlet itself


@dataclass(frozen=True, slots=True)
class _Balanced:
    """`peak_m` and `fire_m` are the heads that the inlet needs."""

    sizes: list[Sized]
    mains: Mains
    fire: TownFire
    trials: list[FireTrial]
    peak: State
    burning: State
    peak_m: float
    fire_m: float


def calculate_town(design: TownDesign, review: Review) -> TownResults:
    network, demand = design.network, town_demand(design, review)
    most = design.most_trials or max(_PIPES_SOLVED // len(network.mains), 30)
    net = _balanced(design, demand, most, review)
    running, delivery = _schedule(design, demand)
    category, ground = design.station.category, network.nodes[net.mains.inlet].ground_m
    if category is None:
        review.notes.assume("station.category", category := 1, "town.category")
    tower = None
    if design.tower.enabled:
        tower = storage.tower(design.tower, ground, net.peak_m - ground, demand, net.fire, delivery, review)
    reservoirs = storage.reservoirs(design.reservoirs, category, demand, net.fire, delivery, review)
    conduits = _conduits(design, max(delivery) / 3.6 if tower else demand.peak_l_s, demand, net.fire, review)
    station, site_m = _station(design, net, conduits, tower, reservoirs, (category, running, delivery), review)
    lines = Feed("PS2", site_m, conduits.count, conduits.length_m, conduits.bore_mm, conduits.loss_m)
    peak_m = ground + tower.height_m if tower else net.peak_m
    fire_m = (
        station.low_water_m + station.fire_head_m - STATION_FACTOR * (station.suction_loss_m + conduits.fire_loss_m)
    )
    stub = Feed("WT", ground, 1, 1.0, _TOWER_PIPE_MM, 0.0)
    bores, rings = [one.bore_mm for one in net.sizes], rings_of(network)
    cases = (
        case(net.peak, net.mains, bores, rings, stub if tower else lines, peak_m),
        case(net.burning, net.mains, bores, rings, replace(lines, loss_m=conduits.fire_loss_m), fire_m),
    )
    shut = outages(net.mains, net.peak.demands, net.peak.solution, peak_m, net.peak.factor, most)
    if len(shut) < len(network.mains):
        review.skip("outage", say("town.some-outages", count=len(shut), all=len(network.mains)))
    pipes = _pipes(design, demand, net.sizes)
    for one in cases:
        judging.judge_heads(one, review)
    judging.judge_buildings(design, cases[0], review)
    top_m = peak_m + tower.water_depth_m if tower else peak_m + STATION_FACTOR * conduits.loss_m
    judging.judge_most_head({one.id: top_m - one.ground_m for one in network.nodes}, "night", Severity.ERROR, review)
    judging.judge_most_head({one.id: one.free_head_m for one in cases[1].nodes[:-1]}, "fire", Severity.WARNING, review)
    judging.judge_outages(shut, review)
    judging.judge_pipes(design, pipes, net.sizes, review)
    places, is_schematic = places_of(network)
    totals = {"day": demand.day_m3, "peak": demand.peak_l_s, "fire": net.fire.flow_l_s, "rings": len(rings)}
    return TownResults(
        format_version=FORMAT_VERSION,
        kind="town",
        name=design.name,
        source=design.source,
        summary=say("town.summary", residents=design.residents, pipes=len(pipes), **totals),
        assumptions=review.notes.assumptions,
        demand=demand,
        fire=net.fire,
        inlet=network.inlet,
        is_schematic=is_schematic,
        nodes=tuple(TownNode(one.id, one.ground_m, *place) for one, place in zip(network.nodes, places, strict=True)),
        pipes=pipes,
        cases=cases,
        fire_trials=tuple(net.trials),
        outages=tuple(shut),
        conduits=conduits,
        station=station,
        tower=tower,
        reservoirs=reservoirs,
        findings=review.findings,
        not_checked=tuple(review.not_checked),
    )


def _balanced(design: TownDesign, demand: TownDemand, most: int, review: Review) -> _Balanced:
    network, named = design.network, iter(design.fire.nodes)
    peak, in_fire = node_demands(design, demand, False), node_demands(design, demand, True)
    hydrants = [number for number, node in enumerate(network.nodes) if node.id not in design.without_hydrants]
    fire, others = town_fire(design, review)
    fires = [replace(one, node=next(named, None)) if one.place == "town" else one for one in fire.fires]
    sizes = size_mains(design, peak, in_fire, [fires, others] if others else [fires], hydrants)
    mains, is_named = mains_of(design, sizes), tuple(fires) != fire.fires
    fires, trials = placed(mains, in_fire, fires, hydrants, most)
    flames, factor = fire_demands(network, fires), TOWER_FACTOR if design.tower.enabled else STATION_FACTOR
    at_peak = State("peak", mains.solved(peak), peak, np.zeros(len(peak)), _needed_m(design, peak), factor)
    least = np.full(len(peak), FIRE_FREE_HEAD_M)
    burning = State("fire", mains.solved(in_fire + flames), in_fire + flames, flames, least, STATION_FACTOR)
    peak_m, fire_m = (
        float(mains.inlet_heads_m(one.solution, one.needed_m, one.factor).max()) for one in (at_peak, burning)
    )
    # Smaller fires elsewhere may ask for more head, and the pumps allow for them. Given nodes are only warned of.
    for event, severity in ((others, Severity.INFO), (fire.fires if is_named else (), Severity.WARNING)):
        if event:
            worst, tried = placed(mains, in_fire, event, hydrants, most)
            solution, trials = mains.solved(in_fire + fire_demands(network, worst)), tried or trials
            if (more := float(mains.inlet_heads_m(solution, least, STATION_FACTOR).max()) - fire_m) > 0.01:
                key = "for-worse-fire" if severity is Severity.INFO else "worse-fire"
                nodes = tuple(dict.fromkeys(one.node or "" for one in worst if one.place == worst[0].place))
                review.find("fire-head", severity, say(f"town.{key}", nodes=nodes, more=more), nodes[:1])
                fire_m += more if severity is Severity.INFO else 0.0
    if len(trials) < len(hydrants):
        review.skip("fire-head", say("town.some-trials", count=len(trials), all=len(hydrants)))
    return _Balanced(sizes, mains, replace(fire, fires=tuple(fires)), trials, at_peak, burning, peak_m, fire_m)


def _needed_m(design: TownDesign, demands: Floats) -> Floats:
    """The free heads of the peak hour. A node that draws no water has no storeys to reach."""
    needed = np.where(demands > 0, [free_head_m(storeys) for storeys in design.storeys], free_head_m(1))
    for node, head in design.free_heads_m.items():
        needed[design.network.number[node]] = head
    return needed


def _schedule(design: TownDesign, demand: TownDemand) -> tuple[tuple[int, ...], tuple[float, ...]]:
    """With no tower the pumps follow the demand."""
    plan = design.station
    if not design.tower.enabled:
        each = max(demand.hourly_m3) / (plan.steps or 3)
        return tuple(int(np.ceil(one / each - 1e-9)) for one in demand.hourly_m3), demand.hourly_m3
    running = plan.pumps_by_hour or best_schedule(demand.hourly_m3, plan.steps)
    assert len(running) == HOURS
    return running, tuple(demand.day_m3 * one / sum(running) for one in running)


def _conduits(design: TownDesign, flow_l_s: float, demand: TownDemand, fire: TownFire, review: Review) -> ConduitResult:
    given, in_fire = design.conduits, demand.during_fire_l_s + fire.flow_l_s
    size = sized(given.pipe, max(flow_l_s, in_fire) / given.count, design.least_size)
    judging.judge_conduits(given.count, size, review)

    def loss(flow: float, lines: int) -> float:
        return loss_m(given.pipe.material, size.bore_mm, given.length_m, flow / lines)

    return ConduitResult(
        given.count,
        given.length_m,
        given.pipe.material.id,
        size.label(size.size),
        size.bore_mm,
        flow_l_s / given.count,
        loss(flow_l_s, given.count),
        in_fire / given.count,
        loss(in_fire, given.count),
        OUTAGE_SHARE * flow_l_s / (given.count - 1) if given.count > 1 else None,
        loss(OUTAGE_SHARE * flow_l_s, given.count - 1) if given.count > 1 else None,
    )


def _station(
    design: TownDesign,
    net: _Balanced,
    conduits: ConduitResult,
    tower: Tower | None,
    reservoirs: Reservoirs,
    regime: tuple[int, tuple[int, ...], tuple[float, ...]],
    review: Review,
) -> tuple[Station, float]:
    """Formulas (9.1) to (9.3), and the level of the station's ground."""
    plan, notes, (category, running, delivery) = design.station, review.notes, regime
    ground, low, suction = plan.ground_m, plan.low_water_m, plan.suction_loss_m
    if ground is None:
        ground = design.network.nodes[net.mains.inlet].ground_m if low is None else low + reservoirs.depth_m
        if low is None:
            notes.assume("station.ground_m", ground, "town.station-ground")
    if low is None:
        notes.assume("station.low_water_m", low := round(ground - reservoirs.depth_m, 3), "town.low-water")
    if suction is None:
        notes.assume("station.suction_loss_m", suction := _SUCTION_LOSS_M, "town.suction")
    at_inlet = tower.ground_m + tower.height_m + tower.water_depth_m if tower else net.peak_m
    head = STATION_FACTOR * (suction + conduits.loss_m) + at_inlet - low
    fire_head = plan.fire_head_m or STATION_FACTOR * (suction + conduits.fire_loss_m) + net.fire_m - low
    usual = Duty(conduits.count * conduits.flow_l_s, max(head, 0.0), at_inlet - low)
    lift = design.network.grounds_m.max() + FIRE_FREE_HEAD_M - low
    fire = Duty(conduits.count * conduits.fire_flow_l_s, max(fire_head, 0.0), min(float(lift), fire_head))
    kind, pumps = station_pumps(usual, max(running), fire, category, design.pumps, review)
    if min(head, fire_head) <= 0:
        review.find("pump-duty", Severity.WARNING, say("town.by-gravity", head=-min(head, fire_head)))
    return Station(category, kind, low, suction, running, delivery, head, fire_head, pumps), ground


def _pipes(design: TownDesign, demand: TownDemand, sizes: list[Sized]) -> tuple[TownPipe, ...]:
    drawn = (way_shares(design) * demand.uses[0].design_m3_h / 3.6).tolist()
    return tuple(
        TownPipe(
            main.id,
            main.start,
            main.end,
            main.length_m,
            one.given.material.id,
            one.size,
            one.label(one.size),
            one.bore_mm,
            one.given.bore_mm is not None,
            one.flow_l_s,
            one.label(one.economic.size),
            way,
            main.guids,
            main.bends,
        )
        for main, one, way in zip(design.network.mains, sizes, drawn, strict=True)
    )
