"""Users' files, bound into a PDF. One that cannot be shown is attached, or at least listed."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from io import BytesIO

import typst
from pypdf import PdfReader

from casework.models import Document
from casework.pdf.rendering import render_pdf

_MEGABYTE = 1024 * 1024
_LARGEST_FILE = 25 * _MEGABYTE
_LARGEST_BUNDLE = 100 * _MEGABYTE
_MOST_PAGES = 200
_LONGEST_TEXT = 60_000
_IMAGE_SIGNATURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg", b"GIF8": "gif"}
_ATTACHED = "The original is attached to this PDF, and can be downloaded from the case."
_UNREADABLE = f"This file is damaged or locked, so it cannot be shown here. {_ATTACHED}"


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
    exhibits, files, room = [], {}, _LARGEST_BUNDLE
    for number, document in enumerate(documents, start=1):
        exhibit = _Exhibit(
            number=number, name=document.name, label=document.label, sha256=document.sha256
        )
        if document.size > min(_LARGEST_FILE, room):
            note = "This file is too large to include. Download it from the case."
            exhibits.append(replace(exhibit, note=note))
            continue
        with document.file.open("rb") as stored:
            content = stored.read()
        room -= len(content)
        file = f"exhibit-{number}{_suffix(document.name)}"
        files[file] = content
        exhibits.append(_inspect(replace(exhibit, file=file), content))
    return exhibits, files


def _suffix(name: str) -> str:
    """Kept so that an attachment opens in the right program."""
    suffix = name.rpartition(".")[2].lower()
    return f".{suffix}" if suffix.isascii() and suffix.isalnum() and len(suffix) <= 5 else ""


def _inspect(exhibit: _Exhibit, content: bytes) -> _Exhibit:
    if content.startswith(b"%PDF"):
        return _inspect_pdf(exhibit, content)
    for signature, image_format in _IMAGE_SIGNATURES.items():
        if content.startswith(signature):
            return replace(exhibit, shown_as=image_format, pages=1)
    if exhibit.file.endswith((".txt", ".csv")) and len(content) <= _LONGEST_TEXT:
        try:
            return replace(exhibit, shown_as="text", text=content.decode("utf-8-sig"))
        except UnicodeDecodeError:
            pass
    return replace(exhibit, attached=True, note=f"This file cannot be shown here. {_ATTACHED}")


def _inspect_pdf(exhibit: _Exhibit, content: bytes) -> _Exhibit:
    try:
        pages = list(PdfReader(BytesIO(content)).pages)
        annotated = any(page.annotations for page in pages)
    except Exception:  # pypdf raises many kinds of error on a damaged file.
        pages, annotated = [], False
    if not pages:
        return replace(exhibit, attached=True, note=_UNREADABLE)
    shown = replace(exhibit, shown_as="pdf", pages=min(len(pages), _MOST_PAGES))
    if len(pages) > _MOST_PAGES:
        note = f"Only the first {_MOST_PAGES} of its {len(pages)} pages are shown. {_ATTACHED}"
        return replace(shown, attached=True, note=note)
    if annotated:
        note = f"Its form fields, comments and links are not shown. {_ATTACHED}"
        return replace(shown, attached=True, note=note)
    return shown
