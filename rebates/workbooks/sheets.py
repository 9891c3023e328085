"""Finds sheets, headings and figures by what they say."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from difflib import SequenceMatcher
from functools import lru_cache
from unicodedata import normalize

from schedule32.errors import InputError
from schedule32.typed import parse_number

_NOT_APPLICABLE = {"", "n a", "na", "none", "nil", "not applicable"}
_LARGEST_FIGURE = Decimal(10) ** 9
_UNSEEN = re.compile(r"_x000[9AD]_|[\x00-\x1f\x7f\u200b\ufeff]")


def tidy(cell: str) -> str:
    return " ".join(_UNSEEN.sub(" ", normalize("NFKC", cell)).split())


@lru_cache(maxsize=4096)
def words(cell: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[a-z]+|[0-9]+", cell.casefold()))


def says(cell: str, phrase: str) -> bool:
    """Say whether a cell has every word of the phrase, forgiving plurals and slips of the hand."""
    found = words(cell)
    return all(any(_alike(word, wanted) for word in found) for wanted in phrase.split())


def _alike(word: str, wanted: str) -> bool:
    if word in (wanted, f"{wanted}s"):
        return True
    if len(wanted) < 5 or abs(len(word) - len(wanted)) > 1 or word[0] != wanted[0]:
        return False
    return SequenceMatcher(None, word, wanted).ratio() >= 0.8


def is_blank(cell: str) -> bool:
    return " ".join(words(cell)) in _NOT_APPLICABLE and not cell.startswith("#")


def rounded(figure: Decimal, places: int) -> Decimal:
    # Adding zero turns -0.00 into 0.00.
    return figure.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0


def as_figure(cell: str) -> Decimal | None:
    """Read a cell's figure, or give None where it holds anything else."""
    try:
        # A cell of charges is never a list, so a space after a comma is only a slip.
        figure = parse_number(cell.replace(", ", ","), unit="£", negative=True)
    except InputError:
        return None
    return figure if abs(figure) < _LARGEST_FIGURE else None


@dataclass(frozen=True)
class Title:
    """A line such as `Example Networks - Effective from 1 April 2026 - Final charges`."""

    publisher: str
    effective: str


@dataclass(frozen=True)
class Sheet:
    """Every cell is tidy text, as it would be typed: 71.0 is `71`, and a date is ISO."""

    name: str
    rows: list[list[str]]

    def cell(self, row: int, column: int | None) -> str:
        if column is None or row >= len(self.rows) or column >= len(self.rows[row]):
            return ""
        return self.rows[row][column]

    def figure(self, row: int, column: int | None) -> Decimal | None:
        """Read a figure, or None for "not applicable". Anything else is refused."""
        cell = self.cell(row, column)
        figure = as_figure(cell)
        if column is not None and figure is None and not is_blank(cell):
            advice = " Open the workbook in Excel, check its formulas and save it again."
            raise InputError(
                f"{self.place(row, column)} should hold a figure, but holds '{cell[:40]}'."
                + (advice if cell.startswith("#") else "")
            )
        return figure

    def place(self, row: int, column: int) -> str:
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"Cell {letters}{row + 1} of '{self.name}'"

    def find_row(self, *tests: Callable[[str], bool]) -> int | None:
        """Find the first row in which each test is met by a cell of its own."""
        for number in range(len(self.rows)):
            columns = [self.columns(number, test) for test in tests]
            if all(columns) and len({c for found in columns for c in found}) >= len(tests):
                return number
        return None

    def columns(self, row: int, test: Callable[[str], bool]) -> list[int]:
        return [n for n, cell in enumerate(self.rows[row]) if cell != "" and test(cell)]

    def column(self, row: int, phrase: str, *, but_not: str = "") -> int | None:
        found = self.columns(
            row,
            lambda cell: says(cell, phrase) and not any(says(cell, w) for w in but_not.split()),
        )
        return found[0] if found else None

    def below(self, row: int) -> range:
        return range(row + 1, len(self.rows))

    def titles(self) -> Iterator[Title]:
        for row in self.rows:
            for cell in row:
                parts = re.split(r" ?[-–] ?effective ", cell, maxsplit=1, flags=re.I)
                if len(parts) == 2 and parts[0]:
                    yield Title(*parts)


def saying(*phrases: str) -> Callable[[str], bool]:
    return lambda cell: any(says(cell, phrase) for phrase in phrases)
