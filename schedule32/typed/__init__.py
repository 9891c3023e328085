"""One reader for each kind of typed value, shared by forms, files, commands and settings.

Each raises an `InputError` that names the cause. Meter numbers are read by `schedule32.mpan`.
"""

from schedule32.typed.answers import parse_yes_no
from schedule32.typed.dates import NotADateError, parse_date, parse_month
from schedule32.typed.numbers import DecimalMark, parse_figure, parse_number, parse_whole_number

__all__ = [
    "DecimalMark",
    "NotADateError",
    "parse_date",
    "parse_figure",
    "parse_month",
    "parse_number",
    "parse_whole_number",
    "parse_yes_no",
]
