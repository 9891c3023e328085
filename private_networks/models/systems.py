"""The register of Licence Exempt Systems."""

from django.db import models
from django.urls import reverse

from casework.models import Organisation, User
from schedule32.dcp328.metering import Meter
from schedule32.dcp328.rebates import why_no_rebate
from schedule32.dcp328.terms import Arrangement, Connection
from schedule32.terms import Direction
from schedule32.working import Working


class LicenceExemptSystem(models.Model):
    """A private network. A Fully Settled one has no boundary meter, and so no boundary MPAN."""

    name = models.CharField(max_length=200)
    operator = models.ForeignKey(Organisation, on_delete=models.PROTECT, related_name="+")
    distributor = models.ForeignKey(Organisation, on_delete=models.PROTECT, related_name="+")
    connection = models.CharField(
        "level of connection", max_length=20, choices=Connection.choices()
    )
    arrangement = models.CharField(max_length=20, choices=Arrangement.choices())
    boundary_supplier = models.ForeignKey(
        Organisation, null=True, blank=True, on_delete=models.PROTECT, related_name="+"
    )
    boundary_mpan = models.CharField("boundary MPAN", max_length=13, blank=True)
    boundary_export_mpan = models.CharField("boundary export MPAN", max_length=13, blank=True)
    non_settlement_mpan = models.CharField("Non-Settlement MPAN", max_length=13, blank=True)
    non_settlement_export_mpan = models.CharField(
        "Non-Settlement export MPAN", max_length=13, blank=True
    )

    class Meta:
        ordering = ["name", "pk"]
        indexes = [models.Index(fields=["name", "id"], name="system_by_name")]
        verbose_name = "Licence Exempt System"
        verbose_name_plural = "Licence Exempt Systems"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("private-network", args=[self.pk])

    @property
    def no_rebate(self) -> Working | None:
        return why_no_rebate(Arrangement(self.arrangement), Connection(self.connection))

    @property
    def is_ehv(self) -> bool:
        return Connection(self.connection).is_ehv

    @property
    def is_fully_settled(self) -> bool:
        return self.arrangement == Arrangement.FULLY_SETTLED

    @property
    def needs_half_hours(self) -> bool:
        """Whether any charge rests on the flow at the boundary."""
        return self.is_ehv or not self.is_fully_settled

    @property
    def shares_its_charges(self) -> bool:
        """Whether 28.5 speaks of this system."""
        return self.is_ehv and self.arrangement != Arrangement.DIFFERENCE_METERING

    @property
    def boundary_mpans(self) -> set[str]:
        return {meter.mpan for meter in (*self.boundary_meters, *self.non_settlement_meters)}

    @property
    def boundary_meters(self) -> list[Meter]:
        return _meters(self.boundary_mpan, self.boundary_export_mpan)

    @property
    def non_settlement_meters(self) -> list[Meter]:
        return _meters(self.non_settlement_mpan, self.non_settlement_export_mpan)


class EmbeddedMeter(models.Model):
    """An MPAN inside a system, for a spell on one tariff."""

    system = models.ForeignKey(
        LicenceExemptSystem, on_delete=models.PROTECT, related_name="embedded_meters"
    )
    mpan = models.CharField(max_length=13, db_index=True)
    direction = models.CharField(max_length=6, choices=Direction.choices())
    customer = models.CharField(max_length=200, blank=True)
    supplier = models.CharField(max_length=200, blank=True)
    tariff = models.CharField(max_length=200, blank=True)
    installed_kva = models.DecimalField(max_digits=12, decimal_places=3, null=True, blank=True)
    connected_from = models.DateField()
    connected_to = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["mpan", "connected_from"]
        constraints = [
            models.UniqueConstraint(
                fields=["system", "mpan", "connected_from"], name="one_spell_from_a_day"
            )
        ]

    def __str__(self) -> str:
        return self.mpan

    @property
    def meter(self) -> Meter:
        return Meter(self.mpan, Direction(self.direction), self.connected_from, self.connected_to)


class SystemChange(models.Model):
    """Who changed a system's record or its data, and when."""

    system = models.ForeignKey(
        LicenceExemptSystem, on_delete=models.PROTECT, related_name="changes"
    )
    description = models.TextField()
    made_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.description


def _meters(importing: str, exporting: str) -> list[Meter]:
    pairs = ((importing, Direction.IMPORT), (exporting, Direction.EXPORT))
    return [Meter(mpan, direction) for mpan, direction in pairs if mpan]
