"""Keeping what someone has typed and attached until they send it."""

from collections.abc import Iterable
from datetime import datetime
from functools import partial
from typing import Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import IntegrityError, transaction

from casework import documents
from casework.models import Draft, DraftFile


def save_draft(draft: Draft, now: datetime) -> None:
    draft.saved_at = now
    try:
        with transaction.atomic():
            draft.save()
    except IntegrityError:
        # A double click: its twin made the row a moment ago.
        draft.pk = Draft.objects.get(key=draft.key, user=draft.user).pk
        draft.save()


def stage_file(draft: Draft, field: str, file: "File[Any]") -> None:
    """A second file of the same name replaces the first."""
    name = documents.display_name(file)
    stored = documents.keep(file, "drafts")
    with transaction.atomic():
        Draft.objects.select_for_update().filter(pk=draft.pk).first()
        remove_files(draft.files.filter(field=field, name=name))
        draft.files.create(field=field, name=name, size=file.size, file=stored)


def remove_files(files: Iterable[DraftFile]) -> None:
    for staged in files:
        transaction.on_commit(partial(default_storage.delete, str(staged.file.name)))
        staged.delete()


def discard(draft: Draft) -> None:
    if draft.pk:
        with transaction.atomic():
            remove_files(draft.files.all())
            Draft.objects.filter(pk=draft.pk).delete()
