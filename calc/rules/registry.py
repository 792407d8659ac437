"""Every rule, in the order in which they are reported."""

from ifcplumb.calc.rules import model, sewer, water
from ifcplumb.calc.rules.judging import Rule

RULES: dict[str, Rule] = {
    "water-velocity": water.water_velocity,
    "static-head": water.static_head,
    "supply-head": water.supply_head,
    "meter-size": water.meter_size,
    "fixture-unconnected": model.fixture_unconnected,
    "stack-size": sewer.stack_size,
    "sewer-slope": sewer.sewer_slope,
    "drain-size": sewer.drain_size,
    "outlet-length": sewer.outlet_length,
    "occupancy": model.occupancy,
    "layout": model.layout,
    "near-miss": model.near_miss,
    "open-boundary": model.open_boundary,
    "port-link": model.defects("port-link"),
    "diameter-conflict": model.defects("diameter-conflict"),
    "system-conflict": model.defects("system-conflict"),
    "broken-element": model.defects("broken-element"),
    "duplicate-guid": model.defects("duplicate-guid"),
    "project-file": model.defects("project-file"),
}
