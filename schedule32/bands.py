"""Price control periods, band boundaries, and the band that a figure falls in."""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Self

from schedule32.errors import InputError
from schedule32.terms import Band, Group
from schedule32.working import Reading, Working, long_date

Figure = Fraction | Decimal | int

NUMBERED_BANDS = (Band.ONE, Band.TWO, Band.THREE, Band.FOUR)
_FIRST_YEAR = 2022
_FIRST_REVIEWED_YEAR = 2026
_YEARS_IN_A_PERIOD = 5
_LAST_YEAR = 2200
_PLACES = 6

LATER_PERIODS = Reading(
    "1.7", "From April 2026, each price control period is taken to last five years."
)
REVIEW_YEAR = Reading(
    "3.1",
    "A review starts in Regulatory Year t−3. For the period from April 2026, data is due by "
    "31 March 2024, boundaries by 30 April 2024 and Supplier lists by 30 June 2024.",
)
LATE_REVIEW = Reading(
    "3.6",
    "A review is complete when its boundaries are published. If its period has begun by then, the "
    "earlier boundaries carry on through that period and each site keeps its band. The revised "
    "ones wait for the next period, unless that period's own review replaces them.",
)
ZERO_IS_IN_BAND_ONE = Reading("4.3", "A figure of zero is in band 1.")
UNROUNDED_FIGURE = Reading(
    "4.3", "An average is not rounded before it is compared with the boundaries."
)


@dataclass(frozen=True)
class ReviewDates:
    """When a period's bands are set: paragraph 2 for the first, and 3 for the rest."""

    snapshot_month: date
    data_due_date: date
    boundaries_due_date: date
    lists_due_date: date
    data_paragraph: str
    boundaries_paragraph: str
    lists_paragraph: str


@dataclass(frozen=True, order=True)
class PriceControlPeriod:
    """A period over which boundaries hold (1.7), named by the year in which it starts."""

    year: int

    def __post_init__(self) -> None:
        later = range(_FIRST_REVIEWED_YEAR, _LAST_YEAR, _YEARS_IN_A_PERIOD)
        if self.year != _FIRST_YEAR and self.year not in later:
            raise InputError(
                f"No price control period starts in {self.year}. They start in 2022, 2026 "
                "and every five years after that."
            )

    def __str__(self) -> str:
        return f"{self.year} to {self.end_date.year}"

    @classmethod
    def containing(cls, day: date) -> Self:
        year = day.year if day.month >= 4 else day.year - 1
        if year < _FIRST_YEAR:
            raise InputError(f"{long_date(day)} is before bands began, on 1 April 2022.")
        if year < _FIRST_REVIEWED_YEAR:
            return cls(_FIRST_YEAR)
        return cls(year - (year - _FIRST_REVIEWED_YEAR) % _YEARS_IN_A_PERIOD)

    @property
    def start_date(self) -> date:
        return date(self.year, 4, 1)

    @property
    def end_date(self) -> date:
        """The last day of the period."""
        if self.year == _FIRST_YEAR:
            return date(_FIRST_REVIEWED_YEAR, 3, 31)
        return date(self.year + _YEARS_IN_A_PERIOD, 3, 31)

    @property
    def following(self) -> "PriceControlPeriod":
        return PriceControlPeriod(self.end_date.year)

    @property
    def review(self) -> ReviewDates:
        if self.year == _FIRST_YEAR:
            dates = date(2020, 7, 1), date(2020, 9, 30), date(2020, 10, 31), date(2020, 12, 31)
            return ReviewDates(*dates, "2.1", "2.2", "2.5")
        year = self.year - 2  # Regulatory Year t−3 ends in March of this calendar year.
        dates = date(year, 1, 1), date(year, 3, 31), date(year, 4, 30), date(year, 6, 30)
        return ReviewDates(*dates, "3.1", "3.2", "3.5")


def first_period_of(review: PriceControlPeriod, *, published_date: date) -> PriceControlPeriod:
    """When the boundaries of a period's review start to apply (3.6)."""
    if published_date < review.start_date:
        return review
    return PriceControlPeriod.containing(published_date).following


def periods_between(first_date: date, last_date: date) -> list[PriceControlPeriod]:
    """Each period with a day in the span, oldest first. Days before April 2022 have none."""
    period = PriceControlPeriod(_FIRST_YEAR)
    periods = []
    while period.start_date <= last_date:
        if period.end_date >= first_date:
            periods.append(period)
        period = period.following
    return periods


@dataclass(frozen=True)
class Boundaries:
    """The upper limits of bands 1 to 3 for one group, in whole kVA or kWh (2.3)."""

    group: Group
    p40: int
    p70: int
    p85: int

    def __post_init__(self) -> None:
        if not 0 <= self.p40 <= self.p70 <= self.p85:
            raise InputError(
                f"The boundaries for {self.group} must be zero or more and in rising order, "
                f"not {self.p40}, {self.p70} and {self.p85}."
            )

    @property
    def limits(self) -> tuple[int, int, int]:
        return self.p40, self.p70, self.p85

    def range_of(self, band: Band) -> tuple[int | None, int | None]:
        """The figure that a band is above and the one it goes up to; None at an open end."""
        edges = (None, *self.limits, None)
        position = NUMBERED_BANDS.index(band)
        return edges[position], edges[position + 1]

    def describe(self, band: Band) -> str:
        """`more than 500 and up to 1,100 kVA`."""
        lower, upper = self.range_of(band)
        parts = [] if lower is None else [f"more than {lower:,}"]
        parts += [] if upper is None else [f"up to {upper:,}"]
        return f"{' and '.join(parts)} {self.group.unit}"


@dataclass(frozen=True)
class Placement:
    """Where a figure lies.

    A fall of `to_band_below` or more takes it down a band, and a rise of more than
    `to_band_above` takes it up. Each is None where there is no such band.
    """

    band: Band
    to_band_below: Fraction | None
    to_band_above: Fraction | None
    working: Working


def band_of(figure: Figure, boundaries: Boundaries) -> Placement:
    """The band with lower < figure ≤ upper (2.4, 4.3)."""
    unit = boundaries.group.unit
    if isinstance(figure, Decimal) and not figure.is_finite():
        raise InputError(f"'{figure}' is not a number of {unit}.")
    exact = Fraction(figure)
    if exact < 0:
        raise InputError(f"A site's figure cannot be negative, and this one is {figure} {unit}.")
    band = NUMBERED_BANDS[bisect_left(boundaries.limits, exact)]
    lower, upper = boundaries.range_of(band)
    readings = [ZERO_IS_IN_BAND_ONE] if exact == 0 else []
    readings += [UNROUNDED_FIGURE] if exact.denominator > 1 else []
    step = (
        f"{quantity(exact, unit)} is in band {band}, "
        f"which is for sites of {boundaries.describe(band)}."
    )
    return Placement(
        band=band,
        to_band_below=None if lower is None else exact - lower,
        to_band_above=None if upper is None else upper - exact,
        working=Working("4.3", (step,), tuple(readings)),
    )


def recorded_figure(figure: Figure) -> Decimal:
    """A figure to six places, rounded up so that it is always in the exact figure's band."""
    millionths = -(-Fraction(figure) * 10**_PLACES // 1)
    return Decimal(millionths).scaleb(-_PLACES)


def quantity(figure: Figure, unit: str) -> str:
    """`1,100.5 kVA`: two places at most, unless that would make a part look like a whole."""
    recorded = recorded_figure(figure)
    short = f"{recorded:,.2f}"
    digits = f"{recorded:,f}" if short.endswith(".00") else short
    return f"{digits.rstrip('0').rstrip('.')} {unit}"
