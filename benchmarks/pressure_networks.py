"""Measures the solver for loops against EPANET through WNTR, and sizing at least cost against the usual sizing.

Run it as `python benchmarks/pressure_networks.py`, with the test extra installed.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np

import ifcplumb
from ifcplumb.sample_models import apartment_house

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from grids import epanet, epanet_model, random_grid, solved

ROUNDS = 5


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def loops(folder: Path) -> None:
    grid = random_grid(seed=1, pipes=10_000, loops=500)
    model, found = epanet_model(grid), solved(grid)
    heads = epanet(model, folder)[1]
    pairs = [(seconds(lambda: solved(grid)), seconds(lambda: epanet(model, folder))) for _ in range(ROUNDS)]
    ours, theirs = (median(times) for times in zip(*pairs, strict=True))
    print(f"10,000 pipes, 500 loops: {ours:.3f} s in {found.iterations} iterations; EPANET through WNTR {theirs:.3f} s")
    print(f"ratio {ours / theirs:.2f} (target 3); heads differ by {np.abs(found.heads - heads).max():.4f} m at most")


def least_cost(folder: Path) -> None:
    (path := folder / "house.ifc").write_bytes(apartment_house(11, 10))
    usual = ifcplumb.size(path)
    pipes = sum(pipe.system in ("cold", "hot") for pipe in usual.pipes)
    needed = max(supply.required_head_m or 0.0 for supply in usual.supplies)
    for head in (needed - 6, needed, needed + 15):
        plain = {"supply": {"guaranteed_head_m": head}}
        without = seconds(lambda project=plain: ifcplumb.size(path, project=project))
        start = time.perf_counter()
        costs = ifcplumb.size(path, project=plain | {"least_cost": {"enabled": True}}).least_cost
        taken = time.perf_counter() - start
        outcomes = "; ".join(
            f"{one.status}, gap {one.gap or 0:.2%}, saves {one.saving or 0:.0f} of {one.usual_cost:.0f} kg"
            for one in costs
        )
        print(f"{pipes} water pipes at {head:.0f} m: {taken:.1f} s against {without:.1f} s (target 10 s): {outcomes}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        loops(Path(temporary))
        least_cost(Path(temporary))
