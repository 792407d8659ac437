"""Gives a proposal's pipes and meters the sizes that a calculation has found for them."""

from dataclasses import replace

from ifcplumb.calc.catalogue.series import Size, all_series, offered_sizes
from ifcplumb.calc.results import PipeState, Results
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.model import Building, Diameters

_CAST_IRON_WALLS_MM = 8.0


def with_sizes(proposal: Building, results: Results) -> Building:
    states = {pipe.ref[1]: pipe.required for pipe in results.pipes if pipe.proposed}
    meters = {meter.ref[1]: meter.dn for meter in results.meters if meter.ref and meter.ref[0] == PROPOSAL_FILE}
    diameters = {(one.series, one.size): one for one in states.values() if one}
    known = {key: diameters_of(state) for key, state in diameters.items()}
    return replace(
        proposal,
        pipes=tuple(
            replace(pipe, diameters=known[state.series, state.size]) if (state := states.get(pipe.step_id)) else pipe
            for pipe in proposal.pipes
        ),
        devices=tuple(
            replace(device, dn=meters[device.step_id]) if device.step_id in meters else device
            for device in proposal.devices
        ),
    )


def diameters_of(state: PipeState) -> Diameters:
    size: Size = next(one for one in offered_sizes(all_series()[state.series]) if one.label == state.size)
    nominal = None if size.series.is_smooth else size.dn
    return Diameters(size.outer_mm or size.dn + _CAST_IRON_WALLS_MM, nominal, size.inner_mm)
