"""The user's model with our property sets appended."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from ifcplumb.calc.results import Results
from ifcplumb.export.measures import Measure, Property
from ifcplumb.export.property_sets import PropertySet, property_sets
from ifcplumb.export.step_append import highest_id, with_lines, without
from ifcplumb.export.step_writer import Raw, StepWriter, add_owner_history, encode, reference, typed
from ifcplumb.export.wording import Wording
from ifcplumb.topology.identity import derived_guid
from ifcplumb.topology.model_file import ModelFile, Units

_SIGNIFICANT = ".6g"


def enriched_ifc(results: Results, file: ModelFile, index: int, wording: Wording) -> Iterator[bytes | memoryview]:
    yield from with_sets(file, property_sets(results, file, index, wording))


def with_sets(file: ModelFile, sets: Iterable[PropertySet]) -> Iterator[bytes | memoryview]:
    content, data_end = without(file.content, file.data_end, file.earlier_sets)
    writer = StepWriter(highest_id(content) + 1)
    write_sets(writer, sets, file, owner_history(file, writer), reference)
    yield from in_own_codec(with_lines(content, data_end, writer.lines), file)


def owner_history(file: ModelFile, writer: StepWriter) -> Raw | None:
    if file.schema != "IFC2X3":
        return None
    return reference(file.owner_history) if file.owner_history else add_owner_history(writer)


def in_own_codec(chunks: Iterable[bytes | memoryview], file: ModelFile) -> Iterator[bytes | memoryview]:
    codec = file.wide_codec
    return (
        bytes(one).decode("utf-8", "surrogatepass").encode(codec, "surrogatepass") if codec else one for one in chunks
    )


def set_guids(one: PropertySet, file: ModelFile) -> tuple[str, str]:
    """Of a set, and of its relationship."""
    seed = one.guid, file.repeats.get(one.step_id, 0), one.name
    return derived_guid(*seed), derived_guid(*seed, "relation")


def write_sets(
    writer: StepWriter, sets: Iterable[PropertySet], file: ModelFile, history: Raw | None, entity: Callable[[int], Raw]
) -> None:
    written: dict[Property, Raw] = {}
    owner, quoted = encode(history), cache(encode)
    for one in sets:
        properties = []
        for item in one.properties:
            if item[2] is not None:
                if (known := written.get(item)) is None:
                    value = typed(*value_in_units(item, file.units))
                    known = written[item] = writer.share("IfcPropertySingleValue", item[0], None, value, None)
                properties.append(known)
        # These two are written for every element, and hold nothing that needs escaping but the name.
        guid, relation = set_guids(one, file)
        own = writer.add_text(f"IFCPROPERTYSET('{guid}',{owner},{quoted(one.name)},$,({','.join(properties)}))")
        writer.add_text(f"IFCRELDEFINESBYPROPERTIES('{relation}',{owner},$,$,({entity(one.step_id)}),{own})")


def value_in_units(item: Property, units: Units) -> tuple[str, str | float | bool | None]:
    """Its IFC type, and its value in the file's unit."""
    _, measure, value = item
    ifc_type, unit, size = measure.value
    if unit is None and measure not in (Measure.RATIO, Measure.REAL):
        return ifc_type, value
    assert isinstance(value, int | float)
    return ifc_type, float(format(value * size / (getattr(units, unit) if unit else 1.0), _SIGNIFICANT))
