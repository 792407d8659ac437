"""Runs the rules of the route."""

from collections.abc import Mapping

from ifcplumb.calc.heat.route.laid import LaidPipe
from ifcplumb.calc.heat.site import HeatSite
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import Message
from ifcplumb.topology.model import Building, Pipe


def route_clauses() -> dict[str, Message]:
    return {}


def judge_route(
    building: Building, laid: Mapping[Pipe, LaidPipe], site: HeatSite, is_open: bool, review: Review
) -> None:
    pass
