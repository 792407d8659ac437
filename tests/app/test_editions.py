"""A user's own tables, and the comparison of the editions."""

import json

import kit
import openpyxl
import pytest
from pytest import approx

import ifcplumb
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
        ("meter", "dn\n", "tables.meter: .*'meters'"),
    ],
)
def test_a_bad_table_is_named_with_its_line(tmp_path, name, text, words):
    with pytest.raises(ifcplumb.InputError, match=words):
        with_table(tmp_path, name, text)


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
    assert "Calculated by SP 30.13330.2020." in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "20" in kit.run("compare", house, "-o", tmp_path).stdout.partition("free head")[2].splitlines()[0]
    refused = kit.run("list", "consumers", "--code", "sp30")
    assert (refused.returncode, "sp30-2020" in refused.stderr) == (2, True)
