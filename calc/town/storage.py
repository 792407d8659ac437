"""The water tower and the clear-water reservoirs (the town guide, sections 7 and 8)."""

import math
from collections.abc import Sequence

from ifcplumb.calc.design import Severity
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.town.design import HOURS, ReservoirPlan, TowerPlan
from ifcplumb.calc.town.results import Reservoirs, Tower, TownDemand, TownFire
from ifcplumb.calc.town.schedule import stored_m3
from ifcplumb.calc.town.tables import rows
from ifcplumb.topology.message import say

RESERVE_S = 600.0
_WIDTH_TO_DEPTH = 1.5


def tower(
    plan: TowerPlan,
    ground_m: float,
    required_height_m: float,
    demand: TownDemand,
    fire: TownFire,
    delivery_m3: Sequence[float],
    review: Review,
) -> Tower:
    """It holds ten minutes of one outdoor and one indoor fire, and of the peak hour."""
    stored = stored_m3(delivery_m3, demand.hourly_m3)
    sites = (*fire.fires, *fire.candidates)
    flow = max(one.outdoor_l_s for one in sites) + max(one.indoor_l_s for one in sites)
    regulating, reserves = float(stored.max()), (flow * RESERVE_S / 1000, demand.peak_l_s * RESERVE_S / 1000)
    required = regulating + sum(reserves)
    fitting = [
        (float(row["volume_m3"]), height, row["design"])
        for row in rows("towers")
        for height in map(float, row["heights_m"].split())
        if float(row["volume_m3"]) >= required
        if (height >= required_height_m if plan.height_m is None else height == plan.height_m)
    ]
    volume, height, design = min(fitting, default=(required, plan.height_m or max(required_height_m, 0.0), None))
    if design is None:
        review.find("tower-design", Severity.WARNING, say("town.no-standard-tower", height=height, volume=required))
    depth = plan.water_depth_m
    if depth is None:
        depth = round((4 * volume / math.pi / _WIDTH_TO_DEPTH**2) ** (1 / 3), 2)
        review.notes.assume("tower.water_depth_m", depth, "town.tank-shape")
    return Tower(
        *(ground_m, required_height_m, height, 100 * regulating / demand.day_m3, regulating, flow, *reserves),
        *(required, design, volume, depth, tuple(stored.tolist())),
    )


def fire_reserve_m3(fire_l_s: float, hours: float, use_m3: float, refill_m3_h: float) -> float:
    """The fires and the town's other use while they burn, less what station I brings; never less than the fires'."""
    return 3.6 * fire_l_s * hours + max(use_m3 - refill_m3_h * hours, 0.0)


def reservoirs(
    plan: ReservoirPlan, category: int, demand: TownDemand, fire: TownFire, delivery_m3: Sequence[float], review: Review
) -> Reservoirs:
    """Station I fills them evenly. Of two or more alike, any one may be shut with half the reserve still held."""
    inflow, is_refilled = demand.day_m3 / HOURS, plan.refilled
    if is_refilled is None and (is_refilled := category < 3):
        review.notes.assume("reservoirs.refilled", "true", "town.refilled")
    stored, use = stored_m3([inflow] * HOURS, delivery_m3), 3.6 * demand.during_fire_l_s * fire.hours
    reserve, fires = (
        fire_reserve_m3(fire.flow_l_s, fire.hours, use, inflow if is_refilled else 0.0),
        3.6 * fire.flow_l_s * fire.hours,
    )
    regulating, own_use = float(stored.max()), demand.day_m3 * plan.own_use_percent / 100
    required, designs = (
        regulating + reserve + own_use,
        sorted(rows("reservoirs"), key=lambda row: float(row["volume_m3"])),
    )
    count = max(plan.count, math.ceil(required / float(designs[-1]["volume_m3"])))
    row = next(one for one in designs if count * float(one["volume_m3"]) >= required)
    return Reservoirs(
        *(100 * regulating / demand.day_m3, regulating, fires, use, fires + use - reserve, reserve, own_use, required),
        *(count, row["design"], float(row["volume_m3"]), float(row["length_m"]), float(row["width_m"])),
        *(float(row["depth_m"]), tuple(stored.tolist())),
    )
