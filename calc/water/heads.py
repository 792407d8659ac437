"""The head that each fixture needs at its source (7.3, 12.9), and the use of the guaranteed head (7.5)."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.context import Context
from ifcplumb.calc.results import HeadPoint
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.hints import Boundary
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run, Section, Step, Tap

_LEAST_CREST_M = 0.5
TANK_INLET_HEAD_M = 2.0  # a float valve, taken as a plain tap of appendix 2


@dataclass(slots=True, eq=False)
class Feed:
    """The steps that take their pressure from one source: the root of a tree, or an open tank in it."""

    start: Step
    position: Point | None
    available_m: float | None = None
    steps: list[Step] = field(default_factory=list)  # parents first
    ends: list[Step] = field(default_factory=list)  # taps, and tanks that are filled
    device_losses: dict[Step, float] = field(default_factory=dict)
    drawn_losses: dict[Step, float] = field(default_factory=dict)  # of the meters whose size the model gives


def free_head_m(end: Step, context: Context) -> float:
    if not isinstance(end.part, Tap):
        return TANK_INLET_HEAD_M
    user = end.part.user
    if isinstance(user, Boundary):
        return user.head_m or 0.0
    return context.occupancy.rows[user].free_head_m or 0.0


def end_level(end: Step) -> float | None:
    if isinstance(end.part, Tap):
        return end.part.position[2] if end.part.position else None
    return next(
        (step.part.path[-1][2] for step in end.towards_root() if isinstance(step.part, Run) and step.part.path), None
    )


def required_heads(feed: Feed, sizes: WaterSizes, context: Context, as_drawn: bool = False) -> dict[Step, float]:
    """For each end whose height and way are known: H_geom + the losses + H_f.

    Where the way leads over a high main, the water must also get up there.
    """
    if feed.position is None:
        return {}
    devices = feed.device_losses | (feed.drawn_losses if as_drawn else {})
    lost: dict[Step | None, float | None] = {feed.start: devices.get(feed.start, 0.0)}
    crests: dict[Step | None, float] = {feed.start: -math.inf}
    for step in feed.steps:
        run = step.part if isinstance(step.part, Run) else None
        before, own = (
            lost[step.parent],
            sizes.loss_m(step, context.stock[run.pipe].modelled if run and as_drawn else None),
        )
        loss = lost[step] = None if before is None or own is None else before + own + devices.get(step, 0.0)
        lift = max(point[2] for point in run.path[1:]) - feed.position[2] if run and run.path else 0.0
        crests[step] = max(
            crests[step.parent], lift + loss if loss is not None and lift > _LEAST_CREST_M else -math.inf
        )
    return {
        end: max(level - feed.position[2] + loss + free_head_m(end, context), crests[end])
        for end in feed.ends
        if (loss := lost[end]) is not None and (level := end_level(end)) is not None
    }


def way_to(end: Step, feed: Feed) -> Iterator[Step]:
    """From an end back to its source."""
    for step in end.towards_root():
        yield step
        if step is feed.start:
            return


def head_profile(
    way: list[Step], head_m: float, feed: Feed, sizes: WaterSizes, context: Context
) -> Iterator[HeadPoint]:
    """Along a way from the source, which gives `head_m`. A pump on the way is taken to stand at the source."""
    assert feed.position
    point = HeadPoint(0.0, 0.0, head_m, None)
    yield point
    for step in way:
        run, name = (
            step.part if isinstance(step.part, Run) else None,
            step.section and context.section_ids.get(step.section),
        )
        loss = (sizes.loss_m(step) or 0.0) + feed.device_losses.get(step, 0.0)
        level = run.path[-1][2] if run and run.path else end_level(step) if step is way[-1] else None
        if run or loss or level is not None:
            length = (run.length_m or 0.0) if run else 0.0
            level = point.level_m if level is None else level - feed.position[2]
            point = HeadPoint(point.distance_m + length, level, point.head_m - loss, name or point.section)
            yield point


def enlarge_to_meet(feed: Feed, ends: set[Step], available_m: float, sizes: WaterSizes, context: Context) -> bool:
    """Enlarges the sections that gain most, if the head is missed so narrowly that one size more can make it up."""

    def short_of_head() -> list[tuple[Step, float]]:
        heads = required_heads(feed, sizes, context)
        return [(end, head - available_m) for end, head in heads.items() if end in ends and head > available_m]

    short = short_of_head()
    if not short:
        return False
    original = dict(sizes.of)
    larger = {pipe: sizes.next_size(pipe) or size for pipe, size in original.items()}
    sizes.of.update(larger)
    is_within_reach = not short_of_head()
    sizes.of.update(original)
    if not is_within_reach:
        return False
    # Mending the worst fixture mends many others; the batch grows so that a large house takes few rounds.
    batch = 1
    while short:
        short.sort(key=lambda pair: -round(pair[1], 6))
        before = dict(sizes.of)
        for end, shortfall in short[:batch]:
            _enlarge_way(
                [step for step in way_to(end, feed) if isinstance(step.part, Run)], shortfall, before, larger, sizes
            )
        short, batch = short_of_head(), batch * 2
        if sizes.of == before:
            break
    return True


def _enlarge_way(
    way: list[Step], shortfall_m: float, before: dict[Pipe, Size], larger: dict[Pipe, Size], sizes: WaterSizes
) -> None:
    def saving(steps: list[Step], old: dict[Pipe, Size], new: dict[Pipe, Size]) -> float:
        return sum(
            (sizes.loss_m(step, old[step.part.pipe]) or 0.0) - (sizes.loss_m(step, new[step.part.pipe]) or 0.0)
            for step in steps
            if isinstance(step.part, Run)
        )

    by_section: dict[Section | None, list[Step]] = defaultdict(list)
    for step in way:
        by_section[step.section].append(step)
    for steps in sorted(by_section.values(), key=lambda steps: -round(saving(steps, sizes.of, larger), 6)):
        if saving(way, before, sizes.of) > shortfall_m + 1e-9:
            return
        for step in steps:
            assert isinstance(step.part, Run)
            pipe = step.part.pipe
            if larger[pipe].inner_mm > sizes.of[pipe].inner_mm:
                sizes.enlarge(pipe, larger[pipe])
