"""Lays the sized rain pipes out as rows of the results."""

from collections.abc import Iterator
from dataclasses import replace

from ifcplumb.calc.catalogue.series import offered_sizes
from ifcplumb.calc.drainage.slopes import cleansing_limit
from ifcplumb.calc.rain.flows import drain_name
from ifcplumb.calc.rain.results import Rain, RoofDrainResult
from ifcplumb.calc.results import OutletResult, RiserResult
from ifcplumb.calc.rules.judging import Case
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import System
from ifcplumb.topology.tree import Run


def rain_result(case: Case) -> Rain:
    sized = case.rain
    steps = {step.part: step for tree in sized.pipework.trees for step in tree.steps}
    names = {step: riser.name for riser in sized.pipework.risers for step in riser.steps}
    rows = []
    for number, drain in enumerate(sized.pipework.drains):
        way = list(steps[drain.tap].towards_root()) if drain.tap and drain.tap in steps else []
        required = next((case.pipes[step.part.pipe].required for step in way if isinstance(step.part, Run)), None)
        (area, flow), element = sized.drain_load(number), drain.element
        rows.append(
            RoofDrainResult(
                name=drain_name(number),
                guid=element.guid,
                point=drain.position,
                area_m2=area,
                flow_l_s=flow,
                rated_l_s=case.context.design.rain.drain_l_s,
                dn=required.dn if required else None,
                riser=next((names[step] for step in way if step in names), None),
                proposed=element.file == PROPOSAL_FILE,
                ref=(element.file, element.step_id),
            )
        )
    return replace(sized.rain, drains=tuple(rows))


def rain_risers(case: Case) -> Iterator[RiserResult]:
    """One whose flow is not known has no row, here as among the outlets; its pipes say why."""
    for riser in case.rain.pipework.risers:
        foot = case.pipes[riser.runs[0].pipe]
        if foot.flow_l_s is None:
            continue
        yield RiserResult(
            name=riser.name,
            system=System.RAIN,
            pipes=tuple(dict.fromkeys(run.pipe.guid for run in riser.runs)),
            fixtures=0,
            flow_l_s=foot.flow_l_s,
            dn=foot.required.dn if foot.required else None,
            modelled_dn=foot.modelled.dn if foot.modelled else None,
            proposed=riser.runs[0].pipe.file == PROPOSAL_FILE,
            section="",
            capacity_l_s=case.rain.capacity_l_s(riser.steps[0], foot.required.dn) if foot.required else None,
        )


def rain_outlets(case: Case) -> Iterator[OutletResult]:
    for outlet in case.rain.pipework.outlets:
        pipes = [run.pipe for run in outlet.runs]
        if (flow := case.pipes[pipes[0]].flow_l_s) is None:
            continue
        pipe = next((one for one in pipes if (own := case.pipes[one].modelled) and own.slope is not None), pipes[0])
        required, drawn = case.pipes[pipe].required, case.pipes[pipe].modelled
        sizes = offered_sizes(case.context.stock[pipe].series)
        size = next((one for one in sizes if required and one.dn == required.dn), None)
        is_buried = any(run.is_buried for step in outlet.steps if (run := case.rain.runs.get(step)))
        yield OutletResult(
            name=outlet.name,
            pipes=tuple(dict.fromkeys(one.guid for one in reversed(pipes))),
            fixtures=0,
            flow_l_s=flow,
            dn=required.dn if required else None,
            slope=required.slope if required else None,
            filling=required.filling if required else None,
            velocity_m_s=required.velocity_m_s if required else None,
            length_m=outlet.length_m,
            modelled_dn=drawn.dn if drawn else None,
            modelled_slope=drawn.slope if drawn else None,
            proposed=pipe.file == PROPOSAL_FILE,
            section="",
            cleansing_limit=cleansing_limit(case.context.edition, size) if size and is_buried else None,
            system=System.RAIN,
        )
