"""What the Panel's report counts, day by day, so that any period's figures are quick to add up."""

from array import array
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import pairwise
from typing import Any

from django.db.models import Count, F, QuerySet
from django.db.models.functions import TruncDate

from casework.models import AuditEvent, Case, Deadline, DeadlineOutcome
from casework.registry import reported_kinds
from schedule32.working_days import LONDON, ONE_DAY, london_date

Period = tuple[date, date]


class Series:
    """Numbers that each belong to a day. Arrays keep years of them small and quick to load."""

    def __init__(self, numbers: Iterable[tuple[date, float]]) -> None:
        in_order = sorted(numbers)
        self._days = array("I", (day.toordinal() for day, _ in in_order))
        self._numbers = array("d", (number for _, number in in_order))

    def within(self, first_date: date, last_date: date) -> Sequence[float]:
        start = bisect_left(self._days, first_date.toordinal())
        return self._numbers[start : bisect_right(self._days, last_date.toordinal())]

    def total(self, first_date: date, last_date: date) -> int:
        return round(sum(self.within(first_date, last_date)))


Tally = dict[tuple[Any, ...], Series]


@dataclass(frozen=True)
class Tallies:
    as_at: datetime
    received: Tally
    """Cases, by kind."""
    closed: Tally
    """Cases, by kind and state."""
    stays: Tally
    """The days that each dispute spent in a state, on the day that it left."""
    deadlines: Tally
    """By whether each is a target, its paragraph, its title and its outcome, on its due date."""


def read_tallies(now: datetime, period: Period | None = None) -> Tallies:
    """Of one period, or of all time. A deadline that is open counts only once it is overdue."""
    kinds = [kind.slug for kind in reported_kinds()]
    cases = Case.objects.filter(kind__in=kinds)
    received, closed = cases, cases.exclude(closed_at=None)
    moves = AuditEvent.objects.filter(case__kind="dispute").exclude(from_state=F("to_state"))
    due = Deadline.objects.filter(case__kind__in=kinds).exclude(outcome=DeadlineOutcome.CANCELLED)
    due = due.exclude(outcome="", due_date__gte=london_date(now))
    if period:
        began = datetime.combine(period[0], time.min, LONDON)
        ended = datetime.combine(period[1], time.max, LONDON)
        received = received.filter(received_date__range=period)
        closed = closed.filter(closed_at__range=(began, ended))
        moves = moves.filter(occurred_at__lte=ended).exclude(case__closed_at__lt=began)
        due = due.filter(due_date__range=period)
    return Tallies(
        as_at=now,
        received=_counts(received, "kind", "received_date"),
        closed=_counts(closed, "kind", "state", TruncDate("closed_at", tzinfo=LONDON)),
        stays=_tally(_stays(moves)),
        deadlines=_counts(due, "is_target", "paragraph", "title", "outcome", "due_date"),
    )


def _counts(rows: QuerySet[Any], *key_and_day: Any) -> Tally:
    return _tally(rows.order_by().values_list(*key_and_day).annotate(Count("pk")))


def _stays(moves: QuerySet[AuditEvent]) -> Iterator[tuple[str, date, float]]:
    rows = moves.order_by("case", "sequence").values_list("case", "to_state", "occurred_at")
    for (case, state, entered_at), (same_case, _, left_at) in pairwise(rows.iterator(5000)):
        if case == same_case:
            yield state, london_date(left_at), (left_at - entered_at) / ONE_DAY


def _tally(rows: Iterable[tuple[Any, ...]]) -> Tally:
    numbers = defaultdict(list)
    for *key, day, number in rows:
        numbers[tuple(key)].append((day, number))
    return {key: Series(dated) for key, dated in numbers.items()}


# Names from 0.1.0.
KINDS = ("dispute", "application", "reclassification", "private-network-claim")
