"""The properties of a roof drain, and the building's rain figures."""

from ifcplumb.calc.rain.results import Rain, RoofDrainResult
from ifcplumb.export.measures import Measure as M
from ifcplumb.export.measures import Property
from ifcplumb.export.wording import Wording


def roof_drain_properties(drain: RoofDrainResult, wording: Wording) -> list[Property]:
    summary = wording("set.roof-drain", name=drain.name, area=drain.area_m2, flow=drain.flow_l_s, dn=drain.dn)
    return [
        ("Summary", M.TEXT, summary),
        ("Mark", M.LABEL, drain.name),
        ("CatchmentArea", M.SQUARE_METRES, drain.area_m2),
        ("DesignFlow", M.LITRES_A_SECOND, drain.flow_l_s),
        ("RatedFlow", M.LITRES_A_SECOND, drain.rated_l_s),
        ("RequiredDN", M.INTEGER, drain.dn),
        ("Riser", M.LABEL, drain.riser),
    ]


def rain_properties(rain: Rain) -> list[Property]:
    return [("RainCatchmentArea", M.SQUARE_METRES, rain.area_m2), ("RainFlow", M.LITRES_A_SECOND, rain.flow_l_s)]
