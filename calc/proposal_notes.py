"""The assumptions that a proposal rests on."""

from collections import Counter

from ifcplumb.calc.design import HotWater
from ifcplumb.calc.notes import Notes
from ifcplumb.topology.layout.designer import Layout
from ifcplumb.topology.layout.levels import Needs
from ifcplumb.topology.layout.options import Side
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Fixture


def note_assumed(fixtures: list[Fixture], notes: Notes) -> None:
    by_room: dict[str, list[Fixture]] = {}
    for fixture in fixtures:
        assert fixture.space
        by_room.setdefault(fixture.space.guid, []).append(fixture)
    for guid, own in by_room.items():
        space, storey = own[0].space, own[0].storey
        assert space
        kinds = tuple(say("counted", kind=kind, count=n) for kind, n in Counter(one.kind for one in own).items())
        name = space.name if space.number in space.name else f"{space.number} {space.name}"
        notes.assume("rooms", guid, "assume.fixtures", room=name, storey=storey.name if storey else None, kinds=kinds)


def note_layout(layout: Layout, needs: Needs, hot_water: HotWater, notes: Notes) -> None:
    options, frame = layout.brief.options, layout.house.frame
    notes.assume("layout.propose", "true", "assume.layout")
    sides = {frame.heading(side.vector): side for side in Side}
    if layout.inlet and options.inlet_side is None:
        side = sides[-layout.inlet.inward[0], -layout.inlet.inward[1]]
        notes.assume("layout.inlet_side", side.value, "assume.inlet-side", side=side, storey=layout.inlet_plan.name)
    if layout.outlets and options.sewer_side is None:
        side = sides[layout.sewer_heading]
        notes.assume("layout.sewer_side", side.value, "assume.sewer-side", side=side)
    if options.ground_m is None and layout.house.terrain_m is None:
        notes.assume("site.ground_m", round(layout.ground_m, 2), "assume.ground", storey=layout.house.entrance.name)
    if options.frost_depth_m is None:
        notes.assume("site.frost_depth_m", layout.frost_m, "assume.frost")
    if needs.pumped and layout.inlet:
        notes.assume("supply.guaranteed_head_m", None, "assume.pump-room", storey=layout.inlet_plan.name)
    if needs.regulated_below_m is not None:
        notes.assume("supply", None, "assume.regulators", storey=layout.house.plan_at(needs.regulated_below_m).name)
    if hot_water is HotWater.LOCAL:
        notes.assume("supply.hot_water", hot_water.value, "assume.local-unpiped")
