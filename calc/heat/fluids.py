"""Water and steam by IAPWS-IF97. A pressure here is absolute."""

from dataclasses import dataclass

import seuif97

AIR_MPA = 0.101325
CRITICAL_MPA = 22.064
HOTTEST_WATER_C = 350.0
HOTTEST_STEAM_C = 800.0
_PRESSURE, _TEMPERATURE, _DENSITY, _ENTHALPY, _VISCOSITY = 0, 1, 2, 4, 24


@dataclass(frozen=True, slots=True)
class Fluid:
    density_kg_m3: float
    viscosity_pa_s: float
    temperature_c: float
    dryness: float = 0.0


def _checked(value: float) -> float:
    """The library answers a state that it lacks with a negative code. The inputs' limits keep that from happening."""
    if value < 0:
        raise ArithmeticError(f"a state outside the steam tables (code {value:g})")
    return value


def water(temperature_c: float) -> Fluid:
    """At its boiling pressure: 2 MPa more would add 0.1 % to the density."""
    density, viscosity = (_checked(seuif97.tx(temperature_c, 0, one)) for one in (_DENSITY, _VISCOSITY))
    return Fluid(density, viscosity, temperature_c)


def boiling_mpa(temperature_c: float) -> float:
    return _checked(seuif97.tx(temperature_c, 0, _PRESSURE))


def boiling_c(pressure_mpa: float) -> float:
    return _checked(seuif97.px(pressure_mpa, 0, _TEMPERATURE))


def saturated_kj_kg(pressure_mpa: float) -> tuple[float, float]:
    """Of boiling water, and of dry steam."""
    return _checked(seuif97.px(pressure_mpa, 0, _ENTHALPY)), _checked(seuif97.px(pressure_mpa, 1, _ENTHALPY))


def steam_kj_kg(pressure_mpa: float, temperature_c: float | None) -> float:
    if temperature_c is None or temperature_c <= boiling_c(pressure_mpa) + 1e-6:
        return saturated_kj_kg(pressure_mpa)[1]
    return _checked(seuif97.pt(pressure_mpa, temperature_c, _ENTHALPY))


def state(pressure_mpa: float, enthalpy_kj_kg: float) -> Fluid:
    """A wet state is an even mixture, whose volumes and fluidities add by mass."""
    liquid, dry = saturated_kj_kg(pressure_mpa)
    dryness = (enthalpy_kj_kg - liquid) / (dry - liquid)
    if not -1e-3 < dryness < 1 + 1e-3:
        own = (_checked(seuif97.ph(pressure_mpa, enthalpy_kj_kg, one)) for one in (_DENSITY, _VISCOSITY, _TEMPERATURE))
        return Fluid(next(own), next(own), next(own), float(dryness > 0))
    dryness = min(max(dryness, 0.0), 1.0)

    def mixed(which: int) -> float:
        wet, steam = (_checked(seuif97.px(pressure_mpa, phase, which)) for phase in (0, 1))
        return 1 / ((1 - dryness) / wet + dryness / steam)

    return Fluid(mixed(_DENSITY), mixed(_VISCOSITY), boiling_c(pressure_mpa), dryness)
