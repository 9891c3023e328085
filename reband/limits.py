"""How much one request may carry. Each kind of file has tighter limits of its own."""

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.views import defaults


class LimitRequestSize(MiddlewareMixin):
    """Refuses an oversized request from its headers, before any of it is parsed.

    Django never reads past the stated length, and streams what it does read to disk.
    """

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        stated = request.META.get("CONTENT_LENGTH") or ""
        length = int(stated) if stated.isdecimal() else 0
        if length > settings.UPLOAD_LIMIT_BYTES:
            return _too_large(request, upload_limit())
        if length <= settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            return None
        if request.content_type != "multipart/form-data":
            return _too_large(request, _text_limit())
        # The CSRF check would store a stranger's files before anything asked who sent them.
        if not _is_api(request) and not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        return None


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Names the limit that Django met part of the way through a request."""
    reasons: dict[type[Exception], str] = {
        RequestDataTooBig: _text_limit(),
        TooManyFilesSent: f"One upload can hold {settings.DATA_UPLOAD_MAX_NUMBER_FILES} files.",
        TooManyFieldsSent: f"One form can hold {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} answers.",
    }
    if reason := reasons.get(type(exception)):
        return _too_large(request, reason)
    if _is_api(request):
        return JsonResponse({"detail": "The request could not be read."}, status=400)
    return defaults.bad_request(request, exception)


def upload_limit() -> str:
    return f"One upload, all files together, can be {_megabytes(settings.UPLOAD_LIMIT_BYTES)}."


def _text_limit() -> str:
    return f"Apart from files, a request can be {_megabytes(settings.DATA_UPLOAD_MAX_MEMORY_SIZE)}."


def _megabytes(size: int) -> str:
    return f"at most {size / 1024 / 1024:,g} MB"


def _is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def _too_large(request: HttpRequest, reason: str) -> HttpResponse:
    if _is_api(request):
        return JsonResponse({"detail": reason}, status=413)
    return render(request, "413.html", {"reason": reason}, status=413)
