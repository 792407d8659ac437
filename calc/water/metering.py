"""Sizes the meters of a feed: those drawn, and those that the building or its flats lack (11.1)."""

from collections.abc import Iterator

from ifcplumb.calc.context import Context
from ifcplumb.calc.supply_results import MeterResult
from ifcplumb.calc.water.feeds import Feed, is_inlet
from ifcplumb.calc.water.meters import choose_meter, meter_loss_m
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Element
from ifcplumb.topology.risers import next_runs
from ifcplumb.topology.tree import Run, Section, Step, Tree

_LARGEST_FLAT = 12  # fixtures


def size_meters(feed: Feed, sizes: WaterSizes, context: Context) -> Iterator[tuple[Element, MeterResult]]:
    tree = sizes.tree

    def sized(step: Step, section: Section, device: Device | None) -> MeterResult:
        flow, edition = context.flows[section], context.edition
        in_fire = sizes.flow_l_s(section, True) if sizes.carries_fire(section) else None
        meter = choose_meter(edition, flow.mean_hour_m3_h, flow.flow_l_s, in_fire or 0.0)
        feed.meters[step] = meter or edition.meters[-1]
        sizes.resistances[step] = feed.meters[step].resistance
        if drawn := next((row for row in edition.meters if device and row.dn == device.dn), None):
            feed.drawn_meters[step] = drawn
        return MeterResult(
            guid=device.guid if device and device.file != PROPOSAL_FILE else None,
            system=section.system,
            fixtures=flow.fixtures,
            dn=meter.dn if meter else None,
            flow_l_s=flow.flow_l_s,
            mean_hour_m3_h=flow.mean_hour_m3_h,
            head_loss_m=meter_loss_m(meter, flow.flow_l_s) if meter else None,
            modelled_dn=device.dn if device else None,
            fire_flow_l_s=in_fire,
            fire_loss_m=meter_loss_m(meter, in_fire) if meter and in_fire else None,
            ref=(device.file, device.step_id) if device else None,
        )

    metered = [step for step in feed.steps if step.is_device(DeviceKind.METER)]
    if feed.is_root:
        metered += [step for step in tree.steps if step.is_device(DeviceKind.METER) and step.section is None]
    is_part_of_more = tree.root.boundary is not None or any(
        riser.steps[0].is_at_root and metered for riser in context.network.risers[tree]
    )
    needs_meter = is_inlet(tree, feed, context) and tree.system is not System.FIRE and not is_part_of_more
    if needs_meter and not _all_pass_inlet_meters(tree, feed, sizes, context):
        context.notes.assume("boundaries", None, "assume.inlet-meter", system=tree.system)
        yield tree.root.element, sized(feed.start, tree.sections[0], None)
    for step in metered:
        if isinstance(step.part, Device) and (section := sizes.section(step)):
            yield step.part, sized(step, section, step.part)
    flats = list(_unmetered_flats(tree, feed, context))
    if len(flats) > 1 and not context.design.flat_meters:
        context.notes.assume("supply.flat_meters", "false", "assume.no-flat-meters")
    for step in flats if context.design.flat_meters else ():
        assert isinstance(step.part, Run)
        assert step.section
        yield step.part.pipe, sized(step, step.section, None)


def _all_pass_inlet_meters(tree: Tree, feed: Feed, sizes: WaterSizes, context: Context) -> bool:
    """Whether the building has its meter: one before the risers, with at most watering taps ahead of it."""
    counted = context.flows[tree.sections[0]].fixtures
    in_risers = {step for riser in context.network.risers[tree] for step in riser.steps}
    ahead: set[Step | None] = {feed.start}
    meters = []
    for step in feed.steps:
        if step.parent in ahead and step.section:
            if step.is_device(DeviceKind.METER):
                is_on_inlet = step in sizes.ring_of and bool(sizes.ring_of[step].loop.inlets)
                meters.append((step, counted if is_on_inlet else context.flows[step.section].fixtures))
            else:
                ahead.add(step)
    if any(fixtures == counted for _, fixtures in meters):
        return True
    is_before_risers = all(in_risers.isdisjoint(step.towards_root()) for step, _ in meters)
    return bool(meters) and is_before_risers and sum(fixtures for _, fixtures in meters) >= counted


def _unmetered_flats(tree: Tree, feed: Feed, context: Context) -> Iterator[Step]:
    """In a block of flats, each small branch off a riser that has no meter on it."""
    groups = (group for pool in context.occupancy.pools for group in pool.groups)
    risers = [riser for riser in context.network.risers[tree] if riser.system is not System.FIRE]
    if not risers or not any(group.row.id.startswith("apartments") for group in groups):
        return
    in_risers = {step for riser in risers for step in riser.steps}
    metered = {one.section for one in feed.steps if one.is_device(DeviceKind.METER)}
    metered |= {section.parent for section in metered if section and section.steps[0] not in in_risers}
    for riser in (one for one in risers if one.steps[0] in feed.pump_before and one.steps[0].section not in metered):
        for branch in (one for step in riser.steps for one in next_runs(step)):
            is_branch = isinstance(branch.part, Run) and branch not in in_risers and branch.section not in metered
            if is_branch and branch.section and 0 < context.flows[branch.section].fixtures <= _LARGEST_FLAT:
                yield branch
