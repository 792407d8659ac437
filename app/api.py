"""The commands as Python functions."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ifcplumb.calc.codes.shelf import DEFAULT_CODE, edition_id
from ifcplumb.calc.comparison import Comparison
from ifcplumb.calc.heat.results import HeatResults
from ifcplumb.calc.results import Demand, Results
from ifcplumb.calc.shown import Shown
from ifcplumb.calc.town.results import TownResults
from ifcplumb.export.error_text import worded
from ifcplumb.export.inspection import Inspection
from ifcplumb.export.portfolio.records import Portfolio
from ifcplumb.topology.errors import InputError, nearest
from ifcplumb.topology.message import Message

if TYPE_CHECKING:
    import ifcopenshell
    import networkx as nx

    from ifcplumb.export.wording import Wording

PathLike: TypeAlias = "str | os.PathLike[str]"
Model: TypeAlias = "PathLike | ifcopenshell.file"
Models: TypeAlias = "Model | Sequence[Model]"
Project: TypeAlias = "PathLike | Mapping[str, Any] | None"
Progress: TypeAlias = Callable[[str], None]

DEFAULT_TIMEOUT_S = 1800.0
DEFAULT_MEMORY_MB = 4096.0
SAMPLES = {"house": "ifc", "architect": "ifc", "tower": "ifc", "town": "toml", "heat": "toml"}


def size(
    *models: Models,
    project: Project = None,
    output: PathLike | None = None,
    formats: Iterable[str] = ("ifc", "json", "html"),
    lang: str = "en",
    progress: Progress | None = None,
    code: str | None = None,
    in_place: bool = False,
    apply_sizes: bool = False,
) -> Results:
    """Sizes one building. Several models are parts of it. Only with `in_place` do the open ones get our property sets.

    `project` is a project file or the same keys as a mapping; the default is `ifcplumb.toml` beside the first model.
    Files are written only if `output`, a folder, is given. `progress` is called with the name of each stage.
    `code` replaces the project's edition. `apply_sizes` writes a copy of each model at the required sizes too.
    """
    from ifcplumb import pipeline

    job = pipeline.Job(enriches=True, proposes=True, code=code, in_place=in_place, applies_sizes=apply_sizes)
    return pipeline.run(models, project, output, formats, wording(lang), progress, job)[0]


def check(
    *models: Models,
    project: Project = None,
    output: PathLike | None = None,
    formats: Iterable[str] = ("json", "html"),
    lang: str = "en",
    progress: Progress | None = None,
    baseline: PathLike | None = None,
    code: str | None = None,
) -> Results:
    """Judges one building as it is drawn. Like `size`, but it writes no IFC.

    With `baseline`, an earlier `results.json`, the results' `changes` say what is new and what is fixed.
    """
    from ifcplumb import pipeline

    job = pipeline.Job(enriches=False, proposes=False, code=code, baseline=baseline)
    return pipeline.run(models, project, output, formats, wording(lang), progress, job)[0]


def graph(*models: Models, project: Project = None, code: str | None = None) -> nx.DiGraph[str]:
    """The sized network. A node is an element, under its GlobalId; an `oriented` edge points with the flow."""
    from ifcplumb import pipeline
    from ifcplumb.export.network_graph import element_graph

    job = pipeline.Job(enriches=False, proposes=True, code=code)
    return element_graph(*pipeline.run(models, project, None, (), wording("en"), None, job))


def compare(
    *models: Models,
    project: Project = None,
    output: PathLike | None = None,
    formats: Iterable[str] = ("json", "html"),
    lang: str = "en",
    progress: Progress | None = None,
) -> Comparison:
    """Sizes one building under each edition of the code, and sets the results side by side."""
    from ifcplumb import comparing

    return comparing.compare(models, project, output, formats, wording(lang), progress)


def audit(
    *paths: PathLike | Sequence[PathLike],
    output: PathLike,
    by_folder: bool = False,
    reports: bool = False,
    enrich: bool = False,
    jobs: int | None = None,
    timeout_s: float = DEFAULT_TIMEOUT_S,
    memory_mb: float = DEFAULT_MEMORY_MB,
    scheduler: str | None = None,
    code: str | None = None,
    lang: str = "en",
    progress: Callable[[str, int, int, float], None] | None = None,
) -> Portfolio:
    """Checks every building in some folders, files and globs, each in a process of its own.

    What has not changed since the last audit into `output` is not run again. `progress` is called with the stage, the
    numbers of buildings done and in all, and the share of the work that is done.
    `code` replaces every project's edition.
    """
    from ifcplumb.portfolio import auditing

    listed = [Path(one) for given in paths for one in ([given] if isinstance(given, str | os.PathLike) else given)]
    if not listed:
        raise InputError("No model is given.")
    formats = (*(("json", "html") if reports else ()), *(("ifc",) if enrich else ()))
    options = auditing.Options(
        by_folder, formats, jobs, timeout_s, memory_mb, scheduler, None if code is None else edition_id(code)
    )
    return auditing.audit(listed, Path(output), options, wording(lang), progress or (lambda *_: None))


def town(
    file: PathLike | Mapping[str, Any],
    output: PathLike | None = None,
    formats: Iterable[str] = ("ifc", "json", "html", "xlsx", "docx", "inp"),
    lang: str = "en",
) -> TownResults:
    """Designs a town's water supply, from a TOML file or the same keys as a mapping."""
    from ifcplumb.outdoors import running

    source = file if isinstance(file, Mapping) else Path(file)
    return running.town(source, None if output is None else Path(output), formats, wording(lang))


def heat(
    file: PathLike | Mapping[str, Any],
    output: PathLike | None = None,
    formats: Iterable[str] = ("ifc", "json", "html", "xlsx", "docx"),
    lang: str = "en",
) -> HeatResults:
    """Designs a heat network, from a TOML file or the same keys as a mapping."""
    from ifcplumb.outdoors import running

    source = file if isinstance(file, Mapping) else Path(file)
    return running.heat(source, None if output is None else Path(output), formats, wording(lang))


def inspect(*models: Models, project: Project = None, progress: Progress | None = None) -> Inspection:
    """What is recognised and why, what is joined, and what is left out."""
    from ifcplumb import pipeline

    return pipeline.inspect(models, project, progress)


def init(*models: Models, output: PathLike | None = None, lang: str = "en") -> Path:
    """Writes a commented project file, by default `ifcplumb.toml` beside the first model, and returns its path."""
    from ifcplumb import pipeline

    return pipeline.init(models, output, wording(lang))


def flows(consumers: Mapping[str, float] | Iterable[tuple[str, float]], code: str = DEFAULT_CODE) -> Demand:
    """The design flows of consumer groups, given by id and count, with no model."""
    from ifcplumb.calc.flows.no_model import demand_without_model
    from ifcplumb.project.loading import design_of_consumers

    pairs = consumers.items() if isinstance(consumers, Mapping) else consumers
    return demand_without_model(design_of_consumers(pairs, code))[0]


def sample(name: str = "house", output: PathLike = ".") -> Path:
    """Writes a sample input into a folder, and returns its path."""
    from importlib.resources import files

    from ifcplumb.outputs import write_new

    known = name.strip().casefold()
    if known not in SAMPLES:
        raise InputError("There is no sample '{name}'. {advice}", name=name, advice=nearest(name, SAMPLES))
    path = Path(output) / f"{known}.{SAMPLES[known]}"
    if known == "tower":
        from ifcplumb.sample_models import tower_house  # too large to ship, and quick to make

        write_new(path, tower_house())
    else:
        write_new(path, files("ifcplumb.sample_models").joinpath(path.name).read_bytes())
    return path


def table(name: str, code: str = DEFAULT_CODE, output: PathLike = ".") -> Path:
    """Writes one of an edition's tables as a CSV file, to be edited and named under `[tables]`. Returns its path."""
    from ifcplumb.calc.codes.shelf import table_names
    from ifcplumb.outputs import write_new
    from ifcplumb.project.own_tables import table_text

    known, names = name.strip().casefold().replace("-", "_"), table_names(edition := edition_id(code))
    if known not in names:
        raise InputError("There is no table '{name}'. {advice}", name=name, advice=nearest(name, names))
    write_new(path := Path(output) / f"{known}.csv", table_text(edition, known).encode("utf-8-sig"))
    return path


def plugin(name: str, output: PathLike = ".", lang: str = "en") -> list[Path]:
    """Writes the files of `blender`, `ifcpatch`, `ids` or `templates` into a folder, and returns their paths."""
    from ifcplumb.outputs import refuse_inputs, write_all
    from ifcplumb.plugins.files import PLUGINS

    known = name.strip().casefold()
    if known not in PLUGINS:
        raise InputError("There is no plugin '{name}'. {advice}", name=name, advice=nearest(name, PLUGINS))
    contents = {file: [content] for file, content in PLUGINS[known](wording(lang)).items()}
    refuse_inputs(Path(output), contents, [])
    write_all(Path(output), contents)
    return [Path(output) / file for file in contents]


def rows(result: object, table: str, lang: str = "en") -> list[dict[str, Any]]:
    """One list of any result, such as `pipes`, as flat dicts: `required_dn` is the `dn` of `required`."""
    from ifcplumb.export.notebook import flat_rows, table_names

    if table not in table_names(result):
        raise InputError("There is no table '{name}'. {advice}", name=table, advice=nearest(table, table_names(result)))
    return flat_rows(getattr(result, table), wording(lang))


def _notebook_html(result: object) -> str:
    from ifcplumb.export.notebook import notebook_html
    from ifcplumb.language import system_language

    return notebook_html(result, wording(system_language()))


Shown.as_html = _notebook_html


def describe(message: Message | InputError, lang: str = "en") -> str:
    """Words a finding's message, a reason, a clause or an error."""
    words = wording(lang)
    return worded(message.text, words.language) if isinstance(message, InputError) else words.message(message)


def to_dict(
    result: Results | Comparison | Demand | Inspection | Portfolio | TownResults | HeatResults, lang: str = "en"
) -> dict[str, Any]:
    """As the JSON outputs hold it, with every message worded."""
    from ifcplumb.export.json_results import plain

    return dict(plain(result, wording(lang)))


def wording(lang: str) -> Wording:
    from ifcplumb.export.wording import LANGUAGES, Wording

    language = lang.strip().casefold()
    if language not in LANGUAGES:
        raise InputError(
            "There is no language '{name}'. Choose from: {choices}.", name=lang, choices=", ".join(LANGUAGES)
        )
    return Wording(language)
