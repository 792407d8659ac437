"""Decides what a system's schemes show: each kind of riser and of branch once, and crowded branches on details."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.captions import level_text, name_list, system_text
from ifcplumb.export.drawing.composition import sheets
from ifcplumb.export.drawing.crowding import Room, hidden_columns
from ifcplumb.export.drawing.entries import Entry
from ifcplumb.export.drawing.floors import main_storeys
from ifcplumb.export.drawing.isometry import Isometry, frontal, projected
from ifcplumb.export.drawing.labels import Need
from ifcplumb.export.drawing.piping import GRAVITY, Length, Piping
from ifcplumb.export.drawing.repeats import Branch, Column, Net, nets_of, rough
from ifcplumb.export.drawing.scales import scale_for
from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.drawing.view import View
from ifcplumb.export.wording import Wording
from ifcplumb.topology.kinds import System

_SCHEME_MM, _DETAIL_MM = 195 + 245j, 185 + 170j
_LARGEST_SCALE = 20
_ROOMY_SCALE = 25  # at which a branch needs no detail
_FEW_PIPES = 3
_MOST_DETAILS = 60
_LONGEST_REMARK = 24
_UNDER_FLOOR_M = 0.6
_TALL_M = 2.0


def schemes(piping: Piping, entries: Mapping[Length, Entry], wording: Wording) -> list[Drawing]:
    by_system: dict[System | None, list[Length]] = defaultdict(list)
    for length in piping.lengths.values():
        by_system[length.system].append(length)
    return [
        drawing
        for system in layers.SYSTEMS
        if system in by_system
        for drawing in _Schemes(piping, entries, wording).of(system, nets_of(by_system[system], piping))
    ]


class _Schemes:
    def __init__(self, piping: Piping, entries: Mapping[Length, Entry], wording: Wording) -> None:
        self._piping, self._entries, self._wording = piping, entries, wording
        self._dictating = {row.section for supply in piping.results.drinking_supplies for row in supply.rows}
        self._storeys = main_storeys(piping.network.building)
        self._alike: dict[int | None, list[Column]] = defaultdict(list)
        self._details: dict[int, tuple[int, Branch]] = {}  # by look: its number, and the branch that is drawn

    def of(self, system: System | None, nets: Sequence[Net]) -> list[Drawing]:
        alike: dict[int, list[Net]] = defaultdict(list)
        loose = Net()
        for net in sorted(nets, key=lambda net: not self._dictates(net.mains)):
            if net.columns:
                alike[net.look].append(net)
            else:
                loose.mains += net.mains
                loose.branches += net.branches
        for column in (column for net in nets for column in net.columns):
            self._alike[column.look].append(column)
        # The riser that stands for the others is the dictating one, whose sections the head's table lists.
        drawn = {column for same in alike.values() for column in same[0].columns}
        for columns in self._alike.values():
            columns.sort(key=lambda column: (column not in drawn, not self._dictates(column.lengths)))
        views = [view for same in (*alike.values(), *[[loose]] * bool(loose.mains)) for view in self._views(same)]
        scales = [scale_for(projected(one.lengths), _DETAIL_MM, _LARGEST_SCALE) for _, one in self._details.values()]
        # Details of one scale can share a sheet.
        common = min(max(scales, default=0), _ROOMY_SCALE)
        details = [
            self._detail(number, branch, max(scale, common))
            for (number, branch), scale in zip(self._details.values(), scales, strict=True)
        ]
        name = system_text(system, self._wording)
        if all(length.result.proposed for net in nets for length in net.mains or net.columns[0].lengths):
            name = self._wording("drawing.proposed", what=name)
        return [
            *sheets(self._wording("drawing.scheme", system=name), _by_scale(views), self._wording),
            *sheets(self._wording("drawing.details", system=name), _by_scale(details), self._wording),
        ]

    def _dictates(self, lengths: Iterable[Length]) -> bool:
        return any(length.result.section in self._dictating for length in lengths)

    def _isometry(self, scale: int, caption: str = "") -> Isometry:
        return Isometry(View(scale, caption), self._piping, self._entries, self._wording)

    def _model_of(self, column: Column) -> Column:
        """The riser that is drawn in its place."""
        return column if column.look is None else self._alike[column.look][0]

    def _views(self, same: Sequence[Net]) -> Iterator[View]:
        net = same[0]
        own = [column for column in net.columns if self._model_of(column) is column]
        branches = [*net.branches, *(branch for column in own for branch in column.branches)]
        trunk = [*net.mains, *(length for column in own for length in column.lengths)]
        feet = [frontal(self._piping.local(column.riser.foot)) for column in net.columns]
        points = [*projected(trunk), *feet, *(point for branch in branches for point in projected(branch.lengths))]
        scale = scale_for(points, _SCHEME_MM, _LARGEST_SCALE)
        drawing = self._isometry(scale)
        apart = hidden_columns(own, 1000 / scale)
        in_place = [column for column in own if column not in apart]
        drawing.whole(net.mains)
        self._level_mains(drawing, net.mains)
        for length in net.mains:
            # Where nothing is sized no riser is known, but the floors are still wanted.
            if not length.is_sized and abs(length.path[0][2] - length.path[-1][2]) > _TALL_M:
                drawing.floors([length], self._levels(length), Need.MINOR)
        for column in net.columns:
            if (model := self._model_of(column)) is not column:
                drawing.column_stub(column, self._wording("drawing.like", name=model.riser.name))
            elif column in apart:
                drawing.column_stub(column, self._wording("drawing.apart"))
        self._draw(drawing, in_place, net.mains, net.branches)
        outlets = [self._entries[one].name for other in same[1:] for one in other.mains if one in self._entries]
        if outlets:
            own_name = name_list(self._entries[one].name for one in net.mains if one in self._entries)
            drawing.note("drawing.note-nets", name=own_name, others=name_list(outlets))
        yield drawing.finished()
        for column in (column for column in own if column in apart):
            drawing = self._isometry(scale)
            self._draw(drawing, [column], [], [])
            yield drawing.finished()

    def _level_mains(self, drawing: Isometry, mains: Sequence[Length]) -> None:
        """Once for each height that a water main runs at."""
        longest: dict[int, Length] = {}
        for length in sorted(mains, key=lambda length: round(length.pipe.length_m or 0.0, 3)):
            (_, _, start), (_, _, end) = length.path[0], length.path[-1]
            is_long = (length.pipe.length_m or 0.0) * drawing.view.mm_per_m > 20
            if length.system not in GRAVITY and is_long and abs(start - end) < 0.05:
                longest[rough(start)] = length
        for length in longest.values():
            if length not in self._entries:
                drawing.level(max(length.path[0], length.path[-1]), Need.MINOR)

    def _draw(
        self, drawing: Isometry, columns: Sequence[Column], mains: Sequence[Length], branches: Sequence[Branch]
    ) -> None:
        for column in columns:
            others = [one.riser.name for one in self._alike[column.look][1:]] if column.look is not None else []
            names = name_list(others)
            drawing.column(column, self._levels(column.lengths[0]), f"({names})" * (0 < len(names) <= _LONGEST_REMARK))
            if not mains and column.riser.runs[0].path:
                drawing.level(self._piping.local(column.riser.runs[0].path[0]), Need.MINOR)
            if others:
                drawing.note("drawing.note-risers", name=column.riser.name, others=names)
        every = [*(branch for column in columns for branch in column.branches), *branches]
        trunk = [*mains, *(length for column in columns for length in column.lengths)]
        room = Room(drawing, trunk, every)
        for own in (*(column.branches for column in columns), branches):
            highest: dict[int, Branch] = {}
            for branch in sorted(own, key=lambda branch: -rough(branch.origin[2])):
                first = highest.setdefault(branch.look, branch)
                self._draw_branch(drawing, branch, first, room)

    def _draw_branch(self, drawing: Isometry, branch: Branch, first: Branch, room: Room) -> None:
        fixtures = sum(len(self._piping.fixture_kinds(length.pipe)) for length in branch.lengths)
        is_slight = len(branch.lengths) <= _FEW_PIPES and fixtures <= 1
        if branch.look not in self._details and (is_slight or drawing.view.scale <= _ROOMY_SCALE):
            if first is not branch and branch.host.riser and self._floor_of(first) != self._floor_of(branch):
                level = level_text(self._floor_of(first), self._wording)
                drawing.branch_stub(branch, self._wording("drawing.like-floor", level=level), room.is_clear)
                return
            if room.takes(branch) or is_slight:
                drawing.whole(branch.lengths)
                return
        if branch.look not in self._details and len(self._details) >= _MOST_DETAILS:
            drawing.note("drawing.note-no-detail", count=_MOST_DETAILS)
            drawing.branch_stub(branch, "", room.is_clear)
            return
        number, _ = self._details.setdefault(branch.look, (len(self._details) + 1, branch))
        words = self._wording("drawing.detail", number=number)
        if first is branch and room.takes(branch):
            drawing.branch_outline(branch, words)
        else:
            drawing.branch_stub(branch, words, room.is_clear)

    def _levels(self, length: Length) -> list[float]:
        storey = length.pipe.storey
        own = self._storeys.get(storey.building if storey else "") or next(iter(self._storeys.values()), [])
        return [one.elevation_m for one in own]

    def _floor_of(self, branch: Branch) -> float:
        levels = self._levels(branch.host)
        index = bisect_right(levels, branch.origin[2] + _UNDER_FLOOR_M * (branch.host.system in GRAVITY))
        return levels[index - 1] if index else branch.origin[2]

    def _detail(self, number: int, branch: Branch, scale: int) -> View:
        caption = self._wording("drawing.detail", number=number)
        if branch.host.riser:
            level = level_text(self._floor_of(branch), self._wording)
            caption = self._wording("drawing.detail-at", detail=caption, riser=branch.host.riser.name, level=level)
        drawing = self._isometry(scale, caption)
        drawing.host_piece(branch)
        drawing.whole(branch.lengths)
        drawing.note("drawing.note-detail")
        return drawing.finished()


def _by_scale(views: Sequence[View]) -> list[View]:
    """A sheet has one scale."""
    order = {scale: i for i, scale in enumerate(dict.fromkeys(view.scale for view in views))}
    return sorted(views, key=lambda view: order[view.scale])
