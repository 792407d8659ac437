"""Measures `ifcplumb size` on generated houses, side by side with a script that only opens and writes the file.

Run it as `python benchmarks/size_house.py`. It needs Linux or macOS, which report a child's peak memory.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

STOREYS = 12
FLATS_FOR_25_000_PIPES = 66
BASELINE = "import sys, ifcopenshell; ifcopenshell.open(sys.argv[1]).write(sys.argv[2])"
# The same command with no rule, and with none of the fabric that only the rules read.
WITHOUT_RULES = (
    "from ifcplumb import cli; from ifcplumb.calc.rules import registry; from ifcplumb.ifc_import import reader;"
    "registry.RULES.clear(); reader._with_fabric = lambda building, *_: building; cli.main()"
)
GENERATE = (
    "import sys, pathlib; from ifcplumb.sample_models import Export, apartment_house;"
    "house = apartment_house(int(sys.argv[2]), int(sys.argv[3]), Export(ports=sys.argv[4] == 'True'));"
    "pathlib.Path(sys.argv[1]).write_bytes(house); print(house.count(b'=IFCPIPESEGMENT('))"
)


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float


def measure(arguments: list[str]) -> Cost:
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"failed: {arguments}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024))


def generate(path: Path, flats: int, ports: bool) -> int:
    # In a process of its own: a child's peak memory starts from its parent's.
    arguments = [sys.executable, "-c", GENERATE, str(path), str(STOREYS), str(flats), str(ports)]
    return int(subprocess.run(arguments, check=True, capture_output=True).stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        houses = {
            "large": (FLATS_FOR_25_000_PIPES, True),
            "small": (6, True),
            "portless": (FLATS_FOR_25_000_PIPES, False),
        }
        pipes = {name: generate(folder / f"{name}.ifc", *house) for name, house in houses.items()}
        commands = {"baseline": ["-c", BASELINE, str(folder / "large.ifc"), str(folder / "copy.ifc")]}
        for name in houses:
            model, output = str(folder / f"{name}.ifc"), str(folder / name)
            commands[name] = ["-m", "ifcplumb", "size", model, "--formats", "ifc,json", "-o", output]
        for name in ("large", "small"):
            commands[f"{name}, no rules"] = ["-c", WITHOUT_RULES, *commands[name][2:]]
        runs = [{name: measure(command) for name, command in commands.items()} for _ in range(rounds)]
    costs = {
        name: Cost(median(run[name].seconds for run in runs), median(run[name].mebibytes for run in runs))
        for name in commands
    }
    for name, cost in costs.items():
        count = pipes.get(name.partition(",")[0], pipes["large"])
        print(f"{name:16} {count:6} pipes {cost.seconds:6.1f} s {cost.mebibytes:6.0f} MiB")
    large = costs["large"]
    print(f"time, against the baseline:    {large.seconds / costs['baseline'].seconds:.2f} (target 1.5)")
    print(f"memory, against the baseline:  {large.mebibytes / costs['baseline'].mebibytes:.2f} (target 1.5)")
    for name in ("large", "small"):
        ratio = costs[name].seconds / costs[f"{name}, no rules"].seconds
        print(f"time, against no rules, {name}:  {ratio:.2f} (target 2)")
    growth = pipes["large"] / pipes["small"]
    print(f"time, for {growth:.0f} times the pipes:   {large.seconds / costs['small'].seconds:.2f} (target 11 for 10)")
    print(f"time, with no ports:           {costs['portless'].seconds / large.seconds:.2f} (target 2)")


if __name__ == "__main__":
    main()
