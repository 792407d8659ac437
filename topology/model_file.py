"""What the exporter needs to know of an input file in order to append to it."""

from collections.abc import Mapping
from dataclasses import dataclass

SET_PREFIX = "IfcPlumb_"


@dataclass(frozen=True, slots=True)
class Units:
    """How many SI units one unit of the file is."""

    length: float = 1.0
    area: float = 1.0
    angle: float = 1.0
    flow: float = 1.0
    velocity: float = 1.0
    volume: float = 1.0
    power: float = 1.0


@dataclass(frozen=True, slots=True)
class Holder:
    """A building or a system, which takes property sets of the whole."""

    step_id: int
    guid: str
    members: frozenset[int] = frozenset()


@dataclass(frozen=True, slots=True)
class ModelFile:
    content: bytes  # as saved, except that UTF-16 is held as UTF-8
    wide_codec: str | None  # the UTF-16 codec that restores it
    data_end: int  # the offset of the ENDSEC that closes the data
    schema: str
    units: Units
    owner_history: int | None
    building: Holder | None
    systems: tuple[Holder, ...]
    earlier_sets: frozenset[int]  # the ids of what an earlier run of ours appended
    repeats: Mapping[int, int]  # for an element whose GlobalId was used before in the file: how many times
