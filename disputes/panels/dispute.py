"""A dispute's page."""

from collections.abc import Iterator

from banding.panels import allocation_panel
from casework.access import Viewer
from casework.panels import Fact, Panel
from claims.known import known_to
from claims.panels import link_warning, parties_panel, site_facts
from claims.queries import REGISTER, site_of
from disputes.models import Dispute, State
from disputes.models.dispute import BEFORE_VOTING
from disputes.panels.hearing import hearing_panels
from disputes.parts import CLAIMANT, NEGOTIATION, NOTICE, RESPONSE, SETTLEMENT
from rebates.panels import estimate_panel, statement_panel
from schedule32.backdating import Route
from schedule32.disputes import Ground
from schedule32.working import long_date


def dispute_panels(viewer: Viewer[Dispute]) -> Iterator[Panel]:
    dispute = viewer.case
    yield from link_warning(viewer)
    if dispute.state == State.RETURNED:
        reason = dispute.events.filter(action="return_notice").latest("sequence").note
        yield Panel("Why the notice was returned", text=reason, part=CLAIMANT, is_warning=True)
    if dispute.state in (State.UPHELD, State.SETTLED):
        yield from filter(None, [statement_panel(viewer)])
    yield from hearing_panels(viewer)
    yield from offer_panels(viewer)
    claimed = dispute if viewer.sees(NOTICE) else dispute.as_the_distributor_knows_it()
    yield claim_panel(claimed)
    if not viewer.stage.closed and (
        rebate := known_to(viewer).estimate(claimed.decision(viewer.today, Route.DISPUTE))
    ):
        yield estimate_panel(rebate)
    yield from case_panels(viewer)
    yield parties_panel(viewer)


def offer_panels(viewer: Viewer[Dispute]) -> Iterator[Panel]:
    dispute, offer = viewer.case, viewer.case.open_offer
    is_open = dispute.state in BEFORE_VOTING
    if offer is None or not (is_open or dispute.state == State.SETTLED):
        return
    decision = dispute.decision(viewer.today, Route.SETTLEMENT, offer)
    bill = offer.stated_bill if is_open and viewer.sees(REGISTER) else None
    known, rebate = known_to(viewer), None
    if is_open:
        rebate = known.estimate_as_stated(bill, decision) if bill else known.estimate(decision)
    facts = [
        Fact("Band", offer.bands_in_words),
        Fact("From", offer.wrong_since),
        Fact(
            "Billed, says the distributor",
            bill and bill.in_words(known.site),
            hint="This goes on the register only if the offer is accepted.",
        ),
        Fact("Worth, if accepted today", rebate and rebate.summary),
        Fact("Offered on", offer.offered_date),
    ]
    title = "The distributor's offer" if is_open else "The settlement"
    yield Panel(title, facts, text=offer.explanation, part=SETTLEMENT)


def claim_panel(dispute: Dispute) -> Panel:
    ground = Ground(dispute.ground)
    received = Fact(
        "Certificate or request received",
        dispute.request_received_date or dispute.received_date,
        hint="" if dispute.request_received_date else "Not given, so the day that this began.",
    )
    facts = [
        *site_facts(dispute),
        Fact("Ground", ground.label),
        Fact("Band sought", dispute.bands_in_words),
        Fact("Tariff sought", dispute.get_tariff_sought_display()),
        Fact("Wrong since", dispute.wrong_since),
        *([received] if ground.runs_from_receipt else []),
    ]
    return Panel("What is claimed", facts)


def case_panels(viewer: Viewer[Dispute]) -> Iterator[Panel]:
    dispute = viewer.case
    site = site_of(dispute) if viewer.sees(REGISTER) else None
    working = site and allocation_panel(site, viewer, part=REGISTER, half=True)
    has_answer = dispute.response_date and viewer.sees(RESPONSE)
    if dispute.notice_date and viewer.sees(NOTICE):
        yield Panel("The Customer's case", text=dispute.customer_case, part=NOTICE, half=True)
    elif dispute.complaint:
        yield Panel("The Customer's complaint", text=dispute.complaint, part=NEGOTIATION, half=True)
    if working and not has_answer:
        yield working
    if dispute.response_date:
        late = (
            f" (late, on {long_date(dispute.response_date)})" if dispute.response_was_late else ""
        )
        title = f"The distributor's case{late}"
        yield Panel(title, text=dispute.distributor_case, part=RESPONSE, half=True)
    for addition in dispute.additions.select_related("sender"):
        title = f"Added by {addition.sender} on {long_date(addition.received_date)}"
        yield Panel(title, text=addition.text)
    if dispute.finding:
        yield Panel("The distributor's findings", text=dispute.finding, part=NEGOTIATION)
    if dispute.negotiation:
        yield Panel(
            "The Customer's account of the negotiation", text=dispute.negotiation, part=NOTICE
        )
    if working and has_answer:
        yield working
