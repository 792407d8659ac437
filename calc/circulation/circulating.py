"""A building's circulation as a whole: its rings, its pipes, and the temperature at every tap."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.circulation.balancing import Returns, Ring
from ifcplumb.calc.circulation.circuits import SMALLEST_DN, Circuit, circuits_of
from ifcplumb.calc.circulation.heat import Climate, Exposure
from ifcplumb.calc.codes.methods import CirculatedHeat
from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.design import HotWater
from ifcplumb.calc.hydraulics.friction import velocity_m_s
from ifcplumb.calc.hydraulics.orifices import kv_m3_h, orifice_mm
from ifcplumb.calc.pressure_results import Circulation, CirculationRing, HeatLoss
from ifcplumb.calc.results import PipeState, Role
from ifcplumb.calc.water.losses import bore_mm
from ifcplumb.calc.water.sizes import WaterSizes, at_least
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Fixture, Pipe
from ifcplumb.topology.tree import Run, Step, Tap

_MOST_ROUNDS = 6
_SETTLED = 0.005


@dataclass(frozen=True, slots=True, eq=False)
class SizedCircuit:
    circuit: Circuit
    supply: WaterSizes
    returns: Returns
    rings: dict[Ring, CirculationRing]
    head_m: float  # of the worst ring
    return_loss_w: float
    return_c: float

    @property
    def drawn_head_m(self) -> float:
        return max(self.returns.supply_loss_m(one, True) + self.returns.return_loss_m(one, True) for one in self.rings)


@dataclass(slots=True)
class SizedCirculation:
    result: Circulation = field(default_factory=Circulation)
    circuits: list[SizedCircuit] = field(default_factory=list)
    pipes: dict[Pipe, PipeOutcome] = field(default_factory=dict)
    flows: dict[Pipe, float] = field(default_factory=dict)
    heat_w: dict[Pipe, float] = field(default_factory=lambda: defaultdict(float))
    tap_c: dict[Fixture, tuple[float, float]] = field(default_factory=dict)  # the coolest and the hottest
    least_c: float = 0.0


def circulate(trees: list[WaterSizes], context: Context) -> SizedCirculation:
    hot = [sizes for sizes in trees if any(section.system is System.HOT for section in sizes.tree.sections)]
    if not hot:
        return SizedCirculation()
    climate, losses = Climate(context), list[tuple[System, Size, Exposure, float, float]]()
    sized = SizedCirculation(least_c=climate.least_c)
    for sizes in hot:
        circuits = circuits_of(sizes, climate, context)
        if context.edition.methods.circulation is CirculatedHeat.WHOLE_RING and not context.design.heat_loss_kw:
            for circuit in circuits:
                _count_return(circuit, sizes, climate, context)
        water_c = {step: warmth for circuit in circuits for step, warmth in _supply_temperatures(circuit, climate)}
        for circuit in circuits:
            returns = Returns(circuit, sizes, context)
            cooling, back_c = _cool_returns(circuit, returns, water_c, climate, context)
            rings = dict(zip(returns.rings, _rings(circuit, returns, water_c, context), strict=True))
            head = max(ring.supply_loss_m + ring.return_loss_m for ring in rings.values())
            lost_w = sum(heat for _, heat in cooling.values())
            sized.circuits.append(SizedCircuit(circuit, sizes, returns, rings, head, lost_w, back_c))
            for step, exposure in circuit.exposures.items():
                assert isinstance(step.part, Run)
                heat = exposure.conductance_w_c * max(climate.mean_c - exposure.surroundings_c, 0.0)
                losses.append((System.HOT, circuit.sizes[step], exposure, step.part.length_m or 0.0, heat))
                _take(sized, step.part.pipe, circuit.flows.get(step), heat)
            for step, (exposed, heat) in cooling.items():
                if isinstance(step.part, Run) and exposed:
                    size = returns.sizes[step.part.pipe]
                    losses.append((System.CIRCULATION, size, exposed, step.part.length_m or 0.0, heat))
                    if circuit.returns:
                        _take(sized, step.part.pipe, returns.flows[step], heat)
            sized.pipes |= _outcomes(circuit, returns, sizes, context)
        if circuits or context.occupancy.hot_water is not HotWater.LOCAL:
            sized.tap_c |= _tap_temperatures(sizes, circuits, water_c, climate, context)
    if sized.circuits:
        sized.result = _result(sized, losses, climate, context)
    return sized


def _count_return(circuit: Circuit, sizes: WaterSizes, climate: Climate, context: Context) -> None:
    """The return's loss depends on its sizes and its warmth, and so on the flow that the loss sets."""
    supply_w = circuit.counted_w
    for _ in range(_MOST_ROUNDS):
        water_c = dict(_supply_temperatures(circuit, climate))
        cooling, _ = _cool_returns(circuit, Returns(circuit, sizes, context), water_c, climate, context)
        before_w, whole_w = circuit.counted_w, supply_w + max(sum(heat for _, heat in cooling.values()), 0.0)
        circuit.make_up(whole_w)
        if abs(whole_w - before_w) < _SETTLED * whole_w:
            return


def _take(sized: SizedCirculation, pipe: Pipe, flow_l_s: float | None, heat_w: float) -> None:
    sized.heat_w[pipe] += heat_w
    if flow_l_s is not None:
        sized.flows[pipe] = max(flow_l_s, sized.flows.get(pipe, 0.0))


def _supply_temperatures(circuit: Circuit, climate: Climate) -> Iterator[tuple[Step, float]]:
    """With nothing drawn."""
    water_c = {circuit.origin: climate.supply_c}
    for step in circuit.steps:
        assert step.parent
        flow = circuit.flows[step]
        water_c[step] = water_c[step.parent] - (circuit.heat_w[step] / (climate.w_per_l_s_c * flow) if flow else 0.0)
    yield from water_c.items()


def _tap_temperatures(
    sizes: WaterSizes, circuits: list[Circuit], idle_c: dict[Step, float], climate: Climate, context: Context
) -> dict[Fixture, tuple[float, float]]:
    """Each has two: the circulating water where the tap's branch leaves it, and the water of that tap alone, run
    until it is steady. A circulation that is only estimated counts as made."""
    taps = [step for step in sizes.tree.steps if isinstance(step.part, Tap) and step.part.system is System.HOT]
    draw = min((context.flows[step.section].flow_l_s for step in taps if step.section), default=0.0)
    rising = {step for riser in context.network.risers[sizes.tree] for step in riser.steps}
    circuit_of = {step: circuit for circuit in circuits for step in circuit.steps}
    running: dict[Step | None, float] = {}
    standing: dict[Step | None, float] = {}
    for step in (one for one in sizes.tree.steps if one.section and one.section.system is System.HOT and draw):
        warmth = running.get(step.parent, climate.supply_c)
        if circuit := circuit_of.get(step):
            warmth -= circuit.heat_w[step] / (climate.w_per_l_s_c * (circuit.flows[step] + draw))
        elif isinstance(step.part, Run):
            warmth = climate.cooled_c(
                warmth, climate.exposure(step.part, sizes.of[step.part.pipe], step in rising), draw
            )
        running[step], standing[step] = warmth, idle_c.get(step) or standing.get(step.parent, climate.supply_c)
    return {
        step.part.user: (min(running[step], standing[step]), running[step])
        for step in taps
        if isinstance(step.part, Tap) and isinstance(step.part.user, Fixture) and step in running
    }


def _cool_returns(
    circuit: Circuit, returns: Returns, water_c: dict[Step, float], climate: Climate, context: Context
) -> tuple[dict[Step, tuple[Exposure | None, float]], float]:
    """What each step of the return loses, in W, and how warm the water comes back."""
    warmth: dict[Step | None, float] = defaultdict(float)  # flow times temperature, into each step
    for ring in returns.rings:
        warmth[ring.way_back[0]] += sum(
            water_c[end] * (circuit.flows[end] - sum(circuit.flows.get(child, 0.0) for child in end.children))
            for end in ring.ends
        )
    cooling: dict[Step, tuple[Exposure | None, float]] = {}
    for step in (one for one in reversed(returns.steps) if returns.flows.get(one)):
        flow = returns.flows[step]
        before = after = warmth[step] / flow
        exposure = None
        if isinstance(step.part, Run):
            exposure = climate.exposure(step.part, returns.sizes[step.part.pipe])
            after = climate.cooled_c(before, exposure, flow)
        elif circuit.returns and step.is_device(DeviceKind.TOWEL_RAIL):
            given = context.design.circulation
            after = climate.cooled_c(
                before, Exposure(0, 0, given.room_c, given.towel_rail_w / (climate.mean_c - given.room_c)), flow
            )
        cooling[step] = exposure, climate.w_per_l_s_c * flow * (before - after)
        warmth[step.parent if step.parent in returns.carried else None] += flow * after
    return cooling, warmth[None] / circuit.flow_l_s


def _rings(
    circuit: Circuit, returns: Returns, water_c: dict[Step, float], context: Context
) -> Iterator[CirculationRing]:
    limits = context.edition.limits
    out, back = ([own(ring) for ring in returns.rings] for own in (returns.supply_loss_m, returns.return_loss_m))
    drawn = [
        returns.supply_loss_m(ring, True) + returns.return_loss_m(ring, True)
        for ring in returns.rings
        if circuit.returns
    ]
    worst = max(a + b for a, b in zip(out, back, strict=True))
    worst_drawn = max(drawn, default=0.0)
    riser_of = {step: riser.name for riser in circuit.risers for step in riser.steps}
    rings_through: dict[Step, int] = defaultdict(int)
    ways = [
        {step for end in ring.ends for step in end.towards_root() if step in circuit.heat_w} for ring in returns.rings
    ]
    for step in (step for way in ways for step in way):
        rings_through[step] += 1
    for number, ring in enumerate(returns.rings):
        runs = [step.part for step in ring.way_back if isinstance(step.part, Run) and len(returns.carried[step]) == 1]
        run, surplus = runs[-1] if runs else None, worst - (out[number] + back[number])
        size = returns.sizes[run.pipe] if run else None
        hole = kv = None
        if surplus > limits.ring_imbalance * worst:
            hole = orifice_mm(ring.flow_l_s, surplus, bore_mm(size, System.HOT, context)) if size else 0.0
            hole, kv = (hole, None) if hole >= limits.least_orifice_mm else (None, kv_m3_h(ring.flow_l_s, surplus))
        names = [next((riser_of[one] for one in end.towards_root() if one in riser_of), None) for end in ring.ends]
        yield CirculationRing(
            name=", ".join(dict.fromkeys(name for name in names if name)) or _section_name(ring.ends[0], context),
            pipe=run.pipe.guid if run and circuit.returns else None,
            heat_loss_w=sum(
                circuit.heat_w[step] for step in circuit.steps if step in ways[number] and rings_through[step] == 1
            ),
            flow_l_s=ring.flow_l_s,
            return_size=size.label if size else None,
            supply_loss_m=out[number],
            return_loss_m=back[number],
            imbalance=surplus / worst if worst else 0.0,
            surplus_m=surplus,
            orifice_mm=hole,
            kv_m3_h=kv,
            end_c=min(water_c[end] for end in ring.ends),
            modelled_imbalance=1 - drawn[number] / worst_drawn if worst_drawn else None,
        )


def _section_name(end: Step, context: Context) -> str:
    return next(
        (context.section_ids[one.section] for one in end.towards_root() if one.section in context.section_ids), ""
    )


def _outcomes(circuit: Circuit, returns: Returns, supply: WaterSizes, context: Context) -> dict[Pipe, PipeOutcome]:
    """Of the drawn returns, and of the hot pipes that carry nothing but the circulation."""
    own: dict[Pipe, list[Step]] = defaultdict(list)
    for step in (*circuit.exposures, *(returns.steps if circuit.returns else ())):
        is_carrying = step in circuit.exposures or returns.flows.get(step) or step.ring
        if isinstance(step.part, Run) and step.part.pipe not in supply.of and is_carrying:
            own[step.part.pipe].append(step)
    outcomes = {}
    for pipe, steps in own.items():
        flows = {step: circuit.flows.get(step) or returns.flows.get(step, 0.0) for step in steps}
        size = (
            returns.sizes.get(pipe) or circuit.sizes.get(steps[0]) or at_least(context.stock[pipe].series, SMALLEST_DN)
        )
        drawn = context.stock[pipe].modelled
        modelled, required = (_state(one, flows, returns, context) if one else None for one in (drawn, size))
        flow = max(flows.values())
        outcomes[pipe] = PipeOutcome(None, Role.RETURN, modelled, required, None if flow else say("sized.beside"), flow)
    return outcomes


def _state(size: Size, flows: dict[Step, float], returns: Returns, context: Context) -> PipeState:
    bore, runs = bore_mm(size, System.HOT, context), [step.part for step in flows if isinstance(step.part, Run)]
    loss = sum(returns.loss_m(step, size, flow) for step, flow in flows.items())
    is_known = all(run.length_m is not None for run in runs)
    state = PipeState(size.dn, size.label, size.series.id, bore, velocity_m_s(max(flows.values()), bore))
    return replace(state, head_loss_m=loss if is_known else None, local_factor=returns.local_factor(runs[0]))


def _result(
    sized: SizedCirculation,
    losses: list[tuple[System, Size, Exposure, float, float]],
    climate: Climate,
    context: Context,
) -> Circulation:
    circuits, given = [one.circuit for one in sized.circuits], context.design.circulation
    flow, is_estimated = sum(one.flow_l_s for one in circuits), any(not one.returns for one in circuits)
    alike: dict[tuple[System, float, str, float, float], list[tuple[float, float]]] = defaultdict(list)
    for system, size, exposure, length, heat in losses:
        alike[system, exposure.outer_mm, size.label, exposure.insulation_mm, exposure.surroundings_c].append(
            (length, heat)
        )
    rows = []
    for (system, outer, label, insulation, air), parts in sorted(
        alike.items(), key=lambda pair: (pair[0][0] is not System.HOT, pair[0])
    ):
        length, heat = (sum(values) for values in zip(*parts, strict=True))
        rows += [HeatLoss(system, label, outer, insulation, air, length, heat / length, heat)] if length else []
    _note(sized, climate, is_estimated, context)
    return Circulation(
        heat_loss_kw=sum(sum(one.heat_w.values()) for one in circuits) / 1000,
        flow_l_s=flow,
        estimated=is_estimated,
        scheme=given.scheme,
        counted_kw=sum(one.counted_w for one in circuits) / 1000,
        beta=climate.beta,
        drop_c=climate.drop_c,
        supply_c=climate.supply_c,
        return_c=sum(one.return_c * one.circuit.flow_l_s for one in sized.circuits) / flow,
        return_loss_kw=sum(one.return_loss_w for one in sized.circuits) / 1000,
        towel_rails=sum(one.rails for one in circuits),
        k_cir=max(
            (context.flows[step.section].k_cir for one in circuits for step in one.steps if step.section), default=0.0
        ),
        heat_losses=tuple(rows),
        rings=tuple(ring for one in sized.circuits for ring in one.rings.values()),
    )


def _note(sized: SizedCirculation, climate: Climate, is_estimated: bool, context: Context) -> None:
    given, notes = context.design.circulation, context.notes
    if is_estimated:
        notes.assume("circulation", None, "assume.circulation")
    if stated := context.design.heat_loss_kw:
        notes.assume("supply.heat_loss_kw", stated, "assume.stated-loss")
    if given.supply_c is None:
        notes.assume("circulation.supply_c", climate.supply_c, "assume.hot-water", least=climate.least_c)
    if given.insulation_mm is None and any(pipe.insulation_mm is None for pipe in sized.heat_w):
        notes.assume(
            "circulation.insulation_mm", climate.insulation_mm, "assume.insulation", conductivity=climate.conductivity
        )
    air = {"room": given.room_c, "basement": given.basement_c, "attic": given.attic_c}
    notes.assume("circulation", None, "assume.surroundings", surface=given.surface_w_m2_c, **air)
    rails = sum(one.circuit.rails for one in sized.circuits)
    notes.assume(
        "circulation.towel_rail_w", given.towel_rail_w, "assume.rails" if rails else "assume.no-rails", count=rails
    )
