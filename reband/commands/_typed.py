"""Options, read by the same readers as forms and files."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager

from schedule32.errors import InputError
from schedule32.typed import parse_whole_number


def whole_number(text: str) -> int:
    """Read an option for argparse, which shows the cause only of its own kind of error."""
    try:
        return parse_whole_number(text)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None


@contextmanager
def naming(option: str, text: str) -> Iterator[None]:
    """Put the option and its value before the message of whatever is refused."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{option} '{text}': {error}") from None


def add_period_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--period",
        required=True,
        type=whole_number,
        help="the year in which the price control starts",
    )
