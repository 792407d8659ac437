"""The least distances of appendices 6 and 7, and of section 13."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from ifcplumb.calc.design import Ground
from ifcplumb.calc.heat.site import HeatSite, Laying, Soil
from ifcplumb.calc.tables import read_table

_PACKAGE = "ifcplumb.calc.heat.route"
_DISTANCES, _GAPS = read_table(_PACKAGE, "distances.csv"), read_table(_PACKAGE, "gaps.csv")
_FROZEN_CEILING_M, _FROZEN_FLOOR_M = 0.1, 0.05  # 13.28


class Way(StrEnum):
    VERTICAL = "vertical"
    HORIZONTAL = "horizontal"


class Obstacle(StrEnum):
    GROUND = "ground"
    GROUND_AT_INLET = "ground_at_inlet"
    GROUND_UNDER_WIDE = "ground_under_wide"  # under a group of pipes wider than 1.5 m
    WATER = "water"
    WATER_MAIN = "water_main"  # of DN500 and more
    SEWER = "sewer"
    RAIN = "rain"
    GAS = "gas"
    CABLE = "cable"
    BUILDING = "building"
    ROAD = "road"
    FOOTWAY = "footway"
    RAILWAY = "railway"
    TRAMWAY = "tramway"
    TREE = "tree"
    SHRUB = "shrub"
    POLE = "pole"
    FENCE = "fence"


@dataclass(frozen=True, slots=True)
class Limit:
    """Under `least_m` is an error; from there up to `most_m` the verdict turns on what `depends` names."""

    least_m: float
    usual_m: float
    most_m: float
    depends: str
    clause: str


class Gaps(NamedTuple):
    wall_m: float
    ceiling_m: float
    floor_m: float
    beside_m: float
    above_m: float


def conditions(site: HeatSite, is_open: bool, is_steam: bool) -> frozenset[str]:
    """The words of the table's `when` that hold."""
    ground, layer, frost, gas = site.special_ground, site.subsiding_layer_m, site.permafrost_c, site.gas_mpa
    holds = {
        "steam": is_steam,
        "open": is_open and not is_steam,
        "drained": site.has_drainage,
        "subsiding": site.subsides_slightly or Ground.SUBSIDING in ground,
        "fears-water": site.fears_water,
    }
    words = {word for word, is_so in holds.items() if is_so} | {one.value for one in Soil if one in ground}
    words.add("gas-unknown" if gas is None else "gas-0.3" if gas <= 0.3 else "gas-0.6" if gas <= 0.6 else "gas-1.2")
    if Ground.SUBSIDING in ground:
        words.add(
            "layer-unknown"
            if layer is None
            else "layer-5"
            if layer <= 5
            else "layer-12"
            if layer <= 12
            else "layer-over-12"
        )
    if Ground.PERMAFROST in ground:
        if site.permafrost_soil is None or frost is None:
            words.add("frost-unknown")
        else:
            words |= {site.permafrost_soil.value, "frost-0" if frost >= -2 else "frost-2" if frost >= -4 else "frost-4"}
    return frozenset(words)


@cache
def distance(way: Way, obstacle: Obstacle, laying: Laying, dn: int, holding: frozenset[str]) -> Limit | None:
    """None where the code sets no distance."""
    limits = [
        Limit(
            float(row["least_m"] or row["limit_m"]),
            float(row["limit_m"]),
            float(row["most_m"] or row["limit_m"]),
            row["depends"],
            row["clause"],
        )
        for row in _DISTANCES
        if row["way"] == way
        and obstacle in row["subject"].split()
        and laying in row["laying"].split()
        and int(row["dn_from"] or 0) <= dn <= int(row["dn_to"] or dn)
        and holding.issuperset(row["when"].split())
    ]
    if not limits:
        return None
    strictest = max(limits, key=lambda one: (one.most_m, one.least_m))
    least, usual = max(one.least_m for one in limits), max(one.usual_m for one in limits)
    return Limit(least, usual, strictest.most_m, strictest.depends, strictest.clause)


@cache
def gaps(laying: Laying, dn: int, is_frozen: bool) -> Gaps:
    """With no channel the code sets none, and the pipes must only not cut into one another."""
    if laying is Laying.BURIED:
        return Gaps(0.0, 0.0, 0.0, 0.0, 0.0)
    rows = [row for row in _GAPS if (row["laying"] == Laying.CHANNEL) == (laying is Laying.CHANNEL)]
    row = next((row for row in rows if dn <= int(row["dn_to"])), rows[-1])
    found = Gaps(*(int(row[f"{name}m"]) / 1000 for name in Gaps._fields))
    if is_frozen and laying is Laying.CHANNEL:
        return found._replace(ceiling_m=found.ceiling_m + _FROZEN_CEILING_M, floor_m=found.floor_m + _FROZEN_FLOOR_M)
    return found
