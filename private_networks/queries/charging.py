"""Who is charged for a system, on which units, and in what shares."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby
from operator import attrgetter

from private_networks import options
from private_networks.models import BoundaryTariff, LicenceExemptSystem
from private_networks.queries.systems import meters_between
from schedule32.dcp328.metering import Basis, DayFlow, Metering, flow_on, who_is_charged
from schedule32.dcp328.sharing import Sharing, share_boundary_charge
from schedule32.dcp328.terms import Arrangement, Connection


def basis_of_charge(system: LicenceExemptSystem, first: date, last: date) -> Basis:
    metering = Metering(
        Arrangement(system.arrangement),
        Connection(system.connection),
        embedded=[row.meter for row in meters_between(system, first, last)],
        boundary=system.boundary_meters,
        non_settlement=system.non_settlement_meters,
    )
    return who_is_charged(metering, units=options.charged_units(), data=options.boundary_data())


def daily_flows(
    system: LicenceExemptSystem, basis: Basis, first: date, last: date
) -> list[DayFlow]:
    """Every day in the range, with or without data. Only a day's readings are held at a time."""
    rows = system.meter_days.filter(date__range=(first, last)).order_by("date").iterator()
    flows = {
        day: flow_on(day, basis, {row.mpan: row.readings for row in of_the_day})
        for day, of_the_day in groupby(rows, key=attrgetter("date"))
    }
    return [flows.get(day) or flow_on(day, basis, {}) for day in _days(first, last)]


def sharing_on(system: LicenceExemptSystem, tariff: BoundaryTariff, day: date) -> Sharing:
    """Among the customers connected on the day."""
    meters = meters_between(system, day, day).filter(direction=tariff.direction)
    return share_boundary_charge(tariff.charge, dict(meters.values_list("mpan", "installed_kva")))


def _days(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days=offset) for offset in range((last - first).days + 1))
