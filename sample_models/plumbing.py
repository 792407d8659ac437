"""The fixtures and pipes of the sample house: a riser of each system to a column of flats."""

from ifcplumb.sample_models import plan, products
from ifcplumb.sample_models.products import CAST_IRON, STEEL, PipeProduct
from ifcplumb.sample_models.sketch import Sketch
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import System

_BACK = plan.WET_WALL + plan.PARTITION / 2
# For each system: the x of its riser in the flat, the y of its riser and branch, and the branch's height.
RUNS = {
    System.COLD: (6.72, _BACK + 0.05, 0.3),
    System.HOT: (6.86, _BACK + 0.11, 0.4),
    System.WASTE: (7.03, _BACK + 0.23, 0.07),
}
MAIN_LEVELS = {System.COLD: -0.5, System.HOT: -0.75}
# From the riser on: each fixture, its x, and the heights of its taps and of its drain.
_FIXTURES = (
    (products.WC, 5.95, 0.5, 0.3),
    (products.BASIN, 5.3, 0.7, 0.7),
    (products.SINK, 4.75, 0.7, 0.7),
    (products.BATH, 4.05, 0.5, 0.26),
)
_TAP_OFFSETS = {System.COLD: 0.08, System.HOT: -0.08, System.WASTE: 0.0}
_BRANCH_SLOPE = 0.03
_OUTLET_SLOPE = 0.055  # steep enough for formula (33) at the least flow that can meet it
_STACK_FOOT = -1.3
_CLEANOUT_EVERY = 3
_MOST_STOREYS_ON_DN100 = 14


def steel_for(flats: int) -> PipeProduct:
    """As a designer would first guess it; the calculation then says what is required."""
    steps = ((2, 20), (6, 25), (16, 32), (30, 40), (70, 50), (140, 65), (250, 80), (600, 100), (2000, 150))
    return STEEL[next((dn for most, dn in steps if flats <= most), 200)]


def draw_plumbing(sketch: Sketch, storeys: int, flats: int, with_pipes: bool) -> None:
    draw_columns(sketch, storeys, flats, with_pipes)
    for system in MAIN_LEVELS if with_pipes else ():
        draw_main(sketch, system, storeys, flats)


def draw_columns(sketch: Sketch, storeys: int, flats: int, with_pipes: bool, regulated: int = 0) -> None:
    """The flats of the lowest `regulated` storeys have pressure regulators."""
    for column in range(flats):
        for storey in range(storeys):
            _flat(sketch, column * plan.FLAT_WIDTH, storey * plan.STOREY_HEIGHT, with_pipes, storey < regulated)
        if with_pipes:
            _risers(sketch, column * plan.FLAT_WIDTH, storeys)


def _flat(sketch: Sketch, x: float, z: float, with_pipes: bool, is_regulated: bool) -> None:
    taps: dict[products.FixtureProduct, dict[System, Point]] = {fixture[0]: {} for fixture in _FIXTURES}
    for system, (riser_x, y, height) in RUNS.items() if with_pipes else ():
        is_drain = system is System.WASTE
        slope = _BRANCH_SLOPE if is_drain else 0.0
        last = x + riser_x, y, z + height
        if not is_drain:
            valve, meter = (last[0] - 0.3, *last[1:]), (last[0] - 0.46, *last[1:])
            sketch.run(system, STEEL[15], last, valve, meter)
            sketch.device(products.VALVE, valve)
            sketch.device(products.FLAT_METER, meter)
            last = meter
            if is_regulated:
                sketch.run(system, STEEL[15], meter, last := (meter[0] - 0.13, *meter[1:]))
                sketch.device(products.REGULATOR, last)
        for product, at, tap_height, drain_height in _FIXTURES:
            if product is products.WC and system is System.HOT:
                continue
            pipe = CAST_IRON[100 if product is products.WC else 50] if is_drain else STEEL[15]
            tee_x = at + _TAP_OFFSETS[system]
            points = [last, last := (x + tee_x, y, z + height + slope * (riser_x - tee_x))]
            if product is products.SINK:
                kitchen_y = 2 * plan.WET_WALL - y
                points.append((last[0], kitchen_y, last[2] + slope * (y - kitchen_y)))
            taps[product][system] = *points[-1][:2], z + (drain_height if is_drain else tap_height)
            sketch.run(system, pipe, *points, taps[product][system])
    for product, at, _, _ in _FIXTURES:
        facing = -1.0 if product is products.SINK else 1.0
        sketch.fixture(product, (x + at, plan.WET_WALL + facing * plan.PARTITION / 2, z), taps[product], facing)


def _risers(sketch: Sketch, x: float, storeys: int) -> None:
    for system, (riser_x, y, height) in RUNS.items():
        below: Point = x + riser_x, y, MAIN_LEVELS.get(system, _STACK_FOOT)
        stack = CAST_IRON[100 if storeys <= _MOST_STOREYS_ON_DN100 else 150]
        if system is System.WASTE:
            run = y + plan.OUTER_WALL + 3.5
            sketch.run(system, stack, below, (below[0], y - run, _STACK_FOOT - _OUTLET_SLOPE * run))
        for storey in range(storeys):
            above = *below[:2], storey * plan.STOREY_HEIGHT + height
            if system is not System.WASTE and not storey:
                sketch.device(products.VALVE, valve := (*below[:2], below[2] + 0.15))
                sketch.run(system, steel_for(min(storeys, 30)), below, below := valve)
            sketch.run(system, stack if system is System.WASTE else steel_for(min(storeys - storey, 30)), below, above)
            below = above
            if system is System.WASTE and (storey % _CLEANOUT_EVERY == 0 or storey == storeys - 1):
                sketch.device(products.CLEANOUT, hatch := (*below[:2], storey * plan.STOREY_HEIGHT + 1.0))
                sketch.run(system, stack, below, below := hatch)
        if system is System.WASTE:
            sketch.run(system, stack, below, (*below[:2], storeys * plan.STOREY_HEIGHT + 0.5))


def draw_main(sketch: Sketch, system: System, storeys: int, flats: int) -> None:
    """In from the west wall, through the meter, and along the basement ceiling beside the risers."""
    riser_x, riser_y, _ = RUNS[system]
    y, z, whole = 6.2 if system is System.COLD else 6.8, MAIN_LEVELS[system], storeys * flats
    low, wall = plan.BASEMENT_LEVEL + 0.7, -plan.STAIR_WIDTH - plan.OUTER_WALL
    tee, valve, meter, second_valve, back = ((wall + along, y, low) for along in (0.7, 1.1, 1.6, 2.0, 2.4))
    last = back[0], y, z
    ends = [(wall - 5.0, y, low), *[tee] * (system is System.COLD), valve, meter, second_valve, back]
    sketch.run(system, steel_for(whole), *ends)
    valves, rise = [valve, second_valve], [back, last]
    if system is System.COLD:
        bypass = [(x, y, low + 0.5) for x, _, _ in (tee, meter, back)]
        sketch.run(system, steel_for(whole), tee, *bypass)
        valves.append(bypass[1])
        rise.insert(1, bypass[2])
    sketch.run(system, steel_for(whole), *rise)
    for place in valves:
        sketch.device(products.MAIN_VALVE, place)
    steps = ((4, 20), (12, 25), (30, 32), (70, 40), (140, 50), (500, 65), (1000, 80), (2000, 100))
    sketch.device(products.meter(next((dn for most, dn in steps if whole <= most), 150)), meter)
    for column in range(flats):
        tee = column * plan.FLAT_WIDTH + riser_x, y, z
        sketch.run(system, steel_for(whole - column * storeys), last, tee)
        sketch.run(system, steel_for(min(storeys, 30)), tee, (tee[0], riser_y, z))
        last = tee
