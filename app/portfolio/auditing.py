"""One audit: find the buildings, run those that have changed, and write the portfolio."""

import hashlib
import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from ifcplumb.calc.results import Severity
from ifcplumb.export.error_text import worded
from ifcplumb.export.portfolio.files import PORTFOLIO, portfolio_files, portfolio_json
from ifcplumb.export.portfolio.records import PORTFOLIO_VERSION, AuditedBuilding, Outcome, Portfolio, Standing
from ifcplumb.export.wording import Wording
from ifcplumb.outputs import refuse_inputs, remove_drafts, write_all
from ifcplumb.portfolio.cache import Cache
from ifcplumb.portfolio.discovery import BUILDINGS, MARK, Entry, find_buildings
from ifcplumb.portfolio.history import read_earlier, with_changes
from ifcplumb.portfolio.job import Job, digests_of, program_fingerprint
from ifcplumb.portfolio.runners import run_here, run_on_cluster, usual_workers
from ifcplumb.project.loading import load_project
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.system_causes import system_cause

# Called with the stage (waiting, reading or auditing), the buildings done and in all, and the share of the work.
AuditProgress = Callable[[str, int, int, float], None]
_CACHE = "cache"
_EARLIER = "earlier.json"  # in the cache: the last portfolio that was written in full, until another is
_START_BYTES = 2_000_000  # starting a worker takes about as long as auditing this much of a model
_LONGEST_LIMIT_S = 1e6
_PLAIN_NAME = re.compile(r"(?!(?:con|prn|aux|nul|com\d|lpt\d)$)[\w-]{1,60}", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Options:
    by_folder: bool
    formats: tuple[str, ...]
    jobs: int | None
    timeout_s: float
    memory_mb: float
    scheduler: str | None
    code: str | None = None

    def __post_init__(self) -> None:
        limits = {"jobs": 1 if self.jobs is None else self.jobs, "timeout": self.timeout_s, "memory": self.memory_mb}
        for name, limit in limits.items():
            if not 0 < limit < math.inf:
                raise InputError("--{name} must be a number above zero.", name=name)


def audit(paths: Sequence[Path], output: Path, options: Options, words: Wording, progress: AuditProgress) -> Portfolio:
    refuse_inputs(output, (), ())
    entries, skipped = find_buildings(paths, options.by_folder)
    if skipped and not entries:
        raise InputError(
            "{paths}: only outputs of ifcplumb were found. To audit one, name it in the command.",
            paths=", ".join(map(str, paths)),
        )
    if not entries:
        raise InputError("{paths}: no IFC model was found to audit.", paths=", ".join(map(str, paths)))
    with _alone_in(output, progress):
        if options.formats:
            _claim(output / BUILDINGS)
        earlier = read_earlier(output / _CACHE / _EARLIER) or read_earlier(output / PORTFOLIO)
        cache = Cache(output / _CACHE)
        buildings = _Run(output, cache, options, words, progress).buildings(entries)
        cache.prune()
        portfolio = with_changes(Portfolio(PORTFOLIO_VERSION, buildings, skipped=tuple(map(str, skipped))), earlier)
        _write(portfolio, earlier, output, words)
    return portfolio


def _claim(folder: Path) -> None:
    """No audit searches a folder with the mark, so it must not be put in one of the user's."""
    if not os.path.lexists(folder / MARK):
        refuse_inputs(folder, (), ())
        if any(folder.glob("*")):
            raise InputError(
                "{file}: the audit needs this folder, and it holds other files. Choose another output folder.",
                file=folder,
            )
        write_all(folder, {MARK: []})


def _write(portfolio: Portfolio, earlier: Portfolio | None, output: Path, words: Wording) -> None:
    """Whoever closes the workbook and runs again must still see the changes that it would have shown."""
    try:
        write_all(output, portfolio_files(portfolio, words))
    except InputError:
        if earlier:
            with suppress(InputError):
                write_all(output / _CACHE, {_EARLIER: [portfolio_json(earlier, words)]})
        raise
    (output / _CACHE / _EARLIER).unlink(missing_ok=True)


@contextmanager
def _alone_in(output: Path, progress: AuditProgress) -> Iterator[None]:
    """A second audit waits for the first. The system drops the lock of one that is killed."""
    lock = FileLock(output / _CACHE / "lock")
    try:
        (output / _CACHE).mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            progress("waiting", 0, 0, 0.0)
            lock.acquire()
    except OSError as error:
        raise InputError("{file}: cannot be written: {cause}.", file=output, cause=system_cause(error)) from error
    try:
        for folder in (output, output / _CACHE, output / BUILDINGS, *(output / BUILDINGS).glob("*")):
            remove_drafts(folder)
        yield
    finally:
        lock.release()


def _folder_name(name: str) -> str:
    """One that every file system takes."""
    if _PLAIN_NAME.fullmatch(name):
        return name
    return re.sub(r"[^\w-]+", "_", name)[:50] + "-" + hashlib.sha256(os.fsencode(name)).hexdigest()[:8]


class _Run:
    def __init__(self, output: Path, cache: Cache, options: Options, words: Wording, progress: AuditProgress) -> None:
        self._output, self._options, self._words, self._progress = output.absolute(), options, words, progress
        self._cache = cache

    def buildings(self, entries: list[Entry]) -> tuple[AuditedBuilding, ...]:
        outcomes: dict[str, Outcome] = {}
        jobs, cached = {}, set()
        for number, entry in enumerate(entries):
            self._progress("reading", number, len(entries), number / len(entries))
            try:
                job = self._job(entry)
            except InputError as error:
                outcomes[entry.name] = Outcome(reason=worded(error.text, self._words.language))
                continue
            if outcome := self._cache.get(job):
                outcomes[entry.name] = outcome
                cached.add(entry.name)
            else:
                jobs[entry.name] = job
        if jobs:
            outcomes |= self._outcomes(jobs)
        return tuple(self._building(entry, outcomes[entry.name], entry.name in cached) for entry in entries)

    def _job(self, entry: Entry) -> Job:
        if entry.fault:
            raise entry.fault
        options = self._options
        inputs = (*entry.models, *(load_project(entry.project, options.code).files if entry.project else ()))
        return Job(
            models=tuple(map(str, entry.models)),
            project=str(entry.project) if entry.project else None,
            inputs=tuple(map(str, inputs)),
            digests=digests_of(inputs),
            program=program_fingerprint(),
            language=self._words.language,
            folder=str(self._output / BUILDINGS / _folder_name(entry.name)) if options.formats else None,
            formats=options.formats,
            timeout_s=min(options.timeout_s, _LONGEST_LIMIT_S),
            memory_mb=options.memory_mb,
            code=options.code,
        )

    def _outcomes(self, jobs: dict[str, Job]) -> dict[str, Outcome]:
        """The largest go first, so that the run does not end with one worker on one of them."""
        weights = dict.fromkeys(jobs, _START_BYTES)
        for name, job in jobs.items():
            with suppress(OSError):
                weights[name] += sum(Path(model).stat().st_size for model in job.models)
        whole, finished = sum(weights.values()), 0
        outcomes: dict[str, Outcome] = {}

        def done(name: str, outcome: Outcome) -> None:
            nonlocal finished
            outcomes[name], finished = outcome, finished + weights[name]
            self._cache.put(jobs[name], outcome)
            self._progress("auditing", len(outcomes), len(jobs), finished / whole)

        self._progress("auditing", 0, len(jobs), 0.0)
        ordered = {name: jobs[name] for name in sorted(jobs, key=lambda name: -weights[name])}
        if self._options.scheduler:
            run_on_cluster(ordered, self._options.scheduler, done)
        else:
            run_here(ordered, self._options.jobs or usual_workers(), done)
        return outcomes

    def _building(self, entry: Entry, outcome: Outcome, is_cached: bool) -> AuditedBuilding:
        severities = Counter(finding.severity for finding in outcome.findings)
        errors, warnings = severities[Severity.ERROR], severities[Severity.WARNING]
        has_report = "html" in self._options.formats and outcome.reason is None
        return AuditedBuilding(
            name=entry.name,
            files=tuple(map(str, entry.models)),
            status=Standing.FAILED if outcome.reason else Standing.FINDINGS if errors or warnings else Standing.OK,
            errors=errors,
            warnings=warnings,
            reason=outcome.reason,
            cached=is_cached,
            summary=outcome.summary,
            code=outcome.code,
            project=str(entry.project) if entry.project else None,
            report=f"{BUILDINGS}/{_folder_name(entry.name)}/report.html" if has_report else None,
            coverage=outcome.coverage,
            findings=outcome.findings,
        )
