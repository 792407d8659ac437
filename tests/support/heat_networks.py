"""Heat networks to calculate, and their twins in pandapipes."""

import tomllib
from itertools import pairwise

import numpy as np
from towns import sample_text

CLIMATE = {"design_c": -30, "mean_c": -6, "days": 200}


def merged(given, tables):
    """A table is merged into the one that is there; None takes it away; a list replaces it."""
    for key, value in tables.items():
        given[key] = given.get(key, {}) | value if isinstance(value, dict) else value
    return {key: value for key, value in given.items() if value is not None}


def sample_heat(**tables):
    return merged(tomllib.loads(sample_text("heat")), tables)


def heat_network(nodes, pipes, consumers, /, **tables):
    """Closed, at 150/70 °C, regulated by the heating load. The first node is the source."""
    water = {"system": "closed", "supply_c": 150, "return_c": 70, "regulation": "heating"}
    given = {"climate": dict(CLIMATE), "water": water, "network": {"inlet": nodes[0]["id"]}}
    return merged(given | {"nodes": nodes, "pipes": pipes, "consumers": consumers}, tables)


def chain(grounds, pipe):
    nodes = [{"id": chr(65 + number), "ground_m": ground} for number, ground in enumerate(grounds)]
    return nodes, [{"from": a["id"], "to": b["id"], "length_m": 500} | (pipe or {}) for a, b in pairwise(nodes)]


def heat_line(consumer=None, pipe=None, grounds=(100, 100), **tables):
    """Mains of 500 m from A to B and so on, with one consumer at the end."""
    nodes, pipes = chain(grounds, pipe)
    own = {"node": nodes[-1]["id"], "name": "House", "heating_kw": 4000, "height_m": 15} | (consumer or {})
    return heat_network(nodes, pipes, [{key: value for key, value in own.items() if value is not None}], **tables)


def steam_line(consumer=None, pipe=None, grounds=(100, 100), **steam):
    nodes, pipes = chain(grounds, pipe)
    own = {"node": nodes[-1]["id"], "name": "Works", "flow_t_h": 9, "pressure_mpa": 0.4} | (consumer or {})
    given = {"pressure_mpa": 0.9, "network": {"inlet": "A"}, "nodes": nodes, "pipes": pipes, "consumers": [own]}
    return {"climate": dict(CLIMATE), "steam": merged(given, steam)}


def heat_grid(side, seed=0, rings=True, most_kw=800, **tables):
    """A square of streets with a consumer at each crossing. With no rings, the cross streets but one are left out."""
    rng, cells = np.random.default_rng(seed), [(x, y) for x in range(side) for y in range(side)]
    nodes = [{"id": f"{x}.{y}", "ground_m": 100 + rng.uniform(0, 5), "x_m": 100 * x, "y_m": 100 * y} for x, y in cells]
    pipes = [
        {"from": f"{x}.{y}", "to": f"{x + dx}.{y + dy}", "length_m": rng.uniform(100, 200)}
        for x, y in cells
        for dx, dy in ((1, 0), (0, 1))
        if max(x + dx, y + dy) < side and (rings or dy or not y)
    ]
    loads = rng.uniform(0.2, 1, (len(nodes), 2)) * most_kw
    consumers = [
        {"node": node["id"], "heating_kw": heating, "hot_water_kw": hot / 4, "storeys": 5}
        for node, (heating, hot) in zip(nodes[1:], loads.tolist(), strict=False)
    ]
    return heat_network(nodes, pipes, consumers, **tables)


def pandapipes_twin(results, line, temperature_c):
    """One line on level ground, with our bores and equivalent lengths. A return is solved as if it ran outwards."""
    import pandapipes

    net, kelvin = pandapipes.create_empty_network(fluid="water"), temperature_c + 273.15
    number = {node.id: place for place, node in enumerate(results.nodes)}
    pipes = [one for one in results.pipes if (one.medium, one.line) == ("water", line)]
    ends = [(number[one.from_], number[one.to])[:: 1 if line == "supply" else -1] for one in pipes]
    pandapipes.create_junctions(net, len(number), 25, kelvin)
    pandapipes.create_ext_grid(net, number[results.water.source], 25, kelvin)
    pandapipes.create_pipes_from_parameters(
        net,
        *map(list, zip(*ends, strict=True)),
        [(one.length_m + one.equivalent_m) / 1000 for one in pipes],
        [one.bore_mm for one in pipes],
        k_mm=0.5,
    )
    consumers = results.consumers
    pandapipes.create_sinks(net, [number[one.node] for one in consumers], [one.flows.design_kg_s for one in consumers])
    return net, pipes
