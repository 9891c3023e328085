"""A site's bands over time, as plain values."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Self

from schedule32.terms import Band, Classification, Group, Tariff
from schedule32.working_days import ONE_DAY


@dataclass(frozen=True, kw_only=True)
class Span:
    """Days in one band, within one price control period. Both ends are included."""

    from_date: date
    to_date: date
    tariff: Tariff
    band: Band
    classification: Classification = Classification.FINAL_DEMAND
    figure: Decimal | None = None
    months: int | None = None
    meters: int | None = None
    paragraph: str = ""
    origin: str = ""
    reference: str = ""
    note: str = ""

    @property
    def group(self) -> Group:
        return self.tariff.group

    def within(self, from_date: date, to_date: date) -> Self | None:
        start, end = max(self.from_date, from_date), min(self.to_date, to_date)
        return replace(self, from_date=start, to_date=end) if start <= end else None


def clipped(spans: Iterable[Span], from_date: date, to_date: date) -> list[Span]:
    return [part for span in spans if (part := span.within(from_date, to_date))]


def overlaid(under: Iterable[Span], over: Iterable[Span]) -> list[Span]:
    """Merge two histories in date order, taking `over` wherever it has the day."""
    result = list(under)
    for span in over:
        result = [
            *clipped(result, date.min, span.from_date - ONE_DAY),
            span,
            *clipped(result, span.to_date + ONE_DAY, date.max),
        ]
    return result
