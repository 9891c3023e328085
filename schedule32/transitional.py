"""The transitional reclassification of 2021 (4.6, 5)."""

from dataclasses import dataclass
from datetime import date

from schedule32.terms import Band, Classification
from schedule32.working import Reading, Working, long_date

CERTIFICATE_DUE_DATE = date(2021, 7, 31)
NOTICE_DUE_DATE = date(2021, 8, 31)
CHALLENGE_DUE_DATE = date(2021, 9, 30)
AGREEMENT_DUE_DATE = date(2021, 10, 31)

TRUE_DATES = Reading(
    "5.3",
    "A transitional case is recorded with the dates on which things really happened in 2021, and "
    "judged by them. A late notice is marked late, and does not extend the time to challenge.",
)


@dataclass(frozen=True)
class Transition:
    classification: Classification
    working: Working


def classify(certificate_date: date | None) -> Transition:
    """What the site became, by when its certificate was provided (5.1, 5.2)."""
    cut_off = long_date(CERTIFICATE_DUE_DATE)
    if certificate_date is None:
        step = f"No certificate was provided by {cut_off}, so it is a Final Demand Site."
        return Transition(Classification.FINAL_DEMAND, Working("5.2", (step,)))
    provided = f"The certificate was provided on {long_date(certificate_date)}"
    if certificate_date > CERTIFICATE_DUE_DATE:
        step = f"{provided}, after {cut_off}, so it is a Final Demand Site."
        return Transition(Classification.FINAL_DEMAND, Working("5.2", (step,)))
    step = f"{provided}, no later than {cut_off}, so it is a Non-Final Demand Site."
    return Transition(Classification.NON_FINAL_DEMAND, Working("5.1", (step,)))


def notice_was_late(notified_date: date) -> bool:
    return notified_date > NOTICE_DUE_DATE


def challenge_bar(*, notified_date: date, challenged_date: date) -> Working | None:
    """Why a challenge made on this day does not count, or None if it does."""
    return _outside("A challenge", challenged_date, "notice", notified_date, CHALLENGE_DUE_DATE)


def agreement_bar(*, challenged_date: date, agreed_date: date) -> Working | None:
    """Why an agreement reached on this day does not count, or None if it does."""
    return _outside("An agreement", agreed_date, "challenge", challenged_date, AGREEMENT_DUE_DATE)


@dataclass(frozen=True)
class BandToUse:
    band: Band
    working: Working


def band_to_use(*, determined: Band, agreed: Band | None) -> BandToUse:
    """The band agreed in time or, failing that, the distributor's (5.3)."""
    cut_off = long_date(AGREEMENT_DUE_DATE)
    if agreed is None:
        step = (
            f"Nothing else was agreed by {cut_off}, so the distributor’s {determined.label} stands."
        )
    else:
        step = f"The parties agreed on {agreed.label} by {cut_off}."
    return BandToUse(agreed or determined, Working("5.3", (step,), (TRUE_DATES,)))


def _outside(what: str, day: date, earlier: str, first: date, last: date) -> Working | None:
    if day > last:
        step = f"{what} had to be made by {long_date(last)}, and {long_date(day)} is too late."
    elif day < first:
        step = f"{what} cannot come before the {earlier}, which was on {long_date(first)}."
    else:
        return None
    return Working("5.3", (step,), (TRUE_DATES,))


# Names from 0.1.0.
StandingBand = BandToUse
standing_band = band_to_use
