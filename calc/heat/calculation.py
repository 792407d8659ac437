"""The whole calculation of a heat network."""

import math
from collections.abc import Iterator, Sequence

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat import fluids
from ifcplumb.calc.heat import results as out
from ifcplumb.calc.heat.clearances import judge_clearances
from ifcplumb.calc.heat.condensate import CondensateCalculation
from ifcplumb.calc.heat.design import HeatDesign, SteamDesign
from ifcplumb.calc.heat.drains import drains_and_vents
from ifcplumb.calc.heat.laid import Laid, judge_sizes, pipe_rows, profile_to
from ifcplumb.calc.heat.route.checklist import ground_checklist
from ifcplumb.calc.heat.route.judging import route_clauses
from ifcplumb.calc.heat.rules import RULE_CLAUSES
from ifcplumb.calc.heat.site import HeatSite, clause
from ifcplumb.calc.heat.steam import SteamCalculation
from ifcplumb.calc.heat.supports import supports_of
from ifcplumb.calc.heat.valves import valve_fitting, valves_of
from ifcplumb.calc.heat.water import WaterCalculation, WaterOutcome
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.outdoors.placing import places_of

CODE = "snip-heat"
_SCOPE = {"water": (2.5, 200.0), "steam": (6.3, 440.0)}  # 1.1: MPa and °C


def clauses() -> dict[str, Message]:
    return {rule: clause(number) for rule, number in RULE_CLAUSES.items()} | route_clauses()


def calculate_heat(design: HeatDesign, review: Review) -> out.HeatResults:
    water = WaterCalculation(design, design.water, review).outcome() if design.water else None
    steam, steam_lines = _steam(design, design.steam, review) if design.steam else (None, [])
    lines = [*(water.lines[:1] if water else []), *steam_lines]
    pipes = [*(water.pipes if water else ())]
    pipes += [pipe for one in steam_lines for pipe in pipe_rows(one, "supply" if one.medium == "steam" else "return")]
    for one in lines:
        _judge_scope(one, review)
    fittings = tuple(fitting for one in lines for fitting in _fittings(one, design.site))
    supports = tuple(row for one in lines for row in supports_of(design, one, review))
    judge_clearances(design, [*(water.lines if water else ()), *steam_lines], review)
    return out.HeatResults(
        out.FORMAT_VERSION,
        CODE,
        design.name,
        _summary(water, steam),
        water.network if water else None,
        water.consumers if water else (),
        water.nodes if water else (),
        tuple(pipes),
        water.cases if water else (),
        water.pumps if water else (),
        steam,
        fittings,
        supports,
        tuple(out.Requirement(*one) for one in ground_checklist(design.site)),
        tuple(sorted(review.notes.assumptions, key=lambda one: one.key.startswith("coefficients."))),
        review.findings,
        tuple(review.not_checked),
    )


def _steam(design: HeatDesign, steam: SteamDesign, review: Review) -> tuple[out.SteamNetwork, Sequence[Laid]]:
    network, supply, back = (
        steam.route.network,
        SteamCalculation(design, steam, review),
        CondensateCalculation(design, steam, review),
    )
    lines = supply.laid(), back.laid()
    judge_sizes(lines[0], design.site, math.inf, design.coefficients["steam_velocity_m_s"], review)
    (places, is_schematic), nodes = places_of(network), []
    for number, (node, place) in enumerate(zip(network.nodes, places, strict=True)):
        own = supply.states[number]
        state = own.pressure_mpa - fluids.AIR_MPA, fluids.state(own.pressure_mpa, own.enthalpy_kj_kg).temperature_c
        rest = own.enthalpy_kj_kg, own.condensed_kg_s, back.pressures_mpa.get(number)
        nodes.append(out.SteamNode(node.id, node.ground_m, place, state[0], state[1], *rest))
    users = tuple(
        out.SteamConsumer(
            one.name, one.node, one.flow_kg_s, one.pressure_mpa, pressure, one.flow_kg_s * one.returned_share
        )
        for one, pressure in zip(steam.users, supply.pressures_mpa(), strict=True)
    )
    way = profile_to(network, network.number[min(users, key=lambda one: one.pressure_mpa - one.needed_mpa).node])
    stations = tuple(back.stations())
    return out.SteamNetwork(
        network.inlet, supply.flow_kg_s, steam.condensate, tuple(nodes), users, stations, way, is_schematic
    ), lines


def _judge_scope(laid: Laid, review: Review) -> None:
    if laid.medium in _SCOPE:
        for value, limit, unit in zip(
            (laid.working_mpa, laid.working_c), _SCOPE[laid.medium], ("MPa", "C"), strict=True
        ):
            if value > limit:
                message = say(
                    f"heat.beyond-{unit.lower()}", medium=say(f"heat.medium-{laid.medium}"), value=value, limit=limit
                )
                review.find("scope", Severity.ERROR, message, (), (value, limit, unit))


def _fittings(laid: Laid, site: HeatSite) -> Iterator[out.Fitting]:
    valves, order = valves_of(laid, site), {leg.main.id: number for number, leg in enumerate(laid.legs)}
    found = [valve_fitting(laid, leg, one) for leg, own in zip(laid.legs, valves, strict=True) for one in own]
    return iter(sorted([*found, *drains_and_vents(laid, valves, site)], key=lambda one: (order[one.main], one.along_m)))


def _summary(water: WaterOutcome | None, steam: out.SteamNetwork | None) -> Message:
    said = []
    if water:
        loads, case, coldest = water.network.loads, water.cases[0], water.network.regulation.chart[-1]
        load = (loads.heating_kw + loads.ventilation_kw + loads.hot_water_kw) / 1000
        values = {
            "load": load,
            "flow": 3.6 * case.supply_kg_s,
            "head": case.pump_head_m,
            "dn": max(o.dn for o in water.pipes),
        }
        said.append(
            say(f"heat.summary-{water.network.system}", supply=coldest.supply_c, back=coldest.return_c, **values)
        )
    if steam:
        pressure = next(one.pressure_mpa for one in steam.nodes if one.id == steam.source)
        said.append(say("heat.summary-steam", flow=3.6 * steam.flow_kg_s, pressure=pressure))
    return said[0].followed_by(said[1]) if said[1:] else said[0]
