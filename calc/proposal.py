"""Designs what a model lacks, and puts it through the same calculation as a drawn network."""

from collections import Counter
from dataclasses import replace

from ifcplumb.calc.calculation import calculate
from ifcplumb.calc.catalogue.series import Size, all_series, offered_sizes
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.design import Design, HotWater
from ifcplumb.calc.flows.estimate import estimate_hot_water
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.results import NotChecked, PipeState, Results
from ifcplumb.calc.water.unpiped import with_estimated_supply
from ifcplumb.topology.hints import Hints
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import System
from ifcplumb.topology.layout.assumed import assumed_fixtures
from ifcplumb.topology.layout.builders_work import builders_work
from ifcplumb.topology.layout.clashes import clashes
from ifcplumb.topology.layout.designer import Brief, Layout
from ifcplumb.topology.layout.drawing import Drawing, elements_of
from ifcplumb.topology.layout.faults import layout_faults
from ifcplumb.topology.layout.options import LayoutOptions, Side
from ifcplumb.topology.layout.plans import house_of
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Diameters, Fixture
from ifcplumb.topology.network import Network, build_network

_CAST_IRON_WALLS_MM = 8.0


def size_with_proposal(
    building: Building, drawn: Network, design: Design, hints: Hints, options: LayoutOptions
) -> tuple[Results, Building | None]:
    """The results, and any proposal: its pipes and devices, with the fixtures that were assumed."""
    notes, plumbing = Notes(), drawn.building
    systems = {system and system.medium for system in map(drawn.system_of, plumbing.pipes)}
    # A pipe of no known system may be the very one that seems to be missing.
    if None in systems or systems >= {System.COLD, System.HOT, System.WASTE}:
        return calculate(drawn, design), None
    house = house_of(plumbing)
    is_unpiped = systems.isdisjoint((System.COLD, System.HOT, System.WASTE))
    assumed = assumed_fixtures(plumbing, house) if is_unpiped else []
    _note_assumed(assumed, notes)
    building = replace(building, fixtures=(*building.fixtures, *assumed))
    plumbing = replace(plumbing, fixtures=(*plumbing.fixtures, *assumed))
    furnished = build_network(building, hints) if assumed else drawn
    estimated = Notes()
    hot_water = design.hot_water or estimate_hot_water(
        furnished, design.consumers, load_edition(design.code), estimated
    )
    missing = {System.COLD, System.WASTE} - systems
    heats = hot_water is HotWater.HEATER and System.COLD in missing and System.HOT not in systems
    missing |= {System.HOT} - systems if hot_water is HotWater.CENTRAL or heats else set()
    layout = Layout(house, plumbing, Brief(frozenset(missing), heats, options)) if house and missing else None
    if layout is None or not (first := layout.drawing({}, ())).lines:
        results = calculate(furnished, design)
        if is_unpiped and plumbing.fixtures:
            results = with_estimated_supply(results, furnished.building, design)
            results = replace(
                results, not_checked=(*results.not_checked, NotChecked("layout", say("unchecked.layout")))
            )
        return replace(results, assumptions=(*notes.assumptions, *results.assumptions)), None

    design, seed = replace(design, hot_water=hot_water), min(fixture.guid for fixture in plumbing.fixtures)

    def calculated(own: Building) -> Results:
        whole = replace(
            building,
            pipes=(*building.pipes, *own.pipes),
            devices=(*building.devices, *own.devices),
            links=(*building.links, *own.links),
            defects=(*building.defects, *own.defects),
        )
        return calculate(build_network(whole, hints), design)

    def elements(drawing: Drawing) -> Building:
        return elements_of(drawing, layout.house.frame, building.storeys, seed)

    trial = calculated(elements(first))
    final = layout.drawing(_outlet_slopes(layout, first, trial), {one.system for one in trial.pumps if one.ref is None})
    proposal = elements(final)
    # A pump and a steeper outlet change the pipes, and may change their sizes.
    proposal = _sized(proposal, trial if final == first else calculated(proposal))
    results = calculated(replace(proposal, defects=(*layout_faults(layout), *clashes(proposal, plumbing.pipes))))
    diameters = {line: pipe.diameters.rough for line, pipe in zip(final.lines, proposal.pipes, strict=True)}
    shafts, openings = builders_work(layout, diameters)
    _note_layout(layout, hot_water, notes)
    results = replace(
        results,
        summary=say("summary.proposed", sized=results.summary, systems=tuple(sorted(missing)), shafts=len(shafts)),
        assumptions=(*estimated.assumptions, *notes.assumptions, *results.assumptions),
        shafts=tuple(shafts),
        openings=tuple(openings),
    )
    return results, replace(proposal, storeys=building.storeys, fixtures=tuple(assumed))


def _outlet_slopes(layout: Layout, drawing: Drawing, results: Results) -> dict[int, float]:
    """The steepest slope that any pipe of each outlet requires."""
    outlet_at = {point: index for index, outlet in enumerate(layout.outlets) for point in outlet.way}
    slopes: dict[int, float] = {}
    for pipe in results.pipes:
        if pipe.proposed and pipe.role in ("main", "outlet") and pipe.required and pipe.required.slope:
            line = drawing.lines[pipe.ref[1] - 1]
            index = outlet_at.get(line.end[:2])
            if index is not None:
                slopes[index] = max(slopes.get(index, 0.0), pipe.required.slope)
    return slopes


def _sized(proposal: Building, results: Results) -> Building:
    states = {pipe.ref[1]: pipe.required for pipe in results.pipes if pipe.proposed}
    meters = {meter.ref[1]: meter.dn for meter in results.meters if meter.ref and meter.ref[0] == PROPOSAL_FILE}
    diameters = {(one.series, one.size): one for one in states.values() if one}
    known = {key: _diameters(state) for key, state in diameters.items()}
    return replace(
        proposal,
        pipes=tuple(
            replace(pipe, diameters=known[state.series, state.size]) if (state := states.get(pipe.step_id)) else pipe
            for pipe in proposal.pipes
        ),
        devices=tuple(
            replace(device, dn=meters[device.step_id]) if device.step_id in meters else device
            for device in proposal.devices
        ),
    )


def _diameters(state: PipeState) -> Diameters:
    size: Size = next(one for one in offered_sizes(all_series()[state.series]) if one.label == state.size)
    nominal = None if size.series.is_smooth else size.dn
    return Diameters(size.outer_mm or size.dn + _CAST_IRON_WALLS_MM, nominal, size.inner_mm)


def _note_assumed(fixtures: list[Fixture], notes: Notes) -> None:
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


def _note_layout(layout: Layout, hot_water: HotWater, notes: Notes) -> None:
    options, frame = layout.brief.options, layout.house.frame
    notes.assume("layout.propose", "true", "assume.layout")
    sides = {frame.heading(side.vector): side for side in Side}
    if layout.inlet and options.inlet_side is None:
        side = sides[-layout.inlet.inward[0], -layout.inlet.inward[1]]
        notes.assume("layout.inlet_side", side.value, "assume.inlet-side", side=side, storey=layout.inlet_plan.name)
    if layout.outlets and options.sewer_side is None:
        side = sides[layout.sewer_heading]
        notes.assume("layout.sewer_side", side.value, "assume.sewer-side", side=side)
    if options.ground_m is None:
        notes.assume("site.ground_m", round(layout.ground_m, 2), "assume.ground", storey=layout.house.entrance.name)
    if options.frost_depth_m is None:
        notes.assume("site.frost_depth_m", layout.frost_m, "assume.frost")
    if hot_water is HotWater.LOCAL:
        notes.assume("supply.hot_water", hot_water.value, "assume.local-unpiped")
