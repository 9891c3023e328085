"""What the parties and the Secretariat send one another (7.2 to 7.6)."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

from django import forms

from casework.forms import ActionForm, DayField, EvidenceField, ProseField, WholeNumberField
from casework.panels import Panel
from claims.forms import BilledFactsForm
from claims.panels import link_warning
from claims.queries import site_of
from disputes.forms.terms import TermsForm
from disputes.models.dispute import Terms
from disputes.panels.dispute import offer_panels
from disputes.parts import NOTICE
from schedule32.disputes import Ground


class FindingForm(ActionForm):
    finding = ProseField(label="What did you find?", help_text="The Customer will read this.")
    attachments = EvidenceField(label="Supporting files", required=False)

    def briefing(self) -> Iterator[Panel]:
        return link_warning(self.step.viewer)


class IssueForm(ActionForm):
    def briefing(self) -> Iterator[Panel]:
        distributor = self.step.case.distributor
        if not distributor.people.filter(is_active=True).exists():
            text = (
                f"Nobody at {distributor} has an account, so no e-mail will go. Its 10 Working "
                "Days start today: download the notice and send it yourself."
            )
            yield Panel("Reband cannot reach the distributor", text=text, is_warning=True)


class _AboutTheDaysClaimed(BilledFactsForm):
    @property
    def since(self) -> date:
        wrong_since: date = self.step.case.as_the_distributor_knows_it().wrong_since
        return wrong_since


class ResponseForm(_AboutTheDaysClaimed):
    case = ProseField(label="Why should the site stay in its band?", rows=10)
    evidence = EvidenceField(
        label="Evidence", required=False, document_label="Distributor's evidence"
    )
    request_received_date = DayField(
        label="When did you receive the certificate, or the request to change band?",
        required=False,
    )

    field_order = ["case", "evidence", "request_received_date"]
    needed_when = {
        **BilledFactsForm.needed_when,
        "request_received_date": lambda form: (
            # A referral's date is already on record, in the application or the certificate.
            Ground(form.step.case.ground).runs_from_receipt and not form.step.case.source_id
        ),
    }

    def prepare(self) -> None:
        super().prepare()
        self.initial["request_received_date"] = self.step.case.request_received_date

    def briefing(self) -> list[Panel]:
        theirs = Panel("The Customer's case", text=self.step.case.customer_case, part=NOTICE)
        return [theirs, *super().briefing()]


class ConfirmationRequestForm(_AboutTheDaysClaimed):
    """With no response, the Secretariat must see that the notice says how the site is billed."""

    reason = ProseField(label="Why go on without the distributor's case?", rows=3)

    field_order = ["reason"]
    needed_when = {
        **dict.fromkeys(BilledFactsForm.needed_when, lambda form: False),
        **dict.fromkeys(("tariff", "billed_band", "gsp_group"), lambda form: form.is_asked),
        "reason": lambda form: form.step.case.response_date is None,
    }

    @cached_property
    def is_asked(self) -> bool:
        return site_of(self.step.case) is None


class InformationForm(ActionForm):
    information = ProseField(label="What do you want to add?")
    evidence = EvidenceField(label="Evidence", required=False, document_label="Added evidence")


class ReopenForm(ActionForm):
    confirmed_on = DayField(label="When did the confirmation arrive?")
    reason = ProseField(label="Why was it not recorded in time?", rows=3)
    proof = EvidenceField(label="Proof of the confirmation")


class OfferForm(TermsForm, _AboutTheDaysClaimed):
    explanation = ProseField(label="Anything that you want to add", rows=4, required=False)

    field_order = ["band_sought", "earlier_band_sought", "wrong_since", "explanation"]
    needed_when = {**TermsForm.needed_when, **BilledFactsForm.needed_when}

    def prepare(self) -> None:
        super().prepare()
        self.fields["wrong_since"].label = "From when?"
        self.fields["band_sought"].label = "Which band do you offer?"
        if self.seeks_no_residual:
            band: forms.Field = self.fields["band_sought"]
            band.widget.choices = band.choices  # type: ignore[attr-defined]

    @property
    def held(self) -> Terms:
        known: Terms = self.step.case.as_the_distributor_knows_it()
        return known

    @property
    def since(self) -> date:
        return self.answer("wrong_since") or super().since

    def briefing(self) -> list[Panel]:
        return [*link_warning(self.step.viewer), *super().briefing()]


class AcceptanceForm(ActionForm):
    offer = WholeNumberField(
        widget=forms.HiddenInput,
        required=False,
        help_text="The id of the offer that you mean, in case it has since been replaced.",
    )

    def prepare(self) -> None:
        self.initial["offer"] = self.step.case.open_offer_id

    def briefing(self) -> Iterator[Panel]:
        return offer_panels(self.step.viewer)
