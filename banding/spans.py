"""A site's history as plain values, which is how callers give and receive it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Self

from schedule32.errors import InputError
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


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What holds from a date: to `to_date`, or from then on.

    With no `band`, the figure is banded on each period's own boundaries. With no `tariff`, the
    site keeps the one that it had. `Band.NONE` means a Non-Final Demand Site.
    """

    from_date: date
    to_date: date | None = None
    band: Band | None = None
    tariff: Tariff | None = None
    figure: Decimal | None = None
    months: int | None = None

    def __post_init__(self) -> None:
        if self.band is None and self.figure is None:
            raise InputError("Give the band, or the capacity or consumption that decides it.")
        if self.to_date is not None and self.to_date < self.from_date:
            raise InputError("The period ends before it starts.")


def clipped(spans: Iterable[Span], from_date: date, to_date: date) -> list[Span]:
    return [part for span in spans if (part := span.within(from_date, to_date))]


def overlaid(under: Iterable[Span], over: Iterable[Span]) -> list[Span]:
    """The days of both histories, in order, taking `over` wherever it has the day."""
    result = list(under)
    for span in over:
        result = [
            *clipped(result, date.min, span.from_date - ONE_DAY),
            span,
            *clipped(result, span.to_date + ONE_DAY, date.max),
        ]
    return result
