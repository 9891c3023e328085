"""The list that a distributor gives every Supplier (2.5, 3.5). It names no Registrant."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Exists, FilteredRelation, OuterRef, Q, QuerySet
from django.db.models.functions import Length

from banding.models import Allocation, Exclusion, Meter, Record
from casework.models import Organisation
from schedule32.bands import PriceControlPeriod
from schedule32.errors import InputError
from schedule32.mpan import CORE_LENGTH
from schedule32.terms import Tariff
from schedule32.working_days import ONE_DAY

LIST_HEADER = ("mpan", "band", "group", "tariff", "gsp_group", "llfc", "provisional_llfc")


def listed_meters(distributor: Organisation, period: PriceControlPeriod) -> QuerySet[Meter]:
    """Every MPAN on the network that has a band, or No Residual, as the period starts."""
    opening = Q(
        site__allocations__record=Record.BILLED,
        site__allocations__superseded_at=None,
        site__allocations__from_date=period.start_date,
    )
    return (
        _mpans(distributor)
        .alias(opening=FilteredRelation("site__allocations", condition=opening))
        .filter(Q(opening__isnull=False))
    )


def list_rows(distributor: Organisation, period: PriceControlPeriod) -> Iterator[tuple[Any, ...]]:
    groups = {tariff.value: tariff.group.value for tariff in Tariff}
    rows = listed_meters(distributor, period).values_list(  # type: ignore[misc]
        "pk", "opening__band", "opening__tariff", "site__gsp_group", "llfc", "provisional_llfc"
    )
    for mpan, band, tariff, *rest in rows.iterator(chunk_size=10_000):
        yield mpan, band, groups[tariff], tariff, *rest


def require_every_band(distributor: Organisation, period: PriceControlPeriod) -> None:
    """A site may have joined the register since the re-allocation."""
    missed = _mpans(distributor).filter(
        _is_banded_on(period.start_date - ONE_DAY),
        ~_is_banded_on(period.start_date),
        ~Exists(Exclusion.objects.on(period.start_date).filter(site=OuterRef("site"))),
    )
    if first := missed.first():
        raise InputError(
            f"{first} has no band from April {period.year}, and the list must cover every MPAN "
            f"({missed.count():,} missing in all). Re-allocate the sites again."
        )


def _mpans(distributor: Organisation) -> QuerySet[Meter]:
    meters = Meter.objects.filter(site__distributor=distributor)
    return meters.alias(digits=Length("identifier")).filter(digits=CORE_LENGTH)


def _is_banded_on(day: date) -> Exists:
    return Exists(Allocation.objects.on(day).filter(site=OuterRef("site")))
