"""How long a decided band lasts (4.4, 4.5)."""

from schedule32.terms import Band
from schedule32.working import Reading

LATER_PERIOD = Reading(
    "4.5",
    "A decided band lasts until its price control period ends. Where the next period's band has "
    "already been allocated, that allocation stands, unless the decision changes the site's "
    "figure, tariff or classification: a new figure is then banded on the new boundaries.",
)
CERTIFICATE_OUTLASTS_A_REVIEW = Reading(
    "4.4",
    "A site reclassified as a Non-Final Demand Site stays one in later price control periods, "
    "until it is reclassified again.",
)
NEW_FIGURES_MOVE_NO_SITE = Reading(
    "4.5",
    "Once a period has begun, loading newer figures moves no site. A distributor may replace a "
    "band that it loaded wrongly, unless a case has set that band or is still open.",
)
SITE_LEFT_OUT_OF_A_REVIEW = Reading(
    "4.4",
    "A site on the register that a re-allocation's files leave out is banded on its last recorded "
    "figure, as other available information. With no figure it keeps its band, and the preview "
    "says so.",
)


def later_allocation_stands(*, allocated: Band, decided: Band, same_tariff: bool) -> bool:
    """Whether a band allocated for a period yet to start survives a decision with no figure."""
    return same_tariff and Band.NONE not in (allocated, decided)
