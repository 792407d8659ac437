"""The walls, slabs, stairs, doors, windows and rooms of the sample house."""

from collections.abc import Sequence

from ifcplumb.export.ifc_document import Document, Floor
from ifcplumb.export.ifc_solids import Colour, Solids
from ifcplumb.export.step_writer import Raw, enum
from ifcplumb.sample_models import plan
from ifcplumb.topology.geometry import Point

_COLOURS: dict[str, Colour] = {
    "IfcWall": (0.87, 0.82, 0.72, 0.0),
    "IfcSlab": (0.62, 0.62, 0.64, 0.0),
    "IfcStairFlight": (0.55, 0.55, 0.57, 0.0),
    "IfcWindow": (0.45, 0.7, 0.9, 0.5),
    "IfcDoor": (0.5, 0.33, 0.2, 0.0),
}
# The width, sill and head of each kind of opening.
_OPENINGS = {"IfcWindow": (1.5, 0.9, 2.4), "IfcDoor": (0.8, 0.0, 2.1)}
_HALF = plan.PARTITION / 2
_STEPS = 9

Hole = tuple[str, float]  # what fills it, and where its middle is along the wall


class Architecture:
    def __init__(self, document: Document, storeys: int, flats: int) -> None:
        self._document, self._solids, self._flats = document, Solids(document), flats
        self._west, self._east = -plan.STAIR_WIDTH, flats * plan.FLAT_WIDTH
        self._basement = document.add_floor("Basement", plan.BASEMENT_LEVEL)
        self._floors = [document.add_floor(f"Storey {i + 1}", i * plan.STOREY_HEIGHT) for i in range(storeys)]
        self._roof = document.add_floor("Roof", storeys * plan.STOREY_HEIGHT)

    def write(self) -> None:
        for floor in self._document.floors:
            self._slab(floor)
        self._shell(self._basement, -plan.BASEMENT_LEVEL - plan.SLAB, has_windows=False)
        self._room(
            self._basement, "Basement", "B", (self._west, 0.0), (self._east, plan.HOUSE_DEPTH), -plan.BASEMENT_LEVEL
        )
        self._shell(self._roof, 0.6, has_windows=False)
        for number, floor in enumerate(self._floors):
            self._shell(floor, plan.STOREY_HEIGHT - plan.SLAB, has_windows=True)
            self._room(floor, "Stair", f"{number + 1}.S", (self._west, 0.0), (0.0, plan.FLAT_DEPTH))
            self._room(
                floor, "Corridor", f"{number + 1}.C", (self._west, plan.FLAT_DEPTH), (self._east, plan.HOUSE_DEPTH)
            )
            if floor is not self._floors[-1]:
                self._stair(floor)
            for column in range(self._flats):
                self._flat(floor, column * plan.FLAT_WIDTH, number * self._flats + column + 1)

    def _solid(self, ifc_class: str, name: str, floor: Floor, blocks: Sequence[tuple[Point, Point]]) -> Raw:
        """Heights are from the floor."""
        document, colour = self._document, _COLOURS.get(ifc_class)
        attributes = {
            "Name": name,
            "ObjectPlacement": document.placement(floor.placement, (0, 0, 0)),
            "Representation": self._solids.shape([self._solids.block(low, high, colour) for low, high in blocks]),
        }
        key = ifc_class, floor.level_m, blocks[0]
        if ifc_class == "IfcOpeningElement":
            return document.rooted(ifc_class, key, **attributes)
        return document.element(ifc_class, key, floor, None, **attributes)

    def _void(self, host: Raw, floor: Floor, low: Point, high: Point) -> Raw:
        opening = self._solid("IfcOpeningElement", "Opening", floor, [(low, high)])
        key = "void", floor.level_m, low, high
        self._document.rooted("IfcRelVoidsElement", key, RelatingBuildingElement=host, RelatedOpeningElement=opening)
        return opening

    def _slab(self, floor: Floor) -> None:
        edge = plan.OUTER_WALL
        corners = (self._west - edge, -edge, -plan.SLAB), (self._east + edge, plan.HOUSE_DEPTH + edge, 0.0)
        slab = self._solid("IfcSlab", "Roof slab" if floor is self._roof else "Floor slab", floor, [corners])
        if floor in self._floors[1:]:
            self._void(slab, floor, (self._west, 0.0, -plan.SLAB - 0.1), (-_HALF, 4.0, 0.1))

    def _wall(
        self,
        floor: Floor,
        along_x: bool,
        span: tuple[float, float],
        sides: tuple[float, float],
        height: float,
        holes: Sequence[Hole] = (),
    ) -> None:
        def box(start: float, end: float, near: float, far: float, bottom: float, top: float) -> tuple[Point, Point]:
            return ((start, near, bottom), (end, far, top)) if along_x else ((near, start, bottom), (far, end, top))

        wall = self._solid("IfcWall", "Wall", floor, [box(*span, *sides, 0.0, height)])
        middle = sum(sides) / 2
        for ifc_class, at in holes:
            width, sill, head = _OPENINGS[ifc_class]
            start, end = at - width / 2, at + width / 2
            opening = self._void(wall, floor, *box(start, end, sides[0] - 0.05, sides[1] + 0.05, sill, head))
            leaf = self._solid(
                ifc_class, ifc_class[3:], floor, [box(start, end, middle - 0.02, middle + 0.02, sill, head)]
            )
            key = "fill", floor.level_m, along_x, at, middle
            self._document.rooted(
                "IfcRelFillsElement", key, RelatingOpeningElement=opening, RelatedBuildingElement=leaf
            )

    def _shell(self, floor: Floor, height: float, has_windows: bool) -> None:
        edge, depth, west, east = plan.OUTER_WALL, plan.HOUSE_DEPTH, self._west, self._east
        bays = [west / 2, *((i + 0.5) * plan.FLAT_WIDTH / 2 for i in range(2 * self._flats))]
        windows = [("IfcWindow", at) for at in bays if has_windows]
        entrance = [("IfcDoor", (plan.FLAT_DEPTH + depth) / 2)] if floor is self._floors[0] else []
        self._wall(floor, True, (west - edge, east + edge), (-edge, 0.0), height, windows)
        self._wall(floor, True, (west - edge, east + edge), (depth, depth + edge), height, windows[::2])
        self._wall(floor, False, (0.0, depth), (west - edge, west), height, entrance)
        self._wall(floor, False, (0.0, depth), (east, east + edge), height)

    def _flat(self, floor: Floor, x: float, number: int) -> None:
        height, split, end = plan.STOREY_HEIGHT - plan.SLAB, x + plan.ROOMS_SPLIT, x + plan.FLAT_WIDTH
        wet, depth = plan.WET_WALL, plan.FLAT_DEPTH
        self._wall(floor, False, (0.0, depth - _HALF), (x - _HALF, x + _HALF), height)
        doors = [("IfcDoor", 3.6), ("IfcDoor", 7.15)]
        self._wall(floor, False, (0.0, depth - _HALF), (split - _HALF, split + _HALF), height, doors)
        self._wall(floor, True, (x, end), (wet - _HALF, wet + _HALF), height, [("IfcDoor", x + 1.8)])
        self._wall(floor, True, (x, end), (depth - _HALF, depth + _HALF), height, [("IfcDoor", x + 1.8)])
        self._room(floor, "Living room", f"{number}.1", (x, 0.0), (split, wet))
        self._room(floor, "Kitchen", f"{number}.2", (split, 0.0), (end, wet))
        self._room(floor, "Hall", f"{number}.3", (x, wet), (split, depth))
        self._room(floor, "Bathroom", f"{number}.4", (split, wet), (end, depth))

    def _stair(self, floor: Floor) -> None:
        rise, middle = plan.STOREY_HEIGHT / 2 / _STEPS, self._west / 2
        blocks = [((self._west, 0.0, _STEPS * rise - 0.15), (-_HALF, 1.3, _STEPS * rise))]
        for i in range(_STEPS):
            up, back = (i + 1) * rise, (i + 1 + _STEPS) * rise
            blocks.append(((self._west, 3.7 - 0.3 * i, up - 0.25), (middle - 0.1, 4.0 - 0.3 * i, up)))
            blocks.append(((middle + 0.1, 1.3 + 0.3 * i, back - 0.25), (-_HALF, 1.6 + 0.3 * i, back)))
        self._solid("IfcStairFlight", "Stair", floor, blocks)

    def _room(
        self,
        floor: Floor,
        name: str,
        number: str,
        low: tuple[float, float],
        high: tuple[float, float],
        height: float = plan.STOREY_HEIGHT,
    ) -> None:
        block = self._solids.block(
            (low[0] + _HALF, low[1] + _HALF, 0.0), (high[0] - _HALF, high[1] - _HALF, height - plan.SLAB)
        )
        self._document.spatial(
            "IfcSpace",
            ("room", number),
            floor.entity,
            Name=number,
            LongName=name,
            ObjectPlacement=self._document.placement(floor.placement, (0, 0, 0)),
            Representation=self._solids.shape([block]),
            InteriorOrExteriorSpace=enum("INTERNAL"),
        )
