"""The drawings side by side in the model space of one DXF file, in millimetres of the building."""

from __future__ import annotations

import cmath
import io
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.lettering import plain, width_of
from ifcplumb.export.drawing.sheet import Area, Circle, Drawing, Layer, Line, Shape, Text
from ifcplumb.export.wording import Wording

if TYPE_CHECKING:
    from ezdxf.document import Drawing as Document

_STYLE = "IFCPLUMB"
_TITLE_MM = 4.0
_HEADER_MM = 12.0
_BETWEEN_MM = 20.0
_LONGEST_TEXT = 200
_MILLIMETRES = 4
_SCREEN_ASPECT = 1.3
_BLACK_OR_WHITE = 7  # whichever shows on the screen's background
_INDEXED_COLOURS = range(1, 256)
# Inside the codes that CAD would act on: %%c, %<field>%, \U+0041 and \M+1ABCD.
_INSIDE_A_CODE = re.compile(r"(?<=%)(?=[%<])|(?<=\\)(?=[UuMm]\+)")


def dxf_bytes(drawings: Sequence[Drawing], wording: Wording) -> bytes:
    from ezdxf.filemanagement import new

    with _without_clock():
        document = new("R2010", units=_MILLIMETRES)
        document.styles.add(_STYLE, font="arial.ttf")
        document.header["$LWDISPLAY"] = 1
        left = right = top = 0.0
        for drawing in drawings:
            border, size = _border(drawing, wording)
            for shape in (*border, *(one for shapes in drawing.by_layer().values() for one in shapes)):
                _add(document, shape, left, drawing.scale)
            right, top = left + size.real * drawing.scale, max(top, size.imag * drawing.scale)
            left = right + _BETWEEN_MM * drawing.scale
        if drawings:
            document.modelspace().reset_extents((0, 0, 0), (right, top, 0))
            document.header["$EXTMIN"], document.header["$EXTMAX"] = (0, 0, 0), (right, top, 0)
            document.set_modelspace_vport(1.05 * max(top, right / _SCREEN_ASPECT), (right / 2, top / 2))
        # ezdxf would list these in the order of a set, which changes from run to run.
        for kind in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(kind)
        stream = io.StringIO()
        document.write(stream)
    return stream.getvalue().encode()


@contextmanager
def _without_clock() -> Iterator[None]:
    """This option is ezdxf's only way to leave out the current time and random GUIDs."""
    from ezdxf._options import options

    before, options.write_fixed_meta_data_for_testing = options.write_fixed_meta_data_for_testing, True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


def _border(drawing: Drawing, wording: Wording) -> tuple[list[Shape], complex]:
    title = drawing.title if drawing.scale == 1 else wording("drawing.scaled", title=drawing.title, scale=drawing.scale)
    title = plain(title, _LONGEST_TEXT)
    size = complex(max(drawing.width_mm, width_of(title, _TITLE_MM) + 8), drawing.height_mm + _HEADER_MM)
    return [
        Line(layers.FRAMES, (0j, size.real + 0j, size, 1j * size.imag, 0j)),
        Text(layers.TITLES, complex(4, drawing.height_mm + 3), title, _TITLE_MM),
    ], size


def _add(document: Document, shape: Shape, left: float, scale: int) -> None:
    def at(point: complex) -> tuple[float, float]:
        return round(left + point.real * scale, 2), round(point.imag * scale, 2)

    if shape.layer.name not in document.layers:
        _add_layer(document, shape.layer)
    space, on_layer = document.modelspace(), {"layer": shape.layer.name}
    if isinstance(shape, Line):
        is_closed = len(shape.points) > 3 and shape.points[0] == shape.points[-1]
        points = [at(point) for point in (shape.points[:-1] if is_closed else shape.points)]
        line = space.add_lwpolyline(points, "xy", close=is_closed, dxfattribs=on_layer)
        if shape.layer.dashes_mm:
            line.dxf.ltscale = scale
    elif isinstance(shape, Circle):
        space.add_circle(at(shape.centre), round(shape.radius * scale, 2), on_layer)
    elif isinstance(shape, Area):
        hatch = space.add_hatch(color=256, dxfattribs=on_layer)
        for i, ring in enumerate(shape.rings):
            hatch.paths.add_polyline_path([at(point) for point in ring], flags=int(i == 0))
    else:
        for start, letters in _literal_pieces(shape):
            attributes = on_layer | {"style": _STYLE, "insert": at(start)}
            space.add_text(letters, height=shape.height * scale, rotation=shape.angle_deg, dxfattribs=attributes)


def _literal_pieces(text: Text) -> Iterator[tuple[complex, str]]:
    """Readers disagree on how a code is escaped, but none sees a code that is cut between two entities."""
    start, turn = text.start, cmath.rect(1.0, math.radians(text.angle_deg))
    for piece in _INSIDE_A_CODE.split(plain(text.text, _LONGEST_TEXT)):
        # A caret is written with a space after it; ezdxf drops one that then ends the text.
        yield start, piece.replace("^", "^ ") + " " * piece.endswith("^")
        start += width_of(piece, text.height) * turn


def _add_layer(document: Document, layer: Layer) -> None:
    from ezdxf.colors import aci2rgb

    added = document.layers.add(layer.name, color=_BLACK_OR_WHITE, lineweight=round(100 * layer.weight_mm))
    red, green, blue = bytes.fromhex(layer.colour[1:])
    if max(red, green, blue) > 0x50:
        added.rgb = red, green, blue
        added.color = min(
            (index for index in _INDEXED_COLOURS if index != _BLACK_OR_WHITE),
            key=lambda index: math.dist(aci2rgb(index), (red, green, blue)),
        )
    if layer.dashes_mm:
        pattern = [length * (-1) ** i for i, length in enumerate(layer.dashes_mm)]
        added.dxf.linetype = document.linetypes.add(layer.name, [sum(layer.dashes_mm), *pattern]).dxf.name
