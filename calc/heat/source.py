"""The make-up, the tanks and the pumps of the source (5.19 to 5.23, appendix 23)."""

import math
from collections.abc import Iterator, Sequence

from ifcplumb.calc.heat import fluids
from ifcplumb.calc.heat.cases import Running
from ifcplumb.calc.heat.chart import LARGE_SYSTEM_KW
from ifcplumb.calc.heat.design import HeatDesign, PipeSize, WaterDesign
from ifcplumb.calc.heat.flows import PUMP_K4
from ifcplumb.calc.heat.regime import Regime
from ifcplumb.calc.heat.results import Flows, MakeUp
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.outdoors.results import PumpSet
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.pumps.curves import Duty

LEAK, TRANSIT_LEAK, EMERGENCY = 0.0075, 0.005, 0.02
DRAW_FACTOR = 1.2
_CLOSED_M3_MW, _OPEN_M3_MW = 65.0, 70.0
_LONG_TRANSIT_M = 5000.0
_STORED_HOURS, _STORED_SHARE, _TANKS = 10.0, 0.03, 2


def _transit(water: WaterDesign) -> list[int]:
    """The mains from the source to its first branch or consumer, if they are long enough to count."""
    network, mains = water.route.network, list[int]()
    node, served = network.number[network.inlet], {network.number[one.node] for one in water.consumers}
    while node not in served and len(onward := [one for one in network.touching[node] if one[0] not in mains[-1:]]) == 1:
        mains.append(onward[0][0])
        node = onward[0][1]
    return mains if network.lengths_m[mains].sum() > _LONG_TRANSIT_M else []


def make_up(water: WaterDesign, sizes: Sequence[PipeSize], flows: Sequence[Flows], notes: Notes) -> MakeUp:
    mains, load_kw = water.route.network.mains, sum(one.total_kw for one in water.consumers)
    held = [math.pi / 2 * (size.bore_mm / 1000) ** 2 * main.length_m for size, main in zip(sizes, mains, strict=True)]
    if (volume := water.source.volume_m3) is None:
        specific = _OPEN_M3_MW if water.is_open else _CLOSED_M3_MW
        volume = max(specific * load_kw / 1000, sum(held))
        reason = "heat.volume-by-load" if volume > sum(held) else "heat.volume-of-pipes"
        notes.assume("source.volume_m3", round(volume, 1), reason, specific=specific)
    transit = min(sum(held[main] for main in _transit(water)), volume)
    leak = LEAK * (volume - transit) + TRANSIT_LEAK * transit
    drawn = 3.6 * sum(one.hot_water_kg_s for one in flows) * water.is_open
    stored = _STORED_HOURS * drawn if water.is_open else _STORED_SHARE * volume * (load_kw >= LARGE_SYSTEM_KW)
    needed = leak + DRAW_FACTOR * drawn
    return MakeUp(volume, sum(held), transit, leak, drawn, needed, EMERGENCY * volume, _TANKS * bool(stored), stored / _TANKS)


def source_pumps(
    design: HeatDesign,
    water: WaterDesign,
    cases: Sequence[Running],
    regime: Regime,
    flows: Sequence[Flows],
    leak_m3_h: float,
    review: Review,
) -> Iterator[PumpSet]:
    litres_a_kg, shelf = 1000 / fluids.water(water.return_c).density_kg_m3, design.pumps
    winter = max(float(one.draws.flows_kg_s.sum()) for one in cases if one.name != "summer")
    if water.is_open:
        winter = max(winter, sum(one.heating_kg_s + one.ventilation_kg_s + PUMP_K4 * one.hot_water_kg_s for one in flows))
    yield shelf.pump_set("network", Duty(winter * litres_a_kg, cases[0].pump_head_m, 0.0), water.source.duty_pumps, 1, review)
    if (summer := cases[-1]).name == "summer":
        duty = Duty(float(summer.draws.flows_kg_s.sum()) * litres_a_kg, summer.pump_head_m, 0.0)
        yield shelf.pump_set("summer", duty, 1, 1, review)
    network = water.route.network
    lift = max(regime.static_level_m, *regime.suction_levels_m.values()) - network.nodes[network.number[network.inlet]].ground_m
    flow = leak_m3_h / 3.6 + sum(one.hot_water_peak_kg_s for one in flows) * water.is_open
    duty = Duty(flow, lift + design.coefficients["make_up_loss_m"], lift)
    yield shelf.pump_set("make-up", duty, 2 if water.is_open else 1, 1, review)
