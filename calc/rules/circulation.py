"""Rules for the circulation of hot water (2.2, section 8)."""

from ifcplumb.calc.circulation.circulating import SizedCircuit
from ifcplumb.calc.design import HotWater
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Fixture
from ifcplumb.topology.tree import Run

_NOISE_C = 0.05


def circulation(case: Case, verdicts: Verdicts) -> None:
    sized = case.pressure.circulation
    is_shared = case.context.occupancy.hot_water in (HotWater.CENTRAL, HotWater.HEATER)
    if is_shared and case.network.building.fixtures and not case.pipes_of(System.HOT):
        verdicts.cannot_tell(say("unchecked.system-not-drawn", system=System.HOT))
    for circuit in (one.circuit for one in sized.circuits):
        if not circuit.returns:
            verdicts.cannot_tell(say("unchecked.circulation"))
            continue
        for riser in circuit.risers:
            if circuit.flows.get(riser.steps[0]):
                verdicts.passes()
            else:
                pipe = riser.runs[-1].pipe
                verdicts.fails(say("finding.no-return", name=riser.name), [pipe], severity=Severity.WARNING)
    for pipe in case.pipes_of(System.CIRCULATION):
        if fed := [one for one in case.network.neighbours.get(pipe, ()) if isinstance(one, Fixture)]:
            verdicts.fails(say("finding.tap-on-return", place=case.place(fed[0])), [fed[0], pipe], clause="return-taps")
    if (drop := sized.result.drop_c or 0.0) > (most := case.context.edition.limits.most_drop_c):
        message = say("finding.large-drop", drop=drop, limit=most)
        verdicts.fails(message, [], (drop, most, "C"), clause="circulation-drop")
    least = case.context.edition.limits.insulation_mm
    for pipe in (one for one in sized.heat_w if one.insulation_mm is not None and one.insulation_mm < least):
        message = say("finding.thin-insulation", place=case.place(pipe), thickness=pipe.insulation_mm, limit=least)
        measure = pipe.insulation_mm or 0.0, least, "mm"
        verdicts.fails(message, [pipe], measure, Severity.WARNING, clause="insulation", cause=pipe.insulation_mm)


def circulation_balance(case: Case, verdicts: Verdicts) -> None:
    limits = case.context.edition.limits
    for sized in (one for one in case.pressure.circulation.circuits if one.circuit.returns):
        _balance(sized, case, verdicts)
        drawn = sized.drawn_head_m
        if case.context.design.open_heating and drawn > limits.open_ring_loss_m:
            message = say("finding.open-ring", loss=drawn, limit=limits.open_ring_loss_m)
            root, measure = sized.circuit.returns[0].tree.root.element, (drawn, limits.open_ring_loss_m, "m")
            verdicts.fails(message, [root], measure, Severity.WARNING, clause="open-ring")


def _balance(sized: SizedCircuit, case: Case, verdicts: Verdicts) -> None:
    """A ring with a valve of its own can be set; the model does not say whether it has been."""
    limit = case.context.edition.limits.ring_imbalance
    for ring, result in sized.rings.items():
        imbalance = result.modelled_imbalance or 0.0
        own = [step for step in ring.way_back if len(sized.returns.carried[step]) == 1]
        pipes = [step.part.pipe for step in own or ring.way_back if isinstance(step.part, Run)]
        if imbalance <= limit + 1e-9:
            verdicts.passes()
            continue
        remedy = say("remedy.ring-sizes")
        if result.orifice_mm or result.kv_m3_h:
            remedy = (
                say("remedy.orifice", hole=result.orifice_mm)
                if result.orifice_mm
                else say("remedy.kv", kv=result.kv_m3_h)
            )
        has_valve = any(step.holds(DeviceKind.VALVE, DeviceKind.REGULATOR) for step in own)
        message = say("finding.ring-imbalance", name=result.name, imbalance=100 * imbalance, limit=100 * limit)
        severity = Severity.INFO if has_valve else Severity.WARNING
        verdicts.fails(
            message, pipes[-1:], (100 * imbalance, 100 * limit, "%"), severity, remedy=remedy, cause=(sized, has_valve)
        )


def hot_water_temperature(case: Case, verdicts: Verdicts) -> None:
    sized, most = case.pressure.circulation, case.context.edition.limits.tap_most_c
    if any(not one.circuit.returns for one in sized.circuits):
        verdicts.cannot_tell(say("unchecked.circulation"))
    for key, limit, taps in (
        ("cool", sized.least_c, {one: low for one, (low, _) in sized.tap_c.items() if low < sized.least_c - _NOISE_C}),
        ("scalding", most, {one: high for one, (_, high) in sized.tap_c.items() if high > most + _NOISE_C}),
    ):
        if worst := sorted(taps, key=lambda one: -round(abs(taps[one] - limit), 5)):
            warmth = taps[worst[0]]
            message = say(f"finding.{key}-tap", place=case.place(worst[0]), warmth=warmth, limit=limit, count=len(taps))
            verdicts.fails(message, worst, (warmth, limit, "C"), Severity.WARNING, subject=[key])
    verdicts.passes(len(sized.tap_c))
