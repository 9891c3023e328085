import secrets
from datetime import datetime, timedelta

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.db import transaction

from casework.accounts.actions._shared import check_manages, lock, record, trust_address
from casework.accounts.mail import send_account_mail
from casework.accounts.models import Invitation, hash_key
from casework.accounts.queries import open_invitations
from casework.errors import Refusal
from casework.models import Organisation, OrganisationKind, User

_LIFETIME = timedelta(days=14)
# Anyone can register, so without a limit anyone could have us send mail in bulk.
_MOST_A_DAY = 50


@transaction.atomic
def invite(
    *,
    actor: User,
    organisation: Organisation | None,
    email: str,
    now: datetime,
    manages_people: bool = False,
) -> Invitation:
    """Send an invitation, replacing any earlier one. It tells the actor nothing of outsiders."""
    check_manages(actor, organisation)
    lock(organisation)
    email = email.lower()
    if User.objects.filter(organisation=organisation, email__iexact=email, is_active=True).exists():
        raise Refusal(f"{email} already has an account here.")
    recent = Invitation.objects.filter(
        organisation=organisation, created_at__gt=now - timedelta(days=1)
    )
    if not actor.is_staff and recent.count() >= _MOST_A_DAY:
        raise Refusal(f"You can send {_MOST_A_DAY} invitations a day. Try again tomorrow.")

    open_invitations(now).filter(organisation=organisation, email=email).update(cancelled_at=now)
    key = secrets.token_urlsafe(32)
    invitation = Invitation.objects.create(
        organisation=organisation,
        email=email,
        manages_people=manages_people,
        key_hash=hash_key(key),
        invited_by=actor,
        created_at=now,
        expires_at=now + _LIFETIME,
    )
    record(actor, organisation, f"Invited {email}", now)
    send_account_mail("invitation", to=email, now=now, invitation=invitation, key=key)
    return invitation


@transaction.atomic
def cancel_invitation(*, actor: User, invitation: Invitation, now: datetime) -> None:
    check_manages(actor, invitation.organisation)
    if open_invitations(now).filter(pk=invitation.pk).update(cancelled_at=now):
        summary = f"Cancelled the invitation to {invitation.email}"
        record(actor, invitation.organisation, summary, now)


@transaction.atomic
def accept_invitation(*, invitation: Invitation, name: str, password: str, now: datetime) -> User:
    if not open_invitations(now).filter(pk=invitation.pk).update(accepted_at=now):
        raise Refusal("This invitation has been used or cancelled, or has expired.")
    user = User.objects.filter(email__iexact=invitation.email).first()
    if user is None:
        user = User(email=invitation.email)
    elif not (_has_left(user, invitation.organisation) or _is_unproven(user)):
        raise Refusal(
            f"{invitation.email} already has an account, and an account belongs to one "
            "organisation. Sign in with it, or ask for an invitation to another address."
        )
    user.name = name
    user.organisation = invitation.organisation
    user.manages_people = invitation.manages_people
    user.is_active = True
    user.set_password(password)
    user.save()
    Authenticator.objects.filter(user=user).delete()
    trust_address(user)
    record(user, invitation.organisation, f"{user.email} accepted an invitation", now)
    return user


def _has_left(user: User, organisation: Organisation | None) -> bool:
    return not user.is_active and user.organisation == organisation


def _is_unproven(user: User) -> bool:
    """Registered, perhaps by a stranger, and never verified. It must not keep its owner out."""
    return (
        user.last_login is None
        and user.works_for(OrganisationKind.CUSTOMER)
        and EmailAddress.objects.filter(user=user, primary=True, verified=False).exists()
    )
