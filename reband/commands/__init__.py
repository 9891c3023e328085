"""One module a command, each with `add_arguments(parser)` and `run(options)`.

A command that needs the database calls `open_database()` and imports models after it, so that
the others start quickly and work on a fresh install.
"""

import json
from argparse import ArgumentParser, Namespace


def add_json_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON alone")


def report(options: Namespace, *, data: object, text: str) -> None:
    """Print a result. Dates and money become strings in JSON."""
    print(json.dumps(data, indent=2, default=str) if options.json else text)


def start_django() -> None:
    import django

    django.setup()


def open_database() -> None:
    start_django()
    from reband.database import prepare_database

    prepare_database()
