"""Values of the project file, as people type them."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from ifcplumb.calc.codes.edition import ConsumerRow
from ifcplumb.topology.errors import InputError, nearest


class BadValueError(InputError, ValueError):
    """A cause that has no place yet. Pydantic adds the place to a ValueError, and lets any other error through."""


def number(value: object) -> object:
    if isinstance(value, bool) or (isinstance(value, float) and not math.isfinite(value)):
        raise BadValueError("expected a number, and this is {value}", value=str(value).lower())
    if not isinstance(value, str):
        return value
    digits = re.sub(r"(?<=\d)\s(?=\d{3})", "", value.strip())
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise BadValueError(
            "'{value}' may mean {whole} or {fraction}; write one of these",
            value=value,
            whole=digits.replace(",", ""),
            fraction=digits.replace(",", "."),
        )
    if not re.fullmatch(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)", digits):
        raise BadValueError("'{value}' is not a number", value=value)
    return float(digits.replace(",", "."))


def listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def name(value: object) -> object:
    """A storey may be called 1."""
    return str(value).strip() if isinstance(value, str | int) and not isinstance(value, bool) else value


def _as_id(text: str) -> str:
    return re.sub(r"[\s_\u2010-\u2015-]+", "-", text.strip().casefold())


def one_of(ids: Iterable[str]) -> Callable[[object], str]:
    """In any letter case, and with - or _ between the words."""
    known = {_as_id(one): one for one in ids}

    def find(value: object) -> str:
        if _as_id(str(value)) not in known:
            raise BadValueError(
                "'{value}' is not known. {advice}", value=str(value), advice=nearest(str(value), known.values())
            )
        return known[_as_id(str(value))]

    return find


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold().replace("ё", "е"))


def consumer_id(value: str, rows: Mapping[str, ConsumerRow]) -> str:
    """From an id, or from the Russian or English name, or from words that only one name has all of."""
    words = _words(value)
    for row in rows.values():
        if words in (_words(row.id), _words(row.name_ru), _words(row.name_en)):
            return row.id
    # The code heads all its dwellings with words that our shorter names leave out.
    wanted = set(words) - {"квартирного", "типа"}
    holding = [row.id for row in rows.values() if wanted and wanted <= {*_words(row.name_ru)}]
    if len(holding) == 1:
        return holding[0]
    if holding:
        raise BadValueError(
            "'{value}' fits several consumers: {ids}. Give one of these ids.", value=value, ids=", ".join(holding)
        )
    choices = rows if value.isascii() else [row.name_ru for row in rows.values()]
    raise BadValueError(
        "there is no consumer '{value}'. {advice} See 'ifcplumb list consumers'.",
        value=value,
        advice=nearest(value, choices),
    )


Number = Annotated[float, BeforeValidator(number), Field(ge=-1e9, le=1e9)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Whole = Annotated[int, BeforeValidator(number), Field(ge=0, le=10**7)]
Name = Annotated[str, BeforeValidator(name), Field(min_length=1)]
Names = Annotated[tuple[Name, ...], BeforeValidator(listed)]
