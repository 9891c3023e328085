from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.deprecation import MiddlewareMixin

from casework.accounts import two_factor

_OPEN_BEFORE_SET_UP = {
    "mfa_activate_totp",
    "account_reauthenticate",
    "account_logout",
    "account_email",
    "account_confirm_email",
}


def _is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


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
        if _is_api(request):
            return JsonResponse({"detail": "Your role needs two-factor sign-in."}, status=403)
        if set_up_at:
            logout(request)
            messages.info(request, "Sign in again, with a code from your authenticator app.")
            return redirect_to_login(request.get_full_path())
        if request.resolver_match and request.resolver_match.view_name in _OPEN_BEFORE_SET_UP:
            return None
        return redirect("mfa_activate_totp")


class LimitRequestSize(MiddlewareMixin):
    """Refuses an oversized request from its headers, before any of it is parsed.

    Django never reads past the stated length, and streams what it does read to disk.
    """

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        stated = request.META.get("CONTENT_LENGTH") or ""
        length = int(stated) if stated.isdecimal() else 0
        in_memory_limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if length <= in_memory_limit:
            return None
        if request.content_type != "multipart/form-data":
            return _too_large(request, "Without files, a request", in_memory_limit)
        if length > settings.UPLOAD_LIMIT_BYTES:
            return _too_large(
                request, "One upload, all files together,", settings.UPLOAD_LIMIT_BYTES
            )
        # The CSRF check would store a stranger's files before anything asked who sent them.
        if not _is_api(request) and not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        return None


def _too_large(request: HttpRequest, what: str, limit: int) -> HttpResponse:
    reason = f"{what} can be at most {limit / 1024 / 1024:,g} MB."
    if _is_api(request):
        return JsonResponse({"detail": reason}, status=413)
    return render(request, "413.html", {"reason": reason}, status=413)
