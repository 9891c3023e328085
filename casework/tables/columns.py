"""The columns that a caller wants, and how they are found in a header."""

import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from typing import Any

from casework.tables.numbers import Number
from casework.tables.values import Kind, Text, spelling_key

_ASIDE = re.compile(r"\((?:optional|required|if known)\)", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A column, found whatever its case, spacing or punctuation.

    A `required` column must be present and, unless `blank`, filled in on every row. A blank cell
    gives `default`. `spellings` are other headers for it, used where its own name is absent.
    `alternatives` may also stand beside it, as `msid` does beside `mpan`: a row fills in one.
    `units` are those in which a number may be given, where its kind has no single one.
    A column `within` an earlier one has no header, and reads something more from that one's cells.
    """

    name: str
    kind: Kind = field(default_factory=Text)
    _: KW_ONLY
    required: bool = True
    blank: bool = False
    default: Any = None
    spellings: Sequence[str] = ()
    alternatives: Sequence[str] = ()
    units: Sequence[str] = ()
    within: str = ""

    @property
    def needs_a_value(self) -> bool:
        return self.required and not self.blank


def match_header(cells: Sequence[str], columns: Sequence[Column]) -> dict[str, list[int]]:
    """The places in a header row of each column that it names."""
    keys = _keys_in(cells)
    own_names = {spelling_key(column.name) for column in columns}
    found: dict[str, list[int]] = {}
    for column in columns:
        if column.within:
            found |= {column.name: found[column.within][:1]} if column.within in found else {}
            continue
        named = _places(keys, column, [column.name])
        spelt = [n for n in _places(keys, column, column.spellings) if keys[n] not in own_names]
        if places := (named or spelt) + _places(keys, column, column.alternatives):
            found[column.name] = places
    return found


def header_matcher(columns: Sequence[Column]) -> Callable[[Sequence[str]], dict[str, list[int]]]:
    """`match_header` for many rows, of which most name no column at all."""
    known = {
        key
        for column in columns
        for key in _keys_for(column, (column.name, *column.spellings, *column.alternatives))
    }
    return lambda cells: {} if known.isdisjoint(_keys_in(cells)) else match_header(cells, columns)


def rival_places(cells: Sequence[str], column: Column, places: list[int]) -> list[int]:
    """Places that each claim to be the column itself, where there is more than one."""
    alternatives = _places([spelling_key(cell) for cell in cells], column, column.alternatives)
    rivals = [place for place in places if place not in alternatives]
    return rivals if len(rivals) > 1 else []


def _places(keys: list[str], column: Column, names: Sequence[str]) -> list[int]:
    wanted = _keys_for(column, names)
    return [place for place, key in enumerate(keys) if key in wanted]


def _keys_in(cells: Sequence[str]) -> list[str]:
    return [spelling_key(_ASIDE.sub("", cell)) for cell in cells]


def _keys_for(column: Column, names: Sequence[str]) -> frozenset[str]:
    return _keys_of(tuple(names), column.kind.unit if isinstance(column.kind, Number) else "")


@cache
def _keys_of(names: tuple[str, ...], unit: str) -> frozenset[str]:
    return frozenset(spelling_key(name + suffix) for name in names for suffix in ("", unit))
