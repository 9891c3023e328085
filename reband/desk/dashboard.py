"""The admin's first page: what is overdue, due today and ready to list."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from casework import access
from casework.access import Viewer
from casework.models import Case
from casework.queries.lists import QUEUE_ORDER, awaiting
from casework.views.cases import draft_links
from casework.views.doors import ADMIN, signed_in
from disputes.queries.agenda import meetings_at_risk, ready_to_list

_SHOWN = 8
_COUNTED = 100


@dataclass(frozen=True)
class Tray:
    title: str
    count: str
    viewers: list[Viewer[Case]]
    url: str
    when_empty: str


def add_to(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    user, today = signed_in(request), timezone.localdate()
    queue = access.visible_cases(user, today).filter(closed_at=None).order_by(*QUEUE_ORDER)
    in_queue = reverse("admin:casework_case_changelist")
    trays: list[tuple[str, QuerySet[Case], str, str]] = [
        (
            "Overdue",
            queue.filter(due_date__lt=today),
            f"{in_queue}?due=overdue",
            "Nothing is late.",
        ),
        (
            "Due today",
            queue.filter(due_date=today),
            f"{in_queue}?due=today",
            "Nothing is due today.",
        ),
        (
            "Ready to list",
            ready_to_list(),
            f"{reverse('admin:disputes_dispute_changelist')}?stage=confirmed",
            "No dispute is waiting for a meeting.",
        ),
        (
            "Waiting for the Secretariat",
            awaiting(user, today),
            f"{in_queue}?waiting=secretariat",
            "Nothing is waiting for you.",
        ),
    ]
    ids = [list(cases.values_list("pk", flat=True)[: _COUNTED + 1]) for _, cases, _, _ in trays]
    shown = Case.objects.filter(pk__in=[pk for each in ids for pk in each[:_SHOWN]])
    viewers = {each.case.pk: each for each in access.glances(shown, user, today)}
    return context | {
        "title": "Dashboard",
        "today": today,
        "drafts": draft_links(user, ADMIN),
        "meetings_at_risk": list(meetings_at_risk(today)),
        "trays": [
            Tray(title, _count(pks), [viewers[pk] for pk in pks[:_SHOWN]], url, when_empty)
            for (title, _, url, when_empty), pks in zip(trays, ids, strict=True)
        ],
    }


def _count(ids: list[int]) -> str:
    return f"{_COUNTED}+" if len(ids) > _COUNTED else str(len(ids))
