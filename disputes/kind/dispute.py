"""Disputes as a kind of case: above all, who sees what (7.16)."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Q

from casework.access import Viewer
from casework.kinds import CaseKind, register
from casework.models import User
from casework.panels import Download, Panel
from casework.roles import CLAIMANTS, Role
from claims.queries import REGISTER
from disputes.kind.stages import STAGES, TRACKER
from disputes.models import Dispute, State
from disputes.models.dispute import BEFORE_VOTING
from disputes.panels.dispute import dispute_panels
from disputes.papers.dispute import dispute_downloads
from disputes.parts import (
    CLAIMANT,
    DECLARATIONS,
    DELIBERATION,
    INDEPENDENT,
    NOTICE,
    RESPONSE,
    SETTLEMENT,
)
from disputes.queries.committee import is_independent_of, is_member_for, needing_a_member, office_of
from disputes.seals import DISPUTE_SEALS
from rebates.queries.outcomes import WITH_STATEMENT

_NEEDED = "needed"


@register
class DisputeKind(CaseKind[Dispute]):
    model = Dispute
    seals = DISPUTE_SEALS
    slug = "dispute"
    path = "disputes"
    prefix = "DSP"
    name = "dispute"
    plural = "disputes"
    intro = (
        "For a site that seems to be in the wrong band. If the Customer and the distributor cannot "
        "agree, an independent committee decides."
    )
    stages = STAGES
    tracker = TRACKER
    related = ("distributor", "open_offer")
    prefetch = (WITH_STATEMENT,)
    serializer = "disputes.api.disputes.DisputeSerializer"
    records_views = True

    def grants(self, user: User, today: date) -> dict[Role, Q]:
        confirmed = Dispute.objects.filter(pk=OuterRef("pk"), confirmed_date__isnull=False)
        return {Role.MEMBER: is_member_for(user, today) & Q(Exists(confirmed))}

    def marks(self, user: User, today: date) -> dict[str, Q]:
        if office_of(user, today) is None:
            return {}
        return {INDEPENDENT: is_independent_of(user), _NEEDED: needing_a_member(user, today)}

    def may_see(self, viewer: Viewer[Dispute], part: str) -> bool:
        dispute = viewer.case
        kept_from_claimants = {
            RESPONSE: not dispute.whole_notice_date,
            REGISTER: not dispute.link_confirmed,
        }
        kept_from_distributor = {CLAIMANT: True, NOTICE: not dispute.issued_date}
        kept_from_members = {CLAIMANT: True, SETTLEMENT: True}
        is_independent = viewer.has(Role.MEMBER) and INDEPENDENT in viewer.marks
        if part in (DECLARATIONS, DELIBERATION):
            return viewer.has(Role.MEMBER) if part == DECLARATIONS else is_independent
        return (
            (viewer.has(*CLAIMANTS) and not kept_from_claimants.get(part))
            or (viewer.has(Role.DISTRIBUTOR) and not kept_from_distributor.get(part))
            or (is_independent and not kept_from_members.get(part))
        )

    def panels(self, viewer: Viewer[Dispute]) -> Iterable[Panel]:
        return dispute_panels(viewer)

    def downloads(self, viewer: Viewer[Dispute]) -> Iterable[Download]:
        return dispute_downloads(viewer)

    def is_turn_of(self, viewer: Viewer[Dispute]) -> bool:
        """It waits for the committee, but no longer for a member who has done their part."""
        as_a_party = replace(viewer, roles=viewer.roles - {Role.MEMBER})
        return _NEEDED in viewer.marks or super().is_turn_of(as_a_party)

    def awaits(self, user: User, today: date) -> Q | None:
        return needing_a_member(user, today)

    def asks_of(self, viewer: Viewer[Any]) -> str:
        if viewer.roles - {Role.MEMBER}:
            return ""
        return "Vote" if viewer.case.state == State.VOTING else "Declare any interest"

    def waiting_on(self, case: Dispute) -> Iterable[Role]:
        yield from super().waiting_on(case)
        has_offer = case.open_offer_id and case.state in BEFORE_VOTING
        if case.state == State.NEGOTIATING:
            yield from CLAIMANTS if case.finding or has_offer else [Role.DISTRIBUTOR]
        elif has_offer:
            yield from CLAIMANTS
        if not case.link_confirmed and case.state in BEFORE_VOTING and case.state != State.RETURNED:
            yield Role.SECRETARIAT
