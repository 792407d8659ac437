"""An audit's progress: a bar with the time left on a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ifcplumb.export.wording import Wording
from ifcplumb.portfolio.auditing import AuditProgress

_LOG_EVERY_S = 60


class _Clock:
    """The time left, from the share of the work that the time so far has done."""

    def __init__(self, words: Wording) -> None:
        self._words, self._stage, self._start = words, "", 0.0

    def line(self, stage: str, done: int, count: int, share: float) -> str:
        if stage != self._stage:
            self._stage, self._start = stage, time.monotonic()
        line = self._words(f"audit.stage-{stage}", done=done, count=count)
        if share:
            minutes, seconds = divmod(round((time.monotonic() - self._start) * (1 - share) / share), 60)
            line += " " + self._words("audit.left", time=f"{minutes // 60}:{minutes % 60:02}:{seconds:02}")
        return line


@contextmanager
def shown_progress(words: Wording) -> Iterator[AuditProgress]:
    clock, logged = _Clock(words), time.monotonic()

    def log(stage: str, done: int, count: int, share: float) -> None:
        nonlocal logged
        line = clock.line(stage, done, count, share)
        if stage == "waiting" or time.monotonic() - logged > _LOG_EVERY_S:
            logged = time.monotonic()
            print(line, file=sys.stderr, flush=True)

    if not sys.stderr.isatty():
        yield log
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda *state: bar.update(task, description=clock.line(*state), completed=state[3], total=1)
