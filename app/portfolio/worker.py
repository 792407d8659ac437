"""The process that audits one building. It reads the file that its argument names, and leaves its outcome beside it."""

import faulthandler
import gc
import json
import os
import sys
import threading
import time
from dataclasses import asdict
from pathlib import Path

import psutil
from pydantic import TypeAdapter

from ifcplumb.export.error_text import worded
from ifcplumb.export.portfolio.records import Outcome, outcome_of
from ifcplumb.export.wording import Wording
from ifcplumb.portfolio.job import Job, digests_of, program_fingerprint
from ifcplumb.topology.errors import InputError, Text

_GRACE_S = 30
_PARENT_CHECK_S = 0.2


def _watch_parent(pid: int) -> None:
    """A run that is killed leaves no worker behind."""
    try:
        parent = psutil.Process(pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_PARENT_CHECK_S)
    finally:
        os._exit(1)


def audit_one(job: Job) -> Outcome:
    from ifcplumb import pipeline

    def failed(text: Text, is_lasting: bool = False) -> Outcome:
        return Outcome(reason=worded(text, job.language), is_lasting=is_lasting)

    if (own := program_fingerprint()) != job.program:
        return failed(Text("The worker has ifcplumb {own}, and the audit has {other}.", own=own, other=job.program))
    stages: list[str] = []
    words = Wording(job.language)
    try:
        project: str | dict[str, object] = {} if job.project is None else job.project
        how = pipeline.Job(enriches=True, proposes=False, code=job.code)
        results, _ = pipeline.run(job.models, project, job.folder, job.formats, words, stages.append, how)
        outcome = outcome_of(results, Wording(job.language, results.code))
    except InputError as error:
        # An output that is refused or locked, a lost share or a want of memory is no fault of the model.
        is_at_work = bool(stages) and "writing" not in stages
        outcome = failed(error.text, is_at_work and not isinstance(error.__context__, OSError | MemoryError))
    except MemoryError:
        return failed(Text("The machine ran out of memory."))
    except Exception as error:
        return failed(Text("A fault in ifcplumb: {kind}: {detail}", kind=type(error).__name__, detail=str(error)[:500]))
    try:
        is_same = digests_of(map(Path, job.inputs)) == job.digests
    except InputError as error:
        return failed(error.text)
    return outcome if is_same else failed(Text("The files changed during the audit, or the worker sees other ones."))


def main() -> None:
    path, parent = Path(sys.argv[1]), int(sys.argv[2])
    job = TypeAdapter(Job).validate_python(json.loads(path.read_bytes()))
    threading.Thread(target=_watch_parent, args=(parent,), daemon=True).start()
    # That thread cannot run while native code hangs; this timer can.
    faulthandler.dump_traceback_later(job.timeout_s + _GRACE_S, exit=True)
    gc.disable()
    path.with_name("outcome.json").write_text(json.dumps(asdict(audit_one(job))), encoding="ascii")
    os._exit(0)  # freeing a large model takes seconds


if __name__ == "__main__":
    main()
