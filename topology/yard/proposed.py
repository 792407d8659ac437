"""Routes a yard sewer from the outlets, round the building, to the street."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import System
from ifcplumb.topology.yard.drawn import cover_m
from ifcplumb.topology.yard.plan import (
    CONTROL_NAME,
    STREET_NAME,
    XY,
    Feeder,
    Manhole,
    ManholeKind,
    Origin,
    Reach,
    Yard,
    downstream_order,
)

_ONE_MANHOLE_M = 1.0
_LEAST_REACH_M = 2.0
_HALF_PIPE_M = 0.15
_MOST_CORNERS = 40
_BESIDE_INLET_M = 1.7
# In metres of sewer.
_CROSSING, _BESIDE_INLET, _UPHILL_METRE = 5.0, 200.0, 70.0


@dataclass(frozen=True, slots=True)
class YardBrief:
    outline: BaseGeometry
    heading: XY  # towards the street
    from_wall_m: float
    control_m: float  # from the building's foremost wall
    street_m: float
    spacing_m: float
    inlets: BaseGeometry
    ground_m: Callable[[XY], float]


def propose_yard(feeders: Sequence[Feeder], brief: YardBrief) -> Yard:
    manholes = _at_outlets(feeders, brief)
    count = len(manholes)
    clear = min(brief.from_wall_m, *(brief.outline.distance(shapely.Point(one.place)) for one in manholes))
    manholes += [Manhole("", corner) for corner in _corners(brief, [one.place for one in manholes])]
    obstacle = brief.outline.buffer(clear - 0.05)
    graph = _ways([one.place for one in manholes], obstacle, brief.inlets)
    front = max(_along(corner, brief.heading) for corner in shapely.get_coordinates(brief.outline).tolist())

    def ahead(manhole: Manhole, beyond_m: float) -> XY:
        reach = front + beyond_m - _along(manhole.place, brief.heading)
        return manhole.place[0] + reach * brief.heading[0], manhole.place[1] + reach * brief.heading[1]

    def cost(number: int) -> float:
        manhole = manholes[number]
        to_street = shapely.LineString([manhole.place, ahead(manhole, brief.street_m)])
        far = nx.single_source_dijkstra_path_length(graph, number)
        own = to_street.length + max(far[one] for one in range(count)) + _UPHILL_METRE * brief.ground_m(manhole.place)
        own += _BESIDE_INLET * to_street.dwithin(brief.inlets, _BESIDE_INLET_M) + 1e4 * obstacle.intersects(to_street)
        # A line that ends in the middle of a row of outlets would meet itself head on.
        places = [_along(one.place, (-brief.heading[1], brief.heading[0])) for one in (manhole, *manholes[:count])]
        return round(own + 2 * max(min(places[0] - min(places[1:]), max(places[1:]) - places[0]), 0.0), 3)

    last = min(range(len(manholes)), key=cost)
    reaches = [Reach(manholes[a], manholes[b]) for a, b in _tree(graph, [*range(count), last], last)]
    control = manholes[last]
    if _along(control.place, brief.heading) < front + brief.control_m - _LEAST_REACH_M:
        reaches.append(Reach(control, control := Manhole("", ahead(control, brief.control_m))))
    beyond = max(brief.street_m, _along(control.place, brief.heading) - front + _LEAST_REACH_M)
    street = Manhole(STREET_NAME, ahead(control, beyond), ManholeKind.STREET)
    control.name, control.kind = control.name or CONTROL_NAME, ManholeKind.CONTROL
    divided = [part for reach in reaches for part in _divided(reach, brief.spacing_m)]
    divided += _divided(Reach(control, street), brief.spacing_m)
    return Yard(System.WASTE, Origin.PROPOSED, downstream_order(divided), street)


def _along(point: Sequence[float], heading: XY) -> float:
    return point[0] * heading[0] + point[1] * heading[1]


def _at_outlets(feeders: Sequence[Feeder], brief: YardBrief) -> list[Manhole]:
    """An outlet that stops nearer to the wall than a manhole may stand is carried on."""
    manholes: list[Manhole] = []
    for feeder in sorted(feeders, key=lambda one: (round(one.end[0], 2), round(one.end[1], 2), one.end[2])):
        device = feeder.manhole
        place = device.position[:2] if device and device.position else _carried_on(feeder, brief)
        own = next((one for one in manholes if math.dist(one.place, place) < _ONE_MANHOLE_M), None)
        if own is None:
            own = Manhole(
                device.name if device else "", place, ground_m=cover_m(device) if device else None, device=device
            )
            manholes.append(own)
        own.feeders.append(feeder)
    return manholes


def _carried_on(feeder: Feeder, brief: YardBrief) -> XY:
    end = np.array(feeder.end[:2])
    inner = max((np.array(point[:2]) for point in feeder.pipe.path), key=lambda point: math.dist(point, end))
    steps = end + np.outer(np.arange(0, 30, 0.05), end - inner) / max(math.dist(inner, end), 1e-6)
    is_clear = shapely.distance(brief.outline, shapely.points(steps)) >= brief.from_wall_m - 0.01
    x, y = steps[int(np.argmax(is_clear))].tolist()
    return x, y


def _corners(brief: YardBrief, taken: Sequence[XY]) -> list[XY]:
    plain = brief.outline.buffer(brief.from_wall_m + _HALF_PIPE_M, join_style="mitre", mitre_limit=2).simplify(0.05)
    if shapely.get_num_coordinates(plain) > _MOST_CORNERS:
        plain = plain.convex_hull.buffer(0.5, join_style="mitre").simplify(0.5)
    corners = dict.fromkeys((x, y) for part in shapely.get_parts(plain) for x, y in part.exterior.coords)
    return [corner for corner in corners if all(math.dist(corner, one) > _ONE_MANHOLE_M / 2 for one in taken)]


def _ways(places: Sequence[XY], obstacle: BaseGeometry, inlets: BaseGeometry) -> "nx.Graph[int]":
    """Between every two places. One through the building, as from a courtyard, is taken only if there is no other."""
    pairs = list(combinations(range(len(places)), 2))
    lines = shapely.linestrings(np.array(places)[np.array(pairs)])
    shapely.prepare(obstacle)
    costs = shapely.length(lines) * (1 + 100 * shapely.intersects(obstacle, lines))
    costs += _CROSSING * shapely.intersects(inlets, lines)
    graph: nx.Graph[int] = nx.Graph()
    graph.add_weighted_edges_from((a, b, round(cost, 3)) for (a, b), cost in zip(pairs, costs.tolist(), strict=True))
    return graph


def _tree(graph: "nx.Graph[int]", wanted: Sequence[int], root: int) -> list[tuple[int, int]]:
    """Grown from the root by the nearest manhole at a time. Each pair leads towards the root."""
    joined, edges = {root: None}, []
    while missing := [one for one in wanted if one not in joined]:
        lengths, ways = nx.multi_source_dijkstra(graph, set(joined))
        assert isinstance(lengths, dict)
        assert isinstance(ways, dict)
        way = ways[min(missing, key=lengths.__getitem__)]
        edges += [(far, near) for near, far in pairwise(way)]
        joined |= dict.fromkeys(way)
    return edges[::-1]


def _divided(reach: Reach, spacing_m: float) -> list[Reach]:
    places = np.linspace(reach.start.place, reach.end.place, math.ceil(reach.length_m / spacing_m) + 1)
    stops = [reach.start, *(Manhole("", (x, y)) for x, y in places[1:-1].tolist()), reach.end]
    return [Reach(a, b) for a, b in pairwise(stops)]
