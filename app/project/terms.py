"""The user's own vocabulary: CSV files with the columns subject, value and term."""

from collections.abc import Callable, Iterator
from pathlib import Path

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.ifc_import.vocabulary.values import ELEMENT_VALUES, PROPERTY_MEANINGS, Other, Subject, Term
from ifcplumb.project.tables import read_sheet
from ifcplumb.project.values import BadValueError, one_of
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.kinds import Material, RoomKind, System

_COLUMNS = ("subject", "value", "term")


def element_value(edition: Edition) -> Callable[[object], str]:
    """Turns a kind, or a row of the code's fixture table, into what the importer takes."""
    values = {key: key for key, what in ELEMENT_VALUES.items() if what not in (Other.FURNITURE, Other.OTHER_TRADE)}
    values |= {row.id: f"{row.kind}:{row.id}" for row in edition.fixtures.values()}
    find = one_of(values)
    return lambda given: values[find(given)]


def read_terms(path: Path, edition: Edition) -> Iterator[Term]:
    checks = {
        Subject.ELEMENT: element_value(edition),
        Subject.SYSTEM: one_of(one.value for one in System),
        Subject.MATERIAL: one_of(one.value for one in Material),
        Subject.ROOM: one_of(one.value for one in RoomKind),
        Subject.PROPERTY: one_of(PROPERTY_MEANINGS),
    }
    columns = {name: f"{name}$" for name in _COLUMNS}
    for line, row in read_sheet(path, columns, lambda found: found == set(_COLUMNS), ", ".join(_COLUMNS)).rows:
        cells = [row[name] for name in _COLUMNS]
        try:
            subject = Subject(one_of(checks)(cells[0]))
            value = checks[subject](cells[1])
            if not any(sign.isalnum() for sign in cells[2]):
                raise BadValueError("the term is empty.")
        except ValueError as error:
            raise InputError("{file}: line {line}: {cause}", file=path, line=line, cause=error) from None
        yield from (Term(subject, value, words) for words in cells[2].split("|"))
