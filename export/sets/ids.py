"""Two Information Delivery Specifications: what a model should hold, and what an enriched one does."""

from collections.abc import Iterable, Iterator, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ifcplumb.export.sets.catalogue import known_sets
from ifcplumb.export.wording import Wording

_SPACES = {
    "xmlns": "http://standards.buildingsmart.org/IDS",
    "xmlns:xs": "http://www.w3.org/2001/XMLSchema",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": "http://standards.buildingsmart.org/IDS http://standards.buildingsmart.org/IDS/1.0/ids.xsd",
}
_ALL, _FROM_IFC4 = "IFC2X3 IFC4 IFC4X3_ADD2", "IFC4 IFC4X3_ADD2"
_FIXTURES = (
    "BATH",
    "BIDET",
    "CISTERN",
    "SHOWER",
    "SINK",
    "SANITARYFOUNTAIN",
    "TOILETPAN",
    "URINAL",
    "WASHHANDBASIN",
    "WCSEAT",
)
_PLUMBING = ("DOMESTICCOLDWATER", "DOMESTICHOTWATER", "SEWAGE")
Choice = str | Sequence[str]


def _node(tag: str, *children: Element, text: str | None = None, **attributes: str) -> Element:
    node = Element(tag, attributes)
    node.extend(children)
    node.text = text
    return node


def _value(tag: str, choice: Choice) -> Element:
    if isinstance(choice, str):
        return _node(tag, _node("simpleValue", text=choice))
    return _node(
        tag, _node("xs:restriction", *(_node("xs:enumeration", value=one) for one in choice), base="xs:string")
    )


def _entity(classes: Choice, predefined: Choice = "") -> Element:
    return _node("entity", _value("name", classes), *[_value("predefinedType", predefined)] * bool(predefined))


def _part_of(relation: str, classes: Choice, predefined: Choice = "") -> Element:
    return _node("partOf", _entity(classes, predefined), relation=relation)


def _attribute(name: str) -> Element:
    return _node("attribute", _value("name", name))


def _property(set_name: str, name: str, value: Choice = "", **attributes: str) -> Element:
    parts = _value("propertySet", set_name), _value("baseName", name), *[_value("value", value)] * bool(value)
    return _node("property", *parts, text=None, **attributes)


def _specification(
    name: str,
    applies: Sequence[Element],
    needs: Sequence[Element],
    must_exist: bool = False,
    versions: str = _ALL,
    advice: str = "",
) -> Element:
    applicability = _node("applicability", *applies, minOccurs=str(int(must_exist)), maxOccurs="unbounded")
    node = _node(
        "specification", applicability, *[_node("requirements", *needs)] * bool(needs), name=name, ifcVersion=versions
    )
    node.attrib |= {"instructions": advice} if advice else {}
    return node


def _document(key: str, specifications: Iterable[Element], words: Wording) -> bytes:
    info = _node("info", _node("title", text=words(key)), _node("description", text=words(f"{key}.note")))
    root = Element("ids", _SPACES)
    root.extend((info, _node("specifications", *specifications)))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _wanted(words: Wording) -> Iterator[Element]:
    def asked(key: str, applies: Element, *needs: Element, must_exist: bool = False, versions: str = _ALL) -> Element:
        return _specification(words(key), [applies], needs, must_exist, versions, words(f"{key}.note"))

    def placed() -> Element:
        return _part_of("IFCRELCONTAINEDINSPATIALSTRUCTURE", ("IFCBUILDINGSTOREY", "IFCSPACE"))

    pipes, fixtures = _entity("IFCPIPESEGMENT"), "IFCSANITARYTERMINAL"
    yield asked("ids.storeys", _entity("IFCBUILDINGSTOREY"), _attribute("Name"), must_exist=True)
    yield asked("ids.spaces", _entity("IFCSPACE"), _attribute("LongName"), must_exist=True)
    yield asked("ids.walls", _entity(("IFCWALL", "IFCWALLSTANDARDCASE")), must_exist=True)
    yield asked(
        "ids.fixtures", _entity(fixtures), _entity(fixtures, _FIXTURES), placed(), _attribute("Name"), must_exist=True
    )
    yield asked("ids.systems", pipes, _part_of("IFCRELASSIGNSTOGROUP", ("IFCSYSTEM", "IFCDISTRIBUTIONSYSTEM")))
    yield asked("ids.system-names", _entity(("IFCSYSTEM", "IFCDISTRIBUTIONSYSTEM")), _attribute("Name"))
    typed = {"dataType": "IFCPOSITIVELENGTHMEASURE", "cardinality": "optional"}
    diameters = (
        _property("Pset_PipeSegmentTypeCommon", f"{one}Diameter", **typed) for one in ("Nominal", "Inner", "Outer")
    )
    yield asked("ids.pipes", pipes, *diameters, _node("material"))


def _held(words: Wording) -> Iterator[Element]:
    whole = [_entity(("IFCBUILDING", "IFCPROJECT")), _property("IfcPlumb_Building", "Summary")]
    yield _specification(words("ids.enriched"), whole, [_property("IfcPlumb_Building", "Code")], must_exist=True)
    plumbing = [_entity("IFCPIPESEGMENT"), _part_of("IFCRELASSIGNSTOGROUP", "IFCDISTRIBUTIONSYSTEM", _PLUMBING)]
    status = _property("IfcPlumb_Pipe", "Status", ("sized", "unsized"))
    yield _specification(words("ids.status"), plumbing, [status], versions=_FROM_IFC4)
    for value, names in (("sized", ("RequiredDN", "RequiredSize", "DesignFlow")), ("unsized", ("Reason",))):
        applies = [_property("IfcPlumb_Pipe", "Status", value)]
        yield _specification(words(f"ids.{value}"), applies, [_property("IfcPlumb_Pipe", name) for name in names])
    for known in known_sets():
        needs = [
            _property(
                known.name,
                one.name,
                dataType=one.ifc_type.upper(),
                cardinality="required" if one.is_always else "optional",
                instructions=words.format_field(one.meaning),
            )
            for one in known.properties
        ]
        name = f"{known.name}: {words.format_field(known.meaning)}"
        yield _specification(name, [_property(known.name, "Summary")], needs)


def ids_files(words: Wording) -> dict[str, bytes]:
    return {
        "ifcplumb-input.ids": _document("ids.input", _wanted(words), words),
        "ifcplumb-enriched.ids": _document("ids.output", _held(words), words),
    }
