"""One module a command, each with `add_arguments(parser)` and `run(options)`.

A command that needs the database calls `open_database()` and imports models after it, so that
the others start quickly and work on a fresh install.
"""

import gc
import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager


def add_json_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON alone")


def report(options: Namespace, *, data: object, text: str) -> None:
    """Print a result. Dates and money become strings in JSON."""
    print(json.dumps(data, indent=2, default=str) if options.json else text)


@contextmanager
def quick_imports() -> Iterator[None]:
    """Modules last as long as the process, so searching them for garbage only wastes time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def start_django() -> None:
    with quick_imports():
        import django

        django.setup()


def open_database() -> None:
    start_django()
    from casework.checks import refuse_to_start_on_errors
    from reband.database import prepare_database

    refuse_to_start_on_errors()
    prepare_database()
