"""The outcomes of earlier audits, each in a file of its own that is named after all that it depends on."""

import hashlib
import json
import os
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter

from ifcplumb.export.portfolio.records import Outcome
from ifcplumb.outputs import write_all
from ifcplumb.portfolio.job import Job
from ifcplumb.topology.errors import InputError

_Entry = TypeVar("_Entry")
_Stamps = dict[str, tuple[int, int]]  # the size and the time of each output
_OUTCOME, _STAMPS = TypeAdapter(Outcome), TypeAdapter(_Stamps)
_KEY_LENGTH = 40
_KEPT_UNUSED_S = 30 * 24 * 3600


class Cache:
    """An entry that is damaged, or whose outputs have since been changed or lost, is as good as none.

    A building's outcome and the stamps of its outputs are separate entries, so asking for fewer outputs runs nothing.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get(self, job: Job) -> Outcome | None:
        outcome = self._read(_name(job), _OUTCOME) or self._read(_name(job, job.inputs), _OUTCOME)
        if outcome is None or outcome.reason or not job.folder:
            return outcome
        stamps = _wanted(job, self._read(_outputs_name(job), _STAMPS) or {})
        return outcome if stamps and stamps.items() <= _stamps(job).items() else None

    def put(self, job: Job, outcome: Outcome) -> None:
        if not outcome.is_lasting:
            return
        entries = {_name(job, job.inputs) if _names_its_files(job, outcome) else _name(job): asdict(outcome)}
        if job.folder and not outcome.reason:
            entries[_outputs_name(job)] = _wanted(job, _stamps(job))
        # An entry that cannot be written, as when a virus scanner holds it, only costs the next audit some time.
        with suppress(InputError):
            write_all(self._folder, {name: [json.dumps(entry)] for name, entry in entries.items()})

    def prune(self) -> None:
        """By age, and not by this audit's use: a look at one building must not cost the others their entries."""
        for entry in self._folder.glob("[0-9a-f]" * _KEY_LENGTH + ".json"):
            with suppress(OSError):
                if time.time() - entry.stat().st_mtime > _KEPT_UNUSED_S:
                    entry.unlink()

    def _read(self, name: str, shape: TypeAdapter[_Entry]) -> _Entry | None:
        try:
            entry = shape.validate_python(json.loads((self._folder / name).read_bytes()))
        except (OSError, ValueError, RecursionError):
            return None
        if isinstance(entry, Outcome) and not entry.is_lasting:  # any JSON object would pass for an empty outcome
            return None
        with suppress(OSError):
            os.utime(self._folder / name)
        return entry


def _name(job: Job, *more: object) -> str:
    key = [job.program, job.language, job.code, len(job.models), job.digests, *more]
    return hashlib.sha256(json.dumps(key).encode()).hexdigest()[:_KEY_LENGTH] + ".json"


def _outputs_name(job: Job) -> str:
    return _name(job, Path(job.folder or "").name, [Path(model).name for model in job.models])


def _names_its_files(job: Job, outcome: Outcome) -> bool:
    """Any other outcome holds for the same content under any name."""
    names = [Path(file).name for file in job.inputs]
    return bool(outcome.reason) or any(name in finding.message for finding in outcome.findings for name in names)


def _stamps(job: Job) -> _Stamps:
    stamps = {}
    for file in Path(job.folder).glob("*") if job.folder else ():
        with suppress(OSError):
            stat = file.stat()
            stamps[file.name] = stat.st_size, stat.st_mtime_ns
    return stamps


def _wanted(job: Job, stamps: _Stamps) -> _Stamps:
    """Those of the job's formats, each of which is a suffix; none if a format is missing."""
    formats = {name: name.rpartition(".")[2] for name in stamps}
    is_whole = set(job.formats) <= set(formats.values())
    return {name: stamp for name, stamp in stamps.items() if is_whole and formats[name] in job.formats}
