"""What the project file says in place of our guesses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from ifcplumb.ifc_import.vocabulary.values import Term


@dataclass(frozen=True, slots=True)
class Overrides:
    """Each table maps a GlobalId, a name, a type's name or a pattern with `*` to a value."""

    elements: Mapping[str, str] = field(default_factory=dict)
    systems: Mapping[str, str] = field(default_factory=dict)
    rooms: Mapping[str, str] = field(default_factory=dict)
    materials: Mapping[str, str] = field(default_factory=dict)
    diameters: Mapping[str, str] = field(default_factory=dict)
    terms: tuple[Term, ...] = ()


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


class OverrideTable:
    """One table, which remembers the keys that were never used: those are likely to be mistyped."""

    def __init__(self, name: str, entries: Mapping[str, str]) -> None:
        self.name = name
        self._entries = entries
        self._by_name = {_folded(key): key for key in entries}
        self._patterns = [(_folded(key).replace("[", "[[]"), key) for key in entries if "*" in key]
        self._used: set[str] = set()

    def find(self, guid: str, *names: str) -> str | None:
        """The most particular entry wins: the GlobalId, then the names in their order, then a pattern."""
        if not self._entries:
            return None
        keys = list(self._keys(guid, [_folded(name) for name in names if name]))
        self._used.update(keys)
        return self._entries[keys[0]] if keys else None

    def _keys(self, guid: str, names: list[str]) -> Iterator[str]:
        if guid in self._entries:
            yield guid
        yield from (self._by_name[name] for name in names if name in self._by_name)
        yield from (key for pattern, key in self._patterns if any(fnmatchcase(name, pattern) for name in names))

    @property
    def unused(self) -> list[str]:
        return [key for key in self._entries if key not in self._used]


class OverrideTables:
    def __init__(self, overrides: Overrides) -> None:
        self.elements = OverrideTable("elements", overrides.elements)
        self.systems = OverrideTable("systems", overrides.systems)
        self.rooms = OverrideTable("rooms", overrides.rooms)
        self.materials = OverrideTable("materials.pipes", overrides.materials)
        self.diameters = OverrideTable("diameters", overrides.diameters)

    def __iter__(self) -> Iterator[OverrideTable]:
        return iter((self.elements, self.systems, self.rooms, self.materials, self.diameters))
