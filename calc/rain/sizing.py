"""Sizes the rain pipes, from the roof drains down to the first manhole outdoors."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ifcplumb.calc.catalogue.matching import Stock
from ifcplumb.calc.catalogue.series import Size, offered_sizes
from ifcplumb.calc.context import PipeOutcome, is_in_loop
from ifcplumb.calc.design import Design
from ifcplumb.calc.drainage.gravity import open_flow
from ifcplumb.calc.drainage.slopes import MOST_FILLING, cleansing_slope, drawn_slope, fixed_slope, is_drop
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.rain.flows import drain_name, rain_on
from ifcplumb.calc.rain.tables import rain_tables
from ifcplumb.calc.results import PipeState, Role
from ifcplumb.topology.hints import Boundary
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.surroundings.site import Site
from ifcplumb.topology.tree import Run, Step, Tap, Tree, taps_beyond

_SHORTEST_LYING_M = 0.1


@dataclass(frozen=True, slots=True)
class RainRun:
    step: Step
    run: Run
    role: Role
    flow_l_s: float | None
    slope: float | None  # as drawn
    is_buried: bool

    @property
    def is_lying(self) -> bool:
        is_long = self.run.length_m is None or self.run.length_m >= _SHORTEST_LYING_M
        return self.slope is not None or (is_long and self.role is not Role.RISER and not is_drop(self.run))


@dataclass(slots=True)
class _Load:
    flow_l_s: float = 0.0
    dn: int = 0
    missing: Message | None = None  # why the flow is not known


@dataclass(slots=True)
class _Sized:
    runs: list[RainRun] = field(default_factory=list)
    size: Size | None = None
    refusal: Message | None = None


class SizedRain:
    def __init__(self, network: Network, site: Site, design: Design, stock: dict[Pipe, Stock], notes: Notes) -> None:
        self._site, self._design, self._stock, self._notes = site, design.rain, stock, notes
        self.edition, self.tables, self.pipework = design.edition, rain_tables(design.edition), network.rain
        places = [drain.position for drain in self.pipework.drains]
        self.rain = rain_on(network.building.roofs, places, design.rain, self.tables, notes)
        self.runs: dict[Step, RainRun] = {}
        self._sized: dict[Pipe, _Sized] = defaultdict(_Sized)
        self._taps = {drain.tap: number for number, drain in enumerate(self.pipework.drains) if drain.tap}
        self._roles = {step: Role.OUTLET for outlet in self.pipework.outlets for step in outlet.steps}
        self._roles |= {step: Role.RISER for riser in self.pipework.risers for step in riser.steps}
        unsized = {} if site.is_site_plan else dict.fromkeys(self.pipework.dry, self._dry)
        unsized |= dict.fromkeys(self.pipework.stranded, say("unsized.no-outfall"))
        for tree in self.pipework.trees:
            self._size(tree)
            dry = (step.part for step in tree.steps if not step.section and not self._is_in_yard(step))
            unsized |= {run.pipe: self._dry for run in dry if isinstance(run, Run)}
        self.pipes = {pipe: PipeOutcome(None, None, None, None, reason) for pipe, reason in unsized.items()}
        self.pipes |= {pipe: self._outcome(pipe, sized) for pipe, sized in self._sized.items()}

    @property
    def missing_keys(self) -> tuple[str, ...]:
        """What the project file must give before there is a flow."""
        rain = self.rain
        needs = {
            "rain.q20_l_s_ha": rain.q20_l_s_ha is None,
            "rain.n": rain.n is None and bool(rain.pitched_m2),
            "rain.roof_area_m2": rain.area_m2 is None,
        }
        return tuple(key for key, is_needed in needs.items() if is_needed)

    @property
    def _dry(self) -> Message:
        if self._design.q20_l_s_ha is None:
            return say("unsized.rain-keys", keys=self.missing_keys)
        return say("unsized.rain-dry")

    def _is_in_yard(self, step: Step) -> bool:
        """Not the pipes beyond a manhole that is indoors."""
        return isinstance(step.part, Run) and step.part.pipe in self._site.yard_pipes

    def drain_load(self, number: int) -> tuple[float | None, float | None]:
        """Its area and its flow."""
        own = [one for one in self.rain.catchments if one.drain == drain_name(number)]
        flows = [one.flow_l_s for one in own if one.flow_l_s is not None]
        return sum(one.area_m2 for one in own) if own else None, sum(flows) if own and len(flows) == len(own) else None

    def _tap_load(self, tap: Tap) -> _Load:
        if tap not in self._taps:
            return _Load(tap.user.flow_l_s if isinstance(tap.user, Boundary) else 0.0)
        area, flow = self.drain_load(self._taps[tap])
        if flow is not None:
            return _Load(flow)
        if area is None and self.rain.area_m2 and self._design.q20_l_s_ha:
            return _Load(missing=say("unsized.rain-no-roof", name=drain_name(self._taps[tap])))
        return _Load(missing=say("unsized.rain-keys", keys=self.missing_keys))

    def _size(self, tree: Tree) -> None:
        steps = [one for one in tree.steps if not self._is_in_yard(one) and (one.section or is_in_loop(one))]
        buried, loads = self._buried(steps), defaultdict[Step | None, _Load](_Load)
        below_riser: set[Step | None] = set()
        for step in reversed(steps):
            load = self._tap_load(step.part) if isinstance(step.part, Tap) else loads[step]
            if step in below_riser or self._roles.get(step) is Role.RISER:
                below_riser.add(step.parent)
            if isinstance(run := step.part, Run):
                role = self._roles.get(step) or (Role.MAIN if step in below_riser else Role.BRANCH)
                missing = load.missing or (say("unsized.loop") if is_in_loop(step) else None)
                own = RainRun(step, run, role, None if missing else load.flow_l_s, drawn_slope(run), step in buried)
                self.runs[step], sized = own, self._sized[run.pipe]
                sized.runs.append(own)
                size = None if missing else self._smallest(own, load)
                if size is None:
                    key = "unsized.overrun" if own.is_lying else "unsized.rain-riser"
                    sized.refusal = missing or say(key, flow=load.flow_l_s)
                elif sized.size is None or size.dn > sized.size.dn:
                    sized.size = size
                load.dn = max(load.dn, size.dn if size else 0 if missing else max(self.tables.risers))
            below = loads[step.parent]
            below.flow_l_s += load.flow_l_s
            below.dn, below.missing = max(below.dn, load.dn), below.missing or load.missing

    def _buried(self, steps: list[Step]) -> set[Step]:
        """Under the lowest floor, or an outlet that goes into the ground."""
        runs = {step: run for step in steps if isinstance(run := step.part, Run) and run.path}
        low = {step: run for step, run in runs.items() if run.path[0][2] < self._site.entrance_m}
        if not low:
            return set()
        middles = np.array([np.mean(run.path, axis=0) for run in low.values()])
        is_under = middles[:, 2] < self._site.lowest_floors_m(middles)
        return {
            step
            for step, under in zip(low, is_under.tolist(), strict=True)
            if (not self._design.open_outlet if self._roles.get(step) is Role.OUTLET else under)
        }

    def _smallest(self, own: RainRun, load: _Load) -> Size | None:
        """No pipe is smaller than one that it takes, or than the least riser. A lying one may use its drawn slope."""
        drawn = min(own.slope or 0.0, self.edition.limits.steepest_slope)
        for size in offered_sizes(self._stock[own.run.pipe].series):
            if size.dn < max(load.dn, min(self.tables.risers)):
                continue
            if own.is_lying:
                least = fixed_slope(self.edition, size) if own.is_buried else self.tables.suspended_slope
                is_enough = _carries(load.flow_l_s, size, max(least, drawn))
            else:
                is_enough = not is_drop(own.run) or load.flow_l_s <= self.capacity_l_s(own.step, size.dn) + 1e-6
            if is_enough:
                return size
        return None

    def capacity_l_s(self, step: Step, dn: int) -> float:
        """Of a riser. An edition may allow less where its drains are at different levels."""
        capacity, share = self.tables.riser_capacity_l_s(dn), self.tables.mixed_levels_share
        if share == 1:
            return capacity
        names = {drain_name(self._taps[tap]) for tap in taps_beyond(step) if tap in self._taps}
        return capacity * (share if len({one.roof for one in self.rain.catchments if one.drain in names}) > 1 else 1)

    def least_slope(self, own: RainRun, size: Size) -> float:
        """20.6."""
        if not own.is_buried:
            return self.tables.suspended_slope
        cleansing = cleansing_slope(self.edition, size, own.flow_l_s) if own.flow_l_s else None
        return cleansing or fixed_slope(self.edition, size)

    def _required_slope(self, own: RainRun, size: Size) -> float:
        least, steepest = self.least_slope(own, size), self.edition.limits.steepest_slope
        slopes = (one / 1000 for one in range(round(least * 1000), round(steepest * 1000) + 1))
        return next((one for one in slopes if _carries(own.flow_l_s or 0.0, size, one)), steepest)

    def _outcome(self, pipe: Pipe, sized: _Sized) -> PipeOutcome:
        busiest = max(sized.runs, key=lambda one: one.flow_l_s or 0.0)
        lying, drawn, size = [one for one in sized.runs if one.is_lying], self._stock[pipe].modelled, sized.size
        flow = None if any(one.flow_l_s is None for one in sized.runs) else busiest.flow_l_s
        slope = min((one.slope for one in lying if one.slope is not None), default=None)
        modelled = _state(drawn, flow, slope) if drawn else None
        if sized.refusal or size is None:
            return PipeOutcome(None, busiest.role, modelled, None, sized.refusal, flow)
        if lying and size.series.is_smooth:
            self._notes.assume("materials.sewer", size.series.id, "assume.drain-roughness")
        slope = max((self._required_slope(one, size) for one in lying), default=None)
        return PipeOutcome(None, busiest.role, modelled, _state(size, flow, slope), None, flow)


def _carries(flow_l_s: float, size: Size, slope: float) -> bool:
    state = open_flow(flow_l_s, size, slope)
    return not flow_l_s or (state is not None and state.filling <= MOST_FILLING)


def _state(size: Size, flow_l_s: float | None, slope: float | None) -> PipeState:
    state = open_flow(flow_l_s, size, slope) if slope and flow_l_s else None
    velocity, filling = (state.velocity_m_s, state.filling) if state else (None, None)
    return PipeState(size.dn, size.label, size.series.id, size.bore_mm, velocity, slope=slope, filling=filling)
