"""Dates and months, day first as they are written in Britain."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from schedule32.errors import InputError

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_TIME = re.compile(r"[ t][0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?[ap]m)?$")
_WITH_OFFSET = re.compile(r"[0-9-]{10}[ T][0-9:.]+(?:Z|[+-][0-9:]{2,5})")
_ORDINAL = re.compile(r"(?<=[0-9])(?:st|nd|rd|th)\b")
_BETWEEN_PARTS = re.compile(r"[\s,./\-–]+|(?<=[a-z])(?=[0-9])|(?<=[0-9])(?=[a-z])")
_SERIAL = re.compile(r"([2-7][0-9]{4})(?:\.[0-9]+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_YEARS = range(1900, 2200)


@dataclass(frozen=True)
class Day:
    def parse(self, text: str) -> date:
        try:
            return _day(text)
        except (ValueError, OverflowError):
            raise InputError(
                "This is not a date. Write the day first, as 31/01/2024, or as 2024-01-31."
            ) from None


@dataclass(frozen=True)
class Month:
    """The first day of a month, from a month or from any date in it."""

    def parse(self, text: str) -> date:
        try:
            return _month(text)
        except InputError:
            raise
        except (ValueError, OverflowError):
            raise InputError("This is not a month. Write it as Jan-24 or 2024-01.") from None


@lru_cache(maxsize=4096)
def _day(text: str) -> date:
    if serial := _SERIAL.fullmatch(text):
        return _SPREADSHEET_EPOCH + timedelta(days=int(serial[1]))
    if _WITH_OFFSET.fullmatch(text):
        return datetime.fromisoformat(text).astimezone(ZoneInfo("Europe/London")).date()
    match _parts(text):
        case [digits] if len(digits) == 8:
            return _date(digits[:4], digits[4:6], digits[6:])
        case [year, month, day] if len(year) == 4 and year.isdigit():
            return _date(year, month, day)
        case [month, day, year] if month.isalpha():
            return _date(year, month, day)
        case [day, month, year]:
            return _date(year, month, day)
    raise ValueError(text)


@lru_cache(maxsize=4096)
def _month(text: str) -> date:
    match _parts(text):
        case [digits] if len(digits) == 6:
            return _date(digits[:4], digits[4:], "1")
        case [year, month] if len(year) == 4 and year.isdigit():
            return _date(year, month, "1")
        case [month, year] if month.isalpha() or (len(year) == 4 and year.isdigit()):
            return _date(year, month, "1")
        case [day, "1" | "01", _] if len(day) < 3 and day.isdigit() and 1 < int(day) <= 12:
            raise InputError(
                f"This could be a day in January, or 1 {_MONTHS[int(day) - 1].title()} written "
                "month first. Write months as Jan-24 or 2024-01."
            )
    return _day(text).replace(day=1)


def _parts(text: str) -> list[str]:
    bare = _TIME.sub("", unicodedata.normalize("NFKC", text).casefold())
    return [part for part in _BETWEEN_PARTS.split(_ORDINAL.sub("", bare)) if part]


def _date(year: str, month: str, day: str) -> date:
    if month.isalpha():
        [number] = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(month) and month[2:]]
    else:
        number = int(month)
    century = 0 if len(year) != 2 else 2000 if int(year) < 69 else 1900
    if century + int(year) not in _YEARS:
        raise ValueError(year)
    return date(century + int(year), number, int(day))
