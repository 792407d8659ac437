"""Pumps with their curves, and tanks."""

from collections.abc import Iterator
from dataclasses import replace

from ifcplumb.calc.pressure_design import TankKind
from ifcplumb.calc.pressure_results import TankResult
from ifcplumb.calc.supply_results import PumpResult
from ifcplumb.export.drawing.pump_chart import pump_chart
from ifcplumb.export.report.author import Author, origin
from ifcplumb.export.report.parts import Block, Figure, Formula, Row
from ifcplumb.export.report.terms import Quantity, Term
from ifcplumb.topology.message import Message, say

_MOST_WORKED = 6


def pump_sets(pumps: tuple[PumpResult, ...]) -> list[tuple[PumpResult, ...]]:
    """The pumps that share a duty stand together."""
    sets: dict[object, list[PumpResult]] = {}
    for number, pump in enumerate(pumps):
        sets.setdefault(replace(pump, guid=None) if pump.ref else number, []).append(pump)
    return [tuple(own) for own in sets.values()]


def pumps(author: Author) -> Iterator[Block]:
    sets = pump_sets(author.results.pumps)
    yield author.table(
        "pumps",
        "purpose system origin elements:id flow:.2f delivery:.2f pump-head:.1f duty-pumps:d standby-pumps:d "
        "power:.3f suction-head:.1f npsh-available:.1f remark",
        (_duty_row(author, own) for own in sets),
    )
    yield author.table(
        "pump-choices",
        "purpose system model count:d operating-flow:.2f operating-head:.1f "
        "speed:.0f efficiency:.0f npsh-required:.1f shortfall:.1f",
        (_choice_row(author, own[0]) for own in sets if own[0].choice),
    )
    for pump, *_ in [own for own in sets if not own[0].estimated][:_MOST_WORKED]:
        if chart := pump_chart(pump, author.words):
            yield Figure(chart)


def _duty_row(author: Author, own: tuple[PumpResult, ...]) -> Row:
    pump = own[0]
    marks = {"estimated": pump.estimated, "circulates": pump.circulates, "break-tank": pump.from_break_tank}
    return author.row(
        own,
        *(
            say(f"purpose.{pump.purpose}"),
            pump.system,
            origin(pump.guid),
            author.guids([one.guid for one in own if one.guid]),
        ),
        *(pump.flow_l_s, pump.flow_l_s * 3.6, pump.head_m, pump.duty, pump.standby, pump.power_kw),
        *(
            pump.suction_head_m,
            pump.npsh_available_m,
            tuple(say(f"pump.{key}") for key, holds in marks.items() if holds),
        ),
    )


def _choice_row(author: Author, pump: PumpResult) -> Row:
    choice = pump.choice
    assert choice
    point, model = choice.operating, say("pump.example", model=choice.model) if choice.is_example else choice.model
    shares = (None if one is None else 100 * one for one in (choice.speed, choice.efficiency))
    return author.row(
        None,
        *(say(f"purpose.{pump.purpose}"), pump.system, model, choice.count),
        *((3.6 * point.flow_l_s, point.head_m) if point else (None, None)),
        *(*shares, choice.npsh_required_m, choice.shortfall_m or ""),
    )


def tanks(author: Author) -> Iterator[Block]:
    own = author.results.tanks
    yield author.table(
        "tanks",
        "kind system origin element:id regulating:.2f reserve:.2f volume:.2f "
        "modelled-volume:.2f bottom:.2f cut-in:.1f cut-out:.1f",
        (
            author.row(
                None,
                *(
                    one.kind,
                    one.system,
                    origin(one.guid),
                    one.guid or "",
                    one.regulating_m3,
                    one.fire_reserve_m3,
                    one.volume_m3,
                ),
                *(
                    "" if value is None else value
                    for value in (one.modelled_m3, one.bottom_m, one.least_head_m, one.most_head_m)
                ),
            )
            for one in own
        ),
    )
    for tank in own[:_MOST_WORKED]:
        if tank.regulating_m3 is not None and tank.volume_m3 is not None:
            yield from _tank_steps(
                author, tank, Quantity("W", tank.regulating_m3, ".3f"), Quantity("V", tank.volume_m3, ".2f")
            )


def _tank_steps(author: Author, tank: TankResult, held: Quantity, volume: Quantity) -> Iterator[Formula]:
    margin, hours, name = Quantity("B", tank.margin), Quantity("T", tank.hours), _name(tank)
    if tank.starts_per_hour:
        cycling = Quantity("q_hr^sp", tank.inflow, ".2f") / (4 * Quantity("n", tank.starts_per_hour))
        yield author.formula("tank-cycling", held, "m3", cycling, name=name)
    elif tank.phi is not None:
        share = Quantity("φ", tank.phi, ".4f")
        ratios = {"peak": tank.peak / tank.mean, "inflow": tank.inflow / tank.mean, "name": name}
        yield author.formula("tank-part-time" if author.design.tanks.part_time else "tank-share", share, **ratios)
        if tank.kind is TankKind.HOT:
            limits, cold = author.edition.limits, Quantity("t^c", author.results.demand.hot.cold_water_c)
            heat = (
                share
                * hours
                * Quantity("Q_T^h", tank.mean, ".2f")
                / (limits.heat_kw_per_m3_h_c * (limits.hot_water_c - cold))
            )
            yield author.formula("tank-heat", held, "m3", heat)
        else:
            yield author.formula("tank-steady", held, "m3", share * hours * Quantity("q_T", tank.mean, ".3f"))
    whole: Term = margin * held
    if tank.pressure_ratio:
        yield author.formula("vessel-volume", volume, "m3", whole / (1 - Quantity("A", tank.pressure_ratio)))
    elif tank.kind is not TankKind.HOT:
        yield author.formula("tank-volume", volume, "m3", whole + Quantity("W_1", tank.fire_reserve_m3, ".2f"))


def _name(tank: TankResult) -> Message:
    return say("tank.name", kind=tank.kind, system=tank.system)
