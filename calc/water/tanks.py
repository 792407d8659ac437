"""Sizes the tanks that are drawn, those that the project asks for, and a break tank where 12.13 needs one."""

from collections.abc import Iterator
from dataclasses import replace

from ifcplumb.calc.codes.edition import Water
from ifcplumb.calc.context import Context
from ifcplumb.calc.flows.sections import SectionFlow
from ifcplumb.calc.pressure_design import TankKind
from ifcplumb.calc.pressure_results import TankResult
from ifcplumb.calc.pumps.duties import PumpSet
from ifcplumb.calc.results import Demand
from ifcplumb.calc.water import storage
from ifcplumb.calc.water.supplies import SizedFeed, SizedWater
from ifcplumb.topology.kinds import DeviceKind, PartKind, System
from ifcplumb.topology.model import Device
from ifcplumb.topology.surroundings.fabric import hull_of
from ifcplumb.topology.tree import RootKind, Run

_LEAST_VESSEL_M3 = 0.1  # a smaller one is an expansion vessel
_DAY_H = 24.0


def size_tanks(
    water: SizedWater, pumps: list[PumpSet], demand: Demand, context: Context
) -> tuple[list[TankResult], dict[PumpSet, float]]:
    """The tanks, and how far above its duty each pump with a vessel goes before it stops."""
    tanks = _Tanks(water, pumps, demand, context)
    return [*tanks.open_ones(), *tanks.break_tanks(), *tanks.vessels(), *tanks.heat_stores()], tanks.swings


class _Tanks:
    def __init__(self, water: SizedWater, pumps: list[PumpSet], demand: Demand, context: Context) -> None:
        self._water, self._pumps, self._demand, self._context = water, pumps, demand, context
        self.swings: dict[PumpSet, float] = {}
        self._given, self._limits = context.design.tanks, context.edition.limits
        groups = (group for pool in context.occupancy.pools for group in pool.groups if group.draws[Water.TOTAL].np)
        self._hours = max((group.hours for group in groups), default=_DAY_H)
        inlets = [one for one in water.feeds if one.is_inlet and one.result.system is System.COLD]
        self._inlet = max(inlets, key=lambda one: one.result.fixtures, default=None)

    def _flow(self, sized: SizedFeed) -> SectionFlow:
        assert sized.feed.start.section
        return self._context.flows[sized.feed.start.section]

    def _fire_of(self, sized: SizedFeed) -> SizedFeed | None:
        return next((one for one in self._water.fires if one.feed is sized.feed), None)

    def _reserve_m3(self, fire: SizedFeed | None) -> float:
        """13.11: ten minutes of the jets and the peak draw."""
        return fire.result.flow_l_s * self._limits.fire_reserve_min * 0.06 if fire and self._given.fire_reserve else 0.0

    def _drawn(self, tank: TankResult, device: Device) -> TankResult:
        ref = device.file, device.step_id
        part = next(
            (one for one in self._context.site.fabric.of_kind(PartKind.TANK) if (one.file, one.step_id) == ref), None
        )
        outer = hull_of(part).area * (part.box.top - part.box.bottom) if part and part.box else None
        return replace(tank, guid=device.guid, modelled_m3=outer, ref=ref)

    def _regulating(
        self, kind: TankKind, system: System, flow: SectionFlow, inflow: float, kw: float = 0.0
    ) -> TankResult:
        """Formula (21) if the inflow covers the peak hour, else (22). Below the mean hour no volume is enough."""
        given, limits, mean, peak = self._given, self._limits, flow.mean_hour_m3_h, flow.hour_m3_h
        tank = TankResult(
            None, kind, system, inflow, mean, peak, self._hours, None, None, None, 0.0, limits.steady_margin, None
        )
        if inflow >= peak - 1e-9:
            small, large = limits.open_tank_starts, limits.large_open_tank_starts
            if kind is TankKind.PNEUMATIC:
                small, large = limits.vessel_starts, limits.large_vessel_starts
            starts = given.starts_per_hour or (small if kw <= limits.small_pump_kw else large)
            volume = storage.cycling_volume_m3(inflow, starts)
            return replace(tank, starts_per_hour=starts, regulating_m3=volume, margin=limits.cycling_margin)
        if inflow < mean - 1e-9:
            return tank
        share = storage.phi(peak / mean, max(inflow / mean, 1.0), given.part_time)
        return replace(tank, phi=share, regulating_m3=share * self._hours * mean)

    def _open(self, kind: TankKind, sized: SizedFeed, inflow: float, kw: float = 0.0) -> TankResult:
        """Formula (31)."""
        tank = self._regulating(kind, sized.result.system, self._flow(sized), inflow, kw)
        reserve = self._reserve_m3(self._fire_of(sized))
        volume = None if tank.regulating_m3 is None else tank.margin * tank.regulating_m3 + reserve
        return replace(tank, fire_reserve_m3=reserve, volume_m3=volume)

    def _inflow(self, sized: SizedFeed) -> float:
        if self._given.inflow_m3_h is None and self._flow(sized).hour_m3_h:
            self._context.notes.assume("tanks.inflow_m3_h", None, "assume.tank-inflow")
        return self._given.inflow_m3_h or self._flow(sized).hour_m3_h

    def _bottom_m(self, sized: SizedFeed, serves_all: bool = False) -> float | None:
        """13.13: the level from which the water just serves every fixture and fire valve that no pump serves."""
        cases = [one.heads for one in (sized, self._fire_of(sized)) if one]
        needed = [
            heads.needed[end]
            for heads in cases
            for end in (heads.needed if serves_all else heads.zones().get(None, ()))
        ]
        return sized.feed.position[2] + max(needed) if needed and sized.feed.position else None

    def open_ones(self) -> Iterator[TankResult]:
        sources = self._water.sources
        drawn = [one for one in sources if one.feed.kind is RootKind.TANK and isinstance(one.feed.source, Device)]
        for sized in drawn:
            assert isinstance(sized.feed.source, Device)
            filling = [one for one in self._pumps if one.sized and sized.feed.start in one.sized.feed.ends]
            kw = max((one.result.power_kw or 0.0 for one in filling), default=0.0)
            bottom = self._bottom_m(sized)
            tank = self._open(TankKind.BREAK if bottom is None else TankKind.OPEN, sized, self._inflow(sized), kw)
            yield self._drawn(replace(tank, bottom_m=bottom), sized.feed.source)
        if TankKind.OPEN in self._given.propose and self._inlet and not drawn:
            tank = self._open(TankKind.OPEN, self._inlet, self._inflow(self._inlet))
            self._context.notes.assume("tanks.propose", TankKind.OPEN.value, "assume.open-tank")
            yield replace(tank, bottom_m=self._bottom_m(self._inlet, serves_all=True))

    def break_tanks(self) -> Iterator[TankResult]:
        pumped = {one.sized.feed for one in self._pumps if one.result.from_break_tank and one.sized}
        needing = {one.feed: one for one in self._water.sources if one.feed in pumped}
        if TankKind.BREAK in self._given.propose and self._inlet:
            needing.setdefault(self._inlet.feed, self._inlet)
        for sized in needing.values():
            if fire := self._fire_of(sized):
                flow, hours = fire.result.flow_l_s, self._limits.fire_hours
                self._context.notes.assume(
                    "tanks", None, "assume.fire-refill", flow=flow, hours=hours, volume=3.6 * flow * hours
                )
            # Under so low a head the street is trusted for no more than the mean hour.
            yield self._open(TankKind.BREAK, sized, self._given.inflow_m3_h or self._flow(sized).mean_hour_m3_h)

    def vessels(self) -> Iterator[TankResult]:
        network, boosters = self._context.network, [one for one in self._pumps if one.result.purpose == "booster"]
        is_drawn = False
        for device in (one for one in network.building.devices if one.kind is DeviceKind.VESSEL):
            steps = [step for one in network.neighbours.get(device, ()) for step in network.steps_of.get(one, ())]
            loaded = next((one for step in steps for one in step.towards_root() if one.section), None)
            for pump in boosters:
                feed = pump.sized.feed if pump.sized else None
                if feed and pump.step and loaded and feed.pump_before.get(loaded) is pump.step:
                    tank = self._drawn(self._vessel(pump, device.position[2] if device.position else None), device)
                    if (tank.modelled_m3 or _LEAST_VESSEL_M3) >= _LEAST_VESSEL_M3:
                        is_drawn = True
                        yield self._served(pump, tank)
                    break
        if TankKind.PNEUMATIC in self._given.propose and not is_drawn:
            for pump in (one for one in boosters if one.result.head_m and not one.result.circulates):
                yield self._served(pump, self._vessel(pump, None))

    def _served(self, pump: PumpSet, vessel: TankResult) -> TankResult:
        if vessel.most_head_m is not None and vessel.least_head_m is not None and pump.result.head_m:
            self.swings[pump] = vessel.most_head_m - vessel.least_head_m
        return vessel

    def _vessel(self, pump: PumpSet, level_m: float | None) -> TankResult:
        """Formula (30). It cuts in at the head that the fixtures need (13.13)."""
        sized, limits, result = pump.sized, self._limits, pump.result
        assert sized
        section = (pump.step or sized.feed.start).section
        assert section
        flow = self._context.flows[section]
        inflow = self._given.inflow_m3_h or result.flow_l_s * 3.6 / result.duty
        tank = self._regulating(
            TankKind.PNEUMATIC, result.system, flow, max(inflow, flow.hour_m3_h), result.power_kw or 0.0
        )
        ratio = (
            limits.pressure_ratio
            if (result.head_m or 0.0) <= limits.pressure_ratio_up_to_m
            else limits.pressure_ratio_high
        )
        ratio = (
            limits.pressure_ratio_fed if (result.suction_head_m or 0.0) > 0 and not result.from_break_tank else ratio
        )
        least = None
        if result.head_m is not None and result.suction_head_m is not None:
            position = pump.devices[0].position if pump.devices else None
            least = (
                result.suction_head_m
                + result.head_m
                - (level_m - position[2] if level_m is not None and position else 0.0)
            )
        return replace(
            tank,
            volume_m3=storage.vessel_volume_m3(tank.regulating_m3 or 0.0, tank.margin, ratio),
            pressure_ratio=ratio,
            least_head_m=least,
            most_head_m=None if least is None else storage.cut_out_head_m(least, ratio),
        )

    def heat_stores(self) -> Iterator[TankResult]:
        """Formulas (23) and (32), for the building's whole load: so only for a tank that is its only one."""
        hot = self._demand.hot
        drawn = [
            step.part
            for one in self._water.feeds
            for step in (one.feed.steps if hot.heat_mean_kw else ())
            if isinstance(step.part, Device) and step.part.kind is DeviceKind.TANK and not step.is_open_tank
            if any(isinstance(child.part, Run) and child.part.system is System.HOT for child in step.children)
        ]
        if not hot.heat_mean_kw or not (len(drawn) == 1 or TankKind.HOT in self._given.propose):
            return
        mean, peak, power = hot.heat_mean_kw, hot.heat_peak_kw, self._given.heater_kw or hot.heat_mean_kw
        if self._given.heater_kw is None:
            self._context.notes.assume("tanks.heater_kw", round(power, 1), "assume.heater-power")
        share = volume = None
        if power >= mean - 1e-9:
            share = storage.phi(peak / mean, max(power / mean, 1.0), self._given.part_time)
            limits = self._limits
            volume = share * self._hours * mean / (limits.heat_kw_per_m3_h_c * (limits.hot_water_c - hot.cold_water_c))
        tank = TankResult(
            None, TankKind.HOT, System.HOT, power, mean, peak, self._hours, None, share, volume, 0.0, 1.0, volume
        )
        yield self._drawn(tank, drawn[0]) if len(drawn) == 1 else tank
