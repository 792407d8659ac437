"""One picture with its labels, before it is put on a sheet."""

from dataclasses import dataclass, field

from ifcplumb.export.drawing.labels import Label, place
from ifcplumb.export.drawing.sheet import Layer, Shape
from ifcplumb.export.drawing.symbols import Symbol, symbol_shapes


@dataclass(slots=True)
class View:
    scale: int
    caption: str = ""
    ink: list[Shape] = field(default_factory=list)
    background: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    legend: dict[str, tuple[Layer, Symbol | None]] = field(default_factory=dict)  # by the entry's words
    notes: list[str] = field(default_factory=list)

    @property
    def mm_per_m(self) -> float:
        return 1000 / self.scale

    def add_symbol(
        self, symbol: Symbol, words: str, layer: Layer, at: complex, turn: complex = 1, size: float = 1.0
    ) -> None:
        self.ink += symbol_shapes(symbol, layer, at, turn * size)
        self.legend.setdefault(words, (layer, symbol))

    def lettered(self) -> tuple[list[Shape], int]:
        """All its shapes, and the number of labels that found no room."""
        lettering, left_out = place(self.labels, self.ink, self.background)
        return [*self.background, *self.ink, *lettering], left_out
