"""A priced system as a statement's few lines, and as a row for each customer."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from private_networks.queries.pricing import CustomerRebate, Pricing
from schedule32.dcp328.tariffs import PrivateTariff
from schedule32.working import Reading


@dataclass(frozen=True)
class RebateLine:
    """`each_gbp` is None where its customers' rebates differ."""

    description: str
    customers: int
    each_gbp: Decimal | None
    amount_gbp: Decimal
    working: str


def lines_of(pricing: Pricing) -> list[RebateLine]:
    """For each tariff: customers with every day, those with fewer, and each site-specific one."""
    days = (pricing.to_date - pricing.from_date).days + 1
    groups: dict[tuple[str, bool, str], list[CustomerRebate]] = defaultdict(list)
    for customer in pricing.customers:
        name = customer.tariff.group.name
        if customer.is_site_specific:
            groups[name, False, f"{customer.meter.mpan} {customer.from_date}"].append(customer)
        else:
            groups[name, customer.days < days, ""].append(customer)
    return [_line(groups[key], is_partial=key[1]) for key in sorted(groups)]


def tariffs_used(pricing: Pricing) -> list[PrivateTariff]:
    return list({each.tariff.group.name: each.tariff for each in pricing.customers}.values())


def readings_used(pricing: Pricing) -> list[Reading]:
    used = (reading for each in pricing.customers for reading in each.rebate.working.readings)
    return list(dict.fromkeys(used))


def customer_rows(pricing: Pricing) -> Iterator[dict[str, str]]:
    """As text, so that a calculation can keep them."""
    for each in pricing.customers:
        row = {
            "mpan": each.meter.mpan,
            "customer": each.meter.customer,
            "tariff": each.tariff.group.name,
            "from_date": each.from_date,
            "to_date": each.to_date,
            "days": each.days,
            "rebate_gbp": each.rebate.rebate_gbp,
            "paragraph": each.rebate.working.paragraph,
            "working": _own_working(each, pricing.year.days),
        }
        yield {name: str(value) for name, value in row.items()}


def _line(customers: list[CustomerRebate], *, is_partial: bool) -> RebateLine:
    first, count = customers[0], len(customers)
    name, total = first.tariff.group.name, sum(each.rebate.rebate_gbp for each in customers)
    if first.is_site_specific:
        name = f"{name}: MPAN {first.meter.mpan}"
    elif is_partial:
        name = f"{name}: connected for part of the time"
    if is_partial and len({each.days for each in customers}) > 1:
        working = (
            f"Each has the year's rebate for its own days, {sum(each.days for each in customers):,}"
            " in all, rounded to the penny (88E). The claim has a download of every customer."
        )
        return RebateLine(name, count, None, Decimal(total), working)
    working = str(first.rebate.working)
    return RebateLine(name, count, first.rebate.rebate_gbp, Decimal(total), working)


def _own_working(customer: CustomerRebate, days_in_year: int) -> str:
    """Only what is particular to the customer. The statement has each tariff's."""
    working = customer.rebate.working
    if customer.is_site_specific:
        return str(working)
    return (
        "The tariff's rebate for a whole year."
        if customer.days == days_in_year
        else working.steps[-1]
    )
