"""The duty of each pump, drawn or needed: boosters (12.7 to 12.14), fire pumps and circulation pumps."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ifcplumb.calc.circulation.circulating import SizedCircuit, SizedCirculation
from ifcplumb.calc.context import Context
from ifcplumb.calc.pumps.equipping import equipped, named_curve
from ifcplumb.calc.supply_results import PumpResult
from ifcplumb.calc.water.heads import Heads
from ifcplumb.calc.water.supplies import SizedFeed, SizedWater, has_break_tank
from ifcplumb.calc.water.ways import dictating
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device
from ifcplumb.topology.tree import RingKind, Run, Step, Tap, Tree

_NOISE_M = 1e-9
_STOREY_M = 2.5
_FOR_FIRE = re.compile(r"пожар|fire|feuer|incendi", re.IGNORECASE)


@dataclass(frozen=True, slots=True, eq=False)
class PumpSet:
    """Pumps side by side with one duty. With no `devices` it is proposed, and stands at its feed's source."""

    result: PumpResult
    devices: tuple[Device, ...] = ()
    sized: SizedFeed | None = None
    step: Step | None = None
    is_named: bool = False  # its name is that of one of the project's curves
    drawn_head_m: float | None = None  # of a modelled pump: what it must give with the pipes as they are drawn

    @property
    def rows(self) -> list[PumpResult]:
        return [
            replace(self.result, guid=None if one.file == PROPOSAL_FILE else one.guid, ref=(one.file, one.step_id))
            for one in self.devices
        ] or [self.result]


def pump_sets(water: SizedWater, circulation: SizedCirculation, context: Context) -> list[PumpSet]:
    sets = [one for sized in water.feeds for one in _boosters(sized, circulation, context)]
    sets += [one for sized in water.fires for one in _fire_pumps(sized, context)]
    boosted = {one.sized.sizes for one in sets if one.result.circulates and one.sized}
    sets += [one for own in circulation.circuits for one in _circulators(own, own.supply in boosted, context)]
    hot_c = circulation.result.supply_c or context.edition.limits.hot_water_c
    return [_equipped(one, hot_c, context) for one in sets]


def _equipped(one: PumpSet, hot_c: float, context: Context) -> PumpSet:
    name = one.devices[0].name if one.devices else ""
    warmth = {"water_c": hot_c} if one.result.system.medium is System.HOT else {}
    own = named_curve(name, context.design)
    result = equipped(one.result, context.design, context.notes, own, len(one.devices), **warmth)
    return replace(one, result=result, is_named=own is not None)


def _beside(step: Step, tree: Tree) -> list[Device]:
    """A pump, with those on its spare lines and, where each inlet has pumps of its own, on the other inlets."""
    others = [
        one.part
        for one in tree.steps
        if isinstance(one.part, Device) and one.part.kind is DeviceKind.PUMP and one.section is None and one.ring
        if one.ring is step.ring
        or (one.ring.through is tree.steps[0] and one.ring.kind is not RingKind.LOOP and not _has_pump_before(step))
    ]
    assert isinstance(step.part, Device)
    return [step.part, *others]


def _has_pump_before(step: Step) -> bool:
    return any(one.is_device(DeviceKind.PUMP) for one in step.towards_root() if one is not step)


def _is_for_fire(pump: Device, context: Context) -> bool:
    return context.network.system_of(pump) is System.FIRE or bool(_FOR_FIRE.search(pump.name))


def _drawn_pumps(sized: SizedFeed) -> list[Step]:
    return [step for step, pump in sized.feed.pump_before.items() if step is pump]


def _static_m(heads: Heads, ends: list[Step], head_m: float) -> float | None:
    """What is left of a pump's head when nothing flows."""
    end = dictating(heads, ends)
    return head_m - sum(hop.pipe_m + hop.meter_m for hop in heads.way_to(end)) if end else None


def _at_source(sized: SizedFeed, purpose: str, flow_l_s: float, needed_m: float, context: Context) -> PumpResult:
    """Formula (19), after the inlet's meter."""
    feed, heads, system = sized.feed, sized.heads, sized.result.system
    available, ends = feed.available_m or 0.0, heads.zones()[None]
    has_tank = has_break_tank(sized, context)
    end = dictating(heads, ends)
    assert end
    metered = sum(hop.meter_m for hop in heads.way_to(end) if hop.flow.fixtures == sized.result.fixtures)
    head = needed_m - (0.0 if has_tank else available)
    suction = 0.0 if has_tank else available - metered
    return PumpResult(
        None, purpose, system, flow_l_s, head, _static_m(heads, ends, head), suction, from_break_tank=has_tank
    )


def _in_place(sized: SizedFeed, heads: Heads, step: Step, pump: PumpResult, context: Context) -> PumpResult:
    """The heads of a pump that stands in the network."""
    assert step.parent
    feed, given = sized.feed, heads.given()
    if feed.available_m is None or not heads.needed or feed.position is None:
        return pump
    earlier = feed.pump_before[step.parent]
    before, position = given[earlier], step.part.position if isinstance(step.part, Device) else None
    head, lost = given[step] - before, heads.lost.get(step)
    suction = None if lost is None or position is None else feed.position[2] + before - lost - position[2]
    if head and earlier is None and before == feed.available_m and has_break_tank(sized, context):
        head, suction, pump = head + max(before, suction or 0.0), 0.0, replace(pump, from_break_tank=True)
    static = _static_m(heads, heads.zones().get(step, []), head) if head else 0.0
    return replace(pump, head_m=head, static_head_m=static, suction_head_m=suction)


def _modelled(sized: SizedFeed, step: Step, pump: PumpResult, devices: list[Device], context: Context) -> PumpSet:
    required, drawn = (_in_place(sized, heads, step, pump, context) for heads in (sized.heads, sized.drawn))
    return PumpSet(required, tuple(devices), sized, step, drawn_head_m=drawn.head_m)


def _boosters(sized: SizedFeed, circulation: SizedCirculation, context: Context) -> Iterator[PumpSet]:
    """12.7: the peak second's flow, or the peak hour's into a tank."""
    feed, heads = sized.feed, sized.heads
    fills_tanks_only = not any(isinstance(end.part, Tap) for end in feed.ends)
    circuits = [one for one in circulation.circuits if one.supply is sized.sizes]
    circulating = {step for one in circuits if one.circuit.returns for step in one.circuit.steps}

    def delivery_l_s(step: Step) -> float:
        assert step.section
        flow = context.flows[step.section]
        return (context.design.tanks.inflow_m3_h or flow.hour_m3_h) / 3.6 if fills_tanks_only else flow.flow_l_s

    needed = heads.given()[None]
    if feed.available_m is not None and None in heads.zones() and needed > feed.available_m + _NOISE_M:
        hot = _hot_booster(sized, circuits, context)
        needed -= (hot.head_m or 0.0) if hot else 0.0
        if needed > feed.available_m + _NOISE_M:
            yield PumpSet(_at_source(sized, "booster", delivery_l_s(feed.start), needed, context), sized=sized)
        if hot:
            yield PumpSet(hot, sized=sized)
    for step in _drawn_pumps(sized):
        devices = _beside(step, sized.sizes.tree)
        own = [one for one in devices if not _is_for_fire(one, context)]
        if step.section and step.section.system is not System.FIRE:
            pump = PumpResult(
                None, "booster", step.section.system, delivery_l_s(step), None, circulates=step in circulating
            )
            yield _modelled(sized, step, pump, own if sized.sizes.carries_fire(step.section) else devices, context)


def _hot_booster(sized: SizedFeed, circuits: list[SizedCircuit], context: Context) -> PumpResult | None:
    """12.10, 12.14: where hot water needs over 10 m more than cold, the circulation pump stands on the supply and
    gives the difference; formula (20) takes that off the booster."""
    heads, most = sized.heads, {}
    for system in (System.COLD, System.HOT):
        own = [end for end in heads.zones()[None] if end.section and end.section.system is system]
        most[system] = dictating(heads, own)
    cold, hot = most[System.COLD], most[System.HOT]
    if not (cold and hot and len(circuits) == 1):
        return None
    gap = heads.needed[hot] - max(heads.needed[cold], sized.feed.available_m or 0.0)
    first = circuits[0].circuit.steps[0].section
    if gap <= context.edition.limits.hot_over_cold_m or first is None:
        return None
    return PumpResult(None, "booster", System.HOT, context.flows[first].flow_l_s, gap, 0.0, circulates=True)


def _fire_pumps(sized: SizedFeed, context: Context) -> Iterator[PumpSet]:
    """On a combined main it carries the peak draw too. A separate system has one for the jets alone."""
    feed, heads, fire = sized.feed, sized.heads, sized.sizes.fire
    needed = heads.given()[None]
    if feed.available_m is not None and None in heads.zones() and needed > feed.available_m + _NOISE_M:
        jets = max(fire.flow_l_s(step.section) for step in (feed.start, *feed.start.children))
        flow = sized.result.flow_l_s if fire.is_combined else jets
        yield PumpSet(_at_source(sized, "fire", flow, needed, context), sized=sized)
    for step in _drawn_pumps(sized):
        if step.section and sized.sizes.carries_fire(step.section):
            pump = PumpResult(None, "fire", System.FIRE, sized.sizes.flow_l_s(step.section, True), None)
            devices = _beside(step, sized.sizes.tree)
            if step.section.system is not System.FIRE:
                devices = [one for one in devices if _is_for_fire(one, context)]
            pumps = _modelled(sized, step, pump, devices, context)
            if devices or pumps.result.head_m != 0:
                yield pumps


def _circulators(sized: SizedCircuit, is_boosted: bool, context: Context) -> Iterator[PumpSet]:
    """The worst ring's loss, and the heater's, which falls with the square of the flow."""
    circuit = sized.circuit
    first = circuit.steps[0].section
    draw = context.flows[first].flow_l_s if first else 0.0
    heater = context.design.heater_m * (circuit.flow_l_s / draw) ** 2 if draw else 0.0
    steps = [step for own in circuit.returns for step in own.tree.steps if step.is_device(DeviceKind.PUMP)]
    devices = tuple(step.part for step in steps if isinstance(step.part, Device))
    # A stub of a riser in a model of one flat has no pump of its own.
    circulating = {step.part for step in circuit.steps if isinstance(step.part, Run)}
    rises = any(
        abs(sum(run.rise_m for run in riser.runs if run in circulating)) > _STOREY_M for riser in circuit.risers
    )
    if devices or (not is_boosted and (circuit.returns or rises)):
        result = PumpResult(None, "circulation", System.CIRCULATION, circuit.flow_l_s, sized.head_m + heater, 0.0)
        drawn = sized.drawn_head_m + heater if devices else None
        yield PumpSet(replace(result, estimated=not circuit.returns), devices, drawn_head_m=drawn)
