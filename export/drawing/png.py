"""A drawing as pictures for printed pages."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from ifcplumb.export.drawing.labels import outline_of
from ifcplumb.export.drawing.lettering import CAPITAL_EM, HEIGHT_MM, plain
from ifcplumb.export.drawing.scales import bounds
from ifcplumb.export.drawing.sheet import Area, Circle, Drawing, Layer, Line, Shape, Text

_LEAST_TEXT_MM = 1.7
_TO_STAY_WHOLE = 0.9  # slightly smaller letters are better than a cut
_OVERLAP_MM = 20.0  # of the drawing
_DOTS_PER_INCH = 220
_MM_PER_INCH = 25.4
_POINTS_PER_MM = 72 / _MM_PER_INCH
_LONGEST_TEXT = 400


def png_pages(drawing: Drawing, width_mm: float, height_mm: float, most: int = 6) -> list[tuple[bytes, float, float]]:
    """Each page's PNG, printed width and printed height, row by row; none if more than `most` would be needed."""
    least_text = min((shape.height for shape in drawing.shapes if isinstance(shape, Text)), default=HEIGHT_MM)
    least_zoom = min(_LEAST_TEXT_MM / least_text, 1.0)
    if min(width_mm / drawing.width_mm, height_mm / drawing.height_mm) >= least_zoom * _TO_STAY_WHOLE:
        least_zoom *= 0.99 * _TO_STAY_WHOLE
    across, wide = _cut(drawing.width_mm, width_mm / least_zoom)
    down, high = _cut(drawing.height_mm, height_mm / least_zoom)
    pages = _pages(drawing, across, down, complex(wide, high), most)
    zoom = min(width_mm / wide, height_mm / high, 1.0)
    return [(_png(layers, corner, complex(wide, high), zoom), wide * zoom, high * zoom) for corner, layers in pages]


def _cut(length: float, room: float) -> tuple[list[float], float]:
    """Where each piece starts, and their common length."""
    overlap = min(_OVERLAP_MM, room / 4)
    count = max(math.ceil((length - overlap) / (room - overlap)), 1)
    stride = (length - overlap) / count
    return [i * stride for i in range(count)], stride + overlap


def _pages(
    drawing: Drawing, across: Sequence[float], down: Sequence[float], size: complex, most: int
) -> list[tuple[complex, dict[Layer, list[Shape]]]]:
    """A page that would show only what its neighbour shows too is not needed."""
    stride = complex(across[1] if across[1:] else size.real, down[1] if down[1:] else size.imag)
    half_overlap = (size - stride) / 2

    def cells(low: complex, high: complex) -> Iterator[tuple[int, int]]:
        columns = [min(max(int(point.real // stride.real), 0), len(across) - 1) for point in (low, high)]
        rows = [min(max(int(point.imag // stride.imag), 0), len(down) - 1) for point in (low, high)]
        return product(range(columns[0], columns[1] + 1), range(rows[0], rows[1] + 1))

    needed: set[tuple[int, int]] = set()
    for shape in drawing.shapes:
        for low, high in map(bounds, pairwise(outline_of(shape))):
            needed.update(cells(low - half_overlap, high - half_overlap))
        if len(needed) > most:
            return []
    order = sorted(needed, key=lambda cell: (-cell[1], cell[0]))
    pages: dict[tuple[int, int], dict[Layer, list[Shape]]] = {cell: {} for cell in order}
    for layer, shapes in drawing.by_layer().items():
        for shape in shapes:
            low, high = bounds(outline_of(shape))
            for cell in pages.keys() & cells(low - 2 * half_overlap, high):
                pages[cell].setdefault(layer, []).append(shape)
    return [(complex(across[column], down[row]), layers) for (column, row), layers in pages.items()]


def _png(layers: dict[Layer, list[Shape]], corner: complex, size: complex, zoom: float) -> bytes:
    import matplotlib.style
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D

    def path(points: Sequence[complex]) -> Path:
        return Path([(point.real, point.imag) for point in points])

    # The default style shuts out the user's matplotlibrc, which could ask for TeX or for another font.
    with matplotlib.style.context("default"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        inches, points = size * zoom / _MM_PER_INCH, zoom * _POINTS_PER_MM
        figure = Figure((inches.real, inches.imag), _DOTS_PER_INCH)
        FigureCanvasAgg(figure)
        to_dots = Affine2D().translate(-corner.real, -corner.imag).scale(zoom * _DOTS_PER_INCH / _MM_PER_INCH)
        for layer, shapes in layers.items():
            fills = [path(ring) for shape in shapes if isinstance(shape, Area) for ring in shape.rings]
            strokes = [path(shape.points) for shape in shapes if isinstance(shape, Line)]
            strokes += [
                Path.circle((shape.centre.real, shape.centre.imag), shape.radius)
                for shape in shapes
                if isinstance(shape, Circle)
            ]
            for paths, face, edge in ((fills, layer.colour, "none"), (strokes, "none", layer.colour)):
                if paths:
                    patch = PathPatch(Path.make_compound_path(*paths), facecolor=face, edgecolor=edge, snap=False)
                    patch.set(
                        transform=to_dots, linewidth=layer.weight_mm * points, capstyle="round", joinstyle="round"
                    )
                    if layer.dashes_mm:
                        patch.set_linestyle((0, [length / layer.weight_mm for length in layer.dashes_mm]))
                    figure.add_artist(patch)
            for text in (shape for shape in shapes if isinstance(shape, Text)):
                figure.text(
                    text.start.real,
                    text.start.imag,
                    plain(text.text, _LONGEST_TEXT),
                    transform=to_dots,
                    color=layer.colour,
                    fontsize=text.height / CAPITAL_EM * points,
                    rotation=text.angle_deg,
                    rotation_mode="anchor",
                    parse_math=False,
                )
        stream = io.BytesIO()
        figure.savefig(stream, format="png", metadata={"Software": None})
    return stream.getvalue()
