"""What a heat network's results write on the pipes of its model."""

from collections.abc import Iterator
from dataclasses import replace

from ifcplumb.calc.heat.design import HeatDesign
from ifcplumb.calc.heat.results import HeatResults
from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.export.measures import Measure as M
from ifcplumb.export.measures import Property
from ifcplumb.export.outdoors.sets import main_sets
from ifcplumb.export.property_sets import PropertySet
from ifcplumb.export.wording import Wording


def heat_sets(results: HeatResults, design: HeatDesign, words: Wording) -> Iterator[PropertySet]:
    mains = {
        (own is design.water, line, main.id): main
        for own in (design.water, design.steam)
        if own
        for line, drawn in (("supply", own.route.network.mains), ("return", own.route.returns))
        for main in drawn
    }

    def properties(number: int, length_m: float) -> list[Property]:
        pipe = results.pipes[number]
        values = {
            "dn": pipe.dn,
            "flow": 3.6 * pipe.flow_kg_s,
            "velocity": pipe.velocity_m_s,
            "friction": pipe.friction_pa_m,
        }
        return [
            ("Summary", M.TEXT, words("set.heat-main", **values)),
            ("RequiredDN", M.INTEGER, pipe.dn),
            ("RequiredSize", M.LABEL, words.format_field(pipe.size)),
            ("DesignFlow", M.LITRES_A_SECOND, 1000 * pipe.flow_kg_s / pipe.density_kg_m3),
            ("Velocity", M.METRES_A_SECOND, pipe.velocity_m_s),
            ("HeadLoss", M.METRES, pipe.loss_kpa / GRAVITY * length_m / pipe.length_m),
            ("HeatLoss", M.WATTS, 1000 * pipe.heat_loss_kw * length_m / pipe.length_m),
            ("Medium", M.LABEL, pipe.medium),
            ("KilogramsPerSecond", M.REAL, pipe.flow_kg_s),
            ("PascalsPerMetre", M.REAL, pipe.friction_pa_m),
        ]

    def rank(number: int) -> tuple[float, float]:
        return results.pipes[number].bore_mm, results.pipes[number].flow_kg_s

    own = [replace(mains[one.medium == "water", one.line, one.main], id=one.id) for one in results.pipes]
    return main_sets(own, rank, properties, results.findings, words)
