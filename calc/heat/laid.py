"""A line of pipes with its sizes and its flow: what the pipework and the results are made from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from ifcplumb.calc.design import Ground, Severity
from ifcplumb.calc.heat.design import PipePlan, PipeSize, Route
from ifcplumb.calc.heat.friction import Friction
from ifcplumb.calc.heat.results import HeatPipe, Profile
from ifcplumb.calc.heat.site import HeatSite, Laying
from ifcplumb.calc.heat.sizing import least_dn
from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import say
from ifcplumb.topology.outdoors.network import Main, OutdoorNetwork

_LARGEST_BURIED_IN_QUAKES = 400  # 13.7


@dataclass(frozen=True, slots=True)
class Leg:
    """A main, from its node that is nearer the source by the flow. `friction` holds it at the place `row`."""

    main: Main
    plan: PipePlan
    size: PipeSize
    near: int
    far: int
    flow_kg_s: float
    density_kg_m3: float
    friction: Friction
    row: int = 0
    heat_loss_kw: float = 0.0


@dataclass(frozen=True, slots=True)
class Laid:
    """Its `legs` run from the source outwards. The pressure and the temperature are the working ones of 7.6."""

    medium: str
    network: OutdoorNetwork
    legs: Sequence[Leg]
    working_mpa: float
    working_c: float
    consumers: frozenset[int]


def upstream_first(route: Route, flows: Floats, lost_m: Floats) -> Iterator[tuple[int, int, int]]:
    """Each main, with its near and its far node."""
    network = route.network
    order = {node: place for place, node in enumerate(network.tree)}
    found = []
    for main, (a, b) in enumerate(zip(network.starts.tolist(), network.ends.tolist(), strict=True)):
        found.append((main, a, b) if (flows[main] > 0 if flows[main] else order[a] < order[b]) else (main, b, a))
    return iter(sorted(found, key=lambda one: (round(lost_m[one[1]], 9), order[one[1]])))


def pipe_rows(laid: Laid, line: str) -> Iterator[HeatPipe]:
    ending = f"/{laid.medium}" if laid.medium != "water" else "/return" * (line == "return")
    for leg in laid.legs:
        ends = [laid.network.nodes[node].id for node in (leg.near, leg.far)][:: 1 if line == "supply" else -1]
        own, main = leg.friction, leg.main
        yield HeatPipe(
            main.id + ending,
            main.id,
            laid.medium,
            line,
            ends[0],
            ends[1],
            main.length_m,
            leg.size.dn,
            leg.size.label,
            leg.size.outer_mm,
            leg.size.bore_mm,
            leg.plan.size is leg.size,
            leg.flow_kg_s,
            leg.density_kg_m3,
            float(own.velocity_m_s[leg.row]),
            float(own.factor[leg.row]),
            float(own.pa_m[leg.row]),
            float(own.equivalent_m[leg.row]),
            float(own.loss_pa[leg.row]) / 1000,
            leg.heat_loss_kw,
            main.bends[:: 1 if ends[0] == main.start else -1],
            main.guids if line == "supply" else (),
        )


def profile_to(network: OutdoorNetwork, node: int, flows: Floats | None = None) -> Profile:
    way = network.way_to(node, np.zeros(len(network.mains)) if flows is None else flows)
    lengths = (0.0 if main is None else network.mains[main].length_m for _, main in way)
    return Profile(tuple(network.nodes[one].id for one, _ in way), tuple(accumulate(lengths)))


def find_at(
    review: Review,
    rule: str,
    severity: Severity,
    key: str,
    found: Sequence[tuple[Leg, float]],
    limit: float,
    unit: str,
) -> None:
    """One finding for all these mains, each with its figure."""
    if found:
        legs, figures = zip(*sorted(found, key=lambda one: -abs(one[1] - limit)), strict=True)
        message = say(f"heat.{key}", main=legs[0].main.id, dn=legs[0].size.dn, value=figures[0], limit=limit)
        guids = [guid for one in legs for guid in one.main.guids]
        review.find(rule, severity, message, [one.main.id for one in legs], (figures[0], limit, unit), guids)


def judge_sizes(laid: Laid, site: HeatSite, most_pa_m: float, most_m_s: float, review: Review) -> None:
    least, medium = least_dn(site), laid.medium
    small = [(one, one.size.dn) for one in laid.legs if one.size.dn < least]
    find_at(review, "pipe-size", Severity.ERROR, "too-small", small, least, "mm")
    steep = [(one, value) for one in laid.legs if (value := float(one.friction.pa_m[one.row])) > most_pa_m]
    find_at(review, "pipe-size", Severity.WARNING, f"{medium}-friction", steep, most_pa_m, "Pa/m")
    fast = [(one, value) for one in laid.legs if (value := float(one.friction.velocity_m_s[one.row])) > most_m_s]
    find_at(review, "pipe-size", Severity.WARNING, f"{medium}-fast", fast, most_m_s, "m/s")
    if Ground.SEISMIC in site.special_ground:
        most = _LARGEST_BURIED_IN_QUAKES
        buried = [(one, one.size.dn) for one in laid.legs if one.plan.laying is Laying.BURIED and one.size.dn > most]
        find_at(review, "laying", Severity.ERROR, "buried-in-quakes", buried, most, "mm")
