"""Verdicts that the terminal and the reports word alike."""

from ifcplumb.calc.supply_results import SupplyResult
from ifcplumb.topology.message import Message, say


def booster_verdict(supply: SupplyResult) -> Message:
    return say({True: "booster.needed", False: "booster.not-needed", None: "booster.unknown"}[supply.booster_needed])
