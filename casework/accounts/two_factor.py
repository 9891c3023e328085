"""Who must use two-factor sign-in."""

from datetime import datetime

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.utils.module_loading import import_string

from casework.models import OrganisationKind, User


def works_for_secretariat(user: User) -> bool:
    return user.works_for(OrganisationKind.SECRETARIAT)


def is_required(user: User) -> bool:
    return settings.TWO_FACTOR_REQUIRED and any(
        import_string(rule)(user) for rule in settings.TWO_FACTOR_RULES
    )


def set_up_at(user: User) -> datetime | None:
    apps = Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP)
    return apps.values_list("created_at", flat=True).first()
