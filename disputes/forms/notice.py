"""The proforma (7.3)."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms

from banding.queries import correct_history
from casework.forms import DayField, EvidenceField, Page, ProseField, TermField, YesNoField
from casework.panels import Panel
from claims.forms import AUTHORITY_PAGE, BILL_PAGE, SITE_PAGE, ClaimForm
from claims.known import known_to_claimant
from claims.queries import site_of
from disputes.forms.terms import TermsForm
from rebates.panels import estimate_panel
from schedule32.backdating import Decision, Route
from schedule32.disputes import Ground
from schedule32.spans import Span
from schedule32.terms import Band, Tariff

_CLAIM_FIELDS = ["wrong_since", "band_sought", "earlier_band_sought"]
_NO_EVIDENCE = "A Dispute Notice needs evidence to support it (paragraph 7.3(b))."


def _case_field(**options: Any) -> forms.Field:
    return ProseField(
        label="Why should the site's band change?",
        rows=10,
        help_text="Say what is wrong, how you know, and which figures you rely on.",
        **options,
    )


def _negotiation_field(**options: Any) -> forms.Field:
    return ProseField(
        label="What happened when you took it up with the distributor?",
        help_text="Say when you asked, what they answered, and why you could not agree.",
        **options,
    )


def _evidence_field() -> forms.Field:
    return EvidenceField(
        label="Evidence",
        help_text="Such as bills, the Connection Agreement, meter data or a certificate.",
        error_messages={"required": _NO_EVIDENCE},
    )


class DisputeForm(TermsForm, ClaimForm):
    ground = TermField(Ground, label="What is wrong?")
    tariff_sought = TermField(
        Tariff, label="Should its tariff change too?", required=False, widget=forms.RadioSelect
    )
    request_received_date = DayField(
        label="When did the distributor receive the certificate, or the request to change band?",
        required=False,
        help_text="No rebate runs from before that day. Left blank, it is taken to be today.",
    )
    has_negotiated = YesNoField(
        label="Have you already tried to agree this with the distributor?",
        required=False,
        yes="Yes, and we could not agree: send a Dispute Notice to the Secretariat",
        no="Not yet: send my case to the distributor first",
    )
    negotiation = _negotiation_field()
    first_request_date = DayField(label="When did you first raise it with them?", required=False)
    case = _case_field()
    evidence = _evidence_field()

    pages = (
        SITE_PAGE,
        BILL_PAGE,
        AUTHORITY_PAGE,
        Page("What is the dispute about?", ["ground"]),
        Page(
            "What are you asking for?", [*_CLAIM_FIELDS, "tariff_sought", "request_received_date"]
        ),
        Page(
            "Has the distributor had its say?",
            ["has_negotiated"],
            "The rules expect you to ask the distributor first. It must look into the matter and "
            "negotiate in good faith.",
        ),
        Page("The negotiation so far", ["negotiation", "first_request_date"]),
        Page("Your case", ["case", "evidence"]),
    )
    needed_when = {
        **ClaimForm.needed_when,
        **TermsForm.needed_when,
        "band_sought": lambda form: not form.seeks_no_residual,
        "tariff_sought": lambda form: form.answer("ground") is Ground.CHANGE_OF_USE,
        "request_received_date": lambda form: form.answer("ground") is not Ground.WRONG_BAND,
        "negotiation": lambda form: form.is_a_notice,
        "first_request_date": lambda form: form.is_a_notice,
    }

    def prepare(self) -> None:
        super().prepare()
        self.fields["wrong_since"].required = self.fields["band_sought"].required = True
        self.fields["evidence"].required = self.is_a_notice
        tariffs: Any = self.fields["tariff_sought"].widget
        tariffs.choices = [("", "No"), *Tariff.choices()]

    @property
    def seeks_no_residual(self) -> bool:
        return self.answer("ground") is Ground.NOT_FINAL_DEMAND

    @property
    def is_a_notice(self) -> bool:
        said = self.answer("has_negotiated")
        return bool(self.data.get("negotiation", "").strip() if said is None else said)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if data.get("ground") is not Ground.CHANGE_OF_USE:
            data["tariff_sought"] = None
        if "mpan" in data:
            self.refuse_if_already(self._history(), data.get("tariff_sought"))
        return data

    def preview(self) -> Iterator[Panel]:
        data, today = self.cleaned_data, self.step.today
        received_date = data["request_received_date"] or self.step.received_date
        decision = Decision(
            route=Route.DISPUTE,
            decided_date=today,
            corrections=self.sought(data["tariff_sought"]),
            received_date=received_date if data["ground"].runs_from_receipt else None,
            first_request_date=data["first_request_date"],
        )
        if rebate := known_to_claimant(self).estimate(decision):
            yield estimate_panel(rebate)
        yield Panel(
            "What happens next",
            text="The Secretariat issues your notice to the distributor within 2 Working Days. The "
            "distributor then has 10 Working Days to answer."
            if self.is_a_notice
            else "The distributor looks into it and answers here. If you cannot agree, you can "
            "then send a Dispute Notice.",
        )

    def _history(self) -> list[Span]:
        if self.link:
            return correct_history(self.link.site)
        bill = self.bill
        tariff = bill.tariff or Tariff.LV_AGGREGATED
        band: Band | None = bill.band
        return (
            [Span(from_date=date.min, to_date=date.max, tariff=tariff, band=band)] if band else []
        )


class NoticeForm(TermsForm):
    """After a negotiation held here, or a return. What is left blank stands as it was."""

    case = _case_field(required=False)
    negotiation = _negotiation_field(required=False)
    evidence = _evidence_field()

    pages = (
        Page("What are you asking for?", _CLAIM_FIELDS),
        Page("Your case", ["case", "negotiation", "evidence"]),
    )
    needed_when = {**TermsForm.needed_when, "band_sought": lambda form: not form.seeks_no_residual}

    def prepare(self) -> None:
        super().prepare()
        dispute = self.step.case
        self.initial["case"] = dispute.customer_case or dispute.complaint
        self.initial["negotiation"] = dispute.negotiation
        if dispute.documents.filter(purpose="evidence").exists():
            self.fields["evidence"].required = False
            self.fields["evidence"].label = "More evidence"

    def clean(self) -> dict[str, Any]:
        data, dispute = super().clean(), self.step.case
        if dispute.link_confirmed and (site := site_of(dispute)):
            tariff = Tariff(dispute.tariff_sought) if dispute.tariff_sought else None
            self.refuse_if_already(correct_history(site), tariff)
        return data
