"""Runs the rules of the route, and says what the model did not let them see."""

from collections.abc import Mapping

from ifcplumb.calc.heat.route.faults import Faults
from ifcplumb.calc.heat.route.foundations import judge_foundations
from ifcplumb.calc.heat.route.laid import LaidPipe
from ifcplumb.calc.heat.route.levels import judge_ground, judge_slopes
from ifcplumb.calc.heat.route.limits import Obstacle, Way
from ifcplumb.calc.heat.route.route import CHANNEL_WALL_MM, Route
from ifcplumb.calc.heat.route.rules import ROUTE_CLAUSES
from ifcplumb.calc.heat.route.spacing import group_widths_m, judge_spacing, neighbours
from ifcplumb.calc.heat.route.street import LINES, SPOTS, judge_street
from ifcplumb.calc.heat.route.utilities import BY_MEDIUM, judge_utilities
from ifcplumb.calc.heat.site import HeatSite, clause
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.kinds import PartKind
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Building, Pipe
from ifcplumb.topology.surroundings.footprints import BUILT

_PARTS = {one: PartKind(one.value) for one in (*LINES, *SPOTS)}


def route_clauses() -> dict[str, Message]:
    return {rule: clause(number) for rule, number in ROUTE_CLAUSES.items()}


def judge_route(
    building: Building, laid: Mapping[Pipe, LaidPipe], site: HeatSite, is_open: bool, review: Review
) -> None:
    if lost := [pipe for pipe in laid if len(set(pipe.path)) < 2]:
        review.skip("route-horizontal", say("route.shapeless", count=len(lost), name=lost[0].name))
    if len(lost) == len(laid):
        for rule in ROUTE_CLAUSES:
            review.skip(rule, say("route.no-pipes"))
        return
    route = Route(building, laid, site, is_open)
    faults, near = Faults(route, review), neighbours(route)
    judge_slopes(route, faults)
    judge_ground(route, faults, group_widths_m(route, near))
    judge_utilities(route, faults)
    judge_street(route, faults)
    judge_foundations(route, faults)
    judge_spacing(route, faults, near)
    _tell_absent(route, review)
    _tell_unseen(route, review)
    known = {part.guid for part in building.parts}
    if unknown := [one for one in building.left_out if one.is_unrecognised and one.guid not in known]:
        review.skip("route-horizontal", say("route.unrecognised", count=len(unknown), name=unknown[0].name))


def _tell_absent(route: Route, review: Review) -> None:
    """A model with no gas pipe does not show that the street has none."""
    drawn = {BY_MEDIUM.get(one.system.medium) for one in route.others if one.system and one.path}
    drawn |= {one for one, kind in _PARTS.items() if route.fabric.of_kind(kind)}
    kinds = list({one.laying: one for one in route.laid}.values())
    for rule, way in (("route-vertical", Way.VERTICAL), ("route-horizontal", Way.HORIZONTAL)):
        absent = [one for one in (*BY_MEDIUM.values(), *_PARTS) if one not in drawn]
        if wanted := tuple(one for one in absent if any(route.limit(way, one, laid) for laid in kinds)):
            review.skip(rule, say("route.absent", obstacles=wanted))
    absent = [one for one in (Obstacle.WATER, Obstacle.SEWER, Obstacle.GAS) if one not in drawn]
    if absent and not route.is_overhead.all():
        review.skip("route-casing", say("route.absent", obstacles=tuple(absent)))
    if absent := [one for one in (Obstacle.ROAD, Obstacle.RAILWAY, Obstacle.TRAMWAY) if one not in drawn]:
        review.skip("route-crossing", say("route.absent", obstacles=tuple(absent)))
    if not route.buildings.parts:
        for rule in ("route-foundation", "route-transit", "route-slope"):
            review.skip(rule, say("route.no-buildings"))


def _tell_unseen(route: Route, review: Review) -> None:
    review.skip("route-horizontal", say("route.unread"))
    if broken := route.fabric.broken(*BUILT, *_PARTS.values(), PartKind.CHANNEL, PartKind.TERRAIN):
        review.skip("route-horizontal", say("route.shapeless", count=len(broken), name=broken[0].name))
    if length := route.length_m(route.is_indoors):
        review.skip("route-transit", say("route.indoors", length=length))
    if length := route.length_m(route.in_channel & ~route.channel.is_drawn & ~route.is_steep & ~route.is_indoors):
        review.skip("route-horizontal", say("route.no-channel", length=length))
        if route.site.channel_wall_mm is None:
            review.notes.assume("site.channel_wall_mm", CHANNEL_WALL_MM, "route.channel-wall")
