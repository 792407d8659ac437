"""From a building to its networks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ifcplumb.topology.assembly import assemble
from ifcplumb.topology.boundaries import place_boundaries
from ifcplumb.topology.doubles import without_doubled_pipes
from ifcplumb.topology.drainage import drain_trees
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.graph import DRAINS, WATER, build_graph, element_of
from ifcplumb.topology.hints import Hints
from ifcplumb.topology.joining.joiner import Joining, join
from ifcplumb.topology.kinds import DESIGNATIONS, FixtureKind, System
from ifcplumb.topology.lookup import Lookup
from ifcplumb.topology.loose import believed_trees
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Defect, Device, Element, Fixture, LeftOut, Pipe
from ifcplumb.topology.outlets import Outlet, find_outlets
from ifcplumb.topology.risers import Riser, find_risers
from ifcplumb.topology.rooms import place_in_rooms
from ifcplumb.topology.supply import supply_trees
from ifcplumb.topology.tree import Run, Step, Tap, Tree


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
    given = place_boundaries(hints.boundaries, (water, sewer), lookup)
    levels = sorted({storey.elevation_m for storey in building.storeys})
    risers: dict[Tree, list[Riser]] = {}
    members: list[tuple[list[Tree], list[Element]]] = []
    for graph, find_trees in ((water, supply_trees), (sewer, drain_trees)):
        for nodes in graph.components():
            if any(isinstance(node, Tap) for node in nodes):
                trees = find_trees(graph, nodes, given)
                risers |= {tree: find_risers(tree, levels) for tree in trees}
                members.append((trees, [element_of(node) for node in nodes if not isinstance(node, Tap)]))
    believed = believed_trees(risers)
    kept = sorted((tree for tree in risers if tree in believed), key=lambda tree: _plan_order(tree.root.position))
    risers = {tree: risers[tree] for tree in kept}
    drains = [tree for tree in kept if tree.system is System.WASTE]
    outlets = {tree: find_outlets(tree, risers[tree]) for tree in drains}
    _name([riser for tree in kept for riser in risers[tree]], [one for tree in drains for one in outlets[tree]])
    return Network(
        building=_plumbing_only(building, fixtures, joining),
        joining=joining,
        supplies=sorted((tree for tree in kept if tree.system is not System.WASTE), key=lambda tree: tree.system),
        drains=drains,
        risers=risers,
        outlets=outlets,
        loose={
            element
            for trees, elements in members
            if not trees or not believed.issuperset(trees)
            for element in elements
        },
        tolerance_m=hints.tolerance_m,
    )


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
