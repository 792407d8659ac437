"""Where the nodes stand on a map."""

import networkx as nx
import numpy as np

from ifcplumb.topology.outdoors.network import XY, OutdoorNetwork

_MOST_RELAXED = 150
_PIVOTS = 30


def places_of(network: OutdoorNetwork) -> tuple[list[XY], bool]:
    """Their own places; or, if any has none, a scheme that keeps the lengths as well as it can. True for a scheme."""
    given = [node.place for node in network.nodes if node.place]
    if len(given) == len(network.nodes) and len(set(given)) > 1:
        return given, False
    graph: nx.Graph[int] = nx.Graph()
    least = float(np.median(network.lengths_m)) / 3
    for start, end, length in zip(network.starts.tolist(), network.ends.tolist(), network.lengths_m, strict=True):
        graph.add_edge(start, end, weight=max(length, least))
    count, columns = len(network.nodes), []
    nearest, pivot = np.full(count, np.inf), network.number[network.inlet]
    for _ in range(min(_PIVOTS, count)):
        reach = nx.single_source_dijkstra_path_length(graph, pivot)
        columns.append([reach[node] for node in range(count)])
        nearest = np.minimum(nearest, columns[-1])
        pivot = int(nearest.argmax())
    # Scaling from the distances to a few far-flung nodes.
    squares = np.array(columns).T ** 2
    squares -= squares.mean(axis=0)
    vectors, sizes, _ = np.linalg.svd(squares - squares.mean(axis=1, keepdims=True), full_matrices=False)
    points = vectors[:, :2] * np.sqrt(sizes[:2])
    if count <= _MOST_RELAXED:
        points += 1e-3 * np.abs(points).max() * np.random.default_rng(0).standard_normal(points.shape)
        relaxed = nx.kamada_kawai_layout(graph, pos=dict(enumerate(points)))
        points = np.array([relaxed[node] for node in range(count)])
    points *= network.lengths_m.sum() / np.hypot(*(points[network.starts] - points[network.ends]).T).sum()
    return [(round(x, 1), round(y, 1)) for x, y in (points - points.min(axis=0)).tolist()], True
