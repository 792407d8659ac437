"""Hands the model's pipes to the rules of the route."""

from collections.abc import Sequence

from ifcplumb.calc.heat.design import HeatDesign
from ifcplumb.calc.heat.laid import Laid
from ifcplumb.calc.heat.route.judging import judge_route
from ifcplumb.calc.heat.route.laid import LaidPipe
from ifcplumb.calc.heat.route.rules import ROUTE_CLAUSES
from ifcplumb.calc.heat.tables import drawn_size
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import say


def judge_clearances(design: HeatDesign, lines: Sequence[Laid], review: Review) -> None:
    """Of the pipes as they are drawn, whatever sizes they need."""
    if not design.model:
        for rule in ROUTE_CLAUSES:
            review.skip(rule, say("heat.no-model"))
        return
    laid = {}
    for line in lines:
        for leg in line.legs:
            ground = float(line.network.grounds_m[[leg.near, leg.far]].mean())
            for pipe, _ in leg.main.pieces:
                size, insulation = (
                    drawn_size(pipe.diameters) or leg.size,
                    pipe.insulation_mm or leg.plan.coefficients["insulation_mm"],
                )
                laid[pipe] = LaidPipe(
                    leg.main.id, size.dn, size.outer_mm, insulation, leg.plan.laying, line.medium == "steam", ground
                )
    judge_route(design.model, laid, design.site, bool(design.water and design.water.is_open), review)
