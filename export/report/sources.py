"""What the chapters say alike of a source of water."""

from ifcplumb.calc.design import HotWater
from ifcplumb.calc.results import Results
from ifcplumb.calc.supply_results import SupplyResult
from ifcplumb.topology.kinds import DESIGNATIONS, System


def mark_of(results: Results, supply: SupplyResult) -> str:
    """В1, or "В1 (2)" where the system has several sources."""
    own = [one for one in results.supplies if one.system is supply.system]
    number = next(number for number, one in enumerate(own, 1) if one is supply)
    return DESIGNATIONS[supply.system] + (f" ({number})" if own[1:] else "")


def inlets_of(results: Results, system: System) -> list[SupplyResult]:
    """The head under a tank is no inlet's."""
    return [one for one in results.supplies if one.system is system and one.source_kind != "tank"]


def most_demanding(supplies: list[SupplyResult]) -> SupplyResult | None:
    return max(supplies, key=lambda one: one.required_head_m or 0.0, default=None)


def is_after_heater(results: Results, supply: SupplyResult) -> bool:
    is_heated_here = results.hot_water in (HotWater.HEATER, HotWater.LOCAL)
    return is_heated_here and supply.system is System.HOT and supply.source_kind != "tank"


def has_pump(results: Results, supply: SupplyResult) -> bool:
    """Whether all the boosting that its system needs is done by pumps of the model."""
    own = [pump.guid for pump in results.pumps if pump.system is supply.system]
    return bool(own) and all(own)
