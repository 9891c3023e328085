"""How a kind of case says which of its stored values its trail vouches for."""

import json
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Context, Decimal
from functools import cache
from typing import Any

from django.db import models
from django.db.models import Q

from casework.models import AuditEvent, Case

_OF_EVERY_CASE = ("title", "subject", "source", "received_date")
_SQLITE_DIGITS = Context(prec=15)


@dataclass(frozen=True, kw_only=True)
class Rows:
    """A case's rows in another table, sealed as one value, so that an added or lost one shows."""

    model: type[models.Model]
    case: str
    """The look-up that leads from a row to its case."""
    columns: str
    """Their names, with spaces between. Once released, the list must never change: seal a new
    column under a new name."""
    changed_by: Collection[str]
    """The actions that may write them. No other spends a query on them, so what any other writes
    is reported as tampering."""
    where: Q = field(default_factory=Q)

    def of(self, case: Case) -> list[list[object]]:
        rows = self.model._default_manager.filter(self.where, **{self.case: case.pk})
        names = self.columns.split()
        fields = [self.model._meta.get_field(name) for name in names]
        return [
            list(map(_as_stored, fields, row)) for row in rows.order_by("pk").values_list(*names)
        ]


@dataclass(frozen=True, kw_only=True)
class Seals:
    """Each column of the kind's own table, the case's title, subject, source and day of receipt,
    and whatever is named here."""

    rows: Mapping[str, Rows] = field(default_factory=dict)
    except_columns: Collection[str] = ()
    """Those that change outside the case's actions."""
    values: Callable[[Any], Mapping[str, object]] | None = None
    """Works out further values from the case, before and after every action."""
    cross_check: Callable[[Any, Sequence[AuditEvent]], Iterable[str]] | None = None
    """Gives the faults found by comparing the case with what its events say in full."""

    def values_of(self, case: Case) -> dict[str, object]:
        """Give every sealed value but the `rows`."""
        columns = {
            each.name: _as_stored(each, getattr(case, each.attname))
            for each in _columns_of(case._meta.model)
            if each.name not in self.except_columns
        }
        return {**columns, **(self.values(case) if self.values else {})}


@cache
def _columns_of(model: type[Case]) -> list[Any]:
    return [
        each
        for each in model._meta.concrete_fields
        if each.name in _OF_EVERY_CASE or not (each.model is Case or each.primary_key)
    ]


def _as_stored(column: Any, value: Any) -> object:
    """Give a value one form, whether an action has just set it or either database has read it."""
    if value is None:
        return None
    if isinstance(column, models.JSONField):
        return json.loads(json.dumps(value), parse_float=_number)
    value = column.to_python(value)
    if isinstance(value, Decimal):
        value = _SQLITE_DIGITS.create_decimal_from_float(float(value))
        return round(value, column.decimal_places) + 0  # Adding turns -0.00 into 0.00.
    return value.astimezone(UTC) if isinstance(value, datetime) else value


def _number(text: str) -> float:
    """Read a whole float as an integer, since PostgreSQL gives 1e16 and -0.0 back changed."""
    exact = Decimal(text)
    return int(exact) if exact == exact.to_integral_value() else float(text)
