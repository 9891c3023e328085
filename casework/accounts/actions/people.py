from datetime import datetime

from allauth.mfa.models import Authenticator
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import transaction

from casework.accounts.actions._shared import check_manages, lock, record, trust_address
from casework.accounts.mail import send_account_mail
from casework.accounts.queries import colleagues, open_invitations
from casework.accounts.tokens import revoke_all_tokens, revoke_calendar_key
from casework.errors import NotYours, Refusal
from casework.models import Organisation, OrganisationKind, User


@transaction.atomic
def create_first_secretariat_user(*, email: str, name: str, password: str, now: datetime) -> User:
    kind = OrganisationKind.SECRETARIAT
    if User.objects.filter(organisation__kind=kind, is_active=True).exists():
        raise Refusal("The Secretariat already has a user, who can invite others from the admin.")
    if User.objects.filter(email__iexact=email).exists():
        raise Refusal(f"{email} already has an account.")
    secretariat = Organisation.objects.filter(kind=kind).first() or Organisation.objects.create(
        kind=kind, name="Secretariat"
    )
    user = User.objects.create_user(
        email, password, name=name, organisation=secretariat, manages_people=True
    )
    trust_address(user)
    record(None, secretariat, f"Created {user.email} on the command line", now)
    return user


@transaction.atomic
def remove_person(*, actor: User, person: User, now: datetime) -> None:
    """End every way in. The account stays, because the audit trail names it."""
    _check_change(actor, person)
    if person == actor:
        raise Refusal("You cannot remove yourself. Ask a colleague who manages people.")
    person.is_active = False
    # A new password hash ends their sessions for good, even if the account is restored.
    person.set_unusable_password()
    person.save(update_fields=["is_active", "password"])
    revoke_all_tokens(user=person, now=now)
    revoke_calendar_key(user=person)
    _cancel_invitations_from(person, now)
    record(actor, person.organisation, f"Removed {person.email}", now)


@transaction.atomic
def restore_person(*, actor: User, person: User, now: datetime) -> None:
    _check_change(actor, person)
    person.is_active = True
    person.save(update_fields=["is_active"])
    record(actor, person.organisation, f"Restored {person.email}", now)
    send_account_mail("restored", to=person.email, now=now)


@transaction.atomic
def set_manager(*, actor: User, person: User, manages_people: bool, now: datetime) -> None:
    _check_change(actor, person)
    other_managers = colleagues(person).filter(manages_people=True).exclude(pk=person.pk)
    if not manages_people and not actor.is_staff and not other_managers.exists():
        raise Refusal("Someone must manage your organisation’s people. Choose another first.")
    person.manages_people = manages_people
    person.save(update_fields=["manages_people"])
    if not manages_people:
        _cancel_invitations_from(person, now)
    summary = "Let {} manage people" if manages_people else "Stopped {} managing people"
    record(actor, person.organisation, summary.format(person.email), now)


@transaction.atomic
def reset_two_factor(*, actor: User | None, person: User, now: datetime) -> None:
    """For someone who has lost their phone and codes. With no actor, it is the operator."""
    if actor is not None and not actor.is_staff:
        raise NotYours("Only the Secretariat can reset two-factor sign-in.")
    Authenticator.objects.filter(user=person).delete()
    _end_sessions(person, now)
    revoke_all_tokens(user=person, now=now)
    revoke_calendar_key(user=person)
    record(actor, person.organisation, f"Reset two-factor sign-in for {person.email}", now)
    send_account_mail("two_factor_reset", to=person.email, now=now)


def _check_change(actor: User, person: User) -> None:
    lock(person.organisation)
    # Read again under the lock, or two managers could remove each other at the same moment.
    check_manages(User.objects.get(pk=actor.pk), person.organisation)


def _end_sessions(person: User, now: datetime) -> None:
    """The lost phone may still be signed in. Sessions last hours, so there are few to read."""
    for session in Session.objects.filter(expire_date__gt=now):
        if session.get_decoded().get(SESSION_KEY) == str(person.pk):
            session.delete()


def _cancel_invitations_from(person: User, now: datetime) -> None:
    open_invitations(now).filter(invited_by=person).update(cancelled_at=now)
