"""Collects the assumptions that a calculation makes, each once."""

from ifcplumb.calc.results import Assumption
from ifcplumb.topology.message import say


class Notes:
    def __init__(self) -> None:
        self._assumptions: dict[Assumption, None] = {}

    def assume(self, key: str, value: str | float | None, reason: str, /, **values: object) -> None:
        self._assumptions[Assumption(key, value, say(reason, **values))] = None

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        return tuple(self._assumptions)
