"""What approving an application would do. Nothing here asks who wants to know."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from banding.models import Origin, Site
from banding.queries import boundaries_for, correct_history, known_boundaries
from banding.spans import Span, clipped
from casework.models import Case
from claims.known import Known
from reclassification.models.application import Request
from schedule32.backdating import Correction, Decision, Route
from schedule32.bands import PriceControlPeriod, band_of, periods_between
from schedule32.exceptional import (
    ALLOCATION_AT_RECEIPT,
    LATER_REQUEST_STANDS,
    NO_BAND_TO_CHANGE,
    Assessment,
    assess,
)
from schedule32.terms import Band, Tariff
from schedule32.working import Working, long_date
from schedule32.working_days import ONE_DAY


@dataclass(frozen=True, kw_only=True)
class Reallocation:
    """`decision` is None where the site would stay in its band."""

    before: Span
    allocated_on: Decimal | None
    new_tariff: Tariff
    new_band: Band
    assessment: Assessment
    working: Working
    bar: Working | None
    decision: Decision | None


def allocations_at_stake(site: Site, *, received_date: date, today: date) -> list[Span]:
    """The site's bands from the day of a request, up to any that a later request has decided.

    There are none if the register does not reach today.
    """
    held = correct_history(site, received_date, today)
    if not held or held[-1].to_date < today:
        return []
    # A decision that reaches back past the request corrects the allocation, and does not end it.
    references = {span.reference for span in held if span.origin == Origin.CASE}
    references.discard(held[0].reference)
    later = Case.objects.filter(reference__in=references, received_date__gt=received_date)
    overtaking = set(later.values_list("reference", flat=True))
    starts = (span.from_date for span in held if span.reference in overtaking)
    return clipped(held, received_date, next(starts, today + ONE_DAY) - ONE_DAY)


def allocations_since(known: Known, received_date: date) -> list[Span]:
    """The same, from the bill alone for someone who may not see the register."""
    if known.site:
        return allocations_at_stake(known.site, received_date=received_date, today=known.today)
    has_boundaries = PriceControlPeriod.containing(known.today) in known_boundaries()
    if not (known.tariff and known.band and has_boundaries):
        return []
    billed = Span(
        from_date=received_date, to_date=known.today, tariff=known.tariff, band=known.band
    )
    return [billed]


def to_be_changed(held: Sequence[Span]) -> Span:
    """The allocation whose figure is the baseline of 6.3."""
    end_date = PriceControlPeriod.containing(held[0].from_date).end_date
    # Not simply the first: an earlier request that led to a charge counts only from its notice.
    return [span for span in held if span.from_date <= end_date][-1]


def bands_for(
    figure: Decimal, tariff: Tariff, first_date: date, last_date: date
) -> list[Correction]:
    """One figure, on the boundaries of each price control period between two dates."""
    return [
        Correction(
            max(first_date, period.start_date),
            band_of(figure, boundaries_for(period)[tariff.group]).band,
            tariff,
        )
        for period in periods_between(first_date, last_date)
    ]


def reallocation(
    request: Request,
    held: Sequence[Span],
    *,
    today: date,
    decided_date: date | None = None,
    notified_date: date | None = None,
) -> Reallocation:
    """`held` is the site's allocation from the day of the request, and has at least one span."""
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
    corrections = bands_for(request.new_figure, tariff, request.received_date, last_date)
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
