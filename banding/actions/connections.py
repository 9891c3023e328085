"""Allocating a new connection part of the way through a period (4.1, 4.2)."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils.timezone import localdate

from banding.actions.sites import create_site
from banding.models import Origin, Site
from banding.queries import boundaries_for, known_boundaries
from banding.spans import Finding
from schedule32.allocation import Meter, Settlement, allocate
from schedule32.bands import PriceControlPeriod, recorded_figure
from schedule32.terms import Tariff


def allocate_new_connection(
    *,
    connected_date: date,
    tariff: Tariff,
    settlement: Settlement | None,
    figures: Mapping[str, Decimal | None],
    now: datetime,
    **site: Any,
) -> Site:
    """Band a site that has no history, in every period that has boundaries.

    `figures` are fields of `schedule32.allocation.Meter`; `site` is passed to `create_site`.
    """
    boundaries = boundaries_for(PriceControlPeriod.containing(connected_date))
    meter = Meter(settlement=settlement, history={}, direction=None, **figures)
    allocation = allocate([meter], boundaries=boundaries[tariff.group], as_of=localdate(now))
    finding = Finding(
        from_date=connected_date,
        to_date=max(known_boundaries()).end_date,
        tariff=tariff,
        figure=recorded_figure(allocation.figure),
        months=allocation.months,
    )
    return create_site(
        billed=[finding],
        paragraph=allocation.basis,
        settlement=settlement or "",
        origin=Origin.DISTRIBUTOR,
        now=now,
        **site,
    )
