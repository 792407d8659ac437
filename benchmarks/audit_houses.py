"""Measures `ifcplumb audit` on generated houses: one worker, two workers, and again with nothing changed.

Run it as `python benchmarks/audit_houses.py`. It needs Linux or macOS.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from size_house import generate

HOUSES = 12
FLATS = 6


def seconds(models: Path, output: Path, jobs: int) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "ifcplumb", "audit", str(models), "-o", str(output), "--jobs", str(jobs)]
    printed = subprocess.run([*command, "--lang", "en"], capture_output=True, text=True, check=False)
    if "Failed: 0." not in printed.stdout:
        raise SystemExit(printed.stdout + printed.stderr)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (models := folder / "models").mkdir()
        pipes = generate(folder / "house.ifc", FLATS, True)
        for number in range(HOUSES):
            (models / f"{number}.ifc").write_bytes((folder / "house.ifc").read_bytes() + b"\n" * number)
        one, two, again = (seconds(models, folder / name, jobs) for name, jobs in (("a", 1), ("b", 2), ("b", 2)))
    print(f"{HOUSES} houses of {pipes} pipes: one worker {one:.1f} s, two {two:.1f} s, again {again:.2f} s")
    print(f"two workers against one: {one / two:.2f} times as fast (target 1.7)")
    print(f"again, against the first run: {again / two:.3f} (target 0.1)")


if __name__ == "__main__":
    main()
