"""Disputes, taken to a state through the real actions."""

from datetime import timedelta

from django.utils import timezone

from casework.actions import perform
from disputes.models import Dispute
from tests.support.cases import act, begin, evidence
from tests.support.sites import make_site

CUSTOMER_CASE = "The capacity was always 900 kVA (customer-case-marker)."
NEGOTIATION = "They would not look at it again (negotiation-marker)."
DISTRIBUTOR_CASE = "The agreement says 1,500 kVA (distributor-case-marker)."


def site_for(people, **details):
    """By default, the first example in the rules: `_L`, `hv`, band 3 since 2022."""
    details.setdefault("customer", people.customer.organisation)
    details.setdefault("registrant", people.supplier.organisation)
    return make_site(**details)


def notice(mpan, **changes):
    """The body of a Dispute Notice. A value of None leaves its field out."""
    body = {
        "mpan": mpan,
        "ground": "wrong-band",
        "band_sought": "2",
        "wrong_since": "2022-04-01",
        "case": CUSTOMER_CASE,
        "negotiation": NEGOTIATION,
        "evidence": [evidence("customer-evidence.txt", b"customer-evidence-marker")],
    }
    return {name: value for name, value in (body | changes).items() if value is not None}


def _respond(dispute, people):
    files = [evidence("distributor-evidence.txt", b"distributor-evidence-marker")]
    return act(dispute, "respond", people.distributor, case=DISTRIBUTOR_CASE, evidence=files)


def _lapse(dispute, people):
    return perform(dispute, "lapse", user=None, now=timezone.now() + timedelta(days=30)).case


def _settle(dispute, people):
    act(dispute, "offer_settlement", people.distributor)
    return act(dispute, "accept_settlement", people.customer)


_STEPS = {
    "returned": ("submitted", lambda d, p: act(d, "return_notice", p.secretariat, reason="Thin.")),
    "awaiting_response": ("submitted", lambda d, p: act(d, "issue", p.secretariat)),
    "responded": ("awaiting_response", _respond),
    "awaiting_confirmation": (
        "responded",
        lambda d, p: act(d, "request_confirmation", p.secretariat),
    ),
    "confirmed": ("awaiting_confirmation", lambda d, p: act(d, "confirm", p.customer)),
    "lapsed": ("awaiting_confirmation", _lapse),
    "withdrawn": ("awaiting_response", lambda d, p: act(d, "withdraw", p.customer)),
    "settled": ("responded", _settle),
}


def dispute_in(state, people, *, site=None, **changes):
    """Any state short of the committee's own."""
    if state in _STEPS:
        before, step = _STEPS[state]
        return step(dispute_in(before, people, site=site, **changes), people)
    if state == "negotiating":
        changes["negotiation"] = None
    body = notice((site or site_for(people)).lead_meter, **changes)
    dispute = begin(Dispute, "raise_dispute", people.customer, **body)
    assert dispute.state == state
    return dispute
