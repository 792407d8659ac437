"""Every section, pipe and fixture."""

from collections.abc import Iterator

from ifcplumb.calc.results import PipeResult, PipeState
from ifcplumb.export.report.author import Author, size
from ifcplumb.export.report.parts import Block
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say

_PIPE_COLUMNS = "section name storey length:.2f n:d flow:.3f"


def listings(author: Author) -> Iterator[Block]:
    results = author.results
    has_ks = any(one.lying for one in results.sections)
    yield author.table(
        "sections",
        f"section water length:.2f n:d np:.3f alpha:.3f q0:.3f {'hour:.3f ks:.3f' * has_ks} surge:.2f flow:.3f",
        (
            author.row(
                s,
                *(s.id, s.water, s.length_m, s.fixtures, s.np, s.alpha, s.q0_l_s),
                *((s.lying.hour_m3_h, s.lying.ks) if s.lying else ("", "") * has_ks),
                *(s.surge_l_s, s.flow_l_s),
            )
            for s in results.sections
        ),
        is_listing=True,
    )
    yield from _pipes(author)
    yield author.table(
        "fixtures",
        "name kind storey space connected required-head:.2f element:code",
        (
            author.row(
                f,
                say("proposal.assumed", kind=f.kind) if f.assumed else f.name,
                *(f.kind, f.storey, f.space, f.systems or None, f.required_head_m, f.guid),
            )
            for f in results.fixtures
        ),
        is_listing=True,
    )


def _pipes(author: Author) -> Iterator[Block]:
    order = {section.id: number for number, section in enumerate(author.results.sections)}
    pipes = sorted(author.results.pipes, key=lambda pipe: order.get(pipe.section or "", len(order)))

    def name(pipe: PipeResult) -> object:
        return say("proposed") if pipe.proposed else pipe.name

    def common(pipe: PipeResult) -> tuple[object, ...]:
        return pipe.section, name(pipe), pipe.storey, pipe.length_m, pipe.fixtures, pipe.flow_l_s

    def pressed(state: PipeState | None) -> tuple[object, ...]:
        return (size(state.size), state.velocity_m_s, state.head_loss_m) if state else (None,) * 3

    def open_flow(state: PipeState | None) -> tuple[object, ...]:
        return (size(state.size), state.slope, state.filling, state.velocity_m_s) if state else (None,) * 4

    yield author.table(
        "water-pipes",
        f"{_PIPE_COLUMNS} required velocity:.2f loss:.3f modelled drawn-velocity:.2f drawn-loss:.3f element:code",
        (
            author.row(p, *common(p), *pressed(p.required), *pressed(p.modelled), p.guid)
            for p in pipes
            if p.required and p.system in (System.COLD, System.HOT)
        ),
        is_listing=True,
    )
    yield author.table(
        "drains",
        f"{_PIPE_COLUMNS} required slope:.3f filling:.2f velocity:.2f "
        "modelled modelled-slope:.3f drawn-filling:.2f drawn-velocity:.2f element:code",
        (
            author.row(p, *common(p), *open_flow(p.required), *open_flow(p.modelled), p.guid)
            for p in pipes
            if p.required and p.system not in (System.COLD, System.HOT)
        ),
        is_listing=True,
    )
    yield author.table(
        "unsized",
        "name system storey reason element:code",
        (author.row(p, name(p), p.system, p.storey, p.reason, p.guid) for p in pipes if p.reason),
        is_listing=True,
    )
