"""A source's required head, laid out along the way to the fixture or the fire valve that dictates it."""

from collections.abc import Iterator
from itertools import groupby

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.context import Context
from ifcplumb.calc.hydraulics.friction import gradient, velocity_m_s
from ifcplumb.calc.supply_results import HeadPoint, PathRow, SupplyResult
from ifcplumb.calc.water.heads import Heads, Hop, end_level, free_head_m
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device
from ifcplumb.topology.tree import Run, Section, Step, Tap


def _guid(end: Step) -> str:
    assert isinstance(end.part, Tap | Device)
    return end.part.guid


def dictating(heads: Heads, ends: list[Step] | None = None) -> Step | None:
    among = heads.needed if ends is None else ends
    return min(among, key=lambda end: (-round(heads.needed[end], 5), _guid(end)), default=None)


def supply_result(heads: Heads, drawn: Heads, sizes: WaterSizes, context: Context) -> SupplyResult:
    feed, needed, end = heads.feed, heads.needed, dictating(heads)
    assert feed.start.section
    way = heads.way_to(end) if end else []
    runs = [(hop, hop.step.part) for hop in way if isinstance(hop.step.part, Run)]
    lift = (end_level(end) or 0.0) - feed.position[2] if end and feed.position else 0.0
    left_m = needed[end] - lift - sum(hop.pipe_m + hop.meter_m + hop.fixed_m for hop in way) if end else 0.0
    is_over_crest = end is not None and left_m > free_head_m(end, context) + 1e-6
    regulators_m = float(sum(hop.fixed_m for hop in way if hop.step.is_device(DeviceKind.REGULATOR)))
    note = None
    if not all(balance.has_converged for balance in heads.balances.values()):
        note = say("supply.unbalanced")
    elif len(needed) < len(heads.ends):
        note = say("supply.unknown-heads", count=len(heads.ends) - len(needed))
    elif any(run.pipe in sizes.overrun for _, run in runs):
        note = say("supply.overrun")
    system = System.FIRE if heads.in_fire else sizes.tree.system if feed.is_root else feed.start.section.system
    if is_over_crest:
        context.notes.assume("supply", None, "assume.crest", system=system)
    return SupplyResult(
        system=system,
        source=feed.source.guid,
        source_kind=feed.kind.value,
        fixtures=context.flows[feed.start.section].fixtures,
        flow_l_s=source_flow_l_s(heads, sizes),
        dictating_fixture=_guid(end) if end else None,
        path=tuple(pipe.guid for pipe in dict.fromkeys(run.pipe for _, run in runs)),
        geometric_m=lift if end else None,
        pipe_loss_m=float(sum(hop.pipe_m for hop in way)) if end else None,
        meter_loss_m=float(sum(hop.meter_m for hop in way)) if end else None,
        heater_loss_m=sum(hop.fixed_m for hop in way) - regulators_m if end else None,
        free_head_m=left_m if is_over_crest else free_head_m(end, context) if end else None,
        required_head_m=needed[end] if end else None,
        modelled_head_m=max(drawn.needed.values(), default=None),
        available_head_m=feed.available_m,
        booster_needed=needed[end] > feed.available_m + 1e-9 if end and feed.available_m is not None else None,
        note=note,
        rows=tuple(_rows(runs, sizes, context)),
        profile=tuple(_profile(way, needed[end], heads, context)) if end else (),
        regulator_loss_m=regulators_m,
    )


def source_flow_l_s(heads: Heads, sizes: WaterSizes) -> float:
    """A tank gives the jets that its own inlet does not carry."""
    start = heads.feed.start
    assert start.section
    beyond = [child.section for child in start.children if child.section and heads.in_fire]
    return max(sizes.flow_l_s(section, heads.in_fire) for section in (start.section, *beyond))


def _rows(runs: list[tuple[Hop, Run]], sizes: WaterSizes, context: Context) -> Iterator[PathRow]:
    def likeness(pair: tuple[Hop, Run]) -> tuple[Section | float, Size, float, float]:
        """A fire riser carries one flow from its foot to its top, and takes one row."""
        hop, run = pair
        return (
            round(hop.flow_l_s, 9) if hop.section.system is System.FIRE else hop.section,
            sizes.of[run.pipe],
            hop.node_factor,
            sizes.losses.local_factor(run, hop.section),
        )

    for (_, size, factor, local), group in groupby(runs, key=likeness):
        pairs = list(group)
        hop, run = pairs[0]
        bore = sizes.losses.bore_mm(run, size)
        yield PathRow(
            section=context.section_ids[hop.section],
            length_m=sum(run.length_m or 0.0 for _, run in pairs),
            fixtures=hop.flow.fixtures,
            flow_l_s=hop.flow_l_s,
            size=size.label,
            series=size.series.id,
            bore_mm=bore,
            velocity_m_s=velocity_m_s(hop.flow_l_s, bore),
            gradient=gradient(hop.flow_l_s, bore, size.series.is_smooth),
            head_loss_m=sum(hop.pipe_m for hop, _ in pairs),
            np=hop.flow.np,
            alpha=hop.flow.alpha,
            q0_l_s=hop.flow.q0_l_s,
            local_factor=local,
            node_factor=factor,
        )


def _profile(way: list[Hop], head_m: float, heads: Heads, context: Context) -> Iterator[HeadPoint]:
    """From the source, which gives `head_m`. A pump on the way is taken to stand at the source."""
    assert heads.feed.position
    point = HeadPoint(0.0, 0.0, head_m, None)
    yield point
    for hop in way:
        run, loss = hop.step.part if isinstance(hop.step.part, Run) else None, hop.pipe_m + hop.meter_m + hop.fixed_m
        level = end_level(hop.step) if hop is way[-1] else None
        if run and run.path:
            level = run.path[0 if hop.is_backwards else -1][2]
        if run or loss or level is not None:
            distance = point.distance_m + ((run.length_m or 0.0) if run else 0.0)
            level = point.level_m if level is None else level - heads.feed.position[2]
            name = context.section_ids.get(hop.section) or point.section
            point = HeadPoint(distance, level, point.head_m - loss, name)
            yield point
