"""The user's own pump curves and pipe prices, from CSV files."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from ifcplumb.calc.catalogue.series import Use, all_series
from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.calc.pressure_design import Curve, Price
from ifcplumb.project.tables import Sheet, read_sheet
from ifcplumb.project.values import BadValueError, one_of
from ifcplumb.topology.errors import InputError

_CURVE_COLUMNS = {
    "npsh": r"npsh|кавитац",
    "model": r"(model|pump|name|модель|марка|насос|наименование)( \w+)?$",
    "flow": r"(flow|q|подача|расход|производительность)\b",
    "head": r"(head|h|н|напор)\b",
    "efficiency": r"(efficiency|eta|η|кпд)\b",
    "power": r"(power|p2?|мощность)\b",
}
# How a heading may name its unit, and what that is in ours.
_UNITS = {
    "flow": {r"l[ /]?s\b|л/ ?с": 3.6, r"l[ /]?min|л/ ?мин": 0.06, r"[mм][3³][ /]?[hч]": 1.0},
    "head": {r"bar|бар": 10.197, r"kpa|кпа": 0.10197, r"mpa|мпа": 101.97, r"\b[mм]\b|^\w+$": 1.0},
    "power": {r"kw|квт": 1.0, r"\bw\b|\bвт": 0.001},
}
_PRICE_COLUMNS = {
    "series": r"(series|серия|сортамент)$",
    "dn": r"(dn|ду)\b",
    "outer": r"outer|наружный",
    "price": r"(price|cost|цена|стоимость)\b",
}


@contextmanager
def _at_line(path: Path, line: int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError("{file}: line {line}: {cause}", file=path, line=line, cause=error) from None


def _number(cell: str, heading: str) -> float:
    """A comma is decimal, unless a point follows it."""
    digits = re.sub(r"\s|%$|(?:₽|руб\.?|р\.)$", "", cell)
    digits = digits.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+\.\d+", digits) else digits.replace(",", ".")
    if not re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", digits) or not math.isfinite(float(digits)):
        raise BadValueError("{column}: '{value}' is not a number of zero or more.", column=heading, value=cell)
    return float(digits)


def _scale(path: Path, sheet: Sheet, column: str) -> float:
    heading = sheet.headings[column]
    words = heading.casefold().replace("_", " ")
    scale = next((scale for unit, scale in _UNITS[column].items() if re.search(unit, words)), None)
    if scale is None:
        example = {"flow": "flow_m3_h, flow_l_s", "head": "head_m", "power": "power_kw"}[column]
        raise InputError(
            "{file}: the column '{name}' names no unit that is known; call it {example}.",
            file=path,
            name=heading,
            example=example,
        )
    return scale


def read_curves(path: Path) -> tuple[Curve, ...]:
    """A row for each point. An empty model is that of the row above, as under a merged cell."""
    sheet = read_sheet(
        path, _CURVE_COLUMNS, lambda found: found >= {"model", "flow", "head"}, "model, flow_m3_h, head_m"
    )
    scales = {column: _scale(path, sheet, column) for column in _UNITS if column in sheet.headings}
    points: dict[str, list[tuple[int, dict[str, float]]]] = {}
    model = ""
    for line, cells in sheet.rows:
        model = " ".join(cells.pop("model").split()) or model
        given = {name: cell for name, cell in cells.items() if name in ("flow", "head") or cell.strip("-–—")}
        if any(cells.values()):
            with _at_line(path, line):
                if not model:
                    raise BadValueError("the pump has no name.")
                values = {
                    name: _number(cell, sheet.headings[name]) * scales.get(name, 1.0) for name, cell in given.items()
                }
            points.setdefault(model, []).append((line, values))
    if not points:
        raise InputError("{file}: there are no rows under the column names.", file=path)
    is_in_percent = any(values.get("efficiency", 0) > 1 for own in points.values() for _, values in own)
    return tuple(
        _curve(path, model, sorted(own, key=lambda one: one[1]["flow"]), is_in_percent) for model, own in points.items()
    )


def _curve(path: Path, model: str, points: list[tuple[int, dict[str, float]]], is_in_percent: bool) -> Curve:
    flows, heads = (tuple(values[name] for _, values in points) for name in ("flow", "head"))
    for line, values in points:
        if "efficiency" in values:
            values["efficiency"] /= 100 if is_in_percent else 1
        elif values.get("power"):
            values["efficiency"] = GRAVITY * values["flow"] * values["head"] / (3600 * values["power"])
        with _at_line(path, line):
            if values.get("efficiency", 0) > 1:
                raise BadValueError("{model}: the efficiency comes to over 100 %.", model=model)
    for (_, before), (line, after) in pairwise(points):
        with _at_line(path, line):
            if before["flow"] == after["flow"]:
                raise BadValueError("{model}: this flow is given twice.", model=model)
    with _at_line(path, points[-1][0]):
        if len(points) < 2 or heads[-1] >= heads[0]:
            raise BadValueError(
                "{model}: a curve needs two points or more, and its head must fall as the flow rises.", model=model
            )

    def filled(name: str) -> tuple[float, ...]:
        import numpy as np  # heavy, and most projects have no curves

        known = {values["flow"]: values[name] for _, values in points if name in values}
        return tuple(np.interp(flows, list(known), list(known.values())).tolist()) if known else ()

    return Curve(model, flows, heads, filled("efficiency"), filled("npsh"))


def read_prices(path: Path) -> tuple[Price, ...]:
    sheet = read_sheet(
        path, _PRICE_COLUMNS, lambda found: "price" in found and not found.isdisjoint(("dn", "outer")), "dn, price"
    )
    find = one_of(series.id for series in all_series().values() if series.use is Use.WATER)
    prices: dict[object, Price] = {}
    for line, cells in sheet.rows:
        with _at_line(path, line):
            sizes = (re.sub(r"(?i)^(dn|ду|[ø⌀d])|[xх×*].*", "", cells.get(name, "")) for name in ("dn", "outer"))
            dn, outer = (
                _number(size, name) if size else None for name, size in zip(("dn", "outer_mm"), sizes, strict=True)
            )
            price = Price(
                find(cells["series"]) if cells.get("series") else None,
                dn,
                outer,
                _number(cells["price"], sheet.headings["price"]),
            )
            if not price.price or dn is outer is None:
                raise BadValueError("a row needs a size, and a price above zero.")
            if prices.setdefault((price.series, dn, outer), price) != price:
                raise BadValueError("this size has another price above.")
    if not prices:
        raise InputError("{file}: there are no rows under the column names.", file=path)
    return tuple(prices.values())
