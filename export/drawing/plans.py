"""The storey plans. Storeys that would look alike share one."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

import shapely

from ifcplumb.calc.results import Role
from ifcplumb.export.drawing import layers, symbols
from ifcplumb.export.drawing.captions import level_text
from ifcplumb.export.drawing.composition import sheets
from ifcplumb.export.drawing.cropping import crop
from ifcplumb.export.drawing.entries import Entry
from ifcplumb.export.drawing.floors import Floor, floors_of
from ifcplumb.export.drawing.labels import Label, Manner, Need
from ifcplumb.export.drawing.lettering import plain
from ifcplumb.export.drawing.pipework import Pipework, longest_first
from ifcplumb.export.drawing.piping import Length, Piping
from ifcplumb.export.drawing.plan_fabric import corners, draw_fabric, footprint
from ifcplumb.export.drawing.repeats import rough
from ifcplumb.export.drawing.scales import PAGE_MM, scale_for
from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.drawing.view import View
from ifcplumb.export.wording import Wording
from ifcplumb.topology.geometry import Box, Point
from ifcplumb.topology.kinds import DESIGNATIONS, DeviceKind

_ROOM_MM = PAGE_MM - (5 + 50j)
_LARGEST_SCALE = 25
_SHORTEST_LABELLED_MM = 12.0
_SHORTEST_MAIN_M = 1.5
_EQUIPMENT = (DeviceKind.MANHOLE, DeviceKind.TANK, DeviceKind.HEATER, DeviceKind.PUMP, DeviceKind.ROOF_DRAIN)


def plans(piping: Piping, entries: Mapping[Length, Entry], wording: Wording) -> list[Drawing]:
    alike: dict[Hashable, list[Floor]] = {}
    for floor in floors_of(piping):
        alike.setdefault(_look(floor, entries), []).append(floor)
    for floors in alike.values():
        crop(floors[0], piping)
    # One scale for all, so that they can be laid over one another.
    scale = max(
        (scale_for(_extent(floors[0], piping), _ROOM_MM, _LARGEST_SCALE) for floors in alike.values()), default=1
    )
    drawings = []
    for floors in alike.values():
        work = Pipework(View(scale), piping, _from_above, wording)
        draw_fabric(work.view, floors[0], piping.frame, wording)
        _draw_plumbing(work, floors[0], entries)
        if floors[1:]:
            work.note("drawing.note-storeys", names=", ".join(_name(floor, wording) for floor in floors))
        drawings += sheets(_title(floors, wording), [work.view], wording)
    return drawings


def _from_above(point: Point) -> complex:
    return complex(point[0], point[1])


def _look(floor: Floor, entries: Mapping[Length, Entry]) -> Hashable:
    """All that a plan shows but the rooms' numbers, which differ from storey to storey."""

    def placed(box: Box | None) -> Hashable:
        return box and (rough(box.centre[0]), rough(box.centre[1]), *[rough(abs(a[0]) + abs(a[1])) for a in box.arms])

    def traced(length: Length) -> list[int]:
        return [rough(value) for point in length.path for value in point[:2]]

    bounds = shapely.bounds([space.outline for space in floor.spaces]).reshape(-1, 4).tolist()
    return (
        frozenset((one.name, *map(rough, box)) for one, box in zip(floor.spaces, bounds, strict=True)),
        frozenset((part.kind, placed(part.box)) for part in floor.parts),
        frozenset((fixture.kind, placed(fixture.boxes[0])) for fixture in floor.fixtures),
        frozenset((one.riser or one.system, rough(x), rough(y)) for one, (x, y, _) in floor.uprights.values()),
        frozenset(
            (one.system, one.size, one.slope, one.is_sized, one.result.proposed, entries.get(one), *traced(one))
            for one in floor.lengths
        ),
    )


def _extent(floor: Floor, piping: Piping) -> Iterator[complex]:
    yield from (_from_above(point) for length in floor.lengths for point in length.path)
    yield from (_from_above(point) for _, point in floor.uprights.values())
    for box in (*(part.box for part in floor.parts if part.box), *(one.boxes[0] for one in floor.fixtures)):
        yield from corners(*footprint(box, piping.frame))
    for x, y in shapely.get_coordinates([space.outline for space in floor.spaces]).tolist():
        yield _from_above(piping.local((x, y, 0.0)))


def _name(floor: Floor, wording: Wording) -> str:
    assert floor.storey
    name = plain(" ".join((floor.storey.building, floor.storey.name)))
    return f"{name} ({level_text(floor.level_m, wording)})".strip()


def _title(floors: Sequence[Floor], wording: Wording) -> str:
    if floors[0].storey is None:
        return wording("drawing.plan")
    if floors[1:]:
        return wording("drawing.typical-plan", name=_name(floors[0], wording), count=len(floors))
    return wording("drawing.storey-plan", name=_name(floors[0], wording))


def _draw_plumbing(work: Pipework, floor: Floor, entries: Mapping[Length, Entry]) -> None:
    view = work.view
    devices = work.pipes(floor.lengths)
    # A flat's valves and meters lie over one another in plan; the schemes show them.
    shown = {
        device: length
        for device, length in devices.items()
        if device.kind in _EQUIPMENT or length.result.role is not Role.BRANCH
    }
    work.symbols(shown)
    for length, point in sorted(floor.uprights.values(), key=lambda pair: (-rough(pair[1][1]), rough(pair[1][0]))):
        work.layer_of(length)
        radius = max(length.pipe.diameters.rough / 2000 * view.mm_per_m, 0.6)
        layer = layers.symbol_layer(length.system)
        view.add_symbol(symbols.RISER, work.wording("drawing.riser"), layer, work.at(point), size=radius / 0.8)
        if length.riser:
            view.labels.append(Label(work.at(point), ((length.riser.name, layers.text_layer(length.system)),)))
    for length in floor.lengths:
        _label(work, length, entries.get(length))


def _label(work: Pipework, length: Length, entry: Entry | None) -> None:
    reach = abs(work.at(length.path[0]) - work.at(length.path[-1]))
    if not entry and reach < _SHORTEST_LABELLED_MM:
        return
    legs = longest_first([leg for _, path in work.piping.pieces(length) for leg in work.legs(path)])
    (a, b), size, layer = legs[0], work.size(length), layers.text_layer(length.system)
    work.fall(length, legs[0])
    if entry:
        end = work.at(entry.far_end)
        a, b = (a, b) if abs(a - end) < abs(b - end) else (b, a)
        rows = (entry.words, layer), (size, layer)
        work.view.labels.insert(0, Label(a + 0.1 * (b - a), rows, Manner.ALONG, Need.MAJOR, legs))
        return
    is_main = length.result.role is not Role.BRANCH and reach >= _SHORTEST_MAIN_M * work.view.mm_per_m
    text = f"{DESIGNATIONS[length.system]} {size}" if length.system else size
    need = Need.MINOR if is_main else Need.SPARE
    work.view.labels.append(Label((a + b) / 2, ((text, layer),), Manner.ALONG, need, legs))
