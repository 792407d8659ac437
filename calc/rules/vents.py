"""Rules for the ends of the vents (17.18)."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import SLACK_M, Case, Verdicts
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.joining.ends import radius_m
from ifcplumb.topology.kinds import COVERS, WINDOWS, PartKind, RoomKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Part, Space
from ifcplumb.topology.surroundings.fabric import plan_of
from ifcplumb.topology.surroundings.legs import Legs
from ifcplumb.topology.surroundings.roofs import STEEPEST_FLAT_ROOF, Roof
from ifcplumb.topology.surroundings.vents import Vent
from ifcplumb.topology.tree import RootKind

_TOP_STOREY_M = 3.5
_SKYLIGHT_BELOW_M = 5.0
_HIGHEST_WINDOW_M = 1000.0


def vent_height(case: Case, verdicts: Verdicts) -> None:
    if case.site.is_site_plan or not verdicts.needs(System.WASTE, System.VENT):
        return
    verdicts.measurable(pipe for pipe in case.pipes_of(System.WASTE, System.VENT) if not pipe.path)
    for vent, roof in case.site.vents.items():
        if _is_cut_off(vent, roof, case):
            verdicts.cannot_tell(say("unchecked.stack-cut-off"), vent.pipe)
        elif roof is None:
            verdicts.cannot_tell(say("unchecked.no-roof"), vent.pipe)
        elif not vent.is_closed or vent.top[2] >= roof.layer.high_m:
            _judge_height(vent, roof, case, verdicts)
    if all(vent.is_closed for vent in case.site.vents) and not verdicts.judged:
        verdicts.cannot_tell(say("unchecked.no-vent"))
    verdicts.misses_parts(*COVERS)


def _is_cut_off(vent: Vent, roof: Roof | None, case: Case) -> bool:
    """As in the model of one flat, whose stack comes from below and goes on above."""
    if roof and vent.top[2] > roof.layer.high_m and roof.is_certain:
        return False
    if vent.stack is None:
        return roof is not None and vent.top[2] < roof.layer.high_m - _TOP_STOREY_M
    tree = next(tree for tree in case.network.drains if vent.stack in case.network.risers[tree])
    is_open_below = not case.network.outlets[tree] and tree.root.kind is RootKind.OPEN_END
    is_bare = roof is None or not roof.is_certain
    return is_open_below and is_bare and vent.top[2] - vent.stack.foot[2] < _TOP_STOREY_M


def _judge_height(vent: Vent, roof: Roof, case: Case, verdicts: Verdicts) -> None:
    limits, given = case.context.edition.limits, case.context.design.roof_in_use
    height = vent.top[2] - roof.layer.high_m
    if roof.layer.pitch > STEEPEST_FLAT_ROOF:
        kind, limit = "pitched", limits.vent_pitched_roof_m
    elif roof.is_in_use if given is None else given:
        kind, limit = "in-use", limits.vent_used_roof_m
    else:
        kind, limit = "flat", limits.vent_flat_roof_m
        if given is None:
            case.context.notes.assume("building.roof_in_use", "false", "assume.roof-not-in-use")
    if height >= limit - SLACK_M:
        verdicts.passes()
        return
    name = vent.stack.name if vent.stack else vent.pipe.name
    key = "finding.vent-low" if height >= 0 else "finding.vent-indoors"
    verdicts.fails(
        say(key, name=name, height=abs(height), limit=limit, roof=say(f"roof.{kind}")),
        [vent.pipe],
        (height, limit, "m"),
        # So far down, the upper floors' pipes may only be missing from the model.
        Severity.WARNING if vent.top[2] < roof.layer.low_m - _TOP_STOREY_M else Severity.ERROR,
        vent.top,
        clause="vent-height-used" if kind == "in-use" else None,
        remedy=say("remedy.raise-vent", by=limit - height),
    )


def vent_window(case: Case, verdicts: Verdicts) -> None:
    if case.site.is_site_plan or not verdicts.needs(System.WASTE, System.VENT):
        return
    limit = case.context.edition.limits.vent_from_window_m
    if not case.site.vents:
        verdicts.cannot_tell(say("unchecked.no-vent"))
    for vent, roof in case.site.vents.items():
        if roof is None or _is_cut_off(vent, roof, case):
            verdicts.cannot_tell(say("unchecked.no-roof"), vent.pipe)
        elif vent.top[2] < roof.layer.high_m:
            if not vent.is_closed:
                verdicts.cannot_tell(say("unchecked.vent-indoors"), vent.pipe)
        elif near := sorted(
            _openings_near(vent, roof, limit, case), key=lambda pair: (round(pair[0], 4), pair[1].guid)
        ):
            (gap, nearest), name = near[0], vent.stack.name if vent.stack else vent.pipe.name
            message = say("finding.vent-window", name=name, gap=gap, other=nearest.name, limit=limit)
            verdicts.fails(message, [vent.pipe, *(one for _, one in near)], (gap, limit, "m"), point=vent.top)
        elif case.site.fabric.of_kind(*WINDOWS):
            verdicts.passes()
        else:
            verdicts.cannot_tell(say("unchecked.no-windows"), vent.pipe)
    if case.site.vents:
        verdicts.misses_parts(PartKind.WINDOW, PartKind.BALCONY)


def _openings_near(vent: Vent, roof: Roof, limit: float, case: Case) -> Iterator[tuple[float, Part | Space]]:
    """Those in the roof or above it. A window under the eaves, or behind the ridge, is sheltered."""
    (x, y, _), level, reach = vent.top, roof.layer.high_m, limit + radius_m(vent.pipe)
    around = np.array(
        [[(x - reach, y - reach, level - _SKYLIGHT_BELOW_M), (x + reach, y + reach, level + _HIGHEST_WINDOW_M)]]
    )
    found: list[tuple[Part | Space, BaseGeometry, float]] = []
    for _, part in case.site.fabric.near(around, PartKind.WINDOW, PartKind.BALCONY):
        assert part.box
        if part.box.top > level - SLACK_M or (part.kind is PartKind.WINDOW and _is_skylight(part)):
            found.append((part, plan_of(part), part.box.top))
    for _, space in case.site.rooms.near(around):
        if space.kind is RoomKind.BALCONY and space.outline and space.bottom_m > level - 0.5:
            found.append((space, space.outline, space.bottom_m + 1.5))
    for thing, plan, top in found:
        line = shapely.shortest_line(plan, shapely.Point(x, y))
        nearest, gap = shapely.get_point(line, 0), line.length - radius_m(vent.pipe)
        # On a terrace it is the vent's height that counts.
        is_under = line.length == 0 and isinstance(thing, Space)
        if gap < limit - SLACK_M and not is_under and not _is_hidden(vent, (nearest.x, nearest.y, top), case):
            yield max(gap, 0.0), thing


def _is_skylight(window: Part) -> bool:
    """Its thinnest side is not level, or it is no thinner one way than the other."""
    assert window.box
    thin, middle, _ = sorted(window.box.arms, key=lambda arm: float(np.linalg.norm(arm)))
    return bool(
        abs(thin[2]) > 0.2 * np.linalg.norm(thin) or np.linalg.norm(thin) > max(0.6 * np.linalg.norm(middle), 0.3)
    )


def _is_hidden(vent: Vent, target: Point, case: Case) -> bool:
    start, end = np.array(vent.top), np.array(target)
    length = float(np.linalg.norm(end - start))
    if length < 0.5:
        return False
    sight = Legs([vent.pipe], np.array([[start, end + (start - end) * 0.3 / length]]), np.zeros(1))
    return any(case.site.fabric.gaps(sight, 1e-6, *COVERS))
