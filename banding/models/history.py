"""Dated periods. Those that stand never overlap, and one is superseded, never overwritten."""

from datetime import date
from typing import Self, TypeVar

from django.db import models
from django.db.models import F, Q

from banding.models.sites import Meter, Site
from casework.models import Organisation, User
from schedule32.terms import Band, Classification, Group, Tariff

_Period = TypeVar("_Period", bound="DatedPeriod")


class Origin(models.TextChoices):
    LOAD = "load", "Loaded from the distributor's file"
    DISTRIBUTOR = "distributor", "Entered by the distributor"
    BILL = "bill", "Taken from a bill, and confirmed by the distributor"
    CASE = "case", "Changed by a decision"


class Record(models.TextChoices):
    BILLED = "billed", "What was billed"
    CORRECTION = "correction", "What was later found correct"


class DatedPeriods(models.QuerySet[_Period]):
    def unsuperseded(self) -> Self:
        return self.filter(superseded_at=None)

    def touching(self, from_date: date, to_date: date | None) -> Self:
        return self.filter(
            Q(to_date=None) | Q(to_date__gte=from_date), from_date__lte=to_date or date.max
        )

    def on(self, day: date) -> Self:
        return self.unsuperseded().touching(day, day)

    standing = unsuperseded  # 0.1.0


class DatedPeriod(models.Model):
    from_date = models.DateField()
    to_date = models.DateField(null=True, blank=True, help_text="The last day, if there is one.")
    origin = models.CharField(max_length=12, choices=Origin)
    reference = models.CharField(
        max_length=30, blank=True, help_text="The case or load behind it. May be confidential."
    )
    note = models.TextField(blank=True)
    recorded_at = models.DateTimeField()
    superseded_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=Q(to_date=None) | Q(to_date__gte=F("from_date")),
                name="%(class)s_ends_after_it_starts",
            )
        ]


class Allocation(DatedPeriod):
    """A site's band for some days of one price control period.

    The correct history is the billed one with the corrections laid over it.
    """

    site = models.ForeignKey(Site, on_delete=models.PROTECT, related_name="allocations")
    record = models.CharField(max_length=10, choices=Record)
    to_date = models.DateField()
    classification = models.CharField(max_length=16, choices=Classification.choices())
    tariff = models.CharField(max_length=13, choices=Tariff.choices())
    band = models.CharField(max_length=4, choices=Band.choices())
    figure = models.DecimalField(
        max_digits=18, decimal_places=6, null=True, blank=True, help_text="In kVA, or kWh a year."
    )
    months = models.PositiveSmallIntegerField(null=True, blank=True)
    meters = models.PositiveIntegerField(
        null=True, blank=True, help_text="How many import meters, where the site had several."
    )
    paragraph = models.CharField(max_length=16, blank=True)

    objects = DatedPeriods["Allocation"].as_manager()

    def __str__(self) -> str:
        return f"{self.get_band_display()} from {self.from_date} to {self.to_date}"

    @property
    def group(self) -> Group:
        return Tariff(self.tariff).group


class Exclusion(DatedPeriod):
    """A period for which a registered site is unmetered or domestic, and has no band (1.2, 1.4)."""

    site = models.ForeignKey(Site, on_delete=models.PROTECT, related_name="exclusions")
    to_date = models.DateField()
    classification = models.CharField(max_length=16, choices=Classification.choices())

    objects = DatedPeriods["Exclusion"].as_manager()

    def __str__(self) -> str:
        return f"{self.get_classification_display()} from {self.from_date} to {self.to_date}"


class Registration(DatedPeriod):
    """The Supplier or CVA Registrant of a meter."""

    meter = models.ForeignKey(Meter, on_delete=models.PROTECT, related_name="registrations")
    # Repeats the meter's site, so that a Registrant's list of sites is read from one index.
    site = models.ForeignKey(
        Site, on_delete=models.PROTECT, related_name="+", db_index=False, db_constraint=False
    )
    registrant = models.ForeignKey(
        Organisation, on_delete=models.PROTECT, related_name="registrations", db_index=False
    )

    objects = DatedPeriods["Registration"].as_manager()

    class Meta(DatedPeriod.Meta):
        indexes = [models.Index(fields=["registrant", "site"], name="site_by_registrant")]

    def __str__(self) -> str:
        return f"{self.registrant} from {self.from_date}"


class Detail(models.TextChoices):
    NAME = "name", "Name"
    ADDRESS = "address", "Address"
    POSTCODE = "postcode", "Postcode"
    IN_SCOTLAND = "in_scotland", "In Scotland"
    REFERENCE = "reference", "Distributor’s reference"
    GSP_GROUP = "gsp_group", "GSP group"
    SETTLEMENT = "settlement", "Settlement"
    DIRECTION = "direction", "Direction"
    LLFC = "llfc", "LLFC"


class SiteChange(models.Model):
    """One detail of a site, or of its `meter`, as a person or a load changed it."""

    site = models.ForeignKey(Site, on_delete=models.PROTECT, related_name="changes")
    meter = models.CharField(max_length=13, blank=True)
    detail = models.CharField(max_length=12, choices=Detail)
    before = models.CharField(max_length=300, blank=True)
    after = models.CharField(max_length=300, blank=True)
    user = models.ForeignKey(
        User, null=True, blank=True, on_delete=models.PROTECT, related_name="+", db_index=False
    )
    reference = models.CharField(max_length=30, blank=True, help_text="The load behind it.")
    recorded_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.get_detail_display()}: {self.before} to {self.after}"
