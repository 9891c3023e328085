from datetime import datetime

from allauth.account.models import EmailAddress

from casework.accounts.models import AccessChange
from casework.accounts.queries import may_manage
from casework.errors import NotYours
from casework.locks import lock_organisation
from casework.models import Organisation, User


def check_manages(actor: User, organisation: Organisation | None) -> None:
    if not may_manage(actor, organisation):
        raise NotYours("Only someone who manages this organisation’s people can do that.")


def lock(organisation: Organisation | None) -> None:
    """Make changes to one organisation's access take turns."""
    if organisation is not None:
        lock_organisation(organisation.pk)


def record(
    actor: User | None, organisation: Organisation | None, summary: str, now: datetime
) -> None:
    AccessChange.objects.create(
        actor=actor, organisation=organisation, summary=summary, occurred_at=now
    )


def trust_address(user: User) -> None:
    EmailAddress.objects.update_or_create(
        user=user, email=user.email, defaults={"verified": True, "primary": True}
    )
