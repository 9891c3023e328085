"""A list of cases as a table."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import QuerySet

from casework.access import Viewer, glances, viewers_of, visible, with_parties_and_deadlines
from casework.models import Case, User
from casework.queries.case_file import who_acts_next
from casework.tables import Sheet
from schedule32.working_days import london_date

_HEADER = ("Reference", "Kind", "Case", "Stage", "Received", "Waiting for", "Due", "Closed")
_BATCH = 500


def case_sheet(cases: QuerySet[Any], user: User, today: date) -> Sheet:
    """The cases must be ones that the person may see."""
    return Sheet("Cases", _HEADER, _rows(list(cases.values_list("pk", flat=True)), user, today))


def _rows(ids: list[int], user: User, today: date) -> Iterator[tuple[Any, ...]]:
    for start in range(0, len(ids), _BATCH):
        batch = ids[start : start + _BATCH]
        found = _viewers(batch, user, today)
        for viewer in map(found.__getitem__, batch):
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


def _viewers(ids: list[int], user: User, today: date) -> dict[int, Viewer[Any]]:
    """Glance at closed cases, and read open ones in full, to say whose turn it is."""
    viewers = glances(Case.objects.filter(pk__in=ids), user, today)
    for kind in {each.kind for each in viewers if each.case.closed_at is None}:
        still_open = visible(kind, user, today).filter(pk__in=ids, closed_at=None)
        viewers += viewers_of(with_parties_and_deadlines(still_open), user, today)
    return {each.case.pk: each for each in viewers}
