import io
import math
import os
import re
import subprocess
import sys
import warnings
from dataclasses import replace
from functools import cache
from itertools import pairwise
from xml.etree import ElementTree

import ezdxf
import pytest
import shapely
from kit import residents, saved, without
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from PIL import Image
from pytest import approx

from ifcplumb import pipeline
from ifcplumb.calc.calculation import calculate
from ifcplumb.calc.proposal import size_with_proposal
from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.captions import name_list
from ifcplumb.export.drawing.composition import sheets
from ifcplumb.export.drawing.drawings import drawings
from ifcplumb.export.drawing.dxf import dxf_bytes
from ifcplumb.export.drawing.head_diagram import head_diagram
from ifcplumb.export.drawing.isometry import frontal
from ifcplumb.export.drawing.labels import Label, Need
from ifcplumb.export.drawing.png import png_pages
from ifcplumb.export.drawing.sheet import Drawing, Line, Text
from ifcplumb.export.drawing.svg import svg
from ifcplumb.export.drawing.view import View
from ifcplumb.export.wording import Wording
from ifcplumb.ifc_import.reader import FabricUse
from ifcplumb.sample_models import Export, apartment_house, plan

EN, RU = Wording("en"), Wording("ru")
HOSTILE = ["</script><img onerror=alert(1)>", "=1+1", "%%c 5%%%d", r"a\Pb", "^J^", r"\U+0041", "%<field>%", "$x^$ {0}"]


def sized(content, project=None):
    with saved(content) as paths:
        settings = pipeline.project_of(paths, project)
        building, network, _ = pipeline.read_network(paths, settings, None, FabricUse.PROPOSE)
    if not settings.layout.propose:
        return calculate(network, settings.design), network
    return size_with_proposal(building, network, settings.design, settings.hints, settings.layout)[:2]


@cache
def house(pipes=True):
    """Three storeys of two flats."""
    return sized(apartment_house(3, 2, pipes=pipes), residents(18, supply={"guaranteed_head_m": 30}))


@cache
def real(shared, name):
    return sized((shared / "models" / f"{name}.ifc").read_bytes())


def texts(*sheets_):
    return [shape.text for sheet in sheets_ for shape in sheet.shapes if isinstance(shape, Text)]


def titled(sheets_, start):
    (found,) = [sheet for sheet in sheets_ if sheet.title.startswith(start)]
    return found


def read(content):
    return ezdxf.read(io.StringIO(content.decode()))


def with_building(network, **changes):
    return replace(network, building=replace(network.building, **changes))


@cache
def glyph_box(text):
    """From the font's own outlines, in capital heights."""
    font = FontProperties("DejaVu Sans")
    points = TextPath((0, 0), text.replace("$", r"\$"), 1, font).vertices
    return shapely.MultiPoint(points / TextPath((0, 0), "H", 1, font).vertices[:, 1].max()).envelope


def inked(text):
    onto_sheet = Affine2D().scale(text.height).rotate_deg(text.angle_deg).translate(text.start.real, text.start.imag)
    return shapely.transform(glyph_box(text.text), onto_sheet.transform)


def assert_legible(sheet):
    words = [shape for shape in sheet.shapes if isinstance(shape, Text)]
    boxes = [inked(text) for text in words]
    index = shapely.STRtree(boxes)
    assert [(words[i].text, words[j].text) for i, j in index.query(boxes, "intersects").T if i < j] == []
    assert shapely.box(0, 0, sheet.width_mm, sheet.height_mm).contains(shapely.GeometryCollection(boxes))
    for shape in sheet.shapes:
        if isinstance(shape, Line) and shape.layer.name.endswith(("-PIPES", "-PROPOSED")):
            pipe = shapely.LineString([(point.real, point.imag) for point in shape.points])
            assert [words[i].text for i in index.query(pipe, "intersects")] == []


def test_plans_come_first_and_like_storeys_share_one():
    assert [sheet.title for sheet in drawings(*house(), EN)] == [
        "Plan: Basement (–2.600)",
        "Typical plan: Storey 1 (±0.000); storeys alike: 3",
        *(
            f"{kind} of {system}"
            for system in ("В1 (cold water)", "Т3 (hot water)", "К1 (sewer)")
            for kind in ("Scheme", "Details")
        ),
    ]


def test_a_storey_that_differs_has_its_own_plan():
    results, network = house()
    fixtures = list(network.building.fixtures)
    fixtures.remove(next(one for one in fixtures if one.storey.name == "Storey 2"))
    titles = [sheet.title for sheet in drawings(results, with_building(network, fixtures=tuple(fixtures)), EN)]
    assert titles[1:3] == ["Typical plan: Storey 1 (±0.000); storeys alike: 2", "Plan: Storey 2 (+3.000)"]


def test_a_plan_names_the_risers_inlets_outlets_and_rooms():
    results, network = house()
    basement, typical, *_ = drawings(results, network, RU)
    for sheet in (basement, typical):
        assert {riser.name for riser in results.risers} <= set(texts(sheet))
    assert {"Ввод В1-1", "Ввод Т3-1", "Выпуск К1-1", "Выпуск К1-2"} <= set(texts(basement))
    assert f"DN100 i={round(results.outlets[0].slope, 3)}".replace(".", ",") in texts(basement)
    assert " ".join(texts(typical)).count("Kitchen") == 2


def test_the_isometry_is_frontal_and_not_foreshortened():
    assert [frontal(point) for point in ((1, 0, 0), (0, 0, 1))] == [1, 1j]
    assert frontal((0, math.sqrt(2), 0)) == approx(1 + 1j)


def test_a_scheme_shows_one_of_each_riser_and_branch():
    sheets_ = drawings(*house(), RU)
    scheme, details = texts(titled(sheets_, "Схема системы В1")), texts(titled(sheets_, "Узлы системы В1"))
    # The far riser dictates, so it is the one that is drawn.
    assert {"Ст В1-1", "Ст В1-2", "как Ст В1-2"} <= set(scheme)
    assert [scheme.count(text) for text in ("Узел 1", "Узел 2", "±0,000", "+3,000", "+6,000")] == [3, 0, 1, 1, 1]
    assert "Узел 1 (Ст В1-2, пол на отм. +6,000)" in details
    assert [details.count(name) for name in ("ванна", "мойка", "умывальник", "унитаз")] == [1] * 4


def test_every_section_of_the_dictating_way_is_numbered():
    results, network = house()
    shown = set(texts(*drawings(results, network, EN)))
    assert {row.section for supply in results.supplies for row in supply.rows} <= shown


def test_floor_levels_are_a_storey_apart_at_the_sheets_scale():
    scheme = titled(drawings(*house(), EN), "Scheme of К1")
    floors = sorted(shape.points[0].imag for shape in scheme.shapes if shape.layer is layers.FLOORS)
    assert [b - a for a, b in pairwise(floors)] == approx([1000 * plan.STOREY_HEIGHT / scheme.scale] * 3)


def test_sizes_are_the_required_ones_and_an_unsized_pipe_is_starred():
    results, network = house()
    pipes = [
        replace(pipe, required=replace(pipe.required, size="99x9.9") if pipe.system == "cold" else None)
        for pipe in results.pipes
    ]
    sheets_ = drawings(replace(results, pipes=tuple(pipes)), network, RU)

    def sizes(start):
        return {shape.text for shape in titled(sheets_, start).shapes if shape.layer is layers.SIZES}

    assert sizes("Схема системы В1") == {"Ø99×9,9"}
    drawn = {f"{pipe.modelled.size}*" for pipe in results.pipes if pipe.system == "hot"}
    assert {*sizes("Схема системы Т3"), *sizes("Узлы системы Т3")} == drawn


def test_arrows_on_drains_point_downhill():
    detail = titled(drawings(*house(), EN), "Details of К1")
    # The flat's drain runs along x to the stack, which stands at its greater end.
    arrows = [shape.rings[0] for shape in detail.shapes if hasattr(shape, "rings")][:-1]  # the last is the legend's
    assert arrows
    assert all(tip.real > (left.real + right.real) / 2 for tip, left, right in arrows)
    assert {"DN50 i=0.03", "DN100 i=0.02"} <= set(texts(detail))  # the fixed slopes of 18.2


def test_proposed_pipes_are_said_to_be():
    sheets_ = drawings(*house(pipes=False), EN)
    assert all("proposed by ifcplumb" in " ".join(texts(sheet)) for sheet in sheets_)
    assert "V1-PROPOSED" in read(dxf_bytes(sheets_[:1], EN)).layers


@pytest.mark.parametrize("pipes", [True, False])
@pytest.mark.parametrize("wording", [EN, RU], ids=["en", "ru"])
def test_labels_keep_off_one_another_and_off_the_pipes(pipes, wording):
    results, network = house(pipes)
    for sheet in (*drawings(results, network, wording), *(head_diagram(one, wording) for one in results.supplies)):
        assert_legible(sheet)


@pytest.mark.parametrize("name", ["renga_flat_vk", "revit24_house_cold", "revit21_ru_house2", "sketchup_sewer"])
def test_real_models_are_legible_and_pass_the_audit(shared, name):
    sheets_ = drawings(*real(shared, name), RU)
    assert len(sheets_) >= 2
    for sheet in sheets_:
        assert_legible(sheet)
    auditor = read(dxf_bytes(sheets_, RU)).audit()
    assert (auditor.errors, auditor.fixes) == ([], [])


def test_a_riser_that_would_hide_another_is_drawn_apart(shared):
    """Three of this house's four risers stand within a metre and a half of one another in the projection."""
    sheets_ = drawings(*real(shared, "revit24_house_cold"), EN)
    shown = texts(titled(sheets_, "Scheme"))
    assert shown.count("drawn apart") == 2
    assert sorted(shown.count(f"Ст В1-{number}") for number in range(1, 5)) == [1, 1, 2, 2]


def test_proposed_pipes_among_modelled_ones_are_dashed():
    results, network = house()
    pipes = tuple(replace(pipe, proposed=pipe.system == "hot") for pipe in results.pipes)
    basement = drawings(replace(results, pipes=pipes), network, EN)[0]
    assert {layer.name for layer in basement.by_layer() if layer.dashes_mm} == {"T3-PROPOSED"}
    document = read(dxf_bytes([basement], EN))
    assert document.layers.get("T3-PROPOSED").dxf.linetype != "Continuous"
    assert not document.audit().has_fixes


def test_in_a_crowd_only_minor_labels_are_left_out_and_they_are_counted():
    labels = [Label(0j, ((f"major {i}", layers.NAMES),)) for i in range(150)]
    labels += [Label(0j, ((f"minor {i}", layers.NAMES),), need=Need.MINOR) for i in range(50)]
    (sheet,) = sheets("Crowd", [View(100, labels=labels)], EN)
    assert_legible(sheet)
    major, minor = (sum(text.startswith(need) for text in texts(sheet)) for need in ("major", "minor"))
    assert major == 150
    assert f"Minor labels left out for lack of room: {50 - minor}." in texts(sheet)


def test_a_plan_needs_no_spaces_storeys_or_pipes():
    results, network = house()
    assert drawings(results, with_building(network, spaces=(), storeys=(), parts=()), EN)[0].title == "Plan"
    content = without(apartment_house(1, 1, pipes=False), "IfcSpace")
    (sheet,) = drawings(*sized(content, {"layout": {"propose": False}}), EN)
    assert any(shape.layer is layers.FIXTURES for shape in sheet.shapes)
    assert not read(dxf_bytes([], EN)).audit().has_errors


def test_a_turned_building_at_map_coordinates_is_drawn_along_its_own_axes():
    straight, turned = (
        drawings(*sized(apartment_house(2, 1, export)), EN)
        for export in (Export(), Export(origin=(412_000.0, 6_180_000.0, 0.0), rotation_deg=31.0))
    )
    assert [(one.title, one.scale) for one in turned] == [(one.title, one.scale) for one in straight]
    assert [one.width_mm for one in turned] == approx([one.width_mm for one in straight], abs=8)
    rooms = [shape for shape in turned[1].shapes if shape.layer is layers.ROOMS]
    assert rooms
    assert all(min(abs((b - a).real), abs((b - a).imag)) < 0.1 for room in rooms for a, b in pairwise(room.points))


def test_the_dxf_is_sound_layered_and_at_true_size():
    document = read(dxf_bytes(drawings(*house(), RU), RU))
    auditor, space = document.audit(), document.modelspace()
    assert (auditor.errors, auditor.fixes) == ([], [])
    used = {entity.dxf.layer for entity in space}
    assert {"V1-PIPES", "T3-PIPES", "K1-PIPES", "TEXT-SIZES", "TEXT-SECTIONS", "TEXT-LEVELS", "PLAN-WALLS"} <= used
    assert used <= {layer.dxf.name for layer in document.layers}
    assert {document.styles.get(text.dxf.style).dxf.font for text in space.query("TEXT")} == {"arial.ttf"}
    assert any(re.fullmatch(r"Схема системы К1 \(канализация\)\. М 1:\d+", one.dxf.text) for one in space.query("TEXT"))
    assert document.units == ezdxf.units.MM
    rooms = [shapely.Polygon(list(line.vertices())).bounds for line in space.query('*[layer=="PLAN-ROOMS"]')]
    (basement,) = [one.outline.bounds for one in house()[1].building.spaces if one.storey.name == "Basement"]
    assert rooms[0][2] - rooms[0][0] == approx(1000 * (basement[2] - basement[0]), abs=1)
    frames = [shapely.Polygon(list(line.vertices())) for line in space.query('*[layer=="FRAMES"]')]
    assert not any(a.intersects(b) for a, b in pairwise(frames))
    centre = document.viewports.get("*Active")[0].dxf.center
    assert (centre.x, centre.y) == approx(shapely.MultiPolygon(frames).envelope.centroid.coords[0])


@pytest.mark.parametrize("name", HOSTILE)
def test_a_models_text_comes_out_as_it_is(name):
    results, network = house()
    spaces = tuple(replace(space, name=name, number="") for space in network.building.spaces)
    sheet = replace(drawings(results, with_building(network, spaces=spaces), EN)[0], title=name)
    root = ElementTree.fromstring(svg(sheet))
    assert {node.tag for node in root.iter()} == {"svg", "title", "rect", "path", "g", "text"}
    assert root.find("title").text == name
    assert name in [node.text for node in root.iter("text")]
    pieces = read(dxf_bytes([sheet], EN)).modelspace().query('TEXT[layer=="TEXT-ROOMS"]')
    assert "".join(piece.plain_text() for piece in pieces).rstrip() == name
    assert not any(re.search(r"%%|%<|\\U\+", piece.dxf.text) for piece in pieces)


def test_unprintable_and_endless_names_break_nothing(capfd):
    results, network = house()
    names = ["a\x00b\x1b\nc\ud800\uffff\u202e", "Щ" * 10_000, "浴室 \U0001f6c1", r"$\frac$"]
    spaces = tuple(replace(space, name=names[i % 4]) for i, space in enumerate(network.building.spaces))
    storeys = tuple(replace(storey, name=names[i % 2]) for i, storey in enumerate(network.building.storeys))
    plans = drawings(results, with_building(network, spaces=spaces, storeys=storeys), EN)[:2]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for sheet in plans:
            assert max(map(len, texts(sheet))) < 150
            ElementTree.fromstring(svg(sheet).encode())
            assert png_pages(sheet, 400, 400, most=2)
    assert not read(dxf_bytes(plans, EN)).audit().has_errors
    assert capfd.readouterr().err == ""


def test_the_svg_stands_alone():
    sheet = drawings(*house(), EN)[0]
    root = ElementTree.fromstring(text := svg(sheet))
    assert root.get("role") == "img"
    assert [float(number) for number in root.get("viewBox").split()] == [0, 0, sheet.width_mm, sheet.height_mm]
    assert not re.search(r"\bid=|href|url\(|http|style", text)


def test_a_large_drawing_is_cut_into_the_pages_that_show_something():
    corners = (10 + 10j, 900 + 10j)
    sheet = Drawing("Long", 1000, 100, tuple(Text(layers.NOTES, corner, "end", 2.5) for corner in corners))
    pages = png_pages(sheet, 170, 240, most=2)
    assert len(pages) == 2
    for content, width, height in pages:
        picture = Image.open(io.BytesIO(content)).convert("L")
        assert width <= 170.001
        assert 2.5 * height / 100 >= 1.7
        assert picture.width / picture.height == approx(width / height, rel=0.01)
        assert picture.getextrema()[0] < 100
    assert png_pages(sheet, 170, 240, most=1) == []


def test_the_head_diagram_shows_the_terms_of_the_head():
    results, _ = house()
    supply = results.supplies[0]
    sheet = head_diagram(supply, EN)
    shown = texts(sheet)
    assert {f"Required {supply.required_head_m:.1f} m", "Available head, 30.0 m", f"{supply.free_head_m:g} m"} <= set(
        shown
    )
    drops = [float(text[8:-2]) for text in shown if text.startswith("Meter, –")]
    assert (len(drops), sum(drops)) == (2, approx(supply.meter_loss_m, abs=0.01))  # the building's and the flat's
    assert supply.rows[0].section in shown
    assert (sheet.width_mm, sheet.height_mm) == approx((170, 90), rel=0.15)
    assert head_diagram(replace(supply, profile=()), EN) is None


def test_runs_of_names_are_shortened():
    assert name_list(f"К1-{number}" for number in (10, 9, 8, 1, 2, 5)) == "К1-1, К1-2, К1-5, К1-8 … К1-10"


def test_another_process_writes_the_same_bytes_and_svg_needs_no_heavy_library(tmp_path):
    (tmp_path / "house.ifc").write_bytes(apartment_house(2, 1))
    script = f"""
import hashlib, sys
from pathlib import Path
from ifcplumb import pipeline
from ifcplumb.calc.calculation import calculate
from ifcplumb.export.drawing import drawings, dxf, head_diagram, png, svg
from ifcplumb.export.wording import Wording
paths, wording = [Path({str(tmp_path / "house.ifc")!r})], Wording("ru")
settings = pipeline.project_of(paths, None)
network = pipeline.read_network(paths, settings, None, pipeline.FabricUse.CHECK)[1]
sheets = drawings.drawings(calculate(network, settings.design), network, wording)
pictures = "".join(map(svg.svg, sheets)).encode()
assert not {{"ezdxf", "matplotlib"}} & set(sys.modules)
for content in (pictures, dxf.dxf_bytes(sheets, wording), png.png_pages(sheets[-1], 170, 240)[0][0]):
    print(hashlib.sha256(content).hexdigest())
"""
    runs = [
        subprocess.Popen(
            [sys.executable, "-c", script], stdout=subprocess.PIPE, env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    ]
    first, second = (run.communicate()[0].split() for run in runs)
    assert len(first) == 3
    assert first == second
