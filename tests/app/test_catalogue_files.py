"""Pump curves and prices, as spreadsheets save them."""

import pytest
from pytest import approx

from ifcplumb import InputError
from ifcplumb.calc.pressure_design import Price
from ifcplumb.project.catalogues import read_curves, read_prices

SAVED = {
    "plain": ("model,flow_m3_h,head_m,efficiency\nК-1,0,30.5,0\nК-1,3.6,25,0.5\nК-1,7.2,12,0.4\n", "utf-8"),
    "russian excel": (
        "Насосы, каталог 2026;;;\r\n;;;\r\nМарка;Подача, м³/ч;Напор, м;КПД, %\r\n"
        "К-1;0;30,5;0\r\n;3,6;25;50\r\n;7,2;12;40\r\n;;;\r\n",
        "utf-8-sig",
    ),
    "cp1251": ("Модель;Q, л/с;H, м;КПД\nК-1;2;12;40%\nК-1;0;30,5;0%\nК-1;1;25;50%\n", "cp1251"),
    "quoted commas": (
        'sep=,\nModel,"Flow, l/s","Head, m",Efficiency\nК-1,0,"30,5",0\nК-1,1,25,"0,5"\nК-1,2,12,"0,4"\n',
        "utf-8",
    ),
    "unicode text": (
        "Насос\tРасход л/мин\tНапор\tМощность, Вт\nК-1\t0\t30,5\t300\nК-1\t60\t25\t490,5\nК-1\t120\t12\t588,6\n",
        "utf-16",
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_curve_is_the_same_however_it_was_saved(tmp_path, name):
    (path := tmp_path / "pumps.csv").write_bytes(SAVED[name][0].encode(SAVED[name][1]))
    (curve,) = read_curves(path)
    assert (curve.model, curve.flows_m3_h, curve.heads_m) == ("К-1", approx((0, 3.6, 7.2)), (30.5, 25, 12))
    assert curve.efficiencies == approx((0, 0.5, 0.4))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("model,flow,head\nA,0,5\nA,1,4", "names no unit"),
        ("model,flow_l_s\nA,0", "no line has the column names"),
        ("model,flow_l_s,head_m\n", "no rows"),
        ("model,flow_l_s,head_m\nA,0,5\nA,one,4", "line 3: flow_l_s: 'one'"),
        ("model,flow_l_s,head_m\nA,0,5\nA,1,-4", "line 3"),
        ("model,flow_l_s,head_m\nA,0,5\nA,1,4,5", "more cells"),
        ("model,flow_l_s,head_m\nA,0,5", "two points"),
        ("model,flow_l_s,head_m\nA,0,5\nA,1,6", "must fall"),
        ("model,flow_l_s,head_m\nA,0,5\nA,0,4", "twice"),
        ("model,flow_l_s,head_m\n,0,5", "no name"),
        ("model,flow_l_s,flow_m3_h,head_m\nA,0,0,5", "seem to be the same"),
        ("model,flow_l_s,head_m,power_kw\nA,0,50,0.1\nA,1,40,0.1", "over 100"),
    ],
)
def test_a_bad_curve_is_refused_with_its_cause(tmp_path, text, cause):
    (path := tmp_path / "pumps.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_curves(path)


def test_prices(tmp_path):
    text = "Прайс-лист\nСерия;Ду;Наружный диаметр;Цена, руб/м\n;Ду15;;1\u00a0250,50 ₽\nppr-pn20;;25х4,2;90\n"
    (path := tmp_path / "prices.csv").write_text(text, encoding="utf-8")
    assert read_prices(path) == (Price(None, 15, None, 1250.5), Price("ppr-pn20", None, 25, 90))
    path.write_text("dn,price\n15,1\n15,2", encoding="utf-8")
    with pytest.raises(InputError, match="line 3: this size has another price"):
        read_prices(path)
