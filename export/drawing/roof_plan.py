"""The plan of the roofs, with each drain's catchment."""

import shapely

from ifcplumb.calc.rain.results import Catchment, Rain, RoofDrainage
from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.chart import SMALL_MM, finished
from ifcplumb.export.drawing.labels import Label
from ifcplumb.export.drawing.scales import bounds, round_step
from ifcplumb.export.drawing.sheet import Area, Circle, Drawing, Layer, Line, Shape, Text
from ifcplumb.export.wording import Wording
from ifcplumb.topology.kinds import System
from ifcplumb.topology.layout.frame import frame_of

_ROOM_MM = 140 + 130j
_EDGES = Layer("ROOF-CATCHMENTS", "#707070", 0.25)
_UNDRAINED = Layer("ROOF-FILL", "#ececec", 0.05)
_FILLS = [
    Layer(f"ROOF-FILL-{number}", colour, 0.05)
    for number, colour in enumerate(("#d5ecef", "#f6ead2", "#dfeed6", "#e9def0", "#f7dede"), 1)
]


def roof_plan(rain: Rain, wording: Wording) -> Drawing | None:
    """Along the building's own axes."""
    shaped = [one for one in rain.catchments if one.rings]
    if not shaped:
        return None
    frame = frame_of([shapely.Polygon(ring) for one in shaped for ring in one.rings])
    low, high = bounds(complex(*frame.local(*point)) for one in shaped for ring in one.rings for point in ring)
    mm_in_m = min(_ROOM_MM.real / (high - low).real, _ROOM_MM.imag / (high - low).imag)

    def on_paper(x: float, y: float) -> complex:
        return (complex(*frame.local(x, y)) - low) * mm_in_m

    fills = {drain.name: _FILLS[number % len(_FILLS)] for number, drain in enumerate(rain.drains)}
    under: list[Shape] = []
    drawn: list[Shape] = []
    labels = []
    for one in shaped:
        rings = tuple(tuple(on_paper(*point) for point in ring) for ring in one.rings)
        under.append(Area(fills.get(one.drain or "", _UNDRAINED), rings))
        drawn += [Line(_EDGES, ring) for ring in rings]
        if one.drain is None and rain.roofs[one.roof - 1].drainage is not RoofDrainage.LOWER_ROOF:
            name = wording("drawing.roof", number=one.roof)
            labels.append(_label(on_paper(*_inside(one)), name, one.area_m2, one.flow_l_s, wording))
    for drain in rain.drains:
        if drain.point and drain.area_m2:
            place = on_paper(*drain.point[:2])
            drawn += [Circle(layers.symbol_layer(System.RAIN), place, radius) for radius in (0.5, 1.2)]
            labels.append(_label(place, drain.name, drain.area_m2, drain.flow_l_s, wording))
    bar_m = round_step(15 / mm_in_m)
    drawn.append(Line(layers.FRAMES, (-4j, -5j, bar_m * mm_in_m - 5j, bar_m * mm_in_m - 4j)))
    drawn.append(Text(layers.NOTES, bar_m * mm_in_m + 1.5 - 5.5j, wording("drawing.metres", length=bar_m), SMALL_MM))
    return finished(wording("drawing.roof-plan"), under, drawn, labels)


def _inside(catchment: Catchment) -> tuple[float, float]:
    point = max(map(shapely.Polygon, catchment.rings), key=lambda one: one.area).representative_point()
    return point.x, point.y


def _label(place: complex, name: str, area_m2: float, flow_l_s: float | None, wording: Wording) -> Label:
    figures = wording("drawing.catchment" if flow_l_s else "drawing.catchment-area", area=area_m2, flow=flow_l_s)
    return Label(place, ((name, layers.NAMES), (figures, layers.NAMES)))
