"""Figures for the Panel. They are counts and days only: no party, site, sum or reference."""

from calendar import monthrange
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from statistics import median

from django.utils.text import capfirst

from casework.kinds import kind_named
from casework.models import DeadlineOutcome
from casework.registry import reported_kinds
from reband.desk.tallies import Period, Tallies, Tally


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


def charts(tallies: Tallies, period: Period) -> list[Chart]:
    received = _totals(tallies.received, period)
    kinds = [_counted(capfirst(kind.plural), received[kind.slug,]) for kind in reported_kinds()]
    return [
        Chart("Cases received", "Cases", kinds),
        _each_month(tallies.received, *period),
        _outcomes(_totals(tallies.closed, period)),
        _time_in_each_stage(tallies.stays, period),
        _deadlines(_totals(tallies.deadlines, period)),
    ]


def _totals(tally: Tally, period: Period) -> Counter[tuple[str, ...]]:
    return +Counter({key: series.total(*period) for key, series in tally.items()})


def _each_month(received: Tally, first_date: date, last_date: date) -> Chart:
    first, last = (day.year * 12 + day.month - 1 for day in (first_date, last_date))
    bars = []
    for number in range(first, last + 1):
        start = date(number // 12, number % 12 + 1, 1)
        end = start.replace(day=monthrange(start.year, start.month)[1])
        month = max(start, first_date), min(end, last_date)
        bars.append(_counted(f"{start:%B %Y}", _totals(received, month).total()))
    return Chart("Cases received each month", "Cases", bars)


def _outcomes(closed: Counter[tuple[str, ...]]) -> Chart:
    bars = [
        _counted(f"{capfirst(kind.name)}: {stage.label}", closed[kind.slug, state])
        for kind in reported_kinds()
        for state, stage in kind.stages.items()
        if (kind.slug, state) in closed
    ]
    return Chart("How cases ended", "Cases", bars)


def _time_in_each_stage(stays: Tally, period: Period) -> Chart:
    """Of the stays that ended in the period."""
    lengths = {state: series.within(*period) for (state,), series in stays.items()}
    bars = [
        Bar(stage.label, days, f"{days:.1f}", f"({len(lengths[state]):,})")
        for state, stage in kind_named("dispute").stages.items()
        if lengths.get(state) and not stage.closed
        for days in [median(lengths[state])]
    ]
    return Chart(
        "Time that disputes spent in each stage",
        "Median calendar days (and the number of disputes)",
        bars,
    )


def _deadlines(due: Counter[tuple[str, ...]]) -> Chart:
    outcomes: dict[str, Counter[str]] = defaultdict(Counter)
    for (is_target, paragraph, title, outcome), number in sorted(due.items()):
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
