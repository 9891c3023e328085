"""Opens a workbook and tells which of its sheets is which."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

from python_calamine import SheetTypeEnum

from casework.tables.limits import MEGABYTE, Limits, megabytes
from casework.tables.problems import TableError
from casework.tables.workbooks import Workbook, open_workbook
from rebates.workbooks import annex_1, annex_2, bands, overview
from rebates.workbooks.sheets import Sheet, saying, tidy, words
from schedule32.errors import InputError

# Published schedules are under half a megabyte, and unpack to under three.
LIMITS = Limits(file_bytes=15 * MEGABYTE, unpacked_bytes=80 * MEGABYTE)
_ANNEX = re.compile(r"\bannexe? (2 [ab]\b|[0-9]+)")
_OF_NO_USE = saying("calculator", "nodal", "lookup", "tnuos", "ldno", "llf", "preserved")
_OTHER_FORMATS = {
    b"%PDF": "This is a PDF. Use the spreadsheet that the distributor publishes beside it.",
    b"\xd0\xcf\x11\xe0": "This is an old XLS file, or has a password. Save it as a plain XLSX.",
}


@dataclass(frozen=True)
class Contents:
    """Each list has the likeliest sheet first. A workbook may have a sheet for each area."""

    overview: list[Sheet]
    annex_1: list[Sheet]
    annex_2: list[Sheet]
    bands: list[Sheet]


def read_contents(file: IO[bytes]) -> Contents:
    _check_size_and_format(file)
    try:
        book = open_workbook(file, name="", limits=LIMITS, wanted=_may_be_of_use)
        names = sorted(book.errors, key=lambda name: name not in book.visible_sheets)
        sheets = [_load(book, name) for name in names if _is_worksheet(book, name)]
    except TableError as error:
        raise InputError(re.sub(r",? (or s|S)ave [\w ]+ as CSV", "", str(error))) from None

    def find(named: Callable[[str], bool], holds: Callable[[Sheet], object]) -> list[Sheet]:
        """By name where that finds the table, or else by what a sheet holds."""
        by_name = [sheet for sheet in sheets if named(sheet.name)]
        others = (sheet for sheet in sheets if _annex_number(sheet.name) is None)
        found = list(filter(holds, by_name)) or list(filter(holds, others))
        shown = {tidy(name) for name in book.visible_sheets}
        return [sheet for sheet in found if sheet.name in shown] or found or by_name

    return Contents(
        overview=find(saying("overview"), overview.is_overview),
        annex_1=find(lambda n: _annex_number(n) == "1", annex_1.lists_tariffs),
        annex_2=find(
            lambda n: _annex_number(n) == "2", lambda s: annex_2.find_heading(s) is not None
        ),
        bands=find(saying("band", "banding"), lambda s: bands.find_heading(s) is not None),
    )


def _check_size_and_format(file: IO[bytes]) -> None:
    size = file.seek(0, 2)
    if size > LIMITS.file_bytes:
        raise InputError(
            f"The file is {megabytes(size)}, and the limit is {megabytes(LIMITS.file_bytes)}."
        )
    file.seek(0)
    start = file.read(4)
    if not start.startswith(b"PK"):
        other = "This is not an XLSX workbook." if start else "The file is empty."
        raise InputError(_OTHER_FORMATS.get(start, other))


def _annex_number(name: str) -> str | None:
    """`2 a` for Annex 2a, which is not Annex 2. The `_A` of `Annex 2_A` is an area."""
    unmarked = re.sub(r"_[A-P]\b", "", name)
    found = _ANNEX.search(" ".join(words(unmarked)))
    return found[1] if found else None


def _may_be_of_use(name: str) -> bool:
    number = _annex_number(name)
    return number in ("1", "2") if number else not _OF_NO_USE(name)


def _is_worksheet(book: Workbook, name: str) -> bool:
    return any(
        s.name == name and s.typ == SheetTypeEnum.WorkSheet for s in book.book.sheets_metadata
    )


def _load(book: Workbook, name: str) -> Sheet:
    rows = []
    for cells in book.rows(name):
        while cells and not cells[-1]:
            cells.pop()
        rows.append([cell and tidy(cell) for cell in cells])
    return Sheet(tidy(name), rows)
