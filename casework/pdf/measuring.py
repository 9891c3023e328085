"""What it would cost to show a user's PDF. A few kilobytes can unpack to gigabytes."""

from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from pypdf import PageObject, PdfReader
from pypdf.errors import LimitReachedError

from casework.pictures import TooLarge

# pypdf stops unpacking these at a limit of its own. Any other filter is for pictures.
_MEASURABLE = {
    "/FlateDecode",
    "/LZWDecode",
    "/RunLengthDecode",
    "/ASCII85Decode",
    "/ASCIIHexDecode",
}


@dataclass(frozen=True)
class Measure:
    pages: int
    is_annotated: bool
    unpacked_bytes: int
    """Of what typst unpacks: indexes and each page's drawing, but no picture or font."""


def measure(content: bytes, *, first_pages: int, most_bytes: int) -> Measure:
    unpacked = 0
    try:
        with PdfReader(BytesIO(content)) as reader:
            for stream in _streams(reader, first_pages):
                filters = stream["/Filter"] if "/Filter" in stream else []  # noqa: SIM401
                if not _MEASURABLE.issuperset(filters if isinstance(filters, list) else [filters]):
                    raise ValueError("A page is packed in a way that cannot be measured.")
                if (unpacked := unpacked + len(stream.get_data())) > most_bytes:
                    raise TooLarge
            pages = reader.pages
            return Measure(len(pages), any(page.annotations for page in pages), unpacked)
    except LimitReachedError:
        raise TooLarge from None


def _streams(reader: PdfReader, first_pages: int) -> Iterator[Any]:
    yield from map(reader.get_object, {number for number, _ in reader.xref_objStm.values()})
    for page in reader.pages[:first_pages]:
        yield from _drawings(page)


def _drawings(page: PageObject) -> list[Any]:
    contents: Any = page["/Contents"] if "/Contents" in page else []  # noqa: SIM401
    listed = contents if isinstance(contents, list) else [contents]
    return [stream for each in listed if isinstance(stream := each.get_object(), dict)]
