"""Word the motion on which the committee votes (7.15)."""

from disputes.models import Dispute
from schedule32.terms import Band
from schedule32.working import long_date


def motion(dispute: Dispute) -> str:
    since = long_date(dispute.wrong_since)
    if (first := dispute.no_money_before) and first > dispute.wrong_since:
        since += f", with no rebate for any day before {long_date(first)}"
    if dispute.band_sought == Band.NONE:
        return f"That the site be treated as a Non-Final Demand Site, from {since}."
    sought = dispute.get_tariff_sought_display()
    tariff = f" on the {sought} tariff" if sought else ""
    return f"That the site be reallocated to {dispute.bands_in_words}{tariff}, from {since}."
