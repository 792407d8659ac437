"""The sewage pumps that a model draws, each set with its pressure line and what drains to it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Element, Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.sumps import IN_SUMP_M
from ifcplumb.topology.tree import Run, Step, Tap, taps_beyond

_WIDER = 1.3


@dataclass(frozen=True, slots=True)
class RisingMain:
    """`spare` are the pipes of the standby pumps. `fittings` is whatever else is set in the line."""

    pumps: list[Device]
    line: list[Pipe]
    spare: list[Pipe]
    fittings: list[Device]
    taps: list[Tap]


def rising_mains(network: Network) -> list[RisingMain]:
    pumps = [
        one
        for one in network.building.devices
        if one.kind is DeviceKind.PUMP and network.system_of(one) is System.WASTE
    ]
    mains = [_in_tree(step, network) for pump in pumps for step in network.steps_of.get(pump, ()) if step.section]
    for pump in pumps:
        if not any(pump in main.pumps for main in mains):
            mains.append(_in_sump(pump, network))
    return mains


def _in_tree(pump: Step, network: Network) -> RisingMain:
    assert isinstance(pump.part, Device)
    line = list(_under_pressure(pump))
    tree = next(tree for tree in network.drains if pump.section in tree.sections)
    beside = [step.part for step in tree.steps if pump.ring and step.ring is pump.ring and step.section is None]
    pumps = [pump.part, *(one for one in beside if isinstance(one, Device) and one.kind is DeviceKind.PUMP)]
    suction = [step.part for step in tree.steps if pump.ring and step.ring is pump.ring and step not in line]
    pipes = list(dict.fromkeys(step.part.pipe for step in line if isinstance(step.part, Run)))
    spare = [one.pipe for one in suction if isinstance(one, Run) and one.pipe not in pipes]
    fittings = [step.part for step in line if isinstance(step.part, Device)]
    return RisingMain(pumps, pipes, list(dict.fromkeys(spare)), fittings, taps_beyond(pump))


def _under_pressure(pump: Step) -> Iterator[Step]:
    """As far as a junction, a manhole, or a wider pipe that falls."""
    narrowest = math.inf
    for step in list(pump.towards_root())[1:]:
        if step.section is not pump.section or step.is_device(DeviceKind.MANHOLE, DeviceKind.PUMP):
            return
        if isinstance(step.part, Run):
            bore = step.part.pipe.diameters.rough or narrowest
            if bore > _WIDER * narrowest and step.part.rise_m > 0:
                return
            narrowest = min(narrowest, bore)
        yield step


def _in_sump(pump: Device, network: Network) -> RisingMain:
    """A pump that is on the way of no drain: nothing is known to reach it, or its line is not drawn."""
    wet = {one for one, steps in network.steps_of.items() if any(step.section for step in steps)}
    reached: list[Element] = [pump]
    for element in reached:
        reached += [
            one
            for one in network.neighbours.get(element, ())
            if one not in wet and one not in reached and isinstance(one, Pipe | Device)
            if not (isinstance(one, Device) and one.kind is DeviceKind.MANHOLE)
        ]
    devices = [one for one in reached if isinstance(one, Device)]
    taps = [
        tap
        for tree in network.drains
        if pump.position and tree.root.position and math.dist(pump.position, tree.root.position) <= IN_SUMP_M
        for tap in tree.taps
    ]
    pumps = [one for one in devices if one.kind is DeviceKind.PUMP]
    return RisingMain(pumps, [one for one in reached if isinstance(one, Pipe)], [], devices, taps)
