"""From a pump's duty to its set: how many, which, at what power, and whether it can draw."""

from dataclasses import replace

from ifcplumb.calc.design import Design
from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.pressure_design import Curve
from ifcplumb.calc.pumps.curves import Duty, choose, example_curves, power_kw, run
from ifcplumb.calc.supply_results import PumpChoice, PumpResult

_ATMOSPHERE_MPA = 0.101325
_COLD_C = 20.0  # the warmest that cold water gets
_MOST_IN_PARALLEL = 3
_STANDBY = 1


def npsh_available_m(suction_head_m: float, water_c: float) -> float:
    """The head at the suction over that at which the water boils.

    >>> round(npsh_available_m(0, 20), 2)
    10.11
    """
    import seuif97

    over_boiling_pa = 1e6 * (_ATMOSPHERE_MPA - seuif97.tx2p(water_c, 0))
    return float(suction_head_m + over_boiling_pa * seuif97.tx2v(water_c, 0) / GRAVITY)


def equipped(
    pump: PumpResult, design: Design, notes: Notes, own: Curve | None = None, drawn: int = 0, water_c: float = _COLD_C
) -> PumpResult:
    """`own` is a modelled pump's curve; `drawn` is how many stand side by side."""
    given = design.pumps
    standby = _STANDBY if given.standby is None else given.standby
    counts = [given.duty] if given.duty else range(1, _MOST_IN_PARALLEL + 1) if pump.purpose == "booster" else [1]
    if drawn:
        counts = [min(given.duty or max(drawn - standby, 1), drawn)] if drawn > 1 or not given.duty else counts
        standby = max(drawn - counts[0], 0)
    elif given.standby is None:
        notes.assume("pumps.standby", standby, "assume.standby")
    pump = replace(pump, duty=counts[0], standby=standby)
    if pump.suction_head_m is not None:
        pump = replace(pump, npsh_available_m=npsh_available_m(pump.suction_head_m, water_c))
    if not pump.head_m or not pump.flow_l_s:
        return pump
    duty = Duty(pump.flow_l_s, pump.head_m, pump.head_m if pump.static_head_m is None else pump.static_head_m)
    choice = _choice(duty, list(counts), own, design)
    efficiency = (choice and choice.efficiency) or given.efficiency
    if choice and choice.is_example:
        notes.assume("pumps.curves", None, "assume.example-pumps")
    if not (choice and choice.efficiency):
        notes.assume("pumps.efficiency", efficiency, "assume.efficiency")
    power = power_kw(pump.flow_l_s, pump.head_m, efficiency)
    return replace(pump, duty=choice.count if choice else counts[0], power_kw=power, choice=choice)


def _choice(duty: Duty, counts: list[int], own: Curve | None, design: Design) -> PumpChoice | None:
    given = design.pumps
    if given.curves is None:
        example = choose(example_curves(), counts, duty, given.efficiency, is_example=True)
        return example if example and example.speed else None
    if own:
        return run(own, counts[0], duty)
    return choose(given.curves, counts, duty, given.efficiency, is_example=False)


def named_curve(name: str, design: Design) -> Curve | None:
    """The one whose model is among the words of a pump's name."""

    def spaced(text: str) -> str:
        return " " + " ".join("".join(sign if sign.isalnum() else " " for sign in text.casefold()).split()) + " "

    named = [curve for curve in design.pumps.curves or () if spaced(curve.model) in spaced(name)]
    return max(named, key=lambda curve: len(curve.model), default=None)
