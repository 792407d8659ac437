"""A case as an EPANET file."""

from collections.abc import Iterator

from ifcplumb.calc.town.results import Case, PipeFlow, TownResults

_USUAL_C = 130.0
_LEAST_L_S = 1e-3
_ABOUT = """\
EPANET lacks the loss formula i = K q^n / d^p. Each pipe's Hazen-Williams
C is fitted to its loss at this case's flow, local losses ({factor} times the
friction) included. At other flows the losses are approximate."""


def fitted_c(pipe: PipeFlow, factor: float) -> float:
    """From i = 10.667 q^1.852 / (C^1.852 d^4.871), with q in m³/s and d in m."""
    if abs(pipe.flow_l_s) < _LEAST_L_S or not pipe.gradient:
        return _USUAL_C
    per_flow = 10.667 / (factor * pipe.gradient * (pipe.bore_mm / 1000) ** 4.871)
    return float(per_flow ** (1 / 1.852) * abs(pipe.flow_l_s) / 1000)


def inp_text(results: TownResults, case: Case) -> Iterator[str]:
    *junctions, source = case.nodes
    places = {one.id: (one.x_m, one.y_m) for one in results.nodes}
    xs = [x for x, _ in places.values()]
    places[source.id] = places[results.inlet][0] - 0.05 * (max(xs) - min(xs)) - 1, places[results.inlet][1]
    sections = {
        "TITLE": _ABOUT.format(factor=case.local_factor).split("\n"),
        "JUNCTIONS": [";id ground_m demand_l_s", *(f"{n.id} {n.ground_m:.3f} {n.demand_l_s:.6f}" for n in junctions)],
        "RESERVOIRS": [";id head_m", f"{source.id} {source.head_m:.4f}"],
        "PIPES": [
            ";id from to length_m bore_mm fitted_C minor_loss status",
            *(
                f"{p.id} {p.from_} {p.to} {p.length_m:.8g} {p.bore_mm:.8g} {fitted_c(p, case.local_factor):.7g} 0 Open"
                for p in case.pipes
            ),
        ],
        "TIMES": ["Duration 0"],
        "OPTIONS": ["Units LPS", "Headloss H-W", "Trials 200", "Accuracy 0.00001"],
        "COORDINATES": [f"{node} {x:.3f} {y:.3f}" for node, (x, y) in places.items()],
        "VERTICES": [f"{p.id} {x:.3f} {y:.3f}" for p in results.pipes if not results.is_schematic for x, y in p.bends],
        "END": [],
    }
    for name, lines in sections.items():
        yield "".join(f"{line}\n" for line in (f"[{name}]", *lines, ""))
