from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from io import BytesIO

from django.http import FileResponse

from casework.access import Viewer
from casework.kinds import CaseKind, Stage, register
from casework.panels import Download, Panel
from casework.roles import PROGRESS, SUBJECT, SUMMARY, Role
from rebates import downloads
from rebates.actions.payments import part_of
from rebates.actions.statements import PRINCIPALS, follow_the_register
from rebates.models import Statement, StatementState
from rebates.panels.statements import statement_page_panels
from rebates.queries.extracts import Extract, extract_for
from rebates.seals import STATEMENT_SEALS

_FILES = (
    ("pdf", "Statement (PDF)", downloads.as_pdf),
    ("xlsx", "Workbook with live formulas (XLSX)", downloads.as_xlsx),
    ("csv", "Lines (CSV)", downloads.as_csv),
)


@register
class StatementKind(CaseKind[Statement]):
    model = Statement
    seals = STATEMENT_SEALS
    slug = "statement"
    path = "statements"
    prefix = "ST"
    name = "statement"
    plural = "statements"
    intro = "What is owed after a change of band or a private network's claim, line by line."
    tracker = ("Calculated", "Issued", "Settled")
    stages = {
        StatementState.WAITING: Stage(
            "Waiting for charges",
            "The band change stands. The statement is priced as soon as the missing charges are "
            "loaded.",
            waiting_on=(Role.DISTRIBUTOR,),
            milestone="Calculated",
            tone="warn",
        ),
        StatementState.CALCULATED: Stage(
            "Calculated",
            "The figures are ready to check. They can change until the statement is issued.",
            waiting_on=(Role.DISTRIBUTOR,),
            milestone="Calculated",
        ),
        StatementState.ISSUED: Stage(
            "Issued",
            "The figures are final. The statement is settled once each payee has a credit note.",
            waiting_on=(Role.DISTRIBUTOR,),
            milestone="Issued",
        ),
        StatementState.SETTLED: Stage(
            "Settled",
            "Nothing more is owed on this statement.",
            milestone="Settled",
            closed=True,
            tone="good",
        ),
        StatementState.CANCELLED: Stage(
            "Cancelled",
            "The difference went away before this supplement was issued.",
            closed=True,
            tone="quiet",
        ),
    }
    related = ("source", "original__source")
    prefetch = ("shares",)
    serializer = "rebates.api.statements.StatementSerializer"

    def may_see(self, viewer: Viewer[Statement], part: str) -> bool:
        """A Registrant gets the band change and its own lines, and nothing of the case (7.16)."""
        own = part_of(viewer.user.organisation_id) if viewer.user else ""
        return viewer.has(*PRINCIPALS) or part in (SUBJECT, PROGRESS, own)

    def panels(self, viewer: Viewer[Statement]) -> Iterable[Panel]:
        return statement_page_panels(viewer)

    def downloads(self, viewer: Viewer[Statement]) -> Iterable[Download]:
        if viewer.case.total_gbp is None:
            return
        for extension, label, write in _FILES:
            name = f"{viewer.case.reference}.{extension}"
            respond = partial(_respond, write, extract_for(viewer), name)
            yield Download(f"statement.{extension}", label, respond, SUMMARY)

    def sweep(self, now: datetime) -> None:
        follow_the_register(now=now)


def _respond(write: Callable[[Extract], bytes], extract: Extract, name: str) -> FileResponse:
    return FileResponse(BytesIO(write(extract)), as_attachment=True, filename=name)
