"""A network in its building. Everything is worked out when it is first asked for."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from ifcplumb.topology.fire_valves import fire_valves
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, PartKind, RoomKind, System
from ifcplumb.topology.model import Device, Element, Part, Pipe, Space, Storey
from ifcplumb.topology.network import Network
from ifcplumb.topology.outlets import Outlet
from ifcplumb.topology.surroundings.entries import Entry, find_entries
from ifcplumb.topology.surroundings.envelope import FLOOR_ABOVE_GROUND_M, Envelope, entrance_level_m, envelope_of
from ifcplumb.topology.surroundings.fabric import Fabric
from ifcplumb.topology.surroundings.index import Floats, bounds_of
from ifcplumb.topology.surroundings.legs import Legs
from ifcplumb.topology.surroundings.roofs import Roof, roof_at
from ifcplumb.topology.surroundings.rooms import Rooms
from ifcplumb.topology.surroundings.terrain import Terrain
from ifcplumb.topology.surroundings.vents import Vent, find_vents
from ifcplumb.topology.tree import Run, Tree
from ifcplumb.topology.yard.drawn import drawn_yards
from ifcplumb.topology.yard.plan import Yard

_BELOW_FLOOR_M = 0.1
_LOWEST_STOREY_M = 2.0
_GROUND_DOUBT_M = 3.0
_AT_FACADE_M = 1.0


class Site:
    def __init__(self, network: Network, ground_m: float | None) -> None:
        self._network, self._building = network, network.building
        self.fabric = Fabric(network.building.parts)
        self.entrance_m = entrance_level_m(network.building)
        self.terrain = Terrain(self.fabric, self.entrance_m)
        known = self.terrain.beside_building_m if ground_m is None else ground_m
        self.is_ground_known = known is not None
        self.ground_m = self.entrance_m - FLOOR_ABOVE_GROUND_M if known is None else known

    @cached_property
    def rooms(self) -> Rooms:
        return Rooms(self._building, self.fabric)

    @cached_property
    def envelope(self) -> Envelope | None:
        return envelope_of(self._building, self.fabric, self.entrance_m)

    @cached_property
    def entries(self) -> list[Entry]:
        return find_entries(self._network, self.envelope, self.entrance_m, self.ground_m)

    @cached_property
    def inlets(self) -> list[Entry]:
        """Of drinking water."""
        return [entry for entry in self.entries if entry.system is System.COLD and not entry.pipe.is_non_potable]

    @cached_property
    def outlets(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.is_outlet]

    @cached_property
    def yards(self) -> list[Yard]:
        """Those that are drawn."""
        if not any(device.kind is DeviceKind.MANHOLE for device in self._building.devices):
            return []
        return drawn_yards(self._network, self.envelope.outline if self.envelope else None)

    @cached_property
    def yard_pipes(self) -> set[Pipe]:
        return {pipe for yard in self.yards for pipe in yard.pipes}

    def building_outlets(self, tree: Tree) -> list[Outlet]:
        """As far as the yard sewer, and not its open head, which a stated load makes look like one."""
        found = []
        for outlet in self._network.outlets[tree]:
            own = [one for one in outlet.steps if isinstance(one.part, Run) and one.part.pipe not in self.yard_pipes]
            if own:
                found.append(outlet if own == outlet.steps else replace(outlet, steps=own, manhole=None))
        return found

    @cached_property
    def entry_pipes(self) -> set[Pipe]:
        return {pipe for entry in self.entries for pipe in entry.lines}

    @cached_property
    def fire_valves(self) -> dict[Device, None]:
        """Those indoors."""
        found = fire_valves(self._building.devices, self._network.joining)
        if not found or self.is_site_plan:
            return {}
        outline = self.envelope.outline if self.envelope else None
        return dict.fromkeys(
            one
            for one in found
            if not (outline and one.position and outline.distance(shapely.Point(one.position[:2])) > 1)
        )

    @cached_property
    def vents(self) -> dict[Vent, Roof | None]:
        network = self._network
        vents = find_vents(network, [stack for tree in network.drains for stack in network.risers[tree]])
        return {vent: roof_at(vent.top, vent.foot_m, self.fabric, self.rooms) for vent in vents}

    @cached_property
    def legs(self) -> Legs:
        """Of every pipe, other trades' too."""
        return Legs.of((*self._building.pipes, *self._network.other_pipes))

    @cached_property
    def is_site_plan(self) -> bool:
        """Whether the model is of outdoor networks alone."""
        has_manholes = any(device.kind is DeviceKind.MANHOLE for device in self._building.devices)
        return has_manholes and not self._building.fixtures and self.envelope is None

    @cached_property
    def buried(self) -> Legs:
        """The lying legs that are known to be in the ground outdoors, at least in part."""
        legs = self.legs.only(self.legs.steepness < 0.7)
        if self.is_site_plan:
            return legs
        lowest = legs.ends[:, :, 2].min(axis=1)
        legs, lowest = (
            legs.only(lowest < self.ground_m + _GROUND_DOUBT_M),
            lowest[lowest < self.ground_m + _GROUND_DOUBT_M],
        )
        if self.envelope:
            # The ground's level is mostly a guess, and a pipe well away from the walls has nothing else to lie in.
            is_away = ~shapely.contains(self.envelope.outline.buffer(_AT_FACADE_M), legs.plans)
            return legs.only(
                is_away | ((lowest < self.ground_m) & ~shapely.contains(self.envelope.outline, legs.plans))
            )
        known = self.entry_pipes | self._in_yard()
        return legs.only(np.array([pipe in known for pipe in legs.pipes], dtype=bool))

    def _in_yard(self) -> set[Pipe]:
        manholes = [one for one in self._building.devices if one.kind is DeviceKind.MANHOLE]
        return {
            one for manhole in manholes for one in self._network.neighbours.get(manhole, ()) if isinstance(one, Pipe)
        }

    def channels_at(self, points: Sequence[Point]) -> list[Part | Space | None]:
        """A channel is hollow, so its box stands for it."""
        places = np.array(points, dtype=float).reshape(-1, 1, 3)
        parts = {
            i: part
            for i, part in self.fabric.near(bounds_of(places), PartKind.CHANNEL)
            if part.box and part.box.distance(points[i]) == 0
        }
        rooms = [room if room and room.kind is RoomKind.CHANNEL else None for room in self.rooms.at(points)]
        return [parts.get(i) or room for i, room in enumerate(rooms)]

    def lowest_floors_m(self, points: Floats) -> Floats:
        """At each point in plan; a basement may lie under only a part of the building."""
        layers, columns = self.fabric.layers(points), bounds_of(points[:, None])
        columns[:, 0, 2], columns[:, 1, 2] = -1e9, self.entrance_m + 1
        floors = [[layer.high_m for layer in layers[i][:1]] for i in range(len(points))]
        for i, space in self.rooms.near(columns):
            if space.outline and space.outline.distance(shapely.Point(points[i, :2])) <= 0.8:
                floors[i].append(space.bottom_m)
        return np.array([min([*own, self.entrance_m]) for own in floors])

    @cached_property
    def _floor_levels(self) -> list[float]:
        """Files of one building name their storeys differently, and give landings and parapets a level too."""
        levels = [self.entrance_m]
        for level in sorted(storey.elevation_m for storey in self._building.storeys):
            levels += [level] if level >= levels[-1] + _LOWEST_STOREY_M else []
        for level in sorted((storey.elevation_m for storey in self._building.storeys), reverse=True):
            levels[:0] = [level] if level <= levels[0] - _LOWEST_STOREY_M else []
        return levels

    def floor_number(self, level_m: float) -> int:
        return bisect_right(self._floor_levels, level_m + _BELOW_FLOOR_M)

    @cached_property
    def storeys_above_ground(self) -> int:
        """Up to the highest that has a fixture. A model may put all its floors in one storey."""
        heights = sorted(box.bottom for fixture in self._building.fixtures for box in fixture.boxes[:1])
        heights = [height for height in heights if height > self.entrance_m - 0.5]
        if not heights:
            return 0
        by_gaps = 1 + sum(high - low > _LOWEST_STOREY_M for low, high in pairwise(heights))
        return max(self.floor_number(heights[-1]) - self.floor_number(self.entrance_m) + 1, by_gaps)

    def storey_of(self, thing: Element | Space | None, point: Point | None) -> Storey | None:
        """Its own storey; but a riser may be one pipe through many, so for a pipe that of the point on it."""
        own = thing.storey if thing else None
        is_tall = isinstance(thing, Pipe) and thing.path and abs(thing.path[0][2] - thing.path[-1][2]) > 3.5
        if point is None or (own and not is_tall):
            return own
        storeys = [one for one in self._building.storeys if own is None or one.building == own.building]
        above = bisect_right(storeys, point[2] + _BELOW_FLOOR_M, key=lambda storey: storey.elevation_m)
        return storeys[max(above - 1, 0)] if storeys else None
