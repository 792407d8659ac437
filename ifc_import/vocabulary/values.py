"""What a term of the vocabulary can stand for."""

from dataclasses import dataclass
from enum import StrEnum

from ifcplumb.topology.kinds import DeviceKind, FixtureKind


class Subject(StrEnum):
    ELEMENT = "element"
    SYSTEM = "system"
    SYSTEM_CODE = "system_code"
    MATERIAL = "material"
    ROOM = "room"
    PROPERTY = "property"


@dataclass(frozen=True, slots=True)
class Term:
    subject: Subject
    value: str
    words: str  # a `*` stands for any letters
    language: str = ""


class Other(StrEnum):
    PIPE = "pipe"
    MIXER = "mixer"
    CISTERN = "cistern"
    IGNORE = "ignore"
    OTHER_TRADE = "other_trade"
    FURNITURE = "furniture"


What = FixtureKind | DeviceKind | Other
ELEMENT_VALUES: dict[str, What] = {kind.value: kind for kinds in (FixtureKind, DeviceKind, Other) for kind in kinds}
PROPERTY_MEANINGS = (
    "outer",
    "inner",
    "nominal",
    "diameter",
    "wall",
    "insulation",
    "length",
    "area",
    "system",
    "material",
    "label",
)
