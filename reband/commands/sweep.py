"""Make one pass of the timers and the outbox."""

import sys
from argparse import ArgumentParser, Namespace

from reband.commands import add_json_flag, open_database, report

_COUNTS = ("reminders", "overdue_notices", "chasers", "expiries", "emails", "failures")


def add_arguments(parser: ArgumentParser) -> None:
    add_json_flag(parser)


def run(options: Namespace) -> None:
    open_database()
    from casework.tasks import sweep

    done = dict.fromkeys(_COUNTS, 0) | sweep()
    text = ", ".join(f"{name.replace('_', ' ')}: {number}" for name, number in done.items())
    report(options, data=done, text=f"Swept. {text.capitalize()}.")
    if done["failures"]:
        sys.exit("reband sweep: a timer failed. The log says why, and the next sweep tries again.")
