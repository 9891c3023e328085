"""What approving an application in exceptional circumstances does to a site's bands (6.3, 6.4)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import takewhile

from schedule32.backdating import Correction, Decision, Route
from schedule32.bands import Boundaries, PriceControlPeriod, band_of, periods_between
from schedule32.exceptional import (
    ALLOCATION_AT_RECEIPT,
    LATER_REQUEST_STANDS,
    NO_BAND_TO_CHANGE,
    Assessment,
    Ground,
    assess,
)
from schedule32.spans import Span, clipped
from schedule32.terms import Band, Group, Tariff
from schedule32.working import Working, long_date
from schedule32.working_days import ONE_DAY

BoundariesFor = Callable[[PriceControlPeriod], Mapping[Group, Boundaries]]


@dataclass(frozen=True, kw_only=True)
class Request:
    """What is applied for. `allocated_on` is used only if the allocation records no figure."""

    ground: Ground
    new_figure: Decimal
    new_tariff: Tariff | None
    allocated_on: Decimal | None
    received_date: date

    @property
    def unit(self) -> str:
        if self.new_tariff:
            return self.new_tariff.group.unit
        return "kVA" if self.ground is Ground.CAPACITY else "kWh"


@dataclass(frozen=True, kw_only=True)
class Reallocation:
    """What approval would do. `decision` is None where the site would stay in its band."""

    before: Span
    allocated_on: Decimal | None
    new_tariff: Tariff
    new_band: Band
    assessment: Assessment
    working: Working
    bar: Working | None
    decision: Decision | None


def before_later_requests(
    held: Sequence[Span], cases: Mapping[str, date], *, received_date: date
) -> list[Span]:
    """Cut a site's bands short where a later request has already been decided (6.4).

    `held` runs from this request's `received_date`. `cases` says when each case that set one of
    those bands was received, by its reference.
    """
    # A decision that reaches back past the request corrects the allocation, and does not end it.
    overtaking = {
        reference
        for reference, day in cases.items()
        if day > received_date and reference != held[0].reference
    }
    return list(takewhile(lambda span: span.reference not in overtaking, held))


def to_be_changed(held: Sequence[Span]) -> Span:
    """Pick the allocation whose figure is the baseline (6.3)."""
    end_date = PriceControlPeriod.containing(held[0].from_date).end_date
    # Not simply the first: an earlier request that led to a charge counts only from its notice.
    return [span for span in held if span.from_date <= end_date][-1]


def band_in_each_period(
    figure: Decimal,
    tariff: Tariff,
    first_date: date,
    last_date: date,
    boundaries_for: BoundariesFor,
) -> list[Correction]:
    """Band one figure on the boundaries of each price control period between two dates (4.3)."""
    return [
        Correction(
            max(first_date, period.start_date),
            band_of(figure, boundaries_for(period)[tariff.group]).band,
            tariff,
        )
        for period in periods_between(first_date, last_date)
    ]


def reallocate(
    request: Request,
    held: Sequence[Span],
    boundaries_for: BoundariesFor,
    *,
    today: date,
    decided_date: date | None = None,
    notified_date: date | None = None,
) -> Reallocation:
    """Test a request against 6.1 and 6.3, and band the site afresh from its receipt (6.4).

    `held` is the site's allocation from the day of the request, and has at least one span.
    """
    first_period, before = PriceControlPeriod.containing(held[0].from_date), to_be_changed(held)
    tariff = request.new_tariff or before.tariff
    allocated_on = request.allocated_on if before.figure is None else before.figure
    assessment = assess(
        request.ground,
        group=before.group,
        band=before.band,
        allocated_on=allocated_on,
        new_figure=request.new_figure,
        boundaries=boundaries_for(first_period)[tariff.group],
    )
    last_date = held[-1].to_date
    corrections = band_in_each_period(
        request.new_figure, tariff, request.received_date, last_date, boundaries_for
    )
    steps, readings = list(assessment.working.steps), list(assessment.working.readings)
    for later in corrections[1:]:
        steps.append(f"From {long_date(later.start_date)} that figure is in band {later.band}.")
        readings.append(ALLOCATION_AT_RECEIPT)
    if last_date < today:
        corrections[-1] = replace(corrections[-1], end_date=last_date)
        steps.append(f"A later decision stands from {long_date(last_date + ONE_DAY)}.")
        readings.append(LATER_REQUEST_STANDS)
    decision = Decision(
        route=Route.REALLOCATION,
        decided_date=decided_date or today,
        corrections=tuple(corrections),
        notified_date=notified_date,
    )
    changes_band = any(
        (span.tariff, span.band) != (tariff, each.band)
        for each in decision.spans()
        for span in clipped(held, each.start_date, each.end_date or today)
    )
    return Reallocation(
        before=before,
        allocated_on=allocated_on,
        new_tariff=tariff,
        new_band=corrections[-1].band,
        assessment=assessment,
        working=Working(request.ground.paragraph, tuple(steps), tuple(readings)),
        bar=NO_BAND_TO_CHANGE if before.band is Band.NONE else assessment.bar,
        decision=decision if changes_band else None,
    )
