"""A system's tariffs, and its customers' rebates for some days of one charging year."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from casework.models import Organisation
from private_networks import options
from private_networks.models import EmbeddedMeter, LicenceExemptSystem, SiteUsage, TariffInputs
from private_networks.queries.systems import meters_between
from schedule32.charges import ChargingYear
from schedule32.dcp328.rebates import (
    Rebate,
    aggregated_rebate,
    days_rebated,
    for_part_of_the_year,
    site_specific_rebate,
)
from schedule32.dcp328.tariffs import PrivateTariff, Usage, private_tariff, tariff_key
from schedule32.dcp328.terms import Connection
from schedule32.errors import InputError
from schedule32.working import long_date


@dataclass(frozen=True)
class CustomerRebate:
    meter: EmbeddedMeter
    tariff: PrivateTariff
    from_date: date
    to_date: date
    rebate: Rebate
    is_site_specific: bool

    @property
    def days(self) -> int:
        return (self.to_date - self.from_date).days + 1


@dataclass(frozen=True)
class Pricing:
    from_date: date
    to_date: date
    inputs: TariffInputs | None
    customers: list[CustomerRebate]
    missing: list[str]

    @property
    def year(self) -> ChargingYear:
        return ChargingYear.containing(self.from_date)

    @property
    def total_gbp(self) -> Decimal | None:
        """There is no total while anything is missing."""
        if self.missing:
            return None
        return sum((customer.rebate.rebate_gbp for customer in self.customers), Decimal("0.00"))


def inputs_in_use(distributor: Organisation, year: ChargingYear) -> TariffInputs | None:
    return TariffInputs.objects.filter(distributor=distributor, year=year.start_year).first()


def years_with_inputs(distributor: Organisation) -> list[ChargingYear]:
    uploads = TariffInputs.objects.filter(distributor=distributor).order_by("-year")
    return [ChargingYear(year) for year in uploads.values_list("year", flat=True).distinct()]


def tariffs_at(inputs: TariffInputs, connection: Connection) -> list[PrivateTariff]:
    days = inputs.charging_year.days
    return [private_tariff(group, connection, days=days) for group in inputs.groups]


def price_system(system: LicenceExemptSystem, from_date: date, to_date: date) -> Pricing:
    """Both dates fall in one charging year."""
    year = ChargingYear.containing(from_date)
    inputs = inputs_in_use(system.distributor, year)
    meters = list(meters_between(system, from_date, to_date))
    customers: list[CustomerRebate] = []
    missing = []
    if reason := system.no_rebate:
        missing.append(str(reason))
    elif not meters and not system.embedded_meters.exists():
        missing.append("The system's embedded MPANs have not been listed.")
    elif meters and inputs is None:
        missing.append(
            f"The distributor has not uploaded its contributions and volumes for {year}."
        )
    elif inputs is not None:
        pricer = _Pricer(system, inputs)
        for meter in meters:
            days = days_rebated(
                year_start=from_date,
                year_end=to_date,
                start_date=options.start_date(),
                connected_from=meter.connected_from,
                connected_to=meter.connected_to,
            )
            try:
                if days:
                    customers.append(pricer.price(meter, *days))
            except InputError as error:
                missing.append(str(error))
    return Pricing(from_date, to_date, inputs, customers, missing)


class _Pricer:
    def __init__(self, system: LicenceExemptSystem, inputs: TariffInputs) -> None:
        self.year = year = inputs.charging_year
        tariffs = tariffs_at(inputs, Connection(system.connection))
        self.tariffs = {tariff_key(tariff.group.name): tariff for tariff in tariffs}
        self.yearly = {
            key: aggregated_rebate(tariff)
            for key, tariff in self.tariffs.items()
            if not tariff.group.site_specific
        }
        self.bills: dict[str, list[SiteUsage]] = defaultdict(list)
        for bill in system.usage.filter(from_date__range=(year.first_date, year.last_date)):
            self.bills[bill.mpan].append(bill)
        self.elsewhere = _claimed_elsewhere(system)

    def price(self, meter: EmbeddedMeter, first: date, last: date) -> CustomerRebate:
        key, days = tariff_key(meter.tariff), (last - first).days + 1
        if any(max(first, start) <= min(last, end) for start, end in self.elsewhere[meter.mpan]):
            raise InputError(
                f"MPAN {meter.mpan} is also on another network's accepted claim for some of these "
                "days, and cannot be rebated twice."
            )
        if not key:
            raise InputError(f"MPAN {meter.mpan} has no tariff in the list of embedded MPANs.")
        if (tariff := self.tariffs.get(key)) is None:
            raise InputError(
                f"MPAN {meter.mpan} is on '{meter.tariff}', which is not among the distributor's "
                f"contributions for {self.year}."
            )
        if yearly := self.yearly.get(key):
            rebate = for_part_of_the_year(yearly, days=days, days_in_year=self.year.days)
        else:
            usage, billed = self._billed(meter.mpan, first, last)
            rebate = site_specific_rebate(tariff, usage, billed_gbp=billed)
        return CustomerRebate(meter, tariff, first, last, rebate, is_site_specific=not yearly)

    def _billed(self, mpan: str, first: date, last: date) -> tuple[Usage, Decimal]:
        """Bills never overlap, so those within the days cover them if they are as long."""
        bills = [b for b in self.bills[mpan] if first <= b.from_date and b.to_date <= last]
        days = (last - first).days + 1
        covered = sum((bill.to_date - bill.from_date).days + 1 for bill in bills)
        if covered < days:
            raise InputError(
                f"MPAN {mpan} is site-specific, and needs its usage and the amount billed for "
                f"exactly {long_date(first)} to {long_date(last)}. Its bills within those "
                f"{days} days cover {covered}."
            )
        red, amber, green, billed = (
            sum((getattr(bill, name) for bill in bills), Decimal(0))
            for name in ("red_kwh", "amber_kwh", "green_kwh", "billed_gbp")
        )
        return Usage(red, amber, green, days), billed


def _claimed_elsewhere(system: LicenceExemptSystem) -> dict[str, list[tuple[date, date]]]:
    """The days on which each of a system's MPANs earns a rebate for some other system."""
    others = EmbeddedMeter.objects.filter(
        mpan__in=system.embedded_meters.values("mpan"), system__claims__from_date__isnull=False
    ).exclude(system=system)
    spells = defaultdict(list)
    for mpan, connected, left, accepted, ended in others.values_list(
        "mpan",
        "connected_from",
        "connected_to",
        "system__claims__from_date",
        "system__claims__end_date",
    ):
        assert accepted is not None
        spells[mpan].append((max(connected, accepted), min(left or date.max, ended or date.max)))
    return spells
