"""Design flows from the consumers alone."""

from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.design import Design, HotWater
from ifcplumb.calc.flows.demand import building_demand
from ifcplumb.calc.flows.norms import group_of
from ifcplumb.calc.flows.pools import Occupancy, Pool
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.results import Assumption, Demand


def demand_without_model(design: Design) -> tuple[Demand, tuple[Assumption, ...]]:
    edition, notes, hot_water = load_edition(design.code), Notes(), design.hot_water or HotWater.CENTRAL
    pools = [Pool([group_of(given, False, hot_water, design, edition, notes)]) for given in design.consumers]
    return building_demand(Occupancy(pools, {}, hot_water), design, edition, notes), notes.assumptions
