"""Who is on the committee, and what that lets them see (7.16)."""

from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from casework.access import NOTHING
from casework.models import Case, Organisation, Party, User
from casework.roles import SIDES as SIDES
from disputes.models import (
    AgendaItem,
    Attendance,
    Declaration,
    Interest,
    Meeting,
    Office,
    State,
)
from disputes.queries.ballots import votes_open_to
from schedule32.quorum import OfficeRole
from schedule32.working_days import london_date


def office_of(user: User, today: date) -> Office | None:
    """Find the office that they hold today. Nobody holds two at once."""
    return Office.objects.held_on(today).filter(holder=user, holder__is_active=True).first()


def is_member_for(user: User, today: date) -> Q:
    """Picks out the disputes on which `user` acts as a committee member, once confirmed.

    That is all of them for a member, alternate or appointee, and none for an observer. A Panel
    reserve acts "only when called upon" (7.8(d)), so has the agendas that they were called to.
    """
    office = office_of(user, today)
    if office is None or office.role == OfficeRole.OBSERVER:
        return NOTHING
    if office.role != OfficeRole.RESERVE:
        return Q(pk__isnull=False)
    calls = Attendance.objects.filter(person=user, called_at__isnull=False)
    items = AgendaItem.objects.filter(meeting__in=calls.values("meeting"), adjourned_at=None)
    return Q(pk__in=items.values("dispute"))


def is_independent_of(user: User) -> Q:
    """Picks out the disputes of which `user` has declared independence, and which no recorded
    employer or interest of theirs belies."""
    declared = Declaration.objects.filter(person=user, independent=True, dispute=OuterRef("pk"))
    return Q(Exists(declared)) & ~Q(Exists(_related(user, OuterRef("pk"))))


def is_related_to(user: User, dispute: Case) -> Organisation | None:
    """Find the party that employs them, or in which they have a recorded interest."""
    party = _related(user, dispute.pk).select_related("organisation").first()
    return party.organisation if party else None


def _related(user: User, dispute: Any) -> QuerySet[Party]:
    return Party.objects.filter(
        Q(organisation__in=Interest.objects.filter(person=user).values("organisation"))
        | Q(organisation__in=[user.organisation_id] if user.organisation_id else []),
        role__in=SIDES,
        case=dispute,
    )


def needing_a_member(user: User, today: date) -> Q:
    """Picks out the disputes that wait for this member's declaration or vote."""
    if (theirs := is_member_for(user, today)) == NOTHING:
        return NOTHING
    return theirs & (awaits_declaration_of(user) | Q(pk__in=votes_open_to(user, today)))


def awaits_declaration_of(user: User) -> Q:
    """Picks out the listed disputes on which `user` has not declared, and could be independent."""
    declared = Declaration.objects.filter(person=user, dispute=OuterRef("pk"))
    undeclared = ~Q(Exists(declared)) & ~Q(Exists(_related(user, OuterRef("pk"))))
    return Q(state__in=[State.LISTED, State.VOTING]) & undeclared


def circulation(meeting: Meeting, today: date) -> QuerySet[Office]:
    """List who has a meeting's notice: all in office now or by then, less uncalled reserves."""
    called = meeting.attendances.filter(called_at__isnull=False).values("person")
    offices = Office.objects.overlapping(today, max(today, london_date(meeting.starts_at)))
    return (
        offices.filter(holder__is_active=True)
        .filter(~Q(role=OfficeRole.RESERVE) | Q(holder__in=called))
        .select_related("holder")
    )


def meetings_of(user: User, today: date) -> tuple[Q, Q]:
    """Picks out the meetings that `user` sees as a member, and those seen as an observer.

    Someone whose term is still to start has the notices of the meetings that fall within it.
    """
    as_member = as_observer = NOTHING
    for office in Office.objects.overlapping(today, None).filter(holder=user):
        meetings = Meeting.objects.all()
        if office.start_date > today:
            meetings = meetings.filter(starts_at__date__gte=office.start_date)
        if office.role == OfficeRole.RESERVE:
            calls = Attendance.objects.filter(person=user, called_at__isnull=False)
            meetings = meetings.filter(pk__in=calls.values("meeting"))
        sees_all = office.start_date <= today and office.role != OfficeRole.RESERVE
        seen = Q(pk__isnull=False) if sees_all else Q(pk__in=meetings.values("pk"))
        if office.role == OfficeRole.OBSERVER:
            as_observer |= seen
        else:
            as_member |= seen
    return as_member, as_observer


def holds_office(user: User) -> bool:
    """Say whether they hold office today. The sign-in rules and the menu have no date to pass."""
    return office_of(user, timezone.localdate()) is not None
