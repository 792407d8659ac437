"""Makes up a head that is missed narrowly with larger pipes, rather than with a pump (7.5)."""

from collections import defaultdict

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.context import Context
from ifcplumb.calc.water.feeds import Feed
from ifcplumb.calc.water.heads import Heads, Hop
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run, Section


def enlarge_to_meet(feed: Feed, sizes: WaterSizes, context: Context, in_fire: bool = False) -> bool:
    """Enlarges the sections that gain most, if one size more can make the head up."""
    available_m = feed.available_m

    def short_of_head() -> list[tuple[list[Hop], float]]:
        heads = Heads(feed, sizes, context, in_fire=in_fire)
        lacking = {end: heads.needed[end] - (available_m or 0.0) for end in heads.zones().get(None, ())}
        worst = sorted((end for end in lacking if lacking[end] > 0), key=lambda end: -round(lacking[end], 6))
        return [(heads.way_to(end), lacking[end]) for end in worst[:batch]]

    # Mending the worst fixture mends many others; the batch grows so that a large house takes few rounds.
    batch = 1
    if available_m is None or not (short := short_of_head()):
        return False
    original = dict(sizes.of)
    larger = {pipe: sizes.next_size(pipe) or size for pipe, size in original.items()}
    sizes.of.update(larger)
    is_within_reach = not short_of_head()
    sizes.of.update(original)
    if not is_within_reach:
        return False
    while short:
        before = dict(sizes.of)
        for way, shortfall in short:
            _enlarge_way(
                [hop for hop in reversed(way) if isinstance(hop.step.part, Run)], shortfall, before, larger, sizes
            )
        batch *= 2
        short = short_of_head()
        if short and sizes.of == before:
            # On a ring or in a section node, the pipes off the way count too.
            sizes.of.update({pipe: size for pipe, size in larger.items() if size.inner_mm > sizes.of[pipe].inner_mm})
            break
    return True


def _enlarge_way(
    way: list[Hop], shortfall_m: float, before: dict[Pipe, Size], larger: dict[Pipe, Size], sizes: WaterSizes
) -> None:
    def lost_m(hops: list[Hop], at: dict[Pipe, Size]) -> float:
        return sum(
            (sizes.losses.loss_m(run, hop.section, at[run.pipe], hop.flow_l_s) or 0.0) * hop.node_factor
            for hop in hops
            if isinstance(run := hop.step.part, Run)
        )

    by_section: dict[Section, list[Hop]] = defaultdict(list)
    for hop in way:
        by_section[hop.section].append(hop)
    at_first = lost_m(way, before)
    for hops in sorted(by_section.values(), key=lambda hops: -round(lost_m(hops, sizes.of) - lost_m(hops, larger), 6)):
        if at_first - lost_m(way, sizes.of) > shortfall_m + 1e-9:
            return
        for hop in hops:
            assert isinstance(hop.step.part, Run)
            pipe = hop.step.part.pipe
            if larger[pipe].inner_mm > sizes.of[pipe].inner_mm:
                sizes.enlarge(pipe, larger[pipe])
