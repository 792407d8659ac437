"""The yard sewer, in the table of the residential guide; the water inlets; lift stations, separators and channels."""

from collections.abc import Iterator
from itertools import islice

from ifcplumb.calc.drainage_results import Crossing, Joint, LiftStation, YardSection
from ifcplumb.export.drawing.yard_plan import yard_drawings
from ifcplumb.export.report.author import Author, origin, size
from ifcplumb.export.report.parts import Block, Figure, Formula, Live, Row
from ifcplumb.export.report.terms import Quantity, Sign, in_column, operation
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.yard.plan import Origin

_MOST_FIGURES = 7
_MOST_WORKED = 3


def _name(one: YardSection) -> Message:
    return say("yard.reach", start=one.from_, end=one.to)


def yard(author: Author) -> Iterator[Block]:
    results, zero = author.results, author.design.zero_m
    sections = results.yard_sewer
    for source in dict.fromkeys(one.origin for one in sections):
        own = [one for one in sections if one.origin is source]
        yield author.paragraph(f"report.yard-{source}", length=sum(one.length_m for one in own))
    if zero and (results.manholes or results.water_inlets):
        yield author.paragraph("report.zero", zero=zero)
    has_ks = any(one.ks for one in sections)
    terms = "hour:.3f ks:.3f" if has_ks else "np:.3f alpha:.3f"
    yield author.table(
        "yard-flows",
        f"section length:.1f n:d {terms} sewage:.2f size slope:.4f velocity:.2f filling:.2f capacity:.1f full-flow:.1f",
        (
            author.row(
                one,
                *(_name(one), one.length_m, one.fixtures or ""),
                *(term or "" for term in ((one.hour_m3_h, one.ks) if has_ks else (one.np, one.alpha))),
                one.flow_l_s,
                *(size(one.size), one.slope, one.velocity_m_s, one.filling, one.capacity_l_s, one.full_l_s),
            )
            for one in sections
        ),
    )
    yield author.table(
        "yard-levels",
        "section fall:.2f ground-start:.2f ground-end:.2f crown-start:.2f crown-end:.2f water-start:.2f water-end:.2f "
        "invert-start:.2f invert-end:.2f depth-start:.2f depth-end:.2f joint",
        (_levels(author, one, zero) for one in sections),
    )
    yield author.table(
        "yard-required",
        "section modelled-dn:d required-dn:d modelled-slope:.4f required-slope:.4f",
        (
            author.row(one, _name(one), one.dn, one.required_dn, one.slope, one.required_slope)
            for one in sections
            if one.origin is Origin.MODEL
        ),
    )
    yield author.table(
        "manholes",
        "manhole kind x:.2f y:.2f ground-level:.2f invert:.2f depth-m:.2f drop:.2f remark",
        (
            author.row(
                one,
                *(one.name, one.kind, one.x_m, one.y_m, one.ground_m + zero, one.invert_m + zero, one.depth_m),
                *(one.drop_m, say("yard.drop-pipe") if one.has_drop_pipe else ""),
            )
            for one in results.manholes
        ),
    )
    if street := results.street_sewer:
        levels = {"invert": street.invert_m + zero, "least": street.least_invert_m + zero}
        key = "report.street-high" if street.shortfall_m else "report.street"
        yield author.paragraph(key, name=street.manhole, dn=street.dn, shortfall=street.shortfall_m, **levels)
    yield from _inlets(author, zero)
    figures = list(islice(yard_drawings(results, zero, author.words), _MOST_FIGURES + 1))
    yield from map(Figure, figures[:_MOST_FIGURES])
    if figures[_MOST_FIGURES:]:
        yield author.paragraph("report.more-profiles")


def _levels(author: Author, one: YardSection, zero_m: float) -> Row:
    bore = (one.bore_mm or 0.0) / 1000
    ends = {"start": (one.ground_start_m, one.invert_start_m), "end": (one.ground_end_m, one.invert_end_m)}
    grounds, inverts = ([pair[i] + zero_m for pair in ends.values()] for i in (0, 1))
    depths = [
        Live(ground - invert, in_column(f"ground-{end}", ground) - in_column(f"invert-{end}", invert))
        for end, ground, invert in zip(ends, grounds, inverts, strict=True)
    ]
    fall = Live(inverts[0] - inverts[1], in_column("invert-start", inverts[0]) - in_column("invert-end", inverts[1]))
    crowns = [invert + bore if bore else None for invert in inverts]
    waters = [invert + bore * one.filling if one.filling else None for invert in inverts]
    return author.row(one, _name(one), fall, *grounds, *crowns, *waters, *inverts, *depths, one.joint or "")


def _inlets(author: Author, zero_m: float) -> Iterator[Block]:
    results = author.results
    yield author.table(
        "water-inlets",
        "inlet origin ground-level:.2f top-depth:.2f least-depth:.2f slope:.3f",
        (
            author.row(
                one, one.name, origin(one.guid), one.ground_m + zero_m, one.depth_m, one.required_depth_m, one.slope
            )
            for one in results.water_inlets
        ),
    )
    crossed = [(one, crossing) for one in results.yard_sewer for crossing in one.crossings]
    yield author.table(
        "crossings",
        "section inlet along:.1f pipe-bottom:.2f clear:.2f",
        (author.row(one, _name(one), x.name, x.distance_m, x.bottom_m + zero_m, x.clear_m) for one, x in crossed),
    )
    governed = [(one, x) for one, x in crossed if one.joint is Joint.CROSSING]
    for section, crossing in sorted(governed, key=lambda pair: pair[1].clear_m)[:1]:
        yield from _crossing_steps(author, section, crossing, zero_m)


def _crossing_steps(author: Author, one: YardSection, crossing: Crossing, zero_m: float) -> Iterator[Formula]:
    level = one.invert_start_m - one.slope * crossing.distance_m
    pipe = Quantity("d", crossing.bottom_m - crossing.clear_m - level, ".3f")
    invert = Quantity("Z_x", level + zero_m, ".3f")
    under = Quantity("Z_w", crossing.bottom_m + zero_m, ".3f") - Quantity("c", crossing.clear_m, ".2f") - pipe
    yield author.formula("yard-crossing", invert, "m", under, section=_name(one), name=crossing.name)
    start = Quantity("Z_0", one.invert_start_m + zero_m, ".3f")
    yield author.formula(
        "yard-start", start, "m", invert + Quantity("i", one.slope) * Quantity("l_1", crossing.distance_m, ".2f")
    )
    depth = Quantity("H_0", one.ground_start_m - one.invert_start_m, ".2f")
    yield author.formula("yard-depth", depth, "m", Quantity("Z_g", one.ground_start_m + zero_m, ".2f") - start)


def lift_stations(author: Author) -> Iterator[Block]:
    results = author.results
    yield author.table(
        "lift-stations",
        "name reason place inflow:.2f flow:.2f pump-head:.1f duty-pumps:d standby-pumps:d sump:.2f "
        "pressure-line length:.1f velocity:.2f",
        (
            author.row(
                one,
                *(
                    one.name,
                    one.reason,
                    say("lift.at", place=one.place, manhole=one.manhole) if one.manhole else one.place,
                ),
                *(one.inflow_l_s, one.flow_l_s, one.head_m, one.duty, one.standby, one.sump_m3),
                *(size(one.line_size), one.line_length_m, one.line_velocity_m_s),
            )
            for one in results.lift_stations
        ),
    )
    for station in results.lift_stations[:_MOST_WORKED]:
        yield from _station_steps(author, station)
    yield author.table(
        "separators",
        "kind origin space n:d flow:.2f",
        (
            author.row(one, one.kind, origin(one.guid), one.rooms, len(one.fixtures), one.flow_l_s)
            for one in results.separators
        ),
    )
    yield author.table(
        "channels",
        "name flow:.2f width:.0f height:.0f slope:.3f depth:.0f filling:.2f velocity:.2f",
        (
            author.row(
                None,
                *(one.name, one.flow_l_s, 1000 * one.width_m, 1000 * one.height_m, one.slope, 1000 * one.depth_m),
                *(one.filling, one.velocity_m_s),
            )
            for one in results.channels
        ),
    )


def _station_steps(author: Author, one: LiftStation) -> Iterator[Formula]:
    limits = author.edition.limits
    cycling = 3.6 * Quantity("q_p", one.flow_l_s, ".2f") / (4 * Quantity("n", limits.sump_starts))
    share = limits.sump_share * Quantity("q_hr", one.inflow_m3_h, ".2f")
    yield author.formula(
        "sump", Quantity("W", one.sump_m3, ".2f"), "m3", operation(Sign.MOST, cycling, share), name=one.name
    )
    parts = Quantity("H_geom", one.static_head_m, ".2f") + Quantity("H_l", one.line_loss_m, ".2f")
    head = parts + Quantity("H_f", one.spare_head_m)
    yield author.formula("lift-head", Quantity("H_p", one.head_m, ".1f"), "m", head, name=one.name)
