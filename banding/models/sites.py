"""Sites and their meters. Each index is paid for 2.43 million times, so there are few."""

from django.db import models
from django.db.models import Q
from django.urls import reverse

from casework.models import Organisation
from schedule32 import terms
from schedule32.allocation import Settlement
from schedule32.mpan import is_msid
from schedule32.terms import GspGroup


class RegisteredIn(models.TextChoices):
    MPAS = "mpas", "MPAS"
    CMRS = "cmrs", "CMRS"


class Site(models.Model):
    """A Single Site (8.2)."""

    distributor = models.ForeignKey(
        Organisation, on_delete=models.PROTECT, related_name="connected_sites", db_index=False
    )
    customer = models.ForeignKey(
        Organisation,
        null=True,
        blank=True,
        on_delete=models.PROTECT,
        related_name="sites",
        db_index=False,
        help_text="Set only once the Customer's link to the site has been confirmed.",
    )
    lead_meter = models.CharField(
        "MPAN or MSID", max_length=13, help_text="The import meter by which the site is known."
    )
    reference = models.CharField(
        max_length=100, blank=True, help_text="The distributor's own reference for the site."
    )
    name = models.CharField(max_length=200, blank=True)
    address = models.CharField(max_length=300, blank=True)
    postcode = models.CharField(max_length=10, blank=True)
    gsp_group = models.CharField("GSP group", max_length=2, choices=GspGroup.choices())
    in_scotland = models.BooleanField("in Scotland")
    registered_in = models.CharField(max_length=4, choices=RegisteredIn)
    settlement = models.CharField(max_length=3, choices=Settlement.choices(), blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["distributor", "id"], name="site_by_distributor"),
            models.Index(
                fields=["customer", "id"],
                condition=Q(customer__isnull=False),
                name="site_by_customer",
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.meter_label

    def get_absolute_url(self) -> str:
        return reverse("site", args=[self.pk])

    @property
    def meter_label(self) -> str:
        return meter_label(self.lead_meter)


class Meter(models.Model):
    """A Metering Point, known by its MPAN core, or a Metering System, known by its MSID."""

    identifier = models.CharField("MPAN or MSID", max_length=13, primary_key=True)
    site = models.ForeignKey(Site, on_delete=models.PROTECT, related_name="meters")
    direction = models.CharField(
        max_length=6, choices=terms.Direction.choices(), default=terms.Direction.IMPORT.value
    )
    llfc = models.CharField("LLFC", max_length=3, blank=True)
    provisional_llfc = models.CharField(
        "provisional LLFC", max_length=3, blank=True, help_text="For the next period (2.5)."
    )

    class Meta:
        ordering = ["identifier"]

    def __str__(self) -> str:
        return meter_label(self.identifier)


class Keyword(models.Model):
    """A word of a site's name, or its postcode, so that a search never scans the register."""

    site = models.ForeignKey(Site, on_delete=models.CASCADE, related_name="keywords")
    word = models.CharField(max_length=40)

    class Meta:
        indexes = [models.Index(fields=["word", "site"], name="site_by_keyword")]

    def __str__(self) -> str:
        return self.word


def meter_label(identifier: str) -> str:
    return f"{'MSID' if is_msid(identifier) else 'MPAN'} {identifier}"


# Names from 0.1.0.
# Its callers may use Django's `.choices` and `.values`, which a Term does not have as lists.
Direction = models.TextChoices("Direction", {way.name: way.value for way in terms.Direction})  # type: ignore[call-overload]
