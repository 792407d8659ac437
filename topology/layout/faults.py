"""What the architecture forced on a layout, and what could not be routed."""

from collections import defaultdict
from collections.abc import Iterator

from ifcplumb.topology.kinds import LIVED_IN, PartKind, System
from ifcplumb.topology.layout.designer import Layout
from ifcplumb.topology.layout.frame import around
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Defect, Fixture

RULE = "layout"


def layout_faults(layout: Layout) -> Iterator[Defect]:
    yield from _unserved(layout)
    yield from _in_rooms(layout)
    for x, y in layout.unused_risers:
        yield Defect("project-file", say("layout.unused-riser", x=x, y=y))
    world, plan = layout.house.frame.world, layout.inlet_plan
    for fault in layout.inlet.faults if layout.inlet else ():
        assert layout.inlet
        yield Defect(
            RULE, say(f"layout.inlet-{fault}", storey=plan.name), (), world((*layout.inlet.wall, plan.level_m))
        )
    low = [
        one.fixture
        for group in layout.branches
        for one in group.fixtures
        if System.WASTE in layout.brief.systems and one.fixture.boxes[0].top < layout.ground_m
    ]
    if low:
        yield Defect(RULE, say("layout.below-ground", count=len(low)), tuple(one.guid for one in low), low[0].position)


def _unserved(layout: Layout) -> Iterator[Defect]:
    for fixture in layout.homeless:
        message = say("layout.no-room", name=fixture.name, storey=fixture.storey.name if fixture.storey else None)
        yield Defect(RULE, message, (fixture.guid,), fixture.position)
    missed: dict[Fixture, list[System]] = defaultdict(list)
    for fixture, system in layout.unreached:
        missed[fixture].append(system)
    for fixture, systems in missed.items():
        message = say("layout.no-route", name=fixture.name, systems=tuple(systems))
        yield Defect(RULE, message, (fixture.guid,), fixture.position)


def _in_rooms(layout: Layout) -> Iterator[Defect]:
    house = layout.house
    for number, column in enumerate(layout.columns, 1):
        found: dict[str, tuple[str, str, float]] = {}
        risers = layout.risers_of(column)
        for plan in house.plans:
            is_above = plan.level_m > column.groups[-1].plan.level_m
            for point in (point for system, point in risers.items() if system is System.WASTE or not is_above):
                # A stack there is the subject of the rule on sewers in rooms.
                if System.WASTE not in risers and (room := plan.room_at(point)) and room.kind in LIVED_IN:
                    found.setdefault("riser-in-room", (room.name, plan.name, plan.level_m))
                if plan.parts_in(around(point, 0.1), PartKind.DOOR, PartKind.WINDOW, PartKind.COLUMN):
                    found.setdefault("riser-blocked", ("", plan.name, plan.level_m))
        for fault, (name, storey, level) in found.items():
            message = say(f"layout.{fault}", shaft=number, room=name, storey=storey)
            yield Defect(RULE, message, (), house.frame.world((*column.risers[System.WASTE], level)))
