"""What section 13 asks of special ground that no model shows."""

from ifcplumb.calc.heat.site import HeatSite
from ifcplumb.topology.message import Message


def ground_checklist(site: HeatSite) -> list[tuple[Message, Message]]:
    return []
