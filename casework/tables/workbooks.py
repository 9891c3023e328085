"""Opening an XLSX workbook safely.

Calamine holds a whole sheet as a dense grid, so a small file can claim a great deal of memory.
A streaming survey measures the workbook first. It also finds the cells that hold an error or an
uncalculated formula, which calamine would give as blank.
"""

import posixpath
import re
import zlib
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import cache
from typing import IO
from xml.parsers import expat
from zipfile import BadZipFile, ZipFile

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from casework.tables.limits import Limits, megabytes
from casework.tables.problems import refusal

_DAMAGED = "The workbook is damaged, or is not an XLSX file. Open it and save it again as XLSX."
_MOST_PARTS = 5_000
_DEEPEST = 100
_CHUNK = 1 << 20
_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
_UNCALCULATED = "#UNCALCULATED!"
_FAULTS = (BadZipFile, zlib.error, expat.ExpatError, CalamineError, EOFError, RuntimeError)

_Errors = dict[int, dict[int, str]]


class _TooLargeError(Exception):
    pass


@dataclass(frozen=True)
class Workbook:
    """`book` is calamine's, and safe to read. `errors` is by sheet, row and column, from 0."""

    name: str
    book: CalamineWorkbook
    errors: dict[str, _Errors]
    _last_read: dict[str, CalamineSheet] = field(default_factory=dict)

    @property
    def visible_sheets(self) -> list[str]:
        return [
            sheet.name
            for sheet in self.book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def rows(self, sheet_name: str) -> Iterator[list[str]]:
        """Every row from the first, as text, from column A."""
        errors = self.errors[sheet_name]
        sheet = self._sheet(sheet_name)
        if sheet.start is None:
            return
        margin = [""] * sheet.start[1]
        for number, cells in enumerate(sheet.iter_rows()):
            row = margin + [cell if type(cell) is str else _as_text(cell) for cell in cells]
            for place, error in errors.get(number, {}).items():
                row += [""] * (place + 1 - len(row))
                row[place] = error
            yield row

    def _sheet(self, name: str) -> CalamineSheet:
        """A table is gone through several times, and only one sheet is held at once."""
        if name not in self._last_read:
            self._last_read.clear()
            try:
                self._last_read[name] = self.book.get_sheet_by_name(name)
            except CalamineError:
                raise refusal(self.name, _DAMAGED) from None
        return self._last_read[name]


def open_workbook(
    file: IO[bytes], *, name: str, limits: Limits, wanted: Callable[[str], bool] = bool
) -> Workbook:
    """Open a workbook, or refuse one that is damaged or would need too much memory.

    Only the sheets whose names are `wanted` are measured, and only they can be read.
    """
    try:
        file.seek(0)
        with ZipFile(file) as archive:
            errors = _survey(archive, limits, wanted)
        file.seek(0)
        return Workbook(name, CalamineWorkbook.from_filelike(file), errors)
    except _TooLargeError as error:
        raise refusal(name, f"The workbook is too large to read: {error}") from None
    except (*_FAULTS, KeyError, IndexError, ValueError, OSError):
        raise refusal(name, _DAMAGED) from None


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        # Beyond 15 digits a spreadsheet has lost some, and the exponent shows as much.
        whole = cell.is_integer() and abs(cell) < 1e15
        return str(int(cell)) if whole else f"{cell:.15G}"
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def _survey(archive: ZipFile, limits: Limits, wanted: Callable[[str], bool]) -> dict[str, _Errors]:
    parts = archive.infolist()
    unpacked = sum(part.file_size for part in parts)
    if unpacked > limits.unpacked_bytes:
        raise _TooLargeError(
            f"it unpacks to {megabytes(unpacked)}, and the limit is "
            f"{megabytes(limits.unpacked_bytes)}. Save the table as CSV."
        )
    if len(parts) > _MOST_PARTS or archive.testzip():  # A part that understates its size fails.
        raise BadZipFile
    paths = {part.filename.replace("\\", "/").lower(): part.filename for part in parts}
    if len(paths) < len(parts):
        raise BadZipFile
    targets: dict[str, str] = {}
    sheets: dict[str, str] = {}
    string_sizes = array("I")

    def note(tag: str, attributes: dict[str, str]) -> None:
        if tag == "Relationship":
            target = posixpath.normpath(posixpath.join("/xl", attributes["Target"]))
            targets[attributes["Id"]] = target.lstrip("/").lower()
        elif tag == "sheet":
            [key] = [key for key in attributes if key.endswith(":id")]
            sheets[attributes["name"]] = targets[attributes[key]]
        elif tag == "sst" and int(attributes.get("uniqueCount", 0)) > unpacked:
            raise BadZipFile
        elif tag == "si":
            string_sizes.append(0)

    def measure(text: str) -> None:
        if string_sizes:
            string_sizes[-1] += len(text)

    for path in ("xl/_rels/workbook.xml.rels", "xl/workbook.xml"):
        _parse(archive, paths[path], start=note)
    if strings := paths.get("xl/sharedstrings.xml"):
        _parse(archive, strings, start=note, text=measure)
    if len(set(sheets.values())) < len(sheets):
        raise BadZipFile
    errors = {}
    for name in filter(wanted, sheets):
        survey = _SheetSurvey(name, string_sizes, limits)
        _parse(archive, paths[sheets[name]], start=survey.start, text=survey.text)
        errors[name] = survey.errors
    return errors


def _parse(
    archive: ZipFile,
    path: str,
    *,
    start: Callable[[str, dict[str, str]], None],
    text: Callable[[str], None] | None = None,
) -> None:
    depth = 0

    def refuse_doctype(*_: object) -> None:
        raise BadZipFile

    def start_unprefixed(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > _DEEPEST:
            raise BadZipFile
        start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = start_unprefixed
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    with archive.open(path) as part:
        while chunk := part.read(_CHUNK):
            parser.Parse(chunk)
    parser.Parse(b"", True)


class _SheetSurvey:
    def __init__(self, name: str, string_sizes: "array[int]", limits: Limits) -> None:
        self.errors: _Errors = {}
        self._name, self._string_sizes, self._limits = name, string_sizes, limits
        self._row = self._column = -1
        self._height = self._width = self._characters = 0
        self._tag = self._cell_type = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag
        if tag == "c":
            self._cell_type = attributes.get("t", "")
            if "r" not in attributes:
                self._column += 1
            elif match := _REFERENCE.fullmatch(attributes["r"]):
                self._column, self._row = _column_index(match[1]), int(match[2]) - 1
            else:
                raise BadZipFile
        elif tag == "row":
            self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
            self._column = -1
        elif tag in ("v", "is", "f"):
            if self._row >= self._height or self._column >= self._width:
                self._grow()
            if tag == "f" and self._cell_type != "str":
                self.errors.setdefault(self._row, {})[self._column] = _UNCALCULATED

    def text(self, text: str) -> None:
        if self._tag != "v" or text.isspace():
            return
        if self._cell_type == "s":
            self._characters += self._string_sizes[int(text)]
            if self._characters > self._limits.unpacked_bytes:
                raise _TooLargeError(f"sheet '{self._name}' holds too much text.")
        if self._cell_type == "e":
            self.errors.setdefault(self._row, {})[self._column] = text
        elif in_row := self.errors.get(self._row):
            in_row.pop(self._column, None)
            if not in_row:
                del self.errors[self._row]

    def _grow(self) -> None:
        self._height = max(self._height, self._row + 1)
        self._width = max(self._width, self._column + 1)
        if self._height * self._width > self._limits.sheet_cells:
            raise _TooLargeError(
                f"sheet '{self._name}' spans at least {self._height:,} rows and {self._width:,} "
                "columns. Delete any stray cells far from the table, or save it as CSV."
            )


@cache
def _column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1
