"""An inspection as lines of text, with like things counted together."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ifcplumb.export.inspection import Inspection
from ifcplumb.export.terminal import aligned, clipped
from ifcplumb.export.wording import Wording

_MOST_ROWS = 25


def product_name(name: str) -> str:
    """Without the number that an exporter gives each instance."""
    return re.sub(r":\d+$", "", name)


def inspection_lines(seen: Inspection, words: Wording) -> Iterator[str]:
    unknown = words("inspect.unknown")
    yield words(
        "inspect.counts",
        storeys=len(seen.storeys),
        spaces=len(seen.spaces),
        pipes=len(seen.pipes),
        fixtures=len(seen.fixtures),
        devices=len(seen.devices),
    )
    widest: dict[str, float] = {}
    for joint in seen.joints:
        widest[joint.method] = max(joint.gap_mm, widest.get(joint.method, 0.0))
    blocks: dict[str, Iterable[tuple[object, ...]]] = {
        "fixtures": ((one.kind, one.why) for one in seen.fixtures),
        "pipes": ((one.system or unknown, one.material or unknown, one.why) for one in seen.pipes),
        "devices": ((one.kind, one.why) for one in seen.devices),
        "rooms": ((one.kind or unknown, "" if one.kind else one.name) for one in seen.spaces),
        "joints": (
            (words(f"join-method.{one.method}"), words("inspect.gap", gap=widest[one.method])) for one in seen.joints
        ),
        "near-misses": ((words("inspect.miss", gap=one.gap_mm), *one.guids, one.names[0]) for one in seen.near_misses),
        "roots": ((one.system, one.guid, one.why) for one in seen.roots),
        "left-out": (
            (one.reason, product_name(one.name) if one.name.strip("0123456789.") else "") for one in seen.left_out
        ),
        "problems": ((one.message,) for one in seen.problems),
    }
    for key, rows in blocks.items():
        counted = Counter(tuple(words.format_field(cell) for cell in row) for row in rows).most_common()
        if counted:
            yield ""
            yield words(f"inspect.{key}")
            table = [[f"{count:>6}", *(clipped(cell, 200) for cell in row)] for row, count in counted[:_MOST_ROWS]]
            yield from aligned(table)
            if len(counted) > _MOST_ROWS:
                yield "        " + words("more", count=sum(count for _, count in counted[_MOST_ROWS:])) + " (--json)"
