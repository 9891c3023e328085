"""Disputes (paragraph 7): who sees what, the stages and the actions."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Q

from casework.access import Viewer
from casework.kinds import CaseKind, Stage, register
from casework.menus import InAdmin, InPortal, signed_in
from casework.models import User
from casework.panels import Download, Panel
from casework.readers import WhoSees, always
from casework.roles import CLAIMANTS, DETAILS, PROGRESS, SIDES, SUBJECT, Role
from claims.actions import CLAIM_ACTIONS
from claims.queries import REGISTER, once_linked
from disputes.actions import exchange, listing, notice, referral, settlement, voting
from disputes.api.disputes import DisputeSerializer
from disputes.models import Dispute, State
from disputes.models.dispute import BEFORE_VOTING
from disputes.panels.dispute import dispute_panels
from disputes.papers.dispute import dispute_downloads
from disputes.parts import (
    CLAIMANT,
    DECLARATIONS,
    DELIBERATION,
    INDEPENDENT,
    NEGOTIATION,
    NOTICE,
    RESPONSE,
    SETTLEMENT,
)
from disputes.queries.ballots import can_vote
from disputes.queries.committee import (
    awaits_declaration_of,
    is_independent_of,
    is_member_for,
    needing_a_member,
    office_of,
)
from disputes.seals import DISPUTE_SEALS
from rebates.queries.outcomes import WITH_STATEMENT

_MEMBER = Role.MEMBER
_DISTRIBUTOR = Role.DISTRIBUTOR


def _if_independent(viewer: Viewer[Dispute]) -> bool:
    return INDEPENDENT in viewer.marks


def _once_issued(viewer: Viewer[Dispute]) -> bool:
    return viewer.case.issued_date is not None


def _once_both_cases_are_sent(viewer: Viewer[Dispute]) -> bool:
    return viewer.case.whole_notice_date is not None


# 7.16. The Secretariat and the Authority see all of these. The claimants are the Customer and its
# agent. A distributor that has not been negotiated with sees nothing until the notice is issued
# (7.4), and a member nothing until the dispute is confirmed (7.5).
WHO_SEES: WhoSees = {
    SUBJECT: {SIDES: always, _MEMBER: _if_independent},
    PROGRESS: {SIDES: always, _MEMBER: _if_independent},
    DETAILS: {SIDES: always, _MEMBER: _if_independent},
    NEGOTIATION: {SIDES: always, _MEMBER: _if_independent},
    NOTICE: {CLAIMANTS: always, _DISTRIBUTOR: _once_issued, _MEMBER: _if_independent},
    RESPONSE: {
        CLAIMANTS: _once_both_cases_are_sent,
        _DISTRIBUTOR: always,
        _MEMBER: _if_independent,
    },
    REGISTER: {CLAIMANTS: once_linked, _DISTRIBUTOR: always, _MEMBER: _if_independent},
    CLAIMANT: {CLAIMANTS: always},
    SETTLEMENT: {SIDES: always},
    DECLARATIONS: {_MEMBER: always},
    DELIBERATION: {_MEMBER: _if_independent},
}

TRACKER = ("Negotiation", "Notice", "Distributor's answer", "Confirmation", "Committee")
_NEGOTIATION, _NOTICE, _ANSWER, _CONFIRMATION, _COMMITTEE = TRACKER
_SECRETARIAT = (Role.SECRETARIAT,)

STAGES: dict[str, Stage] = {
    State.NEGOTIATING: Stage(
        "In negotiation",
        "The two sides are trying to agree. If they cannot, the Customer "
        "can send a formal Dispute Notice.",
        milestone=_NEGOTIATION,
    ),
    State.SUBMITTED: Stage(
        "Notice sent",
        "The Secretariat has the Dispute Notice, and will check it and pass it to the distributor.",
        milestone=_NOTICE,
    ),
    State.RETURNED: Stage(
        "Notice returned",
        "The Secretariat could not accept the notice. It can be put right and sent again.",
        CLAIMANTS,
        milestone=_NOTICE,
        tone="warn",
    ),
    State.AWAITING_RESPONSE: Stage(
        "With the distributor",
        "The distributor has the Dispute Notice, and must give its side.",
        milestone=_ANSWER,
    ),
    State.RESPONDED: Stage(
        "Answered",
        "The distributor has given its side. The Secretariat will send both cases to both sides.",
        _SECRETARIAT,
        milestone=_ANSWER,
    ),
    State.AWAITING_CONFIRMATION: Stage(
        "Waiting for confirmation",
        "Both sides have the whole notice. The dispute closes unless the Customer confirms in time "
        "that it should go to the Disputes Committee.",
        milestone=_CONFIRMATION,
        tone="warn",
    ),
    State.CONFIRMED: Stage(
        "Ready for a meeting",
        "The Secretariat will put the dispute on the agenda of a meeting of the committee.",
        _SECRETARIAT,
        milestone=_COMMITTEE,
    ),
    State.LISTED: Stage(
        "On a meeting's agenda",
        "The Disputes Committee will consider it at its meeting.",
        (Role.MEMBER,),
        milestone=_COMMITTEE,
    ),
    State.VOTING: Stage(
        "Being voted on", "The committee is voting.", (Role.MEMBER,), milestone=_COMMITTEE
    ),
    State.UPHELD: Stage(
        "Upheld",
        "The committee agreed with the Customer. The new band is billed from the next month, and "
        "any rebate goes to the site's Supplier.",
        milestone=_COMMITTEE,
        closed=True,
        tone="good",
    ),
    State.NOT_UPHELD: Stage(
        "Not upheld",
        "The committee did not vote to change the band, so it stays as it is. The Customer's "
        "statutory rights are not affected.",
        milestone=_COMMITTEE,
        closed=True,
        tone="bad",
    ),
    State.LAPSED: Stage(
        "Lapsed",
        "No confirmation came within 10 Working Days, so the dispute is closed. If one was sent in "
        "time, tell the Secretariat.",
        closed=True,
        tone="quiet",
    ),
    State.WITHDRAWN: Stage(
        "Withdrawn", "The Customer withdrew the dispute.", closed=True, tone="quiet"
    ),
    State.SETTLED: Stage(
        "Settled",
        "The two sides agreed. The new band is billed from the next month, and any rebate goes to "
        "the site's Supplier.",
        closed=True,
        tone="good",
    ),
}

ACTIONS = (
    # Negotiation and settlement (7.2)
    notice.raise_dispute,
    notice.record_finding,
    settlement.offer_settlement,
    settlement.withdraw_offer,
    settlement.accept_settlement,
    settlement.withdraw,
    *CLAIM_ACTIONS,
    # The Dispute Notice (7.3 to 7.6)
    notice.submit_notice,
    referral.refer,
    notice.return_notice,
    notice.issue,
    exchange.respond,
    exchange.request_confirmation,
    exchange.confirm,
    exchange.lapse,
    exchange.reopen,
    exchange.add_information,
    # The committee (7.13 to 7.15)
    listing.put_on_agenda,
    listing.adjourn,
    voting.declare_interest,
    voting.open_vote,
    voting.vote,
    voting.close_vote,
)

_UNDECLARED = "undeclared"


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
    action_list = ACTIONS
    who_sees = WHO_SEES
    waiting_part = SETTLEMENT
    in_portal = InPortal(shown_to=signed_in, position=30)
    in_admin = InAdmin(icon="gavel", position=10)
    is_reported = True
    related = ("distributor", "open_offer")
    prefetch = (WITH_STATEMENT,)
    serializer_class = DisputeSerializer
    records_views = True

    def grants(self, user: User, today: date) -> dict[Role, Q]:
        confirmed = Dispute.objects.filter(pk=OuterRef("pk"), confirmed_date__isnull=False)
        return {Role.MEMBER: is_member_for(user, today) & Q(Exists(confirmed))}

    def marks(self, user: User, today: date) -> dict[str, Q]:
        if office_of(user, today) is None:
            return {}
        return {INDEPENDENT: is_independent_of(user), _UNDECLARED: awaits_declaration_of(user)}

    def panels(self, viewer: Viewer[Dispute]) -> Iterable[Panel]:
        return dispute_panels(viewer)

    def downloads(self, viewer: Viewer[Dispute]) -> Iterable[Download]:
        return dispute_downloads(viewer)

    def is_turn_of(self, viewer: Viewer[Dispute]) -> bool:
        """It waits for the committee, but no longer for a member who has done their part."""
        if viewer.has(Role.MEMBER) and (_UNDECLARED in viewer.marks or can_vote(viewer)):
            return True
        return viewer.has(*(role for role in viewer.awaited if role != Role.MEMBER))

    def awaits(self, user: User, today: date) -> Q | None:
        return needing_a_member(user, today)

    def asks_of(self, viewer: Viewer[Any]) -> str:
        if viewer.roles - {Role.MEMBER}:
            return ""
        return "Vote" if can_vote(viewer) else "Declare any interest"

    def waiting_on(self, case: Dispute) -> Iterable[Role]:
        yield from super().waiting_on(case)
        has_offer = case.open_offer_id and case.state in BEFORE_VOTING
        is_negotiating = case.state == State.NEGOTIATING
        if (has_offer and case.link_confirmed) or (is_negotiating and case.finding):
            yield from CLAIMANTS
        elif is_negotiating and not has_offer:
            yield Role.DISTRIBUTOR
        if not case.link_confirmed and case.state in BEFORE_VOTING and case.state != State.RETURNED:
            yield Role.SECRETARIAT
