"""Proposes a fire system for a building that needs one and has none."""

from dataclasses import dataclass, replace

from ifcplumb.calc.calculation import calculate, needed_fire
from ifcplumb.calc.design import Design
from ifcplumb.calc.drainage_design import YardDesign
from ifcplumb.calc.fire.need import jets_at_a_point
from ifcplumb.calc.pressure_design import CostDesign, TankDesign
from ifcplumb.calc.proposal_sizes import with_sizes
from ifcplumb.calc.results import Results
from ifcplumb.topology.hints import Hints
from ifcplumb.topology.kinds import DeviceKind, Material, System
from ifcplumb.topology.layout.designer import ground_and_frost_m
from ifcplumb.topology.layout.drawing import elements_of
from ifcplumb.topology.layout.fire import FireBrief, FireLayout
from ifcplumb.topology.layout.options import LayoutOptions
from ifcplumb.topology.layout.plans import house_of
from ifcplumb.topology.layout.schedule import Opening
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Defect
from ifcplumb.topology.network import Network, build_network
from ifcplumb.topology.surroundings.bulk import Bulk
from ifcplumb.topology.surroundings.site import Site


@dataclass(frozen=True, slots=True)
class FireProposal:
    elements: Building
    network: Network
    openings: tuple[Opening, ...]


def propose_fire(network: Network, design: Design, options: LayoutOptions, first_id: int) -> FireProposal | None:
    """It is a separate system, which touches nothing that is there, so it is joined and sized by itself."""
    building = network.building
    is_drawn = any(one.kind is DeviceKind.FIRE_VALVE for one in building.devices)
    if is_drawn or any(network.system_of(pipe) in (None, System.FIRE) for pipe in building.pipes):
        return None
    site = Site(network, design.ground_m)
    fire, edition = needed_fire(network, site, design), design.edition
    house = house_of(building) if fire.required and fire.reach_m else None
    if house is None or fire.reach_m is None:
        return None
    used = Bulk(building, site).used_floors.values()
    brief = FireBrief(
        floors_m=tuple(rooms[0].bottom_m for rooms in used if rooms[0].outline),
        reach_m=fire.reach_m,
        jets=fire.jets,
        at_a_point=jets_at_a_point(fire, edition)[0],
        valve_height_m=edition.limits.fire_valve_m,
        most_on_dead_end=edition.limits.one_inlet_fire_valves,
        options=options,
    )
    layout = FireLayout(house, network, brief)
    if not (layout.main and layout.inlet):
        return None
    seed = min([one.guid for one in building.fixtures] or [one.guid for one in building.spaces], default="fire")
    alone = replace(design, consumers=(), tanks=TankDesign(), least_cost=CostDesign(), yard=YardDesign())

    def joined(own: Building) -> Network:
        return build_network(replace(own, storeys=building.storeys), Hints())

    def tried(has_pumps: bool) -> tuple[Building, Results]:
        drawing = layout.draw(has_pumps, *ground_and_frost_m(house, options))
        own = elements_of(drawing, house.frame, building.storeys, seed, first_id)
        own = replace(
            own,
            pipes=tuple(replace(pipe, material=Material.STEEL) for pipe in own.pipes),
            devices=tuple(
                replace(one, dn=fire.valve_dn) if one.kind is DeviceKind.FIRE_VALVE else one for one in own.devices
            ),
        )
        return own, calculate(joined(own), alone, (), fire)

    elements, trial = tried(has_pumps=False)
    if trial.pumps:
        elements, trial = tried(has_pumps=True)
    elements, place = with_sizes(elements, trial), house.frame.world((*layout.inlet.wall, layout.inlet_plan.level_m))
    faults = (
        Defect("layout", say(f"layout.inlet-{one}", storey=layout.inlet_plan.name), (), place)
        for one in layout.inlet.faults
    )
    return FireProposal(elements, joined(replace(elements, defects=tuple(faults))), tuple(layout.openings))
