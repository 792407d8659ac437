"""A user's own tables, and the comparison of the editions."""

import json

import kit
import openpyxl
import pytest
from pytest import approx

import ifcplumb
from ifcplumb.project.loading import load_project
from ifcplumb.sample_models import apartment_house

SMALL = apartment_house(2, 1)


def with_table(folder, name, text, encoding="utf-8", **others):
    (path := folder / f"{name}.csv").write_text(text, encoding=encoding)
    return kit.size(SMALL, kit.residents(100, code="sp30-2020", tables={name: str(path)}, **others))


@pytest.mark.parametrize("code", ["snip-1985", "sp30-2020"])
def test_every_table_is_written_and_read_back(tmp_path, code):
    tables = {
        row["id"]: str(ifcplumb.table(row["id"], code, tmp_path)) for row in ifcplumb.list_rows("tables", code=code)
    }
    project = kit.residents(60, code=code, building={"storeys": 14}, rain={"q20_l_s_ha": 80, "n": 0.7})
    usual, own = (ifcplumb.to_dict(kit.size(SMALL, project | more)) for more in ({}, {"tables": tables}))
    assert len(tables) > 20
    assert {one["key"] for one in own["assumptions"]} >= {f"tables.{name}" for name in tables}
    for key in ("demand", "pipes", "meters", "supplies", "fire", "rain", "outlets", "findings"):
        assert own[key] == usual[key]


def test_a_row_as_excel_saves_it_replaces_the_codes(tmp_path):
    text = ifcplumb.table("consumers", "sp30-2020", tmp_path / "new").read_text(encoding="utf-8-sig")
    heading, row = (
        next(line for line in text.splitlines() if line.startswith(start)) for start in ("id;", "apartments-bath;")
    )
    results = with_table(
        tmp_path, "consumers", f"Нормы по ТУ\r\n\r\n{heading}\r\n{row.replace(';180;', ';210,5;')}\r\n", "cp1251"
    )
    assert results.demand.total.day_m3 == approx(21.05)


def test_a_limit_can_be_replaced_alone(tmp_path):
    results = with_table(tmp_path, "limits", "name,value\nstatic_head_m,15\n")
    assert {one.limit for one in kit.findings(results, "static-head")} == {15}


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("limits", "name,value\nstatic_hed_m,15\n", "line 2: name: .*static_head_m"),
        ("limits", "name,value\nstatic_head_m,high\n", "line 2: value: 'high' is not a number"),
        ("limits", "name,value\nstatic_head_m,0\n", "0 cannot be right"),
        ("limits", "name,value\nstatic_head_m,1\nstatic_head_m,2\n", "given twice"),
        ("rain_risers", "dn,capacity_l_s\n100,\n", "capacity_l_s: this is empty"),
        ("rain_risers", "dn,capacity_l_s\n", "no rows"),
        ("rain_risers", "dn,flow\n100,3\n", "no line has the column names dn, capacity_l_s"),
        ("rain_risers", "dn,capacity_l_s\n#DIV/0!,10\n100,20\n", "line 2: '#DIV/0!' is a spreadsheet's error"),
        ("rain_risers", "dn;capacity_l_s\n85;10\n#ССЫЛКА!;20\n", "line 3: '#ССЫЛКА!' is a spreadsheet's error"),
        ("limits", 'name,value\ntall_building_m3,"150,000"\n', "may mean 150000 or 150;"),
        ("limits", "name;value\nwater_slope;0,002\nstatic_head_m;1.125\n", "may mean 1125 or 1.1250;"),
        ("alpha_by_np", "np,alpha\n2000,426.8\n", "needs a full row for np = 0.015"),
        ("alpha_by_np", "np,alpha\n0.015,0.202\n1,0.969\n", "needs a full row for np = 2000"),
        ("cleanout_spacings", "dn,hatch_m,eye_m\n50,12,\n", "needs a full row for dn = 50"),
        ("shared_vents", "most_fixtures,dn\n120,100\n", "needs a full row for most_fixtures = inf"),
        ("ks", "n,1,3,5,7,10,15,20,25,30,40,50,100,500,1000\n", "the column '25' cannot be added"),
        ("meter", "dn\n", "tables.meter: .*'meters'"),
    ],
)
def test_a_bad_table_is_named_with_its_line(tmp_path, name, text, words):
    with pytest.raises(ifcplumb.InputError, match=words):
        with_table(tmp_path, name, text)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("consumers", ";11,6;6,5;", ";11,6;65;", "hour_hot_l: 65 is more than hour_total_l"),
        ("fire_jets", "dwelling;", "#dwelling;", "needs a full row for use = dwelling"),
    ],
)
def test_an_edit_that_would_mislead_is_refused(tmp_path, name, old, new, words):
    text = ifcplumb.table(name, "sp30-2020", tmp_path / "new").read_text(encoding="utf-8-sig")
    with pytest.raises(ifcplumb.InputError, match=words):
        with_table(tmp_path, name, text.replace(old, new))


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        ("water_slope", "2,00E-03", 0.002),
        ("tall_building_m3", "1.5E+05", 150000),
        ("tall_building_m3", "150\N{NO-BREAK SPACE}000", 150000),
        ("heat_kj_per_l_c", "4,187", 4.187),
    ],
)
def test_a_figure_as_a_spreadsheet_writes_it(tmp_path, name, cell, value):
    (path := tmp_path / "limits.csv").write_text(f"name;value\n{name};{cell}\n", encoding="utf-8")
    assert getattr(load_project({"tables": {"limits": str(path)}}).design.edition.limits, name) == value


def test_the_comparison_is_of_the_two_results(house, tmp_path):
    project = {"consumers": [{"kind": "apartments-high-rise", "count": 35}], "supply": {"guaranteed_head_m": 25}}
    found = ifcplumb.compare(house, project=project, output=tmp_path / "out", formats="json,html,xlsx,docx", lang="ru")
    assert found.codes == ("snip-1985", "sp30-2020")
    assert found.results[0] == ifcplumb.size(house, project=project)
    assert [one.value for one in found.assumptions] == ["apartments-bath"]
    rows = {one.id: one.values for one in (*found.flows, *found.pumps)}
    assert rows["total.day"] == approx((35 * 0.4, 35 * 0.18))
    assert rows["booster.В1.head"] == (None, approx(found.results[1].supplies[0].required_head_m - 25))
    assert all(one.values[0] != one.values[1] for one in found.pipes)
    assert json.loads((tmp_path / "out" / "comparison.json").read_text(encoding="utf-8")) == ifcplumb.to_dict(
        found, "ru"
    )
    assert "Расходы" in openpyxl.load_workbook(tmp_path / "out" / "comparison.xlsx").sheetnames


def test_the_commands_take_an_edition(house, tmp_path):
    done = kit.run("check", house, "--code", "SP30-2020", "-o", tmp_path)
    assert done.returncode == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Calculated by SP 30.13330.2020. Its values are second-hand" in page
    assert "20" in kit.run("compare", house, "-o", tmp_path).stdout.partition("free head")[2].splitlines()[0]
    refused = kit.run("list", "consumers", "--code", "sp30")
    assert (refused.returncode, "sp30-2020" in refused.stderr) == (2, True)
