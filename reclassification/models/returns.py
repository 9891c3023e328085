"""A site that has stopped qualifying goes back to Final Demand (1.10, 4)."""

from django.db import models
from django_fsm import transition

from claims.models import SiteClaim
from reclassification.models.fields import figure_field
from schedule32.allocation import Basis
from schedule32.terms import Band


class ReturnState(models.TextChoices):
    REPORTED = "reported"
    RETURNED = "returned"
    DISMISSED = "dismissed"


class FinalDemandReturn(SiteClaim):
    stopped_date = models.DateField()
    explanation = models.TextField()
    decided_date = models.DateField(null=True)
    reasons = models.TextField(blank=True)
    figure = figure_field(null=True)
    basis = models.CharField(max_length=16, choices=Basis.choices(), blank=True)
    new_band = models.CharField(max_length=4, choices=Band.choices(), blank=True)
    working = models.TextField(blank=True)
    notified_date = models.DateField(null=True, help_text="When the Registrant was told.")

    class Meta:
        verbose_name = "return to Final Demand"
        verbose_name_plural = "returns to Final Demand"

    @transition("state", source=ReturnState.REPORTED, target=ReturnState.RETURNED)
    def allocate(self) -> None:
        """4.3"""

    @transition("state", source=ReturnState.REPORTED, target=ReturnState.DISMISSED)
    def dismiss(self) -> None:
        """1.10"""
