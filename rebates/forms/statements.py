"""What a distributor enters to carry a statement through to payment."""

from collections.abc import Iterable
from typing import Any

from django import forms

from casework.forms import (
    ActionForm,
    ChargingYearField,
    DayField,
    FigureField,
    ProseField,
)
from casework.panels import Fact, Panel
from rebates.models import Share
from rebates.queries.extracts import Extract
from schedule32.charges import ChargingYear
from schedule32.working import long_date, pounds


class IssueForm(ActionForm):
    digest = forms.CharField(
        required=False,
        widget=forms.HiddenInput,
        help_text="The statement's digest when you read it. If it has changed, nothing is issued.",
    )

    def prepare(self) -> None:
        self.initial["digest"] = self.step.case.digest

    def briefing(self) -> Iterable[Panel]:
        extract = Extract(self.step.case)
        owed = [Fact(share.payee_name, pounds(share.payable_gbp)) for share in extract.shares]
        yield Panel("What you are issuing", owed, text=extract.headline)


class _ShareForm(ActionForm):
    """Names one of a statement's payees, who may go unnamed if there is no other."""

    payee = forms.ChoiceField(
        label="Payee",
        widget=forms.RadioSelect,
        required=False,
        error_messages={
            "required": "Choose whose credit note it is.",
            "invalid_choice": "That is not one of the payees that you can choose.",
        },
    )

    def wanted(self, share: Share) -> bool:
        raise NotImplementedError

    def prepare(self) -> None:
        shares = filter(self.wanted, self.step.case.shares.all())
        self.shares = {str(share.payee_id): share for share in shares}
        field: Any = self.fields["payee"]
        field.choices = [
            (key, f"{share.payee_name}: {pounds(share.payable_gbp)}")
            for key, share in self.shares.items()
        ]
        field.required = len(self.shares) > 1 or not self.is_bound
        if len(self.shares) == 1:
            self.initial["payee"] = next(iter(self.shares))

    @property
    def share(self) -> Share:
        return self.shares[self.cleaned_data["payee"] or next(iter(self.shares))]


class SettleForm(_ShareForm):
    credit_note = forms.CharField(
        label="Credit note reference",
        max_length=60,
        help_text="Or the invoice's, where the sum is owed to the distributor.",
    )
    settled_date = DayField(label="Its date", required=False, help_text="Today, if left blank.")

    def wanted(self, share: Share) -> bool:
        return share.is_outstanding

    def clean_settled_date(self) -> Any:
        day = self.cleaned_data["settled_date"] or self.step.received_date
        if day < (earliest := self.step.case.received_date):
            raise forms.ValidationError(
                f"That is before the statement was drawn up, on {long_date(earliest)}."
            )
        return day


class WithdrawCreditNoteForm(_ShareForm):
    reason = ProseField(label="Reason", rows=3)

    def wanted(self, share: Share) -> bool:
        return share.settled_date is not None


class ConsumptionForm(ActionForm):
    year = ChargingYearField(help_text="Such as 2024/25.")
    red_kwh = FigureField(label="Red kWh", unit="kWh", places=3)
    amber_kwh = FigureField(label="Amber kWh", unit="kWh", places=3)
    green_kwh = FigureField(label="Green kWh", unit="kWh", places=3)

    def prepare(self) -> None:
        lines = [line for line in Extract(self.step.case).lines if line.unit_rates_differ]
        self.days = {
            year: [line for line in lines if line.year == year]
            for year in sorted({line.year for line in lines})
        }
        self.fields["year"].help_text = ""
        self.fields["year"].widget = forms.RadioSelect(
            choices=[(str(year), self._label(year)) for year in self.days]
        )
        given = self.step.case.consumption_by_year
        self.initial["year"] = next((str(year) for year in self.days if year not in given), "")

    def _label(self, year: ChargingYear) -> str:
        first = min(line.start_date for line in self.days[year])
        last = max(line.end_date for line in self.days[year])
        return f"{year}: what the site used from {long_date(first)} to {long_date(last)}"

    def clean_year(self) -> str:
        year = self.cleaned_data["year"]
        if year not in self.days:
            raise forms.ValidationError(f"No line for {year} has unit rates that differ by band.")
        return str(year)
