"""The yard sewers together: their flows and levels, and whether they reach the street by gravity."""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ifcplumb.calc.catalogue.series import all_series
from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.drainage.lifting import Lift, lift_station
from ifcplumb.calc.drainage.low_fixtures import is_low
from ifcplumb.calc.drainage_results import GroundPoint, Joint, LiftPlace, LiftStation, StreetSewer
from ifcplumb.calc.flows.sections import SectionFlow
from ifcplumb.calc.yard.drawn import DrawnReach, measure_reaches, pipe_outcomes
from ifcplumb.calc.yard.ground import Ground
from ifcplumb.calc.yard.inflows import feeder_taps, reach_flows, unknown_inflows
from ifcplumb.calc.yard.inlets import Inlet, WaterLine, crossings, drawn_water, water_inlets
from ifcplumb.calc.yard.levels import Entering, Laid, Task, lay_yard
from ifcplumb.calc.yard.routes import street_distances_m, yards_of
from ifcplumb.calc.yard.standard import Standard
from ifcplumb.topology.kinds import System
from ifcplumb.topology.layout.options import USUAL_FROST_DEPTH_M
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.yard.plan import Feeder, Manhole, Origin, Reach, Yard

_BESIDE_MANHOLE_M = 3.0
_USUAL_OUTLET_DN = 100

Crossed = tuple[float, WaterLine, float]  # the distance along a reach, the water pipe, and its bottom


@dataclass(slots=True)
class SolvedYard:
    """A drawn yard has `drawn`, and any other `laid`. A reach that a pressure line replaces is in neither."""

    yard: Yard
    flows: dict[Reach, SectionFlow | None]
    levels: dict[Manhole, float]
    ground: dict[Reach, tuple[GroundPoint, ...]]
    outlets: dict[Feeder, Entering]
    crossed: dict[Reach, list[Crossed]] = field(default_factory=dict)
    drawn: dict[Reach, DrawnReach] = field(default_factory=dict)
    laid: dict[Reach, Laid] = field(default_factory=dict)
    street: StreetSewer | None = None
    stations: list[LiftStation] = field(default_factory=list)
    lifted: set[Feeder] = field(default_factory=set)

    @property
    def by_gravity(self) -> dict[Reach, DrawnReach | Laid]:
        return {**self.drawn, **self.laid}


@dataclass(frozen=True, slots=True)
class Yards:
    solved: list[SolvedYard]
    inlets: list[Inlet]
    standard: Standard
    guessed: set[Manhole]  # whose ground is not known
    pipes: dict[Pipe, PipeOutcome]


def solve_yards(context: Context, outcomes: Mapping[Pipe, PipeOutcome], proposes: bool) -> Yards:
    design, ground = context.design, Ground(context)
    frost = USUAL_FROST_DEPTH_M if design.frost_depth_m is None else design.frost_depth_m
    used = [context.stock[one.pipe].series for one in context.site.outlets if one.system is System.WASTE]
    series = all_series()[design.sewer_series or min((one.id for one in used), default="cast-iron")]
    standard = Standard(context.edition, series, frost, design.yard.by_water_level)
    inlets = water_inlets(context, ground, frost, sum(street_distances_m(context)))
    yards = yards_of(context, inlets, ground, proposes)
    foul = [yard for yard in yards if yard.system is System.WASTE]
    main = max(foul, key=lambda yard: (yard.origin is not Origin.MODEL, len(yard.reaches)), default=None)
    solved, pipes = [], dict[Pipe, PipeOutcome]()
    outcomes = ChainMap(pipes, dict(outcomes))
    # One yard may drain into another: rain into foul, and a drawn one into a stated one.
    for yard in sorted(yards, key=lambda yard: yard.system is not System.RAIN):
        solved.append(one := _surveyed(yard, ground, inlets, outcomes, context))
        if yard.origin is Origin.MODEL:
            one.drawn = measure_reaches(one.flows, outcomes, frost, context)
            unknown = unknown_inflows(yard, outcomes, context)
            for reach, drawn in one.drawn.items():
                pipes.update(pipe_outcomes(reach, drawn, one.flows[reach], unknown.get(reach), context))
            _note_dry_branches(one, context)
            pipes |= dict.fromkeys(yard.loops, PipeOutcome(None, None, None, None, say("unsized.loop")))
        else:
            one.laid = _laid(one, standard, context)
            if design.frost_depth_m is None:
                context.notes.assume("site.frost_depth_m", frost, "assume.frost")
        if yard is main:
            _join_street(one, standard, context)
        if guessed := [manhole for manhole in yard.manholes if manhole in ground.guessed]:
            is_level = len(guessed) == len(yard.manholes)
            level = round(one.levels[guessed[0]], 2)
            context.notes.assume("site.ground_m", level, "assume.yard-level" if is_level else "assume.yard-ground")
    solved.sort(key=lambda one: yards.index(one.yard))
    return Yards(solved, inlets, standard, ground.guessed, pipes)


def _note_dry_branches(solved: SolvedYard, context: Context) -> None:
    """They may come from buildings that are not in the model."""
    wet = {reach.start for reach, flow in solved.flows.items() if flow}
    if names := tuple(reach.start.name for reach, flow in solved.flows.items() if not flow and reach.end in wet):
        context.notes.assume("yard.manholes", None, "assume.yard-dry", names=names)


def _surveyed(
    yard: Yard, ground: Ground, inlets: Sequence[Inlet], outcomes: Mapping[Pipe, PipeOutcome], context: Context
) -> SolvedYard:
    levels = ground.of_manholes(yard)
    solved = SolvedYard(
        yard=yard,
        flows=reach_flows(yard, outcomes, context),
        levels=levels,
        ground={reach: ground.along(reach, levels) for reach in yard.reaches},
        outlets={one: _entering(one, manhole, outcomes) for manhole in yard.manholes for one in manhole.feeders},
    )
    is_drawn = yard.origin is Origin.MODEL
    waters = [*drawn_water(context, with_inlets=is_drawn), *(one.line for one in inlets if not is_drawn)]
    for number, distance, line, bottom in crossings([reach.plan for reach in yard.reaches], waters):
        solved.crossed.setdefault(yard.reaches[number], []).append((distance, line, bottom))
    return solved


def _entering(feeder: Feeder, manhole: Manhole, outcomes: Mapping[Pipe, PipeOutcome]) -> Entering:
    """At the larger of its drawn and its required size, and carried on to the manhole at its slope."""
    outcome = outcomes.get(feeder.pipe)
    states = [one for one in (outcome.modelled, outcome.required) if one] if outcome else []
    widest = max(states, key=lambda state: state.dn, default=None)
    dn, bore = (widest.dn, widest.bore_mm / 1000) if widest else (_USUAL_OUTLET_DN, _USUAL_OUTLET_DN / 1000)
    slope = max(next((one.slope for one in states if one.slope is not None), 0.0), 0.0)
    gap = abs(complex(*feeder.end[:2]) - complex(*manhole.place))
    return Entering(dn, bore, feeder.end[2] - (states[0].bore_mm / 1000 if states else bore) / 2 - slope * gap)


def _laid(solved: SolvedYard, standard: Standard, context: Context) -> dict[Reach, Laid]:
    clear = context.edition.limits.water_over_sewer_m
    tasks = {
        reach: Task(
            flow.flow_l_s if flow else 0.0,
            solved.ground[reach],
            tuple(GroundPoint(distance, bottom - clear) for distance, _, bottom in solved.crossed.get(reach, ())),
        )
        for reach, flow in solved.flows.items()
    }
    outlets = {
        manhole: [solved.outlets[one] for one in manhole.feeders if one not in solved.lifted]
        for manhole in solved.yard.manholes
    }
    return lay_yard(tasks, outlets, standard)


def _join_street(solved: SolvedYard, standard: Standard, context: Context) -> None:
    """The yard sewer enters no lower than the street sewer's crown allows, nor than its highest water."""
    given, outfall = context.design.yard, solved.yard.outfall
    invert = given.street_invert_m if given.street_depth_m is None else solved.levels[outfall] - given.street_depth_m
    if invert is None:
        return
    dn = given.street_dn or round(context.edition.limits.street_sewer_dn)
    if given.street_dn is None:
        context.notes.assume("yard.street_dn", dn, "assume.street-dn", dn=dn)
    last = [reach for reach in solved.yard.reaches if reach.end is outfall]

    def least_m(reach: Reach) -> float:
        size = (solved.laid.get(reach) or solved.drawn[reach]).size
        return invert + max(standard.row(dn).most_filling * dn, dn - (size.bore_mm if size else dn)) / 1000

    def shortfalls() -> dict[Reach, float]:
        gaps = {reach: least_m(reach) - (solved.laid.get(reach) or solved.drawn[reach]).end_m for reach in last}
        return {reach: gap for reach, gap in gaps.items() if gap > 1e-6}

    shortfall = max(shortfalls().values(), default=0.0)
    solved.street = StreetSewer(outfall.name, dn, invert, max(map(least_m, last), default=invert), shortfall)
    if shortfall and solved.laid:
        with_all = solved.laid
        solved.lifted = {one for one in solved.outlets if is_low(feeder_taps(one, context), context.site.ground_m)}
        solved.laid = _laid(solved, standard, context)
        if shortfalls():
            solved.lifted, solved.laid = set(), with_all
        solved.stations += _for_low_outlets(solved, shortfall, context)
    short = shortfalls()
    for reach in last:
        if reach in short:
            solved.stations += _before_street(solved, reach, least_m(reach), short[reach], context)
        elif reach in solved.laid:
            solved.laid[reach] = solved.laid[reach].lowered(solved.laid[reach].end_m - least_m(reach), Joint.STREET)


def _for_low_outlets(solved: SolvedYard, shortfall_m: float, context: Context) -> list[LiftStation]:
    """Each lifts into the top of its manhole, so that the upper floors still drain by gravity."""
    stations = []
    for reach in solved.laid:
        if own := [one for one in reach.start.feeders if one in solved.lifted]:
            taps = [tap for one in own for tap in feeder_taps(one, context)]
            lift = Lift(
                inflow=context.section_flows.sewage(context.section_flows.counted(taps)),
                invert_m=min(solved.outlets[one].invert_m for one in own),
                discharge_m=solved.levels[reach.start] - context.edition.limits.cover_m,
                across_m=_BESIDE_MANHOLE_M,
            )
            reason = say("lift.low-outlet", shortfall=shortfall_m)
            stations.append(lift_station(lift, reason, LiftPlace.OUTDOORS, context, reach.start.name, shortfall_m))
    return stations


def _before_street(
    solved: SolvedYard, reach: Reach, least_m: float, shortfall_m: float, context: Context
) -> list[LiftStation]:
    """It stands at the last manhole of the yard, and its pressure line takes the place of the last reach."""
    flow, manhole = solved.flows[reach], reach.start
    if flow is None:
        return []
    own = solved.laid.pop(reach, None) or solved.drawn[reach]
    inverts = [one.end_m for other, one in solved.by_gravity.items() if other.end is manhole]
    inverts += [solved.outlets[one].invert_m for one in manhole.feeders]
    lift = Lift(flow, min(inverts, default=own.start_m), least_m, reach.length_m)
    reason = say("lift.street", shortfall=shortfall_m)
    return [lift_station(lift, reason, LiftPlace.OUTDOORS, context, manhole.name, shortfall_m)]
