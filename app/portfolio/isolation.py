"""Runs a job in a new process, within its limits. Each has its own, so that none inherits another's memory."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path

import psutil
from pydantic import TypeAdapter

from ifcplumb.export.error_text import worded
from ifcplumb.export.portfolio.records import Outcome
from ifcplumb.portfolio.job import Job
from ifcplumb.topology.errors import Text
from ifcplumb.topology.system_causes import system_cause

# -P keeps a numpy.py that lies among the models from being imported.
_WORKER = [sys.executable, "-P", "-m", "ifcplumb.portfolio.worker"]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LOG_IN_UTF8 = {"PYTHONIOENCODING": "utf-8"}  # and not in the code page of Windows
_POLL_S = 0.05
_POLLS_TO_A_SEARCH = 10  # to find a child, Windows lists every process
_UNREADABLE = (psutil.Error, OSError)  # Windows raises the latter for a process that is starting or ending
_OUTCOME = TypeAdapter(Outcome)


def run_apart(job: Job, stop: threading.Event | None = None) -> Outcome:
    try:
        with tempfile.TemporaryDirectory(prefix="ifcplumb-", ignore_cleanup_errors=True) as name:
            ending = _run(job, Path(name), stop or threading.Event())
    except OSError as error:
        ending = Text("The worker could not be run: {cause}.", cause=system_cause(error))
    return ending if isinstance(ending, Outcome) else Outcome(reason=worded(ending, job.language))


def _run(job: Job, folder: Path, stop: threading.Event) -> Outcome | Text:
    (folder / "job.json").write_text(json.dumps(asdict(job)), encoding="ascii")
    with (folder / "log").open("wb") as log:
        child = subprocess.Popen(
            [*_WORKER, str(folder / "job.json"), str(os.getpid())],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            # What a killed worker leaves in its temporary folder then goes with this one.
            env=os.environ | _ONE_THREAD | _LOG_IN_UTF8 | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder)),
        )
    try:
        if excess := _watch(child, job, stop):
            return excess
    finally:
        for process in _family(child) if child.poll() is None else ():
            with suppress(*_UNREADABLE):
                process.kill()
        child.wait()
    with suppress(OSError, ValueError):
        return _OUTCOME.validate_python(json.loads((folder / "outcome.json").read_bytes()))
    last_words = (folder / "log").read_bytes()[-2000:].decode(errors="replace").strip().rpartition("\n")[2]
    return Text(
        "The worker crashed ({how}){detail}.", how=_ending(child.returncode), detail=last_words and f": {last_words}"
    )


def _family(child: subprocess.Popen[bytes]) -> list[psutil.Process]:
    """On Windows a virtual environment's python.exe is a launcher, and its child does the work."""
    try:
        process = psutil.Process(child.pid)
        return [*(process.children(recursive=True) if os.name == "nt" else ()), process]
    except _UNREADABLE:
        return []


def _watch(child: subprocess.Popen[bytes], job: Job, stop: threading.Event) -> Text | None:
    """Until the child ends, or must be ended."""
    deadline = time.monotonic() + job.timeout_s
    family: list[psutil.Process] = []
    for poll in count():
        if stop.is_set():
            break
        with suppress(subprocess.TimeoutExpired):
            child.wait(_POLL_S)
            return None
        if time.monotonic() > deadline:
            return Text("It was stopped at the time limit of {limit:g} s (--timeout).", limit=job.timeout_s)
        if not poll % _POLLS_TO_A_SEARCH:
            family = _family(child)
        with suppress(*_UNREADABLE):
            if sum(process.memory_info().rss for process in family) > job.memory_mb * 1024**2:
                return Text("It was stopped at the memory limit of {limit:g} MB (--memory).", limit=job.memory_mb)
    return Text("The audit was interrupted.")


def _ending(code: int) -> Text | str:
    with suppress(ValueError):
        return signal.Signals(-code).name
    return Text("exit code {code}", code=code if code < 256 else hex(code))
