"""What an edition's tables of jets are asked with."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.design import Design
from ifcplumb.calc.flows.pools import Occupancy
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.pressure_results import Fire
from ifcplumb.calc.tables import optional
from ifcplumb.topology.message import Message
from ifcplumb.topology.surroundings.bulk import Bulk


@dataclass(frozen=True, slots=True)
class JetQuestion:
    bulk: Bulk
    occupancy: Occupancy
    design: Design
    edition: Edition
    notes: Notes

    def volume_m3(self, fire: Fire) -> float | None:
        stated = self.design.measures.volume_m3
        volume = stated or (self.bulk.volume_m3 if (fire.storeys or 0) <= self.bulk.storeys else None)
        if volume is not None and stated is None:
            self.notes.assume("building.volume_m3", round(volume), "assume.volume")
        return volume

    def corridor_length_m(self) -> float | None:
        length = self.design.measures.corridor_length_m
        if length is None:
            length = self.bulk.corridor_length_m
            key = "assume.no-corridor" if length is None else "assume.corridor"
            self.notes.assume("building.corridor_length_m", length and round(length, 1), key)
        return length


def undecided(fire: Fire, reason: Message) -> Fire:
    """A script that asks only whether it is required must not be told no."""
    return replace(fire, required=True, decided=False, reason=reason)


def span(row: Mapping[str, str], unit: str) -> tuple[float, float]:
    return optional(row[f"from_{unit}"]) or 0.0, optional(row[f"to_{unit}"]) or math.inf
