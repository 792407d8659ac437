"""A drawn yard sewer: its slopes and inverts as they are, and the size and slope that each reach needs."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.drainage.drains import flowing_state
from ifcplumb.calc.drainage.slopes import drawn_slope, is_drop
from ifcplumb.calc.flows.sections import SectionFlow
from ifcplumb.calc.results import Role
from ifcplumb.calc.yard.standard import Standard
from ifcplumb.topology.geometry import path_length
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run
from ifcplumb.topology.yard.plan import Manhole, Reach

_DROP_STUB_M = 2.0


@dataclass(frozen=True, slots=True)
class DrawnReach:
    """`size` is its narrowest pipe's, and `slopes` are of its lying pipes. The inverts are at the manholes' axes."""

    size: Size | None
    slope: float
    slopes: dict[Pipe, float]
    start_m: float
    end_m: float
    required: Size | None
    required_slope: float | None

    @property
    def flattest(self) -> float:
        return min(self.slopes.values(), default=self.slope)


def measure_reaches(
    flows: Mapping[Reach, SectionFlow | None], outcomes: Mapping[Pipe, PipeOutcome], frost_m: float, context: Context
) -> dict[Reach, DrawnReach]:
    found = {}
    widest: dict[Manhole, int] = defaultdict(int)
    for reach, flow in flows.items():
        fed = [state.dn for one in reach.start.feeders if (own := outcomes.get(one.pipe)) and (state := own.required)]
        series, is_rain = context.stock[reach.runs[0].pipe].series, reach.runs[0].system is System.RAIN
        standard = Standard(context.edition, series, frost_m, is_rain=is_rain)
        found[reach] = one = _measured(reach, flow, max([widest[reach.start], *fed]), standard, context)
        widest[reach.end] = max(widest[reach.end], one.required.dn if one.required else 0)
    return found


def _measured(
    reach: Reach, flow: SectionFlow | None, least_dn: int, standard: Standard, context: Context
) -> DrawnReach:
    lying = {run: slope for run in reach.runs if (slope := drawn_slope(_upstream(run))) is not None}
    runs = _between_drops(reach.runs, lying) or list(reach.runs)
    level = sum(path_length(tuple((x, y, 0.0) for x, y, _ in run.path)) for run in runs)
    slope = (
        sum(-run.rise_m for run in runs) / max(level, 1e-6) if lying else -sum(r.rise_m for r in runs) / reach.length_m
    )
    sizes = [size for run in runs if (size := context.stock[run.pipe].modelled)]
    size = min(sizes, key=lambda one: one.bore_mm, default=None)
    first, last, half = runs[0].path[0], runs[-1].path[-1], size.bore_mm / 2000 if size else 0.0
    start = first[2] - half + slope * math.dist(first[:2], reach.start.place) * bool(lying)
    end = last[2] - half - slope * math.dist(last[:2], reach.end.place) * bool(lying)
    slopes: dict[Pipe, float] = {}
    for run, own in lying.items():
        slopes[run.pipe] = min(own, slopes.get(run.pipe, own))
    required, needed = None, standard.flattest(size) if size else None
    usable = min(min(slopes.values(), default=slope), context.edition.limits.steepest_slope)
    for one in (one for one in standard.sizes if flow and one.dn >= least_dn):
        assert flow
        if standard.takes(one, flow.flow_l_s, max(usable, least := standard.least_slope(one, flow.flow_l_s))):
            required, needed = one, least if standard.takes(one, flow.flow_l_s, least) else usable
            break
    return DrawnReach(size, round(slope, 5) + 0.0, slopes, start, end, required, needed)


def _upstream(run: Run) -> Run:
    return Run(run.pipe, run.system, run.path[::-1], run.length_m)


def _between_drops(runs: Sequence[Run], lying: Container[Run]) -> list[Run]:
    """The lying runs, but for the stub between a manhole and a drop pipe that stands outside it."""
    parts = [list(own) for is_upright, own in groupby(runs, lambda run: is_drop(_upstream(run))) if not is_upright]
    long = [own for own in parts if sum(run.length_m or 0.0 for run in own) > _DROP_STUB_M]
    return [run for own in long or parts for run in own if run in lying]


def pipe_outcomes(
    reach: Reach, drawn: DrawnReach, flow: SectionFlow | None, unknown: Manhole | None, context: Context
) -> Iterator[tuple[Pipe, PipeOutcome]]:
    """`unknown` is a manhole upstream whose inflow is not known."""
    no_flow = say("unsized.yard-inflow", name=unknown.name) if unknown else say("unsized.yard-flow")
    flow_l_s = flow.flow_l_s if flow else 0.0
    for pipe in dict.fromkeys(run.pipe for run in reach.runs):
        size, slope = context.stock[pipe].modelled, drawn.slopes.get(pipe)
        modelled = flowing_state(size, flow_l_s, slope) if size else None
        section = next((step.section for step in context.network.steps_of.get(pipe, ()) if step.section), None)
        section = section if flow and section and abs(context.flows[section].flow_l_s - flow_l_s) < 1e-9 else None
        if drawn.required:
            required = flowing_state(drawn.required, flow_l_s, None if slope is None else drawn.required_slope)
            yield pipe, PipeOutcome(section, Role.YARD, modelled, required, flow_l_s=flow_l_s)
        else:
            reason = say("unsized.overrun", flow=flow_l_s) if flow else no_flow
            yield pipe, PipeOutcome(section, Role.YARD, modelled, None, reason, flow_l_s or None)
