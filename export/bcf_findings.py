"""Findings as BCF 2.1 topics, each with a view of its place."""

import io
import math
import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from uuid import UUID, uuid5
from xml.etree import ElementTree

from bcf.v2 import model as bcf
from bcf.xml_parser import build_serializer
from xsdata.formats.dataclass.serializers.writers import XmlEventWriter
from xsdata.models.datatype import XmlDateTime

from ifcplumb.calc.results import Finding, Results, Severity
from ifcplumb.export.wording import Wording
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.message import Message
from ifcplumb.topology.model_file import ModelFile

_AUTHOR = "ifcplumb"
_NAMESPACE = UUID("6b1d0c0e-52a7-4f0b-9d53-7c1f4a8e2b96")  # another one would orphan every topic already imported
_EXTENSIONS = "extensions.xsd"
_VIEWPOINT = "viewpoint.bcfv"

# Trackers match these words against their own lists, so they are the same in every language.
_TYPES = {Severity.ERROR: "Error", Severity.WARNING: "Warning", Severity.INFO: "Information"}
_PRIORITIES = {Severity.ERROR: "High", Severity.WARNING: "Medium", Severity.INFO: "Low"}
_OPEN, _CLOSED = "Open", "Closed"

_TITLE_LETTERS = 100
_NAME_LETTERS = 45
_MOST_SELECTED = 1000
_IFC_GUID = re.compile(r"[0-9A-Za-z_$]{22}")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

# Oblique to both axes, so that no pipe along a wall is seen end on. Both are unit vectors, at a right angle.
_LOOK = (1 / 3, 2 / 3, -2 / 3)
_UP = (2 / math.sqrt(45), 4 / math.sqrt(45), 5 / math.sqrt(45))
_DISTANCE_M = 3.0
_FIELD_OF_VIEW = 60.0  # the widest that BCF 2.1 allows
_CUT_ABOVE_M = 0.1  # over a DN150 pipe, and yet under the slab that it hangs from

_HEADER_BYTES = 65_536
_GAP = rb"(?:\s|/\*.*?\*/)*+"
_STAMP = re.compile(_GAP.join((b"FILE_NAME", rb"\(", rb"(?:(?:'[^']*')++|\$)", b",", b"'([^']*)'")), re.DOTALL)
_NO_DATE = datetime(2000, 1, 1)
_XML_ZONE = re.compile(r"|[+-](?:(?:0\d|1[0-3])\d\d|1400)")


def bcf_bytes(results: Results, file: ModelFile, models: Sequence[str], wording: Wording) -> bytes:
    """`file` is the first model, and `models` are the names of all, without their extension."""
    # Left to choose, the serialiser writes other bytes where lxml happens to be installed.
    serializer = build_serializer()
    serializer.writer = XmlEventWriter
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, document in _documents(results, file, models, wording):
            text = document if isinstance(document, str) else serializer.render(document)
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # Unix, wherever it runs
            archive.writestr(entry, _NOT_XML.sub(" ", text), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _documents(
    results: Results, file: ModelFile, models: Sequence[str], wording: Wording
) -> Iterator[tuple[str, object]]:
    findings = (*results.findings, *results.waived)
    # A model with no building is known only by its name.
    project = _derived(_NAMESPACE, (file.building and file.building.guid) or models[0])
    saved = _time_stamp(file.content)
    date = XmlDateTime.from_datetime(saved or _NO_DATE)
    header = bcf.Header(file=[bcf.HeaderFile(filename=f"{name}.ifc") for name in models])
    header.file[0].date = date if saved else None
    about = bcf.Project(name=models[0], project_id=str(project))
    yield "bcf.version", bcf.Version(version_id="2.1", detailed_version="2.1")
    yield "project.bcfp", bcf.ProjectExtension(project=about, extension_schema=_EXTENSIONS)
    yield _EXTENSIONS, _extensions(findings)
    seen = Counter[str]()
    for finding in findings:
        seen[finding.id] += 1  # ids are short hashes: two that meet must not share a folder
        guid = _derived(project, finding.id, seen[finding.id])
        view = _view(finding, guid)
        markup = bcf.Markup(
            header=header,
            topic=_topic(finding, guid, date, wording),
            comment=_comments(finding, guid, date, wording),
            viewpoints=[bcf.ViewPoint(guid=view.guid, viewpoint=_VIEWPOINT)] if view else [],
        )
        yield f"{guid}/markup.bcf", markup
        if view:
            yield f"{guid}/{_VIEWPOINT}", view


def _derived(parent: UUID, *parts: object) -> UUID:
    return uuid5(parent, ascii(parts))


def _time_stamp(content: bytes) -> datetime | None:
    found = _STAMP.search(content, 0, _HEADER_BYTES)
    try:
        stamp = datetime.fromisoformat(found[1].decode().strip()) if found else None
    except ValueError:
        return None
    return stamp if stamp and _XML_ZONE.fullmatch(f"{stamp:%z}") else None


def _extensions(findings: Sequence[Finding]) -> str:
    """The values that a topic may take. BCF 2.1 lists them by narrowing the types of its own schema."""
    allowed = {
        "TopicType": list(_TYPES.values()),
        "TopicStatus": [_OPEN, _CLOSED],
        "TopicLabel": sorted({finding.rule for finding in findings}),
        "Priority": list(_PRIORITIES.values()),
    }
    schema = ElementTree.Element("xs:schema", {"xmlns:xs": "http://www.w3.org/2001/XMLSchema"})
    redefined = ElementTree.SubElement(schema, "xs:redefine", schemaLocation="markup.xsd")
    for name, values in allowed.items():
        kind = ElementTree.SubElement(redefined, "xs:simpleType", name=name)
        restriction = ElementTree.SubElement(kind, "xs:restriction", base=name)
        for value in values:
            ElementTree.SubElement(restriction, "xs:enumeration", value=value)
    ElementTree.indent(schema)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(schema, encoding="unicode")}\n'


def _topic(finding: Finding, guid: UUID, date: XmlDateTime, wording: Wording) -> bcf.Topic:
    return bcf.Topic(
        guid=str(guid),
        topic_type=_TYPES[finding.severity],
        topic_status=_OPEN if finding.waiver is None else _CLOSED,
        title=_shortened(wording.message(_headline(finding.message)), _TITLE_LETTERS),
        priority=_PRIORITIES[finding.severity],
        labels=[finding.rule],
        creation_date=date,
        creation_author=_AUTHOR,
        description="\n".join(_description(finding, wording)),
    )


def _headline(message: Message) -> Message:
    """Without the sentences that follow, and with short names: a long one would leave no room for the fault."""

    def brief(value: object) -> object:
        if isinstance(value, Message):
            return _headline(value)
        return _shortened(value, _NAME_LETTERS) if type(value) is str else value  # a StrEnum is still to be worded

    return Message(message.key, tuple((name, brief(value)) for name, value in message.values))


def _shortened(text: str, most: int) -> str:
    line = " ".join(_NOT_XML.sub(" ", text).split())
    if len(line) <= most:
        return line
    space = line.rfind(" ", most // 2, most)
    return line[: space if space > 0 else most - 1].rstrip(",:;.") + "…"


def _description(finding: Finding, wording: Wording) -> Iterator[str]:
    yield wording.message(finding.message)
    yield ""
    yield wording("bcf.rule", rule=wording(f"rule.{finding.rule}"))
    yield wording("bcf.clause", clause=finding.clause)
    if finding.measured is not None:
        yield wording("bcf.measured", value=_quantity(finding.measured, finding.unit, wording))
    if finding.limit is not None:
        yield wording("bcf.limit", value=_quantity(finding.limit, finding.unit, wording))
    if finding.location.storey:
        yield wording("bcf.storey", name=finding.location.storey)
    if finding.location.space:
        yield wording("bcf.room", name=finding.location.space)
    if (count := len(_selectable(finding))) > _MOST_SELECTED:
        yield wording("bcf.selected", selected=_MOST_SELECTED, count=count)
    yield wording("bcf.id", id=finding.id)


def _quantity(value: float, unit: str | None, wording: Wording) -> str:
    symbol = wording.unit(unit)
    return f"{wording.format_field(round(value, 4))} {symbol}".rstrip()


def _comments(finding: Finding, topic: UUID, date: XmlDateTime, wording: Wording) -> list[bcf.Comment]:
    if finding.waiver is None:
        return []
    guid = _derived(topic, "waiver", finding.waiver)
    text = wording("bcf.waived", reason=finding.waiver)
    return [bcf.Comment(guid=str(guid), date=date, author=_AUTHOR, comment=text)]


def _selectable(finding: Finding) -> list[str]:
    return list(filter(_IFC_GUID.fullmatch, dict.fromkeys(finding.guids)))


def _view(finding: Finding, topic: UUID) -> bcf.VisualizationInfo | None:
    guids = _selectable(finding)[:_MOST_SELECTED]
    point = finding.location.point
    point = point if point and all(map(math.isfinite, point)) else None
    if not guids and not point:
        return None
    selected = [bcf.Component(ifc_guid=guid) for guid in guids]
    return bcf.VisualizationInfo(
        # A tracker never changes a viewpoint that it knows, so another view needs another GUID.
        guid=str(_derived(topic, "view", guids, point and [f"{value:z.3f}" for value in point])),
        components=bcf.Components(
            view_setup_hints=bcf.ViewSetupHints(
                spaces_visible=False, space_boundaries_visible=False, openings_visible=False
            ),
            selection=bcf.ComponentSelection(component=selected) if selected else None,
            visibility=bcf.ComponentVisibility(default_visibility=True),
        ),
        perspective_camera=_camera(point) if point else None,
        clipping_planes=_cut_above(point) if point else None,
    )


def _camera(point: Point) -> bcf.PerspectiveCamera:
    return bcf.PerspectiveCamera(
        camera_view_point=_moved(point, _LOOK, -_DISTANCE_M),
        camera_direction=_direction(_LOOK),
        camera_up_vector=_direction(_UP),
        field_of_view=_FIELD_OF_VIEW,
    )


def _cut_above(point: Point) -> bcf.VisualizationInfoClippingPlanes:
    """Takes away the slabs and walls between the camera and the point. A plane's direction is the side it hides."""
    upwards = (0.0, 0.0, 1.0)
    plane = bcf.ClippingPlane(location=_moved(point, upwards, _CUT_ABOVE_M), direction=_direction(upwards))
    return bcf.VisualizationInfoClippingPlanes(clipping_plane=[plane])


def _moved(point: Point, along: Point, distance_m: float) -> bcf.Point:
    x, y, z = (round(float(start + step * distance_m), 6) for start, step in zip(point, along, strict=True))
    return bcf.Point(x=x, y=y, z=z)


def _direction(vector: Point) -> bcf.Direction:
    return bcf.Direction(x=vector[0], y=vector[1], z=vector[2])
