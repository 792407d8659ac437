"""Sizes a building's water and sewer pipes from its IFC model, by the Russian codes.

The names in `__all__` are the public interface. Heavy libraries load on first use.
"""

from ifcplumb.api import (
    audit,
    check,
    compare,
    describe,
    flows,
    graph,
    heat,
    init,
    inspect,
    plugin,
    rows,
    sample,
    size,
    table,
    to_dict,
    town,
)
from ifcplumb.calc.comparison import Comparison
from ifcplumb.calc.heat.results import HeatResults
from ifcplumb.calc.results import Demand, Results
from ifcplumb.calc.town.results import TownResults
from ifcplumb.export.inspection import Inspection
from ifcplumb.export.portfolio.records import Portfolio
from ifcplumb.listing import list_rows
from ifcplumb.topology.errors import InputError

__all__ = [
    "Comparison",
    "Demand",
    "HeatResults",
    "InputError",
    "Inspection",
    "Portfolio",
    "Results",
    "TownResults",
    "audit",
    "check",
    "compare",
    "describe",
    "flows",
    "graph",
    "heat",
    "init",
    "inspect",
    "list_rows",
    "plugin",
    "rows",
    "sample",
    "size",
    "table",
    "to_dict",
    "town",
]
