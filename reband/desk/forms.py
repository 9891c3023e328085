from typing import Any

from django import forms

from casework.forms import DayField


class PeriodForm(forms.Form):
    first_date = DayField(label="From")
    last_date = DayField(label="To")

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and data["last_date"] < data["first_date"]:
            self.add_error("last_date", "The period ends before it starts.")
        return data
