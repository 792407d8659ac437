"""What section 13 asks of special ground that no rule sees to."""

from ifcplumb.calc.codes.coverage import Covered
from ifcplumb.calc.heat.coverage import heat_coverage
from ifcplumb.calc.heat.site import HeatSite, clause
from ifcplumb.topology.message import Message, say


def ground_checklist(site: HeatSite) -> list[tuple[Message, Message]]:
    """Each clause, with what a person must see to."""
    return [
        (clause(row.clause), say("route.text", text=row.left or row.text))
        for row, grounds in heat_coverage().items()
        if grounds & site.special_ground and (row.left or row.status is Covered.PERSON)
    ]
