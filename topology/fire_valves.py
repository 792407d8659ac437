"""Tells a building's fire valves from a flat's own hose tap."""

import re
from collections.abc import Iterable

from ifcplumb.topology.joining.joiner import Joining
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Element, Pipe

_LEAST_PIPE_MM = 36.0  # the smallest fire valve is of 38 mm (table 1, note 1)
_CABINET_M = 0.45
_IN_A_FLAT = re.compile(r"квартир|бытов|\bувп\b|\bпк-б\b", re.IGNORECASE)


def fire_valves(elements: Iterable[Element], joining: Joining) -> list[Device]:
    """A cabinet stands for its valve only if that is not drawn too, or if the pipe is joined to the cabinet alone."""
    found = [one for one in elements if isinstance(one, Device) and one.kind is DeviceKind.FIRE_VALVE]
    found = [one for one in found if _is_the_buildings(one, joining)]
    small = [(one, point) for one in found if not is_cabinet(one) and (point := one.position)]
    doubles: set[Device] = set()

    def is_piped(valve: Device) -> bool:
        return any(end.element not in found for end in joining.partners.get(valve, ()))

    for cabinet in filter(is_cabinet, found):
        if held := [one for one, point in small if cabinet.boxes[0].distance(point) < 0.1]:
            doubles.update(held if is_piped(cabinet) and not any(map(is_piped, held)) else [cabinet])
    return [one for one in found if one not in doubles]


def _is_the_buildings(element: Device, joining: Joining) -> bool:
    if _IN_A_FLAT.search(element.name):
        return False
    near = [end.element for end in joining.partners.get(element, ())]
    near += [end.element for one in near if isinstance(one, Device) for end in joining.partners.get(one, ())]
    pipes = [one for one in near if isinstance(one, Pipe)]
    return not pipes or any(
        joining.systems.get(pipe) is System.FIRE or not 0 < pipe.diameters.rough < _LEAST_PIPE_MM for pipe in pipes
    )


def is_cabinet(valve: Device) -> bool:
    return any(box.top - box.bottom > _CABINET_M for box in valve.boxes)
