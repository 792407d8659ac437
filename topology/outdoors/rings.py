"""The rings and the dead ends of an outdoor network."""

from typing import cast

import networkx as nx

from ifcplumb.topology.outdoors.network import OutdoorNetwork

Ring = list[tuple[int, int]]  # each main, with 1 if the ring runs from its start to its end, and else -1


def rings_of(network: OutdoorNetwork) -> list[Ring]:
    """Independent and short: each is one more main, closed by the fewest earlier ones. Clockwise on the map."""
    order = {node: place for place, node in enumerate(network.tree)}
    used = {step[0] for step in network.tree.values() if step}
    ends = list(zip(network.starts.tolist(), network.ends.tolist(), strict=True))
    rings = []
    for main in sorted(set(range(len(ends))) - used, key=lambda one: sorted(map(order.__getitem__, ends[one]))[::-1]):
        start, end = ends[main]
        came: dict[int, tuple[int, int]] = {start: (main, start)}
        waiting = [start]
        for node in waiting:
            if end in came:
                break
            for link, other in network.touching[node]:
                if link in used and other not in came:
                    came[other] = link, node
                    waiting.append(other)
        ring, node = [(main, 1)], end
        while node != start:
            link, following = came[node]
            ring.append((link, 1 if ends[link][0] == node else -1))
            node = following
        rings.append([(link, -sign) for link, sign in reversed(ring)] if _area(network, ring) > 0 else ring)
        used.add(main)
    return rings


def _area(network: OutdoorNetwork, ring: Ring) -> float:
    area = 0.0
    for main, sign in ring:
        a, b = network.nodes[network.starts[main]].place, network.nodes[network.ends[main]].place
        area += sign * (a[0] * b[1] - a[1] * b[0]) if a and b else 0.0
    return area


def dead_ends(network: OutdoorNetwork) -> dict[int, int]:
    """The mains that lie in no ring, each with its node that is farther from the inlet."""
    graph: nx.MultiGraph[int] = nx.MultiGraph(list(zip(network.starts.tolist(), network.ends.tolist(), strict=True)))
    bridges = {frozenset(cast(tuple[int, int], pair)) for pair in nx.bridges(graph)}
    return {step[0]: node for node, step in network.tree.items() if step and frozenset((node, step[1])) in bridges}
