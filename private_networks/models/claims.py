"""The claim of Part 5. Once accepted, it goes round once a year until it is ended."""

from datetime import date

from django.db import models
from django_fsm import RETURN_VALUE, transition

from casework.models import Case
from private_networks.models.inputs import TariffInputs
from private_networks.models.systems import LicenceExemptSystem
from schedule32.charges import ChargingYear
from schedule32.working import long_date


class ClaimState(models.TextChoices):
    APPLIED = "applied"
    ACCEPTED = "accepted"
    CALCULATING = "calculating"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"
    ENDED = "ended"


_RUNNING = [ClaimState.ACCEPTED, ClaimState.CALCULATING]


class PrivateNetworkClaim(Case):
    system = models.ForeignKey(LicenceExemptSystem, on_delete=models.PROTECT, related_name="claims")
    fully_settled_date = models.DateField(help_text="As the operator gave it.")
    explanation = models.TextField(blank=True)
    reasons = models.TextField(blank=True, help_text="The distributor's, for its decision.")
    from_date = models.DateField(null=True, blank=True, help_text="Set when it is accepted.")
    end_date = models.DateField(null=True, blank=True)
    # The days to be calculated next. Every day from `from_date` up to them is on a statement.
    period_start_date = models.DateField(null=True, blank=True)
    period_end_date = models.DateField(null=True, blank=True)

    class Meta:
        verbose_name = "private network claim"

    @transition("state", source=ClaimState.APPLIED, target=ClaimState.ACCEPTED)
    def accept(self) -> None:
        """187: the evidence is enough."""

    @transition("state", source=ClaimState.APPLIED, target=ClaimState.REFUSED)
    def refuse(self) -> None:
        """187: it is not."""

    @transition("state", source=ClaimState.APPLIED, target=ClaimState.WITHDRAWN)
    def withdraw(self) -> None:
        """The operator takes it back."""

    @transition("state", source=ClaimState.ACCEPTED, target=ClaimState.CALCULATING)
    def open_calculation(self) -> None:
        """188: the year is over."""

    @transition("state", source=ClaimState.ACCEPTED, target=ClaimState.CALCULATING)
    def calculate_early(self) -> None:
        """188: the parties have agreed not to wait for the year's end."""

    @transition(
        "state",
        source=ClaimState.CALCULATING,
        target=RETURN_VALUE(ClaimState.ACCEPTED, ClaimState.ENDED),
    )
    def calculate(self, state: str) -> str:
        """It ends here if these were its last days."""
        return state

    @transition(
        "state", source=_RUNNING, target=RETURN_VALUE(ClaimState.CALCULATING, ClaimState.ENDED)
    )
    def end(self, state: str) -> str:
        """Any days that have not been rebated are calculated first."""
        return state

    @property
    def period(self) -> tuple[date, date]:
        assert self.period_start_date
        assert self.period_end_date
        return self.period_start_date, self.period_end_date

    def period_is_over(self, today: date) -> bool:
        return self.end_date is not None or self.period[1] < today


class Calculation(models.Model):
    """The rebate for some days of one year, with a copy of every customer's figures.

    It never changes. A correction is a newer one for the same days.
    """

    claim = models.ForeignKey(
        PrivateNetworkClaim, on_delete=models.PROTECT, related_name="calculations"
    )
    statement = models.OneToOneField(Case, on_delete=models.PROTECT, related_name="+")
    inputs = models.ForeignKey(TariffInputs, null=True, on_delete=models.PROTECT, related_name="+")
    from_date = models.DateField()
    to_date = models.DateField()
    rebate_gbp = models.DecimalField(max_digits=15, decimal_places=2)
    stated_gbp = models.DecimalField(
        max_digits=15, decimal_places=2, help_text="The rebate, less any stated before."
    )
    is_correction = models.BooleanField(default=False)
    customers = models.JSONField()

    class Meta:
        ordering = ["from_date", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["claim", "from_date"],
                condition=models.Q(is_correction=False),
                name="one_calculation_a_period",
            )
        ]

    def __str__(self) -> str:
        return period_name(self.from_date, self.to_date)


def period_name(first: date, last: date) -> str:
    year = ChargingYear.containing(first)
    if (first, last) == (year.first_date, year.last_date):
        return str(year)
    return f"{long_date(first)} to {long_date(last)}"
