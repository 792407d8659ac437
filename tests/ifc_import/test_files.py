"""A file as people really save it gives the result of a clean one, and a damaged one a clear error."""

import io
import re
import zipfile

import ifcopenshell
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kit import COLD, STEEL, Model, enrich, faults, findings, inspect, loads, one_pipe, run, saved, size

import ifcplumb
from ifcplumb.ifc_import import limits
from ifcplumb.sample_models import Export, apartment_house

HOUSE = apartment_house(1, 1).replace(b"'Storey 1'", rb"'\X2\042D044204300436\X0\'")
RAW = re.sub(r"\\X2\\(\w+)\\X0\\", lambda found: bytes.fromhex(found[1]).decode("utf-16-be"), HOUSE.decode())


def zipped(*members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members:
            archive.writestr(name, content)
    return stream.getvalue()


SAVED = {
    "utf-8": RAW.encode(),
    "cp1251": RAW.encode("cp1251"),
    "bom": RAW.encode("utf-8-sig"),
    "utf-16": RAW.encode("utf-16"),
    "utf-16 big-endian": RAW.encode("utf-16-be"),
    "mixed": RAW.encode("cp1251").replace("Этаж".encode("cp1251"), "Этаж".encode()),
    "crlf": HOUSE.replace(b"\n", b"\r\n"),
    "one line": HOUSE.replace(b"\n", b""),
    "comments": b"\n/* it's */\n" + HOUSE.replace(b"DATA;", b"DATA;\n/* #1=A('; ENDSEC; */") + b"\x1a\0",
    "a path in the header": HOUSE.replace(b"'sample.ifc'", rb"'C:\plans\new.ifc'"),
    "an unknown entity": HOUSE.replace(b"DATA;", b"DATA;\n#900000=IFCVENDORTHING('kept');"),
}


@pytest.fixture(scope="module")
def expected():
    return ifcplumb.to_dict(size(HOUSE))


@pytest.mark.parametrize("form", SAVED)
def test_saved_forms(expected, form):
    assert ifcplumb.to_dict(size(SAVED[form])) == expected


@pytest.mark.parametrize("form", SAVED)
def test_the_enriched_copy_keeps_the_form(expected, form):
    content = SAVED[form]
    enriched = enrich(content, lang="ru")
    codec = {"utf-16": "utf-16", "utf-16 big-endian": "utf-16-be"}.get(form, "latin-1")
    before, after = content.decode(codec), enriched.decode(codec)
    end = before.rindex("ENDSEC")
    assert after.startswith(before[:end])
    assert after.endswith(before[end:])
    added = after[end : len(after) - len(before[end:])]
    assert added.isascii()
    assert added.count("\r\n") == (added.count("\n") if form == "crlf" else 0)
    assert enrich(enriched, lang="ru") == enriched
    assert ifcplumb.to_dict(size(enriched)) == expected


def test_an_archive_with_a_russian_name_in_capitals(tmp_path, expected):
    path = tmp_path / "Мой проект" / "ДОМ 1.IFCZIP"
    path.parent.mkdir()
    path.write_bytes(zipped(("модель/ДОМ.IFC", HOUSE), ("readme.txt", "x")))
    assert ifcplumb.to_dict(ifcplumb.size(path, output=path.parent / "вывод")) == expected
    assert (path.parent / "вывод" / "ДОМ 1.ifc").read_bytes() == enrich(HOUSE)


def test_a_western_code_page_is_told_from_the_cyrillic():
    assert inspect(one_pipe(name="Rücklauf Küche").encode("cp1252")).left_out[0].name == "Rücklauf Küche"


@pytest.mark.parametrize(
    "header", ["IFC4X3", "IFC4X3_RC3", "IFC4X3_ADD1", "IFC4X3_TC1", "ifc4x3_add2", "IFC4X1", "IFC4X2"]
)
def test_every_spelling_of_ifc4x3(header):
    content = apartment_house(1, 1, Export(schema="IFC4X3_ADD2")).replace(b"IFC4X3_ADD2", header.encode())
    assert loads(size(content)) == loads(size(HOUSE))
    assert f"'{header}'".encode() in enrich(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"%PDF-1.7", "line 1: this is not an IFC"),
        (b"<?xml version='1.0'?><ifcXML/>", "ifcXML"),
        (HOUSE[: len(HOUSE) // 2], r"line \d+: the file is truncated"),
        (HOUSE[:200], "truncated"),
        (RAW.encode("utf-16")[:5001], "cut short"),
        (HOUSE.replace(b"'IFC4'", b"'AUTOMOTIVE_DESIGN'"), "line 5: the schema is"),
        (HOUSE.replace(b"'Site'", b"'Site"), r"line \d+: not valid STEP"),
        (re.sub(rb"(?m)^#.*\n", b"", HOUSE), "no IfcProject"),
        (zipped(("a.ifc", HOUSE))[:500], "archive is truncated"),
        (zipped(("a.ifc", HOUSE), ("b.ifc", HOUSE)), "holds 2"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_unusable_files(content, cause):
    with pytest.raises(ifcplumb.InputError, match=rf"model0\.ifc: .*{cause}"):
        size(content)


def test_the_size_limits_refuse_at_once_under_a_memory_cap(tmp_path):
    resource = pytest.importorskip("resource", reason="needs a system that can cap memory")
    huge, bomb = tmp_path / "huge.ifc", tmp_path / "bomb.ifczip"
    with huge.open("wb") as stream:
        stream.write(HOUSE)
        stream.truncate(limits.MOST_FILE_BYTES + 1)
    with (
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=4) as archive,
        archive.open("a.ifc", "w") as stream,
    ):
        stream.write(HOUSE)
        for _ in range(1024):
            stream.write(b" " * 1024**2)

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (768 * 1024**2,) * 2)

    for path, cause in ((huge, "the limit is 2 GiB"), (bomb, "the limit is 200 times")):
        done = run("size", path, "-o", tmp_path / "out", preexec_fn=cap, env={"OPENBLAS_NUM_THREADS": "1"})
        assert (done.returncode, cause in done.stderr) == (2, True)


def small():
    model = Model()
    model.run(COLD, STEEL[15], (-2, 0, 0.2), (0, 0, 0.2), (0, 0, 0.7))
    model.tap((0, 0, 0.7))
    return model.content


SMALL = small()
PIECES = [
    b"",
    b"'",
    b"(",
    b")",
    b";",
    b",",
    b"$",
    b"#",
    b"#1",
    b"#77",
    b"\\",
    b"/*",
    b"\xd0",
    b"\x00",
    b"-",
    b"1.E308",
    b".T.",
    b"\n",
]


@settings(max_examples=300)
@given(
    st.lists(st.tuples(st.integers(0, len(SMALL)), st.integers(0, 6), st.sampled_from(PIECES)), min_size=1, max_size=3)
)
def test_damage_gives_results_or_an_input_error(edits):
    content = SMALL
    for at, cut, piece in edits:
        content = content[:at] + piece + content[at + cut :]
    try:
        enriched = enrich(content)
    except ifcplumb.InputError as error:
        refusal = str(error)
    else:
        remaining = iter(enriched)
        assert all(byte in remaining for byte in content)
        return
    assert "model0.ifc" in refusal


@given(
    st.text(st.characters(codec="utf-8", exclude_categories=["Cc"]), min_size=1), st.sampled_from(["utf-8", "utf-16"])
)
def test_any_unescaped_name_is_read_back(name, codec):
    written = name.replace("\\", "\\\\").replace("'", "''")
    assert inspect(one_pipe(name=f"x{written}x").encode(codec), {"systems": {"*": "cold"}}).pipes[0].name == f"x{name}x"


def test_duplicate_globalids_are_told_apart():
    first, second = re.findall(rb"IFCPIPESEGMENT\('([^']*)'", SMALL)
    content = SMALL.replace(second, first)
    results = size(content)
    assert [one.status for one in results.pipes] == ["sized"] * 2
    assert findings(results, "duplicate-guid")
    enriched = ifcopenshell.file.from_string(enrich(content).decode())
    guids = [one.GlobalId for one in enriched.by_type("IfcPropertySet")]
    assert len(set(guids)) == len(guids)
    assert all(one.IsDefinedBy for one in enriched.by_type("IfcPipeSegment"))


def renamed(content, seed):
    """With other GlobalIds, as from another tool."""
    return re.sub(rb"\('([0-3])[\w$]([\w$]{20})'", lambda found: b"('%s%s%s'" % (found[1], seed, found[2]), content)


def on_map(content, east, north, cosine=1.0, sine=0.0):
    context = re.search(rb"(#\d+)=IFCGEOMETRICREPRESENTATIONCONTEXT", content)[1].decode()
    lines = f"""#900001=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#900002=IFCPROJECTEDCRS('EPSG:1',$,$,$,$,$,#900001);
#900003=IFCMAPCONVERSION({context},#900002,{east},{north},0.,{cosine},{sine},$);\n"""
    return content.replace(b"ENDSEC;\nEND", lines.encode() + b"ENDSEC;\nEND")


def architect(**export):
    return renamed(apartment_house(2, 1, Export(**export), pipes=False), b"_")


PLUMBER = apartment_house(2, 1, Export(units="m"))
FAR = (500_000.0, 6_000_000.0, 0.0)


@pytest.mark.parametrize(
    "files",
    [
        lambda: (architect(schema="IFC2X3", units="ft"), PLUMBER),
        lambda: (apartment_house(2, 1, pipes=False), PLUMBER),
        lambda: (on_map(architect(origin=(10, 20, 0)), 499_990.0, 5_999_980.0), on_map(PLUMBER, *FAR[:2])),
        lambda: (architect(origin=FAR, rotation_deg=90), on_map(PLUMBER, *FAR[:2], 0.0, 1.0)),
        lambda: (on_map(architect(origin=FAR), *FAR[:2]), on_map(PLUMBER, *FAR[:2])),
        lambda: (on_map(architect(), *FAR[:2]), on_map(PLUMBER, 0.0, 0.0)),
        lambda: (on_map(architect(origin=(3000, 4000, 0)), 3000.0, 4000.0), on_map(PLUMBER, 3000.0, 4000.0)),
        lambda: (architect(origin=(0.3, 0, 0)), PLUMBER),
    ],
    ids=["units", "same ids", "origins", "one on the map", "the offset twice", "left at zero", "a city grid", "moved"],
)
def test_several_files_are_one_building(files):
    alone = size(PLUMBER)
    with saved(*files()) as paths:
        results = ifcplumb.size(*paths, output=paths[0].parent / "out")
        assert all(b"IfcPlumb_Building" in (path.parent / "out" / path.name).read_bytes() for path in paths)
    assert loads(results) == loads(alone)
    assert [(one.guid, one.space) for one in results.fixtures] == [(one.guid, one.space) for one in alone.fixtures]
    assert not faults(results)


def test_files_that_lie_apart_are_reported():
    with saved(architect(origin=(900, 0, 0)), PLUMBER) as paths:
        assert [one.message.key for one in findings(ifcplumb.size(paths), "broken-element")] == ["defect.apart"]


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8"])
def test_bytes_escaped_as_latin_letters(encoding):
    name = "".join(f"\\X\\{byte:02X}" for byte in "Стояк В1".encode(encoding))
    assert [(one.name, one.system) for one in inspect(one_pipe(name=name)).pipes] == [("Стояк В1", "cold")]


def test_several_buildings_in_one_file_have_their_own_inlets_and_consumers():
    first = apartment_house(3, 2)
    second = renamed(apartment_house(1, 1, Export(origin=(100, 0, 10))), b"_").replace(b"'Apartment house'", b"'Lodge'")
    moved = re.sub(rb"#(\d+)", lambda found: b"#%d" % (int(found[1]) + 500_000), second)
    entities = b"".join(re.findall(rb"(?m)^#.*\n", moved))
    both = first.replace(b"ENDSEC;\nEND", entities + b"ENDSEC;\nEND")
    assert loads(size(both)) == loads(size(first)) | loads(size(second))
    results = size(both, {"consumers": [{"kind": "office", "count": 5, "buildings": "Lodge"}]})
    assert [(one.kind, one.fixtures) for one in results.consumers] == [("office", 4), ("apartments-bath", 24)]
