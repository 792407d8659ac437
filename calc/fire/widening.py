"""Widens a separate fire system whose losses would put its lowest valve over the limit of 6.7."""

from collections import defaultdict

from ifcplumb.calc.context import Context
from ifcplumb.calc.water.feeds import Feed
from ifcplumb.calc.water.heads import Heads, end_level
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run

_WIDEST_DN = 150  # beyond it, zones are the better answer
_LEAST_GAIN_M = 0.05


def pumped_static_m(heads: Heads) -> float:
    """At the lowest valve, under the head that the worst one needs."""
    source_m = heads.feed.position[2] if heads.feed.position else 0.0
    return max(
        (
            source_m + max(heads.needed[end] for end in ends) - min(end_level(end) or 0.0 for end in ends)
            for ends in heads.zones().values()
        ),
        default=0.0,
    )


def widen_for_static_head(feed: Feed, sizes: WaterSizes, context: Context) -> bool:
    """A size at a time, where it gains most for its steel. If no sizes are enough, the usual ones stay."""

    def static_m() -> float:
        return pumped_static_m(Heads(feed, sizes, context, in_fire=True))

    def steel() -> float:
        return sum(size.dn * (pipe.length_m or 0.0) for pipe, size in sizes.of.items())

    limit, usual = context.edition.limits.fire_static_head_m, dict(sizes.of)
    if sizes.fire.is_combined or (static := static_m()) <= limit:
        return False
    while static > limit:
        before, spent, trials = dict(sizes.of), steel(), []
        for pipes in _alike(feed, sizes, context):
            sizes.widen(pipes)
            if (gain := static - static_m()) > _LEAST_GAIN_M:
                trials.append((min(gain, static - limit) / max(steel() - spent, 1.0), static - gain, dict(sizes.of)))
            sizes.of.update(before)
        if not trials:
            sizes.of.update(usual)
            return False
        _, static, chosen = max(trials, key=lambda trial: round(trial[0], 9))
        sizes.of.update(chosen)
    return True


def _alike(feed: Feed, sizes: WaterSizes, context: Context) -> list[list[Pipe]]:
    """The pipes of one size in a ring, in the risers, or in the mains. A valve's own branch is left as it is."""
    rising = {step for riser in context.network.risers[sizes.tree] for step in riser.steps}
    branches = {valve.section for valve in sizes.fire.valves if len(sizes.fire.valves) > 1}
    groups: dict[object, dict[Pipe, None]] = defaultdict(dict)
    for step in dict.fromkeys((*feed.steps, *sizes.ring_of)):
        section = sizes.section(step)
        if isinstance(step.part, Run) and section and section.system is System.FIRE and sizes.carries_fire(section):
            size = sizes.of[step.part.pipe]
            if size.dn < _WIDEST_DN and (step in rising or section not in branches):
                groups[sizes.ring_of.get(step) or step in rising, size][step.part.pipe] = None
    return [list(pipes) for pipes in groups.values()]
