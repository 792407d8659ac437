"""What lies beyond a building's gravity drains: the yard sewer, lift stations, separators and channels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.drainage.channels import size_channel
from ifcplumb.calc.drainage.lifting import station_pump
from ifcplumb.calc.drainage.low_fixtures import IndoorStation, drawn_station, needed_station
from ifcplumb.calc.drainage.separators import SizedSeparator, separators
from ifcplumb.calc.drainage_results import ChannelResult, LiftStation, ManholeResult, StreetSewer, YardSection
from ifcplumb.calc.supply_results import PumpResult
from ifcplumb.calc.yard.rows import manhole_rows, yard_sections
from ifcplumb.calc.yard.sewer import Yards, solve_yards
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.rising_mains import RisingMain

_STATION_MARK = "КНС"


@dataclass(frozen=True, slots=True)
class Sewerage:
    yards: Yards
    sections: tuple[YardSection, ...]
    manholes: tuple[ManholeResult, ...]
    street: StreetSewer | None
    indoors: list[IndoorStation]
    stations: tuple[LiftStation, ...]
    pumps: tuple[PumpResult, ...]
    separators: list[SizedSeparator]
    channels: tuple[ChannelResult, ...]
    pipes: dict[Pipe, PipeOutcome]


def size_sewerage(
    context: Context, mains: Sequence[RisingMain], outcomes: Mapping[Pipe, PipeOutcome], proposes: bool
) -> Sewerage:
    """`outcomes` are of the pipes that drain into the yard."""
    indoors, pipes = [], dict[Pipe, PipeOutcome]()
    for main in mains:
        own, of_line = drawn_station(main, context)
        indoors.append(own)
        pipes |= of_line
    indoors += filter(None, [needed_station(context)])
    yards = solve_yards(context, {**outcomes, **pipes}, proposes)
    stations = [(one.station, one.main) for one in indoors if one.station]
    stations += [(station, None) for solved in yards.solved for station in solved.stations]
    pumps = []
    for station, drawn in stations:
        pump = station_pump(station, context)
        pumps += [replace(pump, guid=one.guid, ref=(one.file, one.step_id)) for one in drawn.pumps] if drawn else [pump]
    return Sewerage(
        yards=yards,
        sections=tuple(row for one in yards.solved for row in yard_sections(one, yards.standard)),
        manholes=tuple(row for one in yards.solved for row in manhole_rows(one, context)),
        street=next((one.street for one in yards.solved if one.street), None),
        indoors=indoors,
        stations=tuple(replace(one, name=f"{_STATION_MARK}-{n}") for n, (one, _) in enumerate(stations, 1)),
        pumps=tuple(pumps),
        separators=list(separators(context)),
        channels=tuple(size_channel(one, context.edition.limits) for one in context.design.channels),
        pipes=yards.pipes | pipes,
    )
