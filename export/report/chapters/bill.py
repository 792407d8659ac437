"""What is to be bought, and what the builder is to leave room for."""

from collections.abc import Iterator

from ifcplumb.export.report.author import Author, size
from ifcplumb.export.report.parts import Block
from ifcplumb.topology.kinds import DESIGNATIONS


def bill(author: Author) -> Iterator[Block]:
    def named(text: str) -> str:
        return text[:1].upper() + text[1:]

    yield author.table(
        "bill",
        "group system item size measure quantity:.10g",
        (
            author.row(
                one,
                one.group,
                DESIGNATIONS.get(one.system, one.system) if one.system else "",
                named(author.words.message(one.name)),
                size(one.size) or "",
                author.words.unit(one.unit),
                round(one.quantity, 2),
            )
            for one in author.results.bill
        ),
    )


def builders_work(author: Author) -> Iterator[Block]:
    yield author.table(
        "shafts",
        "shaft system width:d depth:d storeys space x:.2f y:.2f",
        (
            author.row(
                one,
                *(one.name, one.systems, one.width_mm, one.depth_mm),
                *(" – ".join(dict.fromkeys((one.storeys[0], one.storeys[-1]))), one.space, *one.point[:2]),
            )
            for one in author.results.shafts
        ),
    )
    yield author.table(
        "openings",
        "host storey system shaft width:d height:d x:.2f y:.2f z:.2f",
        (
            author.row(one, one.host, one.storey, one.systems, one.shaft, one.width_mm, one.height_mm, *one.point)
            for one in author.results.openings
        ),
        is_listing=True,
    )
