"""Columns of numbers, and which decimal mark a file uses."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from schedule32.typed import DecimalMark, numbers, parse_number


@dataclass(frozen=True)
class Number:
    """A Decimal, rounded half up to `places` if given. A cell or header may name the `unit`."""

    unit: str = ""
    negative: bool = False
    places: int | None = None

    def parse(self, text: str, mark: DecimalMark = DecimalMark.POINT) -> Decimal:
        return parse_number(
            text, unit=self.unit, negative=self.negative, places=self.places, mark=mark
        )

    def meanings(self, text: str) -> dict[DecimalMark, Decimal]:
        return numbers.meanings(text, self.unit)


def marks_shown(cells: Iterable[tuple[Number, str]]) -> set[DecimalMark]:
    """Find the decimal marks that some cell can only be read with, as `12,5` shows a comma."""
    shown: set[DecimalMark] = set()
    for kind, text in cells:
        if "," in text or "." in text:
            shown.update(_only_mark(text, kind.unit))
    return shown


@lru_cache(maxsize=2048)
def _only_mark(text: str, unit: str) -> tuple[DecimalMark, ...]:
    marks = tuple(numbers.meanings(text, unit))
    return marks if len(marks) == 1 else ()


def settle_mark(shown: set[DecimalMark], *, delimiter: str) -> DecimalMark:
    """Choose a file's decimal mark. Semicolons hint at a locale that is not British."""
    if shown == {DecimalMark.POINT}:
        return DecimalMark.POINT
    if not shown:
        return DecimalMark.UNKNOWN if delimiter == ";" else DecimalMark.POINT
    # A workbook, which has no delimiter, gives its true numbers with a point.
    if shown == {DecimalMark.COMMA} and delimiter not in (",", ""):
        return DecimalMark.COMMA
    return DecimalMark.UNKNOWN


# Names from 0.1.0.
LARGEST = numbers.LARGEST
