"""The circulation of hot water: heat losses, its flow, its rings, and the taps' temperatures."""

from collections.abc import Iterator

from ifcplumb.calc.pressure_results import Circulation, HeatLoss
from ifcplumb.export.report.author import Author, size
from ifcplumb.export.report.parts import Block, Live, Row
from ifcplumb.export.report.terms import Quantity, in_column
from ifcplumb.topology.kinds import DESIGNATIONS
from ifcplumb.topology.message import say


def circulation(author: Author) -> Iterator[Block]:
    own = author.results.circulation
    if not (own.flow_l_s and own.drop_c and own.supply_c):
        return
    if own.estimated:
        yield author.paragraph("report.circulation-estimated")
    if author.design.heat_loss_kw:
        yield author.paragraph("assume.stated-loss")
    yield author.table(
        "heat-losses",
        "system size outer:.1f insulation:.0f surroundings:.0f length:.1f unit-loss:.1f heat-loss:.0f",
        (_heat_row(author, row) for row in own.heat_losses),
        mean=own.supply_c - own.drop_c / 2,
        rails=own.towel_rails,
    )
    limits = author.edition.limits
    flow = Quantity("β", own.beta) * (
        Quantity("Q^ht", own.counted_kw, ".3f") / (limits.heat_kj_per_l_c * Quantity("Δt", own.drop_c))
    )
    yield author.formula("circulation", Quantity("q^cir", own.flow_l_s, ".4f"), "l/s", flow, scheme=own.scheme)
    yield author.formula("k-cir", Quantity("k_cir", own.k_cir, ".2f"))
    yield from _rings(author, own)
    warmths = [one.hot_water_c for one in author.results.fixtures if one.hot_water_c is not None]
    values = {
        "supply": own.supply_c,
        "back": own.return_c,
        "low": min(warmths, default=None),
        "high": max(warmths, default=None),
    }
    yield author.paragraph("report.temperatures", **values)
    losses = {"supply": own.heat_loss_kw, "back": own.return_loss_kw}
    key = "report.heater" if author.design.heat_loss_kw is None else "report.heater-stated"
    yield author.paragraph(key, mean=own.heater_mean_kw, peak=own.heater_peak_kw, **losses)


def _heat_row(author: Author, row: HeatLoss) -> Row:
    heat = Live(row.heat_loss_w, in_column("length", row.length_m) * in_column("unit-loss", row.unit_w_m))
    figures = row.outer_mm, row.insulation_mm, row.surroundings_c, row.length_m, row.unit_w_m
    return author.row(None, DESIGNATIONS[row.system], size(row.size), *figures, heat)


def _rings(author: Author, own: Circulation) -> Iterator[Block]:
    rows = []
    for ring in sorted(own.rings, key=lambda one: (len(one.name), one.name)):
        out, back = in_column("supply-loss", ring.supply_loss_m), in_column("return-loss", ring.return_loss_m)
        means: object = ""
        if ring.orifice_mm or ring.kv_m3_h:
            means = say("ring.orifice", hole=ring.orifice_mm) if ring.orifice_mm else say("ring.valve", kv=ring.kv_m3_h)
        drawn = None if ring.modelled_imbalance is None else 100 * ring.modelled_imbalance
        cells = (
            ring.heat_loss_w,
            ring.flow_l_s,
            size(ring.return_size),
            out.value,
            back.value,
            Live((out + back).value, out + back),
        )
        rows.append(author.row(None, ring.name, *cells, 100 * ring.imbalance, ring.surplus_m, means, ring.end_c, drawn))
    yield author.table(
        "circulation-rings",
        "ring heat-loss:.0f flow:.4f return-size supply-loss:.3f return-loss:.3f ring-loss:.3f imbalance:.0f "
        "surplus:.2f balancing end-temperature:.1f modelled-imbalance:.0f",
        rows,
    )
