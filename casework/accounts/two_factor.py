"""Who must use two-factor sign-in."""

import time
from datetime import datetime

from allauth.account.authentication import get_authentication_records
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.http import HttpRequest
from django.utils.module_loading import import_string

from casework.models import OrganisationKind, User

_SET_UP_HERE = "two_factor_set_up_at"


def works_for_secretariat(user: User) -> bool:
    return user.works_for(OrganisationKind.SECRETARIAT)


def is_required(user: User) -> bool:
    return settings.TWO_FACTOR_REQUIRED and any(
        import_string(rule)(user) for rule in settings.TWO_FACTOR_RULES
    )


def set_up_at(user: User) -> datetime | None:
    apps = Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP)
    return apps.values_list("created_at", flat=True).first()


def note_set_up(request: HttpRequest) -> None:
    """Setting it up takes a code, so this session has passed as if it had signed in with one."""
    request.session[_SET_UP_HERE] = time.time()


def has_passed(request: HttpRequest, since: datetime) -> bool:
    """Whether this session has given a code from the app that the person has now."""
    steps = get_authentication_records(request, request.user)
    codes_given_at = [
        request.session.get(_SET_UP_HERE, 0),
        *(step["at"] for step in steps if step["method"] == "mfa"),
    ]
    return max(codes_given_at) >= since.timestamp()
