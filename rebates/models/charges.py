"""Charges that a distributor has added to those that ship."""

from django.db import models
from django.db.models import Q
from django_fsm import transition

from casework.models import Case, Organisation
from schedule32.charges import ChargingYear, Rate, RateKey, UnitRates
from schedule32.terms import Band, GspGroup, Tariff


class ChargeIssue(models.Model):
    """One issue of a distributor's charges for an area and year. It counts once accepted."""

    distributor = models.ForeignKey(
        Organisation, on_delete=models.PROTECT, related_name="charge_issues"
    )
    gsp_group = models.CharField("GSP group", max_length=2, choices=GspGroup.choices())
    start_year = models.PositiveSmallIntegerField()
    source = models.CharField(max_length=300)
    # The rest is what a workbook said of itself. Typed residuals have none of it.
    sha256 = models.CharField(max_length=64, blank=True)
    publisher = models.CharField(max_length=200, blank=True)
    status = models.CharField(max_length=40, blank=True)
    boundaries = models.JSONField(default=dict, blank=True)
    ehv_sites = models.JSONField("EHV sites", default=list, blank=True)
    warnings = models.JSONField(default=list, blank=True)
    version = models.PositiveSmallIntegerField(null=True, editable=False)
    accepted_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["gsp_group", "start_year", "version", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["distributor", "gsp_group", "start_year", "version"],
                name="one_issue_a_version",
            ),
            models.CheckConstraint(
                condition=Q(version=None, accepted_at=None)
                | Q(version__isnull=False, accepted_at__isnull=False),
                name="an_issue_is_numbered_when_accepted",
            ),
        ]

    def __str__(self) -> str:
        return f"{GspGroup(self.gsp_group).label} {self.year}"

    @property
    def year(self) -> ChargingYear:
        return ChargingYear(self.start_year)


class BandCharge(models.Model):
    issue = models.ForeignKey(ChargeIssue, on_delete=models.CASCADE, related_name="charges")
    tariff = models.CharField(max_length=13, choices=Tariff.choices())
    band = models.CharField(max_length=4, choices=Band.choices())
    fixed_p_day = models.DecimalField(max_digits=12, decimal_places=2)
    red_p_kwh = models.DecimalField(max_digits=9, decimal_places=3, null=True)
    amber_p_kwh = models.DecimalField(max_digits=9, decimal_places=3, null=True)
    green_p_kwh = models.DecimalField(max_digits=9, decimal_places=3, null=True)
    capacity_p_kva_day = models.DecimalField(max_digits=9, decimal_places=2, null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["issue", "tariff", "band"], name="one_charge_a_band")
        ]

    def __str__(self) -> str:
        return Tariff(self.tariff).name_in(Band(self.band))

    @property
    def key(self) -> RateKey:
        return self.issue.year, Tariff(self.tariff), Band(self.band)

    @property
    def rate(self) -> Rate:
        red, amber, green = self.red_p_kwh, self.amber_p_kwh, self.green_p_kwh
        return Rate(
            fixed_p_day=self.fixed_p_day,
            source=self.issue.source,
            unit_rates=(
                None
                if red is None or amber is None or green is None
                else UnitRates(red, amber, green)
            ),
            capacity_p_kva_day=self.capacity_p_kva_day,
        )


class Llfc(models.Model):
    """A line loss factor class, and the tariff and band that an issue gives it."""

    issue = models.ForeignKey(ChargeIssue, on_delete=models.CASCADE, related_name="llfcs")
    code = models.CharField(max_length=3, db_index=True)
    tariff = models.CharField(max_length=13, choices=Tariff.choices())
    band = models.CharField(max_length=4, choices=Band.choices(), blank=True)
    is_closed = models.BooleanField(default=False)

    class Meta:
        verbose_name = "LLFC"

    def __str__(self) -> str:
        return self.code


class ChargeImport(Case):
    """An issue on its way into use. Nothing is priced from it until it is accepted."""

    class State(models.TextChoices):
        CHECKING = "checking"
        ACCEPTED = "accepted"
        DISCARDED = "discarded"

    issue = models.OneToOneField(ChargeIssue, on_delete=models.PROTECT, related_name="case")
    differences = models.JSONField(
        default=list, blank=True, help_text="What the issue changed when it was accepted."
    )

    @transition("state", source=State.CHECKING, target=State.ACCEPTED)
    def accept(self) -> None: ...

    @transition("state", source=State.CHECKING, target=State.DISCARDED)
    def discard(self) -> None: ...
