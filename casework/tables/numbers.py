"""Numbers with either decimal mark and any thousands separator."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from enum import Enum

from schedule32.errors import InputError

LARGEST = 10**12


class DecimalMark(Enum):
    """How a file means `1,234` and `1.234`, which could each be read in two ways."""

    POINT = "."
    COMMA = ","
    UNKNOWN = ""


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:[{separator} '’][0-9]{{3}})+"
    return re.compile(rf"({whole})(?:[{mark}]([0-9]*))?([eE][+-]?[0-9]{{1,3}})?")


_PATTERNS = {DecimalMark.POINT: _pattern(".", ","), DecimalMark.COMMA: _pattern(",", ".")}


@dataclass(frozen=True)
class Number:
    """A Decimal, rounded half up to `places` if given. A cell or header may name the `unit`."""

    unit: str = ""
    negative: bool = False
    places: int | None = None

    def parse(self, text: str, mark: DecimalMark = DecimalMark.POINT) -> Decimal:
        meanings = self.meanings(text)
        if not meanings:
            of_unit = f" of {self.unit}" if self.unit else ""
            raise InputError(f"This is not a number{of_unit}.")
        if len(set(meanings.values())) > 1 and mark is DecimalMark.UNKNOWN:
            low, high = sorted(meanings.values())
            raise InputError(
                f"This could mean {low} or {high}, and the rest of the file does not settle "
                "which. Write every number with a decimal point and no thousands separator."
            )
        number = meanings.get(mark, next(iter(meanings.values())))
        if number < 0 and not self.negative:
            raise InputError("This cannot be negative.")
        if self.places is not None and abs(number) < LARGEST:
            number = number.quantize(Decimal(1).scaleb(-self.places), ROUND_HALF_UP)
        if abs(number) >= LARGEST:
            raise InputError("This number is too large to be right.")
        return number or abs(number)

    def meanings(self, text: str) -> dict[DecimalMark, Decimal]:
        """The number under each decimal mark with which the text makes sense."""
        if text.isascii() and text.isdigit():
            return dict.fromkeys(_PATTERNS, Decimal(text))
        if any(character.isdigit() and not character.isdecimal() for character in text):
            return {}  # A footnote mark: 100² is not 1002.
        digits = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
        digits = digits.removesuffix(self.unit.casefold()).strip()
        sign = ""
        if digits.startswith("(") and digits.endswith(")"):
            sign, digits = "-", digits[1:-1]
        elif digits.startswith(("-", "+")):
            sign, digits = digits[0], digits[1:]
        elif digits.endswith("-"):
            sign, digits = "-", digits[:-1]
        meanings = {}
        for mark, pattern in _PATTERNS.items():
            match = pattern.fullmatch(digits)
            if match and (match[1] or match[2]):
                whole = re.sub("[^0-9]", "", match[1])
                meanings[mark] = Decimal(f"{sign}{whole}.{match[2] or ''}{match[3] or ''}")
        return meanings


def marks_shown(cells: Iterable[tuple[Number, str]]) -> set[DecimalMark]:
    """The decimal marks that some cell can only be read with, as `12,5` shows a comma."""
    shown: set[DecimalMark] = set()
    for kind, text in cells:
        if ("," in text or "." in text) and len(meanings := kind.meanings(text)) == 1:
            shown.update(meanings)
    return shown


def settle_mark(shown: set[DecimalMark], *, delimiter: str) -> DecimalMark:
    """A file's decimal mark. Semicolons hint at a locale that is not British."""
    if shown == {DecimalMark.POINT}:
        return DecimalMark.POINT
    if not shown:
        return DecimalMark.UNKNOWN if delimiter == ";" else DecimalMark.POINT
    # A workbook, which has no delimiter, gives its true numbers with a point.
    if shown == {DecimalMark.COMMA} and delimiter not in (",", ""):
        return DecimalMark.COMMA
    return DecimalMark.UNKNOWN
