"""A reclassification of 2021, under paragraph 5."""

from django.db import models
from django_fsm import transition

from banding.models import Site
from casework.models import Case
from schedule32 import transitional
from schedule32.terms import Band, Tariff


class TransitionalState(models.TextChoices):
    DETERMINED = "determined"
    NOTIFIED = "notified"
    CHALLENGED = "challenged"
    AGREED = "agreed"
    BAND_STANDS = "band_stands"


_State = TransitionalState


class TransitionalCase(Case):
    site = models.ForeignKey(Site, on_delete=models.PROTECT, related_name="+")
    tariff = models.CharField(max_length=13, choices=Tariff.choices())
    certificate_date = models.DateField(null=True, blank=True)
    determined_band = models.CharField(max_length=4, choices=Band.choices())
    notified_date = models.DateField(null=True, blank=True)
    challenged_date = models.DateField(null=True, blank=True)
    band_sought = models.CharField(max_length=4, choices=Band.choices(), blank=True)
    challenge_reasons = models.TextField(blank=True)
    agreed_date = models.DateField(null=True, blank=True)
    agreed_band = models.CharField(max_length=4, choices=Band.choices(), blank=True)

    class Meta:
        verbose_name = "transitional reclassification"

    @transition("state", source=_State.DETERMINED, target=_State.NOTIFIED)
    def notify_registrants(self) -> None: ...

    @transition("state", source=_State.NOTIFIED, target=_State.CHALLENGED)
    def challenge(self) -> None: ...

    @transition("state", source=_State.CHALLENGED, target=_State.AGREED)
    def record_agreement(self) -> None: ...

    @transition("state", source=[_State.NOTIFIED, _State.CHALLENGED], target=_State.BAND_STANDS)
    def let_stand(self) -> None: ...

    @property
    def classified(self) -> transitional.Transition:
        return transitional.classify(self.certificate_date)

    @property
    def final_band(self) -> transitional.BandToUse | None:
        if self.state not in (_State.AGREED, _State.BAND_STANDS):
            return None
        return self.band_to_use()

    def band_to_use(self) -> transitional.BandToUse:
        agreed = Band(self.agreed_band) if self.agreed_band else None
        return transitional.band_to_use(determined=Band(self.determined_band), agreed=agreed)

    standing = final_band  # 0.1.0
