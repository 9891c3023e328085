"""Disputes in each state that comes before the committee's."""

from typing import Any

from disputes.models import Dispute
from reband.demo.cast import Demo

_CASE = (
    "The site was banded on a capacity of 1,500 kVA. Our Connection Agreement has said 900 kVA "
    "since before bands began, and our highest half-hourly demand in that time is 812 kVA. At "
    "900 kVA it belongs in band 2."
)
_NEGOTIATION = (
    "We wrote to the distributor twice. It replied that its billing system shows 1,500 kVA and "
    "that it has no record of the change."
)
_RESPONSE = (
    "Our records show 1,500 kVA for the whole of the 24 months used for the allocation. We have "
    "found a request to reduce it, but no countersigned variation."
)


def raised(
    demo: Demo, name: str, days_ago: int, *, by: str = "customer", **changes: Any
) -> Dispute:
    """A Dispute Notice, unless `negotiation` is None."""
    mpan = changes.pop("mpan", None) or demo.site(f"Example {name}", figure=1500).lead_meter
    answers = {
        "mpan": mpan,
        "ground": "wrong-band",
        "band_sought": "2",
        "wrong_since": "2022-04-01",
        "case": _CASE,
        "negotiation": _NEGOTIATION,
        "evidence": [demo.file("Connection Agreement"), demo.file("Electricity bill")],
        "letter_of_authority": [demo.file("Letter of authority")] if by == "agent" else [],
    }
    return demo.open(Dispute, "raise_dispute", by, demo.ago(days_ago), **answers | changes)


def advanced(demo: Demo, name: str, days_ago: int, last: str, *, by: str = "customer") -> Dispute:
    """Raised that many Working Days ago, and taken as far as the action `last` within ten more."""
    dispute = raised(demo, name, days_ago, by=by)
    for action, persona, days_later, answers in (
        ("issue", "secretariat", 1, {}),
        ("respond", "distributor", 6, {"case": _RESPONSE, "evidence": demo.file("Billing record")}),
        ("request_confirmation", "secretariat", 7, {}),
        ("confirm", by, 10, {}),
    ):
        dispute = demo.act(dispute, action, persona, demo.ago(days_ago - days_later), **answers)
        if action == last:
            break
    return dispute


def load(demo: Demo) -> None:
    settled = advanced(demo, "Chocolate Works", 70, "respond")
    explanation = "We have now found the countersigned variation, and agree."
    demo.act(settled, "offer_settlement", "distributor", demo.ago(60), explanation=explanation)
    demo.act(settled, "accept_settlement", "customer", demo.ago(58))

    lapsed = advanced(demo, "Jam Factory", 55, "request_confirmation")
    demo.act(lapsed, "lapse", None, demo.ago(37, hour=1))

    withdrawn = advanced(demo, "Maltings", 45, "respond")
    demo.act(withdrawn, "withdraw", "customer", demo.ago(36), reason="We accept their records.")

    confirmed = advanced(demo, "Ice Cream Plant", 22, "confirm", by="agent")
    added = "Our electrician has found the countersigned variation, which is attached."
    variation = demo.file("Signed variation")
    demo.act(
        confirmed, "add_information", "agent", demo.ago(9), information=added, evidence=variation
    )

    advanced(demo, "Biscuit Works", 15, "issue")
    advanced(demo, "Smokehouse", 14, "request_confirmation")
    advanced(demo, "Flour Mill", 7, "respond", by="agent")
    advanced(demo, "Bottling Hall", 4, "issue")

    returned = raised(demo, "Pickle Shed", 6)
    reason = "The Connection Agreement is missing its signature page."
    demo.act(returned, "return_notice", "secretariat", demo.ago(5), reason=reason)

    answered = raised(demo, "Cider Press", 12, negotiation=None)
    demo.act(answered, "record_finding", "distributor", demo.ago(3), finding=_RESPONSE)
    raised(demo, "Tea Warehouse", 2, negotiation=None)
    raised(demo, "Pie Kitchen", 2)
    bill = {"site_name": "Fable Foundry", "tariff": "hv", "billed_band": "3"}
    raised(demo, "", 1, by="other_customer", mpan=demo.mpan("other_distributor"), **bill)
