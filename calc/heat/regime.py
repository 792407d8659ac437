"""The levels of the piezometric graph, and the checks against boiling, emptying and overpressure (5.11 to 5.14)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat.cases import Running, needed_head_m
from ifcplumb.calc.heat.coefficients import Coefficients
from ifcplumb.calc.heat.design import METRES_AN_MPA, Consumer, WaterDesign
from ifcplumb.calc.heat.fluids import AIR_MPA, boiling_mpa
from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import Message, say

_LEAST_M = 0.05 * METRES_AN_MPA  # 5.13, 5.14
_SLACK_M = 1e-6


def boiling_head_m(temperature_c: float, coefficients: Coefficients) -> float:
    over_air = (boiling_mpa(temperature_c) - AIR_MPA) * METRES_AN_MPA
    return over_air + coefficients["boiling_margin_m"] if over_air > 0 else 0.0


@dataclass(frozen=True, slots=True)
class _Limit:
    """The head at a place, which is the level that we choose plus `offset_m`, must reach or keep within `head_m`.

    The heating of `consumer` is freed from it by an independent connection.
    """

    rule: str
    key: str
    case: str
    place: str
    node: str
    offset_m: float
    head_m: float
    consumer: int | None = None

    @property
    def level_m(self) -> float:
        return self.head_m - self.offset_m

    @property
    def is_upper(self) -> bool:
        return self.rule == "overpressure"

    def miss_m(self, level_m: float) -> float:
        return level_m - self.level_m if self.is_upper else self.level_m - level_m

    def message(self, level_m: float) -> Message:
        values = {"head": level_m + self.offset_m, "limit": self.head_m, "miss": self.miss_m(level_m)}
        return say(f"heat.{self.key}", case=say(f"heat.in-{self.case}"), place=self.place, **values)


@dataclass(frozen=True, slots=True)
class Regime:
    """`suction_levels_m` are by case. `independent` holds the reason of each consumer that is so, by its number."""

    static_level_m: float
    suction_levels_m: dict[str, float]
    independent: dict[int, Message]


class RegimeFinder:
    """Each level is that which lets the most consumers be connected directly (3.9), within the network's own limits."""

    def __init__(self, water: WaterDesign, coefficients: Coefficients, review: Review) -> None:
        self._water, self._given, self._review, self._network = water, coefficients, review, water.route.network
        self._source = self._network.number[self._network.inlet]
        self._independent = {
            number: say("heat.as-given") for number, one in enumerate(water.consumers) if one.connection == "independent"
        }

    def regime(self, cases: Sequence[Running]) -> Regime:
        source, still = self._water.source, np.zeros(len(self._network.nodes))
        limits = {"static": list(self._limits("static", still, still))}
        for case in cases:
            own = limits.setdefault("summer" if case.name == "summer" else "winter", [])
            own += [*self._limits(case.name, case.supply_rise_m, case.back.lost_m), *self._of_pumps(case)]
        levels: dict[str, float] = {}
        for season, own in limits.items():
            given = source.static_head_m if season == "static" else source.suction_head_m
            ground = float(self._network.grounds_m[self._source])
            levels[season] = self._best(own, levels.get("static")) if given is None else ground + given
            for one in sorted(own, key=lambda one: -one.miss_m(levels[season])):
                if one.consumer is not None and one.miss_m(levels[season]) > _SLACK_M:
                    self._independent.setdefault(one.consumer, one.message(levels[season]))
        for season, own in limits.items():
            self._judge(own, levels[season])
        self._judge_heads(cases)
        suctions = {one.name: levels["summer" if one.name == "summer" else "winter"] for one in cases}
        return Regime(levels["static"], suctions, self._independent)

    def _limits(self, case: str, supply_m: Floats, return_m: Floats) -> Iterator[_Limit]:
        grounds, most = self._network.grounds_m, self._given["network_mpa"] * METRES_AN_MPA
        lows, highs = (np.minimum(supply_m, return_m) - grounds).tolist(), (np.maximum(supply_m, return_m) - grounds).tolist()
        for node, low, high in zip(self._network.nodes, lows, highs, strict=True):
            yield _Limit("emptying", "pipe-empties", case, node.id, node.id, low, _LEAST_M)
            yield _Limit("overpressure", "pipe-over", case, node.id, node.id, high, most)
        for number, one in enumerate(self._water.consumers):
            node = self._network.number[one.node]
            yield from self._of_consumer(number, one, case, float(return_m[node] - grounds[node]))

    def _of_consumer(self, number: int, one: Consumer, case: str, offset_m: float) -> Iterator[_Limit]:
        """A directly connected system stands at the pressure of the return."""
        where, most = (case, one.name, one.node, offset_m), one.coefficients["system_mpa"] * METRES_AN_MPA
        margin = one.coefficients["fill_margin_m"]
        if one.heating_kw + one.ventilation_kw and one.connection != "independent":
            owner = None if one.connection else number
            is_hot = case not in ("static", "summer")
            boiling = boiling_head_m(self._water.local_c, self._given) if is_hot else 0.0
            rule, key = ("boiling", "system-boils") if boiling > margin else ("emptying", "system-empties")
            yield _Limit(rule, key, *where, one.height_m + max(margin, boiling), owner)
            yield _Limit("overpressure", "system-over", *where, most, owner)
        if self._water.is_open and one.hot_water_kw:
            yield _Limit("emptying", "taps-empty", *where, one.height_m + (_LEAST_M if case == "summer" else margin))
            yield _Limit("overpressure", "taps-over", *where, most)

    def _of_pumps(self, case: Running) -> Iterator[_Limit]:
        inlet, offsets = self._network.inlet, (case.supply_rise_m - self._network.grounds_m).tolist()
        most, outlet = self._given["network_mpa"] * METRES_AN_MPA, offsets[self._source] + case.source_loss_m
        yield _Limit("overpressure", "pump-over", case.name, inlet, inlet, outlet, most)
        if least := boiling_head_m(case.hottest_c, self._given):
            for node, offset in zip(self._network.nodes, offsets, strict=True):
                over = self._water.source.height_m * (node.id == inlet)
                yield _Limit("boiling", "boils", case.name, node.id, node.id, offset, least + over)

    def _best(self, limits: Sequence[_Limit], static_m: float | None) -> float:
        """The lowest of the best levels, or the nearest to the static one. If none holds, the water at least stays in."""
        bounds: dict[int | None, list[float]] = defaultdict(lambda: [-np.inf, np.inf])
        for one in limits:
            if one.consumer not in self._independent:
                own = bounds[one.consumer]
                own[one.is_upper] = min(own[1], one.level_m) if one.is_upper else max(own[0], one.level_m)
        low, high = bounds.pop(None)
        if low > high:
            return low
        ranges = np.array([own for own in bounds.values() if own[0] <= own[1]]).reshape(-1, 2)
        wanted = low if static_m is None else static_m
        levels = np.clip(np.append(ranges.ravel(), wanted), low, high)
        served = np.searchsorted(np.sort(ranges[:, 0]), levels, "right") - np.searchsorted(np.sort(ranges[:, 1]), levels)
        return float(min(levels[served == served.max()], key=lambda level: abs(level - wanted)))

    def _judge(self, limits: Sequence[_Limit], level_m: float) -> None:
        missed: dict[str, list[_Limit]] = defaultdict(list)
        for one in sorted(limits, key=lambda one: -one.miss_m(level_m)):
            if one.consumer is None and one.miss_m(level_m) > _SLACK_M:
                missed[one.key].append(one)
        lowest = max((one for one in limits if one.consumer is None and not one.is_upper), key=lambda one: one.level_m)
        for worst, *others in missed.values():
            message = worst.message(level_m)
            if worst.is_upper and worst.level_m < lowest.level_m:
                message = message.followed_by(say("heat.needs-zones", place=lowest.place))
            places = list(dict.fromkeys(one.node for one in (worst, *others)))
            self._review.find(worst.rule, Severity.ERROR, message, places, (level_m + worst.offset_m, worst.head_m, "m"))

    def _judge_heads(self, cases: Sequence[Running]) -> None:
        for case in (one for one in cases if one.needed_head_m > one.pump_head_m + _SLACK_M):
            heads = case.available_m
            found = [(float(heads[self._network.number[one.node]]), needed_head_m(one), one) for one in self._water.consumers]
            short = sorted((own for own in found if own[0] < own[1] - _SLACK_M), key=lambda own: own[0] - own[1])
            head, needed, worst = short[0]
            values = {"head": head, "limit": needed, "miss": needed - head, "pump": case.needed_head_m}
            message = say("heat.short-head", case=say(f"heat.in-{case.name}"), place=worst.name, **values)
            places = list(dict.fromkeys(own[2].node for own in short))
            self._review.find("available-head", Severity.ERROR, message, places, (head, needed, "m"))
