"""Numbers with either decimal mark and any thousands separator."""

import re
from decimal import ROUND_HALF_UP, Decimal
from enum import Enum

from schedule32.errors import InputError
from schedule32.typed.characters import plain

LARGEST = 10**12
POUNDS = "£"
_LARGEST_WHOLE = 2**63


class DecimalMark(Enum):
    """How a file means `1,234` and `1.234`, which could each be read in two ways."""

    POINT = "."
    COMMA = ","
    UNKNOWN = ""


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    # \d, because Decimal reads the digits of any script.
    whole = rf"\d*|0*(?!0)\d{{1,3}}(?:[{separator} '’_]\d{{3}})+"
    fraction = r"(?:\d{3}[ _](?=\d))*\d*"
    return re.compile(rf"({whole})(?:[{mark}]({fraction}))?(e[+-]?\d{{1,3}})?")


_PATTERNS = {DecimalMark.POINT: _pattern(".", ","), DecimalMark.COMMA: _pattern(",", ".")}
_BARE_COMMA = re.compile(r"\D*\d*,\d*(?:\D.*)?")


def parse_number(
    text: str,
    *,
    unit: str = "",
    negative: bool = False,
    places: int | None = None,
    mark: DecimalMark | None = None,
    name: str = "",
) -> Decimal:
    """Read a number, which may carry its `unit`, and round it half up to `places` if given.

    `mark` is the decimal mark of the file that holds it. A number typed alone has a point.
    Messages call it by its `name`, where they will not be shown beside the value.
    """
    number, subject = _read(text, unit, mark, name), name or "This"
    if number < 0 and not negative:
        raise InputError(f"{subject} cannot be negative.")
    if places is not None and abs(number) < LARGEST:
        number = number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    if abs(number) >= LARGEST:
        raise InputError(f"{name or 'This number'} is too large to be right.")
    return number or abs(number)


def parse_figure(
    text: str, *, name: str = "The figure", unit: str = "", places: int | None = 6
) -> Decimal:
    """Read a capacity or consumption, rounded as a file's would be, with no trailing zeros."""
    return parse_number(text, unit=unit, places=places, name=name).normalize() + 0


def parse_whole_number(text: str, *, name: str = "This") -> int:
    """Read a count, a year or an id. Its range is for the caller to check."""
    number = _read(text, "", None, name)
    if number != number.to_integral_value():
        raise InputError(f"{name} must be a whole number, and not '{text.strip()}'.")
    if abs(number) >= _LARGEST_WHOLE:
        raise InputError(f"{name} is too large to be right.")
    return int(number)


def meanings(text: str, unit: str = "") -> dict[DecimalMark, Decimal]:
    """Read the text under each decimal mark with which it makes sense."""
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_PATTERNS, Decimal(text))
    sign, digits = _signed(_without_unit(" ".join(plain(text).casefold().split()), unit))
    found = {}
    for mark, pattern in _PATTERNS.items():
        match = pattern.fullmatch(digits)
        if match and (match[1] or match[2]):
            whole, fraction = (re.sub(r"\D", "", part or "") for part in match.group(1, 2))
            found[mark] = Decimal(f"{sign}{whole}.{fraction}{match[3] or ''}")
    return found


def _read(text: str, unit: str, mark: DecimalMark | None, name: str) -> Decimal:
    found = meanings(text, unit)
    if not found:
        in_unit = " of pounds" if unit == POUNDS else f" of {unit}" if unit else ""
        if not name:
            raise InputError(f"This is not a number{in_unit}.")
        raise InputError(
            f"{name} must be a number{in_unit or ' with no unit'}, like 1,100, "
            f"and not '{text.strip()}'."
        )
    # Outside a file nothing shows a lone comma to be a decimal mark: 1,10 may be a slip for 1,100.
    if mark is None and DecimalMark.POINT not in found and _BARE_COMMA.fullmatch(plain(text)):
        raise InputError(
            f"{name or 'This'} must be a number with commas only between thousands, like "
            f"1,100.5, and not '{text.strip()}'."
        )
    if mark is DecimalMark.UNKNOWN and len(set(found.values())) > 1:
        low, high = sorted(found.values())
        raise InputError(
            f"This could mean {low} or {high}, and the rest of the file does not settle "
            "which. Write every number with a decimal point and no thousands separator."
        )
    return found.get(mark or DecimalMark.POINT, next(iter(found.values())))


def _without_unit(text: str, unit: str) -> str:
    # The pound sign stands on either side of a minus or a bracket.
    bare = text.replace(POUNDS, "", 1) if unit == POUNDS else text.removesuffix(unit.casefold())
    return bare.strip()


def _signed(text: str) -> tuple[str, str]:
    text = text.replace("−", "-")
    if text.startswith("(") and text.endswith(")"):
        return "-", text[1:-1].strip()
    if text.startswith(("-", "+")):
        return text[0], text[1:].strip()
    if text.endswith("-"):
        return "-", text[:-1].strip()
    return "", text
