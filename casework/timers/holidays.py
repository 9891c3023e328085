"""One-off holidays: open deadlines move, and closed ones stay."""

from datetime import date, datetime

from django.db import transaction

from casework import locks, outbox
from casework.access import viewer_of
from casework.audit import chain
from casework.errors import NotYours
from casework.models import Case, Deadline, Holiday, User
from casework.roles import PROGRESS
from casework.timers import deadlines
from schedule32.working import long_date
from schedule32.working_days import london_date


@transaction.atomic
def add_holiday(*, day: date, name: str, user: User, now: datetime) -> Holiday:
    if not user.is_staff:
        raise NotYours("Only the Secretariat can add a holiday.")
    holiday = Holiday.objects.create(date=day, name=name, added_by=user)
    spanning = Deadline.objects.filter(closed_date=None, start_date__lt=day, due_date__gte=day)
    for case_id in sorted(set(spanning.values_list("case", flat=True))):
        case = viewer_of(locks.lock_case_row(case_id), None, london_date(now)).case
        move_deadlines(case, user=user, now=now)
    return holiday


def move_deadlines(case: Case, *, user: User | None, now: datetime) -> None:
    """The caller holds the case's lock."""
    for deadline in list(case.open_deadlines):
        was = deadline.due_date
        if not deadlines.recount(deadline):
            continue
        moved = f"moved from {long_date(was)} to {long_date(deadline.due_date)} by a holiday"
        deadlines.note_what_is_next(case)
        event = chain.append(
            case,
            user=user,
            now=now,
            action="move_deadline",
            paragraph=deadline.paragraph,
            summary=f"“{deadline.title}” {moved}",
            part=PROGRESS,
        )
        case.save()
        email = outbox.Email(deadline.roles, (), "A deadline has moved", f"It has {moved}.")
        outbox.queue(case, [email], key=f"event:{case.pk}:{event.sequence}", now=now)
