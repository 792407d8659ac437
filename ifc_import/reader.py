"""Reads one or more IFC files as one building."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto
from operator import attrgetter
from pathlib import Path
from typing import TypeVar

import ifcopenshell
import numpy as np

from ifcplumb.ifc_import.earlier_sets import earlier_sets
from ifcplumb.ifc_import.elements import ElementReader
from ifcplumb.ifc_import.entity import GUID, MALFORMED, OWNER_HISTORY, all_of, one, text
from ifcplumb.ifc_import.fabric import FabricReader
from ifcplumb.ifc_import.geometry.shapes import Shapes
from ifcplumb.ifc_import.georeference import Georeference
from ifcplumb.ifc_import.memory import return_freed_memory
from ifcplumb.ifc_import.overrides import Overrides, OverrideTables
from ifcplumb.ifc_import.parsing import parse
from ifcplumb.ifc_import.relations import Relations
from ifcplumb.ifc_import.saved_file import from_bytes, read_saved
from ifcplumb.ifc_import.units import read_units
from ifcplumb.ifc_import.vocabulary.words import Vocabulary
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Defect, Device, Element, Fixture, Part, Pipe, Space
from ifcplumb.topology.model_file import Holder, ModelFile
from ifcplumb.topology.rain.levels import find_roofs
from ifcplumb.topology.surroundings.nearby import along_heat_pipes, settle_shapes

_MOVED_M = 1.5
Source = Path | ifcopenshell.file
Kind = TypeVar("Kind", Pipe, Device, Fixture)


class FabricUse(Enum):
    NONE = auto()
    CHECK = auto()  # what lies near the drawn pipes
    PROPOSE = auto()  # and, if a system is missing, whatever may come to lie near the proposed ones
    OUTDOORS = auto()  # as CHECK, with the roads, trees and buildings along a heat network


def read_building(
    sources: Sequence[Source], overrides: Overrides, use: FabricUse = FabricUse.NONE, has_rain: bool = False
) -> tuple[Building, list[ModelFile]]:
    """With `has_rain`, the roofs are wanted even of a model that has no plumbing, and may be given drains."""
    vocabulary, tables, georeference = Vocabulary(overrides.terms), OverrideTables(overrides), Georeference()
    parts, files, fabrics = [], [], {}
    for index, source in enumerate(sources):
        name = str(source) if isinstance(source, Path) else f"model {index + 1}"
        with _reading(name):
            part, file, fabrics[name] = _read_file(index, name, source, vocabulary, tables, georeference)
        parts.append(part)
        files.append(file)
    building = _with_fabric(_federate(parts), fabrics, use, has_rain)
    fabrics.clear()  # they hold the parsed models
    return_freed_memory()
    unused = [
        Defect("project-file", say("defect.unused-override", table=table.name, key=key))
        for table in tables
        for key in table.unused
    ]
    return replace(building, defects=(*building.defects, *unused)), files


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        # A NaN in a shape is reported on its element, not as numpy's warning.
        with np.errstate(all="ignore"):
            yield
    except MemoryError:
        raise InputError("{file}: there is not enough memory to read this model.", file=name) from None
    except MALFORMED as error:
        raise InputError(
            "{file}: an entity's attributes do not fit its schema: {cause}.", file=name, cause=error
        ) from error


def _with_fabric(building: Building, readers: dict[str, FabricReader], use: FabricUse, has_rain: bool) -> Building:
    drawn = {pipe.system.medium for pipe in building.pipes if pipe.system}
    wanted = {System.COLD, System.HOT, System.WASTE, *[System.RAIN] * has_rain}
    may_propose = use is FabricUse.PROPOSE and not drawn >= wanted
    if use is FabricUse.NONE or not (may_propose or has_rain or building.pipes or building.devices):
        return building
    parts: dict[object, Part] = {}
    for name, reader in readers.items():
        with _reading(name):
            for part in reader.parts(building.devices, with_doors=may_propose, is_outdoors=use is FabricUse.OUTDOORS):
                # The plumber's file often repeats the architect's walls.
                parts.setdefault((part.guid, part.box and tuple(map(round, part.box.centre))), part)
    building = replace(building, parts=tuple(sorted(parts.values(), key=lambda part: part.guid)))
    building = replace(building, roofs=find_roofs(building))
    if not may_propose:
        with np.errstate(all="ignore"):
            settle_shapes(building, along_heat_pipes(building) if use is FabricUse.OUTDOORS else ())
    return building


def _read_file(
    index: int,
    name: str,
    source: Source,
    vocabulary: Vocabulary,
    tables: OverrideTables,
    georeference: Georeference,
) -> tuple[Building, ModelFile, FabricReader]:
    # An open model is read from its text, which leaves it untouched and gives the bytes to append to.
    path = source if isinstance(source, Path) else None
    saved = read_saved(source) if isinstance(source, Path) else from_bytes(name, source.to_string().encode())
    parsed = parse(name, saved, path)
    model = parsed.model
    units, has_length_unit = read_units(name, model)
    relations = Relations(model)
    shapes = Shapes(name, georeference.base(name, model, units), units, parsed.damaged)
    building = ElementReader(index, model, relations, shapes, units, vocabulary, tables).read()
    shown = path.name if path else name
    faults = [say("defect.dangling", file=shown, count=parsed.dangling)] if parsed.dangling else []
    if georeference.apart_m:
        faults.append(say("defect.apart", file=shown, distance=georeference.apart_m))
    if not has_length_unit and building.pipes:
        faults.append(say("defect.no-unit", file=shown))
    building = replace(building, defects=(*building.defects, *(Defect("broken-element", fault) for fault in faults)))
    wholes = sorted(all_of(model, "IfcBuilding"), key=lambda entity: text(entity, GUID))
    whole = wholes if len(wholes) == 1 else (*all_of(model, "IfcProject"), *wholes)
    histories = [one(entity, OWNER_HISTORY) for entity in all_of(model, "IfcProject")] + list(
        all_of(model, "IfcOwnerHistory")
    )
    systems = [
        Holder(step_id, text(model.by_id(step_id), GUID), frozenset(members))
        for step_id, members in sorted(relations.members.items())
    ]
    file = ModelFile(
        content=saved.content,
        wide_codec=saved.wide_codec,
        data_end=saved.data_end,
        schema=model.schema,
        units=units,
        owner_history=next((entity.id() for entity in histories if entity and entity.is_a("IfcOwnerHistory")), None),
        building=Holder(whole[0].id(), text(whole[0], GUID)) if whole else None,
        systems=tuple(systems),
        earlier_sets=earlier_sets(model),
        repeats=_repeats([*building.pipes, *building.devices, *building.fixtures]),
    )
    return building, file, FabricReader(index, model, shapes)


def _are_distinct(elements: Sequence[Element]) -> bool:
    """By their GlobalIds, as in most models."""
    return len({element.guid for element in elements}) == len(elements)


def _repeats(elements: Sequence[Element]) -> dict[int, int]:
    if _are_distinct(elements):
        return {}
    seen: Counter[str] = Counter()
    repeats = {}
    for element in sorted(elements, key=lambda element: element.step_id):
        if seen[element.guid]:
            repeats[element.step_id] = seen[element.guid]
        seen[element.guid] += 1
    return repeats


def _federate(parts: Sequence[Building]) -> Building:
    """Everything is put in the order of its GlobalId, so that the order of entities changes nothing."""
    pipes = _once([pipe for part in parts for pipe in part.pipes])
    devices = _once([device for part in parts for device in part.devices])
    fixtures = _once([fixture for part in parts for fixture in part.fixtures])
    defects = [defect for part in parts for defect in part.defects]
    return Building(
        storeys=tuple(
            sorted(
                {one for part in parts for one in part.storeys},
                key=lambda one: (one.elevation_m, one.name, one.building),
            )
        ),
        spaces=_spaces_once(parts),
        pipes=pipes,
        devices=devices,
        fixtures=fixtures,
        links=tuple(link for part in parts for link in part.links),
        defects=(
            *sorted(dict.fromkeys(defects), key=lambda one: one.guids),
            *_shared_guids([*pipes, *devices, *fixtures]),
        ),
        left_out=tuple(sorted((one for part in parts for one in part.left_out), key=lambda one: one.guid)),
        unknown_systems=tuple(sorted({name for part in parts for name in part.unknown_systems})),
        unknown_materials=tuple(sorted({name for part in parts for name in part.unknown_materials})),
    )


def _place(element: Element) -> tuple[float, ...]:
    return tuple(round(coordinate, 3) for coordinate in element.position or ())


def _is_same(first: Element, second: Element) -> bool:
    """One of the two files may be behind the other, with the fixture not yet moved."""
    if isinstance(first, Fixture) and first.name == second.name and first.position and second.position:
        return math.dist(first.position, second.position) <= _MOVED_M
    return _place(first) == _place(second)


def _once(elements: list[Kind]) -> tuple[Kind, ...]:
    """One GlobalId at one place in two files is one element, exported twice."""
    if _are_distinct(elements):
        return tuple(sorted(elements, key=attrgetter("guid")))
    uses = Counter(element.guid for element in elements)
    elements.sort(key=lambda one: (one.guid, -len(one.ports), _place(one) if uses[one.guid] > 1 else (), one.file))
    kept: list[Kind] = []
    for element in elements:
        before = kept[-1] if kept else None
        if not (before and before.guid == element.guid and before.file != element.file and _is_same(before, element)):
            kept.append(element)
    return tuple(kept)


def _spaces_once(parts: Sequence[Building]) -> tuple[Space, ...]:
    """The plumber's file often repeats the architect's rooms."""
    spaces: list[Space] = []
    taken: set[object] = set()
    for part in parts:
        places = {
            space: (*(round(edge, 1) for edge in space.outline.bounds), round(space.bottom_m))
            if space.outline
            else space.guid
            for space in part.spaces
        }
        spaces += [space for space, place in places.items() if place not in taken]
        taken.update(places.values())
    return tuple(sorted(spaces, key=lambda space: space.guid))


def _shared_guids(elements: Sequence[Element]) -> Iterator[Defect]:
    if _are_distinct(elements):
        return
    users = defaultdict(list)
    for element in elements:
        users[element.guid].append(element)
    shared = sorted(guid for guid, own in users.items() if len(own) > 1)
    message = say("defect.duplicate-guid", count=len(shared), guid=shared[0])
    yield Defect("duplicate-guid", message, tuple(shared), users[shared[0]][0].position)
