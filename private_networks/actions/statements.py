"""Putting a priced system on a statement, and keeping what it was worked out from."""

from datetime import datetime
from decimal import Decimal

from private_networks.models import Calculation, PrivateNetworkClaim
from private_networks.queries import lines
from private_networks.queries.pricing import Pricing
from rebates.actions.outcomes import Item, open_statement
from schedule32.dcp328 import DRAFT_NOTICE
from schedule32.working import Working


def state_rebate(
    claim: PrivateNetworkClaim,
    pricing: Pricing,
    *,
    now: datetime,
    replacing: Calculation | None = None,
) -> Calculation:
    assert pricing.total_gbp is not None
    items = [
        Item(
            description=line.description,
            quantity=Decimal(line.customers),
            unit_gbp=line.each_gbp,
            amount_gbp=line.amount_gbp,
            working=line.working,
        )
        for line in lines.lines_of(pricing)
    ]
    if replacing:
        items.append(
            Item(
                description=f"Less the rebate stated before, in {replacing.statement.reference}",
                quantity=Decimal(1),
                amount_gbp=0 - replacing.rebate_gbp,
            )
        )
    statement = open_statement(
        source=claim,
        distributor=claim.system.distributor,
        payee=claim.system.operator,
        about=claim.system.name,
        from_date=pricing.from_date,
        to_date=pricing.to_date,
        items=items,
        working=_working(pricing),
        notes=[DRAFT_NOTICE],
        now=now,
    )
    return claim.calculations.create(
        statement=statement,
        inputs=pricing.inputs,
        from_date=pricing.from_date,
        to_date=pricing.to_date,
        rebate_gbp=pricing.total_gbp,
        stated_gbp=pricing.total_gbp - (replacing.rebate_gbp if replacing else 0),
        is_correction=replacing is not None,
        customers=list(lines.customer_rows(pricing)),
    )


def _working(pricing: Pricing) -> Working:
    steps = ["No customer was connected on any of these days."]
    if pricing.customers and pricing.inputs:
        tariffs = lines.tariffs_used(pricing)
        steps = [
            f"The network is Fully Settled, and connected at: {tariffs[0].connection.label}.",
            f"Source of the contributions and volumes for {pricing.year}: {pricing.inputs.source}",
            *(f"{tariff.group.name}. {tariff.working}" for tariff in tariffs),
        ]
    return Working("186 of DCP328", tuple(steps), tuple(lines.readings_used(pricing)))
