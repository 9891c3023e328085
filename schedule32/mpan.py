"""MPANs and MSIDs, as people copy them from a bill or a spreadsheet."""

import re
from dataclasses import dataclass

from schedule32.errors import InputError
from schedule32.typed.characters import plain

CHECK_WEIGHTS = (3, 5, 7, 13, 17, 19, 23, 29, 31, 37, 41, 43)
CORE_LENGTH = 13
MSID_LENGTH = 4
_SEPARATORS = re.compile(r"[\s\-‐‑–—/]")
# A bill's top line has 8 characters, or 9 since September 2025, and ends in the LLFC.
_MPAN = re.compile(r"(?:[0-9A-Z]{5,6}(?P<llfc>[0-9A-Z]{3}))?(?P<core>[0-9]{13})")
_ROUNDED_BY_A_SPREADSHEET = re.compile(r"[0-9](?:[.,][0-9]+)?E\+?[0-9]+")
_STORED_AS_A_NUMBER = re.compile(r"([0-9]{4}|[0-9]{13})[.,]0+")
_GROUPED = re.compile(r"[0-9](?:[,.][0-9]{3}){4}(?:[.,]00?)?")
_EXPONENT_WITH_EVERY_DIGIT = re.compile(r"([1-9])[.,]([0-9]{12})[Ee]\+?12")


@dataclass(frozen=True)
class Mpan:
    core: str
    llfc: str = ""

    @property
    def distributor_id(self) -> int:
        return int(self.core[:2])


def check_digit(first_twelve: str) -> int:
    products = (int(d) * weight for d, weight in zip(first_twelve, CHECK_WEIGHTS, strict=True))
    return sum(products) % 11 % 10


def with_check_digit(first_twelve: str) -> str:
    return f"{first_twelve}{check_digit(first_twelve)}"


def parse_mpan(text: str) -> Mpan:
    """Read the 13-digit core or a long form, with any spaces, dashes and leading S."""
    compact = _compact(text)
    if _ROUNDED_BY_A_SPREADSHEET.fullmatch(compact):
        raise InputError(
            f"A spreadsheet has rounded this MPAN to {text.strip()}, and its last digits are "
            "lost. Format the column as text and enter the MPAN again."
        )
    match = _MPAN.fullmatch(compact)
    if match is None:
        raise InputError(
            "An MPAN has 13 digits, or 21 or 22 characters with the top line from a bill. "
            f"'{text.strip()}' is neither."
        )
    core = match["core"]
    if check_digit(core[:-1]) != int(core[-1]):
        raise InputError(
            f"The check digit of MPAN {core} is wrong, so one of its digits has been mistyped."
        )
    return Mpan(core=core, llfc=match["llfc"] or "")


def parse_meter(text: str) -> str:
    """Read the core of an MPAN, or the four-digit MSID of a site registered in CMRS."""
    compact = _compact(text)
    return compact if is_msid(compact) else parse_mpan(text).core


def is_msid(identifier: str) -> bool:
    return len(identifier) == MSID_LENGTH and identifier.isascii() and identifier.isdigit()


def _compact(text: str) -> str:
    return _SEPARATORS.sub("", _out_of_a_cell(plain(text))).upper().removeprefix("S")


def _out_of_a_cell(text: str) -> str:
    """Undo a spreadsheet's number format, or the marks that were meant to prevent one."""
    text = text.removeprefix("=").strip("'\"")
    if match := _STORED_AS_A_NUMBER.fullmatch(text):
        return match[1]
    if match := _EXPONENT_WITH_EVERY_DIGIT.fullmatch(text):
        return match[1] + match[2]
    return re.sub("[,.]", "", text)[:CORE_LENGTH] if _GROUPED.fullmatch(text) else text
