"""The API's door: `Authorization: Token ...`, and how often it may be used."""

from typing import Any

from django.conf import settings
from django.utils import timezone
from drf_spectacular.authentication import TokenScheme
from rest_framework import authentication, throttling
from rest_framework.exceptions import AuthenticationFailed

from casework.accounts import two_factor
from casework.accounts.models import ApiToken, hash_key
from casework.models import User


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        tokens = ApiToken.objects.select_related("user__organisation")
        token = tokens.filter(key_hash=hash_key(key), user__is_active=True).first()
        if token is None:
            raise AuthenticationFailed("This token is not recognised.")
        if token.revoked_at:
            raise AuthenticationFailed("This token has been revoked.")
        if not token.is_live(timezone.now()):
            raise AuthenticationFailed("This token has expired. Make a new one in your account.")
        if two_factor.is_required(token.user):
            # A token made with a password alone would otherwise be a way round the second factor.
            set_up_at = two_factor.set_up_at(token.user)
            if set_up_at is None or token.created_at < set_up_at:
                raise AuthenticationFailed(
                    "Your role needs two-factor sign-in. Set it up, then make a new token."
                )
        return token.user, token


class _TokenScheme(TokenScheme):
    target_class: Any = TokenAuthentication
    priority = 1


class RateLimit(throttling.UserRateThrottle):
    def get_rate(self) -> str | None:
        return f"{settings.API_RATE_PER_MINUTE}/minute" if settings.API_RATE_PER_MINUTE else None
