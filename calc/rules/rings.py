"""Rules for rings, the jumpers between risers, and sizing at least cost."""

from ifcplumb.calc.results import Role, Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.topology.message import say
from ifcplumb.topology.tree import Run


def ring_balance(case: Case, verdicts: Verdicts) -> None:
    for ring in case.pressure.rings:
        if failed := [one for one in ring.cases if not one.converged]:
            residual = max(one.residual_m or 0.0 for one in failed)
            message = say("finding.unbalanced", system=ring.system, count=len(failed), residual=residual or None)
            verdicts.fails(message, ring.pipes, (residual, 0.0, "m") if residual else None)
        else:
            verdicts.passes()


def jumper_size(case: Case, verdicts: Verdicts) -> None:
    for tie in (tie for ties in case.network.ties.values() for tie in ties if tie.risers):
        widest = max((case.dn(run.pipe) or 0 for riser in tie.risers for run in riser.runs), default=0)
        of_risers = {step for riser in tie.risers for step in riser.steps}
        for pipe in dict.fromkeys(
            one.part.pipe for one in tie.jumpers if isinstance(one.part, Run) and one not in of_risers
        ):
            dn = case.dn(pipe)
            if case.pipes[pipe].role is not Role.JUMPER:
                continue
            if dn is None or not widest:
                verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
            elif dn >= widest:
                verdicts.passes()
            else:
                message = say("finding.thin-jumper", place=case.place(pipe), dn=dn, limit=widest)
                verdicts.fails(message, [pipe], (dn, widest, "mm"), Severity.WARNING, cause=tie)


def least_cost(case: Case, verdicts: Verdicts) -> None:
    for cost in case.water.costs:
        system = cost.system
        if cost.status == "infeasible":
            message = say("finding.no-sizes", system=system, shortfall=cost.shortfall_m)
            measure = None if cost.shortfall_m is None else (cost.shortfall_m, 0.0, "m")
            verdicts.fails(message, [cost.source], measure, Severity.WARNING)
        elif cost.status == "optimal":
            verdicts.passes()
        else:
            gap = None if cost.gap is None else 100 * cost.gap
            verdicts.cannot_tell(say(f"unchecked.cost-{cost.status}", system=system, gap=gap))
