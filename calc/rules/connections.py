"""Rules on what is joined to what."""

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts, stacked
from ifcplumb.topology.joining.ends import Joint
from ifcplumb.topology.joining.ledger import separates
from ifcplumb.topology.kinds import FixtureKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Body, Element, Fixture, Pipe

_DRINKING = {System.COLD, System.HOT}


def _media(joint: Joint, case: Case) -> list[System | None]:
    return [
        system and system.medium
        for system in (case.network.system_of(end.element) for end in (joint.first, joint.second))
    ]


def _report(joint: Joint, key: str, case: Case, verdicts: Verdicts, severity: Severity = Severity.ERROR) -> None:
    first, second = sorted(
        (joint.first.element, joint.second.element),
        key=lambda one: (case.network.system_of(one) not in _DRINKING, one.guid),
    )
    one, other = case.network.system_of(first), case.network.system_of(second)
    message = say(key, place=case.place(first), one=one, name=second.name, other=other)
    pair = [first, second]
    verdicts.fails(message, pair, None, severity, joint.first.position, subject=pair)


def hot_cold_crossed(case: Case, verdicts: Verdicts) -> None:
    network = case.network
    for joint in network.joining.mixed:
        if set(_media(joint, case)) == _DRINKING:
            _report(joint, "finding.hot-joins-cold", case, verdicts)
    for body in (*network.building.fixtures, *(one for one in network.building.devices if separates(one))):
        _judge_ports(body, case, verdicts)


def _judge_ports(body: Body, case: Case, verdicts: Verdicts) -> None:
    network, wrong, untold, media = case.network, [], False, set()
    for far in network.joining.partners.get(body, ()):
        system = network.system_of(far.element)
        if system is None or system.medium not in _DRINKING:
            continue
        media.add(system.medium)
        own = next((end for end in network.joining.partners[far.element] if end.element is body), None)
        declared = own.port.system if own and own.port else None
        untold |= declared is None or far.element in network.joining.inferred
        if declared and declared.medium in _DRINKING - {system.medium}:
            wrong.append(far)
    parts = body.parts if isinstance(body, Fixture) else ()
    is_flushed = isinstance(body, Fixture) and body.kind in (FixtureKind.WC, FixtureKind.URINAL)
    if wrong:
        key = "finding.crossed" if len(wrong) > 1 else "finding.wrong-port"
        message = say(key, place=case.place(body), system=network.system_of(wrong[0].element))
        verdicts.fails(
            message,
            [body, *parts, *(end.element for end in wrong)],
            point=wrong[0].position,
            cause=body.position and stacked(body.position),
        )
    elif is_flushed and media == {System.HOT}:
        verdicts.fails(say("finding.hot-flush", place=case.place(body)), [body])
    elif untold and len(media) > 1:
        verdicts.cannot_tell(say("unchecked.ports-untold"), body)
    elif media:
        verdicts.passes()


def cross_connection(case: Case, verdicts: Verdicts) -> None:
    """Fire water may share the drinking water's pipes (4.5)."""
    network = case.network
    verdicts.passes(bool(case.pipes_of(*_DRINKING)))
    for joint in network.joining.mixed:
        media = set(_media(joint, case))
        if len(media & _DRINKING) == 1:
            # A heating system is filled from the mains, through a guard that may not be drawn.
            severity = Severity.WARNING if System.HEATING in media else Severity.ERROR
            _report(joint, "finding.cross-connection", case, verdicts, severity)
    for pipe in network.building.pipes:
        for other in _pipes_next_to(pipe, case) if pipe.is_non_potable else ():
            if not other.is_non_potable and other.system in _DRINKING:
                message = say("finding.non-potable", place=case.place(other), name=pipe.name)
                verdicts.fails(message, [other, pipe], remedy=say("fix.cross-connection"), cause=pipe, subject=[pipe])
    if case.pipes_of(*_DRINKING) and (unknown := [one for one in network.building.pipes if not network.system_of(one)]):
        verdicts.cannot_tell(say("unchecked.no-system"), *unknown)


def _pipes_next_to(pipe: Pipe, case: Case) -> list[Pipe]:
    """Through any devices but a tank, which breaks the jet."""
    found, waiting, seen = list[Element](), list[Element]([pipe]), set[Element]([pipe])
    while waiting:
        for other in case.network.neighbours.get(waiting.pop(), ()):
            if other not in seen and not separates(other):
                seen.add(other)
                (found if isinstance(other, Pipe) else waiting).append(other)
    return [one for one in found if isinstance(one, Pipe)]


def other_mixed_links(case: Case, verdicts: Verdicts) -> None:
    for joint in case.network.joining.mixed:
        media = _media(joint, case)
        if _DRINKING.isdisjoint(media) and any(one and one.is_plumbing for one in media):
            _report(joint, "finding.mixed-media", case, verdicts, Severity.WARNING)
