"""What each reach of a yard sewer carries. Design flows do not add up: the fixtures do."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.flows.sections import SectionFlow
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Step, Tap, taps_beyond
from ifcplumb.topology.yard.plan import Feeder, Manhole, Reach, Yard


@dataclass(frozen=True, slots=True)
class Load:
    """Fixtures by their class, and the flows that are stated or are of rain."""

    counts: Counter[Hashable]
    steady_l_s: float = 0.0

    def __add__(self, other: "Load") -> "Load":
        return Load(self.counts + other.counts, self.steady_l_s + other.steady_l_s)


def feeder_taps(feeder: Feeder, context: Context) -> list[Tap]:
    step: Step | None = next((one for one in context.network.steps_of.get(feeder.pipe, ()) if one.section), None)
    return taps_beyond(step) if step else []


def feeder_load(feeder: Feeder, outcomes: Mapping[Pipe, PipeOutcome], context: Context) -> Load:
    counts, outcome = context.section_flows.counted(feeder_taps(feeder, context)), outcomes.get(feeder.pipe)
    carried = (outcome.flow_l_s or 0.0) if outcome else 0.0
    of_fixtures = context.section_flows.sewage(counts).flow_l_s if counts and carried else 0.0
    return Load(counts, max(carried - of_fixtures, 0.0))


def unknown_inflows(yard: Yard, outcomes: Mapping[Pipe, PipeOutcome], context: Context) -> dict[Reach, Manhole]:
    """The reaches below a manhole that takes rain of unknown flow. A flow stated at that manhole stands for it."""

    def is_unknown(feeder: Feeder) -> bool:
        own = outcomes.get(feeder.pipe)
        return context.network.system_of(feeder.pipe) is System.RAIN and bool(own and own.role and own.flow_l_s is None)

    causes = {one: one for one in yard.manholes if not one.added_l_s and any(map(is_unknown, one.feeders))}
    found = {}
    for reach in (one for one in yard.reaches if one.start in causes):
        found[reach] = causes[reach.start]
        causes.setdefault(reach.end, found[reach])
    return found


def reach_flows(yard: Yard, outcomes: Mapping[Pipe, PipeOutcome], context: Context) -> dict[Reach, SectionFlow | None]:
    """None where nothing, or only a part, is known to flow. Where reaches part, each is for the whole flow."""
    loads: dict[Manhole, Load] = {}
    for manhole in yard.manholes:
        own = Load(context.section_flows.counted(manhole.taps), manhole.added_l_s)
        loads[manhole] = sum((feeder_load(one, outcomes, context) for one in manhole.feeders), own)
    flows: dict[Reach, SectionFlow | None] = {}
    upstream: dict[Manhole, float] = defaultdict(float)
    unknown = unknown_inflows(yard, outcomes, context)
    for reach in yard.reaches:
        load = loads[reach.start]
        loads[reach.end] += load
        flow = context.section_flows.sewage(load.counts, load.steady_l_s)
        flow = context.section_flows.lying(flow, reach.length_m, context.notes)
        flow = replace(flow, flow_l_s=max(flow.flow_l_s, upstream[reach.start]))
        upstream[reach.end] = max(upstream[reach.end], flow.flow_l_s)
        flows[reach] = flow if flow.flow_l_s and reach not in unknown else None
    return flows
