"""The order of the calculation: from a network to its results."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple

from ifcplumb.calc import schedules
from ifcplumb.calc.bill import bill
from ifcplumb.calc.catalogue.matching import match_pipes
from ifcplumb.calc.codes.citing import cited, in_place_of
from ifcplumb.calc.codes.coverage import Covered, coverage
from ifcplumb.calc.codes.shelf import home_of
from ifcplumb.calc.context import Context
from ifcplumb.calc.design import Design, HotWater
from ifcplumb.calc.drainage.drains import size_drains
from ifcplumb.calc.fire.need import fire_need
from ifcplumb.calc.flows.estimate import estimate_hot_water
from ifcplumb.calc.flows.occupancy import occupy
from ifcplumb.calc.flows.pools import Occupancy
from ifcplumb.calc.flows.sections import SectionFlows
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.pressure import size_pressure_systems
from ifcplumb.calc.pressure_results import Fire
from ifcplumb.calc.provenance import note_provenance
from ifcplumb.calc.rain.schedules import rain_outlets, rain_result, rain_risers
from ifcplumb.calc.rain.sizing import SizedRain
from ifcplumb.calc.results import FORMAT_VERSION, ChecklistItem, Finding, LeftOutCount, Results
from ifcplumb.calc.rules.judging import Case
from ifcplumb.calc.rules.registry import RULES
from ifcplumb.calc.rules.review import review
from ifcplumb.calc.sewerage import size_sewerage
from ifcplumb.calc.supply_results import ElementRef
from ifcplumb.calc.water.velocity import most_velocity_m_s
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import DESIGNATIONS, System
from ifcplumb.topology.message import Message, Translated, say
from ifcplumb.topology.model import Fixture
from ifcplumb.topology.network import Network
from ifcplumb.topology.surroundings.site import Site
from ifcplumb.topology.tree import Section

_MOST_ROOTS_LISTED = 8


def calculate(
    network: Network, design: Design, rules: Iterable[str] = RULES, fire: Fire | None = None, proposes: bool = False
) -> Results:
    """`fire` is the building's need, for a network that is only a part of it. `proposes` is of the yard sewer."""
    edition, notes, building = design.edition, Notes(), network.building
    reached, site = _reached(network), Site(network, design.ground_m)
    occupancy = _occupancy(network, reached, design, notes)
    section_flows = SectionFlows(occupancy, design, edition)
    context = Context(
        network=network,
        design=design,
        edition=edition,
        occupancy=occupancy,
        stock=match_pipes(building.pipes, [network.system_of(pipe) for pipe in building.pipes], design, notes),
        flows={key: flow for tree in network.risers for key, flow in section_flows.of(tree).items()},
        section_flows=section_flows,
        section_ids=_section_ids(network),
        notes=notes,
        site=site,
        fire=fire or fire_need(building, site, occupancy, design, edition, notes),
        most_velocity_m_s=most_velocity_m_s(occupancy, design, edition, notes),
    )
    _note_topology(context)
    pressure, drains = size_pressure_systems(context), size_drains(context)
    water, rain = pressure.water, SizedRain(network, site, design, context.stock, notes)
    indoors = water.pipes | pressure.circulation.pipes | drains.pipes | rain.pipes
    sewerage = size_sewerage(context, drains.mains, indoors, proposes)
    outcomes = schedules.with_unsized(indoors | sewerage.pipes, context)
    riser_names = {run.pipe: one.name for risers in network.risers.values() for one in risers for run in one.runs}
    riser_names |= {run.pipe: one.name for one in network.rain.risers for run in one.runs}
    case = Case(context, pressure, drains, sewerage, outcomes, reached, riser_names, rain)
    meters, pumps = tuple(meter for _, meter in water.meters), tuple(row for one in pressure.pumps for row in one.rows)
    pumps += sewerage.pumps
    judged = review(case, rules)
    note_provenance(case)
    sized = sum(outcome.required is not None for outcome in outcomes.values())
    return Results(
        format_version=FORMAT_VERSION,
        code=edition.id,
        has_plumbing=bool(building.pipes or building.fixtures),
        summary=_summary(len(building.fixtures), len(building.pipes), sized),
        assumptions=notes.assumptions,
        consumers=schedules.consumers(context),
        hot_water=occupancy.hot_water,
        most_velocity_m_s=context.most_velocity_m_s,
        demand=pressure.demand,
        fixtures=schedules.fixtures(case),
        pipes=schedules.pipes(case),
        sections=schedules.sections(case),
        risers=(*schedules.risers(case), *rain_risers(case)),
        outlets=(*schedules.outlets(case), *rain_outlets(case)),
        meters=meters,
        bill=bill(case, meters, pumps),
        supplies=tuple(feed.result for feed in water.sources),
        pumps=pumps,
        fire=pressure.fire,
        circulation=pressure.circulation.result,
        rain=rain_result(case),
        rings=tuple(pressure.rings),
        section_nodes=tuple(pressure.nodes),
        regulators=tuple(one for own in pressure.pressures for one in (*own.drawn.values(), *own.proposed)),
        zones=tuple(zone for own in pressure.pressures for zone in own.zones),
        tanks=tuple(pressure.tanks),
        least_cost=tuple(water.costs),
        yard_sewer=sewerage.sections,
        manholes=sewerage.manholes,
        street_sewer=sewerage.street,
        water_inlets=tuple(one.result for one in sewerage.yards.inlets),
        lift_stations=sewerage.stations,
        separators=tuple(one.result for one in sewerage.separators),
        channels=sewerage.channels,
        findings=judged.findings,
        waived=judged.waived,
        not_checked=judged.not_checked,
        rules=judged.rules,
        checklist=tuple(_checklist(context)),
        outline=site.envelope.rings if sewerage.manholes and site.envelope else (),
        named=_named(network, judged.findings),
        left_out=tuple(LeftOutCount(*pair) for pair in Counter(one.reason for one in building.left_out).items()),
    )


def needed_fire(network: Network, site: Site, design: Design) -> Fire:
    occupancy = _occupancy(network, _reached(network), design, Notes())
    return fire_need(network.building, site, occupancy, design, design.edition, Notes())


def _reached(network: Network) -> dict[Fixture, set[System]]:
    reached: dict[Fixture, set[System]] = defaultdict(set)
    for tree in (*network.supplies, *network.drains):
        for tap in tree.taps:
            if isinstance(tap.user, Fixture):
                reached[tap.user].add(tap.system)
    return reached


def _occupancy(network: Network, reached: dict[Fixture, set[System]], design: Design, notes: Notes) -> Occupancy:
    edition = design.edition
    hot_water = design.hot_water or estimate_hot_water(network, design.consumers, edition, notes)
    on_hot_pipes = {fixture for fixture, systems in reached.items() if System.HOT in systems}
    return occupy(network, on_hot_pipes, hot_water, design, edition, notes)


def _named(network: Network, findings: Sequence[Finding]) -> tuple[tuple[ElementRef, str], ...]:
    guids, building = {guid for finding in findings for guid in finding.guids}, network.building
    groups = (building.pipes, network.other_pipes, building.devices, building.fixtures, building.spaces, building.parts)
    named = {(one.file, one.step_id): one.guid for group in groups for one in group if one.guid in guids}
    return tuple(named.items())


def _checklist(context: Context) -> Iterator[ChecklistItem]:
    code, home = context.edition.id, home_of(context.edition.id, "coverage")
    for row in coverage(code) if context.design.special_ground else ():
        ground = next((one for one in row.grounds if one in context.design.special_ground), None)
        if ground and (row.left or row.status in (Covered.PERSON, Covered.NONE)):
            text = (
                say(
                    "checklist.rest",
                    text=row.text,
                    left=Translated(*(text[0].lower() + text[1:] for text in astuple(row.left))),
                )
                if row.left
                else say("checklist.whole", text=row.text)
            )
            clause = cited(home, row.clause)
            yield ChecklistItem(ground, clause if home == code else in_place_of(code, clause), text)


def _summary(fixtures: int, pipes: int, sized: int) -> Message:
    if pipes:
        return say("summary.sized", fixtures=fixtures, pipes=pipes, sized=sized)
    return say("summary.no-pipes", fixtures=fixtures) if fixtures else say("summary.no-plumbing")


def _section_ids(network: Network) -> dict[Section, str]:
    numbers: Counter[System] = Counter()
    ids = {}
    for section in network.sections:
        numbers[section.system] += 1
        ids[section] = f"{DESIGNATIONS[section.system]}.{numbers[section.system]}"
    return ids


def _note_topology(context: Context) -> None:
    network, notes = context.network, context.notes
    for trees, reason in ((network.supplies, "assume.source"), (network.drains, "assume.outfall")):
        guessed = [tree for tree in trees if tree.root.boundary is None and tree.root.element.file != PROPOSAL_FILE]
        if len(guessed) > _MOST_ROOTS_LISTED or (trees is network.drains and len(guessed) > 1):
            notes.assume("boundaries", None, f"{reason}s", count=len(guessed))
            continue
        for tree in guessed:
            root = tree.root
            notes.assume(
                "boundaries", root.element.guid, reason, system=tree.system, name=root.element.name, why=root.why
            )
    inferred = Counter((network.system_of(pipe), why) for pipe, why in network.joining.inferred.items())
    for (system, why), count in inferred.items():
        notes.assume("systems", system, "assume.system", count=count, system=system, why=why)
    if lone := sum(fixture.is_part for fixture in network.building.fixtures):
        notes.assume("elements", None, "assume.lone-parts", count=lone)
    is_heated = any(
        section.system is System.HOT
        for tree in network.supplies
        if tree.system is System.COLD
        for section in tree.sections
    )
    if context.occupancy.hot_water is HotWater.HEATER and network.supplies and not is_heated:
        notes.assume("supply.hot_water", HotWater.HEATER.value, "assume.heater-take-off")
