"""Why an action did not happen. Every door turns these into its own kind of answer."""

from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.forms import BaseForm
from django.http import Http404

_Form = TypeVar("_Form", bound=BaseForm)


class NoSuchCase(Http404):
    """404: the case does not exist, or the person may not know that it does."""


class NotYours(PermissionDenied):
    """403: the action is someone else's to take."""


class Refusal(Exception):
    """409: the state, the clock or the quorum forbids it."""

    def __init__(self, reason: str, paragraph: str = "") -> None:
        super().__init__(reason)
        self.reason = reason
        self.paragraph = paragraph

    def __str__(self) -> str:
        return f"{self.reason} (Paragraph {self.paragraph})" if self.paragraph else self.reason


class Untimely(Refusal):
    """A refusal that turns on the day of receipt, so what came on another day may be recorded.

    A guard that raises it checks nothing else, or its other checks would be passed over too.
    """


class InvalidInput(Exception):
    """400: the form holds the errors, by field."""

    def __init__(self, form: BaseForm) -> None:
        super().__init__({name: list(errors) for name, errors in form.errors.items()})
        self.form = form


def require_valid(form: _Form) -> _Form:
    if not form.is_valid():
        raise InvalidInput(form)
    return form
