"""Words errors and the command line's help. Their English is in the source, and is the key in `errors.ru.po`."""

from functools import cache

from ifcplumb.export.catalogues import read_catalogue
from ifcplumb.export.library_texts import recognised
from ifcplumb.topology.errors import LibraryText, Text


@cache
def translations(language: str) -> dict[str, str]:
    return {} if language == "en" else read_catalogue(f"errors.{language}")


def translated(english: str, language: str) -> str:
    return translations(language).get(english, english)


def worded(text: Text, language: str) -> str:
    if language == "en":
        return str(text)
    template = translated(text.template, language)
    values = {name: _value(value, language) for name, value in text.values.items()}
    return template.format_map(values) if values else template


class _WithComma(float):
    def __format__(self, format_spec: str) -> str:
        return format(float(self), format_spec).replace(".", ",")


def _value(value: object, language: str) -> object:
    if isinstance(value, LibraryText):
        value = recognised(value) or value
    if isinstance(value, Text):
        return worded(value, language)
    return _WithComma(value) if isinstance(value, float) else value
