"""Create the first Secretariat user, who can then invite everyone else.

The password is asked for, or read from standard input when that is not a terminal.
"""

import sys
from argparse import ArgumentParser, Namespace
from getpass import getpass

from reband.commands import add_json_flag, report, start_django
from schedule32.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("email")
    parser.add_argument("--name", required=True, help="the person's full name")
    add_json_flag(parser)


def run(options: Namespace) -> None:
    start_django()
    from django.conf import settings
    from django.contrib.auth.password_validation import validate_password
    from django.core.exceptions import ValidationError
    from django.utils import timezone

    from casework.accounts.actions import create_first_secretariat_user
    from casework.errors import Refusal
    from casework.models import User
    from reband.database import prepare_database

    if settings.DEMO:
        raise InputError("This data folder holds the demo. Set REBAND_DATA_DIR to a new one.")
    try:
        User(email=options.email, name=options.name).clean_fields(exclude=["password"])
        password = _read_password()
        validate_password(password)
        prepare_database()
        user = create_first_secretariat_user(
            email=options.email, name=options.name, password=password, now=timezone.now()
        )
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from None
    except Refusal as refusal:
        raise InputError(refusal.reason) from None
    url = f"{settings.BASE_URL}/admin/"
    report(
        options,
        data={"email": user.email, "sign_in_url": url},
        text=f"Created {user.email}. Sign in at {url}, with an authenticator app to hand.",
    )


def _read_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass("Password: ")
    if password != getpass("Password again: "):
        raise InputError("The two passwords are not the same.")
    return password
