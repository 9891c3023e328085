"""Writing tables a row at a time.

A cell's Python type decides how it is written. A `str` is always text, so an MPAN keeps its
digits and nothing that a user typed can run as a formula.
"""

import csv
import io
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from schedule32.working_days import LONDON

Target = str | os.PathLike[str] | IO[bytes]

ROWS_IN_A_SHEET = 1_048_576
FORMULA_STARTS = ("=", "+", "-", "@")
_ROWS_IN_A_CHUNK = 2_000
_LONGEST_SHEET_NAME = 31
_WIDEST_COLUMN = 60
_NOT_IN_A_SHEET_NAME = str.maketrans("[]:*?/\\'", "()------")


@dataclass(frozen=True)
class Sheet:
    """`formats` maps a header to an Excel number format. `notes` are lines above the header."""

    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[object]]
    formats: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()


def csv_chunks(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, bom: bool = True
) -> Iterator[bytes]:
    """UTF-8 CSV in pieces. Excel needs the byte-order mark to show £ and accents."""
    remaining = chain([header], rows)
    start = "\ufeff" if bom else ""
    while batch := list(islice(remaining, _ROWS_IN_A_CHUNK)):
        text = io.StringIO()
        csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in batch)
        yield (start + text.getvalue()).encode()
        start = ""


def write_csv(
    target: Target, header: Sequence[str], rows: Iterable[Sequence[object]], *, bom: bool = True
) -> None:
    if isinstance(target, str | os.PathLike):
        with Path(target).open("wb") as file:
            write_csv(file, header, rows, bom=bom)
    else:
        for chunk in csv_chunks(header, rows, bom=bom):
            target.write(chunk)


def write_xlsx(target: Target, *sheets: Sheet) -> None:
    """Rows beyond a sheet's capacity run on to `Name (2)` and so on, each with the header."""
    import xlsxwriter  # Slow to import, and most commands never need it.

    destination = os.fspath(target) if isinstance(target, os.PathLike) else target
    with xlsxwriter.Workbook(destination, {"constant_memory": True, "use_zip64": True}) as book:
        for sheet in sheets:
            _write_sheet(book, sheet)


def continuation_name(name: str, part: int) -> str:
    suffix = f" ({part})" if part > 1 else ""
    return name.translate(_NOT_IN_A_SHEET_NAME)[: _LONGEST_SHEET_NAME - len(suffix)] + suffix


def _csv_cell(cell: object) -> object:
    if isinstance(cell, str):
        runs = cell.lstrip().startswith(FORMULA_STARTS) or cell.startswith(("\t", "\r"))
        return f"'{cell}" if runs else cell
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if isinstance(cell, datetime):
        return _in_london(cell).isoformat(" ", "seconds")
    if cell is None or isinstance(cell, int | float | date):
        return cell
    return _csv_cell(str(cell))


def _in_london(moment: datetime) -> datetime:
    local = moment.astimezone(LONDON) if moment.tzinfo else moment
    return local.replace(tzinfo=None)


def _write_sheet(book: Any, sheet: Sheet) -> None:
    text, day, moment = (
        book.add_format({"num_format": code}) for code in ("@", "dd/mm/yyyy", "dd/mm/yyyy hh:mm")
    )
    numbers = {
        place: book.add_format({"num_format": sheet.formats[heading]})
        for place, heading in enumerate(sheet.header)
        if heading in sheet.formats
    }
    rows = iter(sheet.rows)
    sample = list(islice(rows, 200))
    part = 1
    page, line = _start_page(book, sheet, part, sample)
    for row in chain(sample, rows):
        if line == ROWS_IN_A_SHEET:
            part += 1
            page, line = _start_page(book, sheet, part, sample)
        for place, cell in enumerate(row):
            if cell is None or cell == "":
                continue
            if isinstance(cell, bool):
                page.write_string(line, place, "yes" if cell else "no", text)
            elif isinstance(cell, int | float | Decimal):
                page.write_number(line, place, cell, numbers.get(place))
            elif isinstance(cell, datetime):
                page.write_datetime(line, place, _in_london(cell), moment)
            elif isinstance(cell, date):
                page.write_datetime(line, place, cell, day)
            else:
                _write_text(page, line, place, str(cell), text)
        line += 1


def _write_text(page: Any, line: int, place: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it without escaping.
        text = f"{text} "
    page.write_string(line, place, text, style)


def _start_page(
    book: Any, sheet: Sheet, part: int, sample: list[Sequence[object]]
) -> tuple[Any, int]:
    """A new worksheet with its notes and header, and the line on which its rows start."""
    page = book.add_worksheet(continuation_name(sheet.name, part))
    for line, note in enumerate(sheet.notes):
        _write_text(page, line, 0, note)
    top = len(sheet.notes) + 1 if sheet.notes else 0
    bold = book.add_format({"bold": True, "bottom": 1})
    for place, heading in enumerate(sheet.header):
        cells = [heading, *(row[place] for row in sample if place < len(row))]
        widest = max(len(str(cell)) for cell in cells)
        page.set_column(place, place, min(widest + 4, _WIDEST_COLUMN))
        _write_text(page, top, place, heading, bold)
    page.freeze_panes(top + 1, 0)
    page.repeat_rows(top)
    page.set_landscape()
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)
    return page, top + 1
