"""Measures to the walls, slabs, roofs and frame. Only a part that something lies near is given its true shape."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import COVERS, PartKind
from ifcplumb.topology.model import Part
from ifcplumb.topology.surroundings import distances
from ifcplumb.topology.surroundings.index import Bounds, BoxIndex, Floats, Indices, bounds_of, box_bounds
from ifcplumb.topology.surroundings.legs import Legs, as_point

_EVERYWHERE_M = 1e10
_UPRIGHT_FACE = 0.1


@dataclass(frozen=True, slots=True)
class Gap:
    """The clear distance from a leg to a part; less than zero where they overlap."""

    leg: int
    part: Part
    clear_m: float
    point: Point  # on the leg's axis


@dataclass(frozen=True, slots=True)
class Layer:
    """Where an upright line passes through a slab or a roof."""

    part: Part
    low_m: float
    high_m: float
    pitch: float  # the tangent of its upper face


class Fabric:
    def __init__(self, parts: Sequence[Part]) -> None:
        self._parts: dict[PartKind, list[Part]] = defaultdict(list)
        for part in parts:
            self._parts[part.kind].append(part)
        self._indexes: dict[tuple[PartKind, ...], tuple[list[Part], BoxIndex]] = {}

    def of_kind(self, *kinds: PartKind) -> list[Part]:
        return [part for kind in kinds for part in self._parts[kind] if part.box]

    def broken(self, *kinds: PartKind) -> list[Part]:
        return [part for kind in kinds for part in self._parts[kind] if part.box is None or part.shape.is_broken]

    def near(self, bounds: Bounds, *kinds: PartKind) -> list[tuple[int, Part]]:
        """Each of the boxes with each part whose own box it meets."""
        parts, index = self._index(kinds)
        asked, met = index.pairs(bounds)
        return [(i, parts[j]) for i, j in zip(asked.tolist(), met.tolist(), strict=True)]

    def met_by(self, bounds: Bounds, *kinds: PartKind) -> list[Part]:
        """The parts of `near`, each once."""
        parts, index = self._index(kinds)
        return [parts[j] for j in dict.fromkeys(index.pairs(bounds)[1].tolist())]

    def _index(self, kinds: tuple[PartKind, ...]) -> tuple[list[Part], BoxIndex]:
        if kinds not in self._indexes:
            parts = self.of_kind(*kinds)
            self._indexes[kinds] = parts, BoxIndex(box_bounds([part.box for part in parts if part.box]))
        return self._indexes[kinds]

    def gaps(self, legs: Legs, reach_m: float, *kinds: PartKind, sideways: bool = False) -> Iterator[Gap]:
        """The least gap of each leg to each part's surface, where it is within the reach.

        With `sideways`, only level gaps to upright faces count.
        """
        leg, parts, owner, triangles = self._faces(legs.bounds(reach_m), kinds)
        if sideways:
            is_upright = np.abs(distances.normals(triangles)[:, 2]) < _UPRIGHT_FACE
            leg, owner, triangles = leg[is_upright], owner[is_upright], triangles[is_upright]
        here, there = distances.to_triangles(legs.ends[leg], triangles)
        apart = distances.lengths(here - there)
        clear = apart - legs.radii[leg]
        is_kept = clear <= reach_m
        if sideways:
            is_kept &= np.abs(here - there)[:, 2] <= _UPRIGHT_FACE * apart + 1e-6
        kept = np.flatnonzero(is_kept)
        kept = kept[np.argsort(clear[kept].round(6), kind="stable")]
        for k in kept[np.unique(leg[kept] * len(parts) + owner[kept], return_index=True)[1]].tolist():
            yield Gap(int(leg[k]), parts[owner[k]], float(clear[k]), as_point(here[k]))

    def holding(self, points: Floats, *kinds: PartKind) -> dict[int, Part]:
        """For each point that is inside a part, by its index, that part."""
        held = {}
        for i, part in self.near(bounds_of(points[:, None]), *kinds):
            assert part.box
            if i not in held and part.box.distance(as_point(points[i])) == 0:
                triangles = part.shape.triangles()
                if triangles is None or distances.encloses(triangles, points[i]):
                    held[i] = part
        return held

    def layers(self, points: Floats, reach_m: float = _EVERYWHERE_M) -> dict[int, list[Layer]]:
        """The slabs and roofs above and below each point, from the lowest up."""
        columns = bounds_of(points[:, None])
        columns[:, :, 2] += (-reach_m, reach_m)
        point, parts, owner, triangles = self._faces(columns, COVERS)
        levels = distances.levels_on(points[point], triangles)
        is_met = ~np.isnan(levels)
        upward = np.abs(distances.normals(triangles[is_met])[:, 2])
        met: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
        rows = point[is_met], owner[is_met], levels[is_met], upward
        for i, j, level, cosine in zip(*(one.tolist() for one in rows), strict=True):
            met[i, j].append((level, cosine))
        layers: dict[int, list[Layer]] = defaultdict(list)
        for (i, j), faces in met.items():
            high, cosine = max(faces)
            layers[i].append(Layer(parts[j], min(faces)[0], high, max(1 - cosine**2, 0.0) ** 0.5 / cosine))
        for own in layers.values():
            own.sort(key=lambda layer: (round(layer.high_m, 4), layer.part.guid))
        return layers

    def _faces(self, bounds: Bounds, kinds: tuple[PartKind, ...]) -> tuple[Indices, list[Part], Indices, Floats]:
        """The triangles that each box meets: the box's index, the parts, and each triangle's part and corners."""
        parts = self.met_by(bounds, *kinds)
        shapes = surfaces(parts)
        triangles = np.concatenate(shapes) if shapes else np.empty((0, 3, 3))
        owners = np.repeat(np.arange(len(parts)), [len(shape) for shape in shapes])
        asked, met = BoxIndex(bounds_of(triangles, 1e-6)).pairs(bounds)
        return asked, parts, owners[met], triangles[met]


def surfaces(parts: Sequence[Part]) -> list[Floats]:
    """The triangles of each part."""
    boxes = [part.box for part in parts if part.box]
    centres, arms = np.array([box.centre for box in boxes]), np.array([box.arms for box in boxes])
    plain = distances.box_triangles(centres.reshape(-1, 3), arms.reshape(-1, 3, 3))
    return [box if (own := part.shape.triangles()) is None else own for part, box in zip(parts, plain, strict=True)]


def plan_of(part: Part, low_m: float = -_EVERYWHERE_M, high_m: float = _EVERYWHERE_M) -> BaseGeometry:
    """Its shadow on the plan, of the faces that reach between two levels."""
    assert part.box
    triangles = part.shape.triangles()
    if triangles is None:
        return shapely.MultiPoint(part.box.plan_corners).convex_hull
    triangles = triangles[(triangles[:, :, 2].max(axis=1) > low_m) & (triangles[:, :, 2].min(axis=1) < high_m)]
    shadows = shapely.convex_hull(shapely.multipoints(triangles[:, :, :2].round(5)))
    return shapely.union_all(shadows, grid_size=1e-5)


def hull_of(part: Part) -> BaseGeometry:
    """In plan."""
    (triangles,) = surfaces([part])
    return shapely.LineString(triangles.reshape(-1, 3)[:, :2]).convex_hull
