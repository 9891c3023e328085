"""Columns of dates and months."""

from dataclasses import dataclass
from datetime import date

from schedule32.typed import parse_date, parse_month


@dataclass(frozen=True)
class Day:
    def parse(self, text: str) -> date:
        return parse_date(text, in_a_file=True)


@dataclass(frozen=True)
class Month:
    """The first day of a month, from a month or from any date in it."""

    def parse(self, text: str) -> date:
        return parse_month(text, in_a_file=True)
