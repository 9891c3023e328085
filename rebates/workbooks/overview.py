"""The Overview sheet: who published the charges, and for which year."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from rebates.workbooks.sheets import Sheet, says, words
from schedule32.charges import ChargingYear
from schedule32.errors import InputError
from schedule32.typed.dates import MONTHS, parse_date
from schedule32.working import long_date

_MONTHS = [name[:3] for name in MONTHS]
_YEARS = range(2000, 2100)
_PUBLISHER = ("company name", "licence name", "company", "distributor", "licensee")
_START = ("effective from", "effective date")


@dataclass(frozen=True)
class Overview:
    publisher: str
    year: ChargingYear
    status: str


def is_overview(sheet: Sheet) -> bool:
    return bool(_values(sheet, *_PUBLISHER)) and bool(_values(sheet, "year", *_START))


def read_overview(sheet: Sheet, warnings: list[str]) -> Overview:
    year = next(filter(None, map(_as_year, _values(sheet, "year"))), None)
    start = next(filter(None, map(_as_date, _values(sheet, *_START))), None)
    status = next(iter(_values(sheet, "status")), "")[:40]
    if status and not says(status, "final"):
        warnings.append(f"The workbook's status is '{status}', so these may not be final charges.")
    return Overview(
        publisher=next(iter(_values(sheet, *_PUBLISHER)), "")[:200],
        year=_settle_year(sheet, year, start, warnings),
        status=status,
    )


def overview_from_title(sheet: Sheet, warnings: list[str]) -> Overview | None:
    """Read the publisher and the date from an annex's title, which repeats them."""
    for title in sheet.titles():
        if start := _as_date(title.effective):
            warnings.append(f"There is no Overview, so the year comes from '{sheet.name}'.")
            return Overview(title.publisher[:200], _settle_year(sheet, None, start, warnings), "")
    return None


def _settle_year(
    sheet: Sheet, year: ChargingYear | None, start: date | None, warnings: list[str]
) -> ChargingYear:
    if start is None:
        if year is None:
            raise InputError(
                f"'{sheet.name}' gives neither a charging year nor the date from which "
                "the charges have effect."
            )
        return year
    dated = ChargingYear.containing(start)
    chosen = dated if year is None or start == dated.first_date else year
    if year is not None and year != dated:
        warnings.append(
            f"The workbook gives its year as {year} but has effect from {long_date(start)}. "
            f"It has been read as {chosen}."
        )
    elif start != dated.first_date:
        warnings.append(
            f"These charges have effect from {long_date(start)}, but would be used for the "
            f"whole of {chosen}."
        )
    return chosen


def _values(sheet: Sheet, *labels: str) -> list[str]:
    """Collect what stands under or beside each label, other than another label."""
    found = []
    for row in range(len(sheet.rows)):
        for column in sheet.columns(row, lambda cell: _is_label(cell, labels)):
            found += [sheet.cell(row + 1, column), sheet.cell(row, column + 1)]
    every_label = (*_PUBLISHER, "year", "effective", "status")
    return [cell for cell in found if cell and not _is_label(cell, every_label)]


def _is_label(cell: str, labels: tuple[str, ...]) -> bool:
    spare = {"and", "of", "charging", "date", "from", "to", "licence", "license", "name"}
    return any(
        says(cell, label)
        and len(set(words(cell)) - spare - set(label.split())) <= _slips(cell, label)
        for label in labels
    )


def _slips(cell: str, label: str) -> int:
    """Count the words of the label that the cell has misspelt."""
    return len(set(label.split()) - set(words(cell)))


def _as_year(cell: str) -> ChargingYear | None:
    span = re.search(r"(?<![0-9/-])(?:20)?([0-9]{2}) ?[/–-] ?(?:20)?([0-9]{2})(?![0-9/-])", cell)
    try:
        return ChargingYear.parse(f"20{span[1]}/{span[2]}" if span else cell)
    except InputError:
        return None


def _as_date(cell: str) -> date | None:
    for text in (cell, _date_among_words(cell)):
        with suppress(InputError):
            return parse_date(text, in_a_file=True, years=_YEARS)
    return None


def _date_among_words(cell: str) -> str:
    """Pick the date out of `1 April 2026 - Final charges`. A month alone starts on its first."""
    parts = words(cell)
    numbers = [part for part in parts if part.isdigit() and len(part) <= 4]
    months = [part[:3] for part in parts if part[:3] in _MONTHS]
    if months and numbers:
        day, year = numbers[:2] if len(numbers) > 1 else ("1", numbers[0])
        return f"{day} {months[0]} {year}"
    return " ".join(numbers[:3])
