"""Reads a TOML file into checked tables. An error names the line and the key."""

import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import tomlkit
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from tomlkit.exceptions import ParseError, TOMLKitError

from ifcplumb.project.text_file import read_text
from ifcplumb.project.values import BadValueError
from ifcplumb.topology.errors import InputError, LibraryText, Text, nearest

KeyPath = tuple[str | int, ...]
File = TypeVar("File", bound=BaseModel)
Value = TypeVar("Value")


class UnknownKeyError(ValueError):
    def __init__(self, key: str, advice: Text) -> None:
        super().__init__(key)
        self.key, self.advice = key, advice


@cache
def _fields(table: type[BaseModel]) -> dict[str, str]:
    """By their keys: a field that would be a Python keyword ends in an underscore."""
    return {name.removesuffix("_"): name for name in table.model_fields}


class Table(BaseModel):
    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise BadValueError("expected a table of keys")
        folded: dict[str, Any] = {}
        known = _fields(cls)
        for key, value in given.items():
            own = str(key).strip().casefold()
            if own not in known:
                raise UnknownKeyError(str(key), nearest(own, known))
            if known[own] in folded:
                raise BadValueError("the key '{key}' is given twice", key=own)
            folded[known[own]] = value
        return folded


def _belongs_elsewhere(key: str, model: type[BaseModel]) -> Text | None:
    if key in model.model_fields:
        return Text("It belongs at the top of the file, before any [table].")
    for table, field in model.model_fields.items():
        if isinstance(field.default, Table) and key in type(field.default).model_fields:
            return Text("It belongs under [{table}].", table=table)
    return None


@dataclass(frozen=True, slots=True)
class Origin:
    name: str
    text: str = ""
    folder: Path = Path()
    under: KeyPath = ()  # the table that every path starts in

    @classmethod
    def of(cls, source: Path | Mapping[str, object], name: str) -> tuple["Origin", dict[str, Any]]:
        """With its keys. A mapping goes by `name`."""
        if isinstance(source, Mapping):
            return cls(name), dict(source)
        origin = cls(str(source), read_text(source), source.parent)
        return origin, _parse(origin)

    def beside(self, name: str) -> Path:
        return self.folder / name.replace("\\", "/")

    def error(self, path: KeyPath, cause: Text | Exception) -> InputError:
        path = (*self.under, *path)
        place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
        line = self._line(path)
        return InputError(
            "{file}{line}{place}{cause}{stop}",
            file=self.name and f"{self.name}: ",
            line=Text("line {line}: ", line=line) if line else "",
            place=place and f"{place}: ",
            cause=cause,
            stop="" if str(cause).endswith((".", "?")) else ".",
        )

    def checked(self, path: KeyPath, check: Callable[[Any], Value], value: object) -> Value:
        try:
            return check(value)
        except ValueError as error:
            raise self.error(path, error) from None

    def _line(self, path: KeyPath) -> int | None:
        """Follows the keys down the text; an index skips that many tables of its array."""
        at, pattern = None, None
        for part in path:
            if isinstance(part, int) and at and self.text[at - 1] == "=":
                tables = [one.start() for one in re.finditer(r"#.*|(\{)", self.text[at:]) if one[1]]
                at += tables[part] if part < len(tables) else 0
                break
            if isinstance(part, str):
                pattern = re.compile(rf"^[ \t\[\"']*(?:\w+\.)?{re.escape(part)}[\"']?[ \t]*[=\].]", re.M | re.I)
            for _ in range(1 if isinstance(part, str) else part):
                found = pattern.search(self.text, at or 0) if pattern else None
                at = found.end() if found else at
        return None if at is None else self.text.count("\n", 0, at) + 1


def _parse(origin: Origin) -> dict[str, Any]:
    # Text pasted from a document brings no-break spaces with it.
    text = re.sub("[\u00a0\u202f]", " ", origin.text)
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)  # many times quicker; tomlkit tells better what is wrong
    try:
        return tomlkit.parse(text).unwrap()
    except ParseError as error:
        lines = origin.text.split("\n")
        line = lines[min(error.line, len(lines)) - 1].strip()
        cause: Text | str = LibraryText(str(error).partition(" at line")[0])
        if re.search(r"=\s*-?\d+,\d", line):
            cause = Text("write the number with a point, or put it in quotes")
        elif re.search("=\\s*[«“”„‘]", line):
            cause = Text('text goes in straight quotes (")')
        elif re.search(r"=\s*[^\W\d]", line):
            cause = Text("text goes in quotes")
        elif "\\" in line:
            cause = Text("{cause}; write a path with / or in single quotes", cause=cause)
        raise InputError(
            "{file}: line {line}: not valid TOML: {cause}: {text}",
            file=origin.name,
            line=error.line,
            cause=cause,
            text=line[:80],
        ) from None
    except (TOMLKitError, ValueError, RecursionError) as error:
        raise InputError("{file}: not valid TOML: {cause}", file=origin.name, cause=error) from None


def validated(model: type[File], data: dict[str, Any], origin: Origin) -> File:
    try:
        return model.model_validate(data)
    except ValidationError as errors:
        error = errors.errors()[0]
        cause = error.get("ctx", {}).get("error")
        path = (*error["loc"], cause.key) if isinstance(cause, UnknownKeyError) else error["loc"]
        path = tuple(part for part in path if part != "[key]")
        # A table may gather some of its keys into one field.
        path = tuple(part for at, part in enumerate(path) if not (at and part == "coefficients"))
        path = tuple("from" if part == "from_" else part for part in path)
        if isinstance(cause, UnknownKeyError):
            advice = _belongs_elsewhere(cause.key.strip().casefold(), model) or cause.advice
            cause = Text("unknown key. {advice}", advice=advice)
        if cause is not None:
            raise origin.error(path, cause) from None
        if error["type"] == "missing":
            raise origin.error(path[:-1], Text("{key} is required", key=path[-1])) from None
        if error["type"] in ("too_short", "string_too_short") and not error["input"]:
            raise origin.error(path, Text("this is empty")) from None
        expected = error["msg"].replace("Input should", "must").replace("tuple", "list").replace("dictionary", "table")
        cause = Text("{expected}, and is {value}", expected=LibraryText(expected), value=str(error["input"])[:80])
        raise origin.error(path, cause) from None
