import secrets
from datetime import datetime, timedelta

from casework.accounts.models import ApiToken, CalendarFeed, hash_key
from casework.models import User


def issue_token(
    *, user: User, now: datetime, name: str = "API", lifetime: timedelta = timedelta(days=90)
) -> str:
    """Make a token and return its key, which can never be read again."""
    key = f"rbd_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(
        user=user, name=name, key_hash=hash_key(key), created_at=now, expires_at=now + lifetime
    )
    return key


def revoke_token(*, token: ApiToken, now: datetime) -> None:
    ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=now)


def revoke_all_tokens(*, user: User, now: datetime) -> None:
    ApiToken.objects.filter(user=user, revoked_at=None).update(revoked_at=now)


def issue_calendar_key(*, user: User, now: datetime) -> str:
    """Any earlier key of theirs stops working."""
    key = secrets.token_urlsafe(32)
    CalendarFeed.objects.update_or_create(
        user=user, defaults={"key_hash": hash_key(key), "created_at": now}
    )
    return key


def revoke_calendar_key(*, user: User) -> None:
    CalendarFeed.objects.filter(user=user).delete()
