"""What the page's script works from. Each text is held once, and tables are held by column, to keep the page small."""

import base64
import json
import math
import zlib
from collections.abc import Iterable, Sequence

from ifcplumb.calc.results import BillItem, Finding, FixtureResult, PipeResult, Severity
from ifcplumb.calc.supply_results import PathRow, SupplyResult
from ifcplumb.export.drawing.layers import COLOURS
from ifcplumb.export.plain_text import plain
from ifcplumb.export.report.author import Author
from ifcplumb.export.report.page.scene import Scene
from ifcplumb.export.report.page.working import Numbering, Workings
from ifcplumb.export.report.parts import Cell, Column, Row, Table, shown
from ifcplumb.export.wording import catalogue
from ifcplumb.topology.kinds import DESIGNATIONS, System
from ifcplumb.topology.model import Device, Element, Fixture, Pipe
from ifcplumb.topology.network import Network

_LONGEST_UNPACKED = 1_000_000
_SEVERITIES = {severity: rank for rank, severity in enumerate((None, *reversed(Severity)))}
# The drawings' purple for fire water would pass for the selection.
_COLOURS = COLOURS | {System.VENT: "#2f9e6b", System.FIRE: "#8e1b4b"}
_SYSTEMS = {system: number for number, system in enumerate(System)}


class PageData:
    def __init__(self, author: Author, network: Network) -> None:
        self._author, self._scene = author, Scene(author.results, network)
        self._texts, self._workings, self._storeys = Numbering(), Workings(author), Numbering()
        self._outlines = [
            {"storey": self._storeys[storey.name], "outline": outline, "rooms": rooms}
            for storey, outline, rooms in self._scene.storeys()
        ]
        self._items = self._scene_items()

    @property
    def has_view(self) -> bool:
        return any(item.line or item.box for item in self._scene.items)

    @property
    def storeys(self) -> list[str]:
        return [plain(str(name)) for name in self._storeys]

    @property
    def systems(self) -> dict[int, str]:
        drawn = {item.system for item in self._scene.items}
        return {number: self._system_name(system) for system, number in _SYSTEMS.items() if system in drawn}

    def _system_name(self, system: System) -> str:
        return f"{DESIGNATIONS.get(system, '')} {self._author.words.format_field(system)}".strip()

    def text(self, tables: Sequence[Table]) -> str:
        """JSON; for a large building it is deflated, and written in Base64."""
        words, workings = self._author.words, self._workings
        data = {
            "tables": [self._table(table) for table in tables],
            "items": self._items,
            "outlines": self._outlines,
            "systems": [[system.value, self._system_name(system), _COLOURS.get(system)] for system in System],
            "texts": list(self._texts),
            "shapes": list(workings.shapes),
            "steps": list(workings.steps),
            "workings": list(workings.lists),
            "words": {key[5:]: text for key, text in catalogue(words.language).items() if key.startswith("page.")},
            "point": words.format_field(0.5)[1],
            "fastest": self._author.results.most_velocity_m_s,
        }
        text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
        if len(text) > _LONGEST_UNPACKED:
            return base64.b64encode(zlib.compress(text.encode(), 3)).decode()
        # With no "<" in it, a model's text cannot end the script element.
        return text.replace("<", "\\u003c")

    def _scene_items(self) -> dict[str, list[object]]:
        items, has_row = self._scene.items, (Pipe, Fixture)
        reached = {fixture.ref: fixture.systems for fixture in self._author.results.fixtures}

        def systems(element: Element, own: System | None) -> int:
            """As bits: a fixture belongs to several."""
            listed = (own,) if own else reached.get((element.file, element.step_id), ())
            return sum(1 << _SYSTEMS[system] for system in listed)

        def label(element: Element) -> int:
            if isinstance(element, has_row):
                return -1
            assert isinstance(element, Device)
            kind = self._author.words.format_field(element.kind)
            return self._texts[plain(f"{kind}: {element.name}" if element.name else kind)]

        return {
            "line": [item.line for item in items],
            "box": [item.box or 0 for item in items],
            "system": [_SYSTEMS[item.system] if item.system else -1 for item in items],
            "systems": [systems(item.element, item.system) for item in items],
            "storey": [self._storeys[item.element.storey.name] if item.element.storey else -1 for item in items],
            "dn": [item.dn for item in items],
            "velocity": [-1 if item.velocity_m_s is None else round(item.velocity_m_s, 3) for item in items],
            "severity": [_SEVERITIES[item.severity] for item in items],
            "label": [label(item.element) for item in items],
        }

    def _table(self, table: Table) -> dict[str, object]:
        cells = zip(*(row.cells for row in table.rows), strict=True)
        return {
            "key": table.key,
            "decimals": [_decimals(column) for column in table.columns],
            "numeric": [column.is_numeric for column in table.columns],
            "cells": [self._column(column, own) for column, own in zip(table.columns, cells, strict=True)],
            "items": [self._items_of(row) for row in table.rows],
            "working": [self._workings.of(row.about[0] if row.about else None) for row in table.rows],
            "extras": {number: extra for number, row in enumerate(table.rows) if (extra := self._extras(row))},
        }

    def _column(self, column: Column, cells: Iterable[Cell]) -> list[object]:
        """A column of numbers holds them as they are shown; any other holds the numbers of its texts."""
        words, known = self._author.words, dict[Cell, object]()

        def encoded(cell: Cell) -> object:
            value = shown(cell)
            if not column.is_numeric:
                return self._texts[words.format_field(value, column.digits)]
            if value is None or isinstance(value, str):
                return value
            number = float(format(value, column.digits))
            return None if not math.isfinite(number) else int(number) if number.is_integer() else number

        return [known[cell] if cell in known else known.setdefault(cell, encoded(cell)) for cell in cells]

    def _items_of(self, row: Row) -> int | list[int]:
        """A number where the row is an element's own, and a list where it speaks of several."""
        by_ref, by_guid = self._scene.by_ref, self._scene.by_guid
        if len(row.about) == 1 and isinstance(own := row.about[0], PipeResult | FixtureResult):
            return by_ref.get(own.ref, [])
        found: list[int] = []
        for subject in row.about:
            if (ref := getattr(subject, "ref", None)) in by_ref:
                found.append(by_ref[ref])
            else:
                found += (item for guid in self._guids(subject) for item in by_guid.get(guid, ()))
        return found

    def _guids(self, subject: object) -> Iterable[str]:
        if isinstance(subject, PathRow):
            return self._author.sections[subject.section].pipes
        if isinstance(subject, SupplyResult):
            return (*subject.path, subject.dictating_fixture or "")
        return getattr(subject, "pipes", ()) or getattr(subject, "guids", ())

    def _extras(self, row: Row) -> dict[str, object]:
        """The place of what has one of its own, such as a finding or an opening."""
        subject = row.about[0] if row.about else None
        place = subject.location if isinstance(subject, Finding) else subject
        extras: dict[str, object] = {}
        if point := getattr(place, "point", None):
            extras["point"] = self._scene.placed([point])
        if (extras or isinstance(subject, Finding)) and (storey := getattr(place, "storey", None)) in self._storeys:
            extras["storey"] = self._storeys[storey]
        if isinstance(subject, BillItem) and subject.system:
            extras["system"] = _SYSTEMS[subject.system]
        if isinstance(subject, Finding):
            extras["severity"] = 0 if subject.waiver else _SEVERITIES[subject.severity]
        return extras


def _decimals(column: Column) -> int | None:
    return int(column.digits[1:-1]) if column.digits.endswith("f") else None
