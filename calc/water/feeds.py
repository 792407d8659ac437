"""Divides a tree among its sources, and finds what each has on offer and what stands in its way."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ifcplumb.calc.codes.edition import MeterRow
from ifcplumb.calc.context import Context
from ifcplumb.calc.design import HotWater
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Element
from ifcplumb.topology.tree import RootKind, Run, Step, Tap, Tree


@dataclass(slots=True, eq=False)
class Feed:
    """The steps that take their pressure from one source: the root of a tree, or an open tank in it."""

    start: Step
    position: Point | None
    kind: RootKind
    source: Element
    available_m: float | None = None
    steps: list[Step] = field(default_factory=list)  # parents first
    ends: list[Step] = field(default_factory=list)  # fixtures' taps, and tanks that are filled
    pump_before: dict[Step, Step | None] = field(default_factory=dict)  # the nearest modelled pump on the way
    meters: dict[Step, MeterRow] = field(default_factory=dict)
    drawn_meters: dict[Step, MeterRow] = field(default_factory=dict)  # those whose size the model gives
    fixed_losses: dict[Step, float] = field(default_factory=dict)  # of heaters and regulators

    @property
    def is_root(self) -> bool:
        return self.start.parent is None


def feeds_of(tree: Tree, context: Context) -> list[Feed]:
    feeds = [Feed(tree.steps[0], tree.root.position, tree.root.kind, tree.root.element)]
    feed_after: dict[Step | None, Feed] = {tree.steps[0]: feeds[0]}
    feeds[0].pump_before[tree.steps[0]] = None
    for step in tree.steps[1:]:
        if step.section is None:
            continue
        assert step.parent
        feed = feed_after[step] = feed_after[step.parent]
        feed.steps.append(step)
        feed.pump_before[step] = feed.pump_before[step.parent]
        if isinstance(step.part, Tap) and not step.is_fire_valve:
            feed.ends.append(step)
        elif not isinstance(step.part, Device):
            continue
        elif step.is_open_tank:
            feed.ends.append(step)
            outlet = min(_outlets(step), key=lambda point: point[2], default=step.part.position)
            feed_after[step] = Feed(step, outlet, RootKind.TANK, step.part, pump_before={step: None})
            feeds.append(feed_after[step])
        elif step.is_device(DeviceKind.PUMP):
            feed.pump_before[step] = step
        elif step.is_device(DeviceKind.HEATER, DeviceKind.TANK):
            feed.fixed_losses[step] = loss = context.design.heater_m
            if context.design.heater_loss_m is None:
                context.notes.assume("supply.heater_loss_m", loss or 0, "assume.heater-loss")
        elif step.is_device(DeviceKind.REGULATOR):
            feed.fixed_losses[step] = context.design.regulator_loss_m or 0.0
            if context.design.regulator_loss_m is None:
                context.notes.assume("supply.regulator_loss_m", 0, "assume.regulator-loss")
    return feeds


def _outlets(tank: Step) -> Iterator[Point]:
    return (one.part.path[0] for one in tank.children if one.section and isinstance(one.part, Run) and one.part.path)


def is_inlet(tree: Tree, feed: Feed, context: Context) -> bool:
    """Hot water that the building heats itself has no inlet, even where its pipes start at an open end."""
    is_heated_here = context.occupancy.hot_water in (HotWater.HEATER, HotWater.LOCAL)
    return feed.kind is RootKind.OPEN_END and not (tree.system is System.HOT and is_heated_here)


def stated_head_m(tree: Tree, feed: Feed, context: Context) -> float | None:
    design, boundary = context.design, tree.root.boundary
    if feed.is_root and boundary and boundary.head_m is not None:
        return boundary.head_m
    if feed.kind is RootKind.TANK:
        return 0.0
    if tree.system is System.HOT and design.hot_guaranteed_head_m is not None:
        return design.hot_guaranteed_head_m
    return design.guaranteed_head_m if is_inlet(tree, feed, context) else None
