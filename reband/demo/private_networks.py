"""Invented private networks of each arrangement, with claims at every stage."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from django.core.files.base import ContentFile

from casework.forms import as_form_data
from casework.tables import csv_chunks
from private_networks import options
from private_networks.actions import register, uploads
from private_networks.forms import systems as forms
from private_networks.models import LicenceExemptSystem, PrivateNetworkClaim
from private_networks.system_files import HALF_HOURS, METERS, USAGE
from private_networks.tariff_files import CONTRIBUTIONS, VOLUMES
from reband.demo.cast import Demo
from schedule32.charges import ChargingYear
from schedule32.dcp328.metering import periods_in
from schedule32.working_days import LONDON

_SOURCE = (
    "The contributions are invented for this demo. The volumes are Western Power Distribution's "
    "CDCM forecast for the South West in 2022/23."
)
_HOMES, _SHOPS = "Domestic Aggregated", "Non-Domestic Aggregated Band 2"
_WORKS, _SOLAR = "LV Site Specific Band 2", "LV Generation Site Specific"
_VOLUMES = (
    (_HOMES, "394056.978", "2272941.711", "2575955.061", "1491636.917", "", ""),
    (_SHOPS, "24067.395", "198189.310", "158514.656", "47968.494", "", ""),
    (_WORKS, "28983.570", "208088.420", "178073.504", "2619.818", "277023.415", "43836.097"),
    (_SOLAR, "3867.637", "33839.103", "28793.329", "861.474", "", "5860.343"),
)
_AGGREGATED = (
    "ehv-network 6 0.4 0.05 0 0 0",
    "hv-network 3 0.3 0.03 0 0 0",
    "lv-substation 1.5 0.15 0.01 0 0 0",
    "lv-network 0 0 0 4 0 0",
    "lv-customer 0 0 0 5 0 0",
)
_INVENTED_CONTRIBUTIONS = {
    _HOMES: (*_AGGREGATED, "residual 0 0 0 20 0 0"),
    _SHOPS: (*_AGGREGATED, "residual 0 0 0 45 0 0"),
    _WORKS: (
        "ehv-network 5 0.3 0.04 0 0 0.05",
        "hv-network 2 0.2 0.02 0 1 0.03",
        "lv-substation 0 0 0 0 1 0.01",
        "lv-network 0 0 0 0 1.5 0.01",
        "lv-customer 0 0 0 15 0 0",
        "residual 0 0 0 700 0 0",
    ),
    _SOLAR: ("ehv-network -4 -0.3 -0.04 0 0 0.05", "hv-network -2 -0.2 -0.02 0 0 0.03"),
}


def load(demo: Demo) -> None:
    year = ChargingYear(ChargingYear.containing(demo.today).start_year - 1)
    earlier = ChargingYear(year.start_year - 1)
    began = datetime.combine(earlier.first_date, time(10), LONDON)
    for each in (earlier, year, ChargingYear(year.start_year + 1)):
        _upload_contributions(demo, each, began)
    maker = _Maker(demo, began)
    if options.start_date() <= earlier.first_date:
        _running_claims(maker, earlier, year)
    _unaccepted_claims(maker, year)
    _metered_systems(maker)
    _ehv_system(maker)


class _Maker:
    def __init__(self, demo: Demo, began: datetime) -> None:
        self.demo, self.began, self.since = demo, began, began.date()
        self.by_distributor: dict[str, Any] = {"user": demo.people["distributor"], "now": began}

    def system(self, name: str, connection: str, **details: Any) -> LicenceExemptSystem:
        data = {
            "name": f"Invented {name}",
            "operator": self.demo.people["operator"].email,
            "connection": connection,
            "arrangement": "fully-settled",
            **details,
        }
        form = forms.SystemForm(*as_form_data(data), user=self.by_distributor["user"])
        return register.save_system(form=form, **self.by_distributor)

    def meter(
        self,
        tariff: str,
        customer: str,
        kva: int,
        first: date | None = None,
        last: date | None = None,
    ) -> list[Any]:
        direction = "export" if tariff == _SOLAR else "import"
        supplier = self.demo.organisation("supplier").name
        mpan = self.demo.mpan()
        return [mpan, first or self.since, last, direction, tariff, kva, customer, supplier]

    def homes(self, count: int) -> list[list[Any]]:
        return [self.meter(_HOMES, f"Flat {n}", 15) for n in range(1, count + 1)]

    def upload(
        self,
        system: LicenceExemptSystem,
        name: str,
        rows: Iterable[Any],
        at: datetime | None = None,
    ) -> None:
        columns = {"meters": METERS, "usage": USAGE, "half-hours": HALF_HOURS}[name]
        uploads.upload_table(
            upload=uploads.upload_named(name),
            system=system,
            form=forms.FileForm(*as_form_data({"file": _file(name, columns, rows)})),
            user=self.by_distributor["user"],
            now=at or self.began,
        )

    def claim(
        self, name: str, connection: str, meters: list[Any], since: date, at: datetime
    ) -> Any:
        system = self.system(name, connection)
        self.upload(system, "meters", meters)
        return self.demo.open(
            PrivateNetworkClaim,
            "apply",
            "operator",
            at,
            system=system,
            fully_settled_since=since,
            explanation="The boundary meter was taken out when the last tenant chose a Supplier.",
            evidence=[self.demo.file("Metering diagram")],
        )


def _running_claims(maker: _Maker, earlier: ChargingYear, year: ChargingYear) -> None:
    demo, reason = maker.demo, "Every MPAN is registered, and the boundary has no meter."
    works = maker.meter(_WORKS, "Notional Engineering", 200)
    mixed = [
        *maker.homes(24),
        *(maker.meter(_SHOPS, f"Unit {n}", 40) for n in range(1, 5)),
        maker.meter(_HOMES, "Flat 25", 15, first=date(earlier.start_year, 10, 1)),
        maker.meter(_SHOPS, "Unit 5", 40, last=date(year.start_year, 8, 31)),
        works,
    ]
    claim = maker.claim("Quayside", "hv-network", mixed, earlier.first_date, maker.began)
    demo.act(claim, "accept", "distributor", maker.began + timedelta(days=7), reason=reason)
    for each in (earlier, year):
        after = min(datetime.combine(each.last_date + timedelta(days=1), time(9), LONDON), demo.now)
        bill = [works[0], each.first_date, each.last_date, 12000, 80000, 70000, "5130.40"]
        maker.upload(claim.system, "usage", [bill], at=after)
        demo.act(claim, "open_calculation", None, after)
        demo.act(claim, "calculate", "distributor", after)

    claim = maker.claim("Maltings", "lv-substation", maker.homes(12), year.first_date, demo.ago(9))
    demo.act(claim, "accept", "distributor", demo.ago(3), reason=reason)

    claim = maker.claim("Marina", "lv-network", maker.homes(6), earlier.first_date, demo.ago(60))
    demo.act(claim, "accept", "distributor", demo.ago(55), reason=reason)
    ending = {"end_date": date(earlier.start_year, 12, 31), "reason": "The marina was sold."}
    demo.act(claim, "end", "operator", demo.ago(54), **ending)
    demo.act(claim, "calculate", "distributor", demo.ago(50))


def _unaccepted_claims(maker: _Maker, year: ChargingYear) -> None:
    demo, since = maker.demo, year.first_date
    maker.claim("Science Park", "hv-network", maker.homes(8), since, demo.ago(4))
    claim = maker.claim("Holiday Village", "lv-network", maker.homes(5), since, demo.ago(40))
    reason = "Three chalets are still supplied through the operator's own meter."
    demo.act(claim, "refuse", "distributor", demo.ago(32), reason=reason)
    claim = maker.claim("Arcade", "lv-network", maker.homes(3), since, demo.ago(25))
    demo.act(claim, "withdraw", "operator", demo.ago(22), reason="One shop has no Supplier yet.")


def _metered_systems(maker: _Maker) -> None:
    demo = maker.demo
    for name, arrangement in (("Airfield", "difference-metering"), ("Docks", "shared-metering")):
        boundary, whole = demo.mpan(), demo.mpan()
        system = maker.system(
            name,
            "hv-network",
            arrangement=arrangement,
            boundary_supplier=demo.organisation("supplier"),
            boundary_mpan=boundary,
            non_settlement_mpan=whole,
        )
        tenant = maker.meter(_WORKS, "Notional Freight", 300)
        maker.upload(system, "meters", [tenant])
        rows = list(_readings(demo, {boundary: 90, tenant[0]: 40, whole: 130}))
        if arrangement == "shared-metering":
            rows = [row for row in rows if (row[1].day, row[2]) != (9, 17)]
        maker.upload(system, "half-hours", rows, at=demo.now)


def _ehv_system(maker: _Maker) -> None:
    demo, system = maker.demo, maker.system("Energy Park", "ehv-network")
    meters = [
        maker.meter(_WORKS, "Notional Castings", 6000),
        maker.meter(_WORKS, "Pretend Data Hall", 3500),
        maker.meter(_SOLAR, "Fictive Wind", 2000),
    ]
    maker.upload(system, "meters", meters)
    typical = {meter[0]: meter[5] // 5 for meter in meters}
    maker.upload(system, "half-hours", _readings(demo, typical), at=demo.now)
    for direction, residual, capacity, kva in (
        ("import", 42000, "1.35", 8000),
        ("export", 0, "0.05", 2000),
    ):
        charges = {
            "charging_year": str(ChargingYear.containing(demo.today)),
            "direction": direction,
            "fixed_p_day": 900,
            "residual_p_day": residual,
            "sole_use_p_day": 1250,
            "capacity_p_kva_day": capacity,
            "agreed_kva": kva,
        }
        form = forms.BoundaryTariffForm(charges)
        register.set_boundary_tariff(
            system=system, form=form, user=demo.people["distributor"], now=demo.now
        )


def _readings(demo: Demo, typical_kwh: dict[str, int]) -> Iterator[list[Any]]:
    """For the last whole October, which has a day of 50 periods."""
    year = demo.today.year - (demo.today.month <= 10)
    for day in (date(year, 10, number) for number in range(1, 32)):
        for period in range(1, periods_in(day) + 1):
            shape = Decimal("1.3") if 16 <= period <= 36 and day.weekday() < 5 else Decimal("0.7")
            yield from ([mpan, day, period, kwh * shape] for mpan, kwh in typical_kwh.items())


def _upload_contributions(demo: Demo, year: ChargingYear, at: datetime) -> None:
    rows = [
        [tariff, level, *map(Decimal, rates)]
        for tariff, levels in _INVENTED_CONTRIBUTIONS.items()
        for level, *rates in map(str.split, levels)
    ]
    files = {
        "contributions": _file("contributions", CONTRIBUTIONS, rows),
        "volumes": _file("volumes", VOLUMES, _VOLUMES),
    }
    form = forms.TariffInputsForm(*as_form_data({"year": year, "source": _SOURCE, **files}))
    uploads.upload_tariff_inputs(form=form, user=demo.people["distributor"], now=at)


def _file(name: str, columns: Sequence[Any], rows: Iterable[Sequence[object]]) -> Any:
    content = b"".join(csv_chunks([column.name for column in columns], rows))
    return ContentFile(content, name=f"invented-{name}.csv")
