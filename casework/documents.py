"""Keeping and serving a case's files."""

import hashlib
import uuid
from typing import Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.http import FileResponse

from casework.models import Document


def sha256_of(file: "File[Any]") -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()


def keep(file: "File[Any]", folder: str) -> str:
    """Store a file under a name that owes nothing to its sender."""
    name = uuid.uuid4().hex
    # Wrapped, so that the storage copies an upload and leaves it for whoever reads it next.
    return default_storage.save(f"{folder}/{name[:2]}/{name}", File(file))


def display_name(file: "File[Any]") -> str:
    name = (file.name or "").replace("\\", "/").rpartition("/")[2]
    return "".join(character for character in name if character.isprintable())[-255:] or "file"


def store(file: "File[Any]") -> Document:
    """The caller gives the document its case, and saves it."""
    return Document(
        name=display_name(file), size=file.size, sha256=sha256_of(file), file=keep(file, "evidence")
    )


def copy_of(document: Document) -> Document:
    """Stored files never change, so two documents can share one."""
    return Document(
        name=document.name, size=document.size, sha256=document.sha256, file=document.file.name
    )


def as_attachment(document: Document) -> FileResponse:
    return FileResponse(
        document.file.open("rb"),
        as_attachment=True,
        filename=document.name,
        content_type="application/octet-stream",
    )
