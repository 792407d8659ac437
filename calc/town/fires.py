"""How many fires burn at once, and what each takes (the town guide, section 3)."""

from dataclasses import replace

from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.design import Severity
from ifcplumb.calc.fire.jets_by_class import most_flow_by_storeys_l_s
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.pressure_design import BuildingUse
from ifcplumb.calc.town.demand import CODE
from ifcplumb.calc.town.design import Consumer, Plant, TownDesign
from ifcplumb.calc.town.results import FireSite, TownFire
from ifcplumb.calc.town.tables import rows
from ifcplumb.topology.message import Message, say

_LOW_STOREYS, _TALLEST_HOUSE = 2, 25
_SMALL_PLANT_HA = 150.0
_ONE_FIRE_RESIDENTS, _TWO_FIRES_RESIDENTS = 10_000, 25_000
_HOURS = 3.0
_VOLUMES = ("1", "5", "25", "50", "150")


def settlement_fires(residents: float, storeys: int) -> tuple[int, float]:
    """SP 8.13130.2020, table 1: the number of fires, and the outdoor flow of each.

    >>> settlement_fires(30_000, 2)
    (2, 20.0)
    """
    row = next(one for one in rows("settlement_fires") if residents <= 1000 * float(one["most_thousands"]))
    return int(row["fires"]), float((storeys <= _LOW_STOREYS and row["low_l_s"]) or row["high_l_s"])


def building_fire_l_s(use: BuildingUse, storeys: int, volume_m3: float) -> float | None:
    """The outdoor flow. In place of a blank it takes the next cell for a larger, or else for a taller, building."""
    own = "dwelling" if use is BuildingUse.DWELLING else "public"
    cells = (
        row[volume]
        for row in rows("building_fires")
        if row["use"] == own and storeys <= int(row["to_storeys"])
        for volume in _VOLUMES
        if volume_m3 <= 1000 * float(volume)
    )
    return next((float(cell) for cell in cells if cell), None)


def town_fire(design: TownDesign, review: Review) -> tuple[TownFire, tuple[FireSite, ...]]:
    """The greatest fires; and, if they are all in the town or all at the plant, those of the other place."""
    plan, plant, storeys = design.fire, design.plant, max(design.town_storeys, *design.storeys)
    count, table = settlement_fires(design.residents, storeys)
    indoor = _indoor(BuildingUse.DWELLING, storeys, plan.indoor_l_s, review)
    houses = FireSite("town", None, _houses_l_s(table, storeys), indoor)
    public = [site for one in design.consumers if not one.is_watering and (site := _site(one, review))]
    by_code = max(one.outdoor_l_s for one in (houses, *public))
    outdoor = plan.outdoor_l_s or by_code
    if plan.outdoor_l_s is None and outdoor > table:
        review.notes.assume("fire.outdoor_l_s", outdoor, "town.largest-building", table=table)
    if outdoor < by_code:
        message = say("town.small-fire", flow=outdoor, needed=by_code)
        review.find("fire-flow", Severity.WARNING, message, (), (outdoor, by_code, "l/s"))
    ranked = sorted([houses] * max(count, plan.town_fires or 0) + public, key=lambda one: -one.indoor_l_s)
    in_town = [replace(one, outdoor_l_s=outdoor) for one in ranked]
    works = (
        [FireSite("plant", one.name, one.outdoor_fire_l_s, one.indoor_fire_l_s, plant.node) for one in plant.buildings]
        if plant
        else []
    )
    works.sort(key=lambda one: -one.flow_l_s)
    town, own, reason = _at_once(design, in_town[:count], works, review)
    needed = town + own
    if plan.town_fires is not None or plan.plant_fires is not None:
        town = town if plan.town_fires is None else plan.town_fires
        own, reason = own if plan.plant_fires is None else plan.plant_fires, say("town.fires-given")
    fires = (*in_town[:town], *(works * own)[:own])
    if len(fires) < needed:
        review.find("fire-flow", Severity.WARNING, say("town.few-fires", count=len(fires), needed=needed))
    if unused := plan.nodes[town:]:
        review.find("fire-flow", Severity.WARNING, say("town.unused-fire-node", node=unused[0], count=town), unused)
    if plan.hours is None:
        review.notes.assume("fire.hours", _HOURS, "town.fire-hours")
    others: list[FireSite] = []
    if not town:
        others = in_town[: max(min(count, len(fires)), 1)]
    elif not own and plan.plant_fires is None:
        others = (works * needed)[: _plant_fires(plant)]
    flow = sum(one.flow_l_s for one in fires)
    return TownFire(reason, table, plan.hours or _HOURS, flow, fires, (houses, *public, *works)), tuple(others)


def _houses_l_s(table_l_s: float, storeys: int) -> float:
    """Even the smallest tall house may take more than the settlement's table gives."""
    if storeys <= _LOW_STOREYS:
        return table_l_s
    return max(table_l_s, building_fire_l_s(BuildingUse.DWELLING, min(storeys, _TALLEST_HOUSE), 0.0) or 0.0)


def _plant_fires(plant: Plant | None) -> int:
    return 0 if plant is None else 1 if plant.area_ha <= _SMALL_PLANT_HA else 2


def _at_once(
    design: TownDesign, in_town: list[FireSite], works: list[FireSite], review: Review
) -> tuple[int, int, Message]:
    """The numbers of fires in the town and at the plant."""
    if design.plant is None:
        return len(in_town), 0, say("town.fires-town")
    own = _plant_fires(design.plant)
    if design.residents > _TWO_FIRES_RESIDENTS:
        if design.fire.town_fires is None or design.fire.plant_fires is None:
            review.notes.assume("fire.town_fires", len(in_town), "town.all-fires")
        return len(in_town), own, say("town.fires-all")
    if own == 1 and design.residents > _ONE_FIRE_RESIDENTS:
        return 1, 1, say("town.fires-each")
    largest = sorted([*in_town, *(works * own)[:own]], key=lambda one: -one.flow_l_s)[:own]
    town = sum(one.place == "town" for one in largest)
    return town, own - town, say("town.fires-largest", count=own)


def _site(one: Consumer, review: Review) -> FireSite | None:
    outdoor = one.outdoor_fire_l_s
    if outdoor is None and one.storeys and one.volume_m3:
        outdoor = building_fire_l_s(one.use, one.storeys, one.volume_m3)
        if outdoor is not None:
            review.notes.assume("consumers.outdoor_fire_l_s", outdoor, "town.old-table", name=one.name)
    if outdoor is None:
        review.skip("fire-flow", say("town.no-building-fire", name=one.name))
    if outdoor is None and one.indoor_fire_l_s is None and not one.storeys:
        return None
    return FireSite(
        "town", one.name, outdoor or 0.0, _indoor(one.use, one.storeys, one.indoor_fire_l_s, review, one.name)
    )


def _indoor(use: BuildingUse, storeys: int | None, given: float | None, review: Review, name: str = "") -> float:
    if given is not None:
        return given
    flow = most_flow_by_storeys_l_s(load_edition(CODE), use, storeys) if storeys else None
    key, what = ("consumers.indoor_fire_l_s", name) if name else ("fire.indoor_l_s", say("town.houses"))
    if flow is None:
        review.skip("fire-flow", say("town.no-indoor-fire", name=what, key=key))
    elif flow:
        review.notes.assume(key, flow, "town.indoor-by-storeys", name=what)
    return flow or 0.0
