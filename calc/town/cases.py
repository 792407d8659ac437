"""A solved network as a case: with its source, its heads, and the balance of each ring."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.hydraulics.friction import Floats, velocity_m_s
from ifcplumb.calc.hydraulics.loops import Solution
from ifcplumb.calc.town.hydraulics import Mains
from ifcplumb.calc.town.results import Case, LoopBalance, NodeHead, PipeFlow
from ifcplumb.topology.outdoors.network import free_id
from ifcplumb.topology.outdoors.rings import Ring


@dataclass(frozen=True, slots=True)
class Feed:
    """A source, and the like lines from it to the inlet. `loss_m` is their friction."""

    name: str
    ground_m: float
    lines: int
    length_m: float
    bore_mm: float
    loss_m: float


@dataclass(frozen=True, slots=True)
class State:
    name: str
    solution: Solution
    demands: Floats
    fires: Floats
    needed_m: Floats
    factor: float


def _flow(name: str, start: str, end: str, length: float, bore: float, flow: float, loss: float) -> PipeFlow:
    return PipeFlow(name, start, end, length, bore, flow, velocity_m_s(abs(flow), bore), abs(loss) / length, loss)


def case(
    state: State, mains: Mains, bores_mm: Sequence[float], rings: Sequence[Ring], feed: Feed, inlet_head_m: float
) -> Case:
    network, solution = mains.network, state.solution
    flows, losses = solution.flows.tolist(), mains.law(solution.flows)[0].tolist()
    pipes = [
        _flow(one.id, one.start, one.end, one.length_m, bore, flow, loss)
        for one, bore, flow, loss in zip(network.mains, bores_mm, flows, losses, strict=True)
    ]
    columns = np.array([state.demands, state.fires, inlet_head_m + state.factor * solution.heads, state.needed_m])
    nodes = [
        NodeHead(one.id, one.ground_m, demand, fire, head, head - one.ground_m, needed)
        for one, (demand, fire, head, needed) in zip(network.nodes, columns.T.tolist(), strict=True)
    ]
    source, total = free_id(feed.name, network.number), float(state.demands.sum())
    head, taken = inlet_head_m + state.factor * feed.loss_m, {one.id for one in network.mains}
    lines = [
        _flow(name, source, network.inlet, feed.length_m, feed.bore_mm, total / feed.lines, feed.loss_m)
        for name in (free_id(f"{feed.name}.{number + 1}", taken) for number in range(feed.lines))
    ]
    worst = int(mains.inlet_heads_m(solution, state.needed_m, state.factor).argmax())
    way = network.way_to(int(solution.heads.argmin()) if worst == mains.inlet else worst, solution.flows)
    return Case(
        name=state.name,
        source=source,
        local_factor=state.factor,
        flow_l_s=total,
        dictating=network.nodes[worst].id,
        path=(source, *(network.nodes[node].id for node, _ in way)),
        path_pipes=(lines[0].id, *(network.mains[main].id for _, main in way if main is not None)),
        network_loss_m=-float(solution.heads[worst]),
        pipes=(*pipes, *lines),
        nodes=(*nodes, NodeHead(source, feed.ground_m, -total, 0.0, head, head - feed.ground_m, None)),
        loops=tuple(_balance(str(number), ring, pipes) for number, ring in enumerate(rings, 1)),
    )


def _balance(name: str, ring: Ring, pipes: Sequence[PipeFlow]) -> LoopBalance:
    own = [pipes[main] for main, _ in ring]
    residual = sum(sign * pipes[main].head_loss_m for main, sign in ring)
    stiffness = 2 * sum(one.head_loss_m / one.flow_l_s for one in own if one.flow_l_s)
    ids, signs = tuple(one.id for one in own), tuple(sign for _, sign in ring)
    return LoopBalance(name, ids, signs, residual, residual / stiffness if stiffness else 0.0)
