"""The pipes, devices and fixtures that a sketch can hold."""

from dataclasses import dataclass

from ifcplumb.topology.geometry import Point


@dataclass(frozen=True, slots=True)
class PipeProduct:
    name: str
    material: str | None
    outer_mm: float
    wall_mm: float | None


# GOST 3262, the ordinary series, and GOST 10704 above it.
_STEEL = {
    15: (21.3, 2.8),
    20: (26.8, 2.8),
    25: (33.5, 3.2),
    32: (42.3, 3.2),
    40: (48.0, 3.5),
    50: (60.0, 3.5),
    65: (75.5, 4.0),
    80: (88.5, 4.0),
    100: (114.0, 4.5),
    150: (165.0, 4.5),
    200: (219.0, 6.0),
}
STEEL = {dn: PipeProduct(f"Steel pipe DN{dn}", "Galvanised steel", *sizes) for dn, sizes in _STEEL.items()}
CAST_IRON = {dn: PipeProduct(f"Cast iron pipe DN{dn}", "Cast iron", dn + 8.0, 4.0) for dn in (50, 100, 150)}


@dataclass(frozen=True, slots=True)
class DeviceProduct:
    name: str
    ifc_class: str
    predefined: str
    reach_m: float  # from its centre to the pipes that meet it
    body_m: float  # the side of its cube; zero for none


VALVE = DeviceProduct("Stop valve", "IfcValve", "ISOLATING", 0.03, 0.04)
CHECK_VALVE = DeviceProduct("Check valve", "IfcValve", "CHECK", 0.03, 0.04)
MAIN_VALVE = DeviceProduct("Stop valve", "IfcValve", "ISOLATING", 0.1, 0.14)
CLEANOUT = DeviceProduct("Cleanout", "IfcPipeFitting", "CONNECTOR", 0.08, 0.13)
FLAT_METER = DeviceProduct("Water meter DN15", "IfcFlowMeter", "WATERMETER", 0.055, 0.06)
PUMP = DeviceProduct("Booster pump", "IfcPump", "ENDSUCTION", 0.2, 0.3)
FIRE_PUMP = DeviceProduct("Fire pump", "IfcPump", "ENDSUCTION", 0.2, 0.3)
CIRCULATOR = DeviceProduct("Circulation pump", "IfcPump", "CIRCULATOR", 0.1, 0.15)
MAIN_CHECK = DeviceProduct("Check valve", "IfcValve", "CHECK", 0.1, 0.14)
REGULATOR = DeviceProduct("Pressure regulator", "IfcValve", "PRESSUREREDUCING", 0.03, 0.04)
FIRE_VALVE = DeviceProduct("Fire valve DN50", "IfcFireSuppressionTerminal", "HOSEREEL", 0.05, 0.08)
TANK = DeviceProduct("Water tank", "IfcTank", "PREFORMED", 0.5, 1.0)
HEATER = DeviceProduct("Water heater", "IfcBoiler", "WATER", 0.25, 0.5)
MANHOLE = DeviceProduct("Manhole", "IfcDistributionChamberElement", "MANHOLE", 0.49, 1.0)


def meter(dn: int) -> DeviceProduct:
    return DeviceProduct(f"Water meter DN{dn}", "IfcFlowMeter", "WATERMETER", 0.15, 0.16)


@dataclass(frozen=True, slots=True)
class FixtureProduct:
    """`blocks` are corners from its place on the floor: the middle of its back, with y pointing into the room."""

    name: str
    predefined: str
    blocks: tuple[tuple[Point, Point], ...]


WC = FixtureProduct(
    "WC",
    "TOILETPAN",
    (
        ((-0.18, 0.0, 0.5), (0.18, 0.18, 0.85)),
        ((-0.18, 0.14, 0.42), (0.18, 0.18, 0.5)),
        ((-0.18, 0.14, 0.3), (0.18, 0.66, 0.42)),
        ((-0.1, 0.3, 0.0), (0.1, 0.55, 0.3)),
    ),
)
BASIN = FixtureProduct("Basin", "WASHHANDBASIN", (((-0.25, 0.0, 0.7), (0.25, 0.42, 0.85)),))
SINK = FixtureProduct("Kitchen sink", "SINK", (((-0.3, 0.0, 0.7), (0.3, 0.55, 0.88)),))
BATH = FixtureProduct(
    "Bath",
    "BATH",
    (
        ((-0.35, 0.0, 0.5), (0.35, 0.16, 0.6)),
        ((-0.35, 0.16, 0.26), (0.35, 1.7, 0.3)),
        ((-0.35, 0.16, 0.3), (-0.3, 1.7, 0.6)),
        ((0.3, 0.16, 0.3), (0.35, 1.7, 0.6)),
        ((-0.3, 0.16, 0.3), (0.3, 0.2, 0.6)),
        ((-0.3, 1.65, 0.3), (0.3, 1.7, 0.6)),
    ),
)
