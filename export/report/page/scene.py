"""What the page's 3D view shows: each element's lines, and the storeys' outlines. Whole millimetres from the middle."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.calc.results import PipeResult, Results, Severity
from ifcplumb.calc.supply_results import ElementRef
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, PartKind, System
from ifcplumb.topology.model import Body, Building, Device, Element, Pipe, Storey
from ifcplumb.topology.network import Network

_JOINTS = (DeviceKind.FITTING, DeviceKind.BEND, DeviceKind.CAP)
_WALL_M = 0.35  # closes the gaps that walls leave between rooms
_MARGIN_M = 0.5


@dataclass(frozen=True, slots=True)
class Item:
    """`line` is a polyline. `box` is a centre and three half-axes."""

    element: Element
    system: System | None
    line: list[int]
    box: list[int]
    dn: int
    velocity_m_s: float | None
    severity: Severity | None


class Scene:
    def __init__(self, results: Results, network: Network) -> None:
        building = self._building = network.building
        elements: list[Element] = [*building.pipes, *building.devices, *building.fixtures]
        self._origin = next((point for one in elements if (point := one.position)), (0.0, 0.0, 0.0))
        pipes = {pipe.ref: pipe for pipe in results.pipes}
        worst = {
            guid: severity
            for severity in reversed(Severity)
            for finding in results.findings
            if finding.severity is severity
            for guid in finding.guids
        }
        self.items = [
            self._item(one, pipes.get((one.file, one.step_id)), network, worst.get(one.guid)) for one in elements
        ]
        self.by_ref: dict[ElementRef, int] = {(one.file, one.step_id): i for i, one in enumerate(elements)}
        self.by_guid: dict[str, list[int]] = defaultdict(list)
        for number, element in enumerate(elements):
            self.by_guid[element.guid].append(number)

    def placed(self, points: Iterable[Point]) -> list[int]:
        x0, y0, z0 = self._origin
        return [round(1000 * c) for x, y, z in points for c in (x - x0, y - y0, z - z0)]

    def _item(self, element: Element, pipe: PipeResult | None, network: Network, severity: Severity | None) -> Item:
        line, box = self.placed(_line(element, network)), []
        if isinstance(element, Body) and element.boxes and not _is_joint(element):
            own = max(element.boxes, key=lambda one: one.radius)
            box = self.placed([own.centre]) + [round(1000 * c) for arm in own.arms for c in arm]
        state = pipe and (pipe.modelled or pipe.required)
        system = pipe.system if pipe else network.system_of(element) if isinstance(element, Device) else None
        return Item(
            element, system, line, box, state.dn if state else 0, state.velocity_m_s if state else None, severity
        )

    def storeys(self) -> Iterator[tuple[Storey, list[list[int]], list[list[int]]]]:
        """Each with its outline and its rooms, from the lowest up."""
        rooms: dict[Storey | None, list[BaseGeometry]] = defaultdict(list)
        for space in self._building.spaces:
            if space.outline is not None:
                rooms[space.storey].append(space.outline)
        points: dict[Storey | None, list[tuple[float, float]]] = defaultdict(list)
        for item in self.items:
            if position := item.element.position:
                points[item.element.storey].append(position[:2])
        for storey in sorted(self._building.storeys, key=lambda one: one.elevation_m):
            if rooms[storey]:
                grown = shapely.buffer(rooms[storey], _WALL_M, join_style="mitre")
                outline = shapely.union_all(grown).buffer(-_WALL_M / 2, join_style="mitre")
            else:
                corners = _wall_corners(self._building, storey) or points[storey]
                outline = shapely.oriented_envelope(shapely.MultiPoint(corners)).buffer(_MARGIN_M, join_style="mitre")
            yield storey, self._rings([outline], storey), self._rings(rooms[storey], storey)

    def _rings(self, shapes: list[BaseGeometry], storey: Storey) -> list[list[int]]:
        parts = shapely.get_parts(shapely.simplify(shapes, 0.03)) if shapes else ()
        rings = (part.exterior for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty)
        return [self.placed((x, y, storey.elevation_m) for x, y in shapely.get_coordinates(r).tolist()) for r in rings]


def _is_joint(element: Element) -> bool:
    return isinstance(element, Device) and element.kind in _JOINTS


def _line(element: Element, network: Network) -> Iterable[Point]:
    """A device is drawn as spokes to its joints, so that the network shows no gaps."""
    if isinstance(element, Pipe):
        return element.path
    if not isinstance(element, Device):
        return ()
    ends = [port.position for port in element.ports if port.position]
    ends = ends or [end.position for end in network.joining.partners.get(element, ()) if end.position]
    centre = element.position
    return ends if len(ends) <= 2 or centre is None else [point for end in ends for point in (end, centre)]


def _wall_corners(building: Building, storey: Storey) -> list[tuple[float, float]]:
    boxes = (part.box for part in building.parts if part.kind is PartKind.WALL and part.box)
    return [corner for box in boxes if box.bottom < storey.elevation_m + 1 < box.top for corner in box.plan_corners]
