"""Finds the risers that are alike, so that a table shows each kind once."""

from collections.abc import Iterator

from ifcplumb.calc.results import RiserPart, RiserResult
from ifcplumb.export.report.author import Author, marked, size
from ifcplumb.export.report.parts import Row, Table
from ifcplumb.topology.kinds import System

Group = tuple[RiserResult, ...]


def like_risers(author: Author, is_drain: bool) -> list[Group]:
    """Alike in every figure that the tables show."""
    groups: dict[tuple[object, ...], list[RiserResult]] = {}
    for riser in author.results.risers:
        if riser.system is not System.RAIN and (riser.system is System.WASTE) == is_drain:
            section = author.sections[riser.section]
            whole = riser.system, riser.proposed, riser.dn, riser.modelled_dn, riser.capacity_l_s, riser.branch_dn
            flow = riser.fixtures, round(riser.flow_l_s, 6), round(section.np, 6), round(section.q0_l_s, 6)
            parts = tuple(_figures(author, part) for part in riser.parts)
            vent = riser.venting, round(riser.working_height_m or 0, 1), len(riser.offsets_m), riser.vent_dn
            groups.setdefault(
                (*whole, *flow, *vent, riser.vent_stack_dn, section.surge_l_s, riser.branch_angle_deg, parts), []
            ).append(riser)
    return [tuple(group) for group in groups.values()]


def names_of(group: Group) -> object:
    return marked(", ".join(riser.name for riser in group), group[0].proposed)


def _figures(author: Author, part: RiserPart) -> tuple[object, ...]:
    section = author.sections[part.section]
    level, velocity = part.level_m and round(part.level_m, 2), part.velocity_m_s and round(part.velocity_m_s, 6)
    flow = section.fixtures, round(section.flow_l_s, 6)
    return level, round(part.length_m, 2), *flow, size(part.size), velocity, size(part.modelled_size)


def riser_sections(author: Author, groups: list[Group]) -> Table:
    def rows(group: Group) -> Iterator[Row]:
        name = author.text("report.and-like", name=group[0].name, count=len(group) - 1) if group[1:] else group[0].name
        for alike in zip(*(riser.parts for riser in group), strict=True):
            sections = tuple(author.sections[part.section] for part in alike)
            yield author.row(sections, name, alike[0].section, *_figures(author, alike[0]))

    columns = "riser section level:.2f length:.2f n:d flow:.3f required velocity:.2f modelled"
    return author.table("riser-sections", columns, (row for group in groups for row in rows(group)))
