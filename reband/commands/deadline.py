"""Count Working Days from a day of receipt."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from datetime import date, datetime

from reband import environment
from reband.commands import add_json_flag, report
from schedule32.errors import InputError
from schedule32.working import long_date
from schedule32.working_days import Calendar, add_working_days, london_date


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("date", help="the day of receipt, such as 2026-12-21, or an instant")
    parser.add_argument("days", type=int, help="how many Working Days")
    parser.add_argument("--calendar", help=", ".join(Calendar))
    add_json_flag(parser)


def run(options: Namespace) -> None:
    if options.days < 0:
        raise InputError("The number of Working Days cannot be negative.")
    calendar = options.calendar or environment.text("REBAND_CALENDAR") or Calendar.ENGLAND_AND_WALES
    count = add_working_days(_day(options.date), options.days, calendar=Calendar.parse(calendar))
    text = (
        f"Due by the end of {count.due_date:%A} {long_date(count.due_date)}.\n{count.working}.\n"
        "This does not count any one-off holiday that the Secretariat has added."
    )
    report(options, data={"due_date": count.due_date, "skipped": count.skipped}, text=text)


def _day(text: str) -> date:
    """An instant with a time zone is given its date in London."""
    for read in (datetime.fromisoformat, lambda typed: datetime.strptime(typed, "%d/%m/%Y")):  # noqa: DTZ007
        with suppress(ValueError, OverflowError):
            instant = read(text.strip())
            return london_date(instant) if instant.tzinfo else instant.date()
    raise InputError(f"'{text}' is not a real date. Write it as 2026-12-21 or 21/12/2026.")
