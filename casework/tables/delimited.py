"""The rows of a text file, whatever its encoding and line ends."""

import codecs
import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from casework.tables.code_pages import AS_WINDOWS_1252, OtherCodePage
from casework.tables.problems import refusal

DELIMITERS = (",", ";", "\t", "|")
_LONGEST_LINE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Unreadable(list[str]):
    """A row whose quotation marks do not pair up."""


def encoding_of(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 3:
        return "utf-16-be"
    return "utf-8-sig"


@contextmanager
def decoded(file: IO[bytes], encoding: str, name: str) -> Iterator[IO[str]]:
    """The file's text from its start, with every line end as a newline."""
    file.seek(0)
    errors = AS_WINDOWS_1252 if encoding == "utf-8-sig" else "strict"
    text = io.TextIOWrapper(file, encoding=encoding, errors=errors)
    try:
        yield text
    except OtherCodePage as error:
        raise refusal(
            name,
            f"Line {error.line_in(file):,} is not in UTF-8 or Windows-1252. It may be in a "
            "Cyrillic, Greek or East Asian code page. Save the file as CSV UTF-8, or as XLSX.",
        ) from None
    except UnicodeError:
        raise refusal(name, "The file is damaged or cut short. Save it again.") from None
    finally:
        if not file.closed:
            text.detach()


def delimited_rows(
    file: IO[bytes], *, name: str, encoding: str, delimiter: str
) -> Iterator[list[str]]:
    """Every row from the start of the file. An empty line is an empty list."""
    with decoded(file, encoding, name) as text:
        lines = _lines(text, name)
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        while True:
            try:
                yield from reader
            except csv.Error:
                yield Unreadable([""])
            else:
                return


def _lines(text: IO[str], name: str) -> Iterator[str]:
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise refusal(name, "This is not a table: it has a line of a million characters.")
        # The csv module refuses spaces after a closing quotation mark.
        yield f"{line.rstrip()}\n" if line[-2:] == " \n" and line.rstrip()[-1:] == '"' else line
