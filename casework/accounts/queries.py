"""Who may manage whom, and the lists that go with it."""

from datetime import datetime

from django.db.models import Q, QuerySet

from casework.accounts.models import CalendarFeed, Invitation, hash_key
from casework.models import REGISTRANT_KINDS, Appointment, Organisation, OrganisationKind, User

AGENT_KINDS = (OrganisationKind.AGENT, *REGISTRANT_KINDS)


def may_manage(user: User, organisation: Organisation | None) -> bool:
    return user.is_staff or (
        user.is_active
        and user.manages_people
        and organisation is not None
        and user.organisation_id == organisation.pk
    )


def colleagues(user: User) -> QuerySet[User]:
    if user.organisation_id is None:
        return User.objects.none()
    return User.objects.filter(organisation=user.organisation_id, is_active=True)


def open_invitations(now: datetime) -> QuerySet[Invitation]:
    return Invitation.objects.filter(accepted_at=None, cancelled_at=None, expires_at__gt=now)


def find_invitation(key: str, now: datetime) -> Invitation | None:
    invitations = open_invitations(now).select_related("organisation")
    return invitations.filter(key_hash=hash_key(key)).first()


def has_an_account_in_use(email: str, organisation: Organisation | None) -> bool:
    """An invitation would then be no use. Only the Secretariat may learn this of outsiders."""
    signed_up = User.objects.filter(email__iexact=email, is_active=True)
    return signed_up.filter(Q(organisation=organisation) | Q(last_login__isnull=False)).exists()


def holder_of_code(kind: str, code: str) -> Organisation | None:
    return Organisation.objects.filter(kind=kind, code=code).first() if code else None


def possible_agents() -> QuerySet[Organisation]:
    return Organisation.objects.filter(kind__in=AGENT_KINDS)


def active_appointments(user: User) -> QuerySet[Appointment]:
    """Those that the person's organisation has made or holds."""
    return (
        Appointment.objects.filter(withdrawn_at=None)
        .filter(Q(customer=user.organisation_id) | Q(agent=user.organisation_id))
        .select_related("customer", "agent")
        .order_by("appointed_at", "pk")
    )


def calendar_feed_of(user: User) -> CalendarFeed | None:
    return CalendarFeed.objects.filter(user=user).first()


def owner_of_calendar(key: str) -> User | None:
    owners = User.objects.filter(calendar_feed__key_hash=hash_key(key), is_active=True)
    return owners.select_related("organisation").first()


# Names from 0.1.0.
standing_appointments = active_appointments
