"""How the API says no."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS
from rest_framework import views
from rest_framework.response import Response

from casework.errors import InvalidInput, Refusal
from schedule32.errors import InputError

_NO_FIELD = "non_field_errors"


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal):
        body = {"detail": str(error), "reason": error.reason, "paragraph": error.paragraph}
        return Response(body, status=409)
    if isinstance(error, InvalidInput):
        by_field = {
            _NO_FIELD if name == NON_FIELD_ERRORS else name: list(messages)
            for name, messages in error.form.errors.items()
        }
        return Response(by_field, status=400)
    if isinstance(error, InputError):
        return Response({_NO_FIELD: [str(error)]}, status=400)
    return views.exception_handler(error, context)
