"""From a building to its networks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ifcplumb.topology.assembly import assemble
from ifcplumb.topology.boundaries import place_boundaries
from ifcplumb.topology.doubles import without_doubled_pipes
from ifcplumb.topology.drainage import drain_trees
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.graph import DRAINS, WATER, Node, PipeGraph, build_graph, element_of
from ifcplumb.topology.hints import Boundary, Hints
from ifcplumb.topology.joining.joiner import Joining, join
from ifcplumb.topology.kinds import DESIGNATIONS, FixtureKind, System
from ifcplumb.topology.lookup import Lookup
from ifcplumb.topology.loops import Loop, Tie, find_loops
from ifcplumb.topology.loose import believed_trees
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Defect, Device, Element, Fixture, LeftOut, Pipe
from ifcplumb.topology.outlets import Outlet, find_outlets
from ifcplumb.topology.rain.pipework import RainPipework, rain_pipework
from ifcplumb.topology.returns import Return, move, part_returns, return_trees, unlabelled_returns
from ifcplumb.topology.risers import Riser, find_risers
from ifcplumb.topology.rooms import place_in_rooms
from ifcplumb.topology.sumps import join_sumps
from ifcplumb.topology.supply import find_source, part_fire_system, supply_tree
from ifcplumb.topology.tree import Run, Section, Step, Tap, Tree


@dataclass(frozen=True)
class Network:
    building: Building  # its fixtures assembled, and what is not plumbing left out
    joining: Joining
    supplies: list[Tree]
    drains: list[Tree]
    risers: dict[Tree, list[Riser]]
    outlets: dict[Tree, list[Outlet]]
    loose: set[Element]  # joined to fixtures, and to no source or outfall
    tolerance_m: float
    loops: dict[Tree, list[Loop]]
    ties: dict[Tree, list[Tie]]
    returns: list[Return]
    rain: RainPipework  # its trees are not among `risers` and `outlets`, for they serve no fixtures

    @cached_property
    def defects(self) -> list[Defect]:
        """Another trade's faults are not ours to report, unless the doubt is over whose element it is."""
        left_out = {element.guid for element in self.building.left_out}
        return [
            defect
            for defect in (*self.building.defects, *self.joining.defects)
            if defect.rule == "system-conflict" or not (defect.guids and left_out.issuperset(defect.guids))
        ]

    def system_of(self, element: Element) -> System | None:
        return self.joining.systems.get(element)

    @cached_property
    def sections(self) -> list[Section]:
        """Those that have pipes. The part of a ring that the tree does not use has sections too."""
        found: dict[Section, None] = {}
        for tree in self.risers:
            stretches = (section for loop in self.loops.get(tree, ()) for section in loop.stretches.values())
            found |= dict.fromkeys((*tree.sections, *stretches))
        return [section for section in found if section.runs]

    @cached_property
    def other_pipes(self) -> list[Pipe]:
        """Those of other trades."""
        return [one for one, system in self.joining.systems.items() if isinstance(one, Pipe) and not system.is_plumbing]

    @cached_property
    def neighbours(self) -> dict[Element, list[Element]]:
        return {
            element: list(dict.fromkeys(end.element for end in ends)) for element, ends in self.joining.partners.items()
        }

    @cached_property
    def steps_of(self) -> dict[Element, list[Step]]:
        """Where each pipe and device is in the trees."""
        steps: dict[Element, list[Step]] = {}
        for step in (step for tree in self.risers for step in tree.steps):
            if isinstance(step.part, Run | Device):
                steps.setdefault(step.part.pipe if isinstance(step.part, Run) else step.part, []).append(step)
        return steps


def build_network(building: Building, hints: Hints) -> Network:
    building = without_doubled_pipes(building)
    fixtures = place_in_rooms(assemble(building.fixtures, building.links), building.spaces)
    elements = [*building.pipes, *building.devices, *fixtures]
    lookup = Lookup(elements, hints.origin)
    joining = join(elements, building.links, hints, lookup)
    water, sewer = build_graph(joining, WATER), build_graph(joining, DRAINS)
    circulation = part_returns(water)
    part_fire_system(water)
    rain = build_graph(joining, (System.RAIN,))
    given = place_boundaries(hints.boundaries, (water, sewer, rain), lookup)
    join_sumps(sewer, given)
    members = list(_supplies(water, circulation, given, joining))
    members += [(drain_trees(sewer, nodes, given), nodes) for nodes in sewer.components() if _has_tap(nodes)]
    levels = sorted({storey.elevation_m for storey in building.storeys})
    risers = {tree: find_risers(tree, levels) for trees, _ in members for tree in trees}
    believed = believed_trees(risers)
    kept = sorted((tree for tree in risers if tree in believed), key=lambda tree: _plan_order(tree.root.position))
    risers = {tree: risers[tree] for tree in kept}
    drains = [tree for tree in kept if tree.system is System.WASTE]
    outlets = {tree: find_outlets(tree, risers[tree]) for tree in drains}
    _name([riser for tree in kept for riser in risers[tree]], [one for tree in drains for one in outlets[tree]])
    supplies = sorted((tree for tree in kept if tree.system is not System.WASTE), key=lambda tree: tree.system)
    looped = {tree: find_loops(tree, risers[tree]) for tree in supplies}
    returns, loose = return_trees(circulation, supplies)
    loose.update(
        element_of(node)
        for trees, nodes in members
        if not trees or not believed.issuperset(trees)
        for node in nodes
        if not isinstance(node, Tap)
    )
    return Network(
        building=_plumbing_only(building, fixtures, joining),
        joining=joining,
        supplies=supplies,
        drains=drains,
        risers=risers,
        outlets=outlets,
        loose=loose,
        tolerance_m=hints.tolerance_m,
        loops={tree: loops for tree, (loops, _) in looped.items()},
        ties={tree: ties for tree, (_, ties) in looped.items()},
        returns=returns,
        rain=rain_pipework(building, rain, given),
    )


def with_network(base: Network, own: Network) -> Network:
    """Adds a network that touches nothing of the first, without joining that anew."""
    one, other, building = base.joining, own.joining, base.building
    return replace(
        base,
        building=replace(
            building,
            pipes=(*building.pipes, *own.building.pipes),
            devices=(*building.devices, *own.building.devices),
            defects=(*building.defects, *own.building.defects),
        ),
        joining=replace(
            one,
            ends=one.ends | other.ends,
            joints=one.joints + other.joints,
            partners=one.partners | other.partners,
            systems=one.systems | other.systems,
        ),
        supplies=base.supplies + own.supplies,
        risers=base.risers | own.risers,
        loose=base.loose | own.loose,
        loops=base.loops | own.loops,
        ties=base.ties | own.ties,
        rain=own.rain if own.rain.drains else base.rain,
    )


def _has_tap(nodes: list[Node]) -> bool:
    return any(isinstance(node, Tap) for node in nodes)


def _supplies(
    water: PipeGraph, circulation: PipeGraph, given: dict[Node, Boundary], joining: Joining
) -> Iterator[tuple[list[Tree], list[Node]]]:
    for nodes in filter(_has_tap, list(water.components())):
        source = find_source(water, nodes, given) if nodes[1:] else None
        if source and (returning := unlabelled_returns(water, nodes, source[0])):
            move(water, circulation, returning)
            nodes = [node for node in nodes if node in water.graph]
            staying = {element_of(node) for node in nodes if not isinstance(node, Tap)}
            for element in (one for one in map(element_of, returning) if one not in staying):
                joining.systems[element] = System.CIRCULATION
                if isinstance(element, Pipe):
                    joining.inferred[element] = say("evidence.return")
        yield [supply_tree(water, nodes, *source)] if source else [], nodes


def _plan_order(point: Point | None) -> tuple[float, ...]:
    return tuple(round(coordinate + 1e-5, 2) for coordinate in point or ())


def _name(risers: Sequence[Riser], outlets: Sequence[Outlet]) -> None:
    for system, mark in DESIGNATIONS.items():
        own = sorted((riser for riser in risers if riser.system is system), key=lambda riser: _plan_order(riser.foot))
        for number, riser in enumerate(own, 1):
            riser.name = f"Ст {mark}-{number}"
    for number, outlet in enumerate(sorted(outlets, key=lambda one: _plan_order(one.runs[0].pipe.position)), 1):
        outlet.name = f"{DESIGNATIONS[System.WASTE]}-{number}"


def _plumbing_only(building: Building, fixtures: Sequence[Fixture], joining: Joining) -> Building:
    """Drops other trades' pipes, and the terminals of no known kind that no water or waste pipe reaches."""
    piped = {
        end.element
        for joint in joining.joints
        for end, other in ((joint.first, joint.second), (joint.second, joint.first))
        if isinstance(end.element, Fixture) and joining.systems.get(other.element) in (*WATER, *DRAINS)
    }
    left_out = list(building.left_out)
    pipes: list[Pipe] = []
    for pipe in building.pipes:
        system = joining.systems.get(pipe)
        if system is None and pipe.is_doubtful:
            left_out.append(LeftOut(pipe.guid, pipe.name, say("left-out.unrecognised"), is_unrecognised=True))
        elif system is None or system.is_plumbing:
            pipes.append(pipe)
        else:
            key = "left-out.inferred-pipe" if pipe in joining.inferred else "left-out.pipe"
            left_out.append(LeftOut(pipe.guid, pipe.name, say(key, system=system, why=joining.why_system(pipe))))
    devices = []
    for device in building.devices:
        system = joining.systems.get(device)
        if system is None or system.is_plumbing:
            devices.append(device)
        else:
            left_out.append(LeftOut(device.guid, device.name, say("left-out.device", system=system)))
    known = []
    for fixture in fixtures:
        if fixture.kind is not FixtureKind.UNKNOWN or fixture in piped:
            known.append(fixture)
        else:
            left_out.append(LeftOut(fixture.guid, fixture.name, say("left-out.unrecognised"), is_unrecognised=True))
    return replace(
        building, pipes=tuple(pipes), devices=tuple(devices), fixtures=tuple(known), left_out=tuple(left_out)
    )
