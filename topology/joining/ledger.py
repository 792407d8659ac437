"""Keeps the joints made so far, and refuses those that cannot be."""

from collections import defaultdict
from collections.abc import Sequence

from ifcplumb.topology.joining.ends import End, JoinMethod, Joint, body_ends, pipe_ends
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Body, Device, Element, Fixture, Pipe

Group = Element | End


def separates(element: Element) -> bool:
    """Whether each pipe that reaches the element keeps a medium of its own."""
    return isinstance(element, Fixture) or (isinstance(element, Device) and element.kind.separates)


class Ledger:
    """Joined elements form groups, each of one medium: no chain of joints can lead from water to sewage."""

    def __init__(self, elements: Sequence[Element]) -> None:
        self.ends: dict[Element, tuple[End, ...]] = {}
        self.pipes: list[Pipe] = []
        self.inline: list[Device] = []
        self.terminals: list[Body] = []  # the bodies that separate
        self._medium: dict[Group, System] = {}
        self._open: list[End] = []
        for element in elements:
            self._enter(element)
        self.portless = [device for device in self.inline if not any(port.position for port in device.ports)]
        self.joints: list[Joint] = []
        self.mixed: list[Joint] = []
        self.partners: dict[Element, list[End]] = defaultdict(list)
        self._barred: set[tuple[Element, Element]] = set()
        self._separating = set(self.terminals)
        self._leader: dict[Group, Group] = {}

    def _enter(self, element: Element) -> None:
        ends: tuple[End, ...]
        system = element.system
        if isinstance(element, Pipe):
            ends = pipe_ends(element)
            self.pipes.append(element)
        else:
            assert isinstance(element, Device | Fixture)
            ends = body_ends(element)
            if isinstance(element, Fixture) or element.kind.separates:
                self.terminals.append(element)
                system = None
            else:
                self.inline.append(element)
        self.ends[element] = ends
        self._open += ends
        if system:
            self._medium[element] = system.medium

    def group(self, end: End) -> Group:
        member: Group = end if end.element in self._separating else end.element
        leaders = self._leader
        while (above := leaders.get(member)) is not None:
            if (top := leaders.get(above)) is None:
                return above
            leaders[member] = top  # shortens the way for the next time
            member = top
        return member

    def medium(self, end: End) -> System | None:
        return self._medium.get(self.group(end))

    def set_medium(self, end: End, system: System) -> None:
        self._medium.setdefault(self.group(end), system.medium)

    def open_ends(self) -> list[End]:
        # An end that is joined stays so, and need not be looked at again.
        self._open = [end for end in self._open if not end.is_joined and end.position]
        return self._open.copy()

    def bar(self, first: Element, second: Element) -> None:
        self._barred |= {(first, second), (second, first)}

    def is_barred(self, first: Element, second: Element) -> bool:
        return bool(self._barred) and (first, second) in self._barred

    def are_joined(self, first: Element, second: Element) -> bool:
        return any(end.element is second for end in self.partners.get(first, ()))

    def media_differ(self, first: End, second: End) -> bool:
        one, other = self.medium(first), self.medium(second)
        return one is not None and other is not None and one is not other

    def add(self, first: End, second: End, method: JoinMethod, gap_m: float) -> None:
        self._record(Joint(first, second, method, gap_m), self.group(first), self.group(second))

    def add_unless_mixed(self, joint: Joint) -> bool:
        """One between different media is only noted."""
        one, other = self.group(joint.first), self.group(joint.second)
        own, others = self._medium.get(one), self._medium.get(other)
        if own is not None and others is not None and own is not others:
            self.mixed.append(joint)
            return False
        self._record(joint, one, other)
        return True

    def _record(self, joint: Joint, one: Group, other: Group) -> None:
        first, second = joint.first, joint.second
        self.joints.append(joint)
        first.is_joined = second.is_joined = True
        self.partners[first.element].append(second)
        self.partners[second.element].append(first)
        if one is not other:
            self._leader[other] = one
            if other in self._medium:
                self._medium.setdefault(one, self._medium.pop(other))
