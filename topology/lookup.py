"""Finds the element that the project file names."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from ifcplumb.topology.errors import InputError, nearest
from ifcplumb.topology.model import Element, Fixture


class Lookup:
    def __init__(self, elements: Sequence[Element], origin: str) -> None:
        self._elements = elements
        self.origin = origin

    @cached_property
    def _index(self) -> dict[str, list[Element]]:
        index = defaultdict(list)
        for element in self._elements:
            parts = element.parts if isinstance(element, Fixture) else ()
            for key in {element.guid, element.name.casefold(), *parts}:
                index[key].append(element)
        return dict(index)

    def find(self, reference: str, place: str) -> Element:
        found = self._index.get(reference) or self._index.get(reference.casefold())
        if not found:
            raise InputError(
                "{file}: {place}: no pipe, fitting or fixture has the GlobalId or name '{name}'. {advice}",
                file=self.origin,
                place=place,
                name=reference,
                advice=nearest(reference, (element.guid for element in self._elements)),
            )
        if len(found) > 1:
            raise InputError(
                "{file}: {place}: {count} elements answer to '{name}'; name just one.",
                file=self.origin,
                place=place,
                count=len(found),
                name=reference,
            )
        return found[0]
