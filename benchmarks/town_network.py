"""Measures a town's network against EPANET through WNTR, and the search for the worst fire.

Run it as `python benchmarks/town_network.py`, with the test extra installed.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import wntr
from pressure_networks import ROUNDS, seconds

import ifcplumb
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.town.hydraulics import Mains, friction
from ifcplumb.calc.town.results import TownResults
from ifcplumb.calc.town.trials import fire_trials
from ifcplumb.outdoors.town_loading import load_town

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from towns import grid_town


def designed(side: int, residents: int, folder: Path) -> tuple[TownResults, Mains, np.ndarray]:
    network = {"inlet": f"{side // 2}.{side // 2}", "most_trials": 1}
    given = grid_town(side, network=network, districts=[{"residents": residents, "amenities": "local-heaters"}])
    town, design = ifcplumb.town(given, folder, "inp"), load_town(given, Review({})).design
    bores = np.array([one.bore_mm for one in town.pipes])
    law = friction([one.material for one in design.pipes], bores, design.network.lengths_m)
    return town, Mains(design.network, law), np.array([one.demand_l_s for one in town.cases[0].nodes[:-1]])


def grid(folder: Path) -> None:
    town, mains, demands = designed(72, 150_000, folder)
    simulator = wntr.sim.EpanetSimulator(wntr.network.WaterNetworkModel(str(folder / "peak.inp")))

    def epanet() -> object:
        return simulator.run_sim(file_prefix=str(folder / "epanet"))

    heads = epanet().node["head"].iloc[0]
    pairs = [(seconds(lambda: mains.solved(demands)), seconds(epanet)) for _ in range(ROUNDS)]
    ours, theirs = (median(times) for times in zip(*pairs, strict=True))
    gap = max(abs(heads[one.id] - one.head_m) for one in town.cases[0].nodes)
    print(f"{len(town.pipes)} pipes: {ours:.3f} s; EPANET {theirs:.3f} s; ratio {ours / theirs:.2f} (target 3)")
    print(f"heads differ by {gap:.4f} m at most")


def fires(folder: Path) -> None:
    town, mains, demands = designed(32, 50_000, folder)
    taken = seconds(lambda: fire_trials(mains, demands, 25.0, range(len(demands))))
    print(f"a fire at each of {len(demands)} nodes, {len(town.pipes)} pipes: {taken:.1f} s (target 60 s)")
    whole = seconds(lambda: ifcplumb.town(grid_town(32), folder))
    print(f"the whole command on that grid, with every outage and the three reports: {whole:.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        grid(Path(temporary))
        fires(Path(temporary))
