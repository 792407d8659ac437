"""The property sets of an outdoor network's model."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from ifcplumb.calc.design import Severity
from ifcplumb.calc.outdoors.results import OutdoorFinding
from ifcplumb.export.measures import Measure as M
from ifcplumb.export.measures import Property
from ifcplumb.export.property_sets import PropertySet
from ifcplumb.export.wording import Wording
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.model_file import SET_PREFIX
from ifcplumb.topology.outdoors.network import Main

_MOST_MESSAGES = 5


def main_sets(
    mains: Sequence[Main],
    rank: Callable[[int], tuple[float, ...]],
    properties: Callable[[int, float], list[Property]],
    findings: Sequence[OutdoorFinding],
    words: Wording,
) -> Iterator[PropertySet]:
    """A pipe that lies in several mains takes the first by `rank`. `properties` are of a main and a length of it."""
    lengths: dict[Pipe, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for number, main in enumerate(mains):
        for pipe, length in main.pieces:
            lengths[pipe][number] += length
    found: dict[str, list[OutdoorFinding]] = defaultdict(list)
    for finding in findings:
        for guid in dict.fromkeys(finding.guids):
            found[guid].append(finding)
    for pipe, own in sorted(lengths.items(), key=lambda pair: pair[0].step_id):
        number = max(own, key=rank)
        always: list[Property] = [("Status", M.LABEL, "sized"), ("FixtureCount", M.INTEGER, 0)]
        always.append(("Main", M.LABEL, mains[number].id))
        yield PropertySet(pipe.step_id, pipe.guid, f"{SET_PREFIX}Pipe", [*properties(number, own[number]), *always])
        if pipe.guid in found:
            yield PropertySet(pipe.step_id, pipe.guid, f"{SET_PREFIX}Findings", _findings(found[pipe.guid], words))


def _findings(findings: list[OutdoorFinding], words: Wording) -> list[Property]:
    rules = ", ".join(dict.fromkeys(one.rule for one in findings))
    return [
        ("Summary", M.TEXT, " ".join(words.message(one.message) for one in findings[:_MOST_MESSAGES])),
        ("Rules", M.TEXT, rules),
        ("Ids", M.TEXT, rules),
        ("Errors", M.INTEGER, sum(one.severity is Severity.ERROR for one in findings)),
        ("Warnings", M.INTEGER, sum(one.severity is Severity.WARNING for one in findings)),
    ]
