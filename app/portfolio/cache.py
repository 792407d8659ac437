"""The outcomes of earlier audits, each in a file of its own that is named after all that it depends on."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from pydantic import TypeAdapter

from ifcplumb.export.portfolio.records import Outcome
from ifcplumb.outputs import write_all
from ifcplumb.portfolio.job import Job


@dataclass(frozen=True, slots=True)
class _Stored:
    outcome: Outcome
    written: dict[str, tuple[int, int]]  # the size and the time of each output


class Cache:
    """An entry that is damaged, or whose outputs have since been changed or lost, is as good as none."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._stored = folder, TypeAdapter(_Stored)

    def get(self, job: Job) -> Outcome | None:
        for is_failure in (False, True):
            with suppress(OSError, ValueError):
                stored = self._stored.validate_python(json.loads((self._folder / _name(job, is_failure)).read_bytes()))
                written = _written(job)
                if all(written.get(name) == stamp for name, stamp in stored.written.items()):
                    return stored.outcome
        return None

    def put(self, job: Job, outcome: Outcome) -> None:
        if outcome.is_lasting:
            is_failure = outcome.reason is not None
            stored = _Stored(outcome, {} if is_failure else _written(job))
            write_all(self._folder, {_name(job, is_failure): [json.dumps(asdict(stored))]})


def _name(job: Job, is_failure: bool) -> str:
    """A file that is moved or renamed keeps its outcome, unless that names it: as a failure and the outputs do."""
    key: list[object] = [job.program, job.language, len(job.models), job.digests]
    if is_failure:
        key.append(job.inputs)
    elif job.folder:
        key += [job.formats, Path(job.folder).name, [Path(model).name for model in job.models]]
    return hashlib.sha256(json.dumps(key).encode()).hexdigest()[:40] + ".json"


def _written(job: Job) -> dict[str, tuple[int, int]]:
    files = Path(job.folder).glob("*") if job.folder else ()
    stats = {file.name: file.stat() for file in files if file.suffix in (".ifc", ".json", ".html")}
    return {name: (stat.st_size, stat.st_mtime_ns) for name, stat in stats.items()}
