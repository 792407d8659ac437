"""The items of an element's shape, and the meshes of those that are meshes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from ifcplumb.ifc_import import limits
from ifcplumb.ifc_import.entity import PLACEMENT, REPRESENTATION, Entity, many, named, one, text
from ifcplumb.ifc_import.geometry.curves import as_points
from ifcplumb.ifc_import.geometry.frames import IDENTITY, Frames, Matrix, Points, ShapeError, Unsupported, apply

_MOST_CUTS = 20
_CANNOT_NEST = ("IfcPoint", "IfcPlacement", "IfcPolyline", "IfcConnectedFaceSet", "IfcRepresentationContext")
_NOT_BODIES = ("axis", "box", "footprint", "annotation", "clearance", "lighting", "profile", "cog")


@dataclass(frozen=True, slots=True)
class Mesh:
    vertices: Points
    faces: list[list[int]]


def representations(element: Entity) -> dict[str, list[Entity]]:
    """The items of an element's `body`, `axis`, `box` and `footprint`."""
    shape = one(element, REPRESENTATION)
    found: dict[str, list[Entity]] = {}
    for representation in many(shape, 2) if shape is not None else ():
        items, identifier = many(representation, 3), text(representation, 1).lower()
        if identifier == "body" and items:
            found["body"] = items
        elif items:
            is_box = identifier not in _NOT_BODIES and items[0].is_a() == "IfcBoundingBox"
            found.setdefault("box" if is_box else identifier if identifier in _NOT_BODIES else "body", items)
    return found


def solids(items: list[Entity], frames: Frames) -> Iterator[tuple[Entity, Matrix, tuple[Entity, ...]]]:
    """Each item with mapping undone, and what booleans cut from it."""
    waiting: list[tuple[Entity, Matrix, tuple[Entity, ...], int]] = [
        (item, IDENTITY, (), 0) for item in reversed(items)
    ]
    seen = count()
    while waiting:
        item, matrix, cuts, depth = waiting.pop()
        if depth > limits.MOST_SHAPE_DEPTH or next(seen) > limits.MOST_SHAPE_ITEMS:
            raise ShapeError("cyclic")
        kind = item.is_a()
        if kind == "IfcMappedItem":
            source = item.get_argument(0)
            inner = matrix @ frames.mapping(source, item.get_argument(1))
            waiting += [(part, inner, (), depth + 1) for part in reversed(many(source.get_argument(1), 3))]
        elif kind in ("IfcBooleanResult", "IfcBooleanClippingResult"):
            operator, first, second = (item.get_argument(index) for index in range(3))
            waiting += [(second, matrix, cuts, depth)] if operator == "UNION" else []
            waiting.append((first, matrix, (*cuts[-_MOST_CUTS:], second) if operator == "DIFFERENCE" else cuts, depth))
        elif kind in ("IfcCsgSolid", "IfcGeometricSet", "IfcGeometricCurveSet"):
            waiting += [(part, matrix, cuts, depth + 1) for part in reversed(many(item, 0))]
        else:
            yield item, matrix, cuts


def mesh_of(item: Entity) -> Mesh:
    kind = item.is_a()
    if kind in ("IfcTriangulatedFaceSet", "IfcPolygonalFaceSet"):
        vertices = as_points(item.get_argument(0).get_argument(0))
        if kind == "IfcTriangulatedFaceSet":
            loops = named(item, "CoordIndex")
        else:
            loops = [face.get_argument(0) for face in named(item, "Faces")]
        lookup = named(item, "PnIndex")
        if lookup and isinstance(lookup[0], int):
            loops = [[lookup[index - 1] for index in loop] for loop in loops]
        return Mesh(vertices, [[index - 1 for index in loop] for loop in loops])
    if kind in ("IfcFacetedBrep", "IfcFacetedBrepWithVoids", "IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"):
        return _faceted(item)
    raise Unsupported


def _faceted(item: Entity) -> Mesh:
    index_of: dict[int, int] = {}
    vertices: list[object] = []
    faces = []
    for shell in many(item, 0):
        for face in shell.get_argument(0):
            for bound in face.get_argument(0):
                loop = bound.get_argument(0)
                if loop.is_a() != "IfcPolyLoop":
                    raise Unsupported
                corners = []
                for point in loop.get_argument(0):
                    step_id = point.id()
                    if step_id not in index_of:
                        index_of[step_id] = len(vertices)
                        vertices.append(point.get_argument(0))
                    corners.append(index_of[step_id])
                faces.append(corners)
    return Mesh(as_points(vertices), faces)


def tessellated(item: Entity, metres_per_unit: float) -> Mesh:
    """By the geometry kernel, in the item's own coordinates and units."""
    _refuse_unsound([item])
    return _by_kernel(item, None, metres_per_unit, False)


def tessellated_element(element: Entity, metres_per_unit: float, openings: list[Entity]) -> Mesh:
    """Its body, in the coordinates of its placement."""
    first = representations(element)["body"][0]
    body = next(shape for shape in many(element.get_argument(REPRESENTATION), 2) if first in many(shape, 3))
    _refuse_unsound(
        [
            body,
            *(part for opening in openings for index in (PLACEMENT, REPRESENTATION) for part in many(opening, index)),
        ]
    )
    return _by_kernel(element, body, metres_per_unit, bool(openings))


def _refuse_unsound(roots: list[Entity]) -> None:
    """The kernel crashes the process on a shape that contains itself, and reads past the end of a list of points."""
    waiting = [(root, 0) for root in roots]
    seen = count()
    while waiting:
        entity, depth = waiting.pop()
        if depth > 3 * limits.MOST_SHAPE_DEPTH or next(seen) > 10 * limits.MOST_SHAPE_ITEMS:
            raise ShapeError("cyclic")
        if entity.is_a() in ("IfcTriangulatedFaceSet", "IfcPolygonalFaceSet"):
            mesh = mesh_of(entity)
            if not all(0 <= index < len(mesh.vertices) for face in mesh.faces for index in face):
                raise ShapeError("unreadable")
        elif entity.id() and not any(map(entity.is_a, _CANNOT_NEST)):
            waiting += [(part, depth + 1) for index in range(len(entity)) for part in many(entity, index)]


def _by_kernel(entity: Entity, body: Entity | None, metres_per_unit: float, with_openings: bool) -> Mesh:
    import ifcopenshell.geom  # slow to load, and most models never need it

    settings = ifcopenshell.geom.settings()
    settings.set("disable-opening-subtractions", not with_openings)
    try:
        shape = ifcopenshell.geom.create_shape(settings, entity, body)
    except RuntimeError as error:
        raise ShapeError("unreadable") from error
    finally:
        ifcopenshell.get_log()
    mesh = getattr(shape, "geometry", shape)
    vertices = np.array(getattr(mesh, "verts", ())).reshape(-1, 3) / metres_per_unit
    return Mesh(as_points(vertices), np.array(getattr(mesh, "faces", ()), dtype=int).reshape(-1, 3).tolist())


def merged(meshes: list[tuple[Mesh, Matrix]]) -> Mesh:
    vertices, faces, offset = [], [], 0
    for mesh, matrix in meshes:
        vertices.append(apply(matrix, mesh.vertices))
        faces += [[index + offset for index in face] for face in mesh.faces]
        offset += len(mesh.vertices)
    return Mesh(np.concatenate(vertices), faces)
