"""Fixtures below the ground (17.27), and the lift stations in a building: those drawn, and those that it needs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.drainage.lifting import Lift, lift_station, line_size
from ifcplumb.calc.drainage_results import LiftPlace, LiftStation
from ifcplumb.calc.hydraulics.friction import gradient, velocity_m_s
from ifcplumb.calc.results import PipeState, Role
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Fixture, Pipe
from ifcplumb.topology.rising_mains import RisingMain
from ifcplumb.topology.tree import Run, Step, Tap

_RIM_ABOVE_BASE_M = {FixtureKind.WC: 0.42, FixtureKind.SHOWER: 0.15}  # their boxes reach to the cistern and the head
_CLIMB_M = 0.3  # a trap rises less
_UNDER_FIXTURES_M = 0.5
# 19.16, by the start of a consumer's id.
NO_STATION_INSIDE = (
    "apartments",
    "hostel",
    "sanatorium",
    "hospital",
    "nursery",
    "camp",
    "school",
    "boarding-school",
    "catering",
)


@dataclass(frozen=True, slots=True)
class IndoorStation:
    """A drawn one has its `main`, and no `station` if nothing is known to drain to it."""

    station: LiftStation | None
    main: RisingMain | None = None
    stranded: tuple[Fixture, ...] = ()


def rim_m(fixture: Fixture) -> float:
    box = fixture.boxes[0]
    return min(box.top, box.bottom + _RIM_ABOVE_BASE_M.get(fixture.kind, math.inf))


def is_low(taps: Sequence[Tap], cover_m: float) -> bool:
    """Whether they are all of fixtures whose rims are below a manhole's cover."""
    return bool(taps) and all(
        isinstance(tap.user, Fixture) and bool(tap.user.boxes) and rim_m(tap.user) < cover_m for tap in taps
    )


def forbids_station(context: Context) -> bool:
    return any(group.row.id.startswith(NO_STATION_INSIDE) for pool in context.occupancy.pools for group in pool.groups)


def drawn_station(main: RisingMain, context: Context) -> tuple[IndoorStation, dict[Pipe, PipeOutcome]]:
    pipes, flows = [*main.line, *main.spare], context.section_flows
    inflow, levels = flows.sewage(flows.counted(main.taps)), [point[2] for pipe in main.line for point in pipe.path]
    bottoms = [box.bottom for pump in main.pumps for box in pump.boxes[:1]]
    if not inflow.flow_l_s or not levels or not bottoms:
        reason = say("unsized.pumped" if levels and bottoms else "unsized.no-shape")
        return IndoorStation(None, main), dict.fromkeys(pipes, PipeOutcome(None, None, None, None, reason))
    series, length = context.stock[main.line[0]].series, sum(pipe.length_m or 0.0 for pipe in main.line)
    lift = Lift(inflow, min(bottoms), max(levels), 0.0, length, series, len(main.pumps))
    guids = tuple(pump.guid for pump in main.pumps)
    station = lift_station(lift, say("lift.drawn"), LiftPlace.AS_DRAWN, context, guids=guids)
    factor, required = context.edition.limits.local_loss_factor, line_size(inflow.flow_l_s, series)

    def state(size: Size, pipe: Pipe) -> PipeState:
        loss = gradient(station.flow_l_s, size.bore_mm, size.series.is_smooth) * (pipe.length_m or 0.0) * (1 + factor)
        speed = velocity_m_s(station.flow_l_s, size.bore_mm)
        return PipeState(size.dn, size.label, size.series.id, size.bore_mm, speed, loss, local_factor=factor)

    outcomes = {}
    for pipe in pipes:
        drawn = context.stock[pipe].modelled
        modelled = state(drawn, pipe) if drawn else None
        outcomes[pipe] = PipeOutcome(None, Role.RISING_MAIN, modelled, state(required, pipe), flow_l_s=station.flow_l_s)
    return IndoorStation(station, main), outcomes


def needed_station(context: Context) -> IndoorStation | None:
    """For the fixtures below the ground whose sewage would have to climb to leave the building."""
    outlets = [one for one in context.site.outlets if one.system is System.WASTE]
    if not outlets:
        return None
    lowest = min((one.at_wall or one.far_end)[2] for one in outlets)
    stranded = dict(_stranded(lowest, context))
    if not stranded:
        return None
    taps = [Tap(one, System.WASTE, one.position, one.guid) for one in stranded]
    across = min(math.dist(one.boxes[0].centre[:2], outlet.far_end[:2]) for one in stranded for outlet in outlets)
    invert = min(one.boxes[0].bottom for one in stranded) - _UNDER_FIXTURES_M
    # The line loops above the ground, so that a blocked sewer cannot run back through it.
    discharge = max(context.site.ground_m, *stranded.values())
    lift = Lift(context.section_flows.sewage(context.section_flows.counted(taps)), invert, discharge, across)
    place = LiftPlace.OUTDOORS if forbids_station(context) else LiftPlace.OWN_ROOM
    climb = max(crest - one.boxes[0].bottom for one, crest in stranded.items())
    reason, guids = say("lift.stranded", count=len(stranded), climb=climb), tuple(one.guid for one in stranded)
    return IndoorStation(lift_station(lift, reason, place, context, None, climb, guids), None, tuple(stranded))


def _stranded(lowest_outlet_m: float, context: Context) -> Iterator[tuple[Fixture, float]]:
    """Each with the level that its sewage must reach."""
    ground, piped = context.site.ground_m, set[object]()
    for tree in context.network.drains:
        crests: dict[Step | None, float] = {None: -math.inf}
        for step in (one for one in tree.steps if one.section):
            part, crest = step.part, crests[step.parent]
            own = max((point[2] for point in part.path), default=crest) if isinstance(part, Run) else crest
            crests[step] = -math.inf if step.is_device(DeviceKind.PUMP) else max(crest, own)
            if isinstance(part, Tap):
                piped.add(part.user)
                is_under = part.position and part.position[2] < min(crest - _CLIMB_M, ground)
                if is_under and isinstance(part.user, Fixture) and part.user.boxes:
                    yield part.user, crest
    for fixture in context.network.building.fixtures:
        is_loose = fixture not in piped and System.WASTE in fixture.kind.takes and fixture.boxes
        if is_loose and fixture.boxes[0].radius > 0.01 and fixture.boxes[0].bottom < min(lowest_outlet_m, ground):
            yield fixture, lowest_outlet_m
