"""What a decision changes, and the days for which money is due (5A.2, 6.4 and 7.17)."""

import calendar
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Self

from schedule32.charges import FIRST_BANDED_YEAR
from schedule32.errors import InputError
from schedule32.terms import Band, Tariff, Term
from schedule32.working import Reading, Working, count_of, long_date
from schedule32.working_days import ONE_DAY

BANDED_CHARGES_BEGAN = FIRST_BANDED_YEAR.first_date

BILLING_PERIODS = Reading(
    "5A.2, 6.4 and 7.17",
    "Billing periods are calendar months. The new band is billed from the first of the month "
    "after the decision, and the statement runs to the day before. Both ends are included.",
)
CAP_COUNTS_BACK = Reading(
    "7.17",
    "The six years (five in Scotland) count back from the decision, and 29 February goes to "
    "28 February. A setting counts them from the Customer's first request instead.",
    setting="REBAND_CAP_FROM_FIRST_REQUEST",
)
SETTLEMENT_AS_DECISION = Reading(
    "7.2 and 7.17", "A settlement is backdated in the same way as the committee's decision."
)
NOT_BEFORE_RECEIPT = Reading(
    "7.17",
    "In a dispute about Final Demand status or a change of use, no money is due for a day "
    "before the distributor received the certificate or the paragraph 6 request.",
)
LATER_ALLOCATION_STANDS = Reading(
    "4.5 and 7.17",
    "A dispute corrects the allocation that it challenges. It leaves alone a reallocation that "
    "took effect after the first day claimed, and the allocation for a price control period that "
    "began after the band was asked for. Either can be disputed from its own first day.",
)
RETURN_CHARGED_FROM_NOTICE = Reading(
    "1.10 and 6.4",
    "A site that goes back to Final Demand is treated as a reallocation: an additional charge "
    "runs from the day the distributor notified the Registrant.",
)


class Route(Term):
    """How a site came to change band. Its label cites the paragraph that backdates it."""

    DISPUTE = "dispute", "Decision of the Disputes Committee (7.17)"
    SETTLEMENT = "settlement", "Settlement of a dispute (7.17)"
    REALLOCATION = "reallocation", "Reallocation in exceptional circumstances (6.4)"
    RECLASSIFICATION = "reclassification", "Reclassification as Non-Final Demand (5A.2(c))"
    RETURN_TO_FINAL_DEMAND = "return-to-final-demand", "Return to Final Demand (6.4)"

    @property
    def is_capped(self) -> bool:
        return self in (Route.DISPUTE, Route.SETTLEMENT)

    @property
    def can_charge(self) -> bool:
        """Only 6.4 provides for an additional charge."""
        return self in (Route.REALLOCATION, Route.RETURN_TO_FINAL_DEMAND)

    @property
    def paragraph(self) -> str:
        return "7.17" if self.is_capped else "6.4" if self.can_charge else "5A.2(c)"


@dataclass(frozen=True)
class Correction:
    """The right band from a date. It runs to `end_date`, or else until the next one starts.

    `Band.NONE` is Non-Final Demand. With no `tariff`, the site keeps the one it has.
    """

    start_date: date
    band: Band
    tariff: Tariff | None = None
    end_date: date | None = None


@dataclass(frozen=True, kw_only=True)
class Decision:
    """The first correction starts on the first day wrongly charged, or the day of the request."""

    route: Route
    decided_date: date
    corrections: tuple[Correction, ...]
    received_date: date | None = None
    first_request_date: date | None = None
    notified_date: date | None = None
    agreed_date: date | None = None
    """When a settlement was accepted, if that was before it was recorded and could be billed."""

    def __post_init__(self) -> None:
        if not self.corrections:
            raise InputError("A decision must name a band.")
        if self.since_date > self.decided_date:
            raise InputError(
                f"The change would start on {long_date(self.since_date)}, which is after the "
                f"decision on {long_date(self.decided_date)}."
            )
        for first, second in pairwise(self.corrections):
            if (first.end_date or first.start_date) >= second.start_date:
                raise InputError("The bands must be in date order, and must not overlap.")
        if any(each.end_date and each.end_date < each.start_date for each in self.corrections):
            raise InputError("A band cannot end before it starts.")

    @property
    def since_date(self) -> date:
        return self.corrections[0].start_date

    @property
    def billed_from_date(self) -> date:
        return next_billing_period(self.decided_date)

    def spans(self) -> tuple[Correction, ...]:
        """The corrections with their ends filled in. Only the last can stay open."""
        closed = [
            replace(first, end_date=first.end_date or second.start_date - ONE_DAY)
            for first, second in pairwise(self.corrections)
        ]
        return (*closed, self.corrections[-1])

    @property
    def claimed_from_date(self) -> date:
        return max(self.since_date, self.received_date or date.min)

    def leaving_alone(self, days: Iterable[tuple[date, date]]) -> Self:
        """Without these days, which must all come after its first."""
        kept = self.spans()
        for first, last in days:
            parts = []
            for each in kept:
                end = each.end_date or date.max
                if each.start_date < first:
                    parts.append(replace(each, end_date=min(end, first - ONE_DAY)))
                if last < min(end, self.decided_date):
                    parts.append(replace(each, start_date=max(each.start_date, last + ONE_DAY)))
            kept = tuple(parts)
        return replace(self, corrections=kept)

    def first_day_left_alone(self) -> date | None:
        starts = {each.start_date for each in self.corrections}
        after = (each.end_date + ONE_DAY for each in self.corrections if each.end_date)
        return next((day for day in after if day not in starts), None)

    def reaching_back_to(self, day: date) -> Self:
        first, *rest = self.corrections
        earlier = replace(first, start_date=min(day, first.start_date))
        return replace(self, corrections=(earlier, *rest))


@dataclass(frozen=True)
class Window:
    """The days for which money is due. There are none if it ends before it starts."""

    from_date: date
    to_date: date
    working: Working
    cut_off_from_date: date | None = None

    @property
    def capped(self) -> bool:
        return self.cut_off_from_date is not None

    def overlaps(self, other: "Window") -> bool:
        return max(self.from_date, other.from_date) <= min(self.to_date, other.to_date)


def next_billing_period(day: date) -> date:
    return day.replace(day=calendar.monthrange(day.year, day.month)[1]) + ONE_DAY


def years_before(day: date, years: int) -> date:
    year = day.year - years
    return date(year, day.month, min(day.day, calendar.monthrange(year, day.month)[1]))


def rebate_window(
    decision: Decision, *, in_scotland: bool, cap_from_first_request: bool = False
) -> Window:
    route, start = decision.route, decision.since_date
    readings = _ROUTE_READINGS.get(route, ())
    steps = [f"{_STARTING_EVENTS[route]} {long_date(start)}."]
    if decision.received_date and decision.received_date > start:
        start = decision.received_date
        steps.append(
            f"Nothing is due before {long_date(start)}, when the distributor received the "
            "certificate or request."
        )
        readings += (NOT_BEFORE_RECEIPT,)
    start = _once_banded(start, steps)
    if not route.is_capped:
        return _window(decision, start, steps, readings)

    if left := decision.first_day_left_alone():
        steps.append(f"The allocation that took effect on {long_date(left)} is left as it is.")
        readings += (LATER_ALLOCATION_STANDS,)
    earliest, limit = _cap(decision, in_scotland, cap_from_first_request)
    readings += (CAP_COUNTS_BACK,)
    if earliest <= start:
        steps.append(f"{limit}, which cuts nothing off.")
        return _window(decision, start, steps, readings)
    steps.append(
        f"{limit}. That cuts off {count_of((earliest - start).days, 'day')}, "
        f"{long_date(start)} to {long_date(earliest - ONE_DAY)}."
    )
    return replace(_window(decision, earliest, steps, readings), cut_off_from_date=start)


def charge_window(decision: Decision) -> Window:
    """The days of an additional charge (6.4). The decision itself notifies, failing a date."""
    start = decision.notified_date or decision.decided_date
    steps = [
        "The change costs more, so it is an additional charge, which runs from the day the "
        f"distributor notified the Registrant: {long_date(start)}."
    ]
    start = _once_banded(start, steps)
    return _window(decision, start, steps, _ROUTE_READINGS.get(decision.route, ()))


_STARTING_EVENTS = {
    Route.DISPUTE: "The site was first wrongly charged on",
    Route.SETTLEMENT: "The site was first wrongly charged on",
    Route.REALLOCATION: "A rebate runs from the day the request was received:",
    Route.RECLASSIFICATION: "A rebate runs from the day the certificate was received:",
    Route.RETURN_TO_FINAL_DEMAND: "The site went back to Final Demand on",
}
_ROUTE_READINGS: dict[Route, tuple[Reading, ...]] = {
    Route.SETTLEMENT: (SETTLEMENT_AS_DECISION,),
    Route.RETURN_TO_FINAL_DEMAND: (RETURN_CHARGED_FROM_NOTICE,),
}


def _cap(decision: Decision, in_scotland: bool, from_first_request: bool) -> tuple[date, str]:
    years, span = (5, "five years in Scotland") if in_scotland else (6, "six years")
    anchor, event = decision.agreed_date or decision.decided_date, "the decision"
    if from_first_request and decision.first_request_date:
        anchor, event = min(anchor, decision.first_request_date), "the Customer's first request"
    earliest = years_before(anchor, years)
    return earliest, (
        f"A rebate goes back at most {span}: from {event} on {long_date(anchor)} to "
        f"{long_date(earliest)}"
    )


def _once_banded(start: date, steps: list[str]) -> date:
    if start < BANDED_CHARGES_BEGAN:
        steps.append(
            f"Nothing is due before {long_date(BANDED_CHARGES_BEGAN)}, when banded charges began."
        )
    return max(start, BANDED_CHARGES_BEGAN)


def _window(
    decision: Decision, start: date, steps: list[str], readings: tuple[Reading, ...]
) -> Window:
    end = decision.billed_from_date - ONE_DAY
    runs = f"runs from {long_date(start)} to {long_date(end)}" if start <= end else "has no days"
    last_step = (
        f"The change is billed from {long_date(decision.billed_from_date)}, so the statement "
        f"{runs}."
    )
    working = Working(decision.route.paragraph, (*steps, last_step), (*readings, BILLING_PERIODS))
    return Window(start, end, working)
