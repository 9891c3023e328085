"""Reads that leave a mark: opening a confidential case, and taking a file from any case."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any
from uuid import UUID

from django.http import HttpResponseBase

from casework.access import Viewer
from casework.audit.chain import record_access
from casework.documents import as_attachment
from casework.models import Case, User
from casework.panels import Panel
from casework.queries.case_file import find_document, find_download
from schedule32.working_days import london_date


def note_view(
    viewer: Viewer[Any], now: datetime, panels: Iterable[Panel] = (), *, within: str = ""
) -> None:
    assert viewer.user is not None
    own = [viewer.case] if viewer.kind.records_views else []
    for case in (*own, *(case for panel in panels for case in panel.discloses)):
        record_access(case, user=viewer.user, now=now, within=within)


def take_document(*, key: UUID, user: User, now: datetime) -> HttpResponseBase:
    document = find_document(key, user, london_date(now))
    carried_to = Case.objects.filter(source=document.case, documents__file=document.file.name)
    for case in (document.case, *carried_to.distinct()):
        record_access(case, user=user, now=now, download=document.name)
    return as_attachment(document)


def take_download(*, viewer: Viewer[Any], name: str, now: datetime) -> HttpResponseBase:
    assert viewer.user is not None
    download = find_download(viewer, name)
    response = download.respond()
    for case in (viewer.case, *download.discloses):
        record_access(case, user=viewer.user, now=now, download=name)
    return response
