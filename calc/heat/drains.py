"""The drains and the air vents of a line that follows the ground (7.18 to 7.28, 13.23, appendices 9 to 11)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ifcplumb.calc.design import Ground
from ifcplumb.calc.heat.laid import Laid, Leg
from ifcplumb.calc.heat.results import Fitting
from ifcplumb.calc.heat.site import HeatSite
from ifcplumb.calc.heat.tables import nozzle_dn
from ifcplumb.calc.heat.valves import Valve, nominal_dn
from ifcplumb.topology.message import say

_GATE = 0.011  # m of appendix 9
_BY_HOURS = {1: 1.0, 2: 0.72, 4: 0.5, 5: 0.45}  # its n
_LEAST_SLOPE = 0.002  # 6.6
_WITH_SLOPE_M, _AGAINST_SLOPE_M = 400.0, 200.0  # 7.26
_TWO_VALVES_MPA = 2.2  # 7.27
_Point = tuple[int, int, int]


def drain_mm(bore_mm: float, length_m: float, slope: float, hours: int) -> float:
    """Appendix 9 (1): d = d_red m n (Σl / i)^(1/4). Our copy shows a square root, which would outgrow the pipe.

    >>> round(drain_mm(500, 1024, 0.0064, 1), 6)
    110.0
    """
    return bore_mm * _GATE * _BY_HOURS[hours] * math.pow(length_m / slope, 0.25)


@dataclass(frozen=True, slots=True)
class _End:
    """Pieces that no valve parts share their `point`. On level ground the pipes fall towards the source."""

    point: _Point
    along_m: float
    level_m: float


@dataclass(frozen=True, slots=True, eq=False)
class _Piece:
    leg: Leg
    low: _End
    high: _End

    @property
    def length_m(self) -> float:
        return abs(self.high.along_m - self.low.along_m)

    @property
    def slope(self) -> float:
        return max((self.high.level_m - self.low.level_m) / self.length_m, _LEAST_SLOPE)


def _pieces(laid: Laid, valves: Sequence[Sequence[Valve]]) -> Iterator[_Piece]:
    for number, (leg, own) in enumerate(zip(laid.legs, valves, strict=True)):
        near, far = (laid.network.nodes[node] for node in (leg.near, leg.far))
        first, last = (one.ground_m if near.axis_m is None or far.axis_m is None else one.axis_m or 0.0 for one in (near, far))
        length, cuts = leg.main.length_m, [0.0, *(one.along_m for one in own), leg.main.length_m]
        for part, span in enumerate(pairwise(cuts)):
            points = (-1, leg.near, 0) if not part else (number, part, 0), (-1, leg.far, 0) if part == len(own) else (number, part, 1)
            ends = [
                _End(point, along, round(first + (last - first) * along / length, 6))
                for point, along in zip(points, span, strict=True)
            ]
            if span[1] > span[0]:
                yield _Piece(leg, *(ends if ends[0].level_m <= ends[1].level_m else ends[::-1]))


def drains_and_vents(laid: Laid, valves: Sequence[Sequence[Valve]], site: HeatSite) -> Iterator[Fitting]:
    pieces = list(_pieces(laid, valves))
    falling, rising = defaultdict(list), defaultdict(list)
    for piece in pieces:
        falling[piece.high.point].append(piece)
        rising[piece.low.point].append(piece)
    # The water of a piece leaves by the steepest way down.
    onward = {point: max(own, key=lambda one: one.slope) for point, own in falling.items()}
    for point, own in rising.items():
        if point not in falling:
            yield from _drain(laid, own, [_catchment(one, rising, onward) for one in own], site)
    for point, own in falling.items():
        if point not in rising:
            piece = max(own, key=lambda one: one.leg.size.dn)
            yield Fitting("air-vent", laid.medium, piece.leg.main.id, piece.high.along_m, nozzle_dn("air-vent", piece.leg.size.dn))
    if laid.medium == "steam":
        yield from _on_the_way(laid, pieces, rising.keys() - falling.keys())


def _on_the_way(laid: Laid, pieces: Sequence[_Piece], drained: set[_Point]) -> Iterator[Fitting]:
    """The start-up drains between the low points. `used` is the share of their spacing that lies behind a point."""
    used: dict[_Point, float] = {}
    for piece in pieces:
        start, end = sorted((piece.low, piece.high), key=lambda one: one.along_m)
        spacing = _WITH_SLOPE_M if start is piece.high else _AGAINST_SLOPE_M
        last = start.along_m - spacing * (0.0 if start.point in drained else used.get(start.point, 0.0))
        while end.along_m - last > spacing + 1e-6:
            yield _start_drain(laid, piece.leg, last := last + spacing)
        used[end.point] = (end.along_m - last) / spacing


def _catchment(
    last: _Piece, rising: dict[_Point, list[_Piece]], onward: dict[_Point, _Piece]
) -> list[_Piece]:
    found = [last]
    for piece in found:
        found += rising.get(piece.high.point, []) if onward[piece.high.point] is piece else []
    return found


def _start_drain(laid: Laid, leg: Leg, along_m: float) -> Fitting:
    parts = (say("heat.part-two-valves"),) * (laid.working_mpa > _TWO_VALVES_MPA)
    return Fitting("start-drain", "steam", leg.main.id, along_m, nozzle_dn("start-drain", leg.size.dn), parts)


def _drain(laid: Laid, lowest: Sequence[_Piece], sides: Sequence[Sequence[_Piece]], site: HeatSite) -> Iterator[Fitting]:
    piece = max(lowest, key=lambda one: one.leg.size.dn)
    main, along, dn = piece.leg.main.id, piece.low.along_m, piece.leg.size.dn
    if laid.medium == "steam":
        line = say("heat.part-trap-line", dn=nozzle_dn("trap-line", dn))
        yield Fitting("steam-trap", "steam", main, along, nozzle_dn("steam-pocket", dn), (line,))
        yield _start_drain(laid, piece.leg, along)
    elif laid.medium == "condensate":
        yield Fitting("drain", "condensate", main, along, nozzle_dn("drain", dn))
    else:
        hours = 1 if Ground.PERMAFROST in site.special_ground else 2 if dn <= 300 else 4 if dn <= 500 else 5
        needed = math.hypot(*(_side_mm(side, hours) for side in sides))
        part = say("heat.part-emptied", bore=needed, hours=hours)
        yield Fitting("drain", "water", main, along, max(nominal_dn(needed), nozzle_dn("drain", dn)), (part,))


def _side_mm(side: Sequence[_Piece], hours: int) -> float:
    """Formulas (2) and (3): the bore and the slope are means by length."""
    length = sum(one.length_m for one in side)
    bore = sum(one.leg.size.bore_mm * one.length_m for one in side) / length
    return drain_mm(bore, length, sum(one.slope * one.length_m for one in side) / length, hours)
