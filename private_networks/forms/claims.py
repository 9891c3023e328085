"""What each action on a claim asks for."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django import forms

from casework.forms import ActionForm, DayField, EvidenceField, ProseField, ReasonForm
from casework.panels import Panel
from private_networks import options
from private_networks.models import Calculation, LicenceExemptSystem
from private_networks.panels import application_panel, pricing_panel
from private_networks.queries import claims, systems
from schedule32.working import long_date
from schedule32.working_days import ONE_DAY


class ApplicationForm(ActionForm):
    system = forms.ModelChoiceField(
        LicenceExemptSystem.objects.none(),
        label="Private network",
        help_text="If it is not listed, register it first under Private networks.",
        empty_label="",
        error_messages={"invalid_choice": "Give the id of a registered network that you operate."},
    )
    fully_settled_since = DayField(
        label="Since when has it been Fully Settled?",
        help_text="From this day, every customer has had its own Supplier, MPAN and meter, and "
        "the boundary has had no meter.",
    )
    explanation = ProseField(label="Anything the distributor should know", required=False, rows=4)
    evidence = EvidenceField(
        label="Evidence that it is Fully Settled",
        document_label="Evidence",
        help_text="For example, the connection agreement, a diagram of the network and its "
        "meters, or letters from the customers' Suppliers.",
    )

    def prepare(self) -> None:
        field: Any = self.fields["system"]
        field.queryset = systems.operated_by(self.step.organisation)

    def clean_system(self) -> LicenceExemptSystem:
        system: LicenceExemptSystem = self.cleaned_data["system"]
        if reason := system.no_rebate:
            raise forms.ValidationError(f"{reason} ({reason.paragraph})")
        return system


class EvidenceForm(ActionForm):
    evidence = EvidenceField(label="Evidence")
    note = ProseField(label="What it shows", required=False, rows=3)


class RefusalForm(ActionForm):
    reason = ProseField(label="Reasons", help_text="The operator will read these.")

    def briefing(self) -> Iterable[Panel]:
        return [application_panel(self.step.case)]


class AcceptanceForm(RefusalForm):
    reason = ProseField(
        label="Reasons", required=False, rows=3, help_text="The operator will read these."
    )
    from_date = DayField(
        label="First day of the rebate",
        required=False,
        future=True,
        help_text="Leave this as it is unless the evidence supports only a later day.",
    )

    def prepare(self) -> None:
        claim = self.step.case
        self.limits = {
            options.start_date(): "when the rebate scheme starts (186)",
            claim.fully_settled_date: "when the operator says that it became Fully Settled",
        }
        if last := claims.last_day_rebated(claim.system):
            self.limits[last + ONE_DAY] = "the first day that no earlier claim has covered"
        self.initial["from_date"] = max(self.limits)

    def clean_from_date(self) -> date:
        earliest = max(self.limits)
        day: date = self.cleaned_data["from_date"] or earliest
        if day < earliest:
            raise forms.ValidationError(
                f"It cannot be before {long_date(earliest)}, {self.limits[earliest]}."
            )
        return day


class CalculationForm(ActionForm):
    def briefing(self) -> Iterable[Panel]:
        return [pricing_panel(self.step.case)]


class EarlyCalculationForm(ActionForm):
    to_date = DayField(label="Last day to rebate now")
    reason = ProseField(label="What was agreed with the operator", rows=3)

    def clean_to_date(self) -> date:
        day: date = self.cleaned_data["to_date"]
        first, last = self.step.case.period
        if not first <= day <= last:
            raise forms.ValidationError(f"Give a day from {long_date(first)} to {long_date(last)}.")
        return day


class EndingForm(ReasonForm):
    end_date = DayField(label="Last day of the rebate")
    field_order = ["end_date", "reason"]

    def clean_end_date(self) -> date:
        day: date = self.cleaned_data["end_date"]
        claim = self.step.case
        if day < (earliest := claim.period_start_date - ONE_DAY):
            if claim.period_start_date == claim.from_date:
                return earliest
            raise forms.ValidationError(
                f"The days up to {long_date(earliest)} are already on a statement. End the claim "
                "on that day. The distributor can then correct the earlier rebates."
            )
        return day


class CorrectionForm(ReasonForm):
    statement = forms.ChoiceField(label="Which rebate?", widget=forms.RadioSelect)
    field_order = ["statement", "reason"]

    def prepare(self) -> None:
        self.latest = {
            each.statement.reference: each for each in claims.latest_calculations(self.step.case)
        }
        field: Any = self.fields["statement"]
        field.choices = [(reference, str(each)) for reference, each in self.latest.items()]

    @property
    def calculation(self) -> Calculation:
        return self.latest[self.cleaned_data["statement"]]
