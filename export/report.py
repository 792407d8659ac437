"""The report, described as tables of worded cells, apart from the format that shows it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.results import Finding, Location, PipeResult, Results, SupplyResult
from ifcplumb.export.wording import Wording
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message, say

TEXT, CODE = "text", "code"
_MOST_GUIDS = 3

Column = tuple[str, str]  # the key of its heading, and TEXT, CODE or the format of its numbers


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    note: str
    headings: list[str]
    styles: list[str]  # TEXT, CODE or "number"
    rows: list[list[str]]
    is_long: bool


class Report:
    def __init__(self, results: Results, wording: Wording) -> None:
        self._results, self._words = results, wording

    def tables(self) -> Iterator[Table]:
        tables = [
            self._assumptions(),
            *self._findings(),
            *self._demand(),
            self._supplies(),
            *map(self._path, self._results.supplies[:20]),
            *self._equipment(),
            *self._risers_and_outlets(),
            *self._builders_work(),
            *self._coverage(),
            self._sections(),
            *self._pipes(),
            self._fixtures(),
        ]
        return (table for table in tables if table.rows)

    def _table(
        self, key: str, columns: list[Column], rows: Iterable[Iterable[object]], is_long: bool = False, **values: object
    ) -> Table:
        words = self._words
        formats = ["" if style in (TEXT, CODE) else style for _, style in columns]
        return Table(
            title=words(f"table.{key}", **values),
            note=words(f"table.{key}.note", **values),
            headings=[words(f"column.{heading}") for heading, _ in columns],
            styles=[style if style in (TEXT, CODE) else "number" for _, style in columns],
            rows=[[words.format_field(cell, spec) for cell, spec in zip(row, formats, strict=True)] for row in rows],
            is_long=is_long,
        )

    def _guids(self, guids: tuple[str, ...]) -> str:
        more = len(guids) - _MOST_GUIDS
        return " ".join(guids[:_MOST_GUIDS]) + (" " + self._words("more", count=more) if more > 0 else "")

    def _assumptions(self) -> Table:
        return self._table(
            "assumptions",
            [("assumption", TEXT), ("key", CODE), ("value", CODE)],
            ((one.reason, one.key, one.value) for one in self._results.assumptions),
        )

    def _findings(self) -> Iterator[Table]:
        results, changes = self._results, self._results.changes
        marks = (
            dict.fromkeys(changes.new, "marked-new") | dict.fromkeys(changes.changed, "marked-changed")
            if changes
            else {}
        )
        columns: list[Column] = [
            ("severity", TEXT),
            ("finding", TEXT),
            ("place", TEXT),
            ("clause", TEXT),
            ("id", CODE),
            ("elements", CODE),
        ]

        def row(one: Finding) -> list[object]:
            severity = say(marks[one.id], severity=one.severity) if one.id in marks else one.severity
            return [severity, one.message, self._place(one.location), one.clause, one.id, self._guids(one.guids)]

        yield self._table("findings", columns, map(row, results.findings))
        for key, earlier in (("fixed", changes.fixed), ("not-rechecked", changes.not_rechecked)) if changes else ():
            yield self._table(key, [*columns[:2], columns[4]], ((one.severity, one.message, one.id) for one in earlier))
        yield self._table(
            "waived",
            [*columns[:2], ("reason", TEXT), *columns[3:]],
            ((*row(one)[:2], one.waiver, *row(one)[3:]) for one in results.waived),
        )
        yield self._table(
            "checklist",
            [("ground", TEXT), ("clause", TEXT), ("requirement", TEXT)],
            ((one.ground, one.clause, one.requirement) for one in results.checklist),
        )

    def _place(self, location: Location) -> str:
        point = "; ".join(self._words.format_field(coordinate, ".2f") for coordinate in location.point or ())
        return ", ".join(filter(None, (location.storey, location.space, point and f"({point})")))

    def _demand(self) -> Iterator[Table]:
        results, demand = self._results, self._results.demand
        rows = load_edition(results.code).consumers
        name = f"name_{self._words.language}"
        yield self._table(
            "consumers",
            [("consumer", TEXT), ("count", "g"), ("unit", TEXT), ("hours", "g"), ("fixtures", "d"), ("origin", TEXT)],
            (
                (
                    getattr(rows[one.kind], name),
                    one.count,
                    say(f"unit.{rows[one.kind].unit}"),
                    one.hours,
                    one.fixtures,
                    say("estimated" if one.estimated else "given"),
                )
                for one in results.consumers
            ),
        )
        terms: list[Column] = [("q0", ".3f"), ("np", ".3f"), ("alpha", ".3f"), ("second", ".2f"), ("q0-hour", ".0f")]
        hourly: list[Column] = [("np-hour", ".3f"), ("alpha-hour", ".3f"), ("hour", ".2f"), ("day", ".2f")]
        waters = [
            (
                say(f"water.{key}"),
                f.n,
                f.q0_l_s,
                f.np,
                f.alpha,
                f.second_l_s,
                f.q0_l_h,
                f.np_hour,
                f.alpha_hour,
                f.hour_m3_h,
                f.day_m3,
            )
            for key, f in (("total", demand.total), ("cold", demand.cold), ("hot", demand.hot))
        ]
        sewage = demand.sewage
        last = (say("water.sewage"), *[None] * 4, sewage.second_l_s, *[None] * 3, sewage.hour_m3_h, sewage.day_m3)
        yield self._table(
            "demand",
            [("water", TEXT), ("n", "g"), *terms, *hourly],
            [*waters, last] if results.consumers else [],
            surge=sewage.surge_l_s,
            mean=demand.hot.heat_mean_kw,
            peak=demand.hot.heat_peak_kw,
            mode=results.hot_water,
        )

    def _supplies(self) -> Table:
        parts = (
            "geometric",
            "pipe-loss",
            "meter-loss",
            "heater-loss",
            "free-head",
            "required-head",
            "modelled-head",
            "available-head",
        )
        return self._table(
            "supplies",
            [
                ("system", TEXT),
                ("source", TEXT),
                ("n", "d"),
                ("flow", ".2f"),
                *((part, ".2f") for part in parts),
                ("booster", TEXT),
            ],
            (
                (
                    one.system,
                    say(f"root-kind.{one.source_kind}"),
                    one.fixtures,
                    one.flow_l_s,
                    one.geometric_m,
                    one.pipe_loss_m,
                    one.meter_loss_m,
                    one.heater_loss_m,
                    one.free_head_m,
                    one.required_head_m,
                    one.modelled_head_m,
                    one.available_head_m,
                    booster_verdict(one),
                )
                for one in self._results.supplies
            ),
        )

    def _path(self, supply: SupplyResult) -> Table:
        fixture = next((one for one in self._results.fixtures if one.guid == supply.dictating_fixture), None)
        place = say("place.storey", name=fixture.name, storey=fixture.storey) if fixture else supply.dictating_fixture
        sections = {section.id: section for section in self._results.sections}
        flow: list[Column] = [("n", "d"), ("np", ".3f"), ("alpha", ".3f"), ("q0", ".3f"), ("flow", ".3f")]
        loss: list[Column] = [("size", TEXT), ("velocity", ".2f"), ("gradient", ".1f"), ("loss", ".3f")]
        rows: list[tuple[object, ...]] = [
            (
                *(row.section, row.length_m, row.fixtures),
                *(sections[row.section].np, sections[row.section].alpha, sections[row.section].q0_l_s),
                *(row.flow_l_s, row.size, row.velocity_m_s, row.gradient * 1000, row.head_loss_m),
            )
            for row in reversed(supply.rows)
        ]
        if rows:
            rows.append((say("sum"), sum(row.length_m for row in supply.rows), *[""] * 8, supply.pipe_loss_m))
        return self._table(
            "path",
            [("section", TEXT), ("length", ".2f"), *flow, *loss],
            rows,
            system=supply.system,
            place=place,
            note=supply.note or "",
        )

    def _equipment(self) -> Iterator[Table]:
        proposed = say("proposed")
        yield self._table(
            "pumps",
            [("system", TEXT), ("element", CODE), ("flow", ".2f"), ("delivery", ".2f"), ("pump-head", ".1f")],
            ((p.system, p.guid or proposed, p.flow_l_s, p.flow_l_s * 3.6, p.head_m) for p in self._results.pumps),
        )
        meters = self._results.meters
        yield self._table(
            "meters",
            [
                *(("system", TEXT), ("element", CODE), ("n", "d"), ("mean-hour", ".3f"), ("flow", ".2f")),
                *(("required-dn", "d"), ("loss", ".2f"), ("modelled-dn", "d")),
            ],
            (
                (
                    m.system,
                    m.guid or proposed,
                    m.fixtures,
                    m.mean_hour_m3_h,
                    m.flow_l_s,
                    m.dn,
                    m.head_loss_m,
                    m.modelled_dn,
                )
                for m in sorted(meters, key=lambda meter: -meter.fixtures)
            ),
            is_long=len(meters) > 12,
        )

    def _risers_and_outlets(self) -> Iterator[Table]:
        common: list[Column] = [("name", TEXT), ("n", "d"), ("flow", ".2f"), ("required-dn", "d"), ("modelled-dn", "d")]
        yield self._table(
            "risers",
            [*common, ("capacity", ".1f")],
            (
                (_marked(r.name, r.proposed), r.fixtures, r.flow_l_s, r.dn, r.modelled_dn, r.capacity_l_s)
                for r in self._results.risers
            ),
        )
        gravity: list[Column] = [("required-slope", ".3f"), ("filling", ".2f"), ("velocity", ".2f")]
        yield self._table(
            "outlets",
            [*common, *gravity, ("modelled-slope", ".3f"), ("length", ".2f")],
            (
                (
                    *(_marked(o.name, o.proposed), o.fixtures, o.flow_l_s, o.dn, o.modelled_dn),
                    *(o.slope, o.filling, o.velocity_m_s, o.modelled_slope, o.length_m),
                )
                for o in self._results.outlets
            ),
        )

    def _builders_work(self) -> Iterator[Table]:
        place: list[Column] = [("x", ".2f"), ("y", ".2f")]
        yield self._table(
            "shafts",
            [
                ("shaft", TEXT),
                ("system", TEXT),
                ("width", "d"),
                ("depth", "d"),
                ("storeys", TEXT),
                ("space", TEXT),
                *place,
            ],
            (
                (
                    s.name,
                    s.systems,
                    s.width_mm,
                    s.depth_mm,
                    " – ".join(dict.fromkeys((s.storeys[0], s.storeys[-1]))),
                    s.space,
                    *s.point[:2],
                )
                for s in self._results.shafts
            ),
        )
        yield self._table(
            "openings",
            [
                ("host", TEXT),
                ("storey", TEXT),
                ("system", TEXT),
                ("shaft", TEXT),
                ("width", "d"),
                ("height", "d"),
                *place,
                ("z", ".2f"),
            ],
            ((o.host, o.storey, o.systems, o.shaft, o.width_mm, o.height_mm, *o.point) for o in self._results.openings),
            is_long=True,
        )

    def _coverage(self) -> Iterator[Table]:
        results = self._results
        yield self._table(
            "not-checked",
            [("rule", CODE), ("reason", TEXT), ("elements", CODE)],
            ((one.rule, one.reason, self._guids(one.guids)) for one in results.not_checked),
        )
        yield self._table(
            "rules",
            [("rule", CODE), ("requirement", TEXT), ("verdict", TEXT)],
            ((one.rule, say(f"rule.{one.rule}"), one.verdict) for one in results.rules if results.has_plumbing),
            is_long=True,
        )
        yield self._table(
            "left-out", [("reason", TEXT), ("count", "d")], ((o.reason, o.count) for o in results.left_out)
        )

    def _sections(self) -> Table:
        terms: list[Column] = [("np", ".3f"), ("alpha", ".3f"), ("q0", ".3f"), ("surge", ".2f"), ("flow", ".3f")]
        return self._table(
            "sections",
            [("section", TEXT), ("water", TEXT), ("length", ".2f"), ("n", "d"), *terms],
            (
                (s.id, s.water, s.length_m, s.fixtures, s.np, s.alpha, s.q0_l_s, s.surge_l_s, s.flow_l_s)
                for s in self._results.sections
            ),
            is_long=True,
        )

    def _pipes(self) -> Iterator[Table]:
        def order(pipe: PipeResult) -> tuple[str, int]:
            mark, _, number = (pipe.section or "я.0").partition(".")
            return mark, int(number)

        pipes = sorted(self._results.pipes, key=order)
        yield self._table(
            "unsized",
            [("element", CODE), ("name", TEXT), ("system", TEXT), ("storey", TEXT), ("reason", TEXT)],
            ((p.guid, p.name, p.system, p.storey, p.reason) for p in pipes if p.reason),
        )
        head: list[Column] = [("element", CODE), ("section", TEXT), ("storey", TEXT), ("length", ".2f"), ("n", "d")]
        head += [("flow", ".3f")]
        tables = (
            (
                "water-pipes",
                (System.COLD, System.HOT),
                {"velocity_m_s": ("velocity", ".2f"), "head_loss_m": ("loss", ".3f")},
            ),
            (
                "drains",
                (System.WASTE, System.VENT),
                {"slope": ("slope", ".3f"), "filling": ("filling", ".2f"), "velocity_m_s": ("velocity", ".2f")},
            ),
        )
        for key, systems, shown in tables:
            yield self._table(
                key,
                [*head, ("required", TEXT), *shown.values(), ("modelled", TEXT), *shown.values()],
                (
                    (
                        *(_marked(p.guid, p.proposed), p.section, p.storey, p.length_m, p.fixtures, p.flow_l_s),
                        *(
                            getattr(state, name, None)
                            for state in (p.required, p.modelled)
                            for name in ("size", *shown)
                        ),
                    )
                    for p in pipes
                    if p.system in systems and p.required
                ),
                is_long=True,
            )

    def _fixtures(self) -> Table:
        names: list[Column] = [("element", CODE), ("name", TEXT), ("kind", TEXT), ("storey", TEXT), ("space", TEXT)]
        return self._table(
            "fixtures",
            [*names, ("connected", TEXT), ("required-head", ".2f")],
            (
                (
                    f.guid,
                    say("proposal.assumed", kind=f.kind) if f.assumed else f.name,
                    f.kind,
                    f.storey,
                    f.space,
                    f.systems or None,
                    f.required_head_m,
                )
                for f in sorted(self._results.fixtures, key=lambda f: (f.storey or "", f.kind))
            ),
            is_long=True,
        )


def _marked(name: str, is_proposed: bool) -> Message | str:
    return say("marked-proposed", name=name) if is_proposed else name


def booster_verdict(supply: SupplyResult) -> Message:
    return say({True: "booster.needed", False: "booster.not-needed", None: "booster.unknown"}[supply.booster_needed])
