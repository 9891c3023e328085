"""Who is on the committee, and what that lets them see (7.16)."""

from datetime import date

from django.db.models import Q
from django.utils import timezone

from casework.models import Party, User
from disputes.models import AgendaItem, Attendance, Declaration, Interest, Office
from schedule32.quorum import Role


def office_of(user: User, today: date) -> Office | None:
    """Nobody holds two at once."""
    return Office.objects.held_on(today).filter(holder=user, holder__is_active=True).first()


def is_member_for(user: User, today: date) -> Q:
    """Picks out the disputes on which `user` acts as a committee member, once confirmed.

    That is all of them for a member, alternate or appointee, and none for an observer. A Panel
    reserve acts "only when called upon" (7.8(d)), so has the agendas that they were called to.
    """
    office = office_of(user, today)
    if office is None or office.role == Role.OBSERVER:
        return Q(pk__in=[])
    if office.role != Role.RESERVE:
        return Q(pk__isnull=False)
    calls = Attendance.objects.filter(person=user, called_at__isnull=False)
    items = AgendaItem.objects.filter(meeting__in=calls.values("meeting"), adjourned_at=None)
    return Q(pk__in=items.values("dispute"))


def is_independent_of(user: User) -> Q:
    """Picks out the disputes of which `user` has declared independence, and which no recorded
    employer or interest of theirs belies."""
    declared = Declaration.objects.filter(person=user, independent=True)
    related = Party.objects.filter(
        Q(organisation__in=Interest.objects.filter(person=user).values("organisation"))
        | Q(organisation__in=[user.organisation_id] if user.organisation_id else [])
    )
    return Q(pk__in=declared.values("dispute")) & ~Q(pk__in=related.values("case"))


def holds_office(user: User) -> bool:
    """For the sign-in rules and the menu, which have no date of their own to pass."""
    return office_of(user, timezone.localdate()) is not None
