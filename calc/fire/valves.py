"""The fire system as a whole: the head at each valve, and the orifices that bring it down to 40 m (6.7)."""

from collections.abc import Iterator
from dataclasses import replace

from ifcplumb.calc.context import Context
from ifcplumb.calc.hydraulics.orifices import sharp_orifice_mm
from ifcplumb.calc.pressure_results import Fire, FireValveResult
from ifcplumb.calc.water.heads import end_level
from ifcplumb.calc.water.supplies import SizedFeed, SizedWater
from ifcplumb.calc.water.zones import night_level_m
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.model import Device
from ifcplumb.topology.tree import Tap


def fire_result(water: SizedWater, context: Context) -> Fire:
    heads = {valve: pair for sized in water.fires for valve, pair in _heads(sized, context)}
    limit, fire, rows = context.edition.limits.fire_orifice_m, context.fire, []
    for valve in context.site.fire_valves:
        head, static = heads.get(valve, (None, None))
        surplus = (head or 0.0) - limit
        hole = sharp_orifice_mm(fire.jet_l_s, surplus, fire.valve_dn) if fire.valve_dn and surplus > 0 else None
        storey = context.site.storey_of(valve, valve.position)
        is_proposed, ref = valve.file == PROPOSAL_FILE, (valve.file, valve.step_id)
        rows.append(
            FireValveResult(
                valve.guid, valve.name, storey.name if storey else None, is_proposed, head, static, hole, ref
            )
        )
    return replace(
        fire,
        combined=any(sized.sizes.fire.is_combined for sized in water.fires) if water.fires else None,
        supplies=tuple(sized.result for sized in water.fires),
        valves=tuple(rows),
    )


def _heads(sized: SizedFeed, context: Context) -> Iterator[tuple[Device, tuple[float, float]]]:
    feed, heads, given = sized.feed, sized.heads, sized.heads.given()
    for end in heads.needed:
        assert feed.position
        assert isinstance(end.part, Tap)
        assert isinstance(end.part.user, Device)
        level, own = feed.position[2] + given[feed.pump_before[end]], end_level(end) or 0.0
        standing = max(level, night_level_m(sized, context))
        yield end.part.user, (level - (heads.lost[end] or 0.0) - own, standing - own)
