"""Words messages in the reader's language, from the gettext catalogues in `locale/`."""

import re
from decimal import Decimal
from enum import Enum
from functools import cache, lru_cache
from string import Formatter

from ifcplumb.export.catalogues import read_catalogue
from ifcplumb.topology.message import Designation, Message, Translated, say

LANGUAGES = ("en", "ru")


@cache
def catalogue(language: str) -> dict[str, str]:
    return read_catalogue(language)


@cache
def own_keys(code: str) -> tuple[str, ...]:
    return tuple(key.removesuffix(f"@{code}") for key in catalogue("en") if key.endswith(f"@{code}"))


@lru_cache(maxsize=None, typed=True)  # members of two enums may be equal as strings
def enum_key(member: Enum) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "-", type(member).__name__).lower() + f".{member.value}"


class Wording(Formatter):
    def __init__(self, language: str, code: str | None = None) -> None:
        """With `code`, that edition's own sentences take the place of the usual ones."""
        self.language = language
        self._texts = texts = catalogue(language)
        if code and own_keys(code):
            self._texts = texts | {key: texts[f"{key}@{code}"] for key in own_keys(code)}
        self._worded: dict[Message, str] = {}

    def __call__(self, key: str, /, **values: object) -> str:
        return self.message(say(key, **values))

    def message(self, message: Message) -> str:
        if message not in self._worded:
            own = self.vformat(self._texts[message.key], (), dict(message.values))
            self._worded[message] = " ".join((own, *map(self.message, message.then)))
        return self._worded[message]

    def unit(self, symbol: str | None) -> str:
        return self._texts.get(f"measure.{symbol}", symbol or "")

    def format_field(self, value: object, format_spec: str = "") -> str:
        if value is None:
            return "–"
        if isinstance(value, Message):
            return self.message(value)
        if isinstance(value, Translated):
            return value.ru if self.language == "ru" else value.en
        if isinstance(value, Designation):
            return value.replace(".", ",").replace("x", "×") if self.language == "ru" else str(value)
        if isinstance(value, Enum):
            return self._texts[enum_key(value)]
        if isinstance(value, tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        if isinstance(value, int | float):
            digits = format(value, format_spec or ".10g")
            digits = format(Decimal(digits), "f") if "e" in digits else digits
            digits = digits.removeprefix("-") if not digits.strip("-0.") else digits
            return digits.replace(".", ",") if self.language == "ru" else digits
        return str(value)
