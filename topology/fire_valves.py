"""Tells a building's fire valves from a flat's own hose tap."""

import re

from ifcplumb.topology.joining.joiner import Joining
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Element, Pipe

_LEAST_PIPE_MM = 36.0  # the smallest fire valve is of 38 mm (table 1, note 1)
_CABINET_M = 0.45
_IN_A_FLAT = re.compile(r"квартир|бытов|\bувп\b|\bпк-б\b", re.IGNORECASE)


def is_fire_valve(element: Element, joining: Joining) -> bool:
    if not isinstance(element, Device) or element.kind is not DeviceKind.FIRE_VALVE or _IN_A_FLAT.search(element.name):
        return False
    near = [end.element for end in joining.partners.get(element, ())]
    near += [end.element for one in near if isinstance(one, Device) for end in joining.partners.get(one, ())]
    pipes = [one for one in near if isinstance(one, Pipe)]
    return not pipes or any(
        joining.systems.get(pipe) is System.FIRE or not 0 < pipe.diameters.rough < _LEAST_PIPE_MM for pipe in pipes
    )


def is_cabinet(valve: Device) -> bool:
    return any(box.top - box.bottom > _CABINET_M for box in valve.boxes)
