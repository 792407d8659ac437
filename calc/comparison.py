"""One building's results under several editions, side by side."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ifcplumb.calc.results import Assumption, Results, Severity
from ifcplumb.calc.shown import Shown
from ifcplumb.calc.supply_results import UNPUBLISHED
from ifcplumb.topology.kinds import DESIGNATIONS
from ifcplumb.topology.message import Designation, Message, say

COMPARISON_VERSION = 1
Value = float | str | None
Figure = tuple[str, Message, str, Value]  # its id, its name, its unit and itself
Figures = Iterator[Figure]


@dataclass(frozen=True, slots=True)
class Compared:
    """`values` are in the order of the comparison's `codes`, and null where an edition has no such thing."""

    id: str
    name: Message
    unit: str
    values: tuple[Value, ...]
    differs: bool


@dataclass(frozen=True, slots=True)
class Comparison(Shown):
    """`pipes` holds only those that are drawn, and whose required size differs. `results` is not in the JSON."""

    format_version: int
    codes: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    flows: tuple[Compared, ...]
    heads: tuple[Compared, ...]
    meters: tuple[Compared, ...]
    pumps: tuple[Compared, ...]
    sizes: tuple[Compared, ...]
    pipes: tuple[Compared, ...]
    findings: tuple[Compared, ...]
    results: tuple[Results, ...] = field(compare=False, repr=False, metadata=UNPUBLISHED)


def compare_results(results: Sequence[Results], assumptions: Sequence[Assumption]) -> Comparison:
    def side_by_side(figures: Callable[[Results], Figures], absent: Value = None) -> tuple[Compared, ...]:
        each = [{figure[0]: figure for figure in figures(one)} for one in results]
        return tuple(_compared(key, each, absent) for key in dict.fromkeys(key for own in each for key in own))

    return Comparison(
        format_version=COMPARISON_VERSION,
        codes=tuple(one.code for one in results),
        assumptions=tuple(assumptions),
        flows=side_by_side(_flows),
        heads=side_by_side(_heads),
        meters=side_by_side(_meters),
        pumps=side_by_side(_pumps),
        sizes=side_by_side(_sizes),
        pipes=tuple(one for one in side_by_side(_pipes) if one.differs),
        findings=side_by_side(_findings, 0),
        results=tuple(results),
    )


def _compared(key: str, each: Sequence[Mapping[str, Figure]], absent: Value) -> Compared:
    _, name, unit, _ = next(own[key] for own in each if key in own)
    values = tuple(own[key][3] if key in own else absent for own in each)
    differs = len({round(one, 3) if isinstance(one, float) else one for one in values}) > 1
    return Compared(key, name, unit, values, differs)


def _flows(results: Results) -> Figures:
    demand, fire = results.demand, results.fire
    for key, own in (("total", demand.total), ("cold", demand.cold), ("hot", demand.hot), ("sewage", demand.sewage)):
        yield f"{key}.second", say(f"water.{key}"), "l/s", own.second_l_s
        yield f"{key}.hour", say(f"water.{key}"), "m3/h", own.hour_m3_h
        yield f"{key}.day", say(f"water.{key}"), "m3/day", own.day_m3
    yield "heat", say("compared.heat"), "kW", demand.hot.heat_peak_kw
    yield "circulation", say("compared.circulation"), "l/s", results.circulation.flow_l_s
    is_known = fire.jets or not fire.required
    yield "jets", say("compared.jets"), "pcs", fire.jets if is_known else None
    yield "fire", say("compared.fire"), "l/s", fire.flow_l_s if is_known else None
    if results.rain.flow_l_s is not None:
        yield "rain", say("compared.rain"), "l/s", results.rain.flow_l_s


def _marks(marks: Sequence[str]) -> Iterator[str]:
    """The second and later of a kind are numbered."""
    seen = Counter[str]()
    for mark in marks:
        seen[mark] += 1
        yield mark if seen[mark] == 1 else f"{mark} ({seen[mark]})"


def _heads(results: Results) -> Figures:
    supplies = results.supplies
    for mark, one in zip(_marks([DESIGNATIONS[one.system] for one in supplies]), supplies, strict=True):
        yield f"{mark}.required", say("compared.head", mark=mark), "m", one.required_head_m
        yield f"{mark}.free", say("compared.free-head", mark=mark), "m", one.free_head_m


def _meters(results: Results) -> Figures:
    """Those that serve as many fixtures of one system are alike, as the flats' are."""
    for one in sorted(results.meters, key=lambda one: -one.fixtures):
        mark = DESIGNATIONS[one.system]
        yield f"{mark}.{one.fixtures}.dn", say("compared.meter", mark=mark, count=one.fixtures), "DN", one.dn
        yield f"{mark}.{one.fixtures}.loss", say("compared.meter-loss", mark=mark), "m", one.head_loss_m


def _pumps(results: Results) -> Figures:
    sets = {(one.purpose, one.system, one.flow_l_s, one.head_m): one for one in results.pumps}.values()
    for mark, one in zip(_marks([f"{one.purpose}.{DESIGNATIONS[one.system]}" for one in sets]), sets, strict=True):
        name = say("compared.pump", purpose=say(f"purpose.{one.purpose}"), mark=mark.partition(".")[2])
        yield f"{mark}.flow", name, "l/s", one.flow_l_s
        yield f"{mark}.head", name, "m", one.head_m


def _sizes(results: Results) -> Figures:
    for riser in results.risers:
        yield f"{riser.name}.dn", say("place", name=riser.name), "DN", riser.dn
        yield f"{riser.name}.flow", say("place", name=riser.name), "l/s", riser.flow_l_s
    for outlet in results.outlets:
        name = say("drawing.outlet", name=outlet.name)
        yield f"{outlet.name}.dn", name, "DN", outlet.dn
        yield f"{outlet.name}.flow", name, "l/s", outlet.flow_l_s
        yield f"{outlet.name}.slope", name, "m/m", outlet.slope
    lengths: dict[tuple[str, int, str], float] = {}
    for pipe in results.pipes:
        if pipe.required and pipe.system in DESIGNATIONS:
            key = DESIGNATIONS[pipe.system], pipe.required.dn, pipe.required.size
            lengths[key] = lengths.get(key, 0.0) + (pipe.length_m or 0.0)
    for (mark, _, size), length in sorted(lengths.items()):
        yield f"{mark}.{size}", say("compared.length", mark=mark, size=Designation(size)), "m", length


def _pipes(results: Results) -> Figures:
    for pipe in (one for one in results.pipes if not one.proposed):
        name = say("place.storey", name=pipe.name, storey=pipe.storey) if pipe.storey else say("place", name=pipe.name)
        yield pipe.guid, name, "", pipe.required.size if pipe.required else None


def _findings(results: Results) -> Figures:
    for severity in (Severity.ERROR, Severity.WARNING):
        yield severity.value, say(f"column.{severity}s"), "pcs", results.count(severity)
    for (rule, severity), count in Counter((one.rule, one.severity) for one in results.findings).items():
        yield f"{rule}.{severity}", say("compared.finding", rule=rule, severity=severity), "pcs", count
