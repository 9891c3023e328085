from typing import Any

from allauth.account.auth_backends import AuthenticationBackend

from casework.models import User


class EmailBackend(AuthenticationBackend):
    def get_user(self, user_id: Any) -> User | None:
        """Read on every request, so that a person who leaves loses access at once."""
        return (
            User.objects.select_related("organisation").filter(pk=user_id, is_active=True).first()
        )
