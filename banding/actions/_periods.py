"""The one way in which a dated period is replaced."""

from copy import copy
from dataclasses import asdict
from datetime import date, datetime
from typing import Any

from banding.models import Allocation, Record, Site
from banding.models.history import DatedPeriod, DatedPeriods
from schedule32.spans import Span
from schedule32.working_days import ONE_DAY


def vacate(
    periods: DatedPeriods[Any], from_date: date, to_date: date | None, now: datetime
) -> None:
    """Supersede what stands on these days, and restate whatever part of it lay outside them."""
    for period in list(periods.unsuperseded().touching(from_date, to_date)):
        periods.filter(pk=period.pk).update(superseded_at=now)
        if period.from_date < from_date:
            _restate(period, period.from_date, from_date - ONE_DAY, now)
        if to_date is not None and (period.to_date or date.max) > to_date:
            _restate(period, to_date + ONE_DAY, period.to_date, now)


def record_span(site: Site, span: Span, record: Record, now: datetime) -> None:
    # A new billed band has nothing to correct yet, so it clears both records.
    replaced = list(Record) if record == Record.BILLED else [record]
    vacate(
        Allocation.objects.filter(site=site, record__in=replaced), span.from_date, span.to_date, now
    )
    Allocation.objects.create(site=site, record=record, recorded_at=now, **asdict(span))


def _restate(period: DatedPeriod, from_date: date, to_date: date | None, now: datetime) -> None:
    part = copy(period)
    part.pk, part.from_date, part.to_date, part.recorded_at = None, from_date, to_date, now
    part.save(force_insert=True)
