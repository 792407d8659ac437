"""The values of our property sets as a table, with a row for each element."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifcplumb.calc.results import Results
from ifcplumb.export.csv_text import csv_text
from ifcplumb.export.measures import Measure
from ifcplumb.export.property_sets import property_sets
from ifcplumb.export.sets.catalogue import known_sets
from ifcplumb.export.wording import Wording
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.model import Building
from ifcplumb.topology.model_file import SET_PREFIX, ModelFile

_UNITS = {
    Measure.MILLIMETRES: "mm",
    Measure.METRES: "m",
    Measure.LITRES_A_SECOND: "l/s",
    Measure.CUBIC_METRES_AN_HOUR: "m3/h",
    Measure.SQUARE_METRES: "m2",
    Measure.CUBIC_METRES: "m3",
    Measure.METRES_A_SECOND: "m/s",
    Measure.WATTS: "W",
    Measure.KILOWATTS: "kW",
}


def values_csv(
    results: Results, building: Building, files: Sequence[ModelFile], names: Sequence[str], words: Wording
) -> Iterator[str]:
    """The headings are the same in every language, and name the unit. A property that no element has is left out."""
    elements = {(one.file, one.step_id): one for one in (*building.pipes, *building.devices, *building.fixtures)}
    models = dict(enumerate(zip(names, files, strict=True)))
    models[PROPOSAL_FILE] = "proposal", replace(files[0], building=None, systems=())
    rows: dict[tuple[int, int], dict[object, object]] = {}
    for number, (model, file) in models.items():
        for one in property_sets(results, file, number, words):
            element = elements.get((number, one.step_id))
            head = {0: element.guid if element else one.guid, 1: model, 2: element.name if element else None}
            row = rows.setdefault((number, one.step_id), dict(head.items()))
            row |= {(one.name, name): value for name, _, value in one.properties if value is not None}
    used = {key for row in rows.values() for key in row}
    headings: dict[object, str] = dict(enumerate(("GlobalId", "Model", "Name")))
    for known in known_sets():
        for own in (one for one in known.properties if (known.name, one.name) in used):
            unit = f" [{_UNITS[own.measure]}]" if own.measure in _UNITS else ""
            headings[known.name, own.name] = f"{known.name.removeprefix(SET_PREFIX)}.{own.name}{unit}"
    yield csv_text(list(headings.values()), (map(row.get, headings) for row in rows.values()), words)
