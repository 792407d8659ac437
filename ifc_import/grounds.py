"""Tells what stands along a street: roads, tracks, trees, poles, fences, channels and whole buildings."""

import re
from functools import lru_cache

from ifcplumb.ifc_import.vocabulary.words import normalised
from ifcplumb.topology.kinds import PartKind

# A part of one of these classes may be any of the things below; the kind is what it is if its name says nothing.
OUTDOOR_CLASSES = {
    "IfcPavement": PartKind.ROAD,
    "IfcKerb": PartKind.ROAD,
    "IfcRail": PartKind.RAILWAY,
    "IfcCableCarrierSegment": PartKind.CABLE,
    "IfcCourse": None,
    "IfcGeographicElement": None,
    "IfcCivilElement": None,
    "IfcRailing": None,
}
_BY_TYPE = {"VEGETATION": PartKind.TREE, "PAVING": PartKind.ROAD, "PAVEMENT": PartKind.ROAD}
_BY_TYPE |= {"SIDEWALK": PartKind.FOOTWAY, "FENCE": PartKind.FENCE}
_WORDS = {  # of a normalised name, in which й is и
    PartKind.CHAMBER: r"камер[аы]\b|теплокамер|колод[ец]|chamber|manhole",
    PartKind.CHANNEL: r"канал[аы]?\b|лот(?:ок|к[аи])\b|т[оу]ннел|channel|trench|tunnel",
    PartKind.FENCE: r"забор|оград[аы]\b|ограждени\w* территори|опор\w* трубопровод|fence",
    PartKind.POLE: r"опор\w* (?:\w+ )?(?:освещени|связи)|фонар[ьи]\b|мачт|"
    r"(?:light\w*|lamp) ?(?:pole|post|column)|street ?l",
    PartKind.TRAMWAY: r"трамва|tram(?:way)?\b",
    PartKind.RAILWAY: r"рельс|железнодорожн\w+ пут|железн\w+ дорог|railway|railroad|rail track",
    PartKind.FOOTWAY: r"тротуар|пешеходн|дорожк|sidewalk|footway|footpath",
    PartKind.ROAD: r"(?:авто)?дорог[аи]\b|дорожн\w+ (?:покрыт|одежд)|проез[дж]|бортов\w+ кам|бордюр|road(?:way)?\b|"
    r"carriageway|driveway|[kc][eu]rb\b",
    PartKind.SHRUB: r"куст|shrub|bush\b|hedge",
    PartKind.TREE: r"дерев(?:о|ья)\b|trees?\b",
    PartKind.BUILDING: r"здани[ея]\b|жилои дом|building\b(?! ?element)|house\b",
}
_PATTERNS = {kind: re.compile(rf"\b(?:{words})") for kind, words in _WORDS.items()}
_BUILT = (PartKind.CHAMBER, PartKind.CHANNEL, PartKind.FENCE)
# A wall "of the building" is no building, and a slab of «дерево» is of wood.
_MAY_BE: dict[PartKind, tuple[PartKind, ...]] = {
    PartKind.WALL: _BUILT,
    PartKind.FOOTING: (*_BUILT, PartKind.POLE),
    PartKind.COLUMN: (PartKind.FENCE, PartKind.POLE),
    PartKind.SLAB: (*_BUILT, PartKind.FOOTWAY, PartKind.ROAD),
    PartKind.ROAD: (PartKind.FOOTWAY,),
    PartKind.RAILWAY: (PartKind.TRAMWAY,),
    PartKind.TREE: (PartKind.SHRUB,),
}


@lru_cache(maxsize=1024)
def outdoor_kind(usual: PartKind | None, predefined: str, name: str) -> PartKind | None:
    """`usual` is what the part would be in a building."""
    usual, words = _BY_TYPE.get(predefined, usual), normalised(name)
    kinds = _MAY_BE.get(usual, ()) if usual else _PATTERNS
    return next((kind for kind in kinds if _PATTERNS[kind].search(words)), usual)
