"""Opening, moving and closing deadlines. The caller holds the case's lock and saves the case."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.conf import settings

from casework.kinds import kind_of
from casework.models import Case, Deadline, DeadlineOutcome, Holiday
from casework.roles import Role
from schedule32.working_days import ONE_DAY, Calendar, Count, add_working_days

_WORKING_DAYS_OF_WARNING = 3


@dataclass(frozen=True)
class Duty:
    """Something owed by a date."""

    key: str
    title: str
    paragraph: str
    owed_by: Sequence[Role]
    working_days: int | None = None
    on_expiry: str = ""
    """The action that Reband takes when time runs out. Without one, it chases."""
    is_target: bool = False


def count(start_date: date, days: int, calendar: str = "") -> Count:
    """Working Days by this installation's calendar and its one-off holidays."""
    return _count(start_date, days, calendar or settings.WORKING_DAY_CALENDAR, _one_off_holidays())


def open_deadline(
    case: Case,
    duty: Duty,
    *,
    start_date: date,
    due_date: date | None,
    basis: str,
    remind_date: date | None,
) -> Deadline:
    holidays, calendar = _one_off_holidays(), settings.WORKING_DAY_CALENDAR
    counted = None
    if due_date is None:
        assert duty.working_days is not None, "Give a due date, or a count of Working Days."
        counted = _count(start_date, duty.working_days, calendar, holidays)
        due_date = counted.due_date
    warning = _WORKING_DAYS_OF_WARNING
    if duty.working_days:  # A short limit is not reminded of until it is half gone.
        warning = min(warning, max(1, duty.working_days // 2))
    still_open = case.open_deadlines
    deadline = Deadline.objects.create(
        case=case,
        key=duty.key,
        title=duty.title,
        paragraph=duty.paragraph,
        owed_by=" ".join(duty.owed_by),
        start_date=start_date,
        working_days=duty.working_days if counted else None,
        calendar=calendar,
        skipped=[str(day) for day in counted.skipped] if counted else [],
        basis=basis,
        due_date=due_date,
        is_target=duty.is_target,
        on_expiry=duty.on_expiry,
        next_notice_date=remind_date or _count(due_date, -warning, calendar, holidays).due_date,
    )
    still_open.append(deadline)
    return deadline


def meet(case: Case, deadline: Deadline, day: date) -> bool:
    """Says whether it was late."""
    late = day > deadline.due_date
    _close(case, deadline, day, DeadlineOutcome.LATE if late else DeadlineOutcome.MET)
    return late


def cancel(case: Case, deadline: Deadline, day: date) -> None:
    missed = day > deadline.due_date
    _close(case, deadline, day, DeadlineOutcome.MISSED if missed else DeadlineOutcome.CANCELLED)


def recount(deadline: Deadline) -> bool:
    """Allow for holidays added since it was counted, and say whether it moved."""
    if deadline.working_days is None:
        return False
    counted = count(deadline.start_date, deadline.working_days, deadline.calendar)
    if counted.due_date == deadline.due_date:
        return False
    if deadline.next_notice_date > deadline.due_date:
        deadline.next_notice_date = counted.due_date + ONE_DAY
    deadline.due_date, deadline.skipped = counted.due_date, [str(day) for day in counted.skipped]
    deadline.save(update_fields=["due_date", "skipped", "next_notice_date"])
    return True


def note_what_is_next(case: Case) -> None:
    case.open_deadlines.sort(key=lambda deadline: deadline.due_date)
    case.due_date = case.open_deadlines[0].due_date if case.open_deadlines else None
    roles = dict.fromkeys(kind_of(case).waiting_on(case))
    # Spaces at both ends, so that a query can ask for one whole role.
    case.waiting_on = f" {' '.join(roles)} " if roles else ""


def _close(case: Case, deadline: Deadline, day: date, outcome: DeadlineOutcome) -> None:
    deadline.closed_date, deadline.outcome = day, outcome
    deadline.save(update_fields=["closed_date", "outcome"])
    case.open_deadlines.remove(deadline)


def _one_off_holidays() -> set[date]:
    return set(Holiday.objects.order_by().values_list("date", flat=True))


def _count(start_date: date, days: int, calendar: str, holidays: set[date]) -> Count:
    return add_working_days(start_date, days, calendar=Calendar(calendar), extra_holidays=holidays)
