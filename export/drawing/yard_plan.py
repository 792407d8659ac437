"""The plan of the yard sewers, with the building's outline and its water inlets."""

from collections.abc import Iterator

from ifcplumb.calc.drainage_results import LiftStation
from ifcplumb.calc.results import Results
from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.chart import finished
from ifcplumb.export.drawing.labels import Label, Manner, Need
from ifcplumb.export.drawing.lettering import plain
from ifcplumb.export.drawing.profile import MANHOLES, profiles
from ifcplumb.export.drawing.scales import bounds, round_step
from ifcplumb.export.drawing.sheet import Circle, Drawing, Layer, Line, Shape, Text
from ifcplumb.export.wording import Wording
from ifcplumb.topology.message import Designation
from ifcplumb.topology.yard.plan import XY, ManholeKind, Origin

_PRESSURE = Layer("YARD-PRESSURE-LINE", "#7a4a1e", 0.35, (3.0, 1.0))
_ROOM_MM = 150.0
_MM_FOR_A_MANHOLE = 4.0


def yard_drawings(results: Results, zero_m: float, wording: Wording) -> Iterator[Drawing]:
    if results.manholes:
        yield _plan(results, wording)
        yield from profiles(results, zero_m, wording)


def _pressure_lines(results: Results) -> Iterator[tuple[XY, XY, LiftStation]]:
    """Those that take the place of the last reach."""
    places = {one.name: (one.x_m, one.y_m) for one in results.manholes}
    left = {one.from_ for one in results.yard_sewer}
    for one in results.lift_stations:
        if results.street_sewer and one.manhole and one.manhole not in left:
            yield places[one.manhole], places[results.street_sewer.manhole], one


def _plan(results: Results, wording: Wording) -> Drawing:
    places = [(one.x_m, one.y_m) for one in results.manholes]
    low, high = bounds(complex(*place) for place in (*places, *(at for ring in results.outline for at in ring)))
    room = max(_ROOM_MM, _MM_FOR_A_MANHOLE * len(places))
    scale = round(round_step(max(1000 * max((high - low).real, (high - low).imag) / room, 100)))

    def at(place: XY) -> complex:
        return (complex(*place) - low) * 1000 / scale

    shapes: list[Shape] = [Line(layers.WALLS, tuple(map(at, ring))) for ring in results.outline]
    labels = []
    for one in results.yard_sewer:
        line = tuple(map(at, one.plan))
        shapes.append(Line(layers.pipe_layer(one.system, one.origin is not Origin.MODEL), line))
        text = wording("drawing.yard-reach", size=one.size and Designation(one.size), length=one.length_m)
        rows, middle = ((text, layers.SIZES),), (line[0] + line[1]) / 2
        labels.append(Label(middle, rows, Manner.ALONG, Need.SPARE, ((line[0], line[1]),)))
    for manhole in results.manholes:
        centre = at((manhole.x_m, manhole.y_m))
        shapes.append(Circle(MANHOLES, centre, 0.4 if manhole.kind is ManholeKind.JUNCTION else 1.5))
        walls = [at(one.at_wall) for one in manhole.outlets if one.at_wall]
        shapes += [Line(layers.symbol_layer(manhole.system), (wall, centre)) for wall in walls]
        stations = [one.name for one in results.lift_stations if one.manhole == manhole.name]
        labels.append(Label(centre, ((", ".join([plain(manhole.name), *stations]), layers.NAMES),)))
    for source, street, station in _pressure_lines(results):
        line = at(source), at(street)
        shapes.append(Line(_PRESSURE, line))
        text = wording("profile.pressure-line", size=Designation(station.line_size), length=station.line_length_m)
        labels.append(Label((line[0] + line[1]) / 2, ((text, layers.SIZES),)))
    for inlet in results.water_inlets:
        line = tuple(map(at, inlet.plan))
        shapes.append(Line(layers.pipe_layer(inlet.system), line))
        labels.append(Label(line[1], ((wording("drawing.inlet", name=inlet.name), layers.text_layer(inlet.system)),)))
    corner = bounds(point for one in shapes if isinstance(one, Line) for point in one.points)[0] - 16j
    bar_m = round_step(15 * scale / 1000)
    end = corner + bar_m * 1000 / scale
    shapes.append(Line(layers.NOTES, (corner + 2j, corner, end, end + 2j)))
    shapes.append(Text(layers.NOTES, end + 2, wording("drawing.metres", length=bar_m), 2.5))
    own = finished(wording("drawing.yard-plan"), [], shapes, labels)
    return Drawing(own.title, own.width_mm, own.height_mm, own.shapes, scale)
