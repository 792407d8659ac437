"""The plumbing of a tall house: two inlets, boosters, a ring main, circulation, and a separate fire system."""

import math
from itertools import pairwise

from ifcplumb.sample_models import plan, products
from ifcplumb.sample_models.plumbing import MAIN_LEVELS, RUNS, draw_columns, draw_main, steel_for
from ifcplumb.sample_models.products import STEEL, DeviceProduct, PipeProduct
from ifcplumb.sample_models.sketch import Sketch
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import System

_WALL = -plan.STAIR_WIDTH - plan.OUTER_WALL
_LOW = plan.BASEMENT_LEVEL + 0.7
_FIRE_LEVEL, _RETURN_LEVEL = -1.3, -1.05
_FIRE_RISER_Y = plan.FLAT_DEPTH + 0.18
_FIRE_RISERS_APART = 14.0
_UNREGULATED_STOREYS = 8


def draw_tower(sketch: Sketch, storeys: int, flats: int) -> None:
    draw_columns(sketch, storeys, flats, with_pipes=True, regulated=storeys - _UNREGULATED_STOREYS)
    draw_main(sketch, System.HOT, storeys, flats)
    main = steel_for(storeys * flats)
    _inlets(sketch)
    # The boosters stand under the stair, and not under a flat.
    sketch.run(System.COLD, main, (-0.4, 2.5, _LOW), (-0.4, 3.8, _LOW))
    _pumps(sketch, System.COLD, main, products.PUMP, (3.8, 4.5), (-0.4, -2.7))
    _cold_ring(sketch, (-2.7, 4.5, _LOW), storeys, flats)
    sketch.run(System.FIRE, STEEL[80], (-0.4, 2.5, _LOW), (0.5, 2.5, _LOW))
    _pumps(sketch, System.FIRE, STEEL[80], products.FIRE_PUMP, (2.5, 3.2), (0.5, 3.5))
    _fire(sketch, (3.5, 3.2, _LOW), storeys, flats)
    _returns(sketch, storeys, flats)


def _through(
    sketch: Sketch, system: System, pipe: PipeProduct, start: Point, end: Point, *on: tuple[float, DeviceProduct]
) -> None:
    """Along x, with devices at these x."""
    places = [(x, start[1], start[2]) for x, _ in on]
    sketch.run(system, pipe, start, *places, end)
    for place, (_, product) in zip(places, on, strict=True):
        sketch.device(product, place)


def _inlets(sketch: Sketch) -> None:
    valve = products.MAIN_VALVE
    unit = (
        (_WALL + 0.8, valve),
        (_WALL + 1.3, products.meter(65)),
        (_WALL + 1.8, valve),
        (_WALL + 2.2, products.MAIN_CHECK),
    )
    for y in (2.0, 3.0):
        _through(sketch, System.COLD, STEEL[80], (_WALL - 5.0, y, _LOW), (-0.7, y, _LOW), *unit)
        sketch.run(System.COLD, STEEL[80], (-0.7, y, _LOW), (-0.7, 2.5, _LOW))
    sketch.run(System.COLD, STEEL[80], (-0.7, 2.5, _LOW), (-0.4, 2.5, _LOW))


def _pumps(
    sketch: Sketch,
    system: System,
    pipe: PipeProduct,
    pump: DeviceProduct,
    ys: tuple[float, float],
    xs: tuple[float, float],
) -> None:
    """A duty pump and its standby, on two lines from one x to the other."""
    kinds = products.MAIN_VALVE, pump, products.MAIN_CHECK, products.MAIN_VALVE
    unit = [
        (round(xs[0] + (xs[1] - xs[0]) * share, 3), kind)
        for share, kind in zip((0.15, 0.4, 0.65, 0.85), kinds, strict=True)
    ]
    for x, y in zip(xs, ys, strict=True):
        _through(sketch, system, pipe, (xs[0], y, _LOW), (xs[1], y, _LOW), *unit)
        sketch.run(system, pipe, (x, ys[0], _LOW), (x, ys[1], _LOW))


def _ring(sketch: Sketch, system: System, pipe: PipeProduct, feed: Point, stations: list[float], far_y: float) -> None:
    """The near side runs through the feed and the risers' stations. A valve on each side of the feed shuts a half."""
    x, y, z = feed
    xs = sorted({*stations, x - 0.5, x, x + 0.5, min(x - 1.0, *stations), max(x + 1.0, *stations)})
    sketch.run(system, pipe, *((one, y, z) for one in xs), (xs[-1], far_y, z), (xs[0], far_y, z), (xs[0], y, z))
    for side in (-0.5, 0.5):
        sketch.device(products.MAIN_VALVE, (x + side, y, z))


def _cold_ring(sketch: Sketch, delivery: Point, storeys: int, flats: int) -> None:
    (riser_x, riser_y, _), z, main = RUNS[System.COLD], MAIN_LEVELS[System.COLD], steel_for(storeys * flats)
    stations = [column * plan.FLAT_WIDTH + riser_x for column in range(flats)]
    sketch.run(System.COLD, main, delivery, (delivery[0], 5.3, _LOW), (2.0, 5.3, _LOW), (2.0, 6.2, _LOW), (2.0, 6.2, z))
    _ring(sketch, System.COLD, main, (2.0, 6.2, z), stations, 8.6)
    for x in stations:
        sketch.run(System.COLD, steel_for(min(storeys, 30)), (x, 6.2, z), (x, riser_y, z))


def _fire(sketch: Sketch, delivery: Point, storeys: int, flats: int) -> None:
    first, last = 0.5, flats * plan.FLAT_WIDTH - 1.0
    gaps = math.ceil((last - first) / _FIRE_RISERS_APART)
    stations = [round(first + (last - first) * number / gaps, 2) for number in range(gaps + 1)]
    sketch.run(System.FIRE, STEEL[80], delivery, (delivery[0], 8.1, _LOW), (delivery[0], 8.1, _FIRE_LEVEL))
    _ring(sketch, System.FIRE, STEEL[80], (delivery[0], 8.1, _FIRE_LEVEL), stations, 9.0)
    for x in stations:
        foot, stop = (x, _FIRE_RISER_Y, _FIRE_LEVEL), (x, _FIRE_RISER_Y, _FIRE_LEVEL + 0.4)
        sketch.run(System.FIRE, STEEL[65], (x, 8.1, _FIRE_LEVEL), foot, stop)
        sketch.device(products.MAIN_VALVE, stop)
        tees = [
            (x, _FIRE_RISER_Y, storey * plan.STOREY_HEIGHT + height)
            for storey in range(storeys)
            for height in (1.05, 1.35)
        ]
        for below, tee in pairwise([stop, *tees]):
            sketch.run(System.FIRE, STEEL[65], below, tee)
            sketch.run(System.FIRE, STEEL[50], tee, valve := (x + 0.3, *tee[1:]))
            sketch.device(products.FIRE_VALVE, valve)


def _returns(sketch: Sketch, storeys: int, flats: int) -> None:
    riser_x, y, height = RUNS[System.HOT]
    top, collector = (storeys - 1) * plan.STOREY_HEIGHT + height, list[Point]()
    for x in (column * plan.FLAT_WIDTH + riser_x for column in range(flats)):
        valve, foot = (x, 5.55, -0.4), (x + 0.15, 5.55, _RETURN_LEVEL)
        collector.append((foot[0], 7.3, _RETURN_LEVEL))
        sketch.run(
            System.CIRCULATION,
            STEEL[20],
            (x, y, top),
            (x, y, top + 0.5),
            (x, 5.55, top + 0.5),
            valve,
            (x, 5.55, -0.55),
            (foot[0], 5.55, -0.55),
            foot,
            collector[-1],
        )
        sketch.device(products.VALVE, valve)
    sketch.run(System.CIRCULATION, STEEL[25], *reversed(collector), (-0.3, 7.3, _RETURN_LEVEL), (-0.3, 7.3, _LOW))
    _pumps(sketch, System.CIRCULATION, STEEL[25], products.CIRCULATOR, (7.3, 7.8), (-0.3, -2.9))
    sketch.run(System.CIRCULATION, STEEL[25], (-2.9, 7.3, _LOW), (_WALL - 5.0, 7.3, _LOW))
