"""What the distributor supplies. A `year` is the one in which a charging year starts."""

from collections.abc import Iterable
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from django.db import models

from casework.models import Organisation, User
from private_networks.models.systems import LicenceExemptSystem
from schedule32.charges import ChargingYear
from schedule32.dcp328.sharing import BoundaryCharge
from schedule32.dcp328.tariffs import CustomerGroup, Forecast, Rates
from schedule32.dcp328.terms import Level
from schedule32.terms import Direction


class TariffInputs(models.Model):
    """A year's contributions and volume forecast. The newest upload for a year is in use."""

    distributor = models.ForeignKey(Organisation, on_delete=models.PROTECT, related_name="+")
    year = models.PositiveSmallIntegerField()
    source = models.CharField(max_length=300)
    tariffs = models.JSONField()
    uploaded_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField()

    class Meta:
        ordering = ["-year", "-pk"]
        verbose_name_plural = "tariff inputs"

    def __str__(self) -> str:
        return f"{self.distributor} {self.charging_year}"

    @property
    def charging_year(self) -> ChargingYear:
        return ChargingYear(self.year)

    @property
    def groups(self) -> list[CustomerGroup]:
        return [
            CustomerGroup(
                tariff["name"],
                {
                    Level(level): Rates(**_numbers(rates))
                    for level, rates in tariff["levels"].items()
                },
                Forecast(**_numbers(tariff["forecast"])),
            )
            for tariff in self.tariffs
        ]

    @staticmethod
    def stored(groups: Iterable[CustomerGroup]) -> list[dict[str, Any]]:
        return [
            {
                "name": group.name,
                "levels": {level: _texts(rates) for level, rates in group.contributions.items()},
                "forecast": _texts(group.forecast),
            }
            for group in groups
        ]


class SiteUsage(models.Model):
    """A site-specific customer's units and bill, for its days in one charging year (88F)."""

    system = models.ForeignKey(LicenceExemptSystem, on_delete=models.PROTECT, related_name="usage")
    mpan = models.CharField(max_length=13)
    from_date = models.DateField()
    to_date = models.DateField()
    red_kwh = models.DecimalField(max_digits=15, decimal_places=3)
    amber_kwh = models.DecimalField(max_digits=15, decimal_places=3)
    green_kwh = models.DecimalField(max_digits=15, decimal_places=3)
    billed_gbp = models.DecimalField(max_digits=14, decimal_places=2)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["system", "mpan", "from_date", "to_date"], name="one_usage_a_spell"
            )
        ]

    def __str__(self) -> str:
        return f"{self.mpan} from {self.from_date}"


class MeterDay(models.Model):
    """One MPAN's half-hourly kWh for a day, as strings. A period with no reading is null."""

    system = models.ForeignKey(
        LicenceExemptSystem, on_delete=models.PROTECT, related_name="meter_days", db_index=False
    )
    date = models.DateField()
    mpan = models.CharField(max_length=13)
    kwh = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["system", "date", "mpan"], name="one_day_a_meter")
        ]

    def __str__(self) -> str:
        return f"{self.mpan} on {self.date}"

    @property
    def readings(self) -> list[Decimal | None]:
        return [None if value is None else Decimal(value) for value in self.kwh]


class BoundaryTariff(models.Model):
    """The EDCM's charges at an EHV system's boundary, for one year and direction (28.2)."""

    system = models.ForeignKey(
        LicenceExemptSystem, on_delete=models.PROTECT, related_name="boundary_tariffs"
    )
    year = models.PositiveSmallIntegerField()
    direction = models.CharField(max_length=6, choices=Direction.choices())
    fixed_p_day = models.DecimalField(max_digits=13, decimal_places=3)
    residual_p_day = models.DecimalField(max_digits=13, decimal_places=3)
    sole_use_p_day = models.DecimalField(max_digits=13, decimal_places=3)
    capacity_p_kva_day = models.DecimalField(max_digits=9, decimal_places=3)
    agreed_kva = models.DecimalField(max_digits=12, decimal_places=3)

    class Meta:
        ordering = ["-year", "-direction"]
        constraints = [
            models.UniqueConstraint(
                fields=["system", "year", "direction"], name="one_boundary_tariff"
            )
        ]

    def __str__(self) -> str:
        return f"{self.direction} charges for {ChargingYear(self.year)}"

    @property
    def charge(self) -> BoundaryCharge:
        return BoundaryCharge(
            Direction(self.direction),
            fixed_p_day=self.fixed_p_day,
            capacity_p_kva_day=self.capacity_p_kva_day,
            agreed_kva=self.agreed_kva,
            residual_p_day=self.residual_p_day,
            sole_use_p_day=self.sole_use_p_day,
        )


def _texts(figures: Rates | Forecast) -> dict[str, str | None]:
    return {name: None if value is None else str(value) for name, value in asdict(figures).items()}


def _numbers(texts: dict[str, str | None]) -> dict[str, Any]:
    return {name: None if text is None else Decimal(text) for name, text in texts.items()}
