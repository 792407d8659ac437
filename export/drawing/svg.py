"""A drawing as one inline SVG element."""

from collections.abc import Iterator, Sequence
from html import escape

from ifcplumb.export.drawing.lettering import CAPITAL_EM, HEIGHT_MM, plain
from ifcplumb.export.drawing.sheet import Area, Circle, Drawing, Layer, Line, Shape, Text

_LONGEST_TEXT = 400


def svg(drawing: Drawing) -> str:
    width, height = _number(drawing.width_mm), _number(drawing.height_mm)
    layers = drawing.by_layer()
    return "".join(
        (
            f'<svg viewBox="0 0 {width} {height}" width="{width}mm" height="{height}mm" role="img" '
            f'font-family="Arial,Liberation Sans,DejaVu Sans,sans-serif" font-size="{_em(HEIGHT_MM)}" '
            f'stroke-linecap="round" stroke-linejoin="round"><title>{_escaped(drawing.title)}</title>'
            f'<rect width="{width}" height="{height}" fill="#fff"/>',
            *(part for layer, shapes in layers.items() for part in _paths(layer, shapes, drawing.height_mm)),
            *(part for layer, shapes in layers.items() for part in _texts(layer, shapes, drawing.height_mm)),
            "</svg>",
        )
    )


def _number(value: float) -> str:
    return f"{round(value, 2):.8g}"


def _em(height: float) -> str:
    return _number(height / CAPITAL_EM)


def _escaped(text: str) -> str:
    return escape(plain(text, _LONGEST_TEXT))


def _course(points: Sequence[complex], top: float) -> str:
    return "M" + " ".join([f"{point.real:.2f} {top - point.imag:.2f}" for point in points])


def _paths(layer: Layer, shapes: Sequence[Shape], top: float) -> Iterator[str]:
    strokes, fills = [], []
    for shape in shapes:
        if isinstance(shape, Line):
            strokes.append(_course(shape.points, top))
        elif isinstance(shape, Area):
            fills += [_course(ring, top) + "z" for ring in shape.rings]
        elif isinstance(shape, Circle):
            arc, across = "a{0} {0} 0 0 0 ".format(_number(shape.radius)), _number(2 * shape.radius)
            strokes.append(f"{_course([shape.centre - shape.radius], top)}{arc}{across} 0{arc}-{across} 0")
    if fills:
        yield f'<path fill="{layer.colour}" d="{"".join(fills)}"/>'
    if strokes:
        dashes = f' stroke-dasharray="{" ".join(map(_number, layer.dashes_mm))}"' if layer.dashes_mm else ""
        yield (
            f'<path fill="none" stroke="{layer.colour}" stroke-width="{layer.weight_mm}"{dashes} '
            f'd="{"".join(strokes)}"/>'
        )


def _texts(layer: Layer, shapes: Sequence[Shape], top: float) -> Iterator[str]:
    texts = [shape for shape in shapes if isinstance(shape, Text)]
    if not texts:
        return
    yield f'<g fill="{layer.colour}">'
    for text in texts:
        x, y = _number(text.start.real), _number(top - text.start.imag)
        size = f' font-size="{_em(text.height)}"' if text.height != HEIGHT_MM else ""
        turn = f' transform="rotate({_number(-text.angle_deg)} {x} {y})"' if text.angle_deg else ""
        yield f'<text x="{x}" y="{y}"{size}{turn}>{_escaped(text.text)}</text>'
    yield "</g>"
