"""How a result explains itself."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal


@dataclass(frozen=True)
class Reading:
    """Our choice where the text is silent. `/rules/` lists each one that a rules module names."""

    paragraph: str
    text: str
    setting: str = ""


@dataclass(frozen=True)
class Working:
    """The paragraph behind a result, the steps that reached it and the readings it leans on."""

    paragraph: str
    steps: tuple[str, ...]
    readings: tuple[Reading, ...] = ()

    def __str__(self) -> str:
        return " ".join(self.steps)

    @property
    def cited(self) -> str:
        return f"{str(self).removesuffix('.')} (paragraph {self.paragraph})."


def long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def pounds(amount: Decimal) -> str:
    return f"{'−' if amount < 0 else ''}£{abs(amount):,.2f}"


def count_of(number: int, noun: str) -> str:
    """`1 day`, or `1,200 days`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def in_a_sentence(items: list[str], conjunction: str = "and") -> str:
    """`a`, `a and b`, or `a, b and c`."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"
