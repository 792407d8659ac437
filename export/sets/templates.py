"""The templates of our property sets, as an IFC4 file."""

from ifcplumb.export.sets.catalogue import known_sets
from ifcplumb.export.step_writer import StepWriter, enum, step_file
from ifcplumb.export.wording import Wording
from ifcplumb.topology.identity import derived_guid

TEMPLATES_FILE = "IfcPlumb_Templates.ifc"


def templates_ifc(words: Wording) -> bytes:
    writer, sets = StepWriter(), []
    for known in known_sets():
        properties = [
            writer.add(
                "IfcSimplePropertyTemplate",
                *(derived_guid("template", known.name, one.name), None, one.name, words.format_field(one.meaning)),
                *(enum("P_SINGLEVALUE"), one.ifc_type, *[None] * 5, enum("READWRITE")),
            )
            for one in known.properties
        ]
        head = derived_guid("template", known.name), None, known.name, words.format_field(known.meaning)
        kind = enum("PSET_OCCURRENCEDRIVEN")
        sets.append(writer.add("IfcPropertySetTemplate", *head, kind, ",".join(known.classes), properties))
    project = writer.add("IfcProject", derived_guid("template"), None, "ifcplumb", *[None] * 6)
    writer.add("IfcRelDeclares", derived_guid("template", "declared"), None, None, None, project, sets)
    return step_file(TEMPLATES_FILE, "IFC4", writer)
