"""How a row's numbers were reached. Steps repeat, so the page holds each once, and each formula's shape once."""

from collections.abc import Hashable, Iterable, Iterator
from html import escape

from ifcplumb.calc.results import OutletResult, PipeResult, PipeState, RiserResult, SectionResult
from ifcplumb.calc.supply_results import MeterResult, PathRow, SupplyResult
from ifcplumb.export.report import hydraulics
from ifcplumb.export.report.author import Author, size
from ifcplumb.export.report.chapters.drains import outlet_steps, riser_steps
from ifcplumb.export.report.chapters.rain import rain_steps
from ifcplumb.export.report.chapters.water import head_steps, path_steps
from ifcplumb.export.report.notation import MATHML, Writer
from ifcplumb.export.report.parts import Formula, Heading, Paragraph
from ifcplumb.export.report.terms import Quantity
from ifcplumb.export.wording import Wording
from ifcplumb.topology.kinds import System

Step = Formula | Heading | Paragraph
_SLOT = "\ue000"  # of the private use area; the page's script puts the numbers there


class Numbering(dict[Hashable, int]):
    """Numbers things in the order in which they are first met."""

    def __missing__(self, key: Hashable) -> int:
        self[key] = number = len(self)
        return number


def equation_html(links: list[str]) -> str:
    """A browser does not break MathML across lines, so each link is an element of its own."""
    return " ".join(f'<math displaystyle="true">{link}</math>' for link in links)


def formula_html(formula: Formula, words: Wording, writer: Writer | None = None) -> str:
    equation = equation_html((writer or Writer(MATHML, words)).links(formula))
    caption = f'{escape(formula.caption)} <span class="clause">{escape(formula.clause)}</span>'
    return f'<div class="formula"><p>{caption}</p><div class="equation">{equation}</div></div>'


class Workings:
    def __init__(self, author: Author) -> None:
        self._author = author
        self.shapes, self.steps, self.lists = Numbering(), Numbering(), Numbering()
        self._known: dict[Hashable, tuple[int, ...]] = {}
        self._figures: list[str] = []
        self._writer = Writer(MATHML, author.words, self._slot)

    def _slot(self, quantity: Quantity) -> str:
        self._figures.append(self._author.words.format_field(quantity.value, quantity.digits))
        return f"{_SLOT}{len(self._figures) - 1}{_SLOT}"

    def _step(self, block: Step) -> int:
        self._figures = []
        if not isinstance(block, Formula):
            tag = "h4" if isinstance(block, Heading) else "p"
            return self.steps[(self.shapes[f"<{tag}>{escape(block.text)}</{tag}>"],)]
        return self.steps[(self.shapes[formula_html(block, self._author.words, self._writer)], *self._figures)]

    def _once(self, key: Hashable, blocks: Iterable[Step]) -> tuple[int, ...]:
        if key not in self._known:
            self._known[key] = tuple(map(self._step, blocks))
        return self._known[key]

    def of(self, subject: object) -> int:
        """The number of the subject's list of steps."""
        author = self._author
        blocks: Iterable[Step] = ()
        match subject:
            case PipeResult():
                return self.lists[self._pipe(subject)]
            case SectionResult():
                return self.lists[self._section(subject)]
            case PathRow():
                blocks = path_steps(author, subject)
            case RiserResult(system=System.RAIN) | OutletResult(system=System.RAIN):
                blocks = rain_steps(author, subject)
            case RiserResult():
                blocks = riser_steps(author, subject)
            case OutletResult():
                blocks = outlet_steps(author, subject)
            case MeterResult():
                blocks = hydraulics.meter_steps(author, subject)
            case SupplyResult():
                blocks = head_steps(author, subject)
        return self.lists[tuple(map(self._step, blocks))]

    def _section(self, one: SectionResult) -> tuple[int, ...]:
        key = (
            one.system,
            one.water,
            one.fixtures,
            one.np,
            one.alpha,
            one.q0_l_s,
            one.surge_l_s,
            one.added_l_s,
            one.flow_l_s,
            one.k_cir,
        )
        return self._once(key, hydraulics.flow_steps(self._author, one))

    def _pipe(self, pipe: PipeResult) -> tuple[int, ...]:
        section = self._author.sections.get(pipe.section or "")
        if (
            section is None and not pipe.circulation_l_s and pipe.system is not System.RAIN
        ) or pipe.system is System.VENT:
            return ()
        steps = self._section(section) if section else ()
        is_alike = pipe.modelled == pipe.required
        states = {"same": pipe.required} if is_alike else {"required": pipe.required, "modelled": pipe.modelled}
        for role, state in states.items():
            if state:
                # Lengths that differ by a rounding error share their steps.
                loss, length = state.head_loss_m and round(state.head_loss_m, 6), round(pipe.length_m or 0.0, 4)
                key = role, pipe.flow_l_s, state.size, state.series, state.slope, state.filling, state.local_factor
                steps += self._once((*key, loss, loss and length), self._state(pipe, role, state))
        return steps

    def _state(self, pipe: PipeResult, role: str, state: PipeState) -> Iterator[Step]:
        author = self._author
        if state.velocity_m_s and pipe.flow_l_s:
            yield author.heading(f"size-{role}", size=size(state.size))
            if state.slope and state.filling:
                yield hydraulics.gravity_step(author, state.slope, state.filling, state.velocity_m_s, None)
            elif pipe.system not in (System.WASTE, System.RAIN):
                yield from hydraulics.pressure_steps(author, pipe.flow_l_s, pipe.length_m, state)
