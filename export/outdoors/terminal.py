"""An outdoor network's results on the screen."""

import textwrap
from collections.abc import Iterator

from ifcplumb.export.outdoors.author import Reviewed, verdict
from ifcplumb.export.terminal import clipped, finding_lines
from ifcplumb.export.wording import Wording

_MOST_FINDINGS = 5


def outdoor_lines(results: Reviewed, words: Wording) -> Iterator[str]:
    yield from map(clipped, textwrap.wrap(words.message(results.summary), 79))
    yield words.message(verdict(results)[1])
    for one in results.findings[:_MOST_FINDINGS]:
        yield from finding_lines(one.rule, one.severity, one.message, words, room=3)
