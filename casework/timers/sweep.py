"""One pass of the timers. Run it late, often or twice at once: each thing still happens once."""

import logging
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from functools import partial

from django.db import transaction

from casework import locks, outbox
from casework.access import viewer_of
from casework.actions import perform
from casework.audit import chain
from casework.kinds import all_kinds
from casework.models import Case, Deadline, Heartbeat
from casework.roles import PROGRESS, Role
from casework.timers import deadlines
from casework.timers.holidays import move_deadlines
from schedule32.working import long_date
from schedule32.working_days import ONE_DAY, london_date

WORKING_DAYS_BETWEEN_CHASERS = 5

_logger = logging.getLogger(__name__)


def run_timers(now: datetime) -> Counter[str]:
    """Says how many reminders, overdue notices, chasers, expiries and failures there were."""
    due = Deadline.objects.filter(closed_date=None, next_notice_date__lte=london_date(now))
    jobs: list[Callable[[], str | None]] = [
        *(partial(_attend_to, *ids, now) for ids in due.order_by().values_list("case", "pk")),
        *(partial(kind.sweep, now) for kind in all_kinds()),
    ]
    done: Counter[str] = Counter()
    for job in jobs:
        try:
            if outcome := job():
                done[outcome] += 1
        except Exception:
            _logger.exception("A timer failed. The next sweep will try it again.")
            done["failures"] += 1
    if not done["failures"]:
        Heartbeat.objects.update_or_create(name=Heartbeat.SWEEP, defaults={"beat_at": now})
    return done


@transaction.atomic
def _attend_to(case_id: int, deadline_id: int, now: datetime) -> str | None:
    today = london_date(now)
    case = viewer_of(locks.lock_case_row(case_id), None, today).case
    # A holiday may have been added at the very moment that the deadline was counted.
    move_deadlines(case, user=None, now=now)
    deadline = next((each for each in case.open_deadlines if each.pk == deadline_id), None)
    if deadline is None or deadline.next_notice_date > today:
        return None
    if today <= deadline.due_date:
        return _remind(case, deadline, now)
    if deadline.on_expiry:
        after = perform(case, deadline.on_expiry, user=None, now=now).case
        if (left_open := after.open_deadline(deadline.key)) and left_open.pk == deadline.pk:
            deadlines.cancel(after, left_open, today)
            deadlines.note_what_is_next(after)
            after.save()
        return "expiries"
    return _chase(case, deadline, now)


def _remind(case: Case, deadline: Deadline, now: datetime) -> str:
    headline = f"Reminder: {deadline.title}, by {long_date(deadline.due_date)}"
    _tell(case, deadline, outbox.Email(deadline.roles, (), headline), now)
    deadline.next_notice_date = deadline.due_date + ONE_DAY
    deadline.save(update_fields=["next_notice_date"])
    return "reminders"


def _chase(case: Case, deadline: Deadline, now: datetime) -> str:
    is_first = deadline.next_notice_date <= deadline.due_date + ONE_DAY
    lateness = "Past its target" if deadline.is_target else "Overdue"
    headline = f"{lateness if is_first else f'Still {lateness.lower()}'}: {deadline.title}"
    if is_first:
        chain.append(
            case,
            user=None,
            now=now,
            action="mark_overdue",
            paragraph=deadline.paragraph,
            summary=f"{headline}, by {long_date(deadline.due_date)}",
            part=PROGRESS,
        )
        case.save()
    roles = deadline.roles if deadline.is_target else [*deadline.roles, Role.SECRETARIAT]
    _tell(case, deadline, outbox.Email(roles, (), headline), now)
    later = deadlines.count(london_date(now), WORKING_DAYS_BETWEEN_CHASERS, deadline.calendar)
    deadline.next_notice_date = later.due_date
    deadline.save(update_fields=["next_notice_date"])
    return "overdue_notices" if is_first else "chasers"


def _tell(case: Case, deadline: Deadline, email: outbox.Email, now: datetime) -> None:
    key = f"deadline:{deadline.pk}:{deadline.due_date}:{deadline.next_notice_date}"
    outbox.queue(case, [email], key=key, now=now)
