"""Where the valves stand, and what goes with them (7.13, 7.14, 7.17, 7.24, 13.3)."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ifcplumb.calc.heat.laid import Laid, Leg
from ifcplumb.calc.heat.results import Fitting
from ifcplumb.calc.heat.site import HeatSite, Laying
from ifcplumb.calc.heat.tables import nozzle_dn, pipe_sizes
from ifcplumb.topology.message import Message, say

_SECTIONED_DN = 100
_JUMPER_SHARE, _LEAST_JUMPER_DN = 0.3, 50
_DRIVEN_DN = 500
_RATINGS_MPA = (1.0, 1.6)  # a greater working pressure takes the next rating: 1.6 or 2.5


@dataclass(frozen=True, slots=True)
class Valve:
    kind: str
    along_m: float


def spacing_m(leg: Leg, site: HeatSite) -> float:
    dn = leg.size.dn
    if site.special_ground or dn < 400:
        return 1000.0
    return 5000.0 if dn >= 900 and leg.plan.laying is Laying.OVERHEAD else 3000.0 if dn >= 600 else 1500.0


def nominal_dn(least_mm: float) -> int:
    return next((one.dn for one in pipe_sizes() if one.dn >= least_mm - 1e-6), math.ceil(least_mm))


def valves_of(laid: Laid, site: HeatSite) -> list[list[Valve]]:
    """Of each leg, in order. At a node the largest flow runs on, and the other mains are branches."""
    leaving, entering = defaultdict(list), defaultdict(list)
    for leg in laid.legs:
        leaving[leg.near].append(leg)
        entering[leg.far].append(leg)
    served: dict[int, int] = defaultdict(int, dict.fromkeys(laid.consumers, 1))
    for leg in reversed(laid.legs):
        served[leg.near] += served[leg.far]
    # Of each node: how far it lies from the last valve, and the least spacing on the way from it.
    since: dict[int, tuple[float, float]] = {}
    found = []
    for leg in laid.legs:
        own, length = [], leg.main.length_m
        leaves_ring = len(entering.get(leg.near, ())) > 1
        is_branch = leaves_ring or leg is not max(leaving[leg.near], key=lambda one: one.flow_kg_s)
        is_last = served[leg.far] == 1 == len(entering[leg.far]) and (served[leg.near] > 1 or leaves_ring)
        if leg.near not in entering:
            own.append(Valve("outlet-valve", 0.0))
        elif laid.medium != "condensate" and (is_last or (is_branch and leg.size.dn > _SECTIONED_DN)):
            own.append(Valve("branch-valve", 0.0))
        run, spacing = (0.0, math.inf) if own else since.get(leg.near, (0.0, math.inf))
        last, spacing = -run, min(spacing, spacing_m(leg, site))
        while laid.medium == "water" and leg.size.dn >= _SECTIONED_DN and length - last > spacing + 1e-6:
            last, spacing = max(last + spacing, 0.0), spacing_m(leg, site)
            own.append(Valve("section-valve", last))
        if leg is max(entering[leg.far], key=lambda one: one.flow_kg_s):
            since[leg.far] = length - last, spacing
        else:
            # Where two flows of a ring meet, the section would else hold both.
            own.append(Valve("section-valve", length))
        found.append(own)
    return found


def valve_fitting(laid: Laid, leg: Leg, valve: Valve) -> Fitting:
    return Fitting(
        valve.kind, laid.medium, leg.main.id, valve.along_m, leg.size.dn, tuple(_parts(laid, leg.size.dn, valve))
    )


def _parts(laid: Laid, dn: int, valve: Valve) -> Iterator[Message]:
    is_middling, is_high = (laid.working_mpa > rating for rating in _RATINGS_MPA)
    bypassed = {"water": (dn >= 500 and is_middling) or (dn >= 300 and is_high), "steam": dn >= 200 and is_middling}
    if bypassed.get(laid.medium):
        yield say("heat.part-bypass", dn=nozzle_dn("bypass", dn))
    if dn >= _DRIVEN_DN:
        yield say("heat.part-drive")
    if valve.kind == "section-valve":
        yield say("heat.part-jumper", dn=nominal_dn(max(_JUMPER_SHARE * dn, _LEAST_JUMPER_DN)))
    if laid.medium == "water" and valve.kind != "branch-valve":
        drain, air, jumper = (nozzle_dn(f"flush-{one}", dn) for one in ("drain", "air", "jumper"))
        yield say("heat.part-flushing", drain=drain, air=air, jumper=jumper)
