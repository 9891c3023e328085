"""Claims, and what has been calculated under them."""

from datetime import date
from decimal import Decimal

from django.db.models import Max, QuerySet

from casework import access
from casework.kinds import kind_for
from casework.models import User
from private_networks.models import Calculation, LicenceExemptSystem, PrivateNetworkClaim


def claims_on(
    system: LicenceExemptSystem, user: User, today: date
) -> QuerySet[PrivateNetworkClaim]:
    visible = access.visible(kind_for(PrivateNetworkClaim), user, today)
    return visible.filter(system=system).order_by("-pk")


def open_claim_on(system: LicenceExemptSystem) -> PrivateNetworkClaim | None:
    return system.claims.filter(closed_at=None).first()


def last_day_rebated(system: LicenceExemptSystem) -> date | None:
    return Calculation.objects.filter(claim__system=system).aggregate(day=Max("to_date"))["day"]


def summaries() -> QuerySet[Calculation]:
    """Calculations without their long lists of customers."""
    return Calculation.objects.select_related("statement").defer("customers")


def calculations_of(claim: PrivateNetworkClaim) -> list[Calculation]:
    prefetched = getattr(claim, "calculation_list", None)
    return list(summaries().filter(claim=claim) if prefetched is None else prefetched)


def latest_calculations(claim: PrivateNetworkClaim) -> list[Calculation]:
    """The newest for each period."""
    return list({each.from_date: each for each in calculations_of(claim)}.values())


def total_stated(calculations: list[Calculation]) -> Decimal:
    return sum((each.stated_gbp for each in calculations), Decimal("0.00"))


# Names from 0.1.0.
standing_calculations = latest_calculations
