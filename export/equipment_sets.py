"""The properties of pumps, fire valves, regulators and tanks."""

from ifcplumb.calc.pressure_results import Fire, FireValveResult, RegulatorResult, TankResult
from ifcplumb.calc.supply_results import PumpResult
from ifcplumb.export.measures import Measure as M
from ifcplumb.export.measures import Property
from ifcplumb.export.wording import Wording


def pump_properties(pump: PumpResult, wording: Wording) -> list[Property]:
    """A pump of the example series is no product, so it is not written into a model."""
    choice = pump.choice if pump.choice and not pump.choice.is_example and not pump.choice.shortfall_m else None
    return [
        ("Summary", M.TEXT, wording("set.pump", flow=pump.flow_l_s, head=pump.head_m)),
        ("Purpose", M.LABEL, pump.purpose),
        ("DesignFlow", M.LITRES_A_SECOND, pump.flow_l_s),
        ("Head", M.METRES, pump.head_m),
        ("DutyPumps", M.INTEGER, pump.duty),
        ("StandbyPumps", M.INTEGER, pump.standby),
        ("ShaftPower", M.KILOWATTS, pump.power_kw),
        ("SuctionHead", M.METRES, pump.suction_head_m),
        ("Model", M.LABEL, choice.model if choice else None),
        ("Speed", M.RATIO, choice.speed if choice else None),
    ]


def fire_valve_properties(valve: FireValveResult, fire: Fire, wording: Wording) -> list[Property]:
    flow = fire.jet_l_s or None
    return [
        ("Summary", M.TEXT, wording("set.fire-valve", dn=fire.valve_dn, flow=flow, head=valve.head_m)),
        ("RequiredDN", M.INTEGER, fire.valve_dn),
        ("DesignFlow", M.LITRES_A_SECOND, flow),
        ("FreeHead", M.METRES, fire.valve_head_m),
        ("Head", M.METRES, valve.head_m),
        ("StaticHead", M.METRES, valve.static_head_m),
        ("Orifice", M.MILLIMETRES, valve.orifice_mm),
    ]


def regulator_properties(regulator: RegulatorResult, wording: Wording) -> list[Property]:
    return [
        (
            "Summary",
            M.TEXT,
            wording(
                "set.regulator",
                setting=regulator.setting_m,
                least=regulator.least_setting_m,
                most=regulator.most_setting_m,
            ),
        ),
        ("DesignFlow", M.LITRES_A_SECOND, regulator.flow_l_s),
        ("Setting", M.METRES, regulator.setting_m),
        ("LowestSetting", M.METRES, regulator.least_setting_m),
        ("HighestSetting", M.METRES, regulator.most_setting_m),
        ("PeakHead", M.METRES, regulator.peak_head_m),
        ("NightHead", M.METRES, regulator.night_head_m),
    ]


def tank_properties(tank: TankResult, wording: Wording) -> list[Property]:
    return [
        ("Summary", M.TEXT, wording("set.tank", kind=tank.kind, volume=tank.volume_m3)),
        ("Kind", M.LABEL, tank.kind.value),
        ("RegulatingVolume", M.CUBIC_METRES, tank.regulating_m3),
        ("FireReserve", M.CUBIC_METRES, tank.fire_reserve_m3),
        ("RequiredVolume", M.CUBIC_METRES, tank.volume_m3),
        ("LowestLevel", M.METRES, tank.bottom_m),
        ("CutInHead", M.METRES, tank.least_head_m),
        ("CutOutHead", M.METRES, tank.most_head_m),
    ]
