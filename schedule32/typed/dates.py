"""Dates and months, day first as they are written in Britain."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache

from schedule32.errors import InputError
from schedule32.typed.characters import plain
from schedule32.working import long_date
from schedule32.working_days import london_date

MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ISO = re.compile(r"[0-9]{4}-?(?:[0-9]{2}-?[0-9]{2}|w[0-9]{2}-?[0-9])(?:[ t_].+)?")
_TIME = re.compile(r"[ t][0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?[ap]m)?$")
_ORDINAL = re.compile(r"(?<=[0-9])(?:st|nd|rd|th)\b(?: of\b)?")
_BETWEEN_PARTS = re.compile(r"[\s,./\-–]+|(?<=[a-z])(?=[0-9])|(?<=[0-9])(?=[a-z])")
_YEAR_MAY_BE_FIRST = re.compile(r"[23][0-9]-[0-9]{2}-(?:[0-2][0-9]|3[01])")
_SERIAL = re.compile(r"([2-7][0-9]{4})(?:\.[0-9]+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
# Five other digits could be a date without its strokes: 41226 is 4/12/26, and 42024 is 4/2024.
_CLEARLY_A_SERIAL = range(42200, 50000)
_YEARS = range(1900, 2200)


class NotADateError(InputError):
    """The text names no day or month at all, so a form may show its own example instead."""


def parse_date(text: str, *, in_a_file: bool = False, years: range = _YEARS) -> date:
    """Read a date, day first or ISO. An instant with a time zone gives its day in London.

    A file's dates are known to be day first, and five digits there are a spreadsheet's day number.
    """
    try:
        day = _day(plain(text).casefold(), in_a_file)
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise NotADateError(
            "This is not a date. Write the day first, as 31/01/2024, or as 2024-01-31."
        ) from None
    return _within(years, day)


def parse_month(text: str, *, in_a_file: bool = False, years: range = _YEARS) -> date:
    """Read a month, or any date in it, as the month's first day."""
    try:
        month = _month(plain(text).casefold(), in_a_file)
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise NotADateError("This is not a month. Write it as Jan-24 or 2024-01.") from None
    return _within(years, month)


@lru_cache(maxsize=4096)
def _day(text: str, in_a_file: bool) -> date:
    serial = _SERIAL.fullmatch(text)
    if serial and (in_a_file or int(serial[1]) in _CLEARLY_A_SERIAL):
        return _SPREADSHEET_EPOCH + timedelta(days=int(serial[1]))
    if instant := _iso_instant(text):
        return london_date(instant) if instant.tzinfo else instant.date()
    parts = _parts(text)
    weekday = _place_in(_WEEKDAYS, parts[0]) if parts else None
    day = _day_from(parts[1:] if weekday else parts)
    if weekday and weekday != day.isoweekday():
        raise InputError(f"{long_date(day)} is a {day:%A}. Check the date.")
    if not in_a_file and _YEAR_MAY_BE_FIRST.match(text) and len(parts[2]) == 2:
        raise InputError("The year could be the first number or the last. Give all of its digits.")
    return day


def _iso_instant(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text.upper()) if _ISO.fullmatch(text) else None
    except ValueError:
        return None  # It may still be a date followed by `9:30 am`.


def _day_from(parts: list[str]) -> date:
    match parts:
        case [digits] if len(digits) == 8:
            return _date(digits[:4], digits[4:6], digits[6:])
        case [year, month, day] if len(year) == 4 and year.isdigit():
            return _date(year, month, day)
        case [month, day, year] if month.isalpha():
            return _date(year, month, day)
        case [day, month, year]:
            return _date(year, month, day)
    raise ValueError(parts)


@lru_cache(maxsize=4096)
def _month(text: str, in_a_file: bool) -> date:
    match _parts(text):
        case [digits] if len(digits) == 6:
            return _date(digits[:4], digits[4:], "1")
        case [year, month] if len(year) == 4 and year.isdigit():
            return _date(year, month, "1")
        case [month, year] if month.isalpha() or (len(year) == 4 and year.isdigit()):
            return _date(year, month, "1")
        case [day, "1" | "01", _] if len(day) < 3 and day.isdigit() and 1 < int(day) <= 12:
            raise InputError(
                f"This could be a day in January, or 1 {MONTHS[int(day) - 1].title()} written "
                "month first. Write months as Jan-24 or 2024-01."
            )
    return _day(text, in_a_file).replace(day=1)


def _parts(text: str) -> list[str]:
    return [part for part in _BETWEEN_PARTS.split(_ORDINAL.sub("", _TIME.sub("", text))) if part]


def _place_in(names: tuple[str, ...], word: str) -> int | None:
    """Count from 1 to the name that starts with a word of three letters or more."""
    return next((n for n, name in enumerate(names, 1) if name.startswith(word) and word[2:]), None)


def _date(year: str, month: str, day: str) -> date:
    if len(year) not in (2, 4) or not (year + day).isdecimal():
        raise ValueError(year)
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    return date(century + int(year), _place_in(MONTHS, month) or int(month), int(day))


def _within(years: range, day: date) -> date:
    if day.year not in years:
        raise InputError(f"Check the year: {day.year} cannot be right.")
    return day
