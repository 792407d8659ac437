"""The command line. Exit codes: 0 done, 1 `check` or `audit` found errors, 2 unusable input."""

import gc
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ifcplumb import api
from ifcplumb.calc.codes.shelf import DEFAULT_CODE, edition_id
from ifcplumb.calc.results import Severity
from ifcplumb.code_pages import use_stand_ins
from ifcplumb.console import print_json, print_lines, progress_bar, refuse, summarise, summarise_outdoor
from ifcplumb.export.error_text import worded
from ifcplumb.language import run_language, system_language
from ifcplumb.leftovers import Leftovers
from ifcplumb.listing import list_rows
from ifcplumb.topology.errors import InputError, Text
from ifcplumb.topology.system_causes import system_cause
from ifcplumb.usage import Command, Program, UsageError, usage_error_lines

app = typer.Typer(
    help="Size a building's water and sewer pipes from its IFC model, by SNiP 2.04.01-85* or SP 30.13330.2020.",
    add_completion=False,
    cls=Program,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

# A material's use and a clause's status are ids in JSON, and words on the screen.
_KINDS = {
    str(word): word
    for word in (Text("water"), Text("sewer"), Text("calculated"), Text("checked"), Text("person"), Text("none"))
}

Models = Annotated[list[str], typer.Argument(metavar="MODEL...", help="IFC files; several are one building.")]
ProjectFile = Annotated[
    str | None,
    typer.Option("--project", metavar="FILE", help="The project file. Default: ifcplumb.toml beside the first model."),
]
Output = Annotated[
    str | None, typer.Option("-o", "--output", metavar="DIR", help="The folder of results. Default: ./MODEL-ifcplumb.")
]
OutdoorOutput = Annotated[
    str | None, typer.Option("-o", "--output", metavar="DIR", help="The folder of results. Default: ./FILE-ifcplumb.")
]
Formats = Annotated[
    str,
    typer.Option(
        "--formats",
        metavar="LIST",
        help="What to write, separated by commas: ifc, json, html, xlsx, docx, dxf, bcf, csv, graphml.",
    ),
]
Language = Annotated[
    str | None, typer.Option("--lang", metavar="ru|en", help="The language. Default: that of the system.")
]
Code = Annotated[str, typer.Option("--code", metavar="CODE", help="The edition of the code: snip-1985 or sp30-2020.")]
OtherCode = Annotated[
    str | None,
    typer.Option("--code", metavar="CODE", help="snip-1985 or sp30-2020, in place of the project's edition."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print("ifcplumb", version("ifcplumb"))
        raise typer.Exit


@app.callback(invoke_without_command=True)
def _options(
    context: typer.Context,
    lang: Language = None,
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    if lang is not None:
        # Given before the command, it is the command's default.
        context.default_map = {context.invoked_subcommand or "": {"lang": api.wording(lang).language}}
    if context.invoked_subcommand is None:
        print(context.get_help(), file=sys.stderr)
        raise typer.Exit(2)


@app.command(cls=Command)
def size(
    models: Models,
    project: ProjectFile = None,
    output: Output = None,
    formats: Formats = "ifc,json,html",
    lang: Language = None,
    code: OtherCode = None,
    apply_sizes: Annotated[
        bool,
        typer.Option("--apply-sizes", help="Also write a copy of each model with its pipes at the required sizes."),
    ] = False,
) -> None:
    """Size the pipes, meters and pumps, and write the results into a copy of the model."""
    folder, language = _folder(output, models), _language(lang)
    leftovers = Leftovers(folder, models)
    with progress_bar(language) as progress:
        results = api.size(
            models,
            project=project,
            output=folder,
            formats=formats,
            lang=language,
            progress=progress,
            code=code,
            apply_sizes=apply_sizes,
        )
    summarise(results, leftovers, language)


@app.command(cls=Command)
def check(
    models: Models,
    project: ProjectFile = None,
    output: Output = None,
    formats: Formats = "json,html",
    lang: Language = None,
    baseline: Annotated[
        str | None,
        typer.Option("--baseline", metavar="FILE", help="An earlier results.json: show what is new and fixed."),
    ] = None,
    code: OtherCode = None,
) -> None:
    """Judge the model as it is drawn. Exits with 1 if there are errors."""
    folder, language = _folder(output, models), _language(lang)
    leftovers = Leftovers(folder, models)
    with progress_bar(language) as progress:
        results = api.check(
            models,
            project=project,
            output=folder,
            formats=formats,
            lang=language,
            progress=progress,
            baseline=baseline,
            code=code,
        )
    summarise(results, leftovers, language)
    if results.changes:
        from ifcplumb.export.terminal import change_lines

        print_lines(change_lines(results, api.wording(language)))
    raise typer.Exit(1 if results.count(Severity.ERROR) else 0)


@app.command(cls=Command)
def compare(
    models: Models,
    project: ProjectFile = None,
    output: Output = None,
    formats: Annotated[
        str,
        typer.Option("--formats", metavar="LIST", help="What to write, separated by commas: json, html, xlsx, docx."),
    ] = "json,html",
    lang: Language = None,
) -> None:
    """Size a building under both editions of the code, side by side."""
    from ifcplumb.export.comparison_report import comparison_lines

    folder, language = _folder(output, models), _language(lang)
    with progress_bar(language) as progress:
        found = api.compare(models, project=project, output=folder, formats=formats, lang=language, progress=progress)
    print_lines(comparison_lines(found, api.wording(language)))
    print(api.wording(language)("terminal.written", folder=folder), file=sys.stderr)


@app.command(cls=Command)
def audit(
    paths: Annotated[list[str], typer.Argument(metavar="PATH...", help="Folders, files and globs.")],
    output: Annotated[str, typer.Option("-o", "--output", metavar="DIR", help="The folder of results and the cache.")],
    by_folder: Annotated[
        bool, typer.Option("--by-folder", help="Take the models of a folder as one building.")
    ] = False,
    reports: Annotated[bool, typer.Option("--reports", help="Write each building's report.")] = False,
    enrich: Annotated[bool, typer.Option("--enrich", help="Write an enriched copy of each model.")] = False,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", metavar="N", help="Buildings at a time. Default: one for each core.")
    ] = None,
    timeout: Annotated[
        float, typer.Option("--timeout", metavar="SECONDS", help="The time limit of a building. Default: 1800.")
    ] = api.DEFAULT_TIMEOUT_S,
    memory: Annotated[
        float, typer.Option("--memory", metavar="MB", help="The memory limit of a building. Default: 4096.")
    ] = api.DEFAULT_MEMORY_MB,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
    ] = None,
    code: OtherCode = None,
    lang: Language = None,
) -> None:
    """Check a portfolio of buildings. Exits with 1 if any has errors or cannot be read."""
    from ifcplumb.export.portfolio.terminal import portfolio_lines
    from ifcplumb.portfolio.progress import shown_progress

    gc.enable()  # this process may run all night
    words = api.wording(_language(lang))
    try:
        with shown_progress(words) as progress:
            portfolio = api.audit(
                [_expanded(path) for path in paths],
                output=_expanded(output),
                by_folder=by_folder,
                reports=reports,
                enrich=enrich,
                jobs=jobs,
                timeout_s=timeout,
                memory_mb=memory,
                scheduler=scheduler,
                code=code,
                lang=words.language,
                progress=progress,
            )
    except KeyboardInterrupt:
        print(
            worded(Text("The audit was interrupted. Run it again: it goes on from here."), words.language),
            file=sys.stderr,
        )
        raise
    print_lines(portfolio_lines(portfolio, words))
    print(words("terminal.written", folder=output), file=sys.stderr)
    raise typer.Exit(1 if any(one.errors or one.reason for one in portfolio.buildings) else 0)


@app.command(cls=Command)
def town(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A TOML file; 'ifcplumb sample town' writes one.")],
    output: OutdoorOutput = None,
    formats: Annotated[
        str,
        typer.Option(
            "--formats", metavar="LIST", help="What to write, separated by commas: ifc, json, html, xlsx, docx, inp."
        ),
    ] = "ifc,json,html,xlsx,docx,inp",
    lang: Language = None,
) -> None:
    """Design a town's water supply: the network, the station, the tower and the reservoirs."""
    folder, language = _folder(output, [file]), _language(lang)
    leftovers = Leftovers(folder, [file])
    summarise_outdoor(api.town(file, folder, formats, language), leftovers, language)


@app.command(cls=Command)
def heat(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A TOML file; 'ifcplumb sample heat' writes one.")],
    output: OutdoorOutput = None,
    formats: Annotated[
        str,
        typer.Option(
            "--formats", metavar="LIST", help="What to write, separated by commas: ifc, json, html, xlsx, docx."
        ),
    ] = "ifc,json,html,xlsx,docx",
    lang: Language = None,
) -> None:
    """Design a heat network: the loads, the pipes, the pressures, the pumps and the substations."""
    folder, language = _folder(output, [file]), _language(lang)
    leftovers = Leftovers(folder, [file])
    summarise_outdoor(api.heat(file, folder, formats, language), leftovers, language)


@app.command(cls=Command)
def inspect(models: Models, project: ProjectFile = None, as_json: AsJson = False, lang: Language = None) -> None:
    """Show what is recognised and why, what is joined, and what is left out."""
    from ifcplumb.export.inspection_text import inspection_lines

    language = _language(lang)
    with progress_bar(language) as progress:
        seen = api.inspect(models, project=project, progress=progress)
    if as_json:
        print_json(api.to_dict(seen, language))
    else:
        print_lines(inspection_lines(seen, api.wording(language)))


@app.command(cls=Command)
def init(
    models: Models,
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="PATH", help="Default: ifcplumb.toml beside the first model."),
    ] = None,
    lang: Language = None,
) -> None:
    """Write a commented project file from the model, and print its path."""
    print(api.init(models, output=output, lang=_language(lang)))


@app.command(cls=Command)
def flows(
    consumers: Annotated[list[str], typer.Option("--consumer", metavar="ID=COUNT", help="Repeat it for each group.")],
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    code: Code = DEFAULT_CODE,
    as_json: AsJson = False,
    lang: Language = None,
) -> None:
    """Calculate design flows with no model."""
    from ifcplumb.calc.flows.no_model import demand_without_model
    from ifcplumb.export.terminal import demand_lines
    from ifcplumb.export.wording import Wording
    from ifcplumb.project.loading import design_of_consumers

    words, pairs = Wording(api.wording(_language(lang)).language, edition_id(code)), []
    for given in (*consumers, *(more or ())):
        kind, sign, count = given.rpartition("=")
        if not sign:
            raise InputError("--consumer {given}: write it as ID=COUNT, such as apartments-bath=108.", given=given)
        pairs.append((kind, count))
    demand, assumptions = demand_without_model(design_of_consumers(pairs, code))
    if as_json:
        print_json(api.to_dict(demand))
    else:
        heat = words("terminal.heat", mean=demand.hot.heat_mean_kw, peak=demand.hot.heat_peak_kw)
        print_lines([*demand_lines(demand, words), heat])
    for assumption in assumptions:
        print(words.message(assumption.reason), file=sys.stderr)


@app.command("list", cls=Command)
def list_(
    table: Annotated[
        str, typer.Argument(metavar="TABLE", help="consumers, fixtures, materials, rules, clauses or tables.")
    ],
    as_json: AsJson = False,
    code: Code = DEFAULT_CODE,
    lang: Language = None,
) -> None:
    """List the ids that the project file and the results use."""
    from ifcplumb.export.terminal import aligned

    language = api.wording(_language(lang)).language
    rows = list_rows(table, language, code)
    if as_json:
        print_json(rows)
    else:
        print_lines(aligned([[row["id"], _detail(row, language), row["name"]] for row in rows]))


@app.command(cls=Command)
def table(
    name: Annotated[str, typer.Argument(metavar="NAME", help="An id from 'ifcplumb list tables'.")],
    code: Code = DEFAULT_CODE,
    output: Annotated[str, typer.Option("-o", "--output", metavar="DIR", help="The folder.")] = ".",
    lang: Language = None,
) -> None:
    """Write a table of the code as a CSV file to edit, and print its path."""
    api.wording(_language(lang))  # refuses an unknown one
    print(api.table(name, code, output))


@app.command(cls=Command)
def plugin(
    name: Annotated[str, typer.Argument(metavar="NAME", help="blender, ifcpatch, ids or templates.")],
    output: Annotated[str, typer.Option("-o", "--output", metavar="DIR", help="The folder.")] = ".",
    lang: Language = None,
) -> None:
    """Write the files that plug ifcplumb into another tool, and print their paths."""
    print(*api.plugin(name, output, _language(lang)), sep="\n")


@app.command(cls=Command)
def sample(
    name: Annotated[
        str,
        typer.Argument(
            metavar="[NAME]", help="house; architect, the same with no pipes; tower, of 17 storeys; town; heat."
        ),
    ] = "house",
    output: Annotated[str, typer.Option("-o", "--output", metavar="DIR", help="The folder.")] = ".",
    lang: Language = None,
) -> None:
    """Write a sample input, and print its path."""
    api.wording(_language(lang))  # refuses an unknown one
    print(api.sample(name, output))


def _detail(row: dict[str, Any], language: str) -> str:
    if row.get("clauses"):
        return ", ".join(row["clauses"])
    from ifcplumb.export.terminal import clipped

    if kind := _KINDS.get(row.get("use") or row.get("status", "")):
        return worded(kind, language)
    return clipped(next((row[key] for key in ("unit", "clause", "use", "status") if key in row), ""), 32)


def _folder(output: str | None, models: list[str]) -> Path:
    return Path(output if output is not None else f"{Path(models[0]).stem}-ifcplumb")


def _expanded(path: str) -> str:
    """What a shell does to a path, short of globbing; a quoted glob, and any path on Windows, has not had it done."""
    return path if os.path.lexists(path) else os.path.expandvars(os.path.expanduser(path))  # noqa: PTH111 (never raises)


def _language(given: str | None) -> str:
    return system_language() if given is None else given


def main() -> None:
    use_stand_ins(sys.stdout)
    use_stand_ins(sys.stderr)
    language = run_language(sys.argv[1:])
    # An audit expands its own globs: what they match may be our outputs, which it would take for named files.
    is_audit = next((one for one in sys.argv[1:] if not one.startswith("-") and one.lower() != language), "") == "audit"
    gc.disable()  # the process ends with its one job
    try:
        sys.exit(app(prog_name="ifcplumb", obj=language, standalone_mode=False, windows_expand_args=not is_audit))
    except UsageError as error:
        refuse(usage_error_lines(error, language))
    except InputError as error:
        refuse([f"ifcplumb: {worded(error.text, language)}"])
    except OSError as error:
        if error.filename is None:
            raise
        # Even asking whether a path is a folder fails if its name is too long, or its parent is closed.
        text = Text("{file}: {cause}.", file=error.filename, cause=system_cause(error))
        refuse([f"ifcplumb: {worded(text, language)}"])
    except typer.Abort:
        sys.exit(130)  # Ctrl+C, as older versions of typer report it
    finally:
        gc.freeze()  # or the exit spends seconds freeing a large model
