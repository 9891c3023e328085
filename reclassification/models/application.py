"""An application for a new band in exceptional circumstances (6)."""

from django.db import models
from django_fsm import RETURN_VALUE, transition

from claims.models import SiteClaim
from reclassification.models.fields import figure_field
from schedule32.exceptional import Evidence, Ground, missing_evidence
from schedule32.reallocation import Request
from schedule32.terms import Band, Tariff


class ApplicationState(models.TextChoices):
    SUBMITTED = "submitted"
    AWAITING_INFORMATION = "awaiting_information"
    APPROVED = "approved"
    UNCHANGED = "unchanged"
    REFUSED = "refused"
    DISPUTED = "disputed"
    WITHDRAWN = "withdrawn"


_State = ApplicationState
_UNDECIDED = [_State.SUBMITTED, _State.AWAITING_INFORMATION]


class Application(SiteClaim):
    ground = models.CharField(max_length=12, choices=Ground.choices())
    started_by_distributor = models.BooleanField(default=False)
    allocated_on = figure_field(null=True, help_text="As the applicant gave it.")
    new_figure = figure_field()
    new_tariff = models.CharField(max_length=13, choices=Tariff.choices(), blank=True)
    explanation = models.TextField(blank=True)
    evidence_held = models.JSONField(default=list, help_text="Which documents of 6.2 have come.")
    information_wanted = models.TextField(blank=True)
    decided_date = models.DateField(null=True)
    reasons = models.TextField(blank=True)
    # What the distributor approved it on. The register moves on, and these do not.
    baseline = figure_field(null=True)
    previous_tariff = models.CharField(max_length=13, choices=Tariff.choices(), blank=True)
    previous_band = models.CharField(max_length=4, choices=Band.choices(), blank=True)
    new_band = models.CharField(max_length=4, choices=Band.choices(), blank=True)
    working = models.TextField(blank=True)
    notified_date = models.DateField(null=True, help_text="When the Registrant heard of a charge.")

    @property
    def request(self) -> Request:
        return Request(
            ground=Ground(self.ground),
            new_figure=self.new_figure,
            new_tariff=Tariff(self.new_tariff) if self.new_tariff else None,
            allocated_on=self.allocated_on,
            received_date=self.received_date,
        )

    @property
    def missing_evidence(self) -> tuple[Evidence, ...]:
        return missing_evidence(
            Ground(self.ground),
            self.evidence_held,
            started_by_distributor=self.started_by_distributor,
        )

    @transition("state", source=_State.SUBMITTED, target=_State.AWAITING_INFORMATION)
    def request_information(self) -> None:
        """6.2"""

    @transition("state", source=_UNDECIDED, target=_State.SUBMITTED)
    def provide_information(self) -> None:
        """6.2"""

    @transition("state", source=_UNDECIDED, target=RETURN_VALUE(_State.APPROVED, _State.UNCHANGED))
    def approve(self, outcome: str) -> str:
        """6.4"""
        return outcome

    @transition("state", source=_UNDECIDED, target=_State.REFUSED)
    def refuse(self) -> None:
        """6.1"""

    @transition("state", source=_UNDECIDED, target=_State.WITHDRAWN)
    def withdraw(self) -> None:
        """6.2"""

    @transition("state", source=_State.REFUSED, target=_State.DISPUTED)
    def raise_dispute(self) -> None:
        """7.3. The disputes app declares the action."""
