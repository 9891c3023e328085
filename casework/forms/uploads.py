"""Files, and the limits on them."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any
from zipfile import BadZipFile, ZipFile

from django import forms
from django.core.files import File

from casework.documents import display_name
from casework.pictures import MOST_MEGAPIXELS, has_too_many_pixels
from casework.tables.limits import MEGABYTE
from schedule32.working import in_a_sentence

EVIDENCE_TYPES = (
    *("pdf", "doc", "docx", "odt", "rtf", "txt", "eml", "msg"),
    *("xls", "xlsx", "ods", "csv", "tsv"),
    *("png", "jpg", "jpeg", "gif", "tif", "tiff", "heic", "webp"),
)
_MOST_UNPACKED_MEGABYTES = 1024
_MOST_PARTS = 20_000
_PART_IN_THE_INDEX = b"PK\x01\x02"


class CheckedFile(File):
    """One whose content has been accepted already, so that it need not be opened again."""


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class EvidenceField(forms.FileField):
    """It cleans to a list of files, each of which the runner keeps as a `Document`."""

    default_error_messages = {"required": "Attach a file."}

    def __init__(
        self,
        *,
        most: int = 20,
        megabytes: int = 25,
        types: Sequence[str] = EVIDENCE_TYPES,
        part: str = "",
        document_label: str = "",
        **options: Any,
    ) -> None:
        self.most, self.megabytes, self.types = most, megabytes, types
        self.part, self.document_label = part, document_label
        kinds = (
            "PDFs, documents, spreadsheets, e-mails or pictures"
            if types == EVIDENCE_TYPES
            else in_a_sentence([each.upper() for each in types], "or")
        )
        amount = (
            f"Up to {most} files of {megabytes:,} MB each"
            if most > 1
            else f"One file of up to {megabytes:,} MB"
        )
        options["help_text"] = f"{options.get('help_text', '')} {amount}: {kinds}.".strip()
        accepted = ",".join(f".{each}" for each in types)
        widget = _FilesInput(attrs={"accept": accepted, "multiple": most > 1})
        super().__init__(widget=widget, **options)

    def clean(self, data: Any, initial: Any = None) -> list["File[Any]"]:
        files = [file for file in (data if isinstance(data, list) else [data]) if file is not None]
        if self.required and not files:
            raise forms.ValidationError(self.error_messages["required"], code="required")
        problems = [problem for file in files if (problem := self.fault_in(file))]
        if len(files) > self.most:
            problems.append(f"That is {len(files)} files, and the limit is {self.most}.")
        if problems:
            raise forms.ValidationError(problems)
        return files

    def fault_in(self, file: "File[Any]") -> str:
        name = display_name(file)
        if not file.size:
            return f"{name} is empty."
        if file.size > self.megabytes * MEGABYTE:
            return f"{name} is larger than the limit of {self.megabytes:,} MB."
        if PurePath(name).suffix.lower().removeprefix(".") not in self.types:
            known = in_a_sentence(list(self.types), "or")
            return f"{name} is not a type of file that can be accepted here: use {known}."
        # A table has limits of its own, which its reader applies.
        if self.types != EVIDENCE_TYPES or isinstance(file, CheckedFile):
            return ""
        try:
            return _fault_when_unpacked(file, name)
        finally:
            file.seek(0)


def _fault_when_unpacked(file: Any, name: str) -> str:
    """Judged by what it holds, whatever it is called, and without unpacking it."""
    file.seek(0)
    start = file.read(4)
    if start == b"%PDF":
        return ""  # Pillow would load every reader that it has, to find that this is no picture.
    if start.startswith(b"PK"):
        if _is_a_vast_archive(file):
            limit = f"{_MOST_UNPACKED_MEGABYTES:,} MB or {_MOST_PARTS:,} parts"
            return f"{name} unpacks to more than the limit of {limit}."
    elif has_too_many_pixels(file):
        return (
            f"{name} is larger than the limit of {MOST_MEGAPIXELS} megapixels. Save it at a "
            "lower resolution."
        )
    return ""


def _is_a_vast_archive(file: Any) -> bool:
    """Documents and spreadsheets are ZIP archives, whose index alone can be too long to read."""
    if sum(chunk.count(_PART_IN_THE_INDEX) for chunk in file.chunks()) > _MOST_PARTS:
        return True
    try:
        with ZipFile(file) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
    except (BadZipFile, ValueError, OSError, NotImplementedError):
        return False
    return unpacked > _MOST_UNPACKED_MEGABYTES * MEGABYTE
