"""The pipes of a water or a steam network, and how each is laid."""

from collections.abc import Iterable
from dataclasses import replace

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat.coefficients import Coefficients, known_coefficients
from ifcplumb.calc.heat.design import PipePlan, PipeSize, Route
from ifcplumb.calc.heat.tables import drawn_size, nearest_size, pipe_sizes
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.outdoors.heat_schema import LayingKeys, Pipes, Routed, WithCoefficients
from ifcplumb.outdoors.network_input import NetworkInput
from ifcplumb.outdoors.network_schema import NodeKeys
from ifcplumb.project.toml_file import KeyPath, Origin
from ifcplumb.topology.errors import Text
from ifcplumb.topology.message import say
from ifcplumb.topology.outdoors.heat_lines import carries, is_doubled, line_of, paired
from ifcplumb.topology.outdoors.network import Main, OutdoorNetwork

_LAYING_KEYS = [*(key for key in LayingKeys.model_fields if key != "coefficients"), "local_resistance"]
_NO_ROW = Pipes()
_RETURNS = {"supply": "return", "steam": "condensate"}


def checked_coefficients(row: WithCoefficients, origin: Origin, path: KeyPath) -> dict[str, float]:
    for key, value in row.coefficients.items():
        if not (own := known_coefficients()[key]).least <= value <= own.most:
            cause = Text("must be from {least} to {most}, and is {value}", least=own.least, most=own.most, value=value)
            raise origin.error((*path, key), cause)
    return row.coefficients


class RouteReader:
    def __init__(self, origin: Origin, keys: Routed, coefficients: Coefficients, review: Review) -> None:
        self._origin, self._keys, self._review = origin, keys, review
        self._coefficients = coefficients.changed(checked_coefficients(keys.network, origin, ("network",)))
        self.input = NetworkInput[NodeKeys, Pipes](origin, keys.network, review)

    def route(self, named: Iterable[str], line: str) -> Route:
        """`line` is supply or steam."""
        keys = self._keys
        network = self.input.read(keys.nodes, keys.pipes, named, lambda one: carries(one, line, keys.network.system))
        for key in ("laying", "compensator"):
            if not getattr(keys.network, key) and not all(getattr(self._row(one)[1], key) for one in network.mains):
                value = getattr(PipePlan(self._coefficients), key).value
                self._review.notes.assume(
                    ".".join(map(str, (*self._origin.under, "network", key))), value, f"heat.usual-{key}"
                )
        return Route(network, tuple(map(self._plan, network.mains)), self._returns(network, _RETURNS[line]))

    def _returns(self, network: OutdoorNetwork, line: str) -> tuple[Main, ...]:
        if not self.input.model:
            return network.mains
        if is_doubled(network.mains):
            cause = Text(
                "its supply and its return look alike: call them Т1 and Т2, or give the supply's name as system"
            )
            raise self._origin.error(("network", "file"), cause)
        taken = {pipe.step_id for main in network.mains for pipe, _ in main.pieces}
        lines = (line, "supply") if self._keys.network.system and line == "return" else (line,)
        others = [one for one in self.input.model[0].pipes if one.step_id not in taken and line_of(one) in lines]
        twins, apart = paired(network.mains, others)
        if apart:
            message = say("heat.unpaired", count=len(apart), line=say(f"heat.line-{line}"))
            self._review.find("model", Severity.WARNING, message, guids=[one.guid for one in apart])
        return twins

    def _row(self, main: Main) -> tuple[int, Pipes]:
        return self.input.pipe_rows.get(main.id) or (0, _NO_ROW)

    def _plan(self, main: Main) -> PipePlan:
        number, row = self._row(main)
        given = {
            key: value
            for own in (self._keys.network, row)
            for key in _LAYING_KEYS
            if (value := getattr(own, key, None)) is not None
        }
        if row.local_resistance is not None and row.local_factor is None:
            given.pop("local_factor", None)
        own = checked_coefficients(row, self._origin, ("pipes", number))
        if main.pieces and main.pieces[0][0].insulation_mm:
            own = {"insulation_mm": main.pieces[0][0].insulation_mm} | own
        return PipePlan(self._coefficients.changed(own), self._size(main, row, ("pipes", number)), **given)

    def _size(self, main: Main, row: Pipes, path: KeyPath) -> PipeSize | None:
        listed = next((one for one in pipe_sizes() if one.dn == row.dn), None)
        if row.bore_mm:
            near = listed or nearest_size(row.bore_mm)
            wall = row.wall_mm or (near.outer_mm - near.bore_mm) / 2
            return PipeSize(row.dn or near.dn, row.bore_mm + 2 * wall, row.bore_mm)
        if listed:
            if row.wall_mm and row.wall_mm > listed.outer_mm / 4:
                raise self._origin.error((*path, "wall_mm"), Text("the wall is too thick for this pipe"))
            return replace(listed, bore_mm=listed.outer_mm - 2 * row.wall_mm if row.wall_mm else listed.bore_mm)
        if row.dn:
            sizes = ", ".join(str(one.dn) for one in pipe_sizes())
            cause = Text("{material} comes in {sizes}; for another size give bore_mm too", material="DN", sizes=sizes)
            raise self._origin.error((*path, "dn"), cause)
        if row.wall_mm:
            raise self._origin.error(path, Text("{key} is required", key="dn"))
        return drawn_size(main.drawn) if main.drawn and self.input.keeps_drawn else None
