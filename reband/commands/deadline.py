"""Count Working Days from a day of receipt."""

from argparse import ArgumentParser, Namespace

from reband import environment
from reband.commands import add_json_flag, report
from reband.commands._typed import naming, whole_number
from schedule32.errors import InputError
from schedule32.typed import parse_date
from schedule32.working import long_date
from schedule32.working_days import Calendar, add_working_days


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("date", help="the day of receipt, such as 2026-12-21, or an instant")
    parser.add_argument("days", type=whole_number, help="how many Working Days")
    parser.add_argument("--calendar", help=", ".join(Calendar))
    add_json_flag(parser)


def run(options: Namespace) -> None:
    if options.days < 0:
        raise InputError("The number of Working Days cannot be negative.")
    calendar = options.calendar or environment.text("REBAND_CALENDAR") or Calendar.ENGLAND_AND_WALES
    with naming("date", options.date):
        received_date = parse_date(options.date)
    count = add_working_days(received_date, options.days, calendar=Calendar.parse(calendar))
    text = (
        f"Due by the end of {count.due_date:%A} {long_date(count.due_date)}.\n{count.working}.\n"
        "This does not count any one-off holiday that the Secretariat has added."
    )
    report(options, data={"due_date": count.due_date, "skipped": count.skipped}, text=text)
