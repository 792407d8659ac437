"""Lays a network out as an inspection."""

from ifcplumb.export import inspection as seen
from ifcplumb.topology.joining.ends import Joint
from ifcplumb.topology.model import Space, Storey
from ifcplumb.topology.network import Network


def _name(place: Storey | Space | None) -> str | None:
    return place.name if place else None


def _joint(joint: Joint) -> seen.SeenJoint:
    a, b = joint.first.element, joint.second.element
    point = joint.first.position or joint.second.position
    return seen.SeenJoint((a.guid, b.guid), (a.name, b.name), joint.method.value, round(joint.gap_m * 1000, 1), point)


def inspection_of(network: Network) -> seen.Inspection:
    building, joining = network.building, network.joining
    return seen.Inspection(
        storeys=tuple(seen.SeenStorey(one.name, one.elevation_m, one.building or None) for one in building.storeys),
        spaces=tuple(
            seen.SeenSpace(one.guid, one.name, one.kind, _name(one.storey), one.area_m2) for one in building.spaces
        ),
        fixtures=tuple(
            seen.SeenFixture(one.guid, one.name, one.kind, one.evidence, _name(one.storey), _name(one.space), one.parts)
            for one in building.fixtures
        ),
        pipes=tuple(
            seen.SeenPipe(
                guid=one.guid,
                name=one.name,
                system=network.system_of(one),
                why=joining.why_system(one),
                material=one.material,
                length_m=one.length_m,
                outer_mm=one.diameters.outer,
                nominal_mm=one.diameters.nominal,
                inner_mm=one.diameters.inner,
                drawn_mm=one.diameters.drawn,
            )
            for one in building.pipes
        ),
        devices=tuple(
            seen.SeenDevice(one.guid, one.name, one.kind, one.evidence, network.system_of(one))
            for one in building.devices
        ),
        joints=tuple(map(_joint, joining.joints)),
        near_misses=tuple(map(_joint, joining.near_misses)),
        roots=tuple(
            seen.SeenRoot(tree.root.element.guid, tree.root.element.name, tree.system, tree.root.why)
            for tree in (*network.supplies, *network.drains)
        ),
        left_out=tuple(seen.SeenLeftOut(one.guid, one.name, one.reason) for one in building.left_out),
        problems=tuple(seen.SeenProblem(one.rule, one.message, one.guids) for one in network.defects),
    )
