"""Load the site register from files, after a preview."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from reband.commands import add_json_flag, report, start_django
from schedule32.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    load = parser.add_subparsers(dest="task", required=True).add_parser("load", description=__doc__)
    load.add_argument("sites", nargs="+", type=Path, metavar="SITES")
    load.add_argument("--history", action="append", default=[], type=Path, metavar="FILE")
    load.add_argument(
        "--period", required=True, type=int, help="the year in which the price control starts"
    )
    load.add_argument(
        "--as-of", metavar="MONTH", help="the last month of the history; by default the review's"
    )
    load.add_argument(
        "--distributor", metavar="ID", help="its two digits; by default each MPAN names its own"
    )
    load.add_argument(
        "--from",
        dest="from_date",
        metavar="DATE",
        help="when new sites and changes of Supplier start",
    )
    load.add_argument(
        "--correct-bands",
        action="store_true",
        help="replace bands that were loaded wrongly for a period that has begun",
    )
    load.add_argument("--yes", action="store_true", help="load without a preview")
    add_json_flag(load)
