from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from casework.accounts import two_factor

_OPEN_BEFORE_SET_UP = {
    "mfa_activate_totp",
    "account_reauthenticate",
    "account_logout",
    "account_email",
    "account_confirm_email",
}


class RequireTwoFactor(MiddlewareMixin):
    """Shuts every page, the admin and the API to a session that still owes a second factor."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Any, kwargs: Any
    ) -> HttpResponse | None:
        user = request.user
        if not user.is_authenticated or not two_factor.is_required(user):
            return None
        set_up_at = two_factor.set_up_at(user)
        if set_up_at and two_factor.has_passed(request, set_up_at):
            return None
        if request.path_info.startswith("/api/"):
            return JsonResponse({"detail": "Your role needs two-factor sign-in."}, status=403)
        if set_up_at:
            logout(request)
            messages.info(request, "Sign in again, with a code from your authenticator app.")
            return redirect_to_login(request.get_full_path())
        if request.resolver_match and request.resolver_match.view_name in _OPEN_BEFORE_SET_UP:
            return None
        return redirect("mfa_activate_totp")
