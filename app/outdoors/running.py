"""One run of `town` or `heat`: from the file to the results and the outputs."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ifcplumb.calc.heat.results import HeatResults
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.town.results import TownResults
from ifcplumb.export.json_results import json_chunks
from ifcplumb.export.property_sets import PropertySet
from ifcplumb.export.report.formats import REPORT_FORMATS, report_content
from ifcplumb.export.report.parts import Report
from ifcplumb.export.wording import Wording
from ifcplumb.outdoors.loaded import Loaded
from ifcplumb.outputs import Content, chosen_formats, refuse_inputs, write_all

Source = Path | Mapping[str, object]
_FORMATS = ("ifc", "json", *REPORT_FORMATS)


def town(source: Source, output: Path | None, formats: Iterable[str], words: Wording) -> TownResults:
    from ifcplumb.calc.town.calculation import calculate_town
    from ifcplumb.calc.town.judging import clauses
    from ifcplumb.export.town.inp import inp_text
    from ifcplumb.export.town.report import town_report
    from ifcplumb.export.town.sets import town_sets
    from ifcplumb.outdoors.town_loading import load_town

    wanted, review = chosen_formats(formats, (*_FORMATS, "inp")), Review(clauses())
    loaded = load_town(source, review)
    results = calculate_town(loaded.design, review)
    if output is not None:
        own: dict[str, Content] = {
            f"{one.name}.inp": inp_text(results, one) for one in results.cases if "inp" in wanted
        }
        sets = town_sets(results, loaded.design.network, words)
        _write(output, wanted, loaded, results, lambda: town_report(results, words), sets, own, words)
    return results


def heat(source: Source, output: Path | None, formats: Iterable[str], words: Wording) -> HeatResults:
    from ifcplumb.calc.heat.calculation import calculate_heat, clauses
    from ifcplumb.export.heat.report import heat_report
    from ifcplumb.export.heat.sets import heat_sets
    from ifcplumb.outdoors.heat_loading import load_heat

    wanted, review = chosen_formats(formats, _FORMATS), Review(clauses())
    loaded = load_heat(source, review)
    results = calculate_heat(loaded.design, review)
    if output is not None:
        sets = heat_sets(results, loaded.design, words)
        _write(output, wanted, loaded, results, lambda: heat_report(results, loaded.design, words), sets, {}, words)
    return results


def _write(
    output: Path,
    wanted: list[str],
    loaded: Loaded[Any],
    results: object,
    report: Callable[[], Report],
    sets: Iterable[PropertySet],
    contents: dict[str, Content],
    words: Wording,
) -> None:
    if "json" in wanted:
        contents["results.json"] = json_chunks(results, words)
    if reports := [one for one in REPORT_FORMATS if one in wanted]:
        written = report()
        contents |= {f"report.{one}": report_content(written, one, words) for one in reports}
    if "ifc" in wanted and loaded.model:
        from ifcplumb.export.enriched_ifc import with_sets

        contents[f"{loaded.model[0]}.ifc"] = with_sets(loaded.model[1], sets)
    refuse_inputs(output, contents, loaded.files)
    write_all(output, contents)
