"""SQL that reads a cell as the plain reader would, and gives NULL wherever it cannot be sure.

Each expression tries the tidiest spelling first, so a clean file pays for no other.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any

from casework.tables.columns import Column
from casework.tables.dates import Day, Month
from casework.tables.fast.engine import literal
from casework.tables.numbers import DecimalMark, Number
from casework.tables.records import NOT_APPLICABLE
from casework.tables.values import Choice, Kind, MeterId, Text, YesNo
from schedule32.errors import InputError
from schedule32.mpan import CHECK_WEIGHTS, CORE_LENGTH, MSID_LENGTH, is_msid

PLACES = 6
DECIMAL = f"DECIMAL(18, {PLACES})"
# An MPAN is held as its number. An MSID is held below zero, so that the two never meet.
_MSID_OFFSET = 10**MSID_LENGTH
_LEAST_MPAN = 10 ** (CORE_LENGTH - 1)
_FEW_SPELLINGS = 8


def enum_of(values: Iterable[object]) -> str:
    return f"ENUM({', '.join(map(literal, values))})"


def sql_type(kind: Kind) -> str:
    match kind:
        case MeterId():
            return "BIGINT"
        case Number(places=places) if places != PLACES:
            raise TypeError(f"A number that is read in bulk has {PLACES} places.")
        case Number():
            return DECIMAL
        case Choice(term=term):
            return enum_of(term)
        case Day() | Month():
            return "DATE"
        case YesNo():
            return "BOOLEAN"
    return "VARCHAR"


def stored(kind: Kind, value: Any) -> Any:
    """One of the plain reader's values, as DuckDB holds it."""
    if value is None or not isinstance(kind, MeterId):
        return value
    return int(value) - _MSID_OFFSET if is_msid(value) else int(value)


def meter_text(key: str) -> str:
    """SQL for the digits of a stored MPAN or MSID."""
    return f"""CASE WHEN {key} >= {_LEAST_MPAN} THEN {key}::VARCHAR
        WHEN {key} < 0 THEN lpad(({key} + {_MSID_OFFSET})::VARCHAR, {MSID_LENGTH}, '0')
        ELSE lpad({key}::VARCHAR, {CORE_LENGTH}, '0') END"""


def has_few_spellings(kind: Kind) -> bool:
    """Whether each distinct cell is worth parsing once in Python, and then looking up."""
    return not isinstance(kind, MeterId | Number | Text)


def usual_spellings(kind: Kind) -> dict[str, Any]:
    if isinstance(kind, Month):
        months = (f"{year}-{month:02}" for year in range(2016, 2041) for month in range(1, 13))
        return {month: f"{month}-01" for month in months}
    return {member.value: member for member in kind.term} if isinstance(kind, Choice) else {}


def meanings_of(kind: Kind, cells: Iterable[str]) -> dict[str, Any]:
    meanings = {}
    for cell in cells:
        text = cell.strip()
        if text and text.isprintable() and text[0] != "#" and text.lower() not in NOT_APPLICABLE:
            with suppress(InputError):
                meanings[cell] = kind.parse(text)
    return meanings


def first_reading(kind: Kind, cell: str, mark: DecimalMark, spellings: Mapping[str, Any]) -> str:
    match kind:
        case MeterId():
            return _meter(cell)
        case Number():
            return _number(cell, mark)
        case Text():
            return _text(cell, kind)
    return _looked_up(cell, spellings, sql_type(kind))


def is_settled(column: Column, cell: str, value: str) -> str:
    """SQL that is true where the plain reader need not look at a cell, and else false or NULL."""
    read = f"{value} NOTNULL"
    if isinstance(column.kind, MeterId):
        read = f"{value} >= {_LEAST_MPAN} AND {_check_digit(value)} = {value} % 10 OR {value} < 0"
    if column.needs_a_value:
        return f"({read})"
    blanks = ["", *([] if isinstance(column.kind, Text) else sorted(NOT_APPLICABLE))]
    blank = f"lower(trim({cell})) IN ({', '.join(map(literal, blanks))})"
    return f"({cell} = '' OR {read} OR {blank})"


def _check_digit(key: str) -> str:
    # A digit is one quotient less ten times the one before, and −10 is 1 modulo 11. So weighting
    # the quotients gives the same remainder as weighting the digits, for half of the divisions.
    weights = [(this + following) % 11 for this, following in pairwise((*CHECK_WEIGHTS, 0))]
    terms = (f"{key} // {10 ** (12 - n)} * {weight}" for n, weight in enumerate(weights))
    return f"({' + '.join(terms)}) % 11 % 10"


def _meter(cell: str) -> str:
    compact = f"replace(replace({cell}, ' ', ''), '-', '')"
    # Without a sign or an exponent, 13 characters reach the least MPAN only if all are digits.
    # That is much quicker to test than a pattern.
    return f"""CASE
        WHEN strlen({cell}) = 13 AND {cell} >= '1' AND NOT contains({cell}, 'E')
            AND NOT contains({cell}, 'e') THEN try_cast({cell} AS BIGINT)
        WHEN regexp_full_match({compact}, 'S?([0-9]{{5}}[0-9A-Z]{{3,4}})?[0-9]{{13}}')
            THEN right({compact}, 13)::BIGINT
        WHEN regexp_full_match({cell}, '[0-9]{{13}}[.,]0+') THEN left({cell}, 13)::BIGINT
        WHEN regexp_full_match({cell}, '[0-9]{{4}}') THEN {cell}::BIGINT - {_MSID_OFFSET} END"""


def _number(cell: str, mark: DecimalMark) -> str:
    def when(text: str, pattern: str, digits: str) -> str:
        return f"WHEN regexp_full_match({text}, '{pattern}') THEN {digits}::{DECIMAL}"

    trimmed = f"trim({cell})"
    if mark is DecimalMark.UNKNOWN:
        return f"CASE {when(trimmed, '[0-9]{1,11}', trimmed)} END"
    separator = "," if mark is DecimalMark.POINT else "."
    fraction = f"([{mark.value}][0-9]{{1,20}})?"
    grouped = f"([0-9]{{1,11}}|[1-9][0-9]{{0,2}}([{separator} ][0-9]{{3}}){{1,2}}){fraction}"
    bare = f"replace(replace(replace({trimmed}, '{separator}', ''), ' ', ''), ',', '.')"
    plain = cell if mark is DecimalMark.POINT else f"replace({cell}, ',', '.')"
    return f"""CASE WHEN {cell} = '' THEN NULL {when(cell, "[0-9]{1,11}" + fraction, plain)}
        {when(trimmed, grouped, bare)} END"""


def _text(cell: str, kind: Text) -> str:
    # Beyond these letters, Unicode's normal form or upper case could differ from Python's.
    letters = "" if kind.upper else "À-ÿ£’–"
    pattern = literal(f"[!$-&(-~{letters}][ -~{letters}]*")
    trimmed = f"CASE WHEN {cell} LIKE ' %' OR {cell} LIKE '% ' THEN trim({cell}) ELSE {cell} END"
    value = f"upper({trimmed})" if kind.upper else trimmed
    return f"""CASE WHEN regexp_full_match({trimmed}, {pattern})
        AND length({cell}) <= {kind.max_length} THEN {value} END"""


def _looked_up(cell: str, spellings: Mapping[str, Any], type_name: str) -> str:
    if not spellings:
        return f"NULL::{type_name}"
    if len(spellings) <= _FEW_SPELLINGS:
        branches = (
            f"WHEN {literal(text)} THEN {literal(value)}::{type_name}"
            for text, value in spellings.items()
        )
        return f"CASE {cell} {' '.join(branches)} END"
    values = ", ".join(map(literal, spellings.values()))
    return (
        f"([{values}]::{type_name}[])[enum_code(try_cast({cell} AS {enum_of(spellings)}))::INT + 1]"
    )
