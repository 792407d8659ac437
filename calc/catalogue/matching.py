"""Finds the series and the size of a pipe as it is drawn."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ifcplumb.calc.catalogue.series import Series, Size, Use, all_series, sizes_of, stand_ins
from ifcplumb.calc.design import Design
from ifcplumb.calc.notes import Notes
from ifcplumb.topology.kinds import Material, System
from ifcplumb.topology.model import Diameters, Pipe

_SAME_MM = 0.65
_STANDARD_DN = (6, 8, 10, 12, 15, 20, 25, 32, 40, 50, 65, 75, 80, 85, 100, 125, 150, *range(200, 3001, 50))
_NOT_FOR = {Use.WATER: (75, 85), Use.SEWER: (65, 80)}
_DEFAULTS = {Use.WATER: "steel-gost3262", Use.SEWER: "cast-iron"}


@dataclass(frozen=True, slots=True)
class Stock:
    series: Series  # that the required size comes from
    modelled: Size | None


def use_of(system: System | None) -> Use:
    return Use.SEWER if system in (System.WASTE, System.VENT, System.RAIN) else Use.WATER


def match_pipes(
    pipes: Sequence[Pipe], systems: Sequence[System | None], design: Design, notes: Notes
) -> dict[Pipe, Stock]:
    uses = [use_of(system) for system in systems]
    given = {Use.WATER: design.water_series, Use.SEWER: design.sewer_series}
    named = Counter((use, pipe.material) for pipe, use in zip(pipes, uses, strict=True) if pipe.material)
    known: dict[tuple[Use, bool, Material | None, Diameters], Stock] = {}
    stock = {}
    for pipe, use, system in zip(pipes, uses, systems, strict=True):
        key = use, system is System.FIRE, pipe.material, pipe.diameters
        if key not in known:
            # What is assumed of a pipe that is not calculated would only be noise.
            own_notes = notes if system is not None else Notes()
            usual = next((material for (own, material), _ in named.most_common() if own is use), None)
            chosen = all_series().get(given[use] or "")
            if system is System.FIRE and (chosen is None or chosen.is_smooth):
                # 10.1 allows no plastic in a fire system.
                usual, chosen, own_notes = Material.STEEL, None, own_notes if pipe.material else Notes()
            series = _series(use, pipe.material, usual, chosen, pipe.diameters, own_notes)
            found = Stock(chosen or series, _size(series, pipe.diameters, own_notes))
            if system is None:
                stock[pipe] = found
                continue
            known[key] = found
        stock[pipe] = known[key]
    return stock


def _series(
    use: Use, material: Material | None, usual: Material | None, chosen: Series | None, drawn: Diameters, notes: Notes
) -> Series:
    key = f"materials.{use}"
    if chosen and material in (None, chosen.material):
        return chosen
    taken = material or usual
    candidates = [series for series in all_series().values() if series.use is use and series.material is taken]
    if not candidates:
        candidates = [stand_ins()[use, taken] if taken else all_series()[_DEFAULTS[use]]]
    best = min(candidates, key=lambda series: _misfit(series, drawn))
    if material is None:
        notes.assume(key, best.id, "assume.usual-material" if usual else "assume.no-material")
    elif best.material is not material:
        notes.assume(key, best.id, "assume.nearest-series", material=material)
    return best


def _misfit(series: Series, drawn: Diameters) -> float:
    size = _by_outer(series, drawn.outer or drawn.drawn)
    if size is None:
        return 1e3
    return round(abs(size.inner_mm - drawn.inner), 1) if drawn.inner else 0.0


def _by_outer(series: Series, outer_mm: float | None) -> Size | None:
    sizes = sizes_of(series)
    return next((size for size in sizes if outer_mm and abs((size.outer_mm or 0) - outer_mm) <= _SAME_MM), None)


def _by_dn(series: Series, dn: float | None) -> Size | None:
    own = next((size for size in sizes_of(series) if dn and abs(size.dn - dn) <= _SAME_MM), None)
    is_alike = series.then and all_series()[series.then].material is series.material
    return own or (_by_dn(all_series()[series.then], dn) if is_alike else None)


def _size(series: Series, drawn: Diameters, notes: Notes) -> Size | None:
    outer = drawn.outer or drawn.drawn
    if not drawn.rough:
        return None
    if series.id == "cast-iron":
        stated = drawn.nominal or drawn.inner
        dn = _nearest_dn(Use.SEWER, stated) if stated else _dn_within(Use.SEWER, outer or 0.0)
        return Size(series, dn, None, dn)
    # Plastic pipes go by their outer diameter, also where a model calls that the nominal one.
    size = _by_outer(series, outer or (drawn.nominal if series.is_smooth else None))
    if size is None and (outer is None or drawn.outer is None or drawn.outer == drawn.nominal):
        size = _by_dn(series, drawn.nominal) or (None if series.is_smooth else _by_dn(series, drawn.drawn))
        outer = size.outer_mm if size else outer
    if drawn.inner:
        if size and abs(size.inner_mm - drawn.inner) < 0.05:
            return size
        nearest = min(sizes_of(series), key=lambda one: abs(one.inner_mm - (drawn.inner or 0)))
        is_close = abs(nearest.inner_mm / drawn.inner - 1) < 0.12
        by_bore = nearest.dn if is_close else _nearest_dn(series.use, drawn.inner)
        is_nominal = drawn.nominal and not series.is_smooth
        dn = size.dn if size else round(drawn.nominal or 0) if is_nominal else by_bore
        return Size(series, dn, outer if outer and outer > drawn.inner else None, drawn.inner)
    if size is None:
        size = _scaled(series, outer, drawn.nominal)
        notes.assume("diameters", size.label, "assume.wall", diameter=drawn.rough, bore=size.inner_mm, series=series.id)
    elif series.is_smooth:
        notes.assume("diameters", series.id, "assume.series-wall", series=series.id)
    return size


def _scaled(series: Series, outer: float | None, nominal: float | None) -> Size:
    """A size that the series lacks, with the wall of its nearest one in proportion."""
    if outer is None:
        return Size(series, round(nominal or 0), None, nominal or 0.0)
    nearest = min(sizes_of(series), key=lambda size: abs((size.outer_mm or 0) / outer - 1))
    scale = outer / (nearest.outer_mm or outer)
    dn = nearest.dn if abs(scale - 1) < 0.1 else _nearest_dn(series.use, nearest.dn * scale)
    return Size(series, dn, outer, round(nearest.inner_mm * scale, 1))


def _nearest_dn(use: Use, bore_mm: float) -> int:
    return min((dn for dn in _STANDARD_DN if dn not in _NOT_FOR[use]), key=lambda dn: abs(dn - bore_mm))


def _dn_within(use: Use, outer_mm: float) -> int:
    return max((dn for dn in _STANDARD_DN if dn <= outer_mm + _SAME_MM and dn not in _NOT_FOR[use]), default=6)
