"""Measures a yard sewer of 500 manholes, against the same run with none.

Run it as `python benchmarks/yard_sewer.py`.
"""

import sys
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
import kit
from yards import house_with_outlet, random_route

ROUNDS = 5


def seconds(content: bytes, project: dict[str, object]) -> float:
    start = time.perf_counter()
    kit.size(content, project)
    return time.perf_counter() - start


if __name__ == "__main__":
    house = house_with_outlet().content
    projects = [{"yard": {"manholes": random_route(seed, 500)}} for seed in range(ROUNDS)]
    pairs = [(seconds(house, project), seconds(house, {"yard": {"propose": False}})) for project in projects]
    with_yard, without = (median(times) for times in zip(*pairs, strict=True))
    print(f"500 manholes: {with_yard:.2f} s with the rules (target 1 s); {without:.2f} s with no yard")
