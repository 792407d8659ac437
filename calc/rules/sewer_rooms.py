"""The rooms that a sewer may not run in or over (17.10)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import LIVED_IN, FixtureKind, PartKind, RoomKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Fixture, Pipe, Space
from ifcplumb.topology.surroundings.index import BoxIndex, bounds_of
from ifcplumb.topology.surroundings.legs import Legs, as_point
from ifcplumb.topology.surroundings.rooms import DEEPEST_FLOOR_M, HIGHEST_VOID_M, THICKEST_WALL_M, Zone
from ifcplumb.topology.tree import Tap

_NO_SEWER = (*LIVED_IN, RoomKind.ELECTRICAL, RoomKind.AIR_SUPPLY)
_NO_SEWER_OVERHEAD = (RoomKind.KITCHEN, RoomKind.SHOP, RoomKind.FOOD_STORE, RoomKind.LOBBY)
_DRAINED_IN_ANY_ROOM = (FixtureKind.BASIN, FixtureKind.SINK, FixtureKind.DISHWASHER, FixtureKind.FOUNTAIN)
_PITCH_M = 0.05
_BESIDE_M = 1.5
_PARTITION_M = 0.15
_LEAST_IN_ROOM_M = 0.1
_LEAST_IN_WALL_M = 0.8  # more than it takes to cross one


@dataclass(frozen=True, slots=True)
class _Passage:
    pipe: Pipe
    space: Space
    zone: Zone
    length_m: float
    point: Point


def sewer_in_room(case: Case, verdicts: Verdicts) -> None:
    if case.site.is_site_plan or not verdicts.needs(System.WASTE, System.RAIN):
        return
    sewers, spaces = case.pipes_of(System.WASTE, System.VENT, System.RAIN), case.network.building.spaces
    if not case.site.rooms.spaces:
        verdicts.cannot_tell(say("unchecked.no-spaces"))
        return
    if shapeless := [
        space for space in spaces if space.outline is None and space.kind in (None, *_NO_SEWER, *_NO_SEWER_OVERHEAD)
    ]:
        verdicts.cannot_tell(say("unchecked.shapeless-spaces"), *shapeless)
    verdicts.measurable(pipe for pipe in sewers if not pipe.path)
    legs, found = Legs.of(sewers), defaultdict[tuple[object, Space], list[_Passage]](list)
    verdicts.passes(len(sewers))
    for passage in (*_in_rooms(legs, case), *_in_walls(legs, case)):
        found[case.riser_names.get(passage.pipe), passage.space].append(passage)
    for (stack, space), passages in found.items():
        passages = [one for one in passages if not _is_allowed(one, case)]
        length = sum(one.length_m for one in passages)
        if length < (_LEAST_IN_WALL_M if all(one.zone is Zone.WALL for one in passages) else _LEAST_IN_ROOM_M):
            continue
        if space.kind is None:
            verdicts.cannot_tell(say("unchecked.unknown-rooms"), space)
            continue
        main = max(passages, key=lambda one: round(one.length_m, 3))
        zone = Zone.ROOM if stack and main.zone is not Zone.WALL else main.zone
        place = case.place(main.pipe, main.point) if stack else say("place", name=main.pipe.name)
        verdicts.fails(
            say(f"finding.sewer-in-{zone}", place=place, room=case.place(space), length=length),
            [main.pipe, *(one.pipe for one in passages), space],
            (length, 0, "m"),
            point=main.point,
            remedy=say("remedy.out-of-room"),
            cause=stack,
            subject=[min(one.pipe.guid for one in passages) if stack else space],
            space=space,
        )
    _note_unseen(legs, case, verdicts)
    verdicts.misses_parts(PartKind.WALL)


def _note_unseen(legs: Legs, case: Case, verdicts: Verdicts) -> None:
    """Between the entrance floor and the highest fixture a pipe is in rooms or beside them, whether drawn or not."""
    site, fixtures = case.site, case.network.building.fixtures
    top = max((point[2] for fixture in fixtures if (point := fixture.position)), default=np.inf)
    low, high = legs.ends[:, :, 2].min(axis=1), legs.ends[:, :, 2].max(axis=1)
    indoors = legs.only((high > site.entrance_m) & (low < top))
    leg, points, _ = indoors.samples(2.0)
    around = bounds_of(points[:, None]) + np.array([(-_BESIDE_M, -_BESIDE_M, -1.0), (_BESIDE_M, _BESIDE_M, 0.3)])
    is_unseen = (points[:, 2] > site.entrance_m) & (points[:, 2] < top)
    is_unseen[BoxIndex(site.rooms.bounds).pairs(around)[0]] = False
    if is_unseen.any():
        verdicts.cannot_tell(say("unchecked.roomless-storeys"), *(indoors.pipes[i] for i in np.unique(leg[is_unseen])))
    if not site.fabric.of_kind(PartKind.WALL):
        margins = [(-_PARTITION_M, -_PARTITION_M, 0.2), (_PARTITION_M, _PARTITION_M, -0.2)]
        beside = _near(legs.only(legs.lengths >= _LEAST_IN_WALL_M), case, _NO_SEWER, margins)
        leg, points, _ = beside.samples(1.0)
        outside = Counter(i for i, spot in zip(leg.tolist(), site.rooms.spots(points), strict=True) if spot is None)
        if between := [beside.pipes[i] for i, count in outside.items() if 2 * count > beside.lengths[i]]:
            verdicts.cannot_tell(say("unchecked.no-walls"), *between)


def _near(
    legs: Legs, case: Case, kinds: Sequence[RoomKind | None], margins: Sequence[tuple[float, float, float]]
) -> Legs:
    """The legs that meet the box of such a room, with its corners moved by the margins."""
    is_wanted = np.array([space.kind in kinds for space in case.site.rooms.spaces], dtype=bool)
    return legs.only(np.unique(BoxIndex(case.site.rooms.bounds[is_wanted] + margins).pairs(bounds_of(legs.ends))[0]))


def _in_rooms(legs: Legs, case: Case) -> Iterator[_Passage]:
    anywhere = _near(legs, case, (None, *_NO_SEWER), [(0, 0, -DEEPEST_FLOOR_M), (0, 0, HIGHEST_VOID_M)])
    lying = _near(legs.only(legs.steepness < 0.9), case, _NO_SEWER_OVERHEAD, [(0, 0, 1.0), (0, 0, HIGHEST_VOID_M)])
    # Most of these lie on the floor of the storey above.
    lowest = [as_point(ends[np.argmin(ends[:, 2])]) for ends in lying.ends]
    is_on_floor = [
        room is not None and z < room.bottom_m + 0.5
        for room, (_, _, z) in zip(case.site.rooms.at(lowest), lowest, strict=True)
    ]
    lying = lying.only(~np.array(is_on_floor, dtype=bool) | (np.abs(lying.rises) > 0.5))
    for some, kinds in ((anywhere, (None, *_NO_SEWER)), (lying, _NO_SEWER_OVERHEAD)):
        leg, points, lengths = some.samples(_PITCH_M)
        samples: dict[tuple[Pipe, Space, Zone], list[int]] = defaultdict(list)
        for k, spot in enumerate(case.site.rooms.spots(points)):
            if spot and spot.space.kind in kinds and (some is anywhere or spot.zone is Zone.CEILING):
                samples[some.pipes[leg[k]], spot.space, spot.zone].append(k)
        for (pipe, space, zone), own in samples.items():
            yield _Passage(pipe, space, zone, float(lengths[own].sum()), as_point(points[own[len(own) // 2]]))


def _in_walls(legs: Legs, case: Case) -> Iterator[_Passage]:
    margin = THICKEST_WALL_M
    legs = _near(legs.only(legs.lengths > 2 * _PITCH_M), case, _NO_SEWER, [(-margin, -margin, 0), (margin, margin, 0)])
    leg, points, lengths = legs.samples(4 * _PITCH_M)
    samples: dict[tuple[Pipe, Space], list[int]] = defaultdict(list)
    for k, spaces in case.site.rooms.behind_walls(points).items():
        for space in spaces:
            if space.kind in _NO_SEWER:
                samples[legs.pipes[leg[k]], space].append(k)
    for (pipe, space), own in samples.items():
        yield _Passage(pipe, space, Zone.WALL, float(lengths[own].sum()), as_point(points[own[len(own) // 2]]))


def _is_allowed(passage: _Passage, case: Case) -> bool:
    """A room's own basin must drain (17.15), and the note to 17.10 lets a rainwater stack through an air chamber."""
    pipe, space = passage.pipe, passage.space
    if case.network.system_of(pipe) is System.RAIN:
        return space.kind is RoomKind.AIR_SUPPLY and abs(pipe.path[0][2] - pipe.path[-1][2]) > 0.9 * (
            pipe.length_m or 0
        )
    if passage.zone is Zone.CEILING or pipe in case.riser_names or pipe not in case.network.steps_of:
        return False
    waiting, is_wet = [case.network.steps_of[pipe][0]], False
    while waiting:
        step = waiting.pop()
        waiting += step.children
        if isinstance(step.part, Tap):
            user, is_wet = step.part.user, True
            if not (
                isinstance(user, Fixture)
                and user.space is space
                and (user.kind in _DRAINED_IN_ANY_ROOM or not space.kind)
            ):
                return False
    return is_wet
