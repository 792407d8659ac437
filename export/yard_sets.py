"""The properties of manholes, yard sewers, water inlets, separators and lift stations."""

from collections.abc import Iterator

from ifcplumb.calc.drainage_results import ManholeResult, Separator
from ifcplumb.calc.results import Results
from ifcplumb.export.measures import Measure as M
from ifcplumb.export.measures import Property
from ifcplumb.export.wording import Wording


def manhole_properties(manhole: ManholeResult, wording: Wording) -> list[Property]:
    return [
        ("Summary", M.TEXT, wording("set.manhole", depth=manhole.depth_m, invert=manhole.invert_m)),
        ("GroundLevel", M.METRES, manhole.ground_m),
        ("InvertLevel", M.METRES, manhole.invert_m),
        ("Depth", M.METRES, manhole.depth_m),
        ("Drop", M.METRES, manhole.drop_m),
    ]


def separator_properties(separator: Separator, wording: Wording) -> list[Property]:
    return [
        ("Summary", M.TEXT, wording("set.separator", kind=separator.kind, flow=separator.flow_l_s)),
        ("Kind", M.LABEL, separator.kind.value),
        ("DesignFlow", M.LITRES_A_SECOND, separator.flow_l_s),
    ]


def drainage_extras(results: Results) -> Iterator[tuple[str, list[Property]]]:
    """For the sets of pipes and pumps, by GlobalId."""
    for stack in (one for one in results.risers if one.venting):
        own: list[Property] = [
            ("Capacity", M.LITRES_A_SECOND, stack.capacity_l_s),
            ("Venting", M.LABEL, stack.venting and stack.venting.value),
        ]
        yield from ((guid, own) for guid in stack.pipes)
    for one in results.yard_sewer:
        own = [
            ("YardSection", M.LABEL, f"{one.from_} - {one.to}"),
            ("SectionInvertStart", M.METRES, one.invert_start_m),
            ("SectionInvertEnd", M.METRES, one.invert_end_m),
            ("SectionSlope", M.RATIO, one.slope),
            ("Capacity", M.LITRES_A_SECOND, one.capacity_l_s),
        ]
        yield from ((guid, own) for guid in one.pipes)
    for inlet in (one for one in results.water_inlets if one.guid):
        own = [("Depth", M.METRES, inlet.depth_m), ("RequiredDepth", M.METRES, inlet.required_depth_m)]
        yield inlet.guid or "", own
    for station in results.lift_stations:
        own = [("SumpVolume", M.CUBIC_METRES, station.sump_m3)]
        yield from ((guid, own) for guid in station.guids)


def yard_of_building(results: Results) -> list[Property]:
    foul = [one for one in results.yard_sewer if one.system == "waste"]
    return [
        ("YardSewerLength", M.METRES, sum(one.length_m for one in foul) or None),
        ("YardSewerDN", M.INTEGER, max((one.dn or 0 for one in foul), default=0) or None),
        ("LiftStations", M.INTEGER, len(results.lift_stations) or None),
    ]
