"""Check that no case's audit trail, state or evidence has been altered."""

import sys
from argparse import ArgumentParser, Namespace

from reband.commands import add_json_flag, open_database, report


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
    report(options, data=data, text="\n".join(lines) or f"All {cases:,} cases are intact.")
    if faults:
        sys.exit(1)
