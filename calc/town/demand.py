"""The town's water by the day and by the hour (the town guide, section 2)."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.design import Severity
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.town.design import HOURS, SHIFT_HOURS, District, Plant, TownDesign
from ifcplumb.calc.town.results import DistrictDemand, TownDemand, Use
from ifcplumb.calc.town.tables import amenities, rows
from ifcplumb.topology.message import say

CODE = "sp30-2020"
_UNACCOUNTED_PERCENT = 15.0
_FIRST_SHIFT = 8
_TO_A_SHOWER = 5
_OFF_IN_A_FIRE = ("showers", "watering")
_ROUNDING = 1.01  # printed patterns give their shares to a tenth of a per cent


def beta_max(residents: float) -> float:
    """SP 31.13330, table 2, interpolated.

    >>> beta_max(15_000)
    1.25
    """
    thousands, betas = zip(*((float(row["thousands"]), float(row["beta"])) for row in rows("beta")), strict=True)
    return float(np.interp(residents / 1000, thousands, betas))


def norm_l(kind: str) -> float:
    """On the mean day, hot water included (SP 30.13330.2020, table A.2)."""
    return next(float(row["mean_day_total_l"]) for row in load_edition(CODE).table("consumers") if row["id"] == kind)


def town_demand(design: TownDesign, review: Review) -> TownDemand:
    beta, extra = beta_max(design.residents), design.unaccounted_percent
    if extra is None:
        review.notes.assume("town.unaccounted_percent", extra := _UNACCOUNTED_PERCENT, "town.unaccounted")
    districts = tuple(_district(one, beta, extra, review) for one in design.districts)
    day, hour = sum(one.day_m3 for one in districts), sum(one.hour_m3_h for one in districts)
    basis = say("town.of-residents", count=design.residents)
    uses, least = [Use("residents", "", None, basis, day, tuple(day * one for one in design.shares))], [hour]
    if hour > _ROUNDING * day * max(design.shares):
        figures = 100 * max(design.shares), 100 * hour / day, "%"
        message = say("town.flat-pattern", share=figures[0], needed=figures[1], k=HOURS * hour / day)
        review.find("hourly-pattern", Severity.WARNING, message, (), figures)
    for one in design.consumers:
        if one.shares is None:
            review.notes.assume("consumers.hours", None, "town.town-pattern", name=one.name)
        hourly = tuple(one.day_m3 * share for share in one.shares or design.shares)
        uses.append(
            Use("watering" if one.is_watering else "building", one.name, one.node, one.basis, one.day_m3, hourly)
        )
        least.append(one.peak_m3_h)
    uses += _plant_uses(design.plant, review) if design.plant else ()
    table = np.array([one.hourly_m3 for one in uses])
    stays = np.array([one.kind not in _OFF_IN_A_FIRE for one in uses])
    # A pattern flatter than the formula's peak, or than a sized building's own, must not relieve the network.
    loads = table.copy()
    loads[0] *= max(1.0, hour / table[0].max())
    loads[1 : len(least)] = np.maximum(loads[1 : len(least)], np.array(least[1:])[:, None])
    peak, fire = int(loads.sum(axis=0).argmax()), int(loads[stays].sum(axis=0).argmax())
    return TownDemand(
        districts=districts,
        unaccounted_percent=extra,
        beta=beta,
        uses=tuple(
            replace(one, design_m3_h=float(own[peak]), fire_m3_h=float(own[fire] * is_on))
            for one, own, is_on in zip(uses, loads, stays, strict=True)
        ),
        day_m3=float(table.sum()),
        hourly_m3=tuple(table.sum(axis=0).tolist()),
        peak_hour=peak,
        peak_l_s=float(loads[:, peak].sum() / 3.6),
        fire_hour=fire,
        during_fire_l_s=float(loads[stays, fire].sum() / 3.6),
    )


def _district(given: District, beta: float, extra_percent: float, review: Review) -> DistrictDemand:
    usual, norm = amenities()[given.amenities], given.norm_l_day
    if norm is None:
        values = {"least": usual.least_l_day, "most": usual.most_l_day}
        review.notes.assume("districts.norm_l_day", norm := usual.most_l_day, "town.norm", **values)
    k_day, alpha = given.k_day or usual.k_day, given.alpha or usual.alpha
    assert k_day
    assert alpha
    mean = norm * given.residents / 1000 * (1 + extra_percent / 100)
    day = k_day * mean
    return DistrictDemand(
        given.name, given.residents, norm, mean, k_day, day, alpha, alpha * beta, alpha * beta * day / HOURS
    )


def _plant_uses(plant: Plant, review: Review) -> Iterator[Use]:
    """The shifts begin at 8, 16 and 0 o'clock, and the showers run in the hour after each."""
    even = (1 / SHIFT_HOURS,) * SHIFT_HOURS
    if plant.domestic_shares is None:
        review.notes.assume("plant.domestic_percent", None, "town.even-shift")
    norm, shower = norm_l("workshop-hot" if plant.is_hot else "workshop"), norm_l("factory-showers")
    showers = math.ceil(plant.workers * plant.showering_percent / 100 / _TO_A_SHOWER - 1e-9)
    parts = {
        "domestic": (norm, plant.workers, plant.domestic_shares or even),
        "showers": (shower, showers, (0.0,) * SHIFT_HOURS + (1.0,)),
        "process": (1000, plant.process_m3_shift, even),
    }
    for kind, (each_l, count, shares) in parts.items():
        hourly = [0.0] * HOURS
        for shift in range(plant.shifts):
            for hour, share in enumerate(shares, _FIRST_SHIFT + shift * SHIFT_HOURS):
                hourly[hour % HOURS] += each_l * count / 1000 * share
        basis = say(f"town.of-{kind}", norm=each_l, count=count, shifts=plant.shifts)
        yield Use(kind, "", plant.node, basis, sum(hourly), tuple(hourly))
