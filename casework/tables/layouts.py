"""Finding the table in a file: its format, its header, and where each column is."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import IO, Any

from casework.tables.columns import Column, header_matcher, rival_places
from casework.tables.delimited import DELIMITERS, delimited_rows, encoding_of
from casework.tables.limits import Limits, megabytes
from casework.tables.problems import Problem, TableError, excerpt, refusal
from casework.tables.units import headings_in_other_units
from casework.tables.writers import ROWS_IN_A_SHEET, continuation_name
from schedule32.working import in_a_sentence

# A path, the file's bytes, or anything open for binary reading, such as a Django upload.
Source = str | os.PathLike[str] | bytes | IO[bytes] | Any
Rows = Callable[[], Iterator[list[str]]]

_ROWS_SEARCHED = 100
_NOT_TABLES = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
}


@dataclass(frozen=True)
class Layout:
    """A table that has been found. A workbook has no delimiter or encoding."""

    name: str
    columns: Sequence[Column]
    header: list[str]
    header_row: int
    places: dict[str, list[int]]
    all_rows: Rows
    delimiter: str = ""
    encoding: str = ""

    @cached_property
    def width(self) -> int:
        return max((n for n, cell in enumerate(self.header, 1) if cell), default=0)

    @property
    def missing(self) -> list[Column]:
        return [c for c in self.columns if c.required and c.name not in self.places]

    @property
    def ignored(self) -> list[str]:
        used = {place for places in self.places.values() for place in places}
        return [cell for place, cell in enumerate(self.header) if cell and place not in used]

    def heading(self, column: str) -> str:
        """A column as this file spells it."""
        return excerpt(self.header[self.places[column][0]]) if column in self.places else column

    def heading_at(self, place: int) -> str:
        """One cell of the header, on a single line."""
        return " ".join(self.header[place].split())

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row below the header, with its number."""
        return islice(enumerate(self.all_rows(), 1), self.header_row, None)


def name_of(source: Source) -> str:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "")
    return Path(name).name if isinstance(name, str | os.PathLike) else ""


@contextmanager
def opened(source: Source, *, name: str, limits: Limits) -> Iterator[IO[bytes]]:
    """The source as a seekable file of a size within the limit. A caller's file stays open."""
    if isinstance(source, str | os.PathLike):
        try:
            file = Path(source).open("rb")  # noqa: SIM115
        except OSError as error:
            raise refusal(os.fspath(source), f"Cannot open this: {error.strerror}.") from None
        with file, opened(file, name=name, limits=limits) as checked:
            yield checked
        return
    stream = BytesIO(source) if isinstance(source, bytes) else source
    if not stream.seekable():
        raise refusal(name, "A table cannot be read from a pipe. Save it as a file first.")
    size = stream.seek(0, os.SEEK_END) or stream.tell()
    if size > limits.file_bytes:
        limit = megabytes(limits.file_bytes)
        raise refusal(name, f"The file is {megabytes(size)}, and the limit is {limit}.")
    try:
        yield stream
    finally:
        stream.seek(0)


def find_layout(file: IO[bytes], columns: Sequence[Column], *, name: str, limits: Limits) -> Layout:
    file.seek(0)
    head = file.read(4096)
    if not head.strip():
        raise refusal(name, "The file is empty.")
    for signature, what in _NOT_TABLES.items():
        if head.startswith(signature):
            raise refusal(name, f"This is {what}. Save the table as CSV or XLSX.")
    if head.startswith(b"PK\x03\x04"):
        return _checked(_in_workbook(file, columns, name, limits))
    encoding = encoding_of(head)
    candidates = []
    for delimiter in DELIMITERS:
        rows = partial(delimited_rows, file, name=name, encoding=encoding, delimiter=delimiter)
        candidates.append(_search(rows, columns, name, delimiter=delimiter, encoding=encoding))
    return _checked(max(candidates, key=_merit))


def _in_workbook(file: IO[bytes], columns: Sequence[Column], name: str, limits: Limits) -> Layout:
    from casework.tables.workbooks import open_workbook  # Spares text files the import.

    workbook = open_workbook(file, name=name, limits=limits)
    sheets = workbook.visible_sheets
    layouts = {sheet: _search(partial(workbook.rows, sheet), columns, name) for sheet in sheets}
    if not layouts:
        raise refusal(name, "The workbook has no visible sheet.")
    whole = [sheet for sheet, layout in layouts.items() if not layout.missing]
    if len(whole) < 2:
        return max(layouts.values(), key=_merit)
    first = layouts[whole[0]]
    run_on = whole == [continuation_name(whole[0], n) for n in range(1, len(whole) + 1)]
    same_header = all(layouts[sheet].header == first.header for sheet in whole)
    if not (run_on and same_header and sum(1 for _ in first.all_rows()) >= ROWS_IN_A_SHEET):
        listed = in_a_sentence([f"'{sheet}'" for sheet in whole])
        raise refusal(name, f"Sheets {listed} each hold such a table. Keep only the one you mean.")

    def continued() -> Iterator[list[str]]:
        yield from first.all_rows()
        for sheet in whole[1:]:
            yield from (cells for _, cells in layouts[sheet].rows())

    return Layout(name, columns, first.header, first.header_row, first.places, continued)


def _search(rows: Rows, columns: Sequence[Column], name: str, **text_format: str) -> Layout:
    """The first row that names every required column, or else the nearest miss."""
    best, match = Layout(name, columns, [], 0, {}, rows, **text_format), header_matcher(columns)
    for number, cells in enumerate(islice(rows(), _ROWS_SEARCHED), 1):
        header = [cell.strip().strip("\ufeff") for cell in cells]
        places = match(header)
        layout = Layout(name, columns, header, number, places, rows, **text_format)
        best = max(best, layout, key=_merit)
        if best.places and not best.missing:
            break
    return best


def _merit(layout: Layout) -> tuple[int, int, int]:
    return -len(layout.missing), len(layout.places), sum(map(bool, layout.header))


def _checked(layout: Layout) -> Layout:
    if not layout.places:
        wanted = _listed(column.name for column in layout.missing or layout.columns)
        message = f"No header was found. The table needs a row that names its columns: {wanted}."
        raise refusal(layout.name, message)
    faults: list[tuple[str, str]] = []
    for column in layout.columns:
        if column.name not in layout.places:
            faults += _absence(layout, column)
        elif rivals := rival_places(layout.header, column, layout.places[column.name]):
            both = _listed(layout.header[place] for place in rivals)
            faults.append((column.name, f"This column appears as {both}. Keep only one."))
    if faults:
        row = layout.header_row
        raise TableError(Problem(layout.name, row, column, "", text) for column, text in faults)
    return layout


def _absence(layout: Layout, column: Column) -> list[tuple[str, str]]:
    """Passing over `MIC (MVA)` would band its sites on whatever other figure they have."""
    misnamed = headings_in_other_units(column, layout.ignored) if layout.ignored else ()
    faults = [(excerpt(heading), message) for heading, message in misnamed]
    if faults or not column.required:
        return faults
    return [(column.name, f"This column is missing. The header has {_listed(layout.header)}.")]


def _listed(names: Iterable[str]) -> str:
    return in_a_sentence([f"'{excerpt(name)}'" for name in names if name][:30])
