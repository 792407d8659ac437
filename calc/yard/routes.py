"""Which yard sewers a building has: those drawn, that of the project file, or else a proposed one."""

import math
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.calc.context import Context
from ifcplumb.calc.yard.ground import Ground
from ifcplumb.calc.yard.inlets import Inlet
from ifcplumb.topology.kinds import System
from ifcplumb.topology.layout.frame import frame_of
from ifcplumb.topology.layout.options import Side
from ifcplumb.topology.model import Device
from ifcplumb.topology.tree import Run
from ifcplumb.topology.yard.plan import XY, Feeder, Yard, name_manholes
from ifcplumb.topology.yard.proposed import YardBrief, propose_yard
from ifcplumb.topology.yard.stated import describe_drawn, stated_yard

_USUAL_RED_LINE_M = 5.0
_USUAL_STREET_M = 5.0
_GOES_ON_M = 1.0
_ROUND_FIXTURES_M = 0.5


def street_distances_m(context: Context) -> tuple[float, float]:
    """From the wall to the red line, and from that to the street's mains."""
    given = context.design.yard
    return given.red_line_m or _USUAL_RED_LINE_M, given.street_m or _USUAL_STREET_M


def yards_of(context: Context, inlets: Sequence[Inlet], ground: Ground, proposes: bool) -> list[Yard]:
    given, file = context.design.yard, context.design.origin
    yards, taken = list(context.site.yards), set[str]()
    for yard in yards:
        name_manholes(yard, taken)
    describe_drawn(given.manholes, yards, file)
    feeders = free_outlets(context)
    is_drawn = any(yard.system is System.WASTE for yard in yards)
    if stated := stated_yard(given.manholes, feeders, yards, file):
        yards.append(stated)
    elif feeders and proposes and given.propose and not is_drawn:
        yards.append(_proposed(feeders, inlets, ground, context))
    for yard in yards[len(context.site.yards) :]:
        name_manholes(yard, taken)
    return yards


def free_outlets(context: Context) -> list[Feeder]:
    """The foul outlets that stop outdoors, in a manhole or not, with nothing drawn beyond."""
    feeders = []
    fed = {feeder.manhole for yard in context.site.yards for one in yard.manholes for feeder in one.feeders}
    for entry in (one for one in context.site.outlets if one.system is System.WASTE):
        pipe = min(entry.lines, key=lambda one: min(math.dist(point, entry.far_end) for point in one.path))
        step = next((one for one in context.network.steps_of.get(pipe, ()) if one.section), None)
        if step and step.parent and not (entry.manhole and entry.manhole in fed):
            beyond = sum(one.part.length_m or 0.0 for one in step.parent.towards_root() if isinstance(one.part, Run))
            manhole = entry.manhole if isinstance(entry.manhole, Device) else None
            feeders += [Feeder(pipe, entry.far_end, entry.at_wall, manhole)] if beyond < _GOES_ON_M else []
    return feeders


def outline_of(context: Context) -> BaseGeometry:
    """With no walls or rooms, what the fixtures and the stacks take up."""
    if context.site.envelope:
        return context.site.envelope.outline
    network = context.network
    places = [point[:2] for fixture in network.building.fixtures if (point := fixture.position)]
    places += [stack.foot[:2] for tree in network.drains for stack in network.risers[tree]]
    return shapely.oriented_envelope(shapely.MultiPoint(places).buffer(_ROUND_FIXTURES_M, cap_style="square"))


def _proposed(feeders: Sequence[Feeder], inlets: Sequence[Inlet], ground: Ground, context: Context) -> Yard:
    limits, given, notes = context.edition.limits, context.design.yard, context.notes
    outline = outline_of(context)
    outline = (
        shapely.Point(feeders[0].pipe.position or ()).buffer(0.1, cap_style="square") if outline.is_empty else outline
    )
    frame = frame_of([outline])
    wanted = given.street_side.vector if given.street_side else _street_heading(feeders, inlets)
    turned = complex(*frame.heading(wanted)) * frame.turn
    heading = turned.real, turned.imag
    red_line, street = street_distances_m(context)
    notes.assume("yard.manholes", None, "assume.yard" if context.site.envelope else "assume.yard-no-walls")
    if given.street_side is None:
        side = max(Side, key=lambda one: one.vector[0] * heading[0] + one.vector[1] * heading[1])
        notes.assume("yard.street_side", side.value, "assume.street-side", side=side)
    if given.red_line_m is None:
        notes.assume("yard.red_line_m", red_line, "assume.red-line", distance=red_line)
    if given.street_m is None:
        notes.assume("yard.street_m", street, "assume.street", distance=street)
    brief = YardBrief(
        outline=outline,
        heading=heading,
        from_wall_m=limits.manhole_from_wall_m,
        control_m=red_line - limits.before_red_line_m,
        street_m=red_line + street,
        spacing_m=context.edition.yard_sewers[0].manhole_spacing_m,
        inlets=shapely.MultiLineString([one.result.plan for one in inlets]),
        ground_m=lambda place: ground.at([place])[0],
    )
    return propose_yard(feeders, brief)


def _street_heading(feeders: Sequence[Feeder], inlets: Sequence[Inlet]) -> XY:
    """The street that has the water main is taken to have the sewer too."""
    if cold := [one for one in inlets if one.result.system is System.COLD]:
        return cold[0].heading
    end = feeders[0].end
    inner = max(feeders[0].pipe.path, key=lambda point: math.dist(point[:2], end[:2]))
    return end[0] - inner[0], end[1] - inner[1]
