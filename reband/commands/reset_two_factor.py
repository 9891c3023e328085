"""Turn off a person's two-factor sign-in, when nobody who could do so can sign in."""

from argparse import ArgumentParser, Namespace

from reband.commands import add_json_flag, open_database, report
from schedule32.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("email")
    add_json_flag(parser)


def run(options: Namespace) -> None:
    open_database()
    from django.utils import timezone

    from casework.accounts.actions import reset_two_factor
    from casework.models import User

    if (person := User.objects.filter(email__iexact=options.email).first()) is None:
        raise InputError(f"Nobody has the address {options.email}.")
    reset_two_factor(actor=None, person=person, now=timezone.now())
    report(
        options,
        data={"email": person.email},
        text=f"{person.email} can sign in with their password, and set up two-factor afresh.",
    )
