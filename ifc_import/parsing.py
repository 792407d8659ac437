"""Opens a model with ifcopenshell, and finds out what the parser passed over in silence."""

import re
from dataclasses import dataclass
from pathlib import Path

import ifcopenshell

from ifcplumb.ifc_import.entity import PLACEMENT, REPRESENTATION, Entity, all_of
from ifcplumb.ifc_import.repair import repaired, schema_of
from ifcplumb.ifc_import.saved_file import SavedFile
from ifcplumb.topology.errors import InputError, LibraryText
from ifcplumb.topology.step_syntax import COMMENT

_DANGLING = re.compile(r"reference #\d+ used by instance #(\d+) at attribute index (\d+) not found")
_LOST_VALUE = re.compile(r"Entity with name '(?i:nan|inf)\w*' not found")
_LINE_START = re.compile(rb"^#(\d{1,10})\s*=\s*(\w+)|^\s*" + COMMENT, re.MULTILINE | re.DOTALL)
_WRAPPED = re.compile(rb"\\X2\\[0-9A-F]*+[\r\n]")
_SHAPE_CLASSES = (
    "IfcRepresentationItem",
    "IfcProfileDef",
    "IfcObjectPlacement",
    "IfcRepresentation",
    "IfcRepresentationMap",
    "IfcProductRepresentation",
)


@dataclass(frozen=True, slots=True)
class Parsed:
    model: ifcopenshell.file
    damaged: frozenset[int]  # the products whose placement or shape refers to something that is missing
    dangling: int  # references to missing entities, anywhere


def parse(name: str, saved: SavedFile, path: Path | None) -> Parsed:
    content = saved.content
    schema, is_spelled_right = schema_of(name, content)
    model, log = None, ""
    if path and saved.is_as_on_disk and is_spelled_right and content.startswith(b"ISO") and content.isascii():
        model, log = _open(path)
    if model is None or _LOST_VALUE.search(log) or _WRAPPED.search(content):
        source = repaired(content, schema)
        model, log = _open(source)
        if model is None:
            raise _complaint(name, source, log)
    if not all_of(model, "IfcProject") and not all_of(model, "IfcProduct"):
        raise InputError(
            "{file}: the data section holds no IfcProject and no element, so this is not a model.", file=name
        )
    _check_nothing_lost(name, content, model)
    dangling = [(int(user), int(index)) for user, index in _DANGLING.findall(log)]
    return Parsed(model, _damaged_products(model, dangling), len(dangling))


def _check_nothing_lost(name: str, content: bytes, model: ifcopenshell.file) -> None:
    """After a stray apostrophe or bracket the parser swallows the entities that follow, and reports success."""
    read = model.entity_names()
    if len(read) >= content.count(b"\n#"):
        return
    present = set(read)
    classes = {one.name().upper() for one in ifcopenshell.schema_by_name(model.schema_identifier).entities()}
    for found in _LINE_START.finditer(content):
        if found[1] and int(found[1]) not in present and found[2].decode().upper() in classes:
            line = content.count(b"\n", 0, found.start())
            raise InputError(
                "{file}: line {line}: not valid STEP: an apostrophe or a bracket is left open, and #{entity} "
                "after it cannot be read. Export the model again.",
                file=name,
                line=line,
                entity=int(found[1]),
            )


def _open(source: Path | str) -> tuple[ifcopenshell.file | None, str]:
    ifcopenshell.get_log()  # reading the log empties it
    try:
        model = ifcopenshell.file.from_string(source) if isinstance(source, str) else ifcopenshell.open(source, ".ifc")
        assert isinstance(model, ifcopenshell.file)
        return model if model.good() else None, _log()
    # A TypeError is its answer to a path that is not valid Unicode.
    except (ifcopenshell.Error, OSError, RuntimeError, TypeError) as error:
        return None, f"{_log()}\n{error}"


def _log() -> str:
    return str(ifcopenshell.get_log())


def _complaint(name: str, source: str, log: str) -> InputError:
    places = re.findall(r"^.*?\] ([^\[\]]*?) ?at offset (\d+)", log, re.MULTILINE)
    if not places:
        return InputError("{file}: the header or the data is not valid STEP. Export the model again.", file=name)
    cause, offset = places[-1]
    line = source.count("\n", 0, int(offset)) + 1
    return InputError(
        "{file}: line {line}: not valid STEP: {cause}. Export the model again.",
        file=name,
        line=line,
        cause=LibraryText(cause[:80]),
    )


def _damaged_products(model: ifcopenshell.file, dangling: list[tuple[int, int]]) -> frozenset[int]:
    damaged: set[int] = set()
    waiting: list[Entity] = []
    for step_id, index in dangling:
        try:
            user = model.by_id(step_id)
        except RuntimeError:
            continue
        is_only_context = user.is_a("IfcRepresentation") and index == 0
        if (index in (PLACEMENT, REPRESENTATION) or not user.is_a("IfcRoot")) and not is_only_context:
            waiting.append(user)
    seen: set[int] = set()
    while waiting:
        entity = waiting.pop()
        if entity.id() in seen:
            continue
        seen.add(entity.id())
        if entity.is_a("IfcProduct"):
            damaged.add(entity.id())
        elif any(entity.is_a(name) for name in _SHAPE_CLASSES):
            waiting.extend(model.get_inverse(entity))
    return frozenset(damaged)
