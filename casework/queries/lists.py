"""Finding cases among those that a person may see."""

from datetime import date
from typing import Any

import django_filters
from django.db.models import CharField, Exists, ExpressionWrapper, F, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Concat

from casework import access
from casework.kinds import C, CaseKind, all_kinds
from casework.models import Case, Party, User
from schedule32.errors import InputError
from schedule32.mpan import parse_mpan

QUEUE_ORDER = (F("due_date").asc(nulls_last=True), "pk")


class CaseFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(method="search", label="Reference, name or MPAN")
    state = django_filters.ChoiceFilter(method="in_state", label="Stage", empty_label="Any stage")
    sort = django_filters.ChoiceFilter(
        method="sort_by",
        label="Order",
        choices=[("due", "Open cases, by due date")],
        empty_label="Newest first",
    )

    def __init__(self, data: Any, cases: QuerySet[C], *, kind: CaseKind[C], user: User) -> None:
        super().__init__(data, cases.order_by("-pk"))
        self.kind, self.user = kind, user
        self.filters["state"].extra["choices"] = [
            ("open", "All that are open"),
            ("closed", "All that are closed"),
            *((state, stage.label) for state, stage in kind.stages.items()),
        ]

    def search(self, cases: QuerySet[C], name: str, text: str) -> QuerySet[C]:
        return search(cases, text, self.user, everywhere=access.oversees(self.user, self.kind))

    def in_state(self, cases: QuerySet[C], name: str, state: str) -> QuerySet[C]:
        if state in self.kind.stages:
            return cases.filter(kind=self.kind.slug, state=state)
        return cases.filter(kind=self.kind.slug, closed_at__isnull=state == "open")

    def sort_by(self, cases: QuerySet[C], name: str, order: str) -> QuerySet[C]:
        return cases.filter(kind=self.kind.slug, closed_at=None).order_by(*QUEUE_ORDER)


def search(cases: QuerySet[C], text: str, user: User, *, everywhere: bool) -> QuerySet[C]:
    """Subjects are searched only where they would be shown, or a hit would give one away."""
    text = text.strip().replace("\0", "")
    try:
        text = parse_mpan(text).core
    except InputError:
        if (exact := cases.filter(reference=text.upper())).exists():
            return exact
    in_subject = Q(subject__icontains=text)
    return cases.filter(
        Q(reference__startswith=text.upper())
        | Q(title__icontains=text)
        | (in_subject if everywhere else in_subject & access.is_party(user))
    )


def awaiting(user: User, today: date) -> QuerySet[Case]:
    """Open cases of every kind that wait for this person, soonest first."""
    my_turn = Party.objects.admitted().filter(
        case=OuterRef("pk"), organisation=user.organisation_id
    )
    awaited = ExpressionWrapper(OuterRef("waiting_on"), CharField())
    my_turn = my_turn.alias(waiting_on=awaited).filter(
        waiting_on__contains=Concat(Value(" "), "role", Value(" "))
    )
    needed = Q(Exists(my_turn)) if user.organisation_id else access.NOTHING
    trade = access.role_by_trade(user.organisation)
    for kind in all_kinds():
        if access.oversees(user, kind):
            needed |= Q(kind=kind.slug, waiting_on__contains=f" {trade} ")
        if (also := kind.awaits(user, today)) is not None:
            needed |= Q(kind=kind.slug) & also
    return access.visible_cases(user, today).filter(needed, closed_at=None).order_by(*QUEUE_ORDER)
