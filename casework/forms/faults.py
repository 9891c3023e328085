"""Putting a fault that is found after validation back on its form."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.forms import BaseForm, ValidationError

from casework.errors import InvalidInput, require_valid
from casework.tables.problems import TableError
from schedule32.errors import InputError

_PROBLEMS_SHOWN = 50


@contextmanager
def acting_on(form: BaseForm, *, blame: str | None = None) -> Iterator[None]:
    """For a form that belongs to no case. Raises `InvalidInput` if the form or the work fails."""
    require_valid(form)
    try:
        yield
    except InputError as error:
        faults = error.messages(_PROBLEMS_SHOWN) if isinstance(error, TableError) else [str(error)]
        form.add_error(blame, ValidationError(faults))
        raise InvalidInput(form) from None
