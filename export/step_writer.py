r"""Writes STEP entities as text.

ifcopenshell's own serialiser spells Cyrillic with \X4\, which some viewers cannot read, and costs more per entity
than the whole calculation does.
"""

import math
import re
from collections.abc import Sequence

from ifcplumb.topology.step_syntax import escape_wide

_WIDE = re.compile(r"[^ -~]+")


class Raw(str):
    """Text that is STEP already: a reference, an enumeration item, a typed value."""

    __slots__ = ()


DERIVED = Raw("*")
Value = bool | int | float | str | Sequence["Value"] | None


def reference(step_id: int) -> Raw:
    return Raw(f"#{step_id}")


def enum(item: str) -> Raw:
    return Raw(f".{item}.")


def typed(measure: str, value: Value) -> Raw:
    return Raw(f"{measure.upper()}({encode(value)})")


def encode(value: Value) -> str:
    if value is None:
        return "$"
    if isinstance(value, Raw):
        return value
    if isinstance(value, str):
        plain = value.replace("\\", "\\\\").replace("'", "''")
        return "'" + _WIDE.sub(lambda run: escape_wide(run[0].encode(errors="replace").decode()), plain) + "'"
    if isinstance(value, bool):
        return ".T." if value else ".F."
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError(f"STEP has no way to write {value}")
        digits, _, exponent = f"{value + 0.0:.15G}".partition("E")
        return (digits if "." in digits else digits + ".") + ("E" + exponent if exponent else "")
    return "(" + ",".join(map(encode, value)) + ")"


class StepWriter:
    def __init__(self, first_id: int = 1) -> None:
        self.next_id = first_id
        self.lines: list[str] = []
        self._shared: dict[str, Raw] = {}

    def add(self, ifc_class: str, *attributes: Value) -> Raw:
        return self.add_text(ifc_class.upper() + encode(attributes))

    def share(self, ifc_class: str, *attributes: Value) -> Raw:
        """Like `add`, but an entity that was already written this way is used again."""
        body = ifc_class.upper() + encode(attributes)
        if body not in self._shared:
            self._shared[body] = self.add_text(body)
        return self._shared[body]

    def add_text(self, body: str) -> Raw:
        """An entity that is STEP already."""
        own = Raw(f"#{self.next_id}")
        self.next_id += 1
        self.lines.append(f"{own}={body};")
        return own


def add_owner_history(writer: StepWriter) -> Raw:
    """IFC2X3 requires one on every rooted entity. Its date is zero, so that the same input gives the same bytes."""
    organisation = writer.add("IfcOrganization", None, "ifcplumb", None, None, None)
    person = writer.add("IfcPerson", "ifcplumb", "ifcplumb", *[None] * 6)
    user = writer.add("IfcPersonAndOrganization", person, organisation, None)
    application = writer.add("IfcApplication", organisation, "1", "ifcplumb", "ifcplumb")
    return writer.add("IfcOwnerHistory", user, application, None, enum("NOCHANGE"), None, None, None, 0)


def step_file(name: str, schema: str, writer: StepWriter) -> bytes:
    header = (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');\n"
        f"FILE_NAME('{name}','2000-01-01T00:00:00',(''),(''),'ifcplumb','ifcplumb','');\n"
        f"FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;"
    )
    return "\n".join([header, *writer.lines, "ENDSEC;\nEND-ISO-10303-21;\n"]).encode("ascii")
