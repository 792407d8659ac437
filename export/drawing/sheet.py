"""A drawing as plain shapes on layers. A place is x + iy in millimetres of paper, from the lower left corner."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Layer:
    name: str
    colour: str  # #rrggbb
    weight_mm: float = 0.18
    dashes_mm: tuple[float, ...] = ()  # a dash, a gap, and so on


@dataclass(frozen=True, slots=True)
class Line:
    layer: Layer
    points: tuple[complex, ...]


@dataclass(frozen=True, slots=True)
class Area:
    """Filled, with no outline. A hole runs the other way round than the ring that holds it."""

    layer: Layer
    rings: tuple[tuple[complex, ...], ...]


@dataclass(frozen=True, slots=True)
class Circle:
    layer: Layer
    centre: complex
    radius: float


@dataclass(frozen=True, slots=True)
class Text:
    """One line, from the left end of its baseline. As in CAD, `height` is that of a capital letter."""

    layer: Layer
    start: complex
    text: str
    height: float
    angle_deg: float = 0.0


Shape = Line | Area | Circle | Text


@dataclass(frozen=True, slots=True)
class Drawing:
    """The title is not among the shapes: each format sets it in its own way. `scale` is 100 for 1:100."""

    title: str
    width_mm: float
    height_mm: float
    shapes: tuple[Shape, ...]
    scale: int = 1

    def by_layer(self) -> dict[Layer, list[Shape]]:
        """In the order of drawing: the heavier lines lie on top."""
        layers: dict[Layer, list[Shape]] = {}
        for shape in self.shapes:
            layers.setdefault(shape.layer, []).append(shape)
        return dict(sorted(layers.items(), key=lambda pair: (pair[0].weight_mm, pair[0].name)))


def shifted(shape: Shape, by: complex) -> Shape:
    if isinstance(shape, Line):
        return Line(shape.layer, tuple([point + by for point in shape.points]))
    if isinstance(shape, Text):
        return Text(shape.layer, shape.start + by, shape.text, shape.height, shape.angle_deg)
    if isinstance(shape, Circle):
        return Circle(shape.layer, shape.centre + by, shape.radius)
    return Area(shape.layer, tuple(tuple([point + by for point in ring]) for ring in shape.rings))
