"""How each stack is vented, and the sizes of the vents (17.20, 17.21, 18.6)."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from ifcplumb.calc.catalogue.series import Size, offered_sizes
from ifcplumb.calc.context import Context
from ifcplumb.calc.drainage_results import Venting
from ifcplumb.topology.hints import Boundary
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Pipe
from ifcplumb.topology.risers import Riser, next_runs
from ifcplumb.topology.tree import Run, Step, Tap, Tree
from ifcplumb.topology.venting import VentPipe

_AIR_VALVE = re.compile(r"аэратор|вакуумн|воздушн\w+ клапан|клапан воздушн|admittance|air.?valve|belüft|aérateur", re.I)


@dataclass(frozen=True, slots=True)
class SizedVent:
    vent: VentPipe
    fixtures: int
    least_dn: int
    size: Size | None


def venting_of(tree: Tree, context: Context) -> dict[Riser, Venting]:
    """A stack that another goes on from is vented as that one is."""
    stacks, closed = context.network.risers[tree], dict(_closed_indoors(context))
    above: dict[Step, Venting] = {}
    own = {stack: _own_venting(stack, closed, context) for stack in stacks}
    for venting in (Venting.VENTED, Venting.AIR_VALVE):
        for stack in (one for one in stacks if own[one] is venting):
            for step in top_of(stack).towards_root():
                if step in above:
                    break
                above[step] = venting
    return {stack: above.get(stack.steps[0], Venting.UNVENTED) for stack in stacks}


def top_of(stack: Riser) -> Step:
    """The last step that carries sewage."""
    return next(step for step in reversed(stack.steps) if step.section)


def _own_venting(stack: Riser, closed: Mapping[Riser, Device], context: Context) -> Venting:
    top = top_of(stack)
    if stack in closed:
        return Venting.AIR_VALVE if _is_air_valve(closed[stack]) else Venting.UNVENTED
    onward = list(next_runs(top))
    goes_on = any(isinstance(step.part, Tap) and isinstance(step.part.user, Boundary) for step in onward)
    is_piped = any(
        not step.section and isinstance(step.part, Run) and step.part.system is System.VENT for step in onward
    )
    if goes_on or is_piped or top is not stack.steps[-1]:
        return Venting.VENTED
    assert isinstance(top.part, Run)
    near = context.network.neighbours
    devices = [two for one in near.get(top.part.pipe, ()) for two in (one, *near[one]) if isinstance(two, Device)]
    return Venting.AIR_VALVE if any(_AIR_VALVE.search(one.name) for one in devices) else Venting.UNVENTED


def _is_air_valve(device: Device) -> bool:
    return device.kind in (DeviceKind.VALVE, DeviceKind.CHECK_VALVE) or bool(_AIR_VALVE.search(device.name))


def _closed_indoors(context: Context) -> Iterator[tuple[Riser, Device]]:
    """A cap may be a cowl, so it closes a vent only under a roof."""
    for vent, roof in context.site.vents.items():
        if vent.stack and vent.closer:
            is_shut = vent.closer.kind is not DeviceKind.CAP or _is_air_valve(vent.closer)
            if vent.top[2] < roof.layer.high_m if roof else is_shut:
                yield vent.stack, vent.closer


def least_vent_dn(vent: VentPipe, pipe: Pipe, stack_dn: int, context: Context) -> tuple[int, int]:
    """The fixtures that it serves, and its size above stacks of which the largest is `stack_dn`."""
    fixtures = sum(context.flows[section].fixtures for one in vent.stacks if (section := one.steps[0].section))
    if vent.is_vent_stack:
        return fixtures, _one_smaller(stack_dn, pipe, context)
    rise = abs(pipe.path[0][2] - pipe.path[-1][2])
    if len(vent.stacks) > 1 or (vent.is_collecting and rise < math.dist(pipe.path[0][:2], pipe.path[-1][:2])):
        shared = next(dn for most, dn in context.edition.shared_vents if fixtures <= most)
        return fixtures, max(shared, stack_dn)
    return fixtures, stack_dn


def _one_smaller(dn: int, pipe: Pipe, context: Context) -> int:
    sizes = {size.dn for size in offered_sizes(context.stock[pipe].series)}
    return max((one for one in sizes if one < dn), default=min(sizes))


def size_vents(
    vents: Mapping[Pipe, VentPipe], stack_dns: Mapping[Riser, int], context: Context
) -> Iterable[tuple[Pipe, SizedVent]]:
    for pipe, vent in vents.items():
        fixtures, dn = least_vent_dn(vent, pipe, max(stack_dns[one] for one in vent.stacks), context)
        size = next((one for one in offered_sizes(context.stock[pipe].series) if one.dn >= dn), None)
        yield pipe, SizedVent(vent, fixtures, dn, size)
