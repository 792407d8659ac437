"""What every part of a calculation works from."""

from dataclasses import dataclass

from ifcplumb.calc.catalogue.matching import Stock
from ifcplumb.calc.codes.edition import Edition, FixtureRow
from ifcplumb.calc.design import Design
from ifcplumb.calc.flows.pools import Occupancy
from ifcplumb.calc.flows.sections import SectionFlow, SectionFlows
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.pressure_results import Fire
from ifcplumb.calc.results import PipeState, Role
from ifcplumb.topology.message import Message
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.surroundings.site import Site
from ifcplumb.topology.tree import RingKind, Section, Step


@dataclass(frozen=True, slots=True)
class Context:
    network: Network
    design: Design
    edition: Edition
    occupancy: Occupancy
    stock: dict[Pipe, Stock]
    flows: dict[Section, SectionFlow]
    section_flows: SectionFlows
    section_ids: dict[Section, str]
    notes: Notes
    site: Site
    fire: Fire
    most_velocity_m_s: float  # at the peak draw

    @property
    def design_velocity_m_s(self) -> float:
        return min(self.design.velocity_m_s, self.most_velocity_m_s)

    def free_head_m(self, row: FixtureRow) -> float | None:
        return row.free_head_m and (self.design.free_head_m or row.free_head_m)


@dataclass(frozen=True, slots=True)
class PipeOutcome:
    """A pipe after sizing. With no `required` state it is unsized, for the `reason` given."""

    section: Section | None
    role: Role | None
    modelled: PipeState | None
    required: PipeState | None
    reason: Message | None = None
    flow_l_s: float | None = None  # where it is not its section's: of fire water, or of a return
    fire_flow_l_s: float | None = None


def section_carried(step: Step) -> Section | None:
    """The section whose flow a step must carry: its own or, on a spare line, that of the line in use."""
    if (
        step.section is None
        and step.ring
        and step.ring.kind in (RingKind.PARALLEL, RingKind.INLET)
        and step.ring.through
    ):
        return step.ring.through.section
    return step.section


def is_in_loop(step: Step) -> bool:
    return step.ring is not None and step.ring.kind is RingKind.LOOP
