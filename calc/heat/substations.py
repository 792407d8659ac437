"""How each consumer is connected, and what that takes (section 11)."""

import math
from collections.abc import Sequence

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat import fluids, treatment
from ifcplumb.calc.heat.cases import needed_head_m
from ifcplumb.calc.heat.design import NORM_WATER_C, Climate, Consumer, WaterDesign
from ifcplumb.calc.heat.flows import flow_kg_s, hot_water_scheme
from ifcplumb.calc.heat.heaters import heating_heater, hot_water_heaters, own_circuit
from ifcplumb.calc.heat.lines import PA_A_METRE
from ifcplumb.calc.heat.results import Flows, HeatConsumer, Regulation, Substation
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import Message, say

_LEAST_SURPLUS_M = 0.5


def orifice_mm(flow_kg_s: float, surplus_m: float, density_kg_m3: float, discharge: float) -> float:
    """From G = μ A sqrt(2 ρ Δp).

    >>> round(orifice_mm(1 / 3.6, 1, 1000, 0.8), 1)
    10.0
    """
    area_m2 = flow_kg_s / (discharge * math.sqrt(2 * density_kg_m3 * surplus_m * PA_A_METRE))
    return 2000 * math.sqrt(area_m2 / math.pi)


def substation(
    one: Consumer,
    flows: Flows,
    water: WaterDesign,
    climate: Climate,
    regulation: Regulation,
    inlet: tuple[float, float],
    independent: Message | None,
) -> Substation:
    """`inlet` is the supply's temperature and the head that is there. `independent` is why the heating is so."""
    (supply_c, available), given, scheme = inlet, one.coefficients, hot_water_scheme(one, water.is_open)
    heaters, load = list(hot_water_heaters(one, water, climate, regulation, scheme)), one.heating_kw + one.ventilation_kw
    heating, ratio, pumped, head = "direct" if load else None, None, None, None
    if load and independent:
        circuit = own_circuit(one, water, regulation)
        heaters.insert(0, heating_heater(one, water, climate, regulation))
        heating, pumped = "independent", flow_kg_s(load, circuit.supply_c - circuit.return_c)
        head = given["local_loss_m"] + given["heater_loss_m"]
    elif one.heating_kw and water.local_c < water.supply_c:
        ratio = (water.supply_c - water.local_c) / (water.local_c - water.return_c)
        heating, pumped, head = "mixing", ratio * flows.heating_kg_s, given["local_loss_m"]
    needed, orifice, methods = needed_head_m(one), None, None
    if available - needed > _LEAST_SURPLUS_M:
        density = fluids.water(water.supply_c).density_kg_m3
        orifice = orifice_mm(flows.design_kg_s, available - needed, density, given["orifice_discharge"])
    if water.tap_water and scheme and not water.is_open:
        methods = treatment.treatment(water.tap_water, 3.6 * flow_kg_s(one.hot_water_kw, NORM_WATER_C - climate.cold_water_c))
    pump_m3_h = pumped and 3600 * pumped / fluids.water(water.return_c).density_kg_m3
    reason = independent if load else None
    return Substation(heating, reason, scheme, supply_c, available, needed, orifice, ratio, pump_m3_h, head, tuple(heaters), methods)


def judge_substations(consumers: Sequence[HeatConsumer], water: WaterDesign, review: Review) -> None:
    if crossed := [(one, own) for one in consumers for own in one.substation.heaters if own.surface_m2 is None]:
        one, own = crossed[0]
        values = {"name": one.name, "network": own.network_c, "heated": own.heated_c}
        message = say("heat.heater-crossed", duty=say(f"heat.duty-{own.duty}"), **values)
        review.find("heater", Severity.ERROR, message, list(dict.fromkeys(one.node for one, _ in crossed)))
    if water.is_open or not any(one.substation.hot_water for one in consumers):
        return
    if not (tap := water.tap_water):
        review.skip("water-treatment", say("heat.no-tap-water"))
        return
    if tap.oxidisability_mg_l > (limit := treatment.MOST_OXIDISABILITY_MG_L):
        message = say("heat.oxidisable", value=tap.oxidisability_mg_l, limit=limit)
        review.find("water-treatment", Severity.WARNING, message, (), (tap.oxidisability_mg_l, limit, "mg/l"))
    if "magnetic" in treatment.by_table(tap) and not treatment.suits_magnets(tap):
        review.find("water-treatment", Severity.WARNING, say("heat.no-magnets"))
    pairs = zip(consumers, water.consumers, strict=True)
    if local := [one for one, given in pairs if "deaeration" in (one.substation.treatment or ()) and not given.central]:
        review.find("water-treatment", Severity.WARNING, say("heat.deaerator", name=local[0].name), [o.node for o in local])
