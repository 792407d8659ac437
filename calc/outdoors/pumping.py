"""A set of pumps at a station."""

from collections.abc import Sequence
from dataclasses import dataclass

from ifcplumb.calc.design import Severity
from ifcplumb.calc.outdoors.results import PumpSet
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.pressure_design import Curve
from ifcplumb.calc.pumps.curves import Duty, choose, power_kw
from ifcplumb.topology.message import say


@dataclass(frozen=True, slots=True)
class PumpShelf:
    curves: Sequence[Curve] | None
    efficiency: float

    def pump_set(self, purpose: str, duty: Duty, count: int, standby: int, review: Review) -> PumpSet:
        choice = None
        if self.curves and duty.head_m > 0 and duty.flow_l_s > 0:
            choice = choose(self.curves, [count], duty, self.efficiency, is_example=False)
        if choice and choice.shortfall_m:
            values = {"flow": duty.flow_l_s * 3.6 / count, "head": duty.head_m, "shortfall": choice.shortfall_m}
            message = say("outdoor.pump-short", purpose=say(f"purpose.{purpose}"), model=choice.model, **values)
            review.find("pump-duty", Severity.ERROR, message, (), (duty.head_m - choice.shortfall_m, duty.head_m, "m"))
        if not (choice and choice.efficiency):
            review.notes.assume("pumps.efficiency", self.efficiency, "assume.efficiency")
        power = power_kw(duty.flow_l_s, duty.head_m, (choice and choice.efficiency) or self.efficiency)
        return PumpSet(purpose, duty.flow_l_s, duty.head_m, duty.static_m, count, standby, power, choice)
