"""The statement that a case led to. Whoever calls decides who may see it."""

from decimal import Decimal

from django.db.models import Prefetch, prefetch_related_objects

from casework.models import Case
from rebates.models import Statement, StatementState
from schedule32.lines import NOTHING

WITH_STATEMENT = Prefetch(
    "sequels",
    Statement.objects.prefetch_related("shares", "supplements").order_by("pk"),
    to_attr="statement_list",
)
"""For a kind's `prefetch`."""


def statement_of(case: Case) -> Statement | None:
    prefetch_related_objects([case], WITH_STATEMENT)
    found: list[Statement] = vars(case)["statement_list"]
    return found[-1] if found else None


def supplements_gbp(statement: Statement) -> Decimal | None:
    """What the priced supplements add. None if there are none."""
    totals = [
        each.total_gbp
        for each in statement.supplements.all()
        if each.total_gbp is not None and each.state != StatementState.CANCELLED
    ]
    return sum(totals, NOTHING) if totals else None
