"""What the command line shows. Data goes to standard output; progress and messages go to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from ifcplumb import api
from ifcplumb.calc.heat.results import HeatResults
from ifcplumb.calc.results import Results
from ifcplumb.calc.town.results import TownResults
from ifcplumb.leftovers import Leftovers

_STAGES = ("reading", "joining", "calculating", "writing")


@contextmanager
def progress_bar(language: str) -> Iterator[api.Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    words = api.wording(language)
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(words("stage.reading"), total=len(_STAGES))
        yield lambda stage: bar.update(
            task, description=words(f"stage.{stage}"), completed=_STAGES.index(stage), refresh=True
        )


def summarise(results: Results, leftovers: Leftovers, language: str) -> None:
    from ifcplumb.export.terminal import summary_lines

    words = api.wording(language)
    print_lines(summary_lines(results, words))
    _tell_written(leftovers, language)


def summarise_outdoor(results: TownResults | HeatResults, leftovers: Leftovers, language: str) -> None:
    from ifcplumb.export.outdoors.terminal import outdoor_lines

    words = api.wording(language)
    print_lines(outdoor_lines(results, words))
    _tell_written(leftovers, language)


def _tell_written(leftovers: Leftovers, language: str) -> None:
    words = api.wording(language)
    print(words("terminal.written", folder=str(leftovers.folder)), file=sys.stderr)
    if names := leftovers.names():
        print(words("terminal.stale", names=names), file=sys.stderr)


def print_lines(lines: Iterable[str]) -> None:
    print(*lines, sep="\n", flush=True)


def print_json(data: object) -> None:
    # A pipe on Windows has the system's code page; escapes are right in any.
    is_unicode = (sys.stdout.encoding or "").lower().replace("-", "") == "utf8"
    print(json.dumps(data, indent=2, ensure_ascii=not is_unicode))


def refuse(lines: Iterable[str]) -> NoReturn:
    from ifcplumb.export.terminal import clipped

    print(*(clipped(line, 2000) for line in lines), sep="\n", file=sys.stderr)
    sys.exit(2)
