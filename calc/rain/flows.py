"""The catchments and their design flows (20.9, 20.11)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from ifcplumb.calc.notes import Notes
from ifcplumb.calc.rain.design import RainDesign
from ifcplumb.calc.rain.results import Catchment, Rain, RoofDrainage, RoofResult
from ifcplumb.calc.rain.tables import RainTables
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import RoofBasis
from ifcplumb.topology.rain.catchments import Patch, drains_by_roof, patches
from ifcplumb.topology.rain.roof import RoofLevel

M2_IN_HECTARE = 10_000


def short_rain_l_s_ha(design: RainDesign, tables: RainTables) -> float | None:
    """Formula (36): q5 = 4^n q20."""
    if design.q20_l_s_ha is None or design.n is None:
        return None
    return math.pow(tables.short_rain_base, design.n) * design.q20_l_s_ha


def rain_flow_l_s(flat_m2: float, pitched_m2: float, design: RainDesign, tables: RainTables) -> float | None:
    """Formulas (34) and (35): Q = F q20 / 10000 and Q = F q5 / 10000. None if an intensity that it needs is missing."""
    q20, q5 = design.q20_l_s_ha, short_rain_l_s_ha(design, tables)
    if q20 is None or (pitched_m2 and q5 is None):
        return None
    return (flat_m2 * q20 + pitched_m2 * (q5 or 0.0)) / M2_IN_HECTARE


def drain_name(index: int) -> str:
    return f"Вр-{index + 1}"


def rain_on(
    roofs: tuple[RoofLevel, ...], drains: Sequence[Point | None], design: RainDesign, tables: RainTables, notes: Notes
) -> Rain:
    """All but the rows of the drains."""
    rain = Rain(q20_l_s_ha=design.q20_l_s_ha, n=design.n, q5_l_s_ha=short_rain_l_s_ha(design, tables))
    if roofs:
        found, rows = list(patches(roofs, drains)), tuple(_roofs(roofs, drains, design))
    elif design.roof_area_m2:
        owners: list[int | None] = [*range(len(drains))] or [None]
        found = [Patch(0, one, shapely.Polygon(), ((0.0, 1.0),), 0.0) for one in owners]
        is_flat = (design.slope or 0.0) <= tables.flat_slope
        drainage = RoofDrainage.DRAINS if drains else RoofDrainage.NONE if is_flat else RoofDrainage.GUTTERS
        rows = (RoofResult(1, RoofBasis.STATED, None, drainage, ()),)
    else:
        return rain
    catchments = tuple(_catchments(found, design, tables))
    area, pitched = sum(one.area_m2 for one in catchments), sum(one.pitched_m2 for one in catchments)
    rain = replace(
        rain,
        area_m2=area,
        flow_l_s=rain_flow_l_s(area - pitched, pitched, design, tables),
        roof_area_m2=sum(one.roof_area_m2 for one in catchments),
        wall_area_m2=sum(one.wall_area_m2 for one in catchments),
        pitched_m2=pitched,
        roofs=rows,
        catchments=catchments,
    )
    _note(rain, len(drains), design, notes)
    return rain


def _roofs(roofs: tuple[RoofLevel, ...], drains: Sequence[Point | None], design: RainDesign) -> Iterator[RoofResult]:
    drained = drains_by_roof(roofs, drains)
    for number, roof in enumerate(roofs):
        if number in drained:
            drainage = RoofDrainage.DRAINS
        elif roof.sheds_to is not None:
            drainage = RoofDrainage.LOWER_ROOF
        else:
            drainage = RoofDrainage.NONE if roof.is_flat(design.slope) else RoofDrainage.GUTTERS
        guids = tuple(dict.fromkeys(face.guid for face in roof.faces))
        yield RoofResult(number + 1, roof.basis, roof.level_m, drainage, guids)


def _catchments(found: list[Patch], design: RainDesign, tables: RainTables) -> Iterator[Catchment]:
    """A stated area is shared as the measured one is. Walls take the intensity of the roof that they stand over."""

    def area(own: Sequence[Patch], only_pitched: bool = False) -> float:
        return sum(
            m2
            for patch in own
            for slope, m2 in patch.slopes
            if not only_pitched or tables.takes_short_rain(slope if design.slope is None else design.slope)
        )

    whole, walls = area(found), sum(patch.wall_m2 for patch in found)
    scale = (design.roof_area_m2 or whole) / whole
    for patch in found:
        wall, level = patch.wall_m2, [one for one in found if one.roof == patch.roof]
        if design.wall_area_m2 is not None:
            wall = design.wall_area_m2 * (wall / walls if walls else area([patch]) / whole)
        total = scale * area([patch]) + tables.wall_share * wall
        pitched = scale * area([patch], True) + tables.wall_share * wall * area(level, True) / area(level)
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(patch.plan)))
        yield Catchment(
            roof=patch.roof + 1,
            drain=None if patch.drain is None else drain_name(patch.drain),
            roof_area_m2=scale * area([patch]),
            wall_area_m2=wall,
            area_m2=total,
            pitched_m2=pitched,
            flow_l_s=rain_flow_l_s(total - pitched, pitched, design, tables),
            rings=tuple(tuple((x, y) for x, y in ring.coords) for ring in rings),
        )


def _note(rain: Rain, drains: int, design: RainDesign, notes: Notes) -> None:
    bases = {roof.basis for roof in rain.roofs}
    for basis in (RoofBasis.SLAB, RoofBasis.ROOMS) if design.roof_area_m2 is None else ():
        if basis in bases:
            area = sum(one.roof_area_m2 for one in rain.catchments if rain.roofs[one.roof - 1].basis is basis)
            notes.assume("rain.roof_area_m2", round(rain.roof_area_m2 or 0.0, 1), f"assume.roof-{basis}", area=area)
    if design.q20_l_s_ha is None:
        return
    if design.slope is None and not rain.pitched_m2:
        notes.assume("rain.slope", 0.0, "assume.roof-level")
    if design.wall_area_m2 is None and not rain.wall_area_m2:
        notes.assume("rain.wall_area_m2", 0.0, "assume.roof-no-walls")
    if drains > 1:
        notes.assume(
            "rain.roof_area_m2", None, "assume.rain-equal" if RoofBasis.STATED in bases else "assume.rain-nearest"
        )
