"""How a heat network is laid, and in what ground."""

from dataclasses import dataclass
from enum import StrEnum

from ifcplumb.calc.design import Ground
from ifcplumb.topology.message import Message, say


class Laying(StrEnum):
    CHANNEL = "channel"
    TUNNEL = "tunnel"
    BURIED = "buried"  # with no channel
    OVERHEAD = "overhead"


@dataclass(frozen=True, slots=True)
class HeatSite:
    """`strain_mm_m` is that of mined ground (13.36)."""

    special_ground: frozenset[Ground] = frozenset()
    strain_mm_m: float = 0.0


def clause(number: str) -> Message:
    """Of SNiP 2.04.07-86*: "5.12", or "app 4"."""
    key = "clause.appendix" if number.startswith("app ") else "clause"
    return say(key, code=say("code.snip-heat"), number=number.removeprefix("app "))
