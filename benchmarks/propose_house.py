"""Measures `ifcplumb size` on an architect's house of about 1,000 flats, beside tessellating it with ifcopenshell.

Run it as `python benchmarks/propose_house.py`. It needs Linux or macOS.
"""

import argparse
import tempfile
from pathlib import Path
from statistics import median

from size_house import STOREYS, measure

FLATS = 84
GENERATE = (
    "import sys, pathlib; from ifcplumb.sample_models import apartment_house;"
    f"pathlib.Path(sys.argv[1]).write_bytes(apartment_house({STOREYS}, {FLATS}, pipes=False))"
)
BASELINE = """
import sys, ifcopenshell, ifcopenshell.geom
model, settings = ifcopenshell.open(sys.argv[1]), ifcopenshell.geom.settings()
elements = [one for name in ("IfcSpace", "IfcWall", "IfcSanitaryTerminal") for one in model.by_type(name)]
for shape in ifcopenshell.geom.iterate(settings, model, include=elements):
    shape.geometry.verts
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as folder:
        model = str(Path(folder, "house.ifc"))
        measure(["-c", GENERATE, model])
        commands = {
            "baseline": ["-c", BASELINE, model],
            "size": ["-m", "ifcplumb", "size", model, "-o", str(Path(folder, "out"))],
        }
        runs = [{name: measure(command) for name, command in commands.items()} for _ in range(rounds)]
    seconds = {name: median(run[name].seconds for run in runs) for name in commands}
    for name in commands:
        print(f"{name:9} {seconds[name]:6.1f} s {median(run[name].mebibytes for run in runs):6.0f} MiB")
    print(f"time, against the baseline: {seconds['size'] / seconds['baseline']:.2f} (target 5)")


if __name__ == "__main__":
    main()
