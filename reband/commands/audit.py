"""Check each case's audit trail, and its state, files and sealed values against that trail."""

import sys
from argparse import ArgumentParser, Namespace

from reband.commands import add_json_flag, open_database, report

_ALL_WELL = (
    "The audit events, states and files of all {:,} cases are intact, and so is each value that "
    "an event sealed: a dispute's notice and dates, and an issued statement's sums.\n"
    "Nothing else is checked, such as parties, ballots, other cases' answers or the register."
)


def add_arguments(parser: ArgumentParser) -> None:
    add_json_flag(parser.add_subparsers(required=True, dest="verb").add_parser("verify"))


def run(options: Namespace) -> None:
    open_database()
    from casework.audit.verify import faults_in_all
    from casework.models import Case

    faults, cases = list(faults_in_all()), Case.objects.count()
    lines = [f"{reference}: {fault}" for reference, fault in faults]
    data = {
        "cases": cases,
        "faults": [{"reference": reference, "fault": fault} for reference, fault in faults],
    }
    report(options, data=data, text="\n".join(lines) or _ALL_WELL.format(cases))
    if faults:
        sys.exit(1)
