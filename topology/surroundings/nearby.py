"""Gives the parts near the plumbing their true shapes while the files are open, so that the files can be let go."""

from collections.abc import Iterable

import numpy as np

from ifcplumb.topology.geometry import Box
from ifcplumb.topology.kinds import COVERS, DeviceKind, PartKind, System
from ifcplumb.topology.model import Building, Part
from ifcplumb.topology.surroundings.envelope import entrance_level_m
from ifcplumb.topology.surroundings.fabric import Fabric
from ifcplumb.topology.surroundings.footprints import BUILT, columns
from ifcplumb.topology.surroundings.index import BoxIndex, bounds_of, box_bounds
from ifcplumb.topology.surroundings.legs import Legs

# Each is more than the largest limit that is measured there.
_FROM_PIPES_M = 0.05
_OPENING_FROM_PIPES_M = 0.3
_FROM_TANKS_M = 1.2
_OUTDOORS_M = 5.5
_ABOVE_VENTS_M = 100.0
_BUILDINGS_FROM_HEAT_M = 45.0
_WAYS_FROM_HEAT_M = 15.0
_PLANTS_FROM_HEAT_M = 6.0


def along_heat_pipes(building: Building) -> list[Part]:
    """Which pipes are the network's is not known yet, so all count that may be."""
    others = (System.COLD, System.WASTE, System.RAIN, System.GAS)
    legs = Legs.of(one for one in building.pipes if not one.system or one.system.medium not in others)
    ways = (PartKind.ROAD, PartKind.FOOTWAY, PartKind.RAILWAY, PartKind.TRAMWAY, PartKind.CABLE, PartKind.CHANNEL)
    plants = (PartKind.TREE, PartKind.SHRUB, PartKind.POLE, PartKind.FENCE)
    fabric, reaches = (
        Fabric(building.parts),
        {BUILT: _BUILDINGS_FROM_HEAT_M, ways: _WAYS_FROM_HEAT_M, plants: _PLANTS_FROM_HEAT_M},
    )
    return [part for kinds, reach in reaches.items() for part in fabric.met_by(columns(legs.bounds(reach)), *kinds)]


def settle_shapes(building: Building, others: Iterable[Part] = ()) -> None:
    fabric, legs = Fabric(building.parts), Legs.of(building.pipes)
    kinds = (DeviceKind.TANK, DeviceKind.VESSEL)
    tanks = box_bounds([box for device in building.devices if device.kind in kinds for box in device.boxes])
    tanks = bounds_of(tanks, _FROM_TANKS_M)
    low = legs.only(legs.ends[:, :, 2].min(axis=1) < entrance_level_m(building))
    uprights = legs.only((legs.steepness > 0.7) & (legs.lengths > 0.3)).bounds(1.0)
    uprights[:, 1, 2] += _ABOVE_VENTS_M
    under = low.bounds()
    under[:, 1, 2] += _ABOVE_VENTS_M
    outdoors = low.bounds(_OUTDOORS_M)
    outdoors[:, 1, 2] = np.minimum(outdoors[:, 1, 2], entrance_level_m(building) + 1)
    touching = np.concatenate([legs.bounds(_FROM_PIPES_M), tanks])
    plumbing = BoxIndex(np.concatenate([legs.bounds(_OPENING_FROM_PIPES_M), tanks]))
    found = [
        *fabric.met_by(touching, PartKind.WALL, PartKind.COLUMN, PartKind.BEAM),
        *fabric.met_by(tanks if len(building.parts) > len(tanks) or building.spaces else tanks[:0], PartKind.TANK),
        *fabric.met_by(np.concatenate([bounds_of(touching, 0.6), uprights, under]), *COVERS),
        *fabric.met_by(outdoors, PartKind.WALL, PartKind.FOOTING, PartKind.CABLE, PartKind.CHANNEL),
        *fabric.of_kind(PartKind.TERRAIN),
        *others,
    ]
    near: dict[Part, None] = dict.fromkeys(found)
    openings: list[tuple[Part, Box]] = [(part, box) for part in near for box in part.shape.openings()]
    holes = box_bounds([box for _, box in openings])
    # A cut-out in a roof or a slab tells what is above a pipe at any depth under it.
    holes[:, 0, 2] -= [_ABOVE_VENTS_M * (part.kind in COVERS) for part, _ in openings]
    pierced = {openings[i][0] for i in plumbing.pairs(holes)[0].tolist()}
    for part in near:
        part.shape.triangles(with_openings=part in pierced)
    for part in building.parts:
        part.shape.close()
