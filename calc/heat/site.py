"""How a heat network is laid, and in what ground."""

from dataclasses import dataclass
from enum import StrEnum

from ifcplumb.calc.design import Ground
from ifcplumb.topology.message import Message, say

HEAT_CODE = "snip-heat"


class Laying(StrEnum):
    CHANNEL = "channel"
    TUNNEL = "tunnel"
    BURIED = "buried"  # with no channel
    OVERHEAD = "overhead"


class Soil(StrEnum):
    """The special ground of section 13 that the code for buildings does not have."""

    SALINE = "saline"
    SWELLING = "swelling"
    PEAT = "peat"


class FrozenSoil(StrEnum):
    """The rows of table 7."""

    CLAY = "clay"
    SAND = "sand"
    COARSE = "coarse"


@dataclass(frozen=True, slots=True)
class HeatSite:
    """`special_ground` is what section 13 applies to, so its subsiding ground is of type II.

    `strain_mm_m` is that of mined ground (13.36).
    """

    special_ground: frozenset[Ground | Soil] = frozenset()
    strain_mm_m: float = 0.0
    subsides_slightly: bool = False  # type I
    subsiding_layer_m: float | None = None
    permafrost_soil: FrozenSoil | None = None
    permafrost_c: float | None = None
    gas_mpa: float | None = None
    has_drainage: bool = False  # a drain runs along the network (9.6)
    channel_wall_mm: float | None = None

    @property
    def fears_water(self) -> bool:
        """Clauses 13.41 to 13.53 apply."""
        return not self.special_ground.isdisjoint((Ground.SUBSIDING, Soil.SALINE, Soil.SWELLING))


def clause(number: str) -> Message:
    """Of SNiP 2.04.07-86*: "5.12", or "app 4"."""
    key = "clause.appendix" if number.startswith("app ") else "clause"
    return say(key, code=say("code.snip-heat"), number=number.removeprefix("app "))
