"""The chapters on a town's works: the station, the conduits, the tower and the reservoirs."""

from collections.abc import Iterator

from ifcplumb.calc.town.design import HOURS
from ifcplumb.calc.town.hydraulics import FIRE_FREE_HEAD_M, STATION_FACTOR
from ifcplumb.calc.town.results import Case, TownResults
from ifcplumb.calc.town.storage import RESERVE_S
from ifcplumb.export.outdoors.author import OutdoorAuthor
from ifcplumb.export.outdoors.charts import BLUE, GREEN, RED, Curve, line_chart, steps
from ifcplumb.export.report.parts import Block, Figure
from ifcplumb.export.report.terms import Quantity, Term
from ifcplumb.export.town.demand import guide, hour_name
from ifcplumb.topology.message import say


def scheme(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    values = {"lines": results.conduits.count, "inlet": results.inlet, "count": results.reservoirs.count}
    yield author.paragraph(f"from-{results.source or 'source'}")
    yield author.paragraph("with-tower" if results.tower else "without-tower", **values)


def schedule(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    own, demand, tower = results.station, results.demand, results.tower
    rows = (
        author.row(
            None,
            *(hour_name(hour), demand.hourly_m3[hour], own.pumps_by_hour[hour], own.delivery_m3[hour]),
            *([tower.stored_m3[hour]] if tower else []),
            *(demand.day_m3 / HOURS, results.reservoirs.stored_m3[hour]),
        )
        for hour in range(HOURS)
    )
    columns = (
        f"clock use-all:.2f running:d second-lift:.2f {'in-tower:.2f' * bool(tower)} first-lift:.2f in-reservoirs:.2f"
    )
    yield author.table("town-schedule", columns, rows)
    curves = [
        Curve(author.own("chart.demand"), BLUE, [(0, 0), *steps(demand.hourly_m3)]),
        Curve(author.own("chart.second-lift"), RED, steps(own.delivery_m3)),
        Curve(author.own("chart.first-lift"), GREEN, steps([demand.day_m3 / HOURS] * HOURS)),
    ]
    axes = author.own("chart.hour"), author.words.unit("m3/h")
    yield Figure(line_chart(author.own("chart.schedule"), axes, curves, author.words))


def conduits(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    own = results.conduits
    cases = {"usual": (own.flow_l_s, own.loss_m), "fire": (own.fire_flow_l_s, own.fire_loss_m)}
    rows = [
        author.row(None, say(f"town.case-{key}"), own.count, own.length_m, own.size, own.bore_mm, flow, loss)
        for key, (flow, loss) in cases.items()
    ]
    if own.one_out_loss_m is not None:
        sizes = own.count - 1, own.length_m, own.size, own.bore_mm
        rows.append(author.row(None, say("town.case-one-out"), *sizes, own.one_out_flow_l_s, own.one_out_loss_m))
    yield author.table("town-conduits", "case lines:d length:.0f size bore:.1f flow:.2f loss:.3f", rows)


def _at_inlet(case: Case) -> Term:
    """The head that the inlet needs for the dictating node."""
    node = next(one for one in case.nodes if one.id == case.dictating)
    needed = Quantity("H_f", FIRE_FREE_HEAD_M if node.needed_m is None else node.needed_m)
    return case.local_factor * Quantity("h_n", case.network_loss_m, ".3f") + needed + Quantity("z_d", node.ground_m)


def tower(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    if not (own := results.tower):
        return
    height, clause = Quantity("H_t", own.required_height_m, ".2f"), guide("7.2")
    yield author.formula(
        "tower-height", guide("7.1"), height, "m", _at_inlet(results.cases[0]) - Quantity("z_t", own.ground_m)
    )
    share, day = Quantity("K", own.regulating_percent, ".3f"), Quantity("Q", results.demand.day_m3, ".1f")
    regulating, fire = Quantity("W_r", own.regulating_m3, ".1f"), Quantity("W_f", own.fire_reserve_m3, ".1f")
    use = Quantity("W_d", own.use_reserve_m3, ".1f")
    yield author.formula("regulating", clause, regulating, "m3", share * day / 100)
    yield author.formula("tower-fire", clause, fire, "m3", Quantity("q_f", own.fire_l_s) * RESERVE_S / 1000)
    yield author.formula(
        "tower-use", clause, use, "m3", Quantity("q_d", results.demand.peak_l_s, ".2f") * RESERVE_S / 1000
    )
    yield author.formula("volume", clause, Quantity("W", own.required_m3, ".1f"), "m3", regulating + fire + use)
    values = {"design": own.design, "height": own.height_m, "volume": own.volume_m3, "depth": own.water_depth_m}
    yield author.paragraph("standard-tower" if own.design else "own-tower", **values)


def reservoirs(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    own, clause, hours = results.reservoirs, guide("8"), Quantity("T", results.fire.hours)
    share, day = Quantity("K", own.regulating_percent, ".3f"), Quantity("Q", results.demand.day_m3, ".1f")
    regulating, reserve = Quantity("W_r", own.regulating_m3, ".1f"), Quantity("W_s", own.reserve_m3, ".1f")
    fire, use = Quantity("W_f", own.fire_m3, ".1f"), Quantity("W_d", own.use_m3, ".1f")
    yield author.formula("regulating", clause, regulating, "m3", share * day / 100)
    yield author.formula("store-fire", clause, fire, "m3", 3.6 * Quantity("q_f", results.fire.flow_l_s) * hours)
    yield author.formula(
        "store-use", clause, use, "m3", 3.6 * Quantity("q_d", results.demand.during_fire_l_s, ".2f") * hours
    )
    yield author.formula("store-reserve", clause, reserve, "m3", fire + use - Quantity("W_I", own.refill_m3, ".1f"))
    whole = regulating + reserve
    whole = whole + Quantity("W_o", own.own_use_m3, ".1f") if own.own_use_m3 else whole
    yield author.formula("volume", clause, Quantity("W", own.required_m3, ".1f"), "m3", whole)
    sizes = {"length": own.length_m, "width": own.width_m, "depth": own.depth_m}
    yield author.paragraph("standard-reservoirs", count=own.count, design=own.design, volume=own.each_m3, **sizes)


def station(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    own, lines, tank = results.station, results.conduits, results.tower
    suction, low = Quantity("h_s", own.suction_loss_m), Quantity("z_w", own.low_water_m)
    inlet = _at_inlet(results.cases[0])
    if tank:
        inlet = (
            Quantity("H_t", tank.height_m, ".2f") + Quantity("h_t", tank.water_depth_m) + Quantity("z_t", tank.ground_m)
        )
    usual = STATION_FACTOR * (suction + Quantity("h_c", lines.loss_m, ".3f")) + inlet - low
    yield author.formula("pump-head", guide("9"), Quantity("H_d", own.head_m, ".2f"), "m", usual)
    case = results.cases[1]
    losses = suction + Quantity("h_c", lines.fire_loss_m, ".2f") + Quantity("h_n", case.network_loss_m, ".2f")
    ground = Quantity("z_d", next(one.ground_m for one in case.nodes if one.id == case.dictating))
    in_fire = STATION_FACTOR * losses + Quantity("H_f", FIRE_FREE_HEAD_M) + ground - low
    yield author.formula("fire-head", guide("9"), Quantity("H_fire", in_fire.value, ".2f"), "m", in_fire)
    if abs(in_fire.value - own.fire_head_m) > 0.005:
        yield author.paragraph("other-fire-head", head=own.fire_head_m)
    is_apart = own.type == "low" and own.pumps[-1].purpose == "fire" and own.pumps[-1].standby > 0
    key = "own-fire-pump" if is_apart else f"{own.type}-pressure"
    yield author.paragraph(key, more=own.fire_head_m - own.head_m, category=own.category)
    yield from author.pumps(own.pumps)
