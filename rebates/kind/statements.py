from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from io import BytesIO

from django.http import FileResponse

from banding.queries.access import SITE_VIEWERS
from casework.access import Viewer
from casework.kinds import CaseKind, Stage, register
from casework.menus import InAdmin, InPortal, people_of
from casework.models import User
from casework.panels import Download, Panel
from casework.readers import always
from casework.roles import DETAILS, PROGRESS, SUBJECT, SUMMARY, Role
from rebates import downloads
from rebates.actions import payments, statements
from rebates.actions.payments import SHARE, part_of
from rebates.actions.statements import PRINCIPALS, follow_the_register
from rebates.api.statements import StatementSerializer
from rebates.models import Statement, StatementState
from rebates.panels.statements import statement_page_panels
from rebates.queries.extracts import Extract, extract_for
from rebates.seals import STATEMENT_SEALS

_OWN_SHARE, _OTHER_SHARES = "own-share", "other-shares"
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
    serializer_class = StatementSerializer
    action_list = (
        statements.draw_up,
        statements.reprice,
        statements.remove_agent,
        payments.give_consumption,
        payments.check_again,
        payments.issue,
        payments.settle,
        payments.withdraw_credit_note,
    )
    # A Registrant gets the band change and its own lines, and nothing of the case (7.16).
    who_sees = {
        SUBJECT: {(*PRINCIPALS, Role.REGISTRANT): always},
        PROGRESS: {(*PRINCIPALS, Role.REGISTRANT): always},
        _OWN_SHARE: {(*PRINCIPALS, Role.REGISTRANT): always},
        _OTHER_SHARES: {PRINCIPALS: always},
        DETAILS: {PRINCIPALS: always},
    }
    in_portal = InPortal(shown_to=people_of(*SITE_VIEWERS), position=70)
    in_admin = InAdmin(section="Money", icon="receipt_long", position=10)

    def row_for(self, part: str, user: User | None) -> str:
        if not part.startswith(SHARE):
            return part
        return _OWN_SHARE if user and part == part_of(user.organisation_id) else _OTHER_SHARES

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
