"""Sizes one water tree: its pipes and meters, the head of each of its sources, and its boosters."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from ifcplumb.calc.codes.edition import Water
from ifcplumb.calc.context import Context, PipeOutcome, is_in_loop, section_carried
from ifcplumb.calc.design import HotWater
from ifcplumb.calc.results import MeterResult, PathRow, PumpResult, Role, SupplyResult
from ifcplumb.calc.water.friction import gradient, velocity_m_s
from ifcplumb.calc.water.heads import (
    Feed,
    end_level,
    enlarge_to_meet,
    free_head_m,
    head_profile,
    required_heads,
    way_to,
)
from ifcplumb.calc.water.meters import choose_meter, meter_loss_m
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device, Element, Pipe
from ifcplumb.topology.tree import RingKind, RootKind, Run, Section, Step, Tap, Tree


@dataclass(frozen=True, slots=True)
class SizedFeed:
    feed: Feed
    source: Element
    result: SupplyResult
    heads: dict[Step, float]
    drawn_heads: dict[Step, float]
    pump_before: dict[Step, Step | None]  # the nearest modelled pump on the way to each step
    has_spare_inlet: bool


@dataclass(slots=True)
class SizedWater:
    pipes: dict[Pipe, PipeOutcome] = field(default_factory=dict)
    meters: list[tuple[Element, MeterResult]] = field(default_factory=list)
    feeds: list[SizedFeed] = field(default_factory=list)
    pumps: list[PumpResult] = field(default_factory=list)


def size_water(context: Context) -> SizedWater:
    sized = SizedWater()
    for tree in context.network.supplies:
        sizes = WaterSizes(tree, context)
        feeds = _feeds(tree)
        pumps_before = [_pumps_before(feed) for feed in feeds]
        for feed, pump_before in zip(feeds, pumps_before, strict=True):
            sized.meters += _meters(tree, feed, context)
            _heater_losses(feed, context)
            available = feed.available_m = _available_m(tree, feed, sized.feeds, context)
            unpumped = {end for end in feed.ends if pump_before[end] is None}
            if available is not None and enlarge_to_meet(feed, unpumped, available, sizes, context):
                context.notes.assume("supply.guaranteed_head_m", available, "assume.enlarged", system=tree.system)
        for feed, pump_before in zip(feeds, pumps_before, strict=True):
            one = _sized_feed(tree, feed, pump_before, sizes, context)
            sized.feeds.append(one)
            sized.pumps += _pumps(tree, one, context)
        sized.pipes |= _pipes(tree, sizes, context)
    return sized


def _is_open_tank(step: Step) -> bool:
    loaded = [child.section for child in step.children if child.section]
    is_one_water = step.section is not None and all(section.system is step.section.system for section in loaded)
    return step.is_device(DeviceKind.TANK) and is_one_water


def _feeds(tree: Tree) -> list[Feed]:
    feeds = [Feed(tree.steps[0], tree.root.position)]
    feed_after: dict[Step | None, Feed] = {tree.steps[0]: feeds[0]}
    for step in tree.steps[1:]:
        if step.section is None:
            continue
        feed = feed_after[step] = feed_after[step.parent]
        feed.steps.append(step)
        if isinstance(step.part, Tap):
            feed.ends.append(step)
        elif _is_open_tank(step):
            feed.ends.append(step)
            outlets = [
                child.part.path[0]
                for child in step.children
                if child.section and isinstance(child.part, Run) and child.part.path
            ]
            assert isinstance(step.part, Device)
            feed_after[step] = Feed(step, min(outlets, key=lambda point: point[2], default=step.part.position))
            feeds.append(feed_after[step])
    return feeds


def _kind(tree: Tree, feed: Feed) -> RootKind:
    return tree.root.kind if feed.start is tree.steps[0] else RootKind.TANK


def _available_m(tree: Tree, feed: Feed, earlier: list[SizedFeed], context: Context) -> float | None:
    design, kind, boundary = context.design, _kind(tree, feed), tree.root.boundary
    if feed.start is tree.steps[0] and boundary and boundary.head_m is not None:
        return boundary.head_m
    if kind is RootKind.TANK:
        return 0.0
    if tree.system is System.HOT and design.hot_guaranteed_head_m is not None:
        return design.hot_guaranteed_head_m
    if _is_inlet(tree, feed, context):
        return design.guaranteed_head_m
    inlets = [one for one in earlier if one.result.system is System.COLD]
    is_heater = context.occupancy.hot_water is HotWater.HEATER and len(inlets) == 1
    return _left_at_heater(inlets[0], feed, context) if is_heater else None


def _left_at_heater(inlet: SizedFeed, hot: Feed, context: Context) -> float | None:
    """The head after a heater whose feed is not drawn: the inlet's, less the lift and the losses to its take-off."""
    cold = inlet.feed
    shared = [
        one for one in (cold.start, *cold.steps) if one.section and context.flows[one.section].water is Water.TOTAL
    ]
    if (
        cold.available_m is None
        or not (cold.position and hot.position)
        or any(inlet.pump_before[one] for one in shared)
    ):
        return None
    names = {context.section_ids.get(step.section) for step in shared if step.section}
    lost = sum(row.head_loss_m for row in inlet.result.rows if row.section in names)
    lost += sum(cold.device_losses.get(step, 0.0) for step in shared) + (context.design.heater_loss_m or 0.0)
    # A booster that the inlet needs serves the heater too.
    given = max([cold.available_m, *(inlet.heads[end] for end in zones(inlet).get(None, ()))])
    return given - (hot.position[2] - cold.position[2]) - lost


def _is_inlet(tree: Tree, feed: Feed, context: Context) -> bool:
    """Hot water that the building heats itself has no inlet, even where its pipes start at an open end."""
    is_heated_here = context.occupancy.hot_water in (HotWater.HEATER, HotWater.LOCAL)
    return _kind(tree, feed) is RootKind.OPEN_END and not (tree.system is System.HOT and is_heated_here)


def _meters(tree: Tree, feed: Feed, context: Context) -> Iterator[tuple[Element, MeterResult]]:
    def sized(step: Step, section: Section, device: Device | None) -> MeterResult:
        flow = context.flows[section]
        meter = choose_meter(context.edition, flow.mean_hour_m3_h, flow.flow_l_s)
        loss = meter_loss_m(meter or context.edition.meters[-1], flow.flow_l_s)
        feed.device_losses[step] = loss
        if drawn := next((row for row in context.edition.meters if device and row.dn == device.dn), None):
            feed.drawn_losses[step] = meter_loss_m(drawn, flow.flow_l_s)
        return MeterResult(
            guid=device.guid if device and device.file != PROPOSAL_FILE else None,
            system=section.system,
            fixtures=flow.fixtures,
            dn=meter.dn if meter else None,
            flow_l_s=flow.flow_l_s,
            mean_hour_m3_h=flow.mean_hour_m3_h,
            head_loss_m=loss if meter else None,
            modelled_dn=device.dn if device else None,
            ref=(device.file, device.step_id) if device else None,
        )

    metered = [step for step in feed.steps if step.is_device(DeviceKind.METER)]
    if feed.start is tree.steps[0]:
        metered += [step for step in tree.steps if step.is_device(DeviceKind.METER) and step.section is None]
    inlet = tree.sections[0]
    is_part_of_more = tree.root.boundary is not None or any(
        riser.steps[0].is_at_root and metered for riser in context.network.risers[tree]
    )
    if _is_inlet(tree, feed, context) and not is_part_of_more and not _all_pass_inlet_meters(tree, feed, context):
        context.notes.assume("boundaries", None, "assume.inlet-meter", system=tree.system)
        yield tree.root.element, sized(feed.start, inlet, None)
    for step in metered:
        if isinstance(step.part, Device) and (section := section_carried(step)):
            yield step.part, sized(step, section, step.part)


def _all_pass_inlet_meters(tree: Tree, feed: Feed, context: Context) -> bool:
    """Whether the building has its meter: one before the risers, with at most watering taps ahead of it."""
    counted = context.flows[tree.sections[0]].fixtures
    in_risers = {step for riser in context.network.risers[tree] for step in riser.steps}
    ahead: set[Step | None] = {feed.start}
    meters = []
    for step in feed.steps:
        if step.parent in ahead and step.section:
            if step.is_device(DeviceKind.METER):
                meters.append((step, context.flows[step.section].fixtures))
            else:
                ahead.add(step)
    if any(fixtures == counted for _, fixtures in meters):
        return True
    is_before_risers = all(in_risers.isdisjoint(step.towards_root()) for step, _ in meters)
    return bool(meters) and is_before_risers and sum(fixtures for _, fixtures in meters) >= counted


def _heater_losses(feed: Feed, context: Context) -> None:
    for step in feed.steps:
        if step.is_device(DeviceKind.HEATER, DeviceKind.TANK) and not _is_open_tank(step):
            feed.device_losses[step] = context.design.heater_loss_m or 0.0
            if context.design.heater_loss_m is None:
                context.notes.assume("supply.heater_loss_m", 0, "assume.heater-loss")


def _pumps_before(feed: Feed) -> dict[Step, Step | None]:
    before: dict[Step, Step | None] = {feed.start: None}
    for step in feed.steps:
        assert step.parent
        before[step] = step if step.is_device(DeviceKind.PUMP) else before[step.parent]
    return before


def _guid(end: Step) -> str:
    assert isinstance(end.part, Tap | Device)
    return end.part.guid


def _sized_feed(
    tree: Tree, feed: Feed, pump_before: dict[Step, Step | None], sizes: WaterSizes, context: Context
) -> SizedFeed:
    heads, drawn_heads = (required_heads(feed, sizes, context, as_drawn) for as_drawn in (False, True))
    source = feed.start.part if isinstance(feed.start.part, Device) else tree.root.element
    assert feed.start.section
    flow = context.flows[feed.start.section]
    available = feed.available_m
    end = min(heads, key=lambda end: (-round(heads[end], 5), _guid(end)), default=None)
    way = list(way_to(end, feed))[::-1] if end else []
    runs = [(step, step.part) for step in way if isinstance(step.part, Run)]
    losses = {step: feed.device_losses[step] for step in way if step in feed.device_losses}
    heater_m = sum(loss for step, loss in losses.items() if step.is_device(DeviceKind.HEATER, DeviceKind.TANK))
    lift = (end_level(end) or 0.0) - feed.position[2] if end and feed.position else 0.0
    pipes_m = sum(sizes.loss_m(step) or 0.0 for step, _ in runs)
    left_m = heads[end] - lift - pipes_m - sum(losses.values()) if end else 0.0
    is_over_crest = end is not None and left_m > free_head_m(end, context) + 1e-6
    note = None
    if len(heads) < len(feed.ends):
        note = say("supply.unknown-heads", count=len(feed.ends) - len(heads))
    elif any(is_in_loop(step) for step in feed.steps):
        note = say("supply.through-loop")
    elif any(run.pipe in sizes.overrun for _, run in runs):
        note = say("supply.overrun")
    if is_over_crest:
        context.notes.assume("supply", None, "assume.crest", system=tree.system)
    result = SupplyResult(
        system=tree.system if feed.start is tree.steps[0] else feed.start.section.system,
        source=source.guid,
        source_kind=_kind(tree, feed).value,
        fixtures=flow.fixtures,
        flow_l_s=flow.flow_l_s,
        dictating_fixture=_guid(end) if end else None,
        path=tuple(pipe.guid for pipe in dict.fromkeys(run.pipe for _, run in runs)),
        geometric_m=lift if end else None,
        pipe_loss_m=float(pipes_m) if end else None,
        meter_loss_m=sum(losses.values(), 0.0) - heater_m if end else None,
        heater_loss_m=float(heater_m) if end else None,
        free_head_m=left_m if is_over_crest else free_head_m(end, context) if end else None,
        required_head_m=heads[end] if end else None,
        modelled_head_m=max(drawn_heads.values(), default=None),
        available_head_m=available,
        booster_needed=heads[end] > available + 1e-9 if end and available is not None else None,
        note=note,
        rows=tuple(_path_rows(runs, sizes, context)),
        profile=tuple(head_profile(way, heads[end], feed, sizes, context)) if end else (),
    )
    has_spare_inlet = any(step.ring and step.ring.kind is RingKind.INLET for step in tree.steps)
    return SizedFeed(feed, source, result, heads, drawn_heads, pump_before, has_spare_inlet)


def _path_rows(runs: list[tuple[Step, Run]], sizes: WaterSizes, context: Context) -> Iterator[PathRow]:
    for (section, size), group in groupby(runs, key=lambda pair: (pair[0].section, sizes.of[pair[1].pipe])):
        assert section
        pairs, flow = list(group), context.flows[section]
        yield PathRow(
            section=context.section_ids[section],
            length_m=sum(run.length_m or 0.0 for _, run in pairs),
            fixtures=flow.fixtures,
            flow_l_s=flow.flow_l_s,
            size=size.label,
            series=size.series.id,
            bore_mm=size.bore_mm,
            velocity_m_s=velocity_m_s(flow.flow_l_s, size.bore_mm),
            gradient=gradient(flow.flow_l_s, size.bore_mm, size.series.is_smooth),
            head_loss_m=sum(sizes.loss_m(step) or 0.0 for step, _ in pairs),
        )


def zones(sized: SizedFeed) -> dict[Step | None, list[Step]]:
    """The ends of known head behind each modelled pump; under None, those behind none."""
    ends: dict[Step | None, list[Step]] = defaultdict(list)
    for end in sized.heads:
        ends[sized.pump_before[end]].append(end)
    return ends


def _pumps(tree: Tree, sized: SizedFeed, context: Context) -> Iterator[PumpResult]:
    """Formula (19), 12.9, and the delivery of 12.7: the peak second's flow, or the peak hour's into a tank."""
    feed, available = sized.feed, sized.result.available_head_m
    needed = {pump: max(sized.heads[end] for end in ends) for pump, ends in zones(sized).items()}
    fills_tanks_only = not any(isinstance(end.part, Tap) for end in feed.ends)

    def duty(step: Step, head_m: float | None, device: Device | None) -> PumpResult:
        assert step.section
        flow = context.flows[step.section]
        delivery = flow.hour_m3_h / 3.6 if fills_tanks_only else flow.flow_l_s
        guid, ref = (device.guid, (device.file, device.step_id)) if device else (None, None)
        guid = None if device and device.file == PROPOSAL_FILE else guid
        return PumpResult(guid, "booster", step.section.system, delivery, head_m, ref)

    given: dict[Step | None, float] = {None: max(available or 0.0, needed.get(None, -1e9))}
    if available is not None and given[None] > available + 1e-9:
        yield duty(feed.start, given[None] - available, None)
    for step in feed.steps:
        if isinstance(step.part, Device) and step.part.kind is DeviceKind.PUMP:
            assert step.parent
            suction = given[sized.pump_before[step.parent]]
            given[step] = max(suction, needed.get(step, suction))
            head = given[step] - suction if available is not None and sized.heads else None
            yield duty(step, head, step.part)
            for standby in tree.steps if step.ring else ():
                if standby.ring is step.ring and standby.section is None and standby.is_device(DeviceKind.PUMP):
                    assert isinstance(standby.part, Device)
                    yield duty(step, head, standby.part)


def _pipes(tree: Tree, sizes: WaterSizes, context: Context) -> dict[Pipe, PipeOutcome]:
    in_risers = {run.pipe for riser in context.network.risers[tree] for run in riser.runs}
    mains: set[Step | None] = {riser.steps[0].parent for riser in context.network.risers[tree]}
    for step in reversed(tree.steps):
        if step in mains:
            mains.add(step.parent)
    outcomes = {}
    for pipe, steps in sizes.steps.items():
        sections = [section for step in reversed(steps) if (section := section_carried(step))]
        role = Role.RISER if pipe in in_risers else Role.BRANCH if mains.isdisjoint(steps) else Role.MAIN
        if any(is_in_loop(step) for step in steps):
            outcomes[pipe] = PipeOutcome(None, role, None, None, say("unsized.loop"))
        elif sections:
            section = max(sections, key=lambda one: (context.flows[one].flow_l_s, context.flows[one].fixtures))
            flow, drawn = context.flows[section].flow_l_s, context.stock[pipe].modelled
            modelled = sizes.state(pipe, drawn, flow) if drawn else None
            if pipe in sizes.overrun:
                outcomes[pipe] = PipeOutcome(section, role, modelled, None, say("unsized.overrun", flow=flow))
            else:
                outcomes[pipe] = PipeOutcome(section, role, modelled, sizes.state(pipe, sizes.of[pipe], flow))
    return outcomes
