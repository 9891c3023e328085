"""A list of cases as a table."""

from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from casework.models import Case, User
from casework.queries.case_file import who_acts_next
from casework.queries.lists import viewers_across_kinds
from casework.tables import Sheet
from schedule32.working_days import london_date

_HEADER = ("Reference", "Kind", "Case", "Stage", "Received", "Waiting for", "Due", "Closed")
_BATCH = 500


def case_sheet(cases: QuerySet[Any], user: User, today: date) -> Sheet:
    return Sheet("Cases", _HEADER, _rows(list(cases.values_list("pk", "kind")), user, today))


def _rows(found: list[tuple[int, str]], user: User, today: date) -> Iterator[tuple[Any, ...]]:
    cases = (Case(pk=pk, kind=kind) for pk, kind in found)
    while batch := list(islice(cases, _BATCH)):
        for viewer in viewers_across_kinds(batch, user, today):
            case = viewer.case
            yield (
                case.reference,
                viewer.kind.name,
                viewer.heading,
                viewer.stage.label,
                case.received_date,
                who_acts_next(viewer),
                case.due_date,
                case.closed_at and london_date(case.closed_at),
            )
