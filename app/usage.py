"""Help and usage errors in the run's language, which is the context's `obj`.

Typer has no translations, and some of its words cannot be replaced, so the page is laid out here. Its contexts and
parameters are typed as Any because their classes moved from click into a private module.
"""

from collections.abc import Iterator
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from ifcplumb.export.error_text import translated, worded
from ifcplumb.topology.errors import LibraryText, Text

UsageError: Any = typer.BadParameter.__base__  # typer exports only this subclass of it


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(ctx, formatter)


class Program(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(ctx, formatter)


def usage_error_lines(error: Any, language: str) -> Iterator[str]:
    if error.ctx:
        yield _usage(error.ctx, language)
        yield worded(Text("Try '{command} --help' for help.", command=error.ctx.command_path), language)
        yield ""
    yield worded(Text("Error: {cause}", cause=_cause(error, language)), language)


def _cause(error: Any, language: str) -> Text | LibraryText:
    missing = error.param if isinstance(error, typer.BadParameter) and not error.message else None
    if missing is None:
        return LibraryText(error.format_message())
    if missing.param_type_name == "argument":
        return Text("Missing argument '{name}'.", name=_metavar(missing, language))
    return Text("Missing option '{name}'.", name=missing.opts[0])


def _write_help(ctx: Any, formatter: Any) -> None:
    language = ctx.obj or "en"
    formatter.write(_usage(ctx, language) + "\n")
    formatter.write_paragraph()
    with formatter.indentation():
        formatter.write_text(translated(ctx.command.help, language))
    commands = getattr(ctx.command, "commands", {})
    sections = (
        (Text("Arguments"), [_row(one, language) for one in _shown(ctx, "argument")]),
        (Text("Options"), [_row(one, language) for one in _shown(ctx, "option")]),
        (Text("Commands"), [(name, translated(one.help, language)) for name, one in commands.items()]),
    )
    for title, rows in sections:
        if rows:
            with formatter.section(worded(title, language)):
                formatter.write_dl(rows)


def _usage(ctx: Any, language: str) -> str:
    if isinstance(ctx.command, Program):
        return worded(Text("Usage: {command} [OPTIONS] COMMAND [ARGS]...", command=ctx.command_path), language)
    arguments = " ".join(_metavar(one, language) for one in _shown(ctx, "argument"))
    line = Text("Usage: {command} [OPTIONS] {arguments}", command=ctx.command_path, arguments=arguments)
    return worded(line, language).rstrip()


def _shown(ctx: Any, kind: str) -> list[Any]:
    return [one for one in ctx.command.get_params(ctx) if one.param_type_name == kind and not one.hidden]


def _metavar(parameter: Any, language: str) -> str:
    return translated(parameter.metavar or "", language)


def _row(parameter: Any, language: str) -> tuple[str, str]:
    names = ", ".join(parameter.opts) if parameter.param_type_name == "option" else ""
    text = translated(parameter.help or "", language)
    if parameter.required:
        text += "  " + worded(Text("[required]"), language)
    elif isinstance(parameter.default, str):
        text += "  " + worded(Text("[default: {value}]", value=parameter.default), language)
    return f"{names} {_metavar(parameter, language)}".strip(), text
