"""Yard sewers for the tests and the benchmark."""

import random

import scenes
from kit import IRON, WASTE

from ifcplumb.sample_models import products


def random_route(seed, count, relief_m=1.0, most_l_s=3.0):
    """A tree of manholes for the project file. Each drains to a later one."""
    chance, manholes, places = random.Random(seed), [], [(0.0, 0.0, 0.0)]
    for number in range(1, count):
        parent = chance.randrange(max(number - 4, 1) if number > 1 else 0, number)
        x, y, ground = places[parent]
        places.append(
            (x + chance.uniform(3, 24), y + chance.uniform(-24, 24), ground + chance.uniform(-1, 1) * relief_m)
        )
        manholes.append({"name": f"M{number}", "to": f"M{parent}", "flow_l_s": chance.uniform(0.1, most_l_s)})
    manholes.insert(0, {"name": "M0"})
    return [one | dict(zip(("x", "y", "ground_m"), at, strict=True)) for one, at in zip(manholes, places, strict=True)][
        ::-1
    ]


def house_with_outlet(**export):
    """A WC whose outlet ends at (5, -4), with its axis at -1.18."""
    scene = scenes.Scene(**export)
    scene.shell()
    scene.stack()
    return scene


def drawn_yard(scene, *axes, pipe=IRON[150], bare=()):
    """A manhole at each point, but for those whose numbers are in `bare`."""
    guids = scene.run(WASTE, pipe, *axes)
    for number, point in enumerate(axes):
        if number not in bare:
            scene.device(products.MANHOLE, point)
    return guids
