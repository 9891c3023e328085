"""The grounds of a dispute, its time limits, and the decision that would uphold it (7.2 to 7.6)."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from schedule32.backdating import Correction
from schedule32.bands import PriceControlPeriod, periods_between
from schedule32.terms import Band, Tariff, Term
from schedule32.working import Reading

WORKING_DAYS_TO_ISSUE = 2
WORKING_DAYS_TO_RESPOND = 10
WORKING_DAYS_TO_CONFIRM = 10

GROUNDS = Reading(
    "7.3",
    "Besides the wrong band, a dispute can be about being wrongly treated as a Final Demand Site, "
    "which needs a valid certificate, or about a change of use or configuration.",
)
WITHOUT_A_RESPONSE = Reading(
    "7.5",
    "Once the distributor is overdue, the Secretariat may ask for confirmation without its case, "
    "giving a reason. A late response is still accepted, and marked late.",
)
UNKNOWN_RECEIPT = Reading(
    "7.17",
    "If neither party says when the distributor received the certificate or the paragraph 6 "
    "request, it is taken to be the day that the dispute began.",
)


class Ground(Term):
    WRONG_BAND = "wrong-band", "The site was put in the wrong band"
    NOT_FINAL_DEMAND = (
        "not-final-demand",
        "The site only stores or generates electricity, or provides grid services, so should pay "
        "no residual charge",
    )
    CHANGE_OF_USE = "change-of-use", "The site's use or layout changed, but its band did not"

    @property
    def runs_from_receipt(self) -> bool:
        return self is not Ground.WRONG_BAND


def corrections(
    *,
    since: date,
    today: date,
    band: Band,
    by_period: Mapping[PriceControlPeriod, Band],
    tariff: Tariff | None = None,
    asked_date: date | None = None,
) -> tuple[Correction, ...]:
    """`band` applies throughout, except in a period that is given its own. It says nothing of a
    period that began after `asked_date`, unless it changes the tariff or the classification."""
    asked_in = PriceControlPeriod.containing(max(since, asked_date or today))
    if asked_in.end_date < today and band is not Band.NONE and tariff is None:
        *rest, last = corrections(
            since=since, today=asked_in.end_date, band=band, by_period=by_period
        )
        return (*rest, replace(last, end_date=asked_in.end_date))
    found: list[Correction] = []
    for period in periods_between(since, today):
        right = by_period.get(period, band)
        if not found or found[-1].band is not right:
            found.append(Correction(period.start_date if found else since, right, tariff))
    return tuple(found)
