import math
import re

import pytest
from kit import residents
from pytest import approx
from reports import BOOSTED, blocks, described

from ifcplumb.export.report.notation import LINE, Writer
from ifcplumb.export.report.parts import Formula, Live, Paragraph, Table, shown
from ifcplumb.export.report.terms import Quantity
from ifcplumb.export.wording import Wording
from ifcplumb.sample_models import apartment_house

OFFICE = {"kind": "office", "count": 300, "storeys": ["Storey 1"]}
PROJECTS = {
    "estimated": None,
    "boosted": BOOSTED,
    "plastic": residents(30, materials={"water": "ppr-pn20", "sewer": "sewer-pp"}),
    "fast": residents(600, supply={"velocity_m_s": 2.5}),
    "heater": residents(30, supply={"hot_water": "heater", "heat_loss_kw": 4, "cold_water_c": 10}),
    "no hot water": residents(30, supply={"hot_water": "none"}),
    "flush valves": residents(30, elements={"WC": "wc_flush_valve"}),
    "mixed": {"consumers": [OFFICE, {"kind": "apartments-bath", "count": 20}]},
    "2020": residents(300, code="sp30-2020", rain={"q20_l_s_ha": 80, "n": 0.7}, building={"storeys": 14}),
    "2020 plastic": residents(900, code="sp30-2020", materials={"sewer": "sewer-pp"}, supply={"hot_water": "heater"}),
    "catering": {"consumers": [{"kind": "catering-dine-in", "count": 100}, OFFICE]},
}


def by_hand(printed):
    """What a reviewer's calculator makes of the printed figures."""
    for sign, python in {"·": "*", "−": "-", "^": "**", "√": "sqrt", "π": "pi", ";\xa0": ","}.items():
        printed = printed.replace(sign, python)
    return eval(printed, {"sqrt": math.sqrt, "pi": math.pi})


def check_arithmetic(report):
    writer, checked = Writer(LINE, Wording("en")), 0
    for formula in blocks(report, Formula):
        if formula.expression:
            assert formula.expression.value == approx(formula.result.value, rel=1e-6, abs=1e-6), formula.caption
            links = writer.links(formula)[: -1 if formula.limit else None]
            if not isinstance(formula.expression, Quantity):
                figures = links[-2].removeprefix(" = ")
                assert by_hand(figures) == approx(formula.result.value, rel=0.01, abs=0.02), "".join(links)
            checked += 1
    for table in blocks(report, Table):
        for cell in (cell for row in (*table.rows, *table.totals) for cell in row.cells if isinstance(cell, Live)):
            assert cell.expression.value == approx(cell.value, rel=1e-6, abs=1e-9), table.title
    return checked


def rows(report, key):
    table = next(table for table in blocks(report, Table) if table.key == key)
    return [
        dict(zip((column.key for column in table.columns), map(shown, row.cells), strict=True)) for row in table.rows
    ]


@pytest.mark.parametrize("name", PROJECTS)
def test_each_formula_gives_the_result_that_it_stands_beside(house, name):
    assert check_arithmetic(described(house, PROJECTS[name])[1]) > 25


def test_the_formulas_hold_on_real_models(shared):
    names = "renga_flat_vk revit24_house_cold revit24_bathroom bonsai_dhw sketchup_sewer duplex_cobie fzk_haus_ac11"
    assert sum(check_arithmetic(described(shared / "models" / f"{name}.ifc")[1]) for name in names.split()) > 150


def test_the_probability_is_written_as_the_code_has_it(house):
    # Appendix 3 gives 15.6 l/h and 0.3 l/s; the house has 24 fixtures.
    formula = blocks(described(house, residents(100))[1], Formula)[0]
    line = "".join(Writer(LINE, Wording("ru")).links(formula))
    assert line == "P^tot = q_hr,u^tot · U / (q_0^tot · N · 3600) = 15,6 · 100 / (0,3 · 24 · 3600) = 0,06019"
    assert formula.clause == "SNiP 2.04.01-85*, 3.4, formula (3)"


@pytest.mark.parametrize(("mode", "first"), [("central", "cold"), ("heater", "total"), ("none", "total")])
def test_the_inlet_carries_the_hot_water_only_where_the_building_heats_it(house, mode, first):
    results, report = described(house, residents(100, supply={"hot_water": mode}))
    table = rows(report, "indicators")
    flows = getattr(results.demand, first)
    assert [table[0][key] for key in ("day", "hour-flow", "second-flow")] == [
        flows.day_m3,
        flows.hour_m3_h,
        flows.second_l_s,
    ]
    assert table[0]["day"] == approx(18 if mode == "central" else 30)  # 300 l a day, of which 120 l are hot
    assert table[0]["inlet-head"] == results.supplies[0].required_head_m
    assert table[1]["system-name"].startswith({"central": "Т3", "heater": "of which Т3", "none": "К1"}[mode])
    assert (table[-1]["second-flow"], table[-1]["remark"]) == (
        "",
        "No fire water is required by table 1 (dwellings; storeys: 3).",
    )


def test_identical_risers_are_tabulated_once_and_others_apart(tmp_path):
    path = tmp_path / "house.ifc"
    path.write_bytes(apartment_house(3, 4))
    report = described(path, residents(40))[1]
    assert [row["risers"] for row in rows(report, "stacks")] == ["Ст К1-1, Ст К1-2, Ст К1-3, Ст К1-4"]
    assert [row["count"] for row in rows(report, "risers")] == [4, 4]
    assert [row["n"] for row in rows(report, "riser-sections")] == [12, 8, 4, 9, 6, 3]
    results = described(path)[0]
    changed = {next(fixture.guid for fixture in results.fixtures if fixture.kind == "wc"): "wc_flush_valve"}
    assert sorted(row["count"] for row in rows(described(path, residents(40, elements=changed))[1], "risers")) == [
        1,
        3,
        4,
    ]


def test_the_verdict_and_the_conclusions_follow_the_results(house):
    results, report = described(house, BOOSTED)
    texts = " ".join(paragraph.text for paragraph in blocks(report, Paragraph))
    assert f"is {results.supplies[0].required_head_m:.1f} m, and only 10.0 m is available" in texts
    assert report.tone == "error"
    assert described(house, residents(20, supply={"guaranteed_head_m": 30}))[1].tone == "fine"


def test_a_heaters_booster_is_not_asked_to_repeat_the_inlets(house):
    def sized(head):
        return described(house, residents(30, supply={"hot_water": "heater", "guaranteed_head_m": head}))

    results, report = sized(5)
    enough = sized(results.supplies[0].required_head_m + 1e-6)[0]
    assert results.supplies[1].available_head_m == approx(enough.supplies[1].available_head_m, abs=1e-4)
    assert [row["source"] for row in rows(report, "supplies")] == ["inlet", "water heater"]


def test_a_building_without_pipes_is_not_called_fine(tmp_path):
    path = tmp_path / "bare.ifc"
    path.write_bytes(apartment_house(2, 2, pipes=False))
    assert "incomplete" in described(path, {"layout": {"propose": False}})[1].verdict


def test_a_russian_report_has_no_english_of_ours(house):
    report = described(house, BOOSTED, "ru")[1]
    ours = [report.verdict, report.summary, *(block.text for block in blocks(report, Paragraph))]
    ours += [text for formula in blocks(report, Formula) for text in (formula.caption, formula.clause, formula.unit)]
    ours += [text for table in blocks(report, Table) for text in (table.title, *(c.heading for c in table.columns))]
    without_keys = re.sub(r"\b[a-z]+\.[a-z]\w*", "", " ".join(ours))
    assert set(re.findall(r"[A-Za-z]{4,}", without_keys)) == {"GlobalId"}
    assert not re.search(r"\d\.\d+ (м|л)", "|".join(ours))


def test_no_formula_prints_a_result_unrounded(house):
    lines = ["".join(Writer(LINE, Wording("en")).links(one)) for one in blocks(described(house, BOOSTED)[1], Formula)]
    assert any("Q^ht" in line for line in lines)
    assert [line for line in lines if re.search(r"\.\d{7}", line)] == []
