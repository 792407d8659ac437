"""What loading a town and loading a heat network have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from ifcplumb.calc.outdoors.pumping import PumpShelf
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.outdoors.buildings import SizedBuilding
from ifcplumb.outdoors.network_input import NetworkInput
from ifcplumb.outdoors.network_schema import PumpKeys
from ifcplumb.project.catalogues import read_curves
from ifcplumb.project.stored_results import read_stored, results_file
from ifcplumb.project.toml_file import KeyPath, Origin
from ifcplumb.topology.errors import InputError, Text
from ifcplumb.topology.model_file import ModelFile

Design = TypeVar("Design")


@dataclass(frozen=True, slots=True)
class Loaded(Generic[Design]):
    """`files` are all that was read. `model` is the name and the file of the network's IFC model."""

    design: Design
    files: tuple[Path, ...]
    model: tuple[str, ModelFile] | None


class Loader:
    def __init__(self, origin: Origin, review: Review) -> None:
        self.origin, self.review = origin, review
        self._files: list[Path] = []
        self._buildings: dict[Path, SizedBuilding] = {}

    def required(self, path: KeyPath, key: str) -> InputError:
        return self.origin.error(path, Text("{key} is required", key=key))

    def building(self, name: str) -> SizedBuilding:
        if (path := results_file(self.origin.beside(name))) not in self._buildings:
            self._buildings[path] = read_stored(path, SizedBuilding)
        return self._buildings[path]

    def pumps(self, keys: PumpKeys) -> PumpShelf:
        self._files += [self.origin.beside(keys.curves)] if keys.curves else []
        return PumpShelf(read_curves(self._files[-1]) if keys.curves else None, keys.efficiency)

    def loaded(
        self, design: Design, networks: Sequence[NetworkInput[Any, Any]], source: Path | Mapping[str, object]
    ) -> Loaded[Design]:
        read = source, *(one.path for one in networks), *self._files, *self._buildings
        model = next(((one.path.stem, one.model[1]) for one in networks if one.path and one.model), None)
        return Loaded(design, tuple(one for one in read if isinstance(one, Path)), model)
