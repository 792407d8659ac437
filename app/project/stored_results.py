"""Reads the parts of an earlier `results.json` that another run builds on."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from ifcplumb.calc.results import FORMAT_VERSION
from ifcplumb.project.text_file import read_text
from ifcplumb.topology.errors import InputError, LibraryText, Text

_MOST_MIB = 1024


class Stored(BaseModel):
    format_version: int


Part = TypeVar("Part", bound=Stored)


def results_file(path: Path) -> Path:
    """From the file, or from the folder that holds it."""
    return path / "results.json" if path.is_dir() else path


def read_stored(path: Path, part: type[Part]) -> Part:
    path = results_file(path)
    try:
        results = part.model_validate(json.loads(read_text(path, _MOST_MIB)))
    except ValidationError as errors:
        error = errors.errors()[0]
        place = ".".join(map(str, error["loc"])) or Text("its top level")
        raise InputError(
            "{file}: this is not a results.json of ifcplumb: {place}: {cause}.",
            file=path,
            place=place,
            cause=LibraryText(error["msg"]),
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError("{file}: not valid JSON: {cause}.", file=path, cause=error) from None
    if results.format_version > FORMAT_VERSION:
        raise InputError(
            "{file}: written by a later ifcplumb, in format {version}. Upgrade this one.",
            file=path,
            version=results.format_version,
        )
    return results
