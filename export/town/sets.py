"""What a town's results write on the pipes of its model."""

from collections.abc import Iterator

from ifcplumb.calc.town.results import TownResults
from ifcplumb.export.measures import Measure as M
from ifcplumb.export.measures import Property
from ifcplumb.export.outdoors.sets import main_sets
from ifcplumb.export.property_sets import PropertySet
from ifcplumb.export.wording import Wording
from ifcplumb.topology.outdoors.network import OutdoorNetwork


def town_sets(results: TownResults, network: OutdoorNetwork, words: Wording) -> Iterator[PropertySet]:
    peak, fire = results.cases

    def properties(number: int, length_m: float) -> list[Property]:
        pipe, flow, burning = results.pipes[number], peak.pipes[number], abs(fire.pipes[number].flow_l_s)
        values = {"size": pipe.size, "flow": abs(flow.flow_l_s), "velocity": flow.velocity_m_s, "fire": burning}
        return [
            ("Summary", M.TEXT, words("set.main", **values)),
            ("RequiredDN", M.INTEGER, pipe.dn),
            ("RequiredSize", M.LABEL, str(pipe.size)),
            ("DesignFlow", M.LITRES_A_SECOND, abs(flow.flow_l_s)),
            ("Velocity", M.METRES_A_SECOND, flow.velocity_m_s),
            ("HeadLoss", M.METRES, peak.local_factor * flow.gradient * length_m),
            ("FireFlow", M.LITRES_A_SECOND, burning),
        ]

    def rank(number: int) -> tuple[float, float]:
        return results.pipes[number].bore_mm, abs(peak.pipes[number].flow_l_s)

    return main_sets(network.mains, rank, properties, results.findings, words)
