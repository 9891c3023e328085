"""Turning a row of cells into values. Both the plain reader and the fast one end up here."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from typing import Any

from casework.tables.columns import Column
from casework.tables.layouts import Layout
from casework.tables.numbers import DecimalMark, Number
from casework.tables.problems import Problem, excerpt
from casework.tables.shapes import Shape
from casework.tables.units import is_a_row_of_units, unit_fault
from casework.tables.values import MeterId, Text
from schedule32.errors import InputError

NOT_APPLICABLE = frozenset({"n/a", "na", "null"})
TOTALS = frozenset({"total", "totals", "grand total"})
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|[A-Z/0]+!)")
_SPELLINGS_KEPT = 2048
_EDGES = "\ufeff\u200b"


class RecordParser:
    def __init__(self, layout: Layout, mark: DecimalMark) -> None:
        self._layout = layout
        self._mark = mark
        self._shape = Shape(layout)
        self._defaults = {column.name: column.default for column in layout.columns}
        self._present = [
            (column, layout.places[column.name])
            for column in layout.columns
            if column.name in layout.places
        ]
        self._meters = [c.name for c, _ in self._present if isinstance(c.kind, MeterId)]
        # A column of meters, dates or periods says the same few things over and over.
        self._readers = {
            column.name: lru_cache(_SPELLINGS_KEPT)(partial(self._value, column))
            for column, _ in self._present
        }

    def parse(self, number: int, cells: list[str]) -> tuple[dict[str, Any] | None, list[Problem]]:
        """A row's values, with None for any that is at fault. No values if it is not data."""
        layout = self._layout
        if fault := self._shape.fault(cells):
            return None, [Problem(layout.name, number, "", *fault)]
        cells = [cell.strip().strip(_EDGES) for cell in cells]
        if not any(cells):
            return None, []
        cells += [""] * (len(layout.header) - len(cells))
        values = dict(self._defaults)
        problems = []
        for column, places in self._present:
            place = places[0] if len(places) == 1 else self._filled(places, cells)
            try:
                values[column.name] = self._readers[column.name](cells[place])
                if len(places) > 1:
                    self._check_agreement(column, places, cells)
            except InputError as error:
                values[column.name] = None
                heading = layout.heading_at(place)
                message = str(error).replace(cells[place], excerpt(cells[place]))
                problems.append(Problem(layout.name, number, heading, cells[place], message))
        if problems and number == layout.header_row + 1 and is_a_row_of_units(cells):
            return None, list(self._wrong_units(number, cells))
        names_a_meter = any(values[name] for name in self._meters)
        if not names_a_meter and self._is_furniture(cells):
            return None, []
        return values, problems

    def _value(self, column: Column, text: str) -> Any:
        kind = column.kind
        if not text or (text.lower() in NOT_APPLICABLE and not isinstance(kind, Text)):
            if column.needs_a_value:
                raise InputError("This needs a value.")
            return column.default
        if text[0] == "#" and not column.within and _SPREADSHEET_ERROR.fullmatch(text):
            raise InputError("The spreadsheet's formula has no result. Enter the value itself.")
        return kind.parse(text, self._mark) if isinstance(kind, Number) else kind.parse(text)

    def _filled(self, places: list[int], cells: list[str]) -> int:
        return next((place for place in places if _has_value(cells[place])), places[0])

    def _check_agreement(self, column: Column, places: list[int], cells: list[str]) -> None:
        filled = [place for place in places if _has_value(cells[place])]
        if len({self._value(column, cells[place]) for place in filled}) > 1:
            other = self._layout.header[filled[-1]]
            raise InputError(f"The row also has a different {other}. Give only one.")

    def _wrong_units(self, number: int, cells: list[str]) -> Iterator[Problem]:
        for column, (place, *_) in self._present:
            if fault := unit_fault(column, cells[place]):
                heading = self._layout.heading_at(place)
                yield Problem(self._layout.name, number, heading, cells[place], fault)

    def _is_furniture(self, cells: list[str]) -> bool:
        """A totals row, or the header again."""
        layout = self._layout
        if next(filter(None, cells)).lower().rstrip(":") in TOTALS:
            # A customer may be called Total. A totals row has nothing else but numbers.
            return sum(any(c.isalpha() for c in cell) for cell in cells) == 1
        return cells[: layout.width] == layout.header[: layout.width]


def number_cells(layout: Layout, rows: Iterable[list[str]]) -> Iterator[tuple[Number, str]]:
    """The cells that can show which decimal mark a file uses."""
    numbers = [
        (column.kind, place)
        for column in layout.columns
        if isinstance(column.kind, Number)
        for place in layout.places.get(column.name, [])
    ]
    for cells in rows:
        yield from ((kind, cells[place].strip()) for kind, place in numbers if place < len(cells))


def _has_value(text: str) -> bool:
    return bool(text) and text.lower() not in NOT_APPLICABLE
