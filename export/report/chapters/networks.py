"""Rings and section nodes, heads and their regulators, and sizing at least cost."""

from collections import defaultdict
from collections.abc import Iterator

from ifcplumb.calc.pressure_results import LeastCost, RegulatorResult
from ifcplumb.calc.results import FixtureResult
from ifcplumb.export.report.author import Author, origin, size
from ifcplumb.export.report.parts import Block, Live
from ifcplumb.export.report.terms import in_column
from ifcplumb.topology.kinds import DESIGNATIONS
from ifcplumb.topology.message import say


def rings(author: Author) -> Iterator[Block]:
    results = author.results
    named = {
        say("ring.inlets" if one.inlets else "ring.main", mark=DESIGNATIONS[one.system], number=number): one
        for number, one in enumerate(results.rings, 1)
    }
    yield author.table(
        "ring-cases",
        "ring case shut:id ring-loss:.2f most-velocity:.2f residual:.6f",
        (
            author.row(
                None,
                name,
                _case(case.case, case.shut, case.converged),
                case.shut or "",
                case.head_loss_m,
                case.velocity_m_s,
                case.residual_m,
            )
            for name, ring in named.items()
            for case in ring.cases
        ),
    )
    yield author.table(
        "ring-parts",
        "ring section length:.2f size whole-flow:.2f worst-flow:.2f fire-flow:.2f",
        (
            author.row(
                author.sections[one.section],
                name,
                one.section,
                one.length_m,
                size(one.size),
                one.whole_l_s or "",
                one.flow_l_s or "",
                one.fire_l_s or "",
            )
            for name, ring in named.items()
            for one in ring.parts
        ),
    )
    rows = []
    for node in results.section_nodes:
        count = len(node.risers)
        loss = (
            in_column("node-factor", node.factor)
            * in_column("risers-loss", node.risers_loss_m)
            / in_column("count", count)
        )
        rows.append(author.row(None, node.risers, count, node.factor, node.risers_loss_m, Live(node.head_loss_m, loss)))
    yield author.table("section-nodes", "risers count:d node-factor:.1f risers-loss:.2f node-loss:.2f", rows)


def _case(case: str, shut: str | None, has_converged: bool) -> object:
    own = say("case.fire-shut" if case == "fire" and shut else f"case.{case}")
    return own if has_converged else own.followed_by(say("case.unbalanced"))


def heads(author: Author) -> Iterator[Block]:
    results = author.results
    storeys: dict[str | None, list[FixtureResult]] = defaultdict(list)
    for fixture in sorted(
        (one for one in results.fixtures if one.peak_head_m is not None), key=lambda one: -(one.required_head_m or 0.0)
    ):
        storeys[fixture.storey].append(fixture)
    yield author.table(
        "storey-heads",
        "storey n:d peak-head:.1f night-head:.1f tap-temperature:.1f",
        (
            author.row(
                None,
                *(
                    storey,
                    len(own),
                    min(one.peak_head_m or 0.0 for one in own),
                    max(one.night_head_m or 0.0 for one in own),
                ),
                min((one.hot_water_c for one in own if one.hot_water_c is not None), default=""),
            )
            for storey, own in storeys.items()
        ),
    )
    alike: dict[tuple[object, ...], list[RegulatorResult]] = defaultdict(list)
    for one in sorted(results.regulators, key=lambda one: (one.system, round(one.night_head_m, 1))):
        alike[one.system, origin(one.guid), one.storey, round(one.most_setting_m, 1)].append(one)
    yield author.table(
        "regulators",
        "system origin storey count:d flow:.2f inlet-peak:.1f inlet-night:.1f setting:.1f least-setting:.1f "
        "most-setting:.1f elements:id",
        (
            author.row(
                None,
                *(*key[:3], len(own), max(one.flow_l_s for one in own), min(one.peak_head_m for one in own)),
                *(
                    max(one.night_head_m for one in own),
                    max(one.setting_m for one in own),
                    max(one.least_setting_m for one in own),
                    own[0].most_setting_m,
                ),
                author.guids([one.guid or one.at or "" for one in own if one.guid or one.at]),
            )
            for key, own in alike.items()
        ),
    )
    yield author.table(
        "zones",
        "system zone:d from-storey to-storey n:d required-head:.1f static-head:.1f zone-pump:.1f",
        (
            author.row(
                None,
                z.system,
                z.number,
                z.lowest_storey,
                z.highest_storey,
                z.fixtures,
                z.required_head_m,
                z.static_head_m,
                z.pump_head_m,
            )
            for z in results.zones
        ),
    )


def least_cost(author: Author) -> Iterator[Block]:
    def cells(one: LeastCost) -> tuple[object, ...]:
        gap, unit = None if one.gap is None else 100 * one.gap, say(f"cost.{one.unit}")
        outcome = say(f"cost.{one.status}", shortfall=one.shortfall_m)
        return (
            one.system,
            unit,
            one.usual_cost,
            one.cost,
            one.saving,
            gap,
            outcome.followed_by(say("cost.spares")) if one.spares_pump else outcome,
        )

    most = author.results.most_velocity_m_s
    velocity = min(author.design.least_cost.velocity_m_s or most, most)
    rows = (author.row(None, *cells(one)) for one in author.results.least_cost)
    yield author.table(
        "least-cost", "system cost-unit usual-cost:.1f cost:.1f saving:.1f gap:.2f verdict", rows, velocity=velocity
    )
