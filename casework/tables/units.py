"""Units that a file states, in a header or in a row below it, against those that Reband reads.

Nothing is converted: kW is not kVA, and a stale label would move a figure a thousandfold.
"""

import re
from collections.abc import Iterator, Sequence

from casework.tables.columns import Column
from casework.tables.numbers import Number
from casework.tables.values import spelling_key
from schedule32.working import in_a_sentence

_UNIT = re.compile(r"[(\[]?(-|£|p|[kmg]?(?:va|w|wh|varh)|p/[a-z/]+)?[)\]]?", re.IGNORECASE)
_FAMILIES = (
    ("va", "kva", "mva", "gva", "kw", "mw", "gw"),
    ("wh", "kwh", "mwh", "gwh"),
    ("varh", "kvarh", "mvarh", "gvarh"),
)
# A fixed charge is for each MPAN, whether or not its column's name says so.
_UNDERSTOOD = {"", "-", "mpan"}


def is_a_row_of_units(cells: Sequence[str]) -> bool:
    return all(map(_UNIT.fullmatch, cells))


def unit_fault(column: Column, cell: str) -> str:
    """What is wrong with a cell in a row of units, if anything."""
    stated = set(cell.strip("()[]").casefold().replace("£", "gbp").split("/"))
    known = {*column.name.split("_"), *map(str.casefold, _units(column)), *_UNDERSTOOD}
    return _message(column) if isinstance(column.kind, Number) and stated - known else ""


def headings_in_other_units(column: Column, headings: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each heading that would name the column but for its unit, with a message."""
    own = [unit.casefold() for unit in _units(column)]
    others = [u for family in _FAMILIES if set(family) & set(own) for u in family if u not in own]
    others += [scaled for unit in own for scaled in ("000", f"000{unit}", f"{unit}000")]
    keys = map(spelling_key, (column.name, *column.spellings))
    stems = {key.removesuffix(unit) for key in keys for unit in own}
    # A bare "kW" is as likely to be the site's demand.
    wrong = {stem + unit for stem in stems for unit in others if stem or not unit.endswith("w")}
    return ((heading, _message(column)) for heading in headings if spelling_key(heading) in wrong)


def _units(column: Column) -> Sequence[str]:
    kind = column.kind
    return [kind.unit] if isinstance(kind, Number) and kind.unit else column.units


def _message(column: Column) -> str:
    units = in_a_sentence(list(_units(column)), "or") or f"the unit of its name, {column.name}"
    return f"This is read in {units}. Convert the column's figures, and change the unit to match."
