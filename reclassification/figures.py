"""A capacity or consumption, as someone types it. Needs no Django."""

import re
from decimal import Decimal

from schedule32.errors import InputError

# Commas must mark thousands: "1,5" may mean one and a half, and is not read as fifteen.
_FIGURE = re.compile(r"(?P<whole>[0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)(?:\.(?P<part>[0-9]+))?")
_MOST_DIGITS = 12
_MOST_PLACES = 6


def parse_figure(text: str, *, name: str = "The figure") -> Decimal:
    typed = text.strip()
    match = _FIGURE.fullmatch(typed)
    if match is None:
        if _FIGURE.fullmatch(typed.lstrip("-−")):
            raise InputError(f"{name} cannot be negative.")
        raise InputError(f"{name} must be a number with no unit, like 1,100, and not '{typed}'.")
    if len(match["whole"].replace(",", "").lstrip("0")) > _MOST_DIGITS:
        raise InputError(f"{name} is too large to be a site’s kVA or kWh.")
    if len((match["part"] or "").rstrip("0")) > _MOST_PLACES:
        raise InputError(f"{name} can have no more than {_MOST_PLACES} decimal places.")
    return Decimal(typed.replace(",", ""))
