from disputes.actions import (
    attendance,
    exchange,
    listing,
    meetings,
    notice,
    offices,
    referral,
    settlement,
    voting,
)
from disputes.kind import dispute, meeting, office

__all__ = [
    "attendance",
    "dispute",
    "exchange",
    "listing",
    "meeting",
    "meetings",
    "notice",
    "office",
    "offices",
    "referral",
    "settlement",
    "voting",
]
