"""Finds room for the labels of a view: beside their pipes if it can, or else on leaders."""

import cmath
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.lettering import ASCENT, DESCENT, HEIGHT_MM, corners_of, halved, width_of
from ifcplumb.export.drawing.occupancy import Cells, Grid, Occupancy
from ifcplumb.export.drawing.scales import bounds
from ifcplumb.export.drawing.sheet import Area, Circle, Layer, Line, Shape, Text

_ABOVE, _BELOW = ASCENT * HEIGHT_MM, DESCENT * HEIGHT_MM
_ROW = _ABOVE + _BELOW + 0.1
_OFF_PIPE = 0.9
_AIR = 0.4
_HEADINGS = [cmath.rect(1.0, math.radians(angle)) for angle in (60, 120, -60, -120, 25, 155, -25, -155, 80, -100)]
_SPOTS = [(across, up) for across in (0.0, -0.45, 0.45, -0.9, 0.9) for up in (0.0, 0.3, -0.3, 0.6, -0.6, 0.9, -0.9)]
_NEAR, _FAR, _VERY_FAR = (5.0, 8.0, 12.0, 17.0), (23.0, 30.0), (40.0, 52.0, 66.0, 82.0, 100.0)
_MARGIN_MM = 600.0  # more than the longest leader with the longest label
_SHORTEST_LEG_MM = 2.0
_CROWD_MM = 15.0
_TRIES_IN_A_CROWD = 3
_MOST_MINOR_LEADERS = 800  # in one view; the search for them is the slowest part of a drawing


class Manner(Enum):
    ALONG = auto()  # beside one of its legs
    INSIDE = auto()  # level, within the box that its one leg is the diagonal of
    LEVEL = auto()  # a level mark on an extension line
    LEADER = auto()


class Need(Enum):
    MAJOR = auto()  # never left out
    MINOR = auto()  # counted if it is left out
    SPARE = auto()  # said elsewhere too: written only where it needs no leader


@dataclass(frozen=True, slots=True)
class Label:
    anchor: complex
    rows: tuple[tuple[str, Layer], ...]  # one or two
    manner: Manner = Manner.LEADER
    need: Need = Need.MAJOR
    legs: tuple[tuple[complex, complex], ...] = ()

    @property
    def width(self) -> float:
        return max(width_of(text) for text, _ in self.rows)


def place(labels: Sequence[Label], ink: Sequence[Shape], background: Sequence[Shape]) -> tuple[list[Shape], int]:
    """The labels' shapes, and how many were left out. They keep off `ink`, and off `background` where they can."""
    if not labels:
        return [], 0
    anchors = (point for label in labels for leg in ((label.anchor,), *label.legs) for point in leg)
    left = bounds([*anchors, *(point for shape in (*ink, *background) for point in outline_of(shape))])[0].real
    placer = _Placer(Grid(left - _MARGIN_MM), ink, background)
    # A pipe's label has one good place, so those go first; a room's name can stand anywhere in the room.
    first = [label for label in labels if label.need is not Need.SPARE and label.manner is not Manner.INSIDE]
    first.sort(key=lambda label: label.manner is not Manner.LEVEL)
    waiting = [label for label in first if not placer.without_leader(label)]
    for label in waiting:
        if label.need is Need.MAJOR:
            placer.on_leader(label)
    rooms = [label for label in labels if label.manner is Manner.INSIDE and not placer.without_leader(label)]
    minor = [label for label in (*waiting, *rooms) if label.need is Need.MINOR]
    left_out = len(minor) - sum(placer.on_leader(label) for label in minor[:_MOST_MINOR_LEADERS])
    for label in labels:
        if label.need is Need.SPARE:
            placer.without_leader(label)
    return placer.shapes, left_out


def outline_of(shape: Shape) -> Sequence[complex]:
    if isinstance(shape, Line):
        return shape.points
    if isinstance(shape, Circle):
        return shape.centre - shape.radius * (1 + 1j), shape.centre + shape.radius * (1 + 1j)
    return shape.rings[0] if isinstance(shape, Area) else corners_of(shape)


class _Placer:
    def __init__(self, grid: Grid, ink: Iterable[Shape], background: Iterable[Shape]) -> None:
        self.shapes: list[Shape] = []
        self._grid, self._ink, self._background, self._words = grid, Occupancy(), Occupancy(), Occupancy()
        self._failures: Counter[tuple[int, int]] = Counter()
        self._piled_to: dict[int, float] = {}
        for occupancy, shapes in ((self._ink, ink), (self._background, background)):
            for shape in shapes:
                points = outline_of(shape)
                occupancy.take(grid.box(*points) if isinstance(shape, Circle) else grid.line(points))

    def without_leader(self, label: Label) -> bool:
        if label.manner is Manner.ALONG:
            return any(self._along(label, *leg) for leg in label.legs)
        if label.manner is Manner.INSIDE:
            return self._inside(label)
        return label.manner is Manner.LEVEL and self._level(label)

    def on_leader(self, label: Label) -> bool:
        crowd = int(label.anchor.real // _CROWD_MM), int(label.anchor.imag // _CROWD_MM)
        # Where several have found no room the next will not, and searching would take quadratic time.
        if self._failures[crowd] < _TRIES_IN_A_CROWD:
            searches = [(_NEAR, True), (_NEAR[:3], False), (_FAR[:1], True), ((*_NEAR[3:], *_FAR), False)]
            searches += [(_VERY_FAR, False)] * (label.need is Need.MAJOR)
            if any(self._search(label, reaches, is_choosy) for reaches, is_choosy in searches):
                return True
            self._failures[crowd] += 1
        if label.need is Need.MAJOR:
            self._pile(label, crowd[0])
        return label.need is Need.MAJOR

    def _write(self, cells: Cells, texts: Iterable[Text], *lines: Line) -> bool:
        self._ink.take(cells)
        self._words.take(cells)
        for line in lines:
            self._ink.take(self._grid.line(line.points))
        self.shapes += (*texts, *lines)
        return True

    def _along(self, label: Label, a: complex, b: complex) -> bool:
        length, width = abs(b - a), label.width
        if length < width + 1.0:
            return False
        turn = (b - a) / length
        turn = -turn if turn.real < -0.02 or (turn.real < 0.02 and turn.imag < 0) else turn
        over, under = _OFF_PIPE + _BELOW, -_OFF_PIPE - _ABOVE
        layouts = [[over, under], [over + _ROW, over], [under, under - _ROW]] if label.rows[1:] else [[over], [under]]
        play, angle = (length - width) / 2, round(math.degrees(cmath.phase(turn)), 1)
        for slide in (0.0, -0.5, 0.5, -0.9, 0.9) if play > 2 else (0.0,):
            middle = (a + b) / 2 + slide * play * turn
            for baselines in layouts:
                texts = [
                    Text(layer, middle + complex(-width_of(text) / 2, baseline) * turn, text, HEIGHT_MM, angle)
                    for (text, layer), baseline in zip(label.rows, baselines, strict=True)
                ]
                cells = [cell for text in texts for cell in self._cells_of(text)]
                if self._ink.is_free(cells) and self._background.is_free(cells):
                    return self._write(cells, texts)
        return False

    def _cells_of(self, text: Text) -> Cells:
        corners = corners_of(text)
        return self._grid.convex(corners) if text.angle_deg % 90 else self._grid.box(*bounds(corners))

    def _inside(self, label: Label) -> bool:
        (text, layer), (low, high) = label.rows[0], label.legs[0]
        for rows in dict.fromkeys(((text,), halved(text))):
            half = complex(max(map(width_of, rows)) / 2 + 0.1, len(rows) * _ROW / 2)
            play = (high - low) / 2 - half
            for across, up in _SPOTS if play.real >= 0 and play.imag >= 0 else ():
                centre = label.anchor + complex(across * play.real, up * play.imag)
                cells = self._grid.box(centre - half, centre + half)
                if self._ink.is_free(cells) and self._background.is_free(cells):
                    top = centre + 1j * (half.imag - _ABOVE)
                    starts = (top - complex(width_of(row) / 2, i * _ROW) for i, row in enumerate(rows))
                    return self._write(
                        cells, [Text(layer, *pair, HEIGHT_MM) for pair in zip(starts, rows, strict=True)]
                    )
        return False

    def _level(self, label: Label) -> bool:
        """The mark of GOST 21.101: an open arrow on the extension line, and the figure on a shelf."""
        (text, layer), width = label.rows[0], label.width + 1.0
        for reach, side, up in ((r, s, u) for r in (7.0, 12.0, 18.0, 26.0) for u in (1, -1) for s in (-1, 1)):
            tip = label.anchor + side * reach
            knee = tip + 2.6j * up
            start = knee + min(side * width, 0.0) + 1j * (0.2 if up > 0 else -_ROW - 0.2)
            cells = self._grid.box(start, start + complex(width, _ROW))
            arrow = self._grid.box(*bounds((tip - 1.3 + 0.6j * up, knee + 1.3)))
            extension = (label.anchor, tip + 2 * side)
            if self._ink.is_free(cells + arrow) and self._words.is_free(self._grid.line(extension)):
                return self._write(
                    cells + arrow,
                    [Text(layer, start + complex(0.5, _BELOW), text, HEIGHT_MM)],
                    Line(layers.LEADERS, extension),
                    Line(layer, (tip - 1.3 + 1.3j * up, tip, tip + 1.3 + 1.3j * up)),
                    Line(layer, (tip, knee, knee + side * width)),
                )
        return False

    def _search(self, label: Label, reaches: Iterable[float], is_choosy: bool) -> bool:
        """A choosy search also keeps off the background, and lets its leader cross no line."""
        width = label.width + 2 * _AIR
        for anchor, heading, reach in _leaders(label, reaches):
            knee = anchor + heading * reach
            if len(label.rows) == 2 and abs(heading.real) < 0.3:
                continue  # a steep leader would graze the row that it passes
            shelf = math.copysign(width, heading.real)
            if not self._ink.is_free(self._grid.row(knee + 1j, shelf)):
                continue  # most places fail this cheap trial
            cells = self._shelf_cells(knee, shelf, len(label.rows))
            if self._ink.is_free(cells) and (not is_choosy or self._background.is_free(cells)):
                crossed = self._ink if is_choosy else self._words
                if crossed.is_free(self._grid.line((anchor + heading * (2.5 if is_choosy else 0.5), knee))):
                    return self._shelve(label, anchor, knee, shelf, cells)
        return False

    def _pile(self, label: Label, column: int) -> None:
        """The last resort: straight up until there is room, whatever the leader crosses."""
        width = label.width + 2 * _AIR
        knee = complex(label.anchor.real + 5, max(label.anchor.imag, self._piled_to.get(column, -math.inf)))
        while not self._ink.is_free(cells := self._shelf_cells(knee, width, len(label.rows))):
            knee += 1j * _ROW
        self._piled_to[column] = knee.imag
        self._write(cells, _on_shelf(label, knee, width))
        self.shapes.append(Line(layers.LEADERS, (label.anchor, knee, knee + width)))

    def _shelf_cells(self, knee: complex, shelf: float, rows: int) -> Cells:
        start = knee + min(shelf, 0.0)
        return self._grid.box(start - complex(_AIR, (rows - 1) * _ROW + _AIR), start + complex(abs(shelf) + _AIR, _ROW))

    def _shelve(self, label: Label, anchor: complex, knee: complex, shelf: float, cells: Cells) -> bool:
        return self._write(cells, _on_shelf(label, knee, shelf), Line(layers.LEADERS, (anchor, knee, knee + shelf)))


def _leaders(label: Label, reaches: Iterable[float]) -> Iterator[tuple[complex, complex, float]]:
    """A leader that runs along its pipe would be taken for the pipe."""
    starts = [(label.anchor, 0j)]
    if label.manner is Manner.ALONG:
        (a, b), *others = label.legs
        starts = [(label.anchor, b - a), *(((c + d) / 2, d - c) for c, d in others if abs(d - c) > _SHORTEST_LEG_MM)]
    ways = [
        (anchor, heading)
        for anchor, run in starts
        for heading in _HEADINGS
        if abs((heading * run.conjugate()).imag) >= 0.4 * abs(run)
    ]
    return ((anchor, heading, reach) for reach in reaches for anchor, heading in ways)


def _on_shelf(label: Label, knee: complex, shelf: float) -> list[Text]:
    start = knee + min(shelf, 0.0) + complex(_AIR, _BELOW + 0.05)
    return [Text(layer, start - 1j * i * _ROW, text, HEIGHT_MM) for i, (text, layer) in enumerate(label.rows)]
