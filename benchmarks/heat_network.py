"""Measures the solving of a heat network against pandapipes.

Run it as `python benchmarks/heat_network.py`, with the test extra installed.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

import pandapipes
from pressure_networks import ROUNDS, seconds

import ifcplumb
from ifcplumb.calc.heat import fluids
from ifcplumb.calc.heat.cases import draws_of
from ifcplumb.calc.heat.design import PipeSize
from ifcplumb.calc.heat.friction import Bores
from ifcplumb.calc.heat.lines import solved
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.outdoors.heat_loading import load_heat

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from heat_networks import heat_grid, pandapipes_twin


def measure(side: int, rings: bool, folder: Path) -> None:
    given = heat_grid(side, rings=rings, most_kw=100, network={"inlet": f"{side // 2}.{side // 2}"})
    results, water = ifcplumb.heat(given), load_heat(given, Review({})).design.water
    net, pipes = pandapipes_twin(results, "supply", water.supply_c)
    network, by_main = water.route.network, {one.main: PipeSize(one.dn, one.outer_mm, one.bore_mm) for one in pipes}
    sizes = [by_main[one.id] for one in network.mains]
    demands = draws_of(water, [one.flows.design_kg_s for one in results.consumers]).flows_kg_s

    def ours() -> object:
        bores = Bores.of(sizes, water.route.plans, network.lengths_m, "water")
        return solved(network, bores, fluids.water(water.supply_c), demands)

    def theirs() -> None:
        pandapipes.pipeflow(net, friction_model="nikuradse", iter=100)  # the quickest of its laws

    theirs()
    pairs = [(seconds(ours), seconds(theirs)) for _ in range(ROUNDS)]
    own, other = (median(times) for times in zip(*pairs, strict=True))
    kind = "in rings" if rings else "branched"
    print(f"{len(pipes)} pipes {kind}: {own:.3f} s; pandapipes {other:.3f} s; ratio {own / other:.2f} (target 1)")
    pandapipes.pipeflow(net, friction_model="colebrook", iter=100)
    drop_m = 100 * (25 - net.res_junction.p_bar.min()) / 9.81
    print(f"  the greatest drop: {ours().lost_m.max():.2f} m; pandapipes by Colebrook {drop_m:.2f} m")
    design, whole = seconds(lambda: ifcplumb.heat(given)), seconds(lambda: ifcplumb.heat(given, folder))
    print(f"  the design, with its sizes and outages: {design:.1f} s; with the three reports: {whole:.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        measure(51, True, Path(temporary))
        measure(71, False, Path(temporary))
