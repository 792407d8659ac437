"""Random looped networks, and EPANET's answer for them. Flows are in l/s, and friction is by Hazen and Williams."""

import contextlib
from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.hydraulics.loops import solve

ROUGHNESS = 120.0


@dataclass
class Grid:
    starts: np.ndarray
    ends: np.ndarray
    lengths_m: np.ndarray
    bores_m: np.ndarray
    demands: np.ndarray
    sources: dict


def random_grid(seed, pipes, loops, sources=1):
    """A random tree over points in a square, each joined to its nearest earlier one, and links that close loops."""
    from scipy.spatial import KDTree

    rng, nodes = np.random.default_rng(seed), pipes - loops + 1
    points = rng.uniform(0, 30 * nodes**0.5, (nodes, 2))
    pairs = [(int(np.hypot(*(points[:i] - points[i]).T).argmin()), i) for i in range(1, nodes)]
    demands = rng.uniform(0.05, 0.4, nodes)
    beyond = demands.copy()
    for near, far in reversed(pairs):
        beyond[near] += beyond[far]
    bores = [max((4e-3 * beyond[far] / np.pi / rng.uniform(0.5, 1.2)) ** 0.5, 0.03) for _, far in pairs]
    nearest = KDTree(points).query(points, min(6, nodes))[1]
    spare = sorted({(min(a, b), max(a, b)) for a, row in enumerate(nearest.tolist()) for b in row[1:]} - set(pairs))
    pairs += [spare[i] for i in rng.permutation(len(spare))[:loops]]
    starts, ends = np.array(pairs).T
    demands[:sources] = 0
    lengths = np.hypot(*(points[starts] - points[ends]).T) + 1
    heads = {node: 200.0 - 0.5 * node for node in range(sources)}
    return Grid(starts, ends, lengths, np.append(bores, rng.uniform(0.04, 0.1, loops)), demands, heads)


def solved(grid, **options):
    resistances = 10.667 * grid.lengths_m / (ROUGHNESS**1.852 * grid.bores_m**4.871) / 1000**1.852

    def law(flows):
        per_flow = resistances * np.abs(flows) ** 0.852
        return per_flow * flows, 1.852 * per_flow

    return solve(grid.starts, grid.ends, grid.demands, grid.sources, law, **options)


def epanet_model(grid, shut=()):
    import wntr

    model = wntr.network.WaterNetworkModel()
    model.options.hydraulic.inpfile_units, model.options.hydraulic.accuracy = "LPS", 1e-5
    for node, demand in enumerate(grid.demands.tolist()):
        if node in grid.sources:
            model.add_reservoir(f"n{node}", base_head=grid.sources[node])
        else:
            model.add_junction(f"n{node}", base_demand=demand / 1000)
    for link, (a, b) in enumerate(zip(grid.starts.tolist(), grid.ends.tolist(), strict=True)):
        status = "CLOSED" if link in shut else "OPEN"
        model.add_pipe(f"p{link}", f"n{a}", f"n{b}", grid.lengths_m[link], grid.bores_m[link], ROUGHNESS, 0, status)
    return model


def simulated(model, folder):
    """From inside the folder: WNTR takes no Cyrillic in a path."""
    import wntr

    with contextlib.chdir(folder):
        return wntr.sim.EpanetSimulator(model).run_sim(file_prefix="epanet")


def epanet(model, folder):
    """Flows and heads, in the order of the grid."""
    results = simulated(model, folder)
    flows, heads = results.link["flowrate"].iloc[0], results.node["head"].iloc[0]
    return (
        1000 * flows[[f"p{link}" for link in range(len(flows))]].to_numpy(float),
        heads[[f"n{node}" for node in range(len(heads))]].to_numpy(float),
    )
