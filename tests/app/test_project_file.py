import re
import tomllib

import pytest
from kit import step

import ifcplumb
from ifcplumb.project.loading import load_project

CLEAN = """code = "snip-1985"
# Жилая часть
[[consumers]]
kind = "apartments-bath"
count = 108

[supply]
hot_water = "central"
guaranteed_head_m = 30.5

[materials]
water = "steel-gost3262"
sewer = "cast-iron"

[building]
volume_m3 = 21000
corridor_length_m = 8

[rain]
q20_l_s_ha = 80
n = 0.71

[site]
frost_depth_m = 1.4
"""


def load(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "ifcplumb.toml"
    path.write_bytes(text.encode(encoding))
    return load_project(path)


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("", "", "utf-8-sig"),
        ("", "", "utf-16"),
        ("\n", "\r\n", "cp1251"),
        ("30.5", '"30,5"', "utf-8"),
        ("108", '" 108 "', "utf-8"),
        ("21000", '"21 000"', "utf-8"),
        ("apartments-bath", "Apartments_BATH", "utf-8"),
        ("steel-gost3262", "Steel-GOST3262", "utf-8"),
        ("snip-1985", "SNiP-1985", "utf-8"),
        ("[[consumers]]", "[consumers]", "utf-8"),
        ("apartments-bath", "Жилые дома с ваннами длиной от 1500 до 1700 мм, оборудованными душами", "cp1251"),
        ("apartments-bath", "с ваннами длиной от 1500 до 1700 мм", "utf-8"),
    ],
)
def test_as_people_save_it(tmp_path, old, new, encoding):
    clean = load(tmp_path, CLEAN)
    assert (clean.design.guaranteed_head_m, clean.design.consumers[0].count) == (30.5, 108)
    assert load(tmp_path, CLEAN.replace(old, new) if old else CLEAN, encoding) == clean


def test_every_consumers_russian_name_finds_it():
    for row in ifcplumb.list_rows("consumers", "ru"):
        assert (
            load_project({"consumers": [{"kind": row["name"].upper(), "count": 1}]}).design.consumers[0].kind
            == row["id"]
        )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "guaranteed_head_m",
            "guaranted_head",
            "line 9: supply.guaranted_head: unknown key. Did you mean 'guaranteed_head_m'",
        ),
        ("[supply]", "[suply]", "line 7: suply: unknown key. Did you mean 'supply'"),
        ("[supply]\n", "", "It belongs under [supply]"),
        (
            "apartments-bath",
            "apartment-bath",
            "line 4: consumers[1].kind: there is no consumer 'apartment-bath'. Did you mean 'apartments-bath'",
        ),
        ("apartments-bath", "гостиницы", "fits several consumers"),
        ("108", "-1", "line 5: consumers[1].count: must be greater than 0"),
        ("108", "nan", "consumers[1].count: expected a number"),
        ("108", "true", "consumers[1].count: expected a number"),
        ("108", '"1,080"', "may mean 1080 or 1.080"),
        ("count = 108", "", "consumers[1]: count is required"),
        ("30.5", "30,5", "line 9: not valid TOML: write the number with a point"),
        ('"central"', "central", "line 8: not valid TOML: text goes in quotes"),
        ('"central"', "«central»", "straight quotes"),
        ("snip-1985", "sp30-2016", "line 1: code: 'sp30-2016' is not known"),
        ("cast-iron", "ppr-pn20", "line 13: materials.sewer"),
        ("[rain]", '[elements]\n"X" = "toilet"\n[rain]', "line 20: elements.X: 'toilet' is not known"),
        ("[rain]", '[diameters]\n"X" = "big"\n[rain]', "is not a size"),
    ],
)
def test_errors_name_the_file_the_place_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(ifcplumb.InputError, match=r"ifcplumb\.toml: .*" + re.escape(message)):
        load(tmp_path, CLEAN.replace(old, new))


def test_a_storey_that_the_model_lacks(house):
    with pytest.raises(ifcplumb.InputError, match=r"consumers\[1\].storeys.*Did you mean 'Storey"):
        ifcplumb.size(house, project={"consumers": [{"kind": "office", "count": 3, "storeys": ["Storey 7"]}]})


def test_the_file_beside_the_model_is_found(house):
    load(house.parent, CLEAN)
    assert ifcplumb.size(house).consumers[0].count == 108


def uncommented(path):
    return re.sub(r"(?m)^# ", "", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_init_changes_nothing_until_it_is_edited(house, lang):
    before = ifcplumb.size(house)
    path = ifcplumb.init(house, lang=lang)
    assert (path, ifcplumb.size(house)) == (house.parent / "ifcplumb.toml", before)
    load(house.parent, uncommented(path).replace('vocabulary = ["words.csv"]', ""))
    assert [(one.count, one.estimated) for one in ifcplumb.size(house).consumers] == [(21, False)]
    with pytest.raises(ifcplumb.InputError, match="exists already"):
        ifcplumb.init(house)


def test_init_lists_the_unrecognised_names(tmp_path):
    model = tmp_path / "model.ifc"
    name = 'Изделие "7" \\\\ = [x]\\X\\0A[supply]'
    model.write_text(
        step(f"#10=IFCSANITARYTERMINAL('0000000000000000000010',$,'{name}',$,$,#8,$,$,$);"), encoding="utf-8"
    )
    entries = tomllib.loads(uncommented(ifcplumb.init(model)))["elements"]
    assert entries == {'Изделие "7" \\ = [x] [supply]': "basin"}
    assert [one.kind for one in ifcplumb.size(model, project={"elements": entries}).fixtures] == ["basin"]
