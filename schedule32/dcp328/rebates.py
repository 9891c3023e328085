"""The rebate of Part 5 (88E, 88F, 185 to 188)."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from schedule32.charges import ChargingYear
from schedule32.dcp328.tariffs import PrivateTariff, Usage, figure, pence
from schedule32.dcp328.terms import Arrangement, Connection
from schedule32.working import Reading, Working, pounds

START_DATE = Reading(
    "DCP328 186",
    "The draft's start date is in square brackets. It is taken as 1 April 2022, and no earlier "
    "day is rebated.",
    setting="REBAND_DCP328_START_DATE",
)
PART_YEAR = Reading(
    "DCP328 88E, 88F",
    "A customer connected for part of a year is rebated for those days, both ends included. An "
    "aggregated customer gets that share of the year's rebate in pounds and pence. A "
    "site-specific customer's usage, bill and fixed charge are for those days alone. Each "
    "customer's rebate is rounded half up to the penny.",
)
NO_REBATE_FOR_SHARED_METERING = Reading(
    "DCP328 187",
    "The heading above 88A speaks of rebates for Shared Metering, but 187 rules them out in so "
    "many words. 187 is followed.",
)
NO_REBATE_AT_EHV = Reading(
    "DCP328 28.6",
    "88B names no EHV level of connection. There 28.6 gives the customers lower tariffs, and "
    "the operator has no rebate under Part 5.",
)
TIME_TO_ACT = Reading(
    "DCP328 187, 188",
    "The draft sets no time limits. The distributor has a target of 20 Working Days to decide a "
    "claim, and the same to calculate each rebate. Nothing lapses if a target is missed.",
)
FIRST_DAY = Reading(
    "DCP328 187",
    "The draft does not say how far back a claim reaches. It runs from the day that the "
    "distributor accepts as the start of the Fully Settled arrangement, until it is ended.",
)

TARGET_WORKING_DAYS = 20
_PENNY = Decimal("0.01")
# Averages and ratios recur, so a true half penny can arrive as 0.4999…9 of one.
_NOISE = Decimal("1e-12")


@dataclass(frozen=True)
class Rebate:
    """Both charges are unrounded. The rebate is rounded once, from their difference."""

    all_the_way_p: Decimal
    private_p: Decimal
    rebate_gbp: Decimal
    working: Working


def why_no_rebate(arrangement: Arrangement, connection: Connection) -> Working | None:
    """The reason that a system cannot claim under Part 5, if there is one."""
    if arrangement is not Arrangement.FULLY_SETTLED:
        shared = arrangement is Arrangement.SHARED_METERING
        return Working(
            "DCP328 187",
            (
                f"This system uses {arrangement.label}, and only a Fully Settled system can have "
                "a rebate.",
                f"The distributor charges the {'Primary' if shared else 'boundary'} Supplier for "
                "the system as a whole.",
            ),
            (NO_REBATE_FOR_SHARED_METERING,) if shared else (),
        )
    if connection.is_ehv:
        return Working(
            "DCP328 28.6",
            (
                f"This system is connected at EHV ({connection.label}), where there is no rebate.",
                "Its customers' tariffs already leave out the lower levels.",
            ),
            (NO_REBATE_AT_EHV,),
        )
    return None


def period_end(first_date: date, *, claim_end_date: date | None) -> date:
    """188: a calculation runs to the next 31 March, unless the claim ends sooner."""
    return min(ChargingYear.containing(first_date).last_date, claim_end_date or date.max)


def days_rebated(
    *,
    year_start: date,
    year_end: date,
    start_date: date,
    connected_from: date,
    connected_to: date | None,
) -> tuple[date, date] | None:
    """A customer's first and last day in a year's rebate (186, 188), if it has any."""
    first = max(year_start, start_date, connected_from)
    last = min(year_end, connected_to or year_end)
    return (first, last) if first <= last else None


def aggregated_rebate(tariff: PrivateTariff) -> Rebate:
    """88E: a whole year for the customer group's average customer."""
    average = tariff.average
    all_the_way, private = tariff.all_the_way.pence_for(average), tariff.rates.pence_for(average)
    rebate, outcome = _difference(all_the_way, private, "88E(d)", cap="88E(e)")
    steps = (
        f"The average customer uses {_units(average)} in {average.days} days (88E(a)).",
        f"All the way, that costs {pence(all_the_way)} (88E(b)).",
        f"On the private network's tariff it costs {pence(private)} (88E(c)).",
        outcome,
    )
    return Rebate(
        all_the_way, private, rebate, Working("DCP328 88E", steps, tariff.working.readings)
    )


def for_part_of_the_year(yearly: Rebate, *, days: int, days_in_year: int) -> Rebate:
    """An aggregated customer's share of the year's rebate."""
    if days == days_in_year:
        return yearly
    rebate = to_the_penny(yearly.rebate_gbp * days / days_in_year)
    step = (
        f"For {days} of the year's {days_in_year} days, it is {pounds(yearly.rebate_gbp)} × "
        f"{days} ÷ {days_in_year} = {pounds(rebate)}."
    )
    return Rebate(
        yearly.all_the_way_p * days / days_in_year,
        yearly.private_p * days / days_in_year,
        rebate,
        Working(
            yearly.working.paragraph,
            (*yearly.working.steps, step),
            (*yearly.working.readings, PART_YEAR),
        ),
    )


def site_specific_rebate(tariff: PrivateTariff, usage: Usage, *, billed_gbp: Decimal) -> Rebate:
    """88F: what the customer was billed, less its own usage on the private network's tariff."""
    private = tariff.rates.pence_for(usage)
    rebate, outcome = _difference(billed_gbp * 100, private, "88F", cap="88F")
    steps = (
        f"The customer used {_units(usage)} in {usage.days} days, and was billed "
        f"{pounds(billed_gbp)}.",
        f"On the private network's tariff that costs {pence(private)}.",
        outcome,
    )
    readings = tariff.working.readings + ((PART_YEAR,) if usage.days != tariff.average.days else ())
    return Rebate(billed_gbp * 100, private, rebate, Working("DCP328 88F", steps, readings))


def to_the_penny(gbp: Decimal) -> Decimal:
    return gbp.quantize(_NOISE).quantize(_PENNY, ROUND_HALF_UP)


def _difference(paid: Decimal, due: Decimal, paragraph: str, *, cap: str) -> tuple[Decimal, str]:
    if due > paid:
        return Decimal("0.00"), (
            "That would leave the customer worse off than one connected directly, so the rebate "
            f"is £0.00 ({cap})."
        )
    rebate = abs(to_the_penny((paid - due) / 100))
    return rebate, f"The rebate is the difference, {pounds(rebate)} ({paragraph})."


def _units(usage: Usage) -> str:
    return (
        f"{figure(usage.red_kwh)} red, {figure(usage.amber_kwh)} amber and "
        f"{figure(usage.green_kwh)} green kWh"
    )
