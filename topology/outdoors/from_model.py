"""A model's pipes as nodes and mains: a main runs from one branch, end, change of size or named place to the next."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import networkx as nx

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.graph import Node, build_graph, element_of, pipe_between, position_of
from ifcplumb.topology.hints import Hints
from ifcplumb.topology.joining.joiner import join
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.lookup import Lookup
from ifcplumb.topology.model import Building, Device, Element, Pipe
from ifcplumb.topology.outdoors.network import XY, Junction, Main
from ifcplumb.topology.surroundings.fabric import Fabric
from ifcplumb.topology.surroundings.terrain import Terrain

Wanted = str | XY  # an element's name or GlobalId, or a place in plan
_NEAR_M = 50.0
_SHORTEST_M = 0.01


@dataclass(frozen=True, slots=True)
class Modelled:
    """`found` has the node of each wanted place that is there, and `off_terrain` those whose ground is by depth."""

    nodes: list[Junction]
    mains: list[Main]
    found: dict[Wanted, str]
    off_terrain: set[str]
    shapeless: list[Pipe]


@dataclass(frozen=True, slots=True)
class _Piece:
    ends: tuple[int, int]
    pipe: Pipe
    length_m: float


def modelled_network(
    building: Building, takes: Callable[[Element], bool], wanted: Collection[Wanted], depth_m: float, tolerance_m: float
) -> Modelled:
    pipes = [one for one in building.pipes if takes(one) and not one.is_doubtful]
    points, pieces, holders = _pieces(building, [one for one in pipes if one.path], takes, tolerance_m)
    meeting: dict[int, list[_Piece]] = defaultdict(list)
    for piece in pieces:
        for end in piece.ends:
            meeting[end].append(piece)
    spots = sorted(meeting, key=lambda spot: tuple(round(one, 3) for one in points[spot]))
    kept = [spot for spot in spots if len(meeting[spot]) != 2 or len({p.pipe.diameters for p in meeting[spot]}) > 1]
    found = {one: spot for one in wanted if (spot := _spot(one, points, holders, meeting)) is not None}
    kept = list(dict.fromkeys([*kept, *found.values()]))
    chains = _chains(kept, meeting)
    # A ring that leaves a node and comes back to it needs a second node.
    kept += [spots[len(spots) // 2] for spots, _ in chains if spots[0] == spots[-1]]
    ids = {spot: f"N{number}" for number, spot in enumerate(kept, 1)}
    mains, twins = [], Counter[str]()
    for way, own in _chains(kept, meeting):
        name = f"{ids[way[0]]}-{ids[way[-1]]}"
        twins[name] += 1
        length = max(sum(piece.length_m for piece in own), _SHORTEST_M)
        mains.append(
            Main(
                name if twins[name] == 1 else f"{name}~{twins[name]}",
                *(ids[way[0]], ids[way[-1]], length, own[0].pipe.diameters),
                tuple(points[spot][:2] for spot in way[1:-1]),
                tuple((piece.pipe, piece.length_m) for piece in own),
            )
        )
    grounds = Terrain(Fabric(building.parts), 0.0).surface_m([points[spot][:2] for spot in kept]).tolist()
    nodes = [
        Junction(ids[spot], round(z + depth_m if math.isnan(ground) else ground, 3), (x, y), z)
        for spot, ground, (x, y, z) in zip(kept, grounds, map(points.__getitem__, kept), strict=True)
    ]
    off_terrain = {ids[spot] for spot, ground in zip(kept, grounds, strict=True) if math.isnan(ground)}
    shapeless = [one for one in pipes if not one.path]
    return Modelled(nodes, mains, {one: ids[spot] for one, spot in found.items()}, off_terrain, shapeless)


def _pieces(
    building: Building, pipes: list[Pipe], takes: Callable[[Element], bool], tolerance_m: float
) -> tuple[dict[int, Point], list[_Piece], dict[Element, list[int]]]:
    """All that is joined with no pipe between is one spot. A well, a pump or a hydrant is a fitting here."""
    elements: list[Element] = [replace(one, system=System.COLD) for one in pipes]
    elements += [replace(one, system=System.COLD, kind=DeviceKind.FITTING) for one in building.devices if takes(one)]
    ports = {port for element in elements for port in element.ports}
    links = [link for link in building.links if ports.issuperset(link)]
    joining = join(elements, links, Hints(tolerance_m=tolerance_m), Lookup(elements, ""))
    graph = build_graph(joining, (System.COLD,)).graph
    together: nx.utils.UnionFind[Node] = nx.utils.UnionFind()
    for a, b in graph.edges:
        if not pipe_between(a, b):
            together.union(a, b)
    numbers: dict[Node, int] = {}
    points: dict[int, Point] = {}
    holders: dict[Element, list[int]] = defaultdict(list)
    for node in graph:
        spot = numbers.setdefault(together[node], len(numbers))
        holders[element_of(node)].append(spot)
        if not isinstance(node, Device) and (point := position_of(node)):
            points.setdefault(spot, point)
    pieces = [
        _Piece((numbers[together[a]], numbers[together[b]]), own[0], abs(own[2] - own[1]))
        for a, b in graph.edges
        if (own := pipe_between(a, b)) and together[a] != together[b]
    ]
    return points, _with_fittings(pieces, graph, numbers, together), holders


def _with_fittings(
    pieces: list[_Piece], graph: "nx.Graph[Node]", numbers: dict[Node, int], together: "nx.utils.UnionFind[Node]"
) -> list[_Piece]:
    """Each pipe is lengthened to the middle of the fittings at its end."""
    ends: dict[int, list[tuple[Element, Point]]] = defaultdict(list)
    for node in graph:
        if not isinstance(node, Device) and (point := position_of(node)):
            ends[numbers[together[node]]].append((element_of(node), point))
    more: dict[tuple[int, Element], float] = {}
    for spot, own in ends.items():
        middle = [sum(axis) / len(own) for axis in zip(*(point for _, point in own), strict=True)]
        more |= {(spot, pipe): math.dist(point, middle) for pipe, point in own}
    return [replace(one, length_m=one.length_m + sum(more[end, one.pipe] for end in one.ends)) for one in pieces]


def _spot(
    wanted: Wanted, points: dict[int, Point], holders: dict[Element, list[int]], meeting: dict[int, list[_Piece]]
) -> int | None:
    """Of a pipe, its free end. A name that several elements bear tells nothing."""
    if not isinstance(wanted, str):
        nearest = min(meeting, key=lambda spot: math.dist(points[spot][:2], wanted), default=None)
        return nearest if nearest is not None and math.dist(points[nearest][:2], wanted) <= _NEAR_M else None
    named = [one for one in holders if one.guid == wanted or one.name.strip().casefold() == wanted.casefold()]
    spots = [spot for spot in holders[named[0]] if spot in meeting] if len(named) == 1 else []
    return min(spots, key=lambda spot: len(meeting[spot]), default=None)


def _chains(kept: list[int], meeting: dict[int, list[_Piece]]) -> list[tuple[list[int], list[_Piece]]]:
    stops, walked, chains = set(kept), set[int](), []
    for start in kept:
        for piece in meeting[start]:
            way, own = [start], []
            while id(piece) not in walked:
                walked.add(id(piece))
                own.append(piece)
                way.append(piece.ends[piece.ends[0] == way[-1]])
                if way[-1] not in stops:
                    piece = next(one for one in meeting[way[-1]] if one is not piece)
            if own:
                chains.append((way, own))
    return chains
