"""A statement keeps a copy of everything it was worked out from, and never changes once issued."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.functional import cached_property
from django_fsm import RETURN_VALUE, transition

from banding.models import Site
from casework.models import Case, Organisation
from schedule32.backdating import Correction, Decision, Route
from schedule32.charges import ChargingYear
from schedule32.lines import Consumption, FixedCharge, Line
from schedule32.terms import Band, Tariff

UNKNOWN_REGISTRANT = "Registrant not on record"


class StatementState(models.TextChoices):
    WAITING = "waiting_for_charges", "Waiting for charges"
    CALCULATED = "calculated", "Calculated"
    ISSUED = "issued", "Issued"
    SETTLED = "settled", "Settled"
    CANCELLED = "cancelled", "Cancelled"


UNISSUED = [StatementState.WAITING, StatementState.CALCULATED]
FROZEN = [StatementState.ISSUED, StatementState.SETTLED]


def _money(**options: Any) -> "models.DecimalField[Any, Any]":
    return models.DecimalField(max_digits=15, decimal_places=2, **options)


class Statement(Case):
    """What a distributor owes, or is owed, because of one case: its `source`.

    A supplement's `source` is its `original`.
    """

    distributor = models.ForeignKey(Organisation, on_delete=models.PROTECT, related_name="+")
    distributor_name = models.CharField(max_length=200)
    site = models.ForeignKey(
        Site, null=True, blank=True, on_delete=models.PROTECT, related_name="statements"
    )
    original = models.ForeignKey(
        "self", null=True, blank=True, on_delete=models.PROTECT, related_name="supplements"
    )
    about = models.CharField(max_length=300, help_text="The site or the private network.")
    route = models.CharField(max_length=24, choices=Route.choices(), blank=True)
    terms = models.JSONField(default=dict, help_text="The decision, and how its cap is counted.")
    consumption = models.JSONField(default=dict, help_text="Red, amber and green kWh, by year.")
    band_change = models.CharField(max_length=300, blank=True)
    billed_from_date = models.DateField(null=True, blank=True)
    from_date = models.DateField()
    to_date = models.DateField()
    capped = models.BooleanField(default=False)
    is_charge = models.BooleanField(default=False)
    unit_rates_differ = models.BooleanField(default=False)
    total_gbp = _money(null=True, blank=True)
    waiting_for = models.TextField(blank=True)
    paragraph = models.CharField(max_length=40, blank=True)
    steps = models.JSONField(default=list)
    readings = models.JSONField(default=list)
    notes = models.JSONField(default=list)
    issued_date = models.DateField(null=True, blank=True)
    digest = models.CharField(max_length=64, help_text="Of the figures, to tell when they change.")
    # How the register stood when pricing last saw it. Any change tells the sweep to look again.
    in_scotland = models.BooleanField(default=False)
    last_allocation = models.BigIntegerField(default=0)
    last_registration = models.BigIntegerField(default=0)

    class Meta:
        indexes = [
            models.Index(fields=["billed_from_date"], name="statement_by_billing_period"),
            # All that a balance asks of a statement, so that it reads this index alone.
            models.Index(
                fields=["case_ptr", "distributor", "issued_date"], name="statement_in_a_balance"
            ),
        ]

    @transition("state", source=UNISSUED, target=RETURN_VALUE(*UNISSUED, StatementState.CANCELLED))
    def reprice(self, target: str) -> str:
        """Only a supplement is cancelled, when its difference has gone away."""
        return target

    @transition("state", source=StatementState.CALCULATED, target=RETURN_VALUE(*FROZEN))
    def issue(self, target: str) -> str:
        """With nothing to pay, it is settled at once."""
        return target

    @transition("state", source=StatementState.ISSUED, target=RETURN_VALUE(*FROZEN))
    def settle(self, target: str) -> str:
        """It stays issued until every share has its credit note."""
        return target

    @transition("state", source=FROZEN, target=StatementState.ISSUED)
    def withdraw_credit_note(self) -> None: ...

    @property
    def case_reference(self) -> str:
        return str((self.original or self).source)

    @property
    def decision(self) -> Decision:
        return Decision(
            route=Route(self.route),
            corrections=tuple(
                Correction(
                    date.fromisoformat(each["start_date"]),
                    Band(each["band"]),
                    each["tariff"] and Tariff(each["tariff"]),
                    each["end_date"] and date.fromisoformat(each["end_date"]),
                )
                for each in self.terms["corrections"]
            ),
            **{name: day and date.fromisoformat(day) for name, day in self.terms["dates"].items()},
        )

    @property
    def consumption_by_year(self) -> dict[ChargingYear, Consumption]:
        return {
            ChargingYear.parse(year): Consumption(*map(Decimal, figures))
            for year, figures in self.consumption.items()
        }

    @cached_property
    def supplement_list(self) -> list["Statement"]:
        """Read once, or for a whole page of statements at a time."""
        return list(self.supplements.all())


def terms_of(decision: Decision, *, cap_from_first_request: bool) -> dict[str, Any]:
    """The setting is kept too: changing it later must not reopen old statements."""
    dates = {name: day for name, day in vars(decision).items() if name.endswith("_date")}
    return {
        "corrections": [_as_text(vars(each)) for each in decision.corrections],
        "dates": _as_text(dates),
        "cap_from_first_request": cap_from_first_request,
    }


def _as_text(values: dict[str, Any]) -> dict[str, str | None]:
    return {name: None if value is None else str(value) for name, value in values.items()}


class Share(models.Model):
    """One Registrant's or operator's part of a statement, which is one entry in the ledger."""

    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="shares")
    payee = models.ForeignKey(Organisation, null=True, on_delete=models.PROTECT, related_name="+")
    payee_name = models.CharField(max_length=200)
    total_gbp = _money()
    payable_gbp = _money(help_text="Owed by the distributor, or to it where negative.")
    credit_note = models.CharField("credit note or invoice", max_length=60, blank=True)
    settled_date = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = "ledger entry"
        verbose_name_plural = "ledger"
        constraints = [
            models.UniqueConstraint(fields=["statement", "payee"], name="one_share_a_payee"),
            models.CheckConstraint(
                condition=Q(credit_note="", settled_date=None)
                | (~Q(credit_note="") & Q(settled_date__isnull=False)),
                name="settled_by_a_credit_note",
            ),
        ]
        indexes = [
            models.Index(
                fields=["statement", "id"],
                condition=Q(settled_date=None) & ~Q(payable_gbp=0),
                name="share_outstanding",
            )
        ]

    def __str__(self) -> str:
        return self.payee_name

    @property
    def is_outstanding(self) -> bool:
        return bool(self.payable_gbp) and self.settled_date is None


class StatementLine(models.Model):
    """A `schedule32.lines.Line`, as it was priced."""

    share = models.ForeignKey(Share, on_delete=models.CASCADE, related_name="lines")
    meter = models.CharField(max_length=13)
    start_date = models.DateField()
    end_date = models.DateField()
    billed_tariff = models.CharField(max_length=13, choices=Tariff.choices())
    billed_band = models.CharField(max_length=4, choices=Band.choices())
    billed_p_day = _money()
    billed_source = models.TextField()
    correct_tariff = models.CharField(max_length=13, choices=Tariff.choices())
    correct_band = models.CharField(max_length=4, choices=Band.choices())
    correct_p_day = _money()
    correct_source = models.TextField()
    reverses = models.BooleanField(default=False)
    amount_gbp = _money()
    unit_rates_differ = models.BooleanField(default=False)
    unit_rate_effect_gbp = _money(null=True, blank=True)
    transmission_gbp = _money(null=True, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.start_date} to {self.end_date}"

    @classmethod
    def of(cls, line: Line, share: Share) -> "StatementLine":
        sides = {
            f"{side}_{name}": value
            for side, charge in (("billed", line.billed), ("correct", line.correct))
            for name, value in vars(charge).items()
        }
        copied = {name: getattr(line, name) for name in _COPIED}
        return cls(share=share, amount_gbp=line.amount_gbp, **sides, **copied)

    def as_line(self) -> Line:
        return Line(
            registrant=self.share.payee_id,
            billed=self._side("billed"),
            correct=self._side("correct"),
            **{name: getattr(self, name) for name in _COPIED},
        )

    def _side(self, side: str) -> FixedCharge:
        tariff, band, p_day, source = (
            getattr(self, f"{side}_{name}") for name in ("tariff", "band", "p_day", "source")
        )
        return FixedCharge(Tariff(tariff), Band(band), p_day, source)


_COPIED = (
    "start_date",
    "end_date",
    "meter",
    "reverses",
    "unit_rates_differ",
    "unit_rate_effect_gbp",
    "transmission_gbp",
)


class StatementItem(models.Model):
    """A line that another package has priced, such as a private network's rebate."""

    share = models.ForeignKey(Share, on_delete=models.CASCADE, related_name="items")
    description = models.CharField(max_length=300)
    quantity = models.DecimalField(max_digits=18, decimal_places=6)
    unit_gbp = models.DecimalField(max_digits=18, decimal_places=6, null=True, blank=True)
    amount_gbp = _money()
    working = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.description


class RegisterCheck(models.Model):
    """One row: how the whole register stood when the sweep last compared statements with it."""

    checked_date = models.DateField()
    last_allocation = models.BigIntegerField()
    last_registration = models.BigIntegerField()

    def __str__(self) -> str:
        return f"Checked on {self.checked_date}"
