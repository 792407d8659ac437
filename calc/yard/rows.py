"""Lays the solved yard sewers out as the rows of the results."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ifcplumb.calc.context import Context
from ifcplumb.calc.drainage.gravity import open_flow
from ifcplumb.calc.drainage_results import Crossing, Inflow, ManholeResult, YardSection
from ifcplumb.calc.yard.levels import capacities_l_s
from ifcplumb.calc.yard.sewer import SolvedYard
from ifcplumb.calc.yard.standard import Standard, crown_m
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import System
from ifcplumb.topology.yard.plan import Manhole, Reach


def yard_sections(solved: SolvedYard, standard: Standard) -> Iterator[YardSection]:
    standard = replace(standard, is_rain=solved.yard.system is System.RAIN)
    return (_section(reach, solved, standard) for reach in solved.by_gravity)


def _section(reach: Reach, solved: SolvedYard, standard: Standard) -> YardSection:
    laid, drawn, flow = solved.laid.get(reach), solved.drawn.get(reach), solved.flows[reach]
    own, length = laid or solved.drawn[reach], reach.length_m
    size, slope = own.size, drawn.flattest if drawn else own.slope
    state = open_flow(flow.flow_l_s, size, slope) if flow and size else None
    capacity, full = capacities_l_s(size, slope, standard) if size else (None, None)
    crossings = []
    for distance, line, bottom in solved.crossed.get(reach, ()):
        invert = own.start_m + (own.end_m - own.start_m) * distance / length
        clear = bottom - invert - (crown_m(size) if size else 0.0)
        crossings.append(Crossing(line.name, line.system, distance, bottom, 2000 * line.radius_m, clear))
    return YardSection(
        from_=reach.start.name,
        to=reach.end.name,
        length_m=length,
        dn=size.dn if size else None,
        slope=own.slope,
        flow_l_s=flow.flow_l_s if flow else None,
        invert_start_m=own.start_m,
        invert_end_m=own.end_m,
        ground_start_m=solved.levels[reach.start],
        ground_end_m=solved.levels[reach.end],
        system=solved.yard.system,
        origin=solved.yard.origin,
        pipes=tuple(dict.fromkeys(run.pipe.guid for run in reach.runs)),
        fixtures=flow.fixtures if flow else 0,
        np=flow.np if flow else 0.0,
        alpha=flow.alpha if flow else 0.0,
        q0_l_s=flow.q0_l_s if flow else 0.0,
        surge_l_s=flow.surge_l_s if flow else 0.0,
        hour_m3_h=flow.hour_m3_h if flow and flow.ks else None,
        ks=flow.ks if flow else None,
        size=size.label if size else None,
        series=size.series.id if size else None,
        bore_mm=size.bore_mm if size else None,
        filling=state.filling if state else None,
        velocity_m_s=state.velocity_m_s if state else None,
        capacity_l_s=capacity,
        full_l_s=full,
        joint=laid.joint if laid else None,
        required_dn=drawn.required.dn if drawn and drawn.required else None,
        required_slope=drawn.required_slope if drawn else None,
        ground=solved.ground[reach][1:-1],
        crossings=tuple(sorted(crossings, key=lambda one: one.distance_m)),
        plan=tuple(reach.plan),
    )


def manhole_rows(solved: SolvedYard, context: Context) -> Iterator[ManholeResult]:
    names = {run.pipe: one.name for own in context.network.outlets.values() for one in own for run in one.runs}
    entering: dict[Manhole, list[float]] = defaultdict(list)
    leaving: dict[Manhole, list[float]] = defaultdict(list)
    for reach, own in solved.by_gravity.items():
        leaving[reach.start].append(own.start_m)
        entering[reach.end].append(own.end_m)
    if solved.street:
        leaving[solved.yard.outfall].append(solved.street.invert_m)
    for manhole in solved.yard.manholes:
        outlets = {one: solved.outlets[one] for one in manhole.feeders}
        inverts = entering[manhole] + [own.invert_m for one, own in outlets.items() if one not in solved.lifted]
        invert = min(inverts + leaving[manhole], default=solved.levels[manhole])
        drop = max(inverts, default=invert) - invert if leaving[manhole] else 0.0
        device = manhole.device
        yield ManholeResult(
            name=manhole.name,
            guid=device.guid if device and device.file != PROPOSAL_FILE else None,
            kind=manhole.kind,
            system=solved.yard.system,
            x_m=manhole.place[0],
            y_m=manhole.place[1],
            ground_m=solved.levels[manhole],
            invert_m=invert,
            depth_m=solved.levels[manhole] - invert,
            drop_m=drop,
            has_drop_pipe=drop > context.edition.limits.open_drop_m + 1e-6 and manhole is not solved.yard.outfall,
            outlets=tuple(
                Inflow(names.get(one.pipe, one.pipe.name), own.dn, own.invert_m, one.at_wall and one.at_wall[:2])
                for one, own in outlets.items()
            ),
            ref=(device.file, device.step_id) if device else None,
        )
