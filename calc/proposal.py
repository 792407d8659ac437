"""Designs what a model lacks, and puts it through the same calculation as a drawn network."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ifcplumb.calc.calculation import calculate
from ifcplumb.calc.design import Design, HotWater
from ifcplumb.calc.fire.proposal import propose_fire
from ifcplumb.calc.flows.estimate import estimate_hot_water
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.proposal_notes import note_assumed, note_layout
from ifcplumb.calc.proposal_sizes import with_sizes
from ifcplumb.calc.rain.proposal import propose_rain
from ifcplumb.calc.results import NotChecked, Results
from ifcplumb.calc.water.unpiped import with_estimated_supply
from ifcplumb.topology.hints import Hints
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
from ifcplumb.topology.model import Building
from ifcplumb.topology.network import Network, build_network, with_network

_SYSTEMS = {System.COLD, System.HOT, System.WASTE}


@dataclass(frozen=True, slots=True)
class _Draft:
    """A network that is ready to be calculated, and what its results are then to be told."""

    network: Network
    design: Design
    proposal: Building | None = None
    finish: Callable[[Results], Results] = lambda results: results


def size_with_proposal(
    building: Building, drawn: Network, design: Design, hints: Hints, options: LayoutOptions
) -> tuple[Results, Network, Building | None]:
    """The results, the network that they are of, and any proposal: its pipes and devices, and the assumed fixtures."""
    draft = _with_plumbing(building, drawn, design, hints, options)
    network, own = draft.network, draft.proposal or Building(storeys=building.storeys)
    if fire := propose_fire(network, draft.design, options, len(own.pipes) + len(own.devices) + 1):
        network, own = with_network(network, fire.network), _with_elements(own, fire.elements)
    if rain := propose_rain(network, draft.design, options, len(own.pipes) + len(own.devices) + 1):
        network, own = with_network(network, rain.network), _with_elements(own, rain.elements)
    results = draft.finish(calculate(network, draft.design, proposes=True))
    for key, added in (("summary.fire", fire), ("summary.rain", rain)):
        if added:
            summary, openings = results.summary.followed_by(say(key)), results.openings + added.openings
            results = replace(results, summary=summary, openings=openings)
    if rain:
        results = replace(results, assumptions=results.assumptions + rain.assumptions)
    return results, network, own if fire or rain else draft.proposal


def _with_elements(own: Building, added: Building) -> Building:
    return replace(
        own, pipes=own.pipes + added.pipes, devices=own.devices + added.devices, links=own.links + added.links
    )


def _with_plumbing(building: Building, drawn: Network, design: Design, hints: Hints, options: LayoutOptions) -> _Draft:
    notes, plumbing = Notes(), drawn.building
    systems = {system and system.medium for system in map(drawn.system_of, plumbing.pipes)}
    if systems >= _SYSTEMS:
        return _Draft(drawn, design)
    # A pipe of no known system may be the very one that seems to be missing.
    if None in systems:
        return _Draft(drawn, design, finish=lambda results: _not_proposed(results, "unchecked.layout-unknown"))
    house = house_of(plumbing)
    is_unpiped = systems.isdisjoint(_SYSTEMS)
    assumed = assumed_fixtures(plumbing, house) if is_unpiped else []
    note_assumed(assumed, notes)
    building = replace(building, fixtures=(*building.fixtures, *assumed))
    plumbing = replace(plumbing, fixtures=(*plumbing.fixtures, *assumed))
    furnished = build_network(building, hints) if assumed else drawn
    estimated = Notes()
    hot_water = design.hot_water or estimate_hot_water(furnished, design.consumers, design.edition, estimated)
    missing = {System.COLD, System.WASTE} - systems
    heats = hot_water is HotWater.HEATER and System.COLD in missing and System.HOT not in systems
    missing |= {System.HOT} - systems if hot_water is HotWater.CENTRAL or heats else set()
    layout = (
        Layout(house, replace(plumbing, pipes=building.pipes), Brief(frozenset(missing), heats, options))
        if house and missing
        else None
    )

    def without_layout(results: Results) -> Results:
        if is_unpiped and plumbing.fixtures:
            results = with_estimated_supply(results, furnished.building, design)
        if missing:
            results = _not_proposed(results, "unchecked.layout")
        return replace(results, assumptions=(*notes.assumptions, *results.assumptions))

    if layout is None or not (first := draw(layout, Needs())).lines:
        return _Draft(furnished, design, finish=without_layout)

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
    # A pump and a steeper outlet change the pipes, and may change their sizes. A longer main may need a pump too.
    if final != first:
        trial = calculate(joined(proposal), design, ())
    if not _unpumped(trial) <= needs.pumped:
        needs = replace(needs, pumped=needs.pumped | _unpumped(trial))
        proposal = elements(final := draw(layout, needs))
        trial = calculate(joined(proposal), design, ())
    proposal = with_sizes(proposal, trial)
    network = joined(replace(proposal, defects=tuple(layout_faults(layout))))
    diameters = {line: pipe.diameters.rough for line, pipe in zip(final.lines, proposal.pipes, strict=True)}
    shafts, openings = builders_work(layout, diameters)
    note_layout(layout, needs, hot_water, notes)

    def with_layout(results: Results) -> Results:
        return replace(
            results,
            summary=say("summary.proposed", sized=results.summary, systems=tuple(sorted(missing)), shafts=len(shafts)),
            assumptions=(*estimated.assumptions, *notes.assumptions, *results.assumptions),
            shafts=tuple(shafts),
            openings=tuple(openings),
        )

    return _Draft(network, design, replace(proposal, storeys=building.storeys, fixtures=tuple(assumed)), with_layout)


def _not_proposed(results: Results, reason: str) -> Results:
    if not results.fixtures:
        return results
    return replace(results, not_checked=(*results.not_checked, NotChecked("layout", say(reason))))


def _unpumped(results: Results) -> frozenset[System]:
    """The systems that need a booster at their inlet, and have none."""
    needed = (one for one in results.pumps if one.ref is None and one.purpose == "booster" and not one.circulates)
    return frozenset(pump.system for pump in needed)


def _needs(layout: Layout, drawing: Drawing, trial: Results) -> Needs:
    over = {guid for finding in trial.findings for guid in finding.guids}
    floors = [group.floor_m for group in layout.branches if any(one.fixture.guid in over for one in group.fixtures)]
    return Needs(
        slopes=_outlet_slopes(layout, drawing, trial),
        pumped=_unpumped(trial),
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
