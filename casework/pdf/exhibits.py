"""Users' files, bound into a PDF. One that cannot be shown is attached, or at least listed."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from threading import Lock

import typst

from casework.models import Document
from casework.pdf.rendering import render_pdf
from casework.pictures import TooLarge, as_a_page
from casework.tables.limits import MEGABYTE

_LARGEST_FILE = 25 * MEGABYTE
_MOST_PAGES = 200
_LONGEST_TEXT = 60_000
_PAGE_LINES, _PAGE_LETTERS = 50, 4000
_PICTURE_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8")
_ATTACHED = "The original is attached to this PDF, and can be downloaded from the case."
_UNREADABLE = f"This file is damaged or locked, so it cannot be shown here. {_ATTACHED}"

_one_at_a_time = Lock()
"""So that a process needs the memory for one bundle, however many threads it has."""


@dataclass
class _Room:
    """What is left of one bundle's allowance, which is what caps its memory."""

    file_bytes: int = 100 * MEGABYTE
    unpacked_bytes: int = 64 * MEGABYTE
    pages: int = 1000

    def take(self, *, pages: int, unpacked_bytes: int = 0) -> None:
        if pages > self.pages or unpacked_bytes > self.unpacked_bytes:
            raise TooLarge
        self.pages -= pages
        self.unpacked_bytes -= unpacked_bytes


@dataclass(frozen=True, kw_only=True)
class _Exhibit:
    number: int
    name: str
    label: str
    sha256: str
    file: str = ""
    shown_as: str = ""
    pages: int = 0
    text: str = ""
    attached: bool = False
    note: str = ""


def render_with_exhibits(
    template: str, data: Mapping[str, object], documents: Iterable[Document]
) -> bytes:
    """As `render_pdf`, with `data.exhibits` for the house style's `exhibits` to set."""
    if not (documents := list(documents)):
        return _render(template, data, [], {})
    with _one_at_a_time:
        return _bind(template, data, documents)


def _bind(template: str, data: Mapping[str, object], documents: list[Document]) -> bytes:
    exhibits, files = _gather(documents)
    try:
        return _render(template, data, exhibits, files)
    except typst.TypstError:
        # One party's broken file must not keep the rest of the papers from the committee.
        return _render(template, data, [_proved(exhibit, files) for exhibit in exhibits], files)


def _render(
    template: str, data: Mapping[str, object], exhibits: list[_Exhibit], files: dict[str, bytes]
) -> bytes:
    needed = {exhibit.file: files[exhibit.file] for exhibit in exhibits if exhibit.file}
    return render_pdf(template, {**data, "exhibits": list(map(asdict, exhibits))}, files=needed)


def _proved(exhibit: _Exhibit, files: dict[str, bytes]) -> _Exhibit:
    try:
        _render("pdf/exhibits.typ", {}, [exhibit], files)
    except typst.TypstError:
        return replace(exhibit, shown_as="", attached=True, note=_UNREADABLE)
    return exhibit


def _gather(documents: Iterable[Document]) -> tuple[list[_Exhibit], dict[str, bytes]]:
    exhibits, files, room = [], {}, _Room()
    for number, document in enumerate(documents, start=1):
        exhibit = _Exhibit(
            number=number, name=document.name, label=document.label, sha256=document.sha256
        )
        if document.size > min(_LARGEST_FILE, room.file_bytes):
            note = "This file is too large to include. Download it from the case."
            exhibits.append(replace(exhibit, note=note))
            continue
        with document.file.open("rb") as stored:
            content = stored.read()
        room.file_bytes -= len(content)
        file = f"exhibit-{number}{_suffix(document.name)}"
        exhibit, files[file] = _inspect(replace(exhibit, file=file), content, room)
        exhibits.append(exhibit)
    return exhibits, files


def _suffix(name: str) -> str:
    """Kept so that an attachment opens in the right program."""
    suffix = name.rpartition(".")[2].lower()
    return f".{suffix}" if suffix.isascii() and suffix.isalnum() and len(suffix) <= 5 else ""


def _inspect(exhibit: _Exhibit, content: bytes, room: _Room) -> tuple[_Exhibit, bytes]:
    """How to show it, and the file to show."""
    try:
        if content.startswith(b"%PDF"):
            return _inspect_pdf(exhibit, content, room), content
        if content.startswith(_PICTURE_SIGNATURES):
            page = as_a_page(content) if room.pages else b""
            room.take(pages=1, unpacked_bytes=len(page))
            return replace(exhibit, shown_as="pdf", pages=1), page
        if exhibit.file.endswith((".txt", ".csv")) and (text := _short_text(content)):
            room.take(pages=1 + len(text.splitlines()) // _PAGE_LINES + len(text) // _PAGE_LETTERS)
            return replace(exhibit, shown_as="text", text=text), content
        note = f"This file cannot be shown here. {_ATTACHED}"
    except TooLarge:
        note = f"There is no room to show this file here. {_ATTACHED}"
    except Exception:  # pypdf and Pillow raise many kinds of error on a damaged file.
        note = _UNREADABLE
    return replace(exhibit, attached=True, note=note), content


def _short_text(content: bytes) -> str:
    try:
        text = content.decode("utf-8-sig") if len(content) <= _LONGEST_TEXT else ""
    except UnicodeDecodeError:
        return ""
    return text if len(text.splitlines()) <= _MOST_PAGES * _PAGE_LINES else ""


def _inspect_pdf(exhibit: _Exhibit, content: bytes, room: _Room) -> _Exhibit:
    from casework.pdf.measuring import measure  # pypdf is slow to import, and seldom needed.

    found = measure(content, first_pages=_MOST_PAGES, most_bytes=room.unpacked_bytes)
    if not found.pages:
        return replace(exhibit, attached=True, note=_UNREADABLE)
    shown = replace(exhibit, shown_as="pdf", pages=min(found.pages, _MOST_PAGES))
    room.take(pages=shown.pages, unpacked_bytes=found.unpacked_bytes)
    if found.pages > _MOST_PAGES:
        note = f"Only the first {_MOST_PAGES} of its {found.pages} pages are shown. {_ATTACHED}"
        return replace(shown, attached=True, note=note)
    if found.is_annotated:
        note = f"Its form fields, comments and links are not shown. {_ATTACHED}"
        return replace(shown, attached=True, note=note)
    return shown
