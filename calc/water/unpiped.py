"""The meter and the head of a building that has fixtures, and no place for pipes."""

from dataclasses import replace

from ifcplumb.calc.bill import equipment
from ifcplumb.calc.design import Design, HotWater
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.pumps.equipping import equipped
from ifcplumb.calc.results import Assumption, Results
from ifcplumb.calc.supply_results import MeterResult, PumpResult, SupplyResult
from ifcplumb.calc.water.meters import choose_meter, meter_loss_m
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building
from ifcplumb.topology.surroundings.envelope import entrance_level_m

_HALF_A_STOREY_M = 1.5


def head_by_storeys_m(storeys: int, one_storey_m: float = 10.0) -> float:
    """The head above the ground that the town guide allows at a building's inlet: H = 10 + 4 (n - 1).

    >>> head_by_storeys_m(5)
    26.0
    """
    return one_storey_m + 4.0 * (storeys - 1)


def with_estimated_supply(results: Results, building: Building, design: Design) -> Results:
    served = {fixture.storey for fixture in building.fixtures if fixture.storey}
    occupied = served | {space.storey for space in building.spaces if space.storey}
    top = max((storey.elevation_m for storey in served), default=0.0)
    lowest = entrance_level_m(building) - _HALF_A_STOREY_M
    storeys = len({storey.name for storey in occupied if lowest < storey.elevation_m <= top}) or 1
    head, demand = head_by_storeys_m(storeys, design.edition.limits.one_storey_head_m), results.demand
    inlets = {System.COLD: (demand.total, design.guaranteed_head_m)}
    if results.hot_water is HotWater.CENTRAL:
        hot_head = design.guaranteed_head_m if design.hot_guaranteed_head_m is None else design.hot_guaranteed_head_m
        inlets = {System.COLD: (demand.cold, design.guaranteed_head_m), System.HOT: (demand.hot, hot_head)}
    meters, supplies, pumps, notes = [], [], [], Notes()
    for system, (flows, available) in inlets.items():
        if not flows.second_l_s:
            continue
        flow, count = flows.second_l_s, round(flows.n)
        meter = choose_meter(design.edition, flows.mean_hour_m3_h, flow)
        loss = meter_loss_m(meter, flow) if meter else None
        meters.append(
            MeterResult(None, system, count, meter.dn if meter else None, flow, flows.mean_hour_m3_h, loss, None)
        )
        supplies.append(
            SupplyResult(
                system=system,
                source="",
                source_kind="estimate",
                fixtures=count,
                flow_l_s=flow,
                dictating_fixture=None,
                path=(),
                geometric_m=None,
                pipe_loss_m=None,
                meter_loss_m=None,
                heater_loss_m=None,
                free_head_m=None,
                required_head_m=head,
                modelled_head_m=None,
                available_head_m=available,
                booster_needed=None if available is None else head > available,
                note=say("assume.head-by-storeys", storeys=storeys),
                rows=(),
            )
        )
        if available is not None and head > available:
            pumps.append(equipped(PumpResult(None, "booster", system, flow, head - available), design, notes))
    assumption = Assumption("supply", head, say("assume.head-by-storeys", storeys=storeys))
    return replace(
        results,
        assumptions=(*results.assumptions, assumption, *notes.assumptions),
        meters=tuple(meters),
        supplies=tuple(supplies),
        pumps=(*pumps, *results.pumps),
        bill=(*equipment(meters, pumps), *results.bill),
    )
