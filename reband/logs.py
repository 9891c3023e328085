"""Logs say where something went wrong, never what a case holds."""

import copy
import logging
import traceback
from collections.abc import Mapping
from typing import Any

# Celery puts a task's arguments, result and exception into its messages under these names.
_TASK_DETAILS = ("exc", "args", "kwargs", "return_value", "traceback")


class DiscreetFormatter(logging.Formatter):
    """Leaves out what exceptions say, and gives a request's route in place of its address.

    A database error quotes the row that it refused, and an address can hold an MPAN or a key.
    """

    def __init__(self, *, redact: bool = True) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")
        self._redact = redact

    def format(self, record: logging.LogRecord) -> str:
        if not self._redact:
            return super().format(record)
        record = copy.copy(record)
        record.exc_text = None
        if hasattr(request := getattr(record, "request", None), "resolver_match"):
            record.msg, record.args = _describe(request, getattr(record, "status_code", "")), None
        elif isinstance(record.args, Mapping):
            record.args = {
                name: "(withheld)" if name in _TASK_DETAILS else value
                for name, value in record.args.items()
            }
        elif record.args:
            record.args = tuple(
                type(value).__name__ if isinstance(value, BaseException) else value
                for value in record.args
            )
        return super().format(record)

    def formatException(self, ei: Any) -> str:
        if not self._redact:
            return super().formatException(ei)
        chain: list[BaseException] = []
        error = ei[1]
        while isinstance(error, BaseException) and error not in chain:
            chain.append(error)
            error = error.__cause__ or error.__context__
        return "\nwhich led to\n".join(
            "".join(traceback.format_tb(error.__traceback__))
            + f"{type(error).__module__}.{type(error).__qualname__} (message withheld)"
            for error in reversed(chain)
        )


def _describe(request: Any, status: object) -> str:
    match = request.resolver_match
    return f"{status} {request.method} {f'/{match.route}' if match else '(no route)'}"
