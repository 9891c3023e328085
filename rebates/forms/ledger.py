from datetime import date
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.timezone import localdate

from casework.forms import MonthField
from rebates.models import Share
from schedule32.backdating import next_billing_period


class LedgerFilter(forms.Form):
    show = forms.ChoiceField(
        choices=[("outstanding", "Still owed"), ("settled", "Settled"), ("all", "Everything")],
        required=False,
    )

    def narrow(self, entries: QuerySet[Share]) -> QuerySet[Share]:
        show = self.cleaned_data["show"] or "outstanding"
        return entries if show == "all" else entries.filter(settled_date__isnull=show != "settled")


class BillingPeriodForm(forms.Form):
    period = MonthField(
        label="Billing period",
        help_text="A year and month, such as 2027-01.",
        required=False,
        widget=forms.TextInput(attrs={"size": 10}),
        error_messages={"invalid": "Enter a year and month, such as 2027-01."},
    )

    def __init__(self, query: Any) -> None:
        upcoming = next_billing_period(localdate())
        super().__init__({"period": query.get("period") or f"{upcoming:%Y-%m}"})

    def clean_period(self) -> date:
        day = self.cleaned_data["period"]
        if day is None or day.year < 2021:
            raise forms.ValidationError("Enter a month in 2021 or later.")
        return day
