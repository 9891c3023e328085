"""LLFCs, MPANs and MSIDs, as Excel leaves them."""

import re
from contextlib import suppress
from decimal import Decimal

from rebates.workbooks.sheets import is_blank
from schedule32.errors import InputError
from schedule32.mpan import parse_mpan

_PLACEHOLDERS = {"TBA", "TBC", "TBD", "AND", "OR"}
_RANGE = re.compile(r"(?P<stem>[A-Z]*)(?P<first>[0-9]{1,3})-(?P=stem)(?P<last>[0-9]{1,3})")
_LETTER_RANGE = re.compile(r"(?P<stem>[0-9A-Z]{1,2})(?P<first>[A-Z])-(?P=stem)(?P<last>[A-Z])")
_LONG_NUMBER = re.compile(r"[0-9](?:\.[0-9]+)?E\+[0-9]{2}")
_FRACTION_OR_DATE = re.compile(r"[0-9]+\.[0-9]+|[0-9]{4}-[0-9]{2}-[0-9]{2}.*")
_DIGITS_EXCEL_KEEPS = 15


def read_llfcs(cell: str) -> tuple[tuple[str, ...], list[str]]:
    """Split a cell into three-character codes, and whatever could not be read as one."""
    if is_blank(cell) or cell == "0":
        return (), []
    if _LONG_NUMBER.fullmatch(cell):
        digits = f"{Decimal(cell):f}"
        intact = (_DIGITS_EXCEL_KEEPS + -len(digits) % 3) // 3
        return tuple(_codes(digits)[:intact]), ["the end of a list that Excel took for a number"]
    if cell.startswith("#") or _FRACTION_OR_DATE.fullmatch(cell):
        return (), [cell]
    listed = re.sub(r"\([^()]*\)|\bN/A\b", " ", cell.upper())
    listed = re.sub(r" ?[-‐‑–—] ?| TO ", "-", listed)
    parts = [part for part in re.split(r"[\s,;:/&.*|']+", listed) if part.strip("-")]
    is_prose = any(len(part) > 3 and part.isalpha() for part in parts)
    codes: list[str] = []
    unread: list[str] = []
    for part in parts:
        if part in _PLACEHOLDERS:
            continue
        found = [] if is_prose and (len(part) < 3 or part.isalpha()) else _codes(part)
        if not found:
            unread.append(part)
        codes += found
    return tuple(dict.fromkeys(codes)), unread


def _codes(part: str) -> list[str]:
    if re.fullmatch(r"[0-9]+", part):
        # Excel takes the commas of 964,965 for thousands separators.
        padded = part.zfill(len(part) + -len(part) % 3)
        return [padded[start : start + 3] for start in range(0, len(padded), 3)]
    if re.fullmatch(r"[0-9A-Z]{1,3}", part):
        return [part.zfill(3)]
    if (span := _RANGE.fullmatch(part)) and len(span["stem"] + span["last"]) <= 3:
        numbers = range(int(span["first"]), int(span["last"]) + 1)
        return [span["stem"] + str(n).zfill(3 - len(span["stem"])) for n in numbers]
    if span := _LETTER_RANGE.fullmatch(part):
        letters = range(ord(span["first"]), ord(span["last"]) + 1)
        return [(span["stem"] + chr(letter)).zfill(3) for letter in letters]
    if re.fullmatch(r"(?:[A-Z][0-9]{2}){2,}", part):  # A comma left out.
        return re.findall("...", part)
    return []


def read_site_llfcs(cell: str) -> tuple[str, ...]:
    """Read Annex 2's LLFCs, passing over MSIDs and placeholders such as `New Import 7`."""
    if re.search(r"[A-Z]{4}|TB[ACD]|^[0-9]{4}$", cell.upper()):
        return ()
    return read_llfcs(cell)[0]


def read_meters(cell: str) -> tuple[str, ...]:
    """Find the MPAN cores and MSIDs in a cell. Placeholders give none.

    A cell may list several among words, and one that was published with a slip is kept as it is.
    """
    typed = re.sub(r"\b([0-9]{2}) ([0-9]{4}) ([0-9]{4}) ([0-9]{3})\b", r"\1\2\3\4", cell)
    listed = re.findall(r"(?<![0-9])(?:[0-9]{13}|[0-9]{4})(?![0-9])", typed)
    with suppress(InputError):
        if (core := parse_mpan(cell).core) not in listed:
            return (core,)
    return tuple(dict.fromkeys(listed))
