"""An outdoor network as plain nodes and mains."""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ifcplumb.topology.model import Diameters, Pipe

XY = tuple[float, float]
_MOST_ID_BYTES = 31  # of EPANET
_KEPT_END_BYTES = 7


@dataclass(frozen=True, slots=True)
class Junction:
    id: str
    ground_m: float
    place: XY | None = None
    axis_m: float | None = None  # the level of the pipes, where a model gives it


@dataclass(frozen=True, slots=True)
class Main:
    """`bends` lie between its ends. `pieces` are the model's pipes, each with the length that it has in this main."""

    id: str
    start: str
    end: str
    length_m: float
    drawn: Diameters | None = None
    bends: tuple[XY, ...] = ()
    pieces: tuple[tuple[Pipe, float], ...] = ()

    @property
    def guids(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(pipe.guid for pipe, _ in self.pieces))


@dataclass(frozen=True)
class OutdoorNetwork:
    nodes: tuple[Junction, ...]
    mains: tuple[Main, ...]
    inlet: str

    @cached_property
    def number(self) -> dict[str, int]:
        return {node.id: number for number, node in enumerate(self.nodes)}

    @cached_property
    def starts(self) -> NDArray[np.intp]:
        return np.array([self.number[main.start] for main in self.mains], dtype=np.intp)

    @cached_property
    def ends(self) -> NDArray[np.intp]:
        return np.array([self.number[main.end] for main in self.mains], dtype=np.intp)

    @cached_property
    def lengths_m(self) -> NDArray[np.float64]:
        return np.array([main.length_m for main in self.mains], dtype=float)

    @cached_property
    def grounds_m(self) -> NDArray[np.float64]:
        return np.array([node.ground_m for node in self.nodes], dtype=float)

    @cached_property
    def touching(self) -> list[list[tuple[int, int]]]:
        """For each node: every main that ends at it, and the node at that main's other end."""
        found: list[list[tuple[int, int]]] = [[] for _ in self.nodes]
        for main, (start, end) in enumerate(zip(self.starts.tolist(), self.ends.tolist(), strict=True)):
            found[start].append((main, end))
            found[end].append((main, start))
        return found

    @cached_property
    def tree(self) -> dict[int, tuple[int, int] | None]:
        """The nodes that the inlet reaches, nearest first, each with the main and the node that it is reached by."""
        found: dict[int, tuple[int, int] | None] = {self.number[self.inlet]: None}
        waiting = list(found)
        for node in waiting:
            for main, other in self.touching[node]:
                if other not in found:
                    found[other] = main, node
                    waiting.append(other)
        return found

    def way_to(self, node: int, flows: NDArray[np.float64]) -> list[tuple[int, int | None]]:
        """From the inlet, by the mains that bring the most: each node, and the main that leads to it."""
        way: list[tuple[int, int | None]] = []
        seen = {node}
        while self.tree[node] is not None:
            inflows = [
                (flows[main] if self.ends[main] == node else -flows[main], main, other)
                for main, other in self.touching[node]
                if other not in seen
            ]
            most = max(inflows, default=None)
            main, before = most[1:] if most and most[0] > 1e-9 else self.tree[node] or (0, 0)
            way.append((node, main))
            seen.add(node := before)
        return [(node, None), *reversed(way)]


def free_id(wanted: str, taken: Container[str]) -> str:
    """An id that EPANET takes too: short, and with no space, quote, bracket or semicolon.

    A long one loses its middle, since names mostly differ at the end.

    >>> free_id("Пожарный гидрант 12", ())
    'Пожарный_гид~нт_12'
    """
    stem = "".join(sign if sign.isprintable() and sign not in " ;\"'[]" else "_" for sign in wanted) or "_"
    number, ending = 1, ""
    while (own := _shortened(stem.encode(), _MOST_ID_BYTES - len(ending)) + ending) in taken:
        number += 1
        ending = f"~{number}"
    return own


def _shortened(name: bytes, most: int) -> str:
    if len(name) > most:
        name = name[: most - _KEPT_END_BYTES - 1] + b"~" + name[-_KEPT_END_BYTES:]
    return name.decode(errors="ignore")
