"""Towns to calculate. Their hourly patterns and their plants' outdoor fire flows are illustrative."""

import tomllib
from importlib.resources import files

import numpy as np

from ifcplumb.export.ifc_document import Document, Export
from ifcplumb.sample_models.products import PipeProduct
from ifcplumb.sample_models.sketch import Sketch
from ifcplumb.topology.kinds import System


def sample_text(name):
    return files("ifcplumb.sample_models").joinpath(f"{name}.toml").read_text(encoding="utf-8")


def sample_town(**tables):
    """A table is merged into the sample's; None takes it away; a list replaces it."""
    town = tomllib.loads(sample_text("town"))
    for key, value in tables.items():
        town[key] = town.get(key, {}) | value if isinstance(value, dict) else value
    return {key: value for key, value in town.items() if value is not None}


def bare_town(**tables):
    return sample_town(**{"consumers": None, "plant": None} | tables)


def grid_town(side, seed=0, **tables):
    """A square of streets, with 2 side (side - 1) pipes."""
    rng, cells = np.random.default_rng(seed), [(x, y) for x in range(side) for y in range(side)]
    nodes = [{"id": f"{x}.{y}", "ground_m": 100 - rng.uniform(0, 3), "x_m": 150 * x, "y_m": 150 * y} for x, y in cells]
    pipes = [
        {"from": f"{x}.{y}", "to": f"{x + dx}.{y + dy}", "length_m": rng.uniform(150, 250)}
        for x, y in cells
        for dx, dy in ((1, 0), (0, 1))
        if max(x + dx, y + dy) < side
    ]
    return bare_town(nodes=nodes, pipes=pipes, **{"network": {"inlet": "0.0"}} | tables)


def street_model(path, runs, export=None):
    """Each run is a system, an outer diameter and its points. Returns the GlobalIds of each run's pipes."""
    document = Document("Streets", export or Export())
    document.add_floor("Ground", 0.0)
    sketch = Sketch(document)
    guids = [
        sketch.run(System(system), PipeProduct(f"Pipe {outer}x6", "Steel", float(outer), 6.0), *points)
        for system, outer, *points in runs
    ]
    sketch.write()
    path.write_bytes(document.finish())
    return guids
