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
from casework.tables.values import Choice, Kind, LlfcInMpan, MeterId, Text, YesNo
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
    return not isinstance(kind, MeterId | LlfcInMpan | Number | Text)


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
        case LlfcInMpan():
            return _llfc_in_mpan(cell)
        case Number():
            return _number(cell, mark)
        case Text():
            return _text(cell, kind)
    return _looked_up(cell, spellings, sql_type(kind))


def with_check_digits(rows: str, columns: Iterable[Column]) -> str:
    """A query's rows, with the check digit that each MPAN should have, for `in_doubt`."""
    # Inside a condition, DuckDB would work out the digit's repeated terms afresh each time.
    digits = [
        f'{_check_digit(column.name)} AS "{column.name} digit"'
        for column in columns
        if isinstance(column.kind, MeterId)
    ]
    return f"SELECT {', '.join(['*', *digits])} FROM ({rows})"


def in_doubt(cells: Iterable[tuple[Column, str]], *, needed: Iterable[str]) -> str:
    """SQL for whether the plain reader must look at a row, as it must if any `needed` fails.

    Each column comes with SQL for its cell, and its first reading goes by the column's name.
    """
    always, tidy, tolerable = ["true", *needed], [], []
    for column, cell in cells:
        value = f'"{column.name}"'
        if column.within:
            continue  # Any doubt is the other column's.
        if isinstance(column.kind, MeterId):
            always.append(f"({_is_mpan(column.name, cell)} OR {value} < 0 OR {value} ISNULL)")
        if column.needs_a_value:
            always.append(f"{value} NOTNULL")
            continue
        blanks = ["", *([] if isinstance(column.kind, Text) else sorted(NOT_APPLICABLE))]
        tidy.append(f"(strlen({cell}) = 0) = ({value} ISNULL)")
        tolerable.append(
            f"({value} NOTNULL OR lower(trim({cell})) IN ({', '.join(map(literal, blanks))}))"
        )
    return f"""CASE WHEN {" AND ".join(always + tidy)} THEN false
        WHEN {" AND ".join(always + tolerable)} THEN false ELSE true END"""


def _is_mpan(name: str, cell: str) -> str:
    # With no sign, 13 characters make a number of 13 digits only if they are those digits or have
    # an exponent, which leaves it ending in 00. That is much quicker to test than a pattern.
    return f""""{name}" BETWEEN {_LEAST_MPAN} AND {_LEAST_MPAN * 10 - 1}
        AND "{name} digit" = "{name}" % 10
        AND if("{name}" % 100 = 0, strlen({cell}) <> 13 OR {cell} NOT ILIKE '%e%', true)"""


def _check_digit(name: str) -> str:
    # A digit is one quotient less ten times the one before, and −10 is 1 modulo 11. So weighting
    # the quotients gives the same remainder as weighting the digits, for half of the work.
    weights = [(this + following) % 11 for this, following in pairwise((*CHECK_WEIGHTS, 0))]
    # Multiplying doubles is much quicker than dividing integers. The half keeps each product a
    # hundred times further from a whole number than its rounding could carry it.
    number = f'("{name}"::DOUBLE + 0.5)'
    terms = (f"floor({number} * 1e-{12 - n}) * {weight}" for n, weight in enumerate(weights))
    return f"try_cast({' + '.join(terms)} AS BIGINT) % 11 % 10"


def _compact(cell: str) -> str:
    return f"replace(replace({cell}, ' ', ''), '-', '')"


def _meter(cell: str) -> str:
    compact = _compact(cell)
    return f"""CASE
        WHEN strlen({cell}) = 13 AND {cell} >= '1'
            THEN try_cast(try_cast({cell} AS DOUBLE) AS BIGINT)
        WHEN regexp_full_match({compact}, 'S?([0-9]{{5}}[0-9A-Z]{{3,4}})?[0-9]{{13}}')
            THEN right({compact}, 13)::BIGINT
        WHEN regexp_full_match({cell}, '[0-9]{{13}}[.,]0+') THEN left({cell}, 13)::BIGINT
        WHEN regexp_full_match({cell}, '[0-9]{{4}}') THEN {cell}::BIGINT - {_MSID_OFFSET} END"""


def _llfc_in_mpan(cell: str) -> str:
    compact = _compact(cell)
    return f"""CASE WHEN strlen({cell}) > 20
        THEN nullif(regexp_extract({compact}, '([0-9A-Z]{{3}})[0-9]{{13}}$', 1), '') END"""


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
