"""Splits the roofs among their drains: each point of a roof, and each strip of wall, goes to the nearest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.rain.roof import RoofLevel, common, roof_of_drain
from ifcplumb.topology.surroundings.index import Floats

_ONE_PLACE_M = 0.05


@dataclass(frozen=True, slots=True)
class Patch:
    """The part of one roof that one drain takes; with no drain, the whole roof. Both go by their index."""

    roof: int
    drain: int | None
    plan: BaseGeometry
    slopes: tuple[tuple[float, float], ...]  # the slope and the area in plan of each face in it
    wall_m2: float


def drains_by_roof(roofs: tuple[RoofLevel, ...], drains: Sequence[Point | None]) -> dict[int, dict[int, Point]]:
    found: dict[int, dict[int, Point]] = {}
    for number, point in enumerate(drains):
        if point and (roof := roof_of_drain(roofs, point)) is not None:
            found.setdefault(roof, {})[number] = point
    return found


def patches(roofs: tuple[RoofLevel, ...], drains: Sequence[Point | None]) -> Iterator[Patch]:
    on_roof = drains_by_roof(roofs, drains)
    for number, roof in enumerate(roofs):
        receiver = number
        while receiver not in on_roof and (lower := roofs[receiver].sheds_to) is not None:
            receiver = lower
        if receiver in on_roof:
            yield from _split(number, roof, on_roof[receiver])
        else:
            slopes = tuple((face.slope, face.plan.area) for face in roof.faces)
            yield Patch(number, None, roof.outline, slopes, float(roof.walls[:, 2].sum()))


def _split(number: int, roof: RoofLevel, drains: dict[int, Point]) -> Iterator[Patch]:
    """Drains at one place share its cell equally."""
    origin = np.array(roof.outline.bounds[:2])  # Voronoi cells lose their precision on map coordinates
    sites: list[list[int]] = []
    places = {drain: np.array(point[:2]) - origin for drain, point in drains.items()}
    for drain, place in places.items():
        if same := next((one for one in sites if np.hypot(*(places[one[0]] - place)) < _ONE_PLACE_M), None):
            same.append(drain)
        else:
            sites.append([drain])
    centres = np.array([places[site[0]] for site in sites])
    apart = np.linalg.norm(roof.walls[:, None, :2] - origin - centres, axis=2)
    is_nearest = apart <= apart.min(axis=1, keepdims=True) + 1e-4
    walls = (is_nearest * (roof.walls[:, 2] / is_nearest.sum(axis=1))[:, None]).sum(axis=0)
    reach = 2 * (np.hypot(*(np.array(roof.outline.bounds[2:]) - origin)) + np.abs(centres).max()) + 1
    for site, centre, wall_m2 in zip(sites, centres, walls.tolist(), strict=True):
        cell = shapely.transform(_cell(centre, centres, reach), lambda xy: xy + origin)
        slopes = tuple((face.slope, common(face.plan, cell).area / len(site)) for face in roof.faces)
        if any(area for _, area in slopes) or wall_m2:
            yield from (Patch(number, one, common(roof.outline, cell), slopes, wall_m2 / len(site)) for one in site)


def _cell(centre: Floats, centres: Floats, reach: float) -> BaseGeometry:
    """By half-planes: drains in a row or on a grid are the rule, and are the degenerate case of a triangulation."""
    cell: BaseGeometry = shapely.box(*(centre - reach), *(centre + reach))
    for other in centres:
        if gap := np.hypot(*(other - centre)):
            back, middle = (centre - other) / gap * 3 * reach, (centre + other) / 2
            side = np.array([-back[1], back[0]])
            cell &= shapely.Polygon([middle + side, middle + side + back, middle - side + back, middle - side])
    return cell
