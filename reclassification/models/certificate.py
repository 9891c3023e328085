"""Reclassification as a Non-Final Demand Site, on a notification and a certificate (1.10, 5A)."""

from django.db import models
from django_fsm import transition

from casework.models import Organisation
from claims.models import SiteClaim
from schedule32.certification import Facility


class ReclassificationState(models.TextChoices):
    AWAITING_CERTIFICATE = "awaiting_certificate"
    AWAITING_NOTIFICATION = "awaiting_notification"
    SUBMITTED = "submitted"
    ACCEPTED = "accepted"
    RECLASSIFIED = "reclassified"
    ENDED = "ended"
    REJECTED = "rejected"
    DISPUTED = "disputed"
    WITHDRAWN = "withdrawn"


_State = ReclassificationState
_UNDECIDED = [_State.AWAITING_CERTIFICATE, _State.AWAITING_NOTIFICATION, _State.SUBMITTED]
IN_FORCE = [_State.ACCEPTED, _State.RECLASSIFIED]


class Reclassification(SiteClaim):
    facility = models.CharField(max_length=24, choices=Facility.choices())
    notified_date = models.DateField(null=True)
    description = models.TextField(blank=True)
    certificate_date = models.DateField(null=True, help_text="When the distributor received it.")
    certified_by = models.ForeignKey(
        Organisation, null=True, on_delete=models.PROTECT, related_name="+"
    )
    import_meters = models.JSONField(default=list)
    export_meters = models.JSONField(default=list)
    declaration = models.TextField(blank=True, help_text="The words that were signed.")
    signatory = models.CharField(max_length=200, blank=True)
    signatory_position = models.CharField(max_length=200, blank=True)
    decided_date = models.DateField(null=True)
    reasons = models.TextField(blank=True)
    registrants_told_date = models.DateField(null=True)
    registrants_told_late = models.BooleanField(default=False)

    @transition("state", source=_State.AWAITING_CERTIFICATE, target=_State.SUBMITTED)
    def add_certificate(self) -> None:
        """5A.1"""

    @transition("state", source=_State.AWAITING_NOTIFICATION, target=_State.SUBMITTED)
    def add_notification(self) -> None:
        """5A.1"""

    @transition("state", source=_State.SUBMITTED, target=_State.ACCEPTED)
    def accept(self) -> None:
        """5A.1"""

    @transition("state", source=_State.ACCEPTED, target=_State.RECLASSIFIED)
    def notify_registrants(self) -> None:
        """5A.2(a)"""

    @transition("state", source=IN_FORCE, target=_State.ENDED)
    def end(self) -> None:
        """1.10"""

    @transition("state", source=_UNDECIDED, target=_State.REJECTED)
    def reject(self) -> None:
        """1.10"""

    @transition("state", source=_UNDECIDED, target=_State.WITHDRAWN)
    def withdraw(self) -> None:
        """5A.1"""

    @transition("state", source=_State.REJECTED, target=_State.DISPUTED)
    def raise_dispute(self) -> None:
        """7.3. The disputes app declares the action."""
