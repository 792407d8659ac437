"""Keeps the joints made so far, and refuses those that cannot be."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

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
        for element in elements:
            assert isinstance(element, Pipe | Body)
            self.ends[element] = pipe_ends(element) if isinstance(element, Pipe) else body_ends(element)
        self.joints: list[Joint] = []
        self.mixed: list[Joint] = []
        self.partners: dict[Element, list[End]] = defaultdict(list)
        self._barred: set[tuple[Element, Element]] = set()
        self._separating = {element for element in elements if separates(element)}
        self._leader: dict[Group, Group] = {}
        self._medium: dict[Group, System] = {
            element: element.system.medium for element in elements if element.system and element not in self._separating
        }

    def group(self, end: End) -> Group:
        member: Group = end if end.element in self._separating else end.element
        leaders = self._leader
        while member in leaders:
            above = leaders[member]
            if above in leaders:
                leaders[member] = leaders[above]
            member = above
        return member

    def medium(self, end: End) -> System | None:
        return self._medium.get(self.group(end))

    def set_medium(self, end: End, system: System) -> None:
        self._medium.setdefault(self.group(end), system.medium)

    def open_ends(self) -> Iterator[End]:
        return (end for ends in self.ends.values() for end in ends if not end.is_joined and end.position)

    def bar(self, first: Element, second: Element) -> None:
        self._barred |= {(first, second), (second, first)}

    def is_barred(self, first: Element, second: Element) -> bool:
        return (first, second) in self._barred

    def are_joined(self, first: Element, second: Element) -> bool:
        return any(end.element is second for end in self.partners.get(first, ()))

    def media_differ(self, first: End, second: End) -> bool:
        one, other = self.medium(first), self.medium(second)
        return one is not None and other is not None and one is not other

    def add(self, first: End, second: End, method: JoinMethod, gap_m: float) -> None:
        self.joints.append(Joint(first, second, method, gap_m))
        first.is_joined = second.is_joined = True
        self.partners[first.element].append(second)
        self.partners[second.element].append(first)
        one, other = self.group(first), self.group(second)
        if one is not other:
            self._leader[other] = one
            if other in self._medium:
                self._medium.setdefault(one, self._medium.pop(other))
