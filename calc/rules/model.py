"""Rules on whether the model says enough, and says it consistently."""

from ifcplumb.calc.codes.edition import Water
from ifcplumb.calc.design import HotWater
from ifcplumb.calc.flows.occupancy import needs
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.connections import other_mixed_links
from ifcplumb.calc.rules.judging import Case, Rule, Verdicts
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Fixture
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import RootKind, Run, Tap, Tree

_OPEN_RISER_M = 0.5


def fixture_unconnected(case: Case, verdicts: Verdicts) -> None:
    network, occupancy = case.context.network, case.context.occupancy
    expected = {System.COLD, System.WASTE} | (set() if occupancy.hot_water is HotWater.NONE else {System.HOT})
    drawn = {system for system in expected if case.pipes_of(system)}
    wanted = {fixture: needs(fixture, row) & expected for fixture, row in occupancy.rows.items()}
    for system in sorted(expected - drawn):
        if any(system in systems for systems in wanted.values()):
            verdicts.cannot_tell(say("unchecked.system-not-drawn", system=system))
    on_loose_pipes = {
        (end.element, own.medium)
        for joint in network.joining.joints
        for end, other in ((joint.first, joint.second), (joint.second, joint.first))
        if isinstance(end.element, Fixture) and (own := network.system_of(other.element))
    }
    for fixture, systems in wanted.items():
        missing = sorted((systems & drawn) - case.reached.get(fixture, set()))
        if missing:
            is_loose = all((fixture, system) in on_loose_pipes for system in missing)
            key = "finding.on-loose-branch" if is_loose else "finding.unconnected"
            # A basin with cold water alone may be meant so.
            severity = Severity.WARNING if missing == [System.HOT] and not is_loose else Severity.ERROR
            verdicts.fails(say(key, place=case.place(fixture), systems=tuple(missing)), [fixture], severity=severity)
        elif systems & drawn:
            verdicts.passes()


def near_miss(case: Case, verdicts: Verdicts) -> None:
    network = case.context.network
    verdicts.passes(bool(network.building.pipes))
    for miss in network.joining.near_misses:
        first, second = miss.first.element, miss.second.element
        system = network.system_of(first) or network.system_of(second)
        if system is None or system.is_plumbing:
            message = say("finding.near-miss", place=case.place(first), other=second.name, gap=miss.gap_m * 1000)
            measure = miss.gap_m * 1000, network.tolerance_m * 1000, "mm"
            verdicts.fails(
                message,
                [first, second],
                measure,
                Severity.WARNING,
                miss.first.position,
                subject=sorted((first.guid, second.guid)),
            )


def open_boundary(case: Case, verdicts: Verdicts) -> None:
    """A riser that runs out of the model may serve fixtures that the flows do not include."""
    supplies = case.context.network.supplies
    for system in (System.COLD, System.HOT):
        guessed = [
            tree.root
            for tree in supplies
            if tree.system is system and not (tree.root.is_certain or tree.root.is_metered)
        ]
        elements = [root.element for root in guessed]
        buildings = {element.storey.building if element.storey else "" for element in elements}
        if len(guessed) > len(buildings):
            verdicts.fails(
                say("finding.several-sources", system=system, count=len(guessed)),
                elements,
                severity=Severity.WARNING,
                subject=[system.value],
            )
    for tree, risers in case.context.network.risers.items():
        for riser in risers:
            if end := _open_end(tree, riser, case):
                message = say("finding.open-riser", name=riser.name, guid=end.pipe.guid)
                verdicts.fails(message, [end.pipe], severity=Severity.WARNING, point=end.path[-1])
            else:
                verdicts.passes()


def _open_end(tree: Tree, riser: Riser, case: Case) -> Run | None:
    last, run = riser.steps[-1], riser.runs[-1]
    starts_at_root = riser.steps[0].is_at_root and tree.root.kind is RootKind.OPEN_END
    if tree.system is System.WASTE:
        # The open top of a whole stack is its vent.
        is_open = starts_at_root and not last.children
    else:
        dry = sum(one.length_m or 0.0 for step, one in zip(riser.steps, riser.runs, strict=True) if not step.section)
        is_open = dry >= _OPEN_RISER_M and not last.children and not _is_closed(run, case)
    is_described = any(isinstance(child.part, Tap) for child in last.children)
    return run if is_open and not is_described else None


def _is_closed(run: Run, case: Case) -> bool:
    ends = case.context.network.joining.ends[run.pipe]
    return any(end.is_joined and end.position == run.path[-1] for end in ends)


def occupancy(case: Case, verdicts: Verdicts) -> None:
    """Table 1 of appendix 4 ends where the fixtures are too few for their users."""
    last = case.context.edition.alpha.probabilities[-1]
    for pool in case.context.occupancy.pools:
        draw, kinds = pool.draws[Water.TOTAL], tuple(group.row.id for group in pool.groups)
        if not draw.np or not case.context.network.building.fixtures:
            continue
        if not pool.counts[Water.TOTAL]:
            verdicts.fails(say("finding.no-fixtures", kinds=kinds), [], severity=Severity.WARNING, subject=kinds)
        elif (p := max(draw.np, draw.np_hour) / pool.n(Water.TOTAL)) > last + 1e-9:
            message = say("finding.crowded", kinds=kinds, fixtures=pool.counts[Water.TOTAL], p=p, limit=last)
            verdicts.fails(message, [], (p, last, "P"), Severity.WARNING, subject=kinds)
        else:
            verdicts.passes()


def layout(case: Case, verdicts: Verdicts) -> None:
    verdicts.passes(any(pipe.file == PROPOSAL_FILE for pipe in case.network.building.pipes))
    _report("layout", case, verdicts)


def defects(rule: str) -> Rule:
    """Reports what was found wrong with the file while it was read and joined."""

    def check(case: Case, verdicts: Verdicts) -> None:
        verdicts.passes(bool(case.network.building.pipes or case.network.building.fixtures))
        _report(rule, case, verdicts)

    return check


def port_link(case: Case, verdicts: Verdicts) -> None:
    defects("port-link")(case, verdicts)
    other_mixed_links(case, verdicts)


def _report(rule: str, case: Case, verdicts: Verdicts) -> None:
    for defect in case.network.defects:
        if defect.rule == rule:
            key = defect.message.key
            remedy = say(f"fix.{key}" if key.startswith("layout.") else f"fix.{rule}")
            names = [
                value for name, value in defect.message.values if name in ("file", "key") and isinstance(value, str)
            ]
            subject = defect.guids[:1] or names
            verdicts.fails(
                defect.message, defect.guids, None, Severity.WARNING, defect.position, remedy=remedy, subject=subject
            )
