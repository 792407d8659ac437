"""Designs what a model lacks, and puts it through the same calculation as a drawn network."""

from dataclasses import replace

from ifcplumb.calc.calculation import calculate
from ifcplumb.calc.catalogue.series import Size, all_series, offered_sizes
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.design import Design, HotWater
from ifcplumb.calc.flows.estimate import estimate_hot_water
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.proposal_notes import note_assumed, note_layout
from ifcplumb.calc.results import NotChecked, PipeState, Results
from ifcplumb.calc.water.unpiped import with_estimated_supply
from ifcplumb.topology.hints import Hints
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import System
from ifcplumb.topology.layout.assumed import assumed_fixtures
from ifcplumb.topology.layout.builders_work import builders_work
from ifcplumb.topology.layout.designer import Brief, Layout
from ifcplumb.topology.layout.drawing import Drawing, elements_of
from ifcplumb.topology.layout.faults import layout_faults
from ifcplumb.topology.layout.levels import Needs, draw
from ifcplumb.topology.layout.options import LayoutOptions
from ifcplumb.topology.layout.plans import house_of
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Diameters
from ifcplumb.topology.network import Network, build_network

_SYSTEMS = {System.COLD, System.HOT, System.WASTE}
_CAST_IRON_WALLS_MM = 8.0


def size_with_proposal(
    building: Building, drawn: Network, design: Design, hints: Hints, options: LayoutOptions
) -> tuple[Results, Network, Building | None]:
    """The results, the network that they are of, and any proposal: its pipes and devices, and the assumed fixtures."""
    notes, plumbing = Notes(), drawn.building
    systems = {system and system.medium for system in map(drawn.system_of, plumbing.pipes)}
    if systems >= _SYSTEMS:
        return calculate(drawn, design), drawn, None
    # A pipe of no known system may be the very one that seems to be missing.
    if None in systems:
        return _not_proposed(calculate(drawn, design), "unchecked.layout-unknown"), drawn, None
    house = house_of(plumbing)
    is_unpiped = systems.isdisjoint(_SYSTEMS)
    assumed = assumed_fixtures(plumbing, house) if is_unpiped else []
    note_assumed(assumed, notes)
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
    layout = (
        Layout(house, replace(plumbing, pipes=building.pipes), Brief(frozenset(missing), heats, options))
        if house and missing
        else None
    )
    if layout is None or not (first := draw(layout, Needs())).lines:
        results = calculate(furnished, design)
        if is_unpiped and plumbing.fixtures:
            results = with_estimated_supply(results, furnished.building, design)
        if missing:
            results = _not_proposed(results, "unchecked.layout")
        return replace(results, assumptions=(*notes.assumptions, *results.assumptions)), furnished, None

    design, seed = replace(design, hot_water=hot_water), min(fixture.guid for fixture in plumbing.fixtures)

    def joined(own: Building) -> Network:
        whole = replace(
            building,
            pipes=(*building.pipes, *own.pipes),
            devices=(*building.devices, *own.devices),
            links=(*building.links, *own.links),
            defects=(*building.defects, *own.defects),
        )
        return build_network(whole, hints)

    def elements(drawing: Drawing) -> Building:
        return elements_of(drawing, layout.house.frame, building.storeys, seed)

    trial = calculate(joined(elements(first)), design, ["static-head"])
    needs = _needs(layout, first, trial)
    if needs.pumped:
        layout.route_mains(has_pump=True)
    final = draw(layout, needs)
    proposal = elements(final)
    # A pump and a steeper outlet change the pipes, and may change their sizes.
    proposal = _sized(proposal, trial if final == first else calculate(joined(proposal), design, ()))
    network = joined(replace(proposal, defects=tuple(layout_faults(layout))))
    results = calculate(network, design)
    diameters = {line: pipe.diameters.rough for line, pipe in zip(final.lines, proposal.pipes, strict=True)}
    shafts, openings = builders_work(layout, diameters)
    note_layout(layout, needs, hot_water, notes)
    results = replace(
        results,
        summary=say("summary.proposed", sized=results.summary, systems=tuple(sorted(missing)), shafts=len(shafts)),
        assumptions=(*estimated.assumptions, *notes.assumptions, *results.assumptions),
        shafts=tuple(shafts),
        openings=tuple(openings),
    )
    return results, network, replace(proposal, storeys=building.storeys, fixtures=tuple(assumed))


def _not_proposed(results: Results, reason: str) -> Results:
    if not results.fixtures:
        return results
    return replace(results, not_checked=(*results.not_checked, NotChecked("layout", say(reason))))


def _needs(layout: Layout, drawing: Drawing, trial: Results) -> Needs:
    over = {guid for finding in trial.findings for guid in finding.guids}
    floors = [group.floor_m for group in layout.branches if any(one.fixture.guid in over for one in group.fixtures)]
    return Needs(
        slopes=_outlet_slopes(layout, drawing, trial),
        pumped=frozenset(pump.system for pump in trial.pumps if pump.ref is None),
        regulated_below_m=max(floors) + 1.0 if floors and layout.mains else None,
    )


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
