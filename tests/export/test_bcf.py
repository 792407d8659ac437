import io
import re
import time
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import xmlschema
from bcf.bcfxml import load
from kit import residents
from pytest import approx

import ifcplumb
from ifcplumb.calc.results import Finding, Location, Severity
from ifcplumb.export.bcf_findings import bcf_bytes
from ifcplumb.export.wording import Wording
from ifcplumb.sample_models import apartment_house
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say
from ifcplumb.topology.model_file import Holder, ModelFile, Units

SCHEMAS = Path(__file__).parents[1] / "support" / "bcf_schemas"
SCHEMA_OF = {"bcf.version": "version", "project.bcfp": "project", "markup.bcf": "markup", "viewpoint.bcfv": "visinfo"}
LOW_HEAD = residents(200, supply={"guaranteed_head_m": 10})


def guid(number):
    return f"{number:022d}"


def too_fast(name):
    place = say("place", name=name)
    return say("finding.velocity", place=place, velocity=3.4, size="DN15", limit=3)


FILE = ModelFile(b"", None, 0, "IFC4", Units(), None, Holder(1, guid(0)), (), frozenset(), {})
REMEDY = say("place", name="Take DN25.")
FINDING = Finding(
    id="water-velocity-00000001",
    rule="water-velocity",
    severity=Severity.ERROR,
    clause=say("clause.appendix", code="Code", number=6),
    message=too_fast("Riser").followed_by(REMEDY),
    remedy=REMEDY,
    guids=(guid(1), guid(2)),
    measured=3.4000001,
    limit=3.0,
    unit="m/s",
    location=Location("Ground floor", "Kitchen", (4.0, 5.0, 6.0)),
)


@cache
def schema(name):
    return xmlschema.XMLSchema(SCHEMAS / f"{name}.xsd")


def valid_members(content):
    """Each file of the archive, once it has met its schema, and each topic the archive's own extensions."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
        assert len(members) == len(archive.namelist())
    extended = xmlschema.XMLSchema(members["extensions.xsd"].decode(), base_url=str(SCHEMAS))
    for name in members.keys() - {"extensions.xsd"}:
        schema(SCHEMA_OF[name.rpartition("/")[2]]).validate(io.BytesIO(members[name]))
        if name.endswith("markup.bcf"):
            extended.validate(io.BytesIO(members[name]))
    return members


def topics_in(path):
    valid_members(path.read_bytes())
    with load(path) as read:
        assert read.version.version_id == "2.1"
        topics = list(read.topics.values())
        for one in topics:
            assert len(one.viewpoints) == len(one.markup.viewpoints)  # read while the archive is open
        return topics


def view(topic):
    return topic.viewpoints["viewpoint.bcfv"].visualization_info


def selection(topic):
    return topic.viewpoints["viewpoint.bcfv"].get_selected_guids()


def vector(value):
    return np.array([value.x, value.y, value.z])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "house.ifc"
    path.write_bytes(apartment_house(1, 2))
    return ifcplumb.check(path)


@pytest.fixture
def export(results, tmp_path):
    def topics(*findings, file=FILE, models=("house",), lang="en"):
        path = tmp_path / "made.bcf"
        path.write_bytes(bcf_bytes(replace(results, findings=findings, waived=()), file, models, Wording(lang)))
        return topics_in(path)

    return topics


@pytest.mark.parametrize("run", [ifcplumb.check, ifcplumb.size])
def test_each_finding_is_an_open_topic_that_selects_its_elements(run, house, tmp_path):
    results = run(house, project=LOW_HEAD, output=tmp_path / "out", formats=["bcf"])
    topics = topics_in(tmp_path / "out" / "findings.bcf")
    assert "supply-head" in {finding.rule for finding in results.findings}
    for finding, one in zip(results.findings, topics, strict=True):
        assert one.topic.description.startswith(Wording("en").message(finding.message))
        assert one.topic.description.endswith(finding.id)
        assert (one.topic.topic_status, one.topic.labels, one.comments) == ("Open", [finding.rule], [])
        assert one.topic.creation_author == "ifcplumb"
        assert [file.filename for file in one.header.file] == ["house.ifc"]
        assert selection(one) == list(finding.guids)
        assert view(one).guid == one.markup.viewpoints[0].guid


def test_a_waiver_closes_the_same_topic_and_gives_its_reason(house, tmp_path):
    waived = LOW_HEAD | {"waivers": [{"rule": "supply-head", "reason": "The pump is in the next block."}]}
    found = []
    for name, project in (("before", LOW_HEAD), ("after", waived)):
        ifcplumb.check(house, project=project, output=tmp_path / name, formats=["bcf"])
        topics = topics_in(tmp_path / name / "findings.bcf")
        found.append({one.guid: one for one in topics if one.topic.labels == ["supply-head"]})
    before, after = found
    assert before
    assert before.keys() == after.keys()
    for one in after.values():
        assert one.topic.topic_status == "Closed"
        assert [comment.comment for comment in one.comments] == ["Waived: The pump is in the next block."]


def test_the_same_input_gives_the_same_bytes_a_day_later(house, tmp_path, monkeypatch):
    ifcplumb.check(house, project=LOW_HEAD, output=tmp_path / "first", formats=["bcf"])
    tomorrow = time.time() + 86_400
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    ifcplumb.check(house, project=LOW_HEAD, output=tmp_path / "second", formats=["bcf"])
    assert (tmp_path / "first" / "findings.bcf").read_bytes() == (tmp_path / "second" / "findings.bcf").read_bytes()


@pytest.mark.parametrize(
    ("name", "sound", "spoiled"),
    [
        ("markup.bcf", b"CreationAuthor>", b"Author>"),
        ("markup.bcf", b">High<", b">Urgent<"),  # only the extensions forbid it
        ("viewpoint.bcfv", b">60.0<", b">61.0<"),  # BCF 3.0 would allow it
        ("viewpoint.bcfv", guid(1).encode(), b"#123"),
        ("project.bcfp", b"ProjectId", b"Id"),
        ("bcf.version", b"VersionId", b"Id"),
    ],
)
def test_a_spoiled_file_does_not_meet_its_schema(results, name, sound, spoiled):
    members = valid_members(bcf_bytes(replace(results, findings=(FINDING,)), FILE, ["house"], Wording("en")))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for member, content in members.items():
            archive.writestr(member, content.replace(sound, spoiled) if member.endswith(name) else content)
    with pytest.raises(xmlschema.XMLSchemaValidationError):
        valid_members(stream.getvalue())


def test_no_findings_give_a_valid_empty_file(export):
    assert export() == []


def test_a_topic_tells_the_whole_finding(export):
    [one] = export(FINDING, models=("plumbing", "walls"))
    assert one.topic.title == "Riser: 3.40 m/s in DN15, limit 3 m/s."
    assert one.topic.description.splitlines() == [
        "Riser: 3.40 m/s in DN15, limit 3 m/s. Take DN25.",
        "",
        "Rule: " + Wording("en")("rule.water-velocity"),
        "Clause: Code, appendix 6",
        "Measured: 3.4 m/s",
        "Limit: 3 m/s",
        "Storey: Ground floor",
        "Room: Kitchen",
        "Id: water-velocity-00000001",
    ]
    assert [file.filename for file in one.header.file] == ["plumbing.ifc", "walls.ifc"]


def test_what_a_finding_lacks_is_left_out_and_zero_is_not(export):
    [one] = export(replace(FINDING, measured=0.0, limit=None, unit="furlong", location=Location()))
    assert one.topic.description.splitlines()[4:] == ["Measured: 0 furlong", "Id: water-velocity-00000001"]


def test_russian_words_the_text_and_keeps_the_trackers_terms(export):
    message = say("finding.tank-head", system=System.COLD, shortfall=1.0)
    [one] = export(replace(FINDING, message=message), lang="ru")
    assert Wording("ru").format_field(System.COLD) in one.topic.title
    assert "3,4 м/с" in one.topic.description
    assert (one.topic.topic_type, one.topic.topic_status) == ("Error", "Open")


def test_type_and_priority_follow_the_severity(export):
    topics = export(*(replace(FINDING, id=severity.value, severity=severity) for severity in Severity))
    graded = [(one.topic.topic_type, one.topic.priority) for one in topics]
    assert graded == [("Error", "High"), ("Warning", "Medium"), ("Information", "Low")]


def test_a_topics_guid_follows_the_id_and_the_building_and_nothing_else(export):
    [first] = export(FINDING)
    revised = replace(FINDING, message=too_fast("Main"), location=Location(point=(0.0, 0.0, 0.0)))
    [later] = export(revised, models=("house-rev-b",), lang="ru")
    assert later.guid == first.guid
    assert view(later).guid != view(first).guid
    assert export(replace(FINDING, id="water-velocity-00000002"))[0].guid != first.guid
    assert export(FINDING, file=replace(FILE, building=Holder(1, guid(9))))[0].guid != first.guid


def test_models_with_no_building_are_told_apart_by_name(export):
    bare = replace(FILE, building=None)
    assert export(FINDING, file=bare, models=("a",))[0].guid != export(FINDING, file=bare, models=("b",))[0].guid


def test_findings_with_one_id_stay_two_topics(export):
    assert len(export(FINDING, FINDING)) == 2


def test_a_long_name_leaves_room_in_the_title_for_the_fault(export):
    [one] = export(replace(FINDING, message=too_fast("Pipe " * 50)))
    assert re.fullmatch(r"(Pipe )+Pipe…: 3\.40 m/s in DN15, limit 3 m/s\.", one.topic.title)


def test_a_long_title_is_cut_at_a_word(export):
    message = say("finding.no-fixtures", kinds=("apartments-bath",) * 20)
    [one] = export(replace(FINDING, message=message))
    assert 80 < len(one.topic.title) <= 100
    assert one.topic.title.endswith(" apartments-bath…")


@pytest.mark.parametrize("point", [(0.0, 0.0, 0.0), (4.0, -5.0, 6.0), (2e7 + 0.123, -2e7 + 0.456, 150.789)])
def test_the_camera_looks_down_at_the_point_from_close_by(export, point):
    [one] = export(replace(FINDING, location=Location(point=point)))
    camera = view(one).perspective_camera
    eye, look, up = map(vector, (camera.camera_view_point, camera.camera_direction, camera.camera_up_vector))
    assert (look @ look, up @ up, look @ up) == approx((1, 1, 0), abs=1e-12)
    distance = (point - eye) @ look
    assert 2 <= round(distance, 5) <= 3
    assert eye + distance * look == approx(point, abs=1e-5, rel=0)
    assert look[2] < 0 < up[2]
    assert np.cross(look, up)[2] == approx(0, abs=1e-12)  # the horizon is level

    [plane] = view(one).clipping_planes.clipping_plane
    origin, hidden = vector(plane.location), vector(plane.direction)
    slab = np.add(point, (0, 0, 0.2))
    assert (point - origin) @ hidden < 0 < (slab - origin) @ hidden


def test_everything_is_visible_but_the_spaces(export):
    components = view(export(FINDING)[0]).components
    assert components.visibility.default_visibility is True
    assert components.visibility.exceptions is None
    assert components.view_setup_hints.spaces_visible is False


@pytest.mark.parametrize("point", [None, (float("nan"), 0.0, 0.0), (0.0, float("inf"), 0.0)])
def test_with_no_point_there_is_no_camera(export, point):
    [one] = export(replace(FINDING, location=Location(point=point)))
    assert selection(one) == [guid(1), guid(2)]
    assert (view(one).perspective_camera, view(one).clipping_planes) == (None, None)


def test_only_valid_global_ids_are_selected(export):
    invalid = ("#123", "", "Я" * 22, "0" * 21, "0" * 23, guid(3) + "\n")
    some, none, nothing = export(
        replace(FINDING, guids=(*invalid, "0aZ_$" + "0" * 17, guid(1), guid(1))),
        replace(FINDING, guids=invalid),
        replace(FINDING, guids=invalid, location=Location()),
    )
    assert selection(some) == ["0aZ_$" + "0" * 17, guid(1)]
    assert selection(none) is None
    assert view(none).perspective_camera
    assert nothing.viewpoints == {}


def test_a_selection_stops_at_a_thousand_and_says_so(export):
    guids = tuple(map(guid, range(1001)))
    [one] = export(replace(FINDING, guids=("#1", *guids)))
    assert selection(one) == list(guids[:1000])
    assert "1000 of 1001" in one.topic.description


@pytest.mark.parametrize(
    ("header", "date"),
    [
        (b"FILE_NAME('a.ifc','2024-05-06T07:08:09',(''));", "2024-05-06T07:08:09"),
        (b"FILE_NAME ('it''s, (a)', '2024-05-06T07:08:09-03:00');", "2024-05-06T07:08:09-03:00"),
        (b"FILE_NAME(\r\n/* name */ '',\r\n/* time_stamp */ '2024-05-06T07:08:09Z');", "2024-05-06T07:08:09Z"),
        (b"FILE_NAME($,'2024-05-06');", "2024-05-06T00:00:00"),
        (b"FILE_NAME('','');", None),
        (b"FILE_NAME('',$,('2024-05-06'));", None),
        (b"FILE_NAME('','2024-13-45T07:08:09');", None),
        (b"FILE_NAME('','2024-05-06T07:08:09+23:00');", None),
        (b"FILE_NAME('','\xff\xfe');", None),
        (b"", None),
    ],
)
def test_the_date_is_the_models_own(export, header, date):
    [one] = export(FINDING, file=replace(FILE, content=b"ISO-10303-21;\nHEADER;\n" + header))
    assert str(one.topic.creation_date) == (date or "2000-01-01T00:00:00")
    assert one.header.file[0].date == (one.topic.creation_date if date else None)


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("</Title><b a='\"'>&amp; & ]]> <![CDATA[ {0} <!--", None),
        ("Мойка № 1 🚰", None),
        ("я" * 10_000, None),
        ("a\x00b\x0bc\x1bd\ufffee\uffff.", "a b c d e ."),
        ("a\ud800b\udfffc", "a b c"),
    ],
    ids=["markup", "cyrillic", "long", "control", "surrogates"],
)
def test_a_users_text_stays_text(export, results, text, kept):
    kept = kept or text
    finding = replace(FINDING, message=too_fast(text), location=Location(text, text), waiver=text)
    file = replace(FILE, building=Holder(1, text))
    [one] = export(finding, file=file, models=(text,))
    assert one.topic.title.startswith(kept[:20])
    assert len(one.topic.title) <= 100
    assert one.topic.description.count(kept) == 3
    assert one.comments[0].comment == f"Waived: {kept}"
    assert one.header.file[0].filename == f"{kept}.ifc"
    project = valid_members(bcf_bytes(results, file, [text], Wording("en")))["project.bcfp"]
    assert ElementTree.fromstring(project).findtext("Project/Name") == kept
