"""Against printed tables and worked examples, at the tolerances that their sources state."""

import csv
import re

import pytest
from pytest import approx

import ifcplumb
from ifcplumb.calc.catalogue.series import all_series, sizes_of
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.drainage.gravity import flow_and_velocity, open_flow
from ifcplumb.calc.flows.alpha import alpha
from ifcplumb.calc.hydraulics.friction import gradient, velocity_m_s
from ifcplumb.calc.water.meters import choose_meter, meter_loss_m

SNIP = load_edition("snip-1985")


def table(shared, name):
    with (shared / "reference-values" / name).open(encoding="utf-8") as stream:
        return [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(stream)]


def size_of(series, dn):
    return next(size for size in sizes_of(all_series()[series]) if size.dn == dn)


@pytest.mark.parametrize(
    ("kind", "count", "np", "coefficient", "flow"),
    [
        ("apartments-high-rise", 109, 2.02, 1.445, 2.17),
        ("hotel-bath-75", 71, 1.84, 1.368, 2.05),
        ("catering-dine-in", 216, 2.4, 1.604, 2.406),
    ],
)
def test_grundfos_pump_duty_examples(kind, count, np, coefficient, flow):
    total = ifcplumb.flows({kind: count}).total
    assert total.np == approx(np, abs=0.005)
    assert total.alpha == approx(coefficient, abs=0.0005)
    assert total.second_l_s == approx(flow, abs=0.005)


def test_grundfos_hotel_hourly_flow():
    total = ifcplumb.flows({"hotel-bath-75": 71}).total
    assert (total.np_hour, total.alpha_hour, total.hour_m3_h) == approx((7.10, 3.244, 4.54), abs=0.005)


def test_restaurant_example():
    total = ifcplumb.flows({"catering-dine-in": 178.442}).total
    assert (total.second_l_s, total.hour_m3_h) == approx((2.145, 4.884), abs=0.0015)


def test_alpha_by_np(shared):
    rows = table(shared, "alpha-by-np.csv")
    assert len(rows) > 500
    for row in rows:
        assert alpha(SNIP.alpha, 100_000, row["np"]) == approx(row["alpha"], abs=1e-9)
    assert alpha(SNIP.alpha, 10, 0.0149) == 0.2


def test_alpha_by_n_and_p(shared):
    rows = table(shared, "alpha-by-n-and-p.csv")
    assert len(rows) == 52
    for row in rows:
        n = row.pop("n")
        for p, printed in row.items():
            # Table 1 starts just above P = 0.1.
            assert alpha(SNIP.alpha, n, n * max(float(p), 0.1 + 1e-8)) == approx(printed, abs=1e-6)


@pytest.mark.parametrize(
    ("n", "np", "printed"), [(84, 0.84, 0.883), (84, 0.5628, 0.717), (264, 2.696, 1.684), (264, 9.705, 4.037)]
)
def test_step_alpha_of_the_teaching_examples(n, np, printed):
    assert alpha(SNIP.alpha, n, np, by_step=True) == printed


def test_alpha_between_and_beyond_the_tables():
    assert alpha(SNIP.alpha, 5, 5 * 0.18) == approx((0.65 + 0.69 + 0.83 + 0.90) / 4)
    assert alpha(SNIP.alpha, 201, 201 * 0.5) == approx(25.91 + (26.36 - 25.91) / 4)
    assert alpha(SNIP.alpha, 1, 0.5) == approx(0.2)
    assert alpha(SNIP.alpha, 10, 10) == approx(2.0)  # every tap is open
    assert alpha(SNIP.alpha, 10**6, 2400) == approx(426.8 + (426.8 - 343.9))


def test_shevelev_steel_table(shared):
    rows = table(shared, "steel-pipe-head-loss.csv")
    assert len(rows) == 250
    for row in rows:
        assert 1000 * gradient(row["flow_l_s"], row["bore_mm"], False) == approx(row["loss_mm_per_m"], rel=0.015)
        assert velocity_m_s(row["flow_l_s"], row["bore_mm"]) == approx(row["velocity_m_s"], abs=0.021)
        if row["dn"] not in (10, 70):
            assert size_of("steel-gost3262", row["dn"]).bore_mm == row["bore_mm"]


def test_lukinykh_gravity_table(shared):
    rows = table(shared, "gravity-pipe-flow.csv")
    assert len(rows) == 473
    for row in rows:
        flow, velocity = flow_and_velocity(row["bore_mm"], row["slope"], row["filling"])
        assert flow == approx(row["flow_l_s"], rel=0.015)
        assert velocity == approx(row["velocity_m_s"], abs=0.021)


@pytest.mark.parametrize(
    ("flow", "dn", "velocity", "friction"),
    [(0.2, 15, 1.18, 0.3605), (0.276, 25, 0.52, 0.0373), (0.665, 32, 0.70, 0.0441), (1.328, 40, 1.06, 0.0800)],
)
def test_cold_water_table_of_the_eleven_storey_block(flow, dn, velocity, friction):
    bore = size_of("steel-gost3262", dn).bore_mm
    assert velocity_m_s(flow, bore) == approx(velocity, abs=0.005)
    assert gradient(flow, bore, False) == approx(friction, rel=0.005)


@pytest.mark.parametrize(("mean", "flow", "dn", "loss"), [(1.883, 2.526, 40, 3.19), (0.03, 0.228, 15, 0.75)])
def test_meters_of_the_eleven_storey_block(mean, flow, dn, loss):
    meter = choose_meter(SNIP, mean, flow)
    assert (meter.dn, meter_loss_m(meter, flow)) == (dn, approx(loss, abs=0.005))


@pytest.mark.parametrize(
    ("flow", "dn", "slope", "filling", "velocity"),
    [(1.35, 100, 0.02, 0.30, 0.68), (1.66, 100, 0.02, 0.34, 0.72), (2.44, 150, 0.008, 0.30, 0.56)],
)
def test_drains_of_the_eleven_storey_block(flow, dn, slope, filling, velocity):
    state = open_flow(flow, size_of("cast-iron", dn), slope)
    assert (state.filling, state.velocity_m_s) == approx((filling, velocity), abs=0.006)


@pytest.mark.parametrize(("flow", "bore"), [(0.2, 13.2), (1.0, 33.4), (2.526, 55.4)])
def test_plastic_friction_is_that_of_a_smooth_pipe(flow, bore):
    # Blasius at 10 °C. Shevelev's formula has 15 % in hand for joints and workmanship.
    velocity, d = velocity_m_s(flow, bore), bore / 1000
    smooth = 0.3164 / (velocity * d / 1.31e-6) ** 0.25 / d * velocity**2 / 19.62
    assert 1.05 < gradient(flow, bore, True) / smooth < 1.25


@pytest.mark.parametrize(("bore", "slope"), [(46.4, 0.03), (104.6, 0.02), (152.2, 0.008)])
def test_a_full_plastic_drain_agrees_with_colebrook(bore, slope):
    from math import log10, sqrt

    d = bore / 1000
    shear = sqrt(19.62 * d * slope)
    colebrook = -2 * shear * log10(0.014e-3 / (3.7 * d) + 2.51 * 1.31e-6 / (d * shear))
    assert flow_and_velocity(bore, slope, 1.0, is_plastic=True)[1] == approx(colebrook, rel=0.08)


def printed_rows(shared, first, last, skip, columns):
    """The numbers of each row of a table of the code, with None for a dash and the upper end of a range."""
    text = (shared / "references" / "snip-2.04.01-85-building-water-and-sewer.txt").read_text(encoding="utf-8")
    for line in text[text.index(first) : text.index(last, text.index(first))].splitlines():
        cells = [cell.strip() for cell in line.split("\t")]
        if len(cells) == columns and cells[0] != "1" and re.fullmatch(r"[\d,— ]+", cells[skip]):
            yield cells[skip:]


def number(cell):
    return float(cell.split("—")[-1].replace(",", ".")) if re.search(r"\d", cell) else None


def test_appendix_2_is_transcribed_whole(shared):
    printed = [
        list(map(number, row)) for row in printed_rows(shared, "1. Умывальник, рукомойник", "ПРИЛОЖЕНИЕ 3", 1, 11)
    ]
    names = [
        "total_l_s",
        "cold_l_s",
        "hot_l_s",
        "total_l_h",
        "cold_l_h",
        "hot_l_h",
        "free_head_m",
        "drain_l_s",
        "supply_dn",
        "drain_dn",
    ]
    assert [[getattr(row, name) for name in names] for row in SNIP.fixtures.values()] == printed


def test_appendix_3_is_transcribed_whole(shared):
    printed = []
    for row in printed_rows(shared, "1. Жилые дома квартирного типа", "Нормы расхода воды установлены", 2, 10):
        pairs = [re.fullmatch(r"(.+) \((\d+)\)", cell) for cell in row[6:]]
        flows = [number(part) if pair else None for pair in pairs for part in (pair.groups() if pair else "--")]
        printed.append([*map(number, row[:6]), *flows])
    names = ["mean_day_total_l", "mean_day_hot_l", "day_total_l", "day_hot_l", "hour_total_l", "hour_hot_l"]
    names += ["q0_total_l_s", "q0_total_l_h", "q0_split_l_s", "q0_split_l_h"]
    ours = {row.id: [getattr(row, name) for name in names] for row in SNIP.consumers.values()}
    ours["pool-make-up"][0] /= 10  # litres to a cubic metre, as per cent
    assert list(ours.values()) == printed


def test_table_4_is_transcribed_whole(shared):
    rows = list(printed_rows(shared, "15\t0,03\t1,2", "б) на пропуск", 0, 7))
    printed = [
        (int(row[0]), number(row[2]), number(row[6].strip("$").split()[0]) * (1e-5 if "cdot" in row[6] else 1))
        for row in rows
    ]
    assert [(row.dn, row.operating_m3_h, approx(row.resistance)) for row in SNIP.meters] == printed
