"""The statement that a case led to. Whoever calls decides who may see it."""

from decimal import Decimal

from django.db.models import Prefetch, prefetch_related_objects

from casework.models import Case
from rebates.models import Statement, StatementState
from schedule32.lines import NOTHING

_WORKING = ("terms", "consumption", "steps", "readings", "notes")
# mypy does not know that a prefetch may fill a cached property.
_STATEMENTS = Statement.objects.order_by("pk").prefetch_related(  # type: ignore[no-redef]
    "shares",
    Prefetch(
        "supplements",
        Statement.objects.only("original", "state", "total_gbp"),
        to_attr="supplement_list",
    ),
)
WITH_STATEMENT = Prefetch("sequels", _STATEMENTS.defer(*_WORKING), to_attr="statement_list")
"""For a kind's `prefetch`. A list shows none of the working."""


def statement_of(case: Case) -> Statement | None:
    prefetch_related_objects([case], Prefetch("sequels", _STATEMENTS, to_attr="statement_list"))
    found: list[Statement] = vars(case)["statement_list"]
    return found[-1] if found else None


def supplements_gbp(statement: Statement) -> Decimal | None:
    """What the priced supplements add. None if there are none."""
    totals = [
        each.total_gbp
        for each in statement.supplement_list
        if each.total_gbp is not None and each.state != StatementState.CANCELLED
    ]
    return sum(totals, NOTHING) if totals else None
