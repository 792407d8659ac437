"""Proposes internal drains for the flat roofs of a building that has none."""

import math
from dataclasses import dataclass, replace

from ifcplumb.calc.catalogue.matching import match_pipes
from ifcplumb.calc.design import Design
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.proposal_sizes import diameters_of
from ifcplumb.calc.rain.flows import rain_on
from ifcplumb.calc.rain.results import Rain, RoofDrainage
from ifcplumb.calc.rain.sizing import SizedRain
from ifcplumb.calc.rain.tables import rain_tables
from ifcplumb.calc.results import Assumption, Role
from ifcplumb.topology.hints import Hints
from ifcplumb.topology.kinds import System
from ifcplumb.topology.layout.drawing import elements_of
from ifcplumb.topology.layout.options import LayoutOptions
from ifcplumb.topology.layout.plans import house_of
from ifcplumb.topology.layout.rain import OUTLET_SLOPE, Downpipe, RainBrief, RainLayout
from ifcplumb.topology.layout.rain_drains import widest_gap_m
from ifcplumb.topology.layout.schedule import Opening
from ifcplumb.topology.model import Building
from ifcplumb.topology.network import Network, build_network, with_network
from ifcplumb.topology.surroundings.site import Site

_MORE_TRIED = 6
_SLOPE_ROUNDS = 3


@dataclass(frozen=True, slots=True)
class RainProposal:
    elements: Building
    network: Network
    openings: tuple[Opening, ...]
    assumptions: tuple[Assumption, ...]


def propose_rain(network: Network, design: Design, options: LayoutOptions, first_id: int) -> RainProposal | None:
    """Like a fire system, it touches nothing that is there, so it is joined by itself."""
    building, tables = network.building, rain_tables(design.edition)
    if design.rain.q20_l_s_ha is None or network.rain.drains:
        return None
    site = Site(network, design.ground_m)
    # A yard's storm sewer drains no roof; rain pipes that rise through the building do.
    rain_pipes = (pipe for pipe in building.pipes if network.system_of(pipe) is System.RAIN)
    if any(not pipe.path or max(point[2] for point in pipe.path) > site.entrance_m + 1 for pipe in rain_pipes):
        return None
    bare = rain_on(building.roofs, [], design.rain, tables, Notes())
    flat = [one.number - 1 for one in bare.roofs if one.drainage is RoofDrainage.NONE and building.roofs]
    house = house_of(building) if flat else None
    if house is None:
        return None
    from_inlet_m = design.edition.limits.inlet_outlet_m
    brief = RainBrief(from_inlet_m, min(tables.hatch_spacings.values()), design.rain.open_outlet, options)
    layout, downpipes = RainLayout(house, network, site, brief), list[Downpipe]()
    most_l_s = design.rain.drain_l_s or min(tables.risers.values())
    for number in flat:
        downpipes += _enough(
            layout, building, number, bare, downpipes, design, min(most_l_s, max(tables.risers.values()))
        )
    if not downpipes:
        return None
    seed = min(face.guid for roof in building.roofs for face in roof.faces)

    def joined(own: Building) -> Network:
        return build_network(replace(own, storeys=building.storeys), Hints())

    slopes = dict.fromkeys(downpipes, OUTLET_SLOPE)
    for _ in range(_SLOPE_ROUNDS):
        drawing = layout.draw(downpipes, slopes)
        elements = elements_of(drawing, house.frame, building.storeys, seed, first_id)
        whole = with_network(network, joined(elements))
        stock = match_pipes(whole.building.pipes, list(map(whole.system_of, whole.building.pipes)), design, Notes())
        outcomes, before = SizedRain(whole, site, design, stock, Notes()).pipes, dict(slopes)
        ends = {one.end: one for one in downpipes}
        for line, pipe in zip(drawing.lines, elements.pipes, strict=True):
            required = outcomes[pipe].required
            if line.is_entry and outcomes[pipe].role is Role.OUTLET and required and required.slope:
                slopes[ends[line.end[:2]]] = max(slopes[ends[line.end[:2]]], required.slope)
        if slopes == before:
            break
    sized = (
        replace(one, diameters=diameters_of(own)) if (own := outcomes[one].required) else one for one in elements.pipes
    )
    elements, notes = replace(elements, pipes=tuple(sized)), Notes()
    notes.assume("layout.propose", None, "assume.rain-layout", count=len(downpipes))
    if design.rain.drain_l_s is None:
        notes.assume("rain.drain_l_s", most_l_s, "assume.rain-rating")
    if not design.rain.open_outlet:
        notes.assume("rain.open_outlet", "false", "assume.rain-buried")
    return RainProposal(elements, joined(elements), tuple(layout.openings(downpipes)), notes.assumptions)


def _enough(
    layout: RainLayout,
    building: Building,
    number: int,
    bare: Rain,
    others: list[Downpipe],
    design: Design,
    most_l_s: float,
) -> list[Downpipe]:
    """The fewest for one roof that meet 20.4 and overload no drain; failing that, the try that comes nearest."""
    tables, frame = rain_tables(design.edition), layout.house.frame
    flows = [one.flow_l_s for one in bare.catchments if one.roof == number + 1]
    if flows[0] is None:
        return []
    least = max(round(tables.least_drains), math.ceil(flows[0] / most_l_s - 1e-9))
    tries: list[tuple[float, list[Downpipe]]] = []
    for count in range(least, least + _MORE_TRIED + least // 2):
        own = layout.downpipes(building.roofs[number], count, others)
        rain = rain_on(building.roofs, [frame.world(one.hung[0]) for one in own], design.rain, tables, Notes())
        loads: dict[str | None, float] = {}
        for one in (one for one in rain.catchments if one.drain):
            if one.flow_l_s is None:
                return []
            loads[one.drain] = loads.get(one.drain, 0.0) + one.flow_l_s
        if not loads:
            break
        spacing = widest_gap_m([one.hung[0][:2] for one in own]) / tables.drain_spacing_m
        tries.append((max(max(loads.values()) / most_l_s, spacing, tables.least_drains / len(own)), own))
        if tries[-1][0] <= 1 or len(own) < count - 2:
            break
    return min(tries, key=lambda pair: (pair[0] > 1, round(pair[0], 1)))[1] if tries else []
