"""The limits are as SNiP 2.04.07-86* prints them. Each is tried 5 mm to either side, through an IFC file.

The usual pipe is 200 mm with 50 mm of insulation, so 0.15 m from axis to jacket. It runs from x = 0 to 20 at y = 0.
"""

import math
import re
from dataclasses import replace

import kit
import pytest
from pydantic import ValidationError
from scenes import EXPORTS, Scene

import ifcplumb
from ifcplumb.calc.heat.route.checklist import ground_checklist
from ifcplumb.calc.heat.route.judging import judge_route, route_clauses
from ifcplumb.calc.heat.route.laid import LaidPipe
from ifcplumb.calc.heat.site import Laying
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.export.wording import Wording
from ifcplumb.ifc_import.grounds import outdoor_kind
from ifcplumb.ifc_import.overrides import Overrides
from ifcplumb.ifc_import.reader import FabricUse, read_building
from ifcplumb.outdoors.site_schema import SiteKeys
from ifcplumb.sample_models.products import PipeProduct
from ifcplumb.topology.kinds import PartKind, System

R, STEP = 0.15, 0.005
BURIED, CHANNEL, TUNNEL, OVERHEAD = Laying.BURIED, Laying.CHANNEL, Laying.TUNNEL, Laying.OVERHEAD
WORDS = Wording("en"), Wording("ru")


class Street(Scene):
    """Flat ground at level zero."""

    def __init__(self, z=-2.0, terrain=True, **export):
        super().__init__(**export)
        self.z, self.mains = z, {}
        if terrain:
            self.block("IfcGeographicElement", (-60, -60, -0.1), (60, 60, 0), "Terrain")

    def heat(self, *points, main="A"):
        guids = self.run(System.HEATING, PipeProduct("Pipe", "Steel", 200.0, 6.0), *points)
        self.mains |= dict.fromkeys(guids, main)
        return guids[0]

    def other(self, system, *points, outer=100.0):
        return self.run(system, PipeProduct("Other", "Steel", outer, 4.0), *points)[0]

    def channel(self, wall=0.5, ceiling=0.5, floor=0.5, thick=0.2):
        """With these gaps from the jacket."""
        y, low, high = R + wall, self.z - R - floor, self.z + R + ceiling
        self.block("IfcWall", (0, y, low), (20, y + thick, high), "Стенка канала")
        self.block("IfcWall", (0, -y - thick - 0.1, low), (20, -y - 0.1, high), "Стенка канала")
        self.block("IfcSlab", (0, -y - thick, low - thick), (20, y + thick, low), "Лоток Л4")
        self.block("IfcSlab", (0, -y - thick, high), (20, y + thick, high + thick), "Channel lid")

    def house(self, y, x=2.0):
        """10 m square, north of `y`."""
        for low, high in (((0, 0), (10, 0.4)), ((0, 9.6), (10, 10)), ((0, 0), (0.4, 10)), ((9.6, 0), (10, 10))):
            self.block("IfcWall", (x + low[0], y + low[1], -2.5), (x + high[0], y + high[1], 3))

    def reviewed(self, laying=BURIED, dn=200, is_open=False, is_steam=False, **site):
        if not self.mains:
            self.heat((0, 0, self.z), (20, 0, self.z))
        with kit.saved(self.content) as paths:
            building, _ = read_building(paths, Overrides(), FabricUse.OUTDOORS)
        laid = {
            replace(pipe, system=System.COLD): LaidPipe(self.mains[pipe.guid], dn, 200, 50, laying, is_steam, 0.0)
            for pipe in building.pipes
            if pipe.guid in self.mains
        }
        review = Review(route_clauses())
        judge_route(building, laid, SiteKeys(**site).site(), is_open, review)
        for message in (*(one.message for one in review.findings), *(one.reason for one in review.not_checked)):
            assert all(words.message(message) for words in WORDS)
        return review

    def found(self, rule, *how, **others):
        return [one for one in self.reviewed(*how, **others).findings if one.rule == rule]


def holds(limit, build, rule, *how, severity="error", beyond=(), scale=1, street=None, **others):
    """`build` puts something at a clear distance. `beyond` are the severities that remain just past the limit."""
    near, far = Street(**street or {}), Street(**street or {})
    build(near, limit - STEP), build(far, limit + STEP)
    (finding,) = near.found(rule, *how, **others)
    assert (finding.severity, finding.places) == (severity, ("A",))
    assert (finding.measured, finding.limit) == pytest.approx((scale * (limit - STEP), scale * limit), abs=scale * 6e-4)
    assert set(finding.guids) & set(near.mains)
    assert [one.severity for one in far.found(rule, *how, **others)] == list(beyond)
    return finding


def beside(system, higher=0.0, half=R, outer=100.0):
    """`higher` is between the two bottoms."""

    def build(street, clear):
        y, z = half + clear + outer / 2000, street.z - R + outer / 2000 + higher
        street.other(system, (2, y, z), (18, y, z), outer=outer)

    return build


def across(system, sign=1, half=R):
    def build(street, clear):
        z = street.z + sign * (half + clear + 0.05)
        street.other(system, (9, -5, z), (11, 5, z))

    return build


def thing(ifc_class, name, low=-0.2, high=0.0, width=6.0, length=16.0, nearer=0.0):
    return lambda street, clear: street.block(
        ifc_class, (2, R + clear - nearer, low), (2 + length, R + clear - nearer + width, high), name
    )


def skipped(review, rule):
    return {one.reason.key: dict(one.reason.values) for one in review.not_checked if one.rule == rule}


@pytest.mark.parametrize(("fall", "count"), [(0.038, 1), (-0.038, 1), (0.04, 0), (-0.04, 0)])
def test_the_least_slope(fall, count):
    street = Street()
    street.heat((0, 0, -2), (20, 0, -2 - fall), (20, 0, -3))
    assert [(one.measured, one.limit) for one in street.found("route-slope")] == [(0.0019, 0.002)] * count


@pytest.mark.parametrize("is_reversed", [False, True])
@pytest.mark.parametrize(("rise", "expected"), [(0.1, []), (-0.1, ["route-slope"])])
def test_an_inlet_falls_away_and_is_not_too_near_its_own_building(rise, expected, is_reversed):
    street = Street()
    street.house(15)
    street.heat(*[(7, 0, -2), (7, 16.3, -2 + rise)][:: -1 if is_reversed else 1])
    assert [one.rule for one in street.reviewed().findings] == expected


@pytest.mark.parametrize("export", EXPORTS.values(), ids=EXPORTS)
def test_a_distance_is_the_same_on_the_map(export):
    street = export | {"terrain": False}
    holds(1.0, beside(System.RAIN), "route-horizontal", street=street)
    holds(5.0, lambda one, clear: one.house(R + clear), "route-foundation", street=street)
    holds(
        0.08,
        lambda one, gap: one.channel(wall=gap),
        "route-gaps",
        CHANNEL,
        severity="warning",
        scale=1000,
        street=street,
    )


# A channel that is not drawn: the jacket, appendix 7's gap to the ceiling, and a wall of 0.1 m.
@pytest.mark.parametrize(
    ("laying", "limit", "top"), [(BURIED, 0.7, R), (CHANNEL, 0.5, R + 0.15), (TUNNEL, 0.5, R + 0.2)]
)
def test_cover(laying, limit, top):
    holds(limit, lambda one, cover: one.heat((0, 0, -3), (20, 0, -cover - top)), "route-cover", laying)


def test_cover_is_to_the_drawn_channel_and_less_at_an_inlet():
    def lidded(street, cover):
        street.channel(ceiling=2 - R - 0.2 - cover)

    def inlet(street, cover):
        street.house(4)
        street.heat((7, 0, -cover - R), (7, 5, -cover - R))

    holds(0.5, lidded, "route-cover", CHANNEL)
    holds(0.5, inlet, "route-cover")


def test_with_no_terrain_a_hill_is_no_fault_and_the_doubt_is_told():
    street = Street(terrain=False)
    street.heat((0, 0, -7), (100, 0, 3))
    review = street.reviewed()
    assert not review.findings
    assert skipped(review, "route-cover")["route.no-terrain"]["length"] == pytest.approx(math.hypot(100, 10))
    holds(
        0.7,
        lambda one, cover: setattr(one, "z", -cover - R),
        "route-cover",
        severity="warning",
        street={"terrain": False},
    )


@pytest.mark.parametrize(("width", "limit"), [(1.49, 0.35), (1.51, 0.5)])
def test_height_over_the_ground(width, limit):
    def build(street, height):
        for y in (0, width - 2 * R):
            street.heat((0, y, height + R), (20, y, height + R + 0.1))

    holds(limit, build, "route-height", OVERHEAD)


@pytest.mark.parametrize("system", [System.COLD, System.WASTE, System.RAIN, System.GAS])
@pytest.mark.parametrize("sign", [1, -1])
def test_crossing_a_pipe(system, sign):
    assert len(holds(0.2, across(system, sign), "route-vertical").guids) == 2
    street = Street()
    across(system, sign)(street, 0.5)
    rules = [one.rule for one in street.reviewed().findings if one.rule != "route-slope"]
    assert rules == ["route-casing"] * (system is System.GAS or (sign > 0 and system is not System.RAIN))


def test_crossings_of_an_open_system_and_of_a_channel():
    holds(0.4, across(System.WASTE, -1), "route-vertical", is_open=True)
    holds(0.2, across(System.WASTE, -1), "route-vertical", is_open=True, is_steam=True)
    holds(0.2, across(System.GAS, -1, R + 0.15 + 0.25), "route-vertical", CHANNEL, channel_wall_mm=250)


@pytest.mark.parametrize(
    ("system", "limit", "others"),
    [
        (System.COLD, 1.5, {"severity": "warning"}),
        (System.COLD, 2.5, {"severity": "warning", "special_ground": "subsiding", "subsidence_type": 1}),
        (System.COLD, 3.0, {"special_ground": "swelling"}),
        (System.WASTE, 1.0, {"severity": "warning"}),
        (System.WASTE, 1.5, {"is_open": True}),
        (System.WASTE, 3.0, {"is_open": True, "dn": 250}),
        (System.GAS, 1.0, {"gas_mpa": 0.3}),
        (System.GAS, 1.5, {"gas_mpa": 0.6}),
        (System.GAS, 2.0, {"gas_mpa": 1.2}),
        (System.GAS, 2.0, {"gas_mpa": 0.6, "drainage": True}),
        (System.GAS, 4.0, {"gas_mpa": 0.7, "drainage": True}),
        (System.GAS, 1.0, {"beyond": ["warning"]}),
        (System.GAS, 2.0, {"severity": "warning"}),
    ],
)
def test_alongside_a_pipe(system, limit, others):
    holds(limit, beside(system), "route-horizontal", **others)


def test_alongside_at_another_depth_or_size():
    holds(1.5, beside(System.COLD, -0.5), "route-horizontal")  # too deep for a common trench
    holds(2.2, beside(System.COLD, -2.2), "route-horizontal", severity="warning")
    holds(1.5 + 0.6, beside(System.WASTE, 0.6), "route-horizontal", is_open=True)
    holds(4.0, beside(System.COLD, outer=530.0), "route-horizontal", special_ground="saline")
    holds(2.0, beside(System.GAS, half=R + 0.08 + 0.1), "route-horizontal", CHANNEL, gas_mpa=0.6)
    street = Street()
    beside(System.COLD)(street, 0.795)
    assert [one.severity for one in street.found("route-horizontal")] == ["error"]


def test_a_drawn_channel_is_measured_from_and_may_hold_water_but_not_gas():
    def build(street, clear):
        street.channel()
        beside(System.RAIN, -0.5, half=R + 0.7)(street, clear)

    holds(1.0, build, "route-horizontal", CHANNEL)
    for system, count in ((System.COLD, 0), (System.GAS, 1)):
        street = Street()
        street.channel()
        beside(system)(street, 0.2)
        assert len(street.found("route-horizontal", CHANNEL)) == count


@pytest.mark.parametrize(
    ("build", "limit", "others"),
    [
        (thing("IfcSlab", "Проезжая часть"), 1.5, {}),
        (thing("IfcSlab", "Road"), 2.0, {"special_ground": "subsiding"}),
        (thing("IfcSlab", "Road"), 1.5, {"special_ground": "subsiding", "dn": 100}),
        (thing("IfcGeographicElement", "Дерево", 0, 6, 0.4, 0.4), 2.0, {}),
        (thing("IfcGeographicElement", "Tree", 0, 6, 4, 4, nearer=2), 2.0, {}),
        (thing("IfcBuildingElementProxy", "Кустарник", 0, 1, 1, 1), 1.0, {}),
        (thing("IfcColumn", "Опора освещения", -1, 8, 0.2, 0.2), 1.0, {}),
        (thing("IfcWall", "Забор", -1, 2, 0.2), 1.5, {}),
        (thing("IfcCableSegment", "АСБ", -1.55, -1.5, 0.05), 2.0, {"severity": "warning"}),
        (thing("IfcBuildingElementProxy", "Трамвайный рельс", width=0.07, nearer=0.76), 2.8, {}),
        (thing("IfcBuildingElementProxy", "Рельс Р65", width=0.07, nearer=0.76), 10.75, {"severity": "warning"}),
    ],
)
def test_along_the_street(build, limit, others):
    holds(limit, build, "route-horizontal", **others)


def test_crossing_cables_roads_and_tracks():
    def over(ifc_class, name, width, thick, sign=1, to_top=False):
        def build(street, clear):
            low = street.z + sign * (R + clear) - thick * to_top
            street.block(ifc_class, (7, -9, low), (7 + width, 9, low + thick), name)

        return build

    holds(
        0.5,
        over("IfcCableSegment", "АСБ", 0.05, 0.05),
        "route-vertical",
        severity="warning",
        beyond=["warning"],
        street={"z": -1.0},
    )
    holds(1.0, over("IfcBuildingElementProxy", "Tram rail", 0.1, 0.18), "route-vertical")
    holds(1.0, over("IfcSlab", "Дорога", 6, 0.2, to_top=True), "route-vertical", severity="warning")
    for name, limit in (("Дорога", 5.0), ("Тротуар", 2.2)):
        holds(limit, over("IfcSlab", name, 6, 0.2, -1, True), "route-vertical", OVERHEAD, street={"z": 5.0})


@pytest.mark.parametrize(("name", "least", "casing"), [("Road", 45, "info"), ("Railway", 60, "error")])
def test_the_angle_of_a_crossing(name, least, casing):
    for angle, expected in ((least - 1, [(least - 1, least)]), (least + 1, [])):
        street = Street()
        street.block("IfcBuildingElementProxy", (-40, 4, -0.2), (40, 6, 0), name)
        street.heat((0, 0, -3), (20 * math.cos(math.radians(angle)), 20 * math.sin(math.radians(angle)), -3.1))
        found = street.reviewed().findings
        assert [(one.measured, one.limit) for one in found if one.rule == "route-crossing"] == expected
        assert [(one.rule, one.severity) for one in found if one.rule != "route-crossing"] == [("route-casing", casing)]


def test_a_joint_between_road_slabs_is_no_kerb():
    street = Street()
    street.block("IfcSlab", (-9, -5, -0.2), (30, 0.5, 0), "Road")
    street.block("IfcSlab", (-9, 0.5, -0.2), (30, 5, 0), "Road")
    assert street.found("route-horizontal") == []


SLIGHT = {"special_ground": "subsiding", "subsidence_type": 1}


def frozen(soil, temperature):
    return {"special_ground": "permafrost", "permafrost_soil": soil, "permafrost_c": temperature}


def layer(thickness):
    return {"special_ground": "subsiding", "subsiding_layer_m": thickness, "severity": "warning"}


@pytest.mark.parametrize(
    ("laying", "dn", "limit", "others"),
    [
        *[(CHANNEL, dn, limit, {}) for dn, limit in ((400, 2), (500, 5), (800, 5), (900, 8))],
        *[(BURIED, dn, limit, {}) for dn, limit in ((400, 5), (500, 7))],
        *[(CHANNEL, dn, limit, SLIGHT) for dn, limit in ((400, 5), (500, 8))],
        *[(BURIED, dn, limit, SLIGHT) for dn, limit in ((100, 5), (125, 7), (500, 8))],
        *[(CHANNEL, 200, limit, frozen("clay", t)) for t, limit in ((-1, 7), (-3, 6), (-5, 6))],
        *[(CHANNEL, 200, limit, frozen("sand", t)) for t, limit in ((-1, 8), (-3, 7), (-5, 6))],
        *[(CHANNEL, 200, limit, frozen("coarse", t)) for t, limit in ((-1, 10), (-3, 8), (-5, 8))],
        (CHANNEL, 200, 10, {"special_ground": "permafrost", "severity": "warning"}),
        (CHANNEL, 200, 5, {"special_ground": "saline"}),
        (CHANNEL, 200, 5, layer(4) | {"severity": "error"}),
        *[(CHANNEL, dn, limit, layer(8)) for dn, limit in ((300, 7.5), (350, 10))],
        *[(CHANNEL, dn, limit, layer(13)) for dn, limit in ((100, 7.5), (300, 10), (350, 15))],
        *[(OVERHEAD, dn, limit, {"severity": "warning"}) for dn, limit in ((150, 10), (200, 20), (500, 25))],
    ],
)
def test_foundations(laying, dn, limit, others):
    def build(street, clear):
        street.channel()
        street.house(R + 0.7 * (laying is CHANNEL) + clear)

    holds(limit, build, "route-foundation", laying, dn, **others)


def test_a_building_drawn_as_a_block_and_passed_at_its_corner():
    def build(street, clear):
        off = (R + clear) * math.sqrt(2)
        street.block("IfcBuildingElementProxy", (0, 0, 0), (10, 10, 15), "Жилой дом 5")
        street.heat((-20, 20 - off, -2), (20, -20 - off, -2.2))

    holds(5.0, build, "route-foundation")


@pytest.mark.parametrize(
    ("others", "severity"),
    [({"dn": 300}, "warning"), ({"dn": 350}, "error"), ({"is_steam": True}, "error")]
    + [({"special_ground": one}, "error") for one in ("seismic", "subsiding", "peat")],
)
def test_transit(others, severity):
    street = Street()
    street.house(-5, x=5.5)
    review = street.reviewed(**others)
    assert [one.severity for one in review.findings if one.rule == "route-transit"] == [severity]
    assert "route-foundation" not in [one.rule for one in review.findings]
    assert "route.indoors" in skipped(review, "route-transit")


@pytest.mark.parametrize(
    ("laying", "dn", "limits"),
    [
        (CHANNEL, 80, (70, 50, 100)),
        (CHANNEL, 400, (100, 70, 180)),
        (CHANNEL, 900, (120, 100, 300)),
        (TUNNEL, 250, (170, 100, 200)),
        (TUNNEL, 1000, (350, 250, 350)),
    ],
)
def test_gaps_to_the_channel(laying, dn, limits):
    for face, limit in zip(("wall", "ceiling", "floor"), limits, strict=True):

        def build(street, gap, face=face):
            street.channel(**{face: gap})

        holds(limit / 1000, build, "route-gaps", laying, dn, severity="warning", scale=1000)


def test_permafrost_widens_the_gaps():
    how = {"scale": 1000, "special_ground": "permafrost"}
    holds(0.05 + 0.1, lambda one, gap: one.channel(ceiling=gap), "route-gaps", CHANNEL, **how)
    holds(0.15 + 0.05, lambda one, gap: one.channel(floor=gap), "route-gaps", CHANNEL, **how)


@pytest.mark.parametrize(
    ("laying", "dn", "way", "limit"),
    [
        (CHANNEL, 200, (1, 0), 0.14),
        (TUNNEL, 400, (1, 0), 0.2),
        (TUNNEL, 400, (0, 1), 0.16),
        (OVERHEAD, 1000, (1, 0), 0.3),
    ],
)
def test_gaps_between_pipes(laying, dn, way, limit):
    def build(street, gap):
        for apart in (0, 2 * R + gap):
            street.heat(*((x, way[0] * apart, -3 + way[1] * apart) for x in (0, 10, 20)))

    holds(limit, build, "route-gaps", laying, dn, severity="warning", scale=1000)


def test_what_the_model_lacks_is_told():
    street = Street()
    beside(System.RAIN)(street, 3)
    street.shapeless("IfcWall")
    street.block("IfcBuildingElementProxy", (1, 1, 0), (2, 2, 1), "Объект")
    street.block("IfcBuildingElementProxy", (1, 9, 0), (2, 10, 1), "Куст")
    review = street.reviewed(CHANNEL)
    told = skipped(review, "route-horizontal")
    assert {"gas", "water", "tree", "road"} <= set(told["route.absent"]["obstacles"])
    assert "rain" not in told["route.absent"]["obstacles"]
    assert told["route.no-channel"]["length"] == pytest.approx(20)
    assert told["route.shapeless"]["count"] == told["route.unrecognised"]["count"] == 1
    assert "route.no-buildings" in skipped(review, "route-foundation")
    assert "route.no-channel-walls" in skipped(review, "route-gaps")
    assert not skipped(review, "route-cover")


def test_many_mains_with_one_fault_share_a_finding():
    street = Street()
    for number in range(30):
        street.heat((0, number, -2), (20, number, -2), main=f"M{number}")
    found = street.found("route-slope")
    assert len(found) == 20
    assert sorted(place for one in found for place in one.places) == sorted(street.mains.values())


@pytest.mark.parametrize(
    ("usual", "name", "kind"),
    [
        (None, "Канализация К1", None),
        (None, "Building element proxy", None),
        (None, "Bushing", None),
        (PartKind.WALL, "Стена здания, дерево", PartKind.WALL),
        (PartKind.WALL, "Стена камеры ТК-1", PartKind.CHAMBER),
        (PartKind.BEAM, "Channel 20", PartKind.BEAM),
        (PartKind.ROAD, "Пешеходная дорожка", PartKind.FOOTWAY),
    ],
)
def test_names_that_mislead(usual, name, kind):
    assert outdoor_kind(usual, "", name) is kind


def test_a_key_of_ground_that_is_not_named_is_refused():
    with pytest.raises(ValidationError, match="subsiding_layer_m"):
        SiteKeys(subsiding_layer_m=8)


def test_the_checklist_is_that_of_the_ground():
    def numbers(**site):
        rows = ground_checklist(SiteKeys(**site).site())
        assert all(words.message(text) for words in WORDS for _, text in rows)
        return [dict(clause.values)["number"] for clause, _ in rows]

    assert numbers() == numbers(**SLIGHT) == []
    assert numbers(special_ground="peat")[:4] == ["13.1", "13.2", "13.4", "13.5"]
    assert "13.57" in numbers(special_ground="peat")
    assert "13.51" in set(numbers(special_ground="saline")) - set(numbers(special_ground="seismic"))


def test_every_rule_has_clauses_and_every_clause_known_rules():
    rules, clauses = (ifcplumb.list_rows(table, "ru", "snip-heat") for table in ("rules", "clauses"))
    assert {rule for row in clauses for rule in row["rules"]} == {row["id"] for row in rules}
    assert all(row["rules"] for row in clauses if row["status"] == "checked")


def test_the_coverage_has_every_clause_of_the_text(shared):
    text = (shared / "references" / "snip-2.04.07-86-heat-networks.txt").read_text(encoding="utf-8")
    body = text.partition("ПРИЛОЖЕНИЕ 1")[0]
    printed = re.findall(r"(?m)^(?:Пункт )?\**(\d+\.\d+)\b", body)
    printed += [f"app {number}" for number in re.findall(r"ПРИЛОЖЕНИЕ (\d+)", text)]
    listed = [row["id"] for row in ifcplumb.list_rows("clauses", code="snip-heat")]
    assert sorted(listed) == sorted([*printed, "8", "app 12-19"])


def test_a_pair_with_a_loop_and_a_branch_that_keeps_the_code_has_no_finding():
    street = Street()
    street.house(20, x=22)
    for d in (0.0, 0.5):
        plan = [(0, d), (10 - d, d), (10 - d, 4 + d), (14 + d, 4 + d), (14 + d, d), (27 + d, d), (40, d)]
        street.heat(*((x, y, -2.5 + 0.02 * i * i) for i, (x, y) in enumerate(plan)))
        street.heat((27 + d, d, -2.0), (27 + d, d, -1.5), (27 + d, 21, -1.3), main="B")
    street.other(System.COLD, (-5, -2.5, -2.4), (45, -2.5, -2.4))
    street.other(System.WASTE, (5, -9, -3.6), (6, 9, -3.6))
    street.block("IfcSlab", (-9, 9, -0.2), (50, 15, 0), "Road")
    assert street.reviewed(CHANNEL).findings == ()


def test_cover_follows_a_sloping_terrain():
    def build(street, cover):
        street.block("IfcGeographicElement", (-60, -60, -0.1), (60, 60, 0), "Рельеф", tilt_deg=-5)
        street.z = -20 * math.tan(math.radians(5)) - cover - R

    holds(0.7, build, "route-cover", street={"terrain": False})


@pytest.mark.parametrize(("ifc_class", "limit", "nearer"), [("IfcPavement", 1.5, 0), ("IfcRail", 10.75, 0.76)])
def test_the_road_and_rail_classes_of_ifc4x3(ifc_class, limit, nearer):
    build, severity = thing(ifc_class, "Item", nearer=nearer), "warning" if nearer else "error"
    holds(limit, build, "route-horizontal", severity=severity, street={"schema": "IFC4X3_ADD2"})
