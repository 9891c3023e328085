"""Figures for the Panel. They are counts and days only: no party, site, sum or reference."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import pairwise
from statistics import median

from django.db.models import Count, F, QuerySet
from django.utils.text import capfirst

from casework.kinds import kind_named
from casework.models import AuditEvent, Case, Deadline, DeadlineOutcome
from schedule32.working_days import LONDON, ONE_DAY

_KINDS = ("dispute", "application", "reclassification", "private-network-claim")


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    text: str
    note: str = ""


@dataclass(frozen=True)
class Chart:
    title: str
    measure: str
    bars: list[Bar]
    full_scale: float = 0

    @property
    def drawn(self) -> list[tuple[Bar, str]]:
        """Each bar with its length, in per cent."""
        scale = self.full_scale or max((bar.value for bar in self.bars), default=0) or 1
        return [(bar, f"{100 * bar.value / scale:.1f}") for bar in self.bars]


def charts(first_date: date, last_date: date, today: date) -> list[Chart]:
    began = datetime.combine(first_date, time.min, LONDON)
    ended = datetime.combine(last_date, time.max, LONDON)
    cases = Case.objects.filter(kind__in=_KINDS).order_by()
    return [
        *_volumes(
            cases.filter(received_date__range=(first_date, last_date)), first_date, last_date
        ),
        _outcomes(cases.filter(closed_at__range=(began, ended))),
        _time_in_each_stage(began, ended),
        _deadlines(first_date, last_date, today),
    ]


def _volumes(received: QuerySet[Case], first_date: date, last_date: date) -> list[Chart]:
    by_kind: Counter[str] = Counter()
    by_month: Counter[date] = Counter()
    for slug, day, number in received.values_list("kind", "received_date").annotate(Count("pk")):
        by_kind[slug] += number
        by_month[day.replace(day=1)] += number
    first, last = (day.year * 12 + day.month - 1 for day in (first_date, last_date))
    months = [date(number // 12, number % 12 + 1, 1) for number in range(first, last + 1)]
    kinds = [_counted(capfirst(kind_named(slug).plural), by_kind[slug]) for slug in _KINDS]
    return [
        Chart("Cases received", "Cases", kinds),
        Chart(
            "Cases received each month",
            "Cases",
            [_counted(f"{m:%B %Y}", by_month[m]) for m in months],
        ),
    ]


def _outcomes(closed: QuerySet[Case]) -> Chart:
    found = {
        (slug, state): n
        for slug, state, n in closed.values_list("kind", "state").annotate(Count("pk"))
    }
    bars = [
        _counted(f"{capfirst(kind.name)}: {stage.label}", found[kind.slug, state])
        for kind in map(kind_named, _KINDS)
        for state, stage in kind.stages.items()
        if (kind.slug, state) in found
    ]
    return Chart("How cases ended", "Cases", bars)


def _time_in_each_stage(began: datetime, ended: datetime) -> Chart:
    """Of the stays that ended in the period."""
    moves = AuditEvent.objects.filter(case__kind="dispute", occurred_at__lte=ended)
    moves = moves.exclude(from_state=F("to_state")).exclude(case__closed_at__lt=began)
    rows = moves.order_by("case", "sequence").values_list("case", "to_state", "occurred_at")
    stays = defaultdict(list)
    for (case, state, entered_at), (same_case, _, left_at) in pairwise(rows.iterator(5000)):
        if case == same_case and left_at >= began:
            stays[state].append((left_at - entered_at) / ONE_DAY)
    bars = [
        Bar(stage.label, days, f"{days:.1f}", f"({len(stays[state]):,})")
        for state, stage in kind_named("dispute").stages.items()
        if stays[state] and not stage.closed
        for days in [median(stays[state])]
    ]
    return Chart(
        "Time that disputes spent in each stage",
        "Median calendar days (and the number of disputes)",
        bars,
    )


def _deadlines(first_date: date, last_date: date, today: date) -> Chart:
    """Of those due in the period. One that is open counts, as missed, only once it is overdue."""
    due = Deadline.objects.filter(case__kind__in=_KINDS, due_date__range=(first_date, last_date))
    due = due.exclude(outcome=DeadlineOutcome.CANCELLED).exclude(outcome="", due_date__gte=today)
    outcomes: dict[str, Counter[str]] = defaultdict(Counter)
    rows = due.values_list("paragraph", "title", "is_target", "outcome").annotate(Count("pk"))
    for paragraph, title, is_target, outcome, number in rows.order_by(
        "is_target", "paragraph", "title"
    ):
        outcomes[f"{title} ({'target' if is_target else paragraph})"][outcome] += number
    bars = []
    for label, counts in outcomes.items():
        met, total = counts[DeadlineOutcome.MET], counts.total()
        # Rounded down, so that 100% means every one.
        bars.append(
            Bar(label, 100 * met / total, f"{100 * met // total}%", f"{met:,} of {total:,}")
        )
    return Chart("Deadlines met", "Of those that fell due in the period", bars, full_scale=100)


def _counted(label: str, number: int) -> Bar:
    return Bar(label, number, f"{number:,}")
