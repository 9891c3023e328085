"""Working Days, in which the time limits of 7.4 and 7.5 are counted."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache
from itertools import groupby
from zoneinfo import ZoneInfo

from schedule32.errors import InputError
from schedule32.terms import Term
from schedule32.working import Reading, Working, in_a_sentence

LONDON = ZoneInfo("Europe/London")
ONE_DAY = timedelta(days=1)
_SATURDAY = 5
_KNOWN_YEARS = range(1980, 2101)

WORKING_DAY = Reading(
    "8.1",
    "A Working Day is Monday to Friday, less the bank holidays of England and Wales and any "
    "one-off holiday that the Secretariat adds.",
    setting="REBAND_CALENDAR",
)
DAY_OF_RECEIPT = Reading(
    "7.4",
    "The day of receipt is day 0, Working Day or not. Time runs out at the end of the last day, "
    "London time.",
)


class Calendar(Term):
    ENGLAND_AND_WALES = "england-and-wales", "England and Wales"
    SCOTLAND = "scotland", "Scotland"
    GREAT_BRITAIN = "great-britain", "England, Wales or Scotland"


_SUBDIVISIONS = {
    Calendar.ENGLAND_AND_WALES: ("ENG",),
    Calendar.SCOTLAND: ("SCT",),
    Calendar.GREAT_BRITAIN: ("ENG", "SCT"),
}


@dataclass(frozen=True)
class Count:
    due_date: date
    skipped: tuple[date, ...]
    """The holidays passed over. Weekends go without saying."""
    working: Working


def london_date(instant: datetime) -> date:
    return instant.astimezone(LONDON).date()


def add_working_days(
    start_date: date,
    days: int,
    *,
    calendar: Calendar = Calendar.ENGLAND_AND_WALES,
    extra_holidays: Collection[date] = (),
    paragraph: str = "7.4",
) -> Count:
    """Count on from the day of receipt, or back where `days` is negative."""
    _require_known(start_date.year)
    stride = timedelta(days=1 if days >= 0 else -1)
    day, remaining, skipped = start_date, abs(days), []
    while remaining:
        day += stride
        if day.weekday() >= _SATURDAY:
            continue
        if day in extra_holidays or day in _bank_holidays(calendar, day.year):
            skipped.append(day)
        else:
            remaining -= 1
    steps = (describe_count(start_date, days, skipped),)
    return Count(day, tuple(skipped), Working(paragraph, steps, (WORKING_DAY, DAY_OF_RECEIPT)))


def describe_count(start_date: date, days: int, skipped: Collection[date]) -> str:
    """As in "10 Working Days from 21 December, skipping 25 and 28 December and 1 January"."""
    unit = "Working Day" if abs(days) == 1 else "Working Days"
    direction = "from" if days >= 0 else "before"
    counted = f"{abs(days)} {unit} {direction} {start_date.day} {start_date:%B}"
    months = [
        f"{in_a_sentence([str(day.day) for day in in_month])} {month}"
        for month, in_month in groupby(sorted(skipped), key=lambda day: f"{day:%B}")
    ]
    return f"{counted}, skipping {in_a_sentence(months)}" if months else counted


@cache
def _bank_holidays(calendar: Calendar, year: int) -> frozenset[date]:
    import holidays  # Slow to import, and the commands that read files never need it.

    _require_known(year)
    return frozenset(
        day
        for subdivision in _SUBDIVISIONS[calendar]
        for day in holidays.country_holidays("GB", subdiv=subdivision, years=year)
    )


def _require_known(year: int) -> None:
    if year not in _KNOWN_YEARS:
        raise InputError(
            f"Bank holidays are known from {_KNOWN_YEARS[0]} to {_KNOWN_YEARS[-1]}, not for {year}."
        )
