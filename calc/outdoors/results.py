"""The parts that the results of a town and of a heat network share."""

from dataclasses import dataclass

from ifcplumb.calc.design import Severity
from ifcplumb.calc.supply_results import PumpChoice
from ifcplumb.topology.message import Message

XY = tuple[float, float]


@dataclass(frozen=True, slots=True)
class OutdoorFinding:
    """`places` are the ids of the nodes or pipes at fault, the worst first; `measured` is the worst one's."""

    rule: str
    severity: Severity
    clause: Message
    message: Message
    places: tuple[str, ...] = ()
    guids: tuple[str, ...] = ()
    measured: float | None = None
    limit: float | None = None
    unit: str | None = None


@dataclass(frozen=True, slots=True)
class PumpSet:
    """`flow_l_s` and `power_kw` are of all `duty` pumps. `choice` is from the user's curves, `mark` from a list."""

    purpose: str
    flow_l_s: float
    head_m: float
    static_head_m: float
    duty: int
    standby: int
    power_kw: float
    choice: PumpChoice | None
    mark: str | None = None
