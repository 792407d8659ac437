import random
import re

import pytest
from kit import COLD, HOT, IRON, STEEL, WASTE, Model, faults, findings, inspect, loads, pipe, size, without
from pytest import approx

from ifcplumb.sample_models import Export, apartment_house, products
from ifcplumb.topology.kinds import System

ON_THE_MAP = {"origin": (2_185_432.1, 6_178_765.4, 143.2), "rotation_deg": 37.0}


def with_links_missing(content):
    rng = random.Random(1)
    lines = content.splitlines(keepends=True)
    return b"".join(line for line in lines if b"IFCRELCONNECTSPORTS" not in line or rng.random() > 1 / 3)


def with_random_directions(content):
    rng = random.Random(2)
    return re.sub(rb"\.SOURCEANDSINK\.", lambda _: rng.choice([b".SOURCE.", b".SINK.", b".NOTDEFINED."]), content)


def with_ports_astray(content):
    ports = set(re.findall(rb"IFCDISTRIBUTIONPORT\('[^']*',[^,]*,\$,\$,\$,(#\d+)", content))
    origin = re.search(rb"(#\d+)=IFCAXIS2PLACEMENT3D", content)[1]
    return re.sub(
        rb"(?m)^(#\d+)=IFCLOCALPLACEMENT\(.*\)",
        lambda found: b"%s=IFCLOCALPLACEMENT($,%s)" % (found[1], origin) if found[1] in ports else found[0],
        content,
    )


SPOILED = {
    "no ports": ({"ports": False}, []),
    "no links": ({}, [lambda content: without(content, "IfcRelConnectsPorts")]),
    "a third of the links missing": ({}, [with_links_missing]),
    "random port directions": ({}, [with_random_directions]),
    "ports far from their elements": ({}, [with_ports_astray]),
    "meshes": ({"meshes": True}, []),
    "proxies": ({"proxies": True}, []),
    "no systems": ({"systems": False}, []),
    "map coordinates": (ON_THE_MAP, []),
    "all, with ports": (
        {"meshes": True, "proxies": True, "systems": False, **ON_THE_MAP},
        [with_links_missing, with_random_directions],
    ),
    "all, with no ports": ({"ports": False, "meshes": True, "proxies": True, "systems": False, **ON_THE_MAP}, []),
}


@pytest.fixture(scope="module")
def clean():
    return size(apartment_house(3, 2))


@pytest.mark.parametrize("schema", ["IFC4", "IFC2X3"])
@pytest.mark.parametrize("case", SPOILED)
def test_a_spoiled_house_gives_the_same_loads(clean, case, schema):
    options, spoilers = SPOILED[case]
    content = apartment_house(3, 2, Export(schema=schema, **options))
    for spoil in spoilers:
        content = spoil(content)
    results = size(content)
    assert loads(results) == loads(clean)
    assert [one.length_m for one in results.pipes] == approx([one.length_m for one in clean.pipes], abs=1e-5)
    assert [one.required_head_m for one in results.supplies] == approx(
        [one.required_head_m for one in clean.supplies], abs=1e-3
    )
    assert not faults(results)


def joints(*lines, project=None):
    """Of pipes drawn with no ports and no fittings."""
    model = Model(ports=False)
    for number, (system, product, start, end) in enumerate(lines):
        nudge = number * 1e-5  # lines that meet exactly would get a fitting
        model.run(system, product, *((x + nudge, y, z) for x, y, z in (start, end)))
    seen = model.inspect(project)
    return sorted(joint.method for joint in seen.joints), [round(miss.gap_mm) for miss in seen.near_misses]


MAIN = COLD, STEEL[25], (0, 0, 0), (4, 0, 0)


@pytest.mark.parametrize(
    ("other", "methods", "misses"),
    [
        ((COLD, STEEL[25], (4, 0, 0), (8, 0, 0)), ["end"], []),
        ((COLD, STEEL[25], (4.015, 0, 0), (8, 0, 0)), ["end"], []),
        ((COLD, STEEL[25], (4, 0, 0), (4, 3, 0)), ["end"], []),
        ((COLD, STEEL[25], (4.08, 0, 0), (8, 0, 0)), [], [80]),
        ((COLD, STEEL[25], (5, 0, 0), (8, 0, 0)), [], []),
        ((COLD, STEEL[25], (3.95, 0, 0), (8, 0, 0)), ["side"], []),  # pushed into a socket
        ((COLD, STEEL[15], (2, 0, 0), (2, 3, 0)), ["side"], []),
        ((COLD, STEEL[15], (2, 0.017, 0), (2, 3, 0)), ["side"], []),  # stops at the wall of the main
        ((COLD, STEEL[15], (2, 0.117, 0), (2, 3, 0)), [], [100]),
        ((COLD, STEEL[25], (2, -2, 0), (2, 2, 0)), [], []),  # crosses
        ((COLD, STEEL[15], (2, 0, 0.04), (2, 2, 0.04)), [], []),  # ends above it
        ((COLD, STEEL[15], (0, 0.028, 0), (4, 0.028, 0)), [], []),  # side by side
        ((COLD, STEEL[15], (4, 0.028, 0), (8, 0.028, 0)), [], []),  # end to end, on another line
        ((HOT, STEEL[25], (4, 0, 0), (8, 0, 0)), [], []),
        ((WASTE, IRON[50], (4.006, 0, 0), (8, 0, 0)), [], []),
        ((WASTE, IRON[50], (2, 0, 0), (2, 3, 0)), [], []),
    ],
)
def test_what_joins_a_main(other, methods, misses):
    assert joints(MAIN, other) == (methods, misses)


def test_the_project_file_sets_the_tolerance():
    other = COLD, STEEL[25], (4.08, 0, 0), (8, 0, 0)
    assert joints(MAIN, other, project={"joining": {"tolerance_mm": 100}}) == (["end"], [])


def test_two_branches_that_meet_on_a_riser_both_join_it():
    riser = COLD, STEEL[25], (0, 0, -2), (0, 0, 2)
    assert joints(riser, MAIN, (COLD, STEEL[25], (0, 0, 0), (-4, 0, 0))) == (["end", "side"], [])


def test_a_pipe_is_split_at_the_branches_on_its_side():
    model = Model(3, ports=False)
    (riser,) = model.run(COLD, STEEL[20], (0, 0, -1), (0, 0, 6.7))
    model.tap((0, 0, 6.7), products.BATH)
    for z in (0.7, 3.7):
        model.run(COLD, STEEL[15], (0, 0, z), (2, 0, z))
        model.tap((2, 0, z))
    results = model.size()
    parts = [(round(one.length_m, 3), one.fixtures) for one in results.sections if riser in one.pipes]
    assert parts == [(1.7, 3), (3.0, 2), (3.0, 1)]
    assert (pipe(results, riser).fixtures, pipe(results, riser).length_m) == (3, approx(7.7))


def test_a_near_miss_is_a_finding_until_the_project_file_joins_it():
    model = Model(2, ports=False)
    _, first = model.run(COLD, STEEL[20], (-4, 0, -1), (0, 0, -1), (0, 0, 3.7))
    model.tap((0, 0, 3.7))
    (second,) = model.run(COLD, STEEL[15], (0.2, 0, 0.7), (2, 0, 0.7))
    model.tap((2, 0, 0.7))
    (miss,) = findings(model.size(), "near-miss")
    assert (set(miss.guids), miss.measured) == ({first, second}, approx(200 - 13.4))
    joined = model.size({"joining": {"join": [[first, second]]}})
    assert (pipe(joined, first).fixtures, findings(joined, "near-miss")) == (2, [])


def test_the_project_file_separates_what_is_linked():
    model = Model()
    (guid,) = model.run(COLD, STEEL[20], (-4, 0, 0.7), (0, 0, 0.7))
    basin = model.tap((0, 0, 0.7))
    assert pipe(model.size({"joining": {"separate": [[guid, basin]]}}), guid).status == "unsized"


def test_a_link_between_media_is_refused_and_reported():
    model = Model()
    model.run(COLD, STEEL[20], (-4, 0, 0), (0, 0, 0))
    model.run(WASTE, IRON[50], (0, 0, 0), (4, 0, 0))
    assert [one.message.key for one in findings(model.size(), "cross-connection")] == ["finding.cross-connection"]


def linked_too(content, first, second):
    ports = re.findall(rb"(#\d+)=IFCDISTRIBUTIONPORT", content)
    link = b"#999999=IFCRELCONNECTSPORTS('0000000000000000000000',$,$,$,%s,%s,$);\n" % (ports[first], ports[second])
    return content.replace(b"ENDSEC;\nEND", link + b"ENDSEC;\nEND")


def test_repeated_self_and_far_links_change_nothing():
    model = Model()
    model.run(COLD, STEEL[20], (-4, 0, 0.2), (0, 0, 0.2), (4, 0, 0.2), (4, 0, 0.7))
    model.tap((4, 0, 0.7))
    expected = loads(model.size())
    # The ports are those of the two elbows, and then of the three pipes.
    for first, second, key in ((5, 0, None), (4, 5, "defect.self-link"), (5, 8, "defect.far-link-dropped")):
        results = size(linked_too(model.content, first, second))
        assert loads(results) == expected
        assert [one.message.key for one in findings(results, "port-link")] == [key] * bool(key)


MIXER = products.FixtureProduct("Смеситель для ванны", "NOTDEFINED", (((-0.1, 0.0, 0.8), (0.1, 0.15, 0.9)),))
HEAD = products.FixtureProduct("Dusche", "NOTDEFINED", (((-0.1, 0.2, 2.0), (0.1, 0.4, 2.05)),))
TRAY = products.FixtureProduct("Duschwanne", "NOTDEFINED", (((-0.45, 0.0, 0.0), (0.45, 0.9, 0.1)),))


def test_a_mixer_goes_with_the_fixture_that_it_is_made_for():
    model = Model(ports=False)
    bath, basin = model.fixture(products.BATH, (0, 0, 0), {}), model.fixture(products.BASIN, (0.6, 0, 0), {})
    model.fixture(MIXER, (0.3, 0, 0), {})
    model.run(COLD, STEEL[15], (0.3, -4, 0.85), (0.3, 0, 0.85))
    assert {one.guid: one.systems for one in model.size().fixtures} == {bath: ("cold",), basin: ()}


def test_a_shower_in_two_elements_is_one_and_two_showers_are_two():
    model = Model(ports=False)
    for x in (0, 0.9):
        model.fixture(TRAY, (x, 0, 0), {})
        model.fixture(HEAD, (x, 0.01, 0), {})
    assert [(one.kind, len(one.parts)) for one in model.inspect().fixtures] == [("shower", 1)] * 2


def test_stubs_under_a_fixture_with_no_ports_reach_it():
    model = Model(ports=False)
    model.fixture(products.BASIN, (0, 0, 0), {})
    model.run(COLD, STEEL[15], (0.08, -4, 0.5), (0.08, 0, 0.5))
    model.run(WASTE, IRON[50], (0, -4, 0.3), (0, 0, 0.42))
    assert [joint.method for joint in model.inspect().joints] == ["reach"] * 2
    assert model.size().fixtures[0].systems == ("cold", "waste")


def test_a_boiler_does_not_bring_the_heating_into_the_hot_water():
    model = Model(systems=False)
    model.device(products.HEATER, (0, 0, 1))
    (cold,) = model.run(COLD, STEEL[20], (-4, 0, 1), (0, 0, 1))
    hot = model.run(HOT, STEEL[20], (0, 0, 1), (4, 0, 1), (4, 0, 0.7))
    model.tap((4, 0, 0.7), system=HOT)
    (heating,) = model.run(System.HEATING, STEEL[20], (0, 0, 1), (0, 4, 1))
    model.device(products.DeviceProduct("Radiator", "IfcSpaceHeater", "CONVECTOR", 0.2, 0.4), (0, 4, 1))
    seen = inspect(model.content)
    assert {one.guid: one.system for one in seen.pipes} == {cold: "cold"} | dict.fromkeys(hot, "hot")
    assert heating in [one.guid for one in seen.left_out]


def test_a_branch_drawn_from_fixture_to_fixture():
    model = Model(ports=False)
    (inlet,) = model.run(COLD, STEEL[20], (-4, 0.1, 0.75), (0, 0.1, 0.75))
    for x in (0, 1, 2):
        model.fixture(products.BASIN, (x, 0, 0), {})
    for x in (0, 1):
        model.run(COLD, STEEL[15], (x + 1e-5, 0.1, 0.75), (x + 1, 0.1, 0.75))
    assert pipe(model.size(), inlet).fixtures == 3


def test_a_pipe_drawn_twice_is_no_loop():
    model = Model(ports=False)
    model.run(COLD, STEEL[20], (-4, 0, 0.2), (0, 0, 0.2))
    for nudge in (1e-5, 2e-5):
        model.run(COLD, STEEL[20], (nudge, 0, 0.2), (3 + nudge, 0, 0.2))
    model.run(COLD, STEEL[20], (3, 0, 0.2), (3, 0, 0.7))
    model.tap((3, 0, 0.7))
    results = model.size()
    assert [one.status for one in results.pipes] == ["sized"] * 3
    assert [one.message.key for one in findings(results, "broken-element")] == ["defect.doubled"]


def test_a_washing_machine_and_its_tap_are_one_fixture():
    model = Model(ports=False)
    model.fixture(
        products.FixtureProduct("Стиральная машина", "NOTDEFINED", (((-0.3, 0, 0), (0.3, 0.6, 0.85)),)), (0, 0, 0), {}
    )
    model.fixture(products.FixtureProduct("Смеситель", "NOTDEFINED", MIXER.blocks), (0.1, 0, 0), {})
    assert [(one.kind, len(one.parts)) for one in model.inspect().fixtures] == [("washing_machine", 1)]
