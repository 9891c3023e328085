"""A dispute, from negotiation to decision (7.2 to 7.17)."""

from collections.abc import Mapping
from copy import copy
from datetime import date

from django.db import models
from django_fsm import RETURN_VALUE, transition

from casework.models import Organisation
from claims.bills import StatedBill
from claims.models import SiteClaim
from schedule32.backdating import Decision, Route
from schedule32.bands import PriceControlPeriod
from schedule32.disputes import Ground, corrections
from schedule32.terms import Band, Tariff
from schedule32.working_days import london_date


class State(models.TextChoices):
    NEGOTIATING = "negotiating"
    SUBMITTED = "submitted"
    RETURNED = "returned"
    AWAITING_RESPONSE = "awaiting_response"
    RESPONDED = "responded"
    AWAITING_CONFIRMATION = "awaiting_confirmation"
    CONFIRMED = "confirmed"
    LISTED = "listed"
    VOTING = "voting"
    UPHELD = "upheld"
    NOT_UPHELD = "not_upheld"
    LAPSED = "lapsed"
    WITHDRAWN = "withdrawn"
    SETTLED = "settled"


WHOLE_NOTICE_ISSUED = [State.AWAITING_CONFIRMATION, State.CONFIRMED, State.LISTED]
BEFORE_VOTING = [
    State.NEGOTIATING,
    State.SUBMITTED,
    State.RETURNED,
    State.AWAITING_RESPONSE,
    State.RESPONDED,
    *WHOLE_NOTICE_ISSUED,
]


class Terms(models.Model):
    """A band from a date: what a Customer asks for, or a distributor offers."""

    band_sought = models.CharField(max_length=4, choices=Band.choices())
    bands_by_period = models.JSONField(
        default=dict, help_text="A period's own band, by the year in which the period starts."
    )
    wrong_since = models.DateField()

    class Meta:
        abstract = True

    @property
    def asked_date(self) -> date:
        """When these terms were last stated."""
        raise NotImplementedError

    @property
    def own_bands(self) -> Mapping[PriceControlPeriod, Band]:
        return {PriceControlPeriod(int(y)): Band(band) for y, band in self.bands_by_period.items()}

    @property
    def bands_in_words(self) -> str:
        others = [f"{band.label} for {period}" for period, band in sorted(self.own_bands.items())]
        main = Band(self.band_sought).label
        return f"{', '.join(others)}, and otherwise {main}" if others else main


class Dispute(SiteClaim, Terms):
    ground = models.CharField(max_length=20, choices=Ground.choices())
    tariff_sought = models.CharField(max_length=13, choices=Tariff.choices(), blank=True)
    request_received_date = models.DateField(
        null=True, help_text="When the distributor got the certificate or paragraph 6 request."
    )
    first_request_date = models.DateField(help_text="When the Customer first raised the matter.")
    complaint = models.TextField(blank=True, help_text="What began a negotiation held here.")
    finding = models.TextField(blank=True)
    negotiated_terms = models.JSONField(
        null=True, help_text="The terms as they stood when a negotiation held here ended."
    )
    customer_case = models.TextField(blank=True)
    negotiation = models.TextField(blank=True)
    notice_date = models.DateField(null=True)
    issued_date = models.DateField(null=True)
    distributor_case = models.TextField(blank=True)
    response_date = models.DateField(null=True)
    response_was_late = models.BooleanField(default=False)
    whole_notice_date = models.DateField(null=True)
    confirmed_date = models.DateField(null=True)
    open_offer = models.OneToOneField(
        "SettlementOffer", null=True, on_delete=models.PROTECT, related_name="+"
    )

    class Meta:
        indexes = [
            # The only disputes that the committee may know of.
            models.Index(
                fields=["case_ptr"],
                condition=models.Q(confirmed_date__isnull=False),
                name="dispute_confirmed",
            )
        ]

    @property
    def asked_date(self) -> date:
        return max(london_date(self.opened_at), self.notice_date or date.min)

    def keep_negotiated_terms(self) -> None:
        self.negotiated_terms = {
            "band_sought": self.band_sought,
            "bands_by_period": self.bands_by_period,
            "wrong_since": self.wrong_since.isoformat(),
        }

    def as_the_distributor_knows_it(self) -> "Dispute":
        """A notice may revise the terms, and reaches the distributor only when it is issued (7.4).
        Until then this is a copy, which must not be saved."""
        if self.issued_date or not self.negotiated_terms:
            return self
        known, terms = copy(self), self.negotiated_terms
        known.band_sought, known.bands_by_period = terms["band_sought"], terms["bands_by_period"]
        known.wrong_since, known.notice_date = date.fromisoformat(terms["wrong_since"]), None
        return known

    @property
    def no_money_before(self) -> date | None:
        """On two of the grounds, the day that the certificate or request was received."""
        if not Ground(self.ground).runs_from_receipt:
            return None
        return self.request_received_date or self.received_date

    def decision(self, decided_date: date, route: Route, terms: Terms | None = None) -> Decision:
        """What upholding the dispute, or settling it on other terms, would mean."""
        terms = terms or self
        return Decision(
            route=route,
            decided_date=decided_date,
            corrections=corrections(
                since=terms.wrong_since,
                today=decided_date,
                band=Band(terms.band_sought),
                by_period=terms.own_bands,
                tariff=Tariff(self.tariff_sought) if self.tariff_sought else None,
                asked_date=terms.asked_date,
            ),
            received_date=self.no_money_before,
            first_request_date=self.first_request_date,
        )

    @transition("state", source=[State.NEGOTIATING, State.RETURNED], target=State.SUBMITTED)
    def submit_notice(self) -> None:
        """7.3"""

    @transition("state", source=State.SUBMITTED, target=State.RETURNED)
    def return_notice(self) -> None:
        """7.3"""

    @transition("state", source=State.SUBMITTED, target=State.AWAITING_RESPONSE)
    def issue(self) -> None:
        """7.4"""

    @transition("state", source=State.AWAITING_RESPONSE, target=State.RESPONDED)
    @transition("state", source=WHOLE_NOTICE_ISSUED)
    def respond(self) -> None:
        """7.4. A late response joins the notice without moving the dispute."""

    @transition(
        "state",
        source=[State.AWAITING_RESPONSE, State.RESPONDED],
        target=State.AWAITING_CONFIRMATION,
    )
    def request_confirmation(self) -> None:
        """7.5"""

    @transition("state", source=State.AWAITING_CONFIRMATION, target=State.CONFIRMED)
    def confirm(self) -> None:
        """7.5"""

    @transition("state", source=State.AWAITING_CONFIRMATION, target=State.LAPSED)
    def lapse(self) -> None:
        """7.5"""

    @transition("state", source=State.LAPSED, target=State.CONFIRMED)
    def reopen(self) -> None:
        """7.5"""

    @transition("state", source=State.CONFIRMED, target=State.LISTED)
    def put_on_agenda(self) -> None:
        """7.13"""

    @transition("state", source=State.LISTED, target=State.VOTING)
    def open_vote(self) -> None:
        """7.14"""

    @transition("state", source=State.VOTING, target=RETURN_VALUE(State.UPHELD, State.NOT_UPHELD))
    def close_vote(self, outcome: str) -> str:
        """7.15"""
        return outcome

    @transition("state", source=[State.LISTED, State.VOTING], target=State.CONFIRMED)
    def adjourn(self) -> None:
        """7.14"""

    @transition("state", source=BEFORE_VOTING, target=State.WITHDRAWN)
    def withdraw(self) -> None:
        """7.2"""

    @transition("state", source=BEFORE_VOTING, target=State.SETTLED)
    def accept_settlement(self) -> None:
        """7.2"""


class SettlementOffer(Terms):
    dispute = models.ForeignKey(Dispute, on_delete=models.PROTECT, related_name="offers")
    explanation = models.TextField(blank=True)
    offered_date = models.DateField()
    bill = models.JSONField(
        null=True,
        blank=True,
        help_text="What the distributor says was billed on days that the register lacks.",
    )

    def __str__(self) -> str:
        return self.bands_in_words

    @property
    def asked_date(self) -> date:
        return self.offered_date

    @property
    def stated_bill(self) -> StatedBill | None:
        return StatedBill.from_json(self.bill) if self.bill else None


class AdditionalInformation(models.Model):
    """Added to the notice under 7.6."""

    dispute = models.ForeignKey(Dispute, on_delete=models.PROTECT, related_name="additions")
    sender = models.ForeignKey(Organisation, on_delete=models.PROTECT, related_name="+")
    text = models.TextField()
    received_date = models.DateField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"From {self.sender}"
