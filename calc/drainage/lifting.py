"""A lift station: its pumps, its sump and its pressure line (section 19)."""

import math
from dataclasses import dataclass

from ifcplumb.calc.catalogue.series import Series, Size, all_series, offered_sizes
from ifcplumb.calc.context import Context
from ifcplumb.calc.drainage_results import LiftPlace, LiftStation
from ifcplumb.calc.flows.sections import SectionFlow
from ifcplumb.calc.hydraulics.friction import gradient, velocity_m_s
from ifcplumb.calc.pumps.curves import power_kw
from ifcplumb.calc.supply_results import PumpResult
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message

# The code leaves these to SNiP 2.04.03-85. They are ours, and are listed as an assumption.
_LINE_SERIES = "pe100-sdr17"
_LEAST_LINE_DN = 50
_LINE_VELOCITY_M_S = 1.5
_SPARE_HEAD_M = 2.0
_SUMP_DIAMETER_M = 1.5
_BELOW_INFLOW_M = 0.1


@dataclass(frozen=True, slots=True)
class Lift:
    """`across_m` is the way in plan. Of a drawn station the line's length, and the level of its pumps, are known."""

    inflow: SectionFlow
    invert_m: float
    discharge_m: float
    across_m: float
    line_m: float | None = None
    series: Series | None = None
    pumps: int = 0


def line_size(flow_l_s: float, series: Series) -> Size:
    sizes = [size for size in offered_sizes(series) if size.dn >= _LEAST_LINE_DN]
    return next((size for size in sizes if velocity_m_s(flow_l_s, size.bore_mm) <= _LINE_VELOCITY_M_S), sizes[-1])


def standby_pumps(duty: int, context: Context) -> int:
    return 1 if duty <= context.edition.limits.one_standby_pumps else 2


def lift_station(
    lift: Lift,
    reason: Message,
    place: LiftPlace,
    context: Context,
    manhole: str | None = None,
    shortfall_m: float | None = None,
    guids: tuple[str, ...] = (),
) -> LiftStation:
    """The pumps take the peak second's inflow, or more if the line would silt at that. It is named later."""
    limits, inflow = context.edition.limits, lift.inflow
    size = line_size(inflow.flow_l_s, lift.series or all_series()[_LINE_SERIES])
    flow = max(inflow.flow_l_s, limits.drain_velocity_m_s / velocity_m_s(1.0, size.bore_mm))
    duty = context.design.sewage_pumps or max(lift.pumps - (1 if lift.pumps <= 3 else 2), 1)
    # A pump that empties W starts most often, q / 4W times an hour, when the inflow is half its delivery.
    cycling = 3.6 * flow / (4 * limits.sump_starts)
    sump = max(cycling, limits.sump_share * inflow.hour_m3_h)
    low = lift.invert_m - (0.0 if lift.pumps else _BELOW_INFLOW_M + sump / (math.pi * _SUMP_DIAMETER_M**2 / 4))
    static = max(lift.discharge_m - low, 0.0)
    length = lift.across_m + static if lift.line_m is None else lift.line_m
    loss = gradient(flow, size.bore_mm, size.series.is_smooth) * length * (1 + limits.local_loss_factor)
    ours = {"dn": _LEAST_LINE_DN, "velocity": _LINE_VELOCITY_M_S, "spare": _SPARE_HEAD_M, "diameter": _SUMP_DIAMETER_M}
    context.notes.assume("sewer", None, "assume.lift", **ours)
    return LiftStation(
        name="",
        reason=reason,
        place=place,
        manhole=manhole,
        guids=guids,
        fixtures=inflow.fixtures,
        inflow_l_s=inflow.flow_l_s,
        inflow_m3_h=inflow.hour_m3_h,
        flow_l_s=flow,
        duty=duty,
        standby=standby_pumps(duty, context),
        cycling_m3=cycling,
        sump_m3=sump,
        low_level_m=low,
        discharge_m=lift.discharge_m,
        static_head_m=static,
        line_length_m=length,
        line_dn=size.dn,
        line_size=size.label,
        line_velocity_m_s=velocity_m_s(flow, size.bore_mm),
        line_loss_m=loss,
        spare_head_m=_SPARE_HEAD_M,
        head_m=static + loss + _SPARE_HEAD_M,
        shortfall_m=shortfall_m,
    )


def station_pump(station: LiftStation, context: Context) -> PumpResult:
    """No model is chosen: the curves that a project gives are taken to be of pumps for clean water."""
    efficiency = context.design.pumps.efficiency
    context.notes.assume("pumps.efficiency", efficiency, "assume.efficiency")
    return PumpResult(
        guid=None,
        purpose="sewage",
        system=System.WASTE,
        flow_l_s=station.flow_l_s,
        head_m=station.head_m,
        static_head_m=station.static_head_m,
        duty=station.duty,
        standby=station.standby,
        power_kw=power_kw(station.flow_l_s, station.head_m, efficiency),
    )
