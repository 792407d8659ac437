"""Design flows from the consumers alone."""

from ifcplumb.calc.design import Design, HotWater
from ifcplumb.calc.flows.demand import building_demand
from ifcplumb.calc.flows.norms import group_of
from ifcplumb.calc.flows.pools import Occupancy, Pool
from ifcplumb.calc.flows.provenance import note_norms
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.results import Assumption, Demand


def demand_without_model(design: Design) -> tuple[Demand, tuple[Assumption, ...]]:
    edition, notes, hot_water = design.edition, Notes(), design.hot_water or HotWater.CENTRAL
    pools = [Pool([group_of(given, False, hot_water, design, edition, notes)]) for given in design.consumers]
    occupancy = Occupancy(pools, {}, hot_water)
    note_norms(occupancy, edition, notes)
    return building_demand(occupancy, design, edition, notes), notes.assumptions
