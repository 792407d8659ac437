"""Reads a written proposal, and measures it apart from the code that routed it."""

from itertools import combinations

import numpy as np
import shapely

import ifcplumb
from ifcplumb.ifc_import.overrides import Overrides
from ifcplumb.ifc_import.reader import read_building


def propose(path, folder, project=None, lang="en"):
    """The results, the results of reading the proposal back, and the model with the proposal in it."""
    results = ifcplumb.size(path, project=project, output=folder, lang=lang)
    both = [path, folder / "proposal.ifc"]
    return results, ifcplumb.size(both, project=project), read_building(both, Overrides())[0]


def sizes(results):
    return {
        pipe.guid: (pipe.system, pipe.fixtures, round(pipe.flow_l_s, 6), pipe.required.size, pipe.modelled.size)
        for pipe in results.pipes
        if pipe.required
    }


def clashes(building):
    """Pairs of pipes that run through one another. Those that meet in one fitting, or two in a row, do not count."""
    owner = {port: element for element in (*building.pipes, *building.devices) for port in element.ports}
    fittings = {pipe: set() for pipe in building.pipes}
    for a, b in building.links:
        for pipe, device in ((owner.get(a), owner.get(b)), (owner.get(b), owner.get(a))):
            if pipe in fittings:
                fittings[pipe].add(device)
    bridged = {
        frozenset(pair)
        for pipe, own in fittings.items()
        if own and pipe.length_m < 0.15
        for pair in combinations(own, 2)
    }
    pipes = [pipe for pipe in building.pipes if pipe.path]
    plans = [shapely.MultiPoint([point[:2] for point in pipe.path]).convex_hull for pipe in pipes]
    found = []
    for i, j in shapely.STRtree(plans).query(plans, predicate="dwithin", distance=0.2).T:
        a, b = pipes[i], pipes[j]
        is_near = any(
            one is other or frozenset((one, other)) in bridged for one in fittings[a] for other in fittings[b]
        )
        if i < j and not is_near and gap(a, b) < (a.diameters.rough + b.diameters.rough) / 2000 - 0.002:
            found.append((a, b))
    return found


def gap(first, second):
    """Between the axes, from points 1 cm apart on the shorter pipe."""
    short, long = sorted((first, second), key=lambda pipe: pipe.length_m)
    points = np.linspace(short.path[0], short.path[-1], int(short.length_m * 100) + 2)
    start, axis = np.array(long.path[0]), np.subtract(long.path[-1], long.path[0])
    shares = np.clip((points - start) @ axis / (axis @ axis), 0, 1)
    return np.linalg.norm(points - start - shares[:, None] * axis, axis=1).min()


def proposed(tmp_path, content, project=None, lang="en"):
    (tmp_path / "house.ifc").write_bytes(content)
    return propose(tmp_path / "house.ifc", tmp_path / "out", project, lang)
