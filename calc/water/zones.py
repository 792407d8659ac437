"""The head at every fixture, at the peak and at night, and the regulators or zones that keep it within 6.7."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ifcplumb.calc.context import Context
from ifcplumb.calc.pressure_results import RegulatorResult, ZoneResult
from ifcplumb.calc.water.heads import end_level
from ifcplumb.calc.water.supplies import SizedFeed, has_break_tank
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Body, Device, Element, Fixture
from ifcplumb.topology.tree import RootKind, Run, Step, Tap

_NOISE_M = 1e-9
_LEAST_RANGE_M = 3.0  # of settings that serve: a regulator does not hold its head exactly


@dataclass(slots=True, eq=False)
class Pressures:
    """Of one feed: the heads at its ends behind the regulators that are drawn, and at night with none at all."""

    sized: SizedFeed
    peak: dict[Step, float] = field(default_factory=dict)
    night: dict[Step, float] = field(default_factory=dict)
    unregulated: dict[Step, float] = field(default_factory=dict)
    regulated_by: dict[Step, Step] = field(default_factory=dict)
    drawn: dict[Step, RegulatorResult] = field(default_factory=dict)
    proposed: list[RegulatorResult] = field(default_factory=list)
    zones: list[ZoneResult] = field(default_factory=list)


def fixture_at(end: Step) -> Fixture | None:
    return end.part.user if isinstance(end.part, Tap) and isinstance(end.part.user, Fixture) else None


def night_level_m(sized: SizedFeed, context: Context) -> float:
    """The highest that the source itself stands: a full tank, or the street's main when nothing is drawn."""
    feed = sized.feed
    assert feed.position
    if feed.kind is RootKind.TANK and isinstance(feed.source, Body):
        return max([feed.position[2], *(box.top for box in feed.source.boxes)])
    highest = context.design.max_head_m if sized.is_inlet else None
    return feed.position[2] + max(feed.available_m or 0.0, highest or 0.0)


def pressures_of(sized: SizedFeed, swings: dict[Step | None, float], context: Context) -> Pressures:
    """`swings` are what a vessel adds before its pump stops, by that pump's step; under None, the source's booster."""
    found = Pressures(sized)
    if sized.feed.position and sized.heads.needed:
        _Survey(found, swings, context).run()
    return found


class _Survey:
    """Levels here are piezometric. A booster holds its head whatever is drawn; at night nothing is lost on the way."""

    def __init__(self, found: Pressures, swings: dict[Step | None, float], context: Context) -> None:
        self._swings = swings
        self._found, self._context, self._limit = found, context, context.edition.limits.static_head_m
        self._feed, self._heads = found.sized.feed, found.sized.heads
        assert self._feed.position
        self._source_m = self._feed.position[2]
        self._levels = {end: end_level(end) or 0.0 for end in self._heads.needed}
        # Of the ends beyond each step and before any pump: the most that one needs, and the lowest fixture.
        self._most: dict[Step | None, float] = dict(self._heads.needed.items())
        self._lowest: dict[Step | None, float] = {end: z for end, z in self._levels.items() if fixture_at(end)}
        self._peak: dict[Step | None, float] = {}
        self._night: dict[Step | None, float] = {}

    def run(self) -> None:
        most, lowest = self._most, self._lowest
        for step in reversed(self._feed.steps):
            if step in most and self._feed.pump_before[step] is not step:
                most[step.parent] = max(most[step], most.get(step.parent, -math.inf))
                lowest[step.parent] = min(lowest.get(step, math.inf), lowest.get(step.parent, math.inf))
        self._follow()
        over = {end for end, head in self._found.night.items() if head > self._limit + _NOISE_M and fixture_at(end)}
        self._found.proposed = list(self._regulators(over - self._found.regulated_by.keys()))
        self._found.zones = list(self._zones())

    def _follow(self) -> None:
        feed, found, lost, given = self._feed, self._found, self._heads.lost, self._heads.given()
        peak, night = self._peak, self._night
        peak[feed.start] = self._source_m + given[None] - (lost[feed.start] or 0.0)
        night[feed.start] = max(
            self._source_m + given[None] + self._swings.get(None, 0.0), night_level_m(found.sized, self._context)
        )
        bare, guard = dict(night), dict[Step | None, Step]()
        for step in feed.steps:
            before, loss = step.parent, lost.get(step)
            if loss is None or before not in peak:
                continue
            peak[step], night[step], bare[step] = (
                peak[before] - loss + (lost[before] or 0.0),
                night[before],
                bare[before],
            )
            if before in guard:
                guard[step] = guard[before]
            if step in given:
                held = self._source_m + given[step]
                stopped = held + self._swings.get(step, 0.0)
                peak[step], night[step], bare[step] = (
                    max(peak[step], held - loss),
                    max(night[step], stopped),
                    max(bare[step], stopped),
                )
                guard.pop(step, None)
            elif isinstance(step.part, Device) and step.part.kind is DeviceKind.REGULATOR and step in self._most:
                level = step.part.position[2] if step.part.position else end_level(step) or 0.0
                found.drawn[step] = regulator = self._regulator(step, step.part, level)
                guard[step], held = step, level + regulator.setting_m
                peak[step], night[step] = min(peak[step], held), min(night[step], held)
        for end, level in self._levels.items():
            found.peak[end], found.night[end], found.unregulated[end] = (
                own[end] - level for own in (peak, night, bare)
            )
            if end in guard:
                found.regulated_by[end] = guard[end]

    def _window(self, step: Step, after: Step | None) -> tuple[float, float]:
        """The levels between which the water must stand, past the step `after`, to serve all that is beyond `step`."""
        return self._source_m + self._most[step] - (self._heads.lost[after] or 0.0), self._lowest.get(
            step, math.inf
        ) + self._limit

    def _regulator(self, step: Step, element: Element, level: float) -> RegulatorResult:
        assert step.section
        is_drawn = step.is_device(DeviceKind.REGULATOR)
        before = step.parent if step is not self._feed.start else step
        least, most = (one - level for one in self._window(step, step if is_drawn else before))
        most = min(most, max(self._night[before] - level, least))
        highest, flow = min(most, self._peak[before] - level), self._context.flows[step.section]
        rounded = round((least + highest) / 2 + _NOISE_M)
        storey = self._context.site.storey_of(element, None)
        return RegulatorResult(
            guid=element.guid if is_drawn and element.file != PROPOSAL_FILE else None,
            at=None if is_drawn else element.guid,
            system=step.section.system,
            storey=storey.name if storey else None,
            fixtures=flow.fixtures,
            flow_l_s=flow.flow_l_s,
            peak_head_m=self._peak[before] - level,
            night_head_m=self._night[before] - level,
            setting_m=float(rounded) if least <= rounded <= highest else least,
            least_setting_m=least,
            most_setting_m=most,
            ref=(element.file, element.step_id) if is_drawn else None,
        )

    def _regulators(self, over: set[Step]) -> Iterator[RegulatorResult]:
        """As near to the source as one setting can serve all beyond: at the inlet (10.9), or else off the risers."""
        feed, sizes = self._feed, self._found.sized.sizes
        wanting: set[Step | None] = set(over)
        for step in reversed(feed.steps) if over else ():
            if step in wanting:
                wanting.add(step.parent)
        # One in a ring, or on the way to a pump, a fire valve or a return, would starve those.
        passing: set[Step | None] = {*sizes.ring_of, *(step for step, pump in feed.pump_before.items() if step is pump)}
        passing.update(sizes.fire.valves, (step for own in self._context.network.returns for step in own.joins))
        risers = self._context.network.risers[sizes.tree]
        for step in reversed(sizes.tree.steps) if over else ():
            if step in passing:
                passing.add(step.parent)
        rising = {step for riser in risers for step in riser.steps}
        served: set[Step | None] = set()
        for step in (one for one in feed.steps if one in wanting):
            if step.parent in served:
                served.add(step)
            elif isinstance(step.part, Run) and step.part.path and step not in passing and step not in rising:
                least, most = self._window(step, step.parent)
                if least + _LEAST_RANGE_M <= most and not _is_before_meter(step):
                    served.add(step)
                    yield self._regulator(step, step.part.pipe, step.part.path[0][2])

    def _zones(self) -> Iterator[ZoneResult]:
        """From the lowest storey up, each as tall as one head can serve. None where the building is one zone."""
        by_storey: dict[tuple[System, int], list[Step]] = defaultdict(list)
        for end in (one for one in self._levels if fixture_at(one) and one.section):
            assert end.section
            by_storey[end.section.system, self._context.site.floor_number(self._levels[end])].append(end)
        for system in dict.fromkeys(system for system, _ in by_storey):
            bands: list[list[Step]] = []
            low = need = 0.0
            for key in sorted(key for key in by_storey if key[0] is system):
                ends = by_storey[key]
                own = max(self._heads.needed[end] for end in ends)
                if not bands or self._source_m + max(need, own) - low > self._limit + _NOISE_M:
                    bands.append([])
                    low, need = min(self._levels[end] for end in ends), own
                bands[-1] += ends
                need = max(need, own)
            if len(bands) > 1:
                yield from (self._zone(system, number, ends) for number, ends in enumerate(bands, 1))

    def _zone(self, system: System, number: int, ends: list[Step]) -> ZoneResult:
        ends, available = sorted(ends, key=self._levels.__getitem__), self._feed.available_m
        names = [
            fixture.storey.name if (fixture := fixture_at(end)) and fixture.storey else None
            for end in (ends[0], ends[-1])
        ]
        need = max(self._heads.needed[end] for end in ends)
        static = self._source_m + need - self._levels[ends[0]]
        if available is not None and has_break_tank(self._found.sized, self._context):
            available = 0.0
        lacking = None if available is None else max(need - available, 0.0)
        return ZoneResult(system, number, names[0], names[1], len(ends), need, static, lacking)


def _is_before_meter(step: Step) -> bool:
    """On an inlet the regulator comes after the meter (10.10)."""
    assert step.section
    onward = step.section.steps[step.section.steps.index(step) :]
    return step.section.parent is None and any(one.is_device(DeviceKind.METER) for one in onward)
