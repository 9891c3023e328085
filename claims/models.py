from django.db import models

from banding.models import Site
from banding.models.sites import meter_label
from casework.models import Case, Organisation
from schedule32.terms import Band, GspGroup, Tariff


class SiteClaim(Case):
    meter = models.CharField("MPAN or MSID", max_length=13, db_index=True)
    site = models.ForeignKey(Site, null=True, on_delete=models.PROTECT, related_name="+")
    distributor = models.ForeignKey(Organisation, on_delete=models.PROTECT, related_name="+")
    customer = models.ForeignKey(
        Organisation, null=True, on_delete=models.PROTECT, related_name="+"
    )
    customer_name = models.CharField(max_length=200)
    link_confirmed = models.BooleanField(default=False)
    # From the claimant's bill, until the distributor confirms or corrects them.
    site_name = models.CharField(max_length=200, blank=True)
    gsp_group = models.CharField(max_length=2, choices=GspGroup.choices(), blank=True)
    tariff = models.CharField(max_length=13, choices=Tariff.choices(), blank=True)
    billed_band = models.CharField(max_length=4, choices=Band.choices(), blank=True)
    registrant = models.ForeignKey(
        Organisation, null=True, on_delete=models.PROTECT, related_name="+"
    )

    class Meta:
        abstract = True

    @property
    def meter_label(self) -> str:
        return meter_label(self.meter)
