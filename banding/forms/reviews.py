from typing import Any

from django import forms

from banding.forms.loads import COLUMNS_HELP, table_field
from banding.models import Review
from banding.queries.reviews import missing_returns
from casework.forms import ActionForm, ProseField, TermField, WholeNumberField, as_field_error
from casework.models import Organisation
from casework.panels import Panel
from schedule32.bands import PriceControlPeriod
from schedule32.percentiles import Method
from schedule32.working import in_a_sentence

_DISTRIBUTORS = Organisation.objects.distributors()


class ReviewForm(ActionForm):
    period = WholeNumberField(
        label="Year in which the price control period starts",
        max_value=2096,
        help_text="The review works out its own dates from this.",
    )
    distributors = forms.ModelMultipleChoiceField(
        _DISTRIBUTORS,
        label="Distributors that take part",
        to_field_name="code",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="If you choose none, every distributor takes part.",
    )

    def prepare(self) -> None:
        first = PriceControlPeriod(2022)
        today = max(self.step.today, first.start_date)
        self.initial["period"] = PriceControlPeriod.containing(today).following.year

    def clean_period(self) -> int:
        year = self.cleaned_data["period"]
        with as_field_error():
            PriceControlPeriod(year)
        if held := Review.objects.filter(period=year, is_cancelled=False).first():
            raise forms.ValidationError(f"That period already has a review, {held}.")
        return year

    def clean_distributors(self) -> Any:
        return self.cleaned_data["distributors"] or _DISTRIBUTORS.all()


class DistributorForm(ActionForm):
    distributor = forms.ModelChoiceField(
        _DISTRIBUTORS, to_field_name="code", empty_label="Choose one"
    )

    def clean_distributor(self) -> Organisation:
        chosen = self.cleaned_data["distributor"]
        if self.step.case.returns.filter(distributor=chosen).exists():
            raise forms.ValidationError(f"{chosen} already takes part.")
        return chosen


class DataForm(ActionForm):
    sites = table_field(label="Sites")

    def briefing(self) -> list[Panel]:
        return [COLUMNS_HELP]


class DeterminationForm(ActionForm):
    method = TermField(
        Method,
        label="How to find a percentile",
        required=False,
        initial=Method.LINEAR.value,
        help_text="The Schedule does not say. Linear interpolation is Excel’s PERCENTILE.INC.",
    )
    reason = ProseField(label="Why go ahead without every distributor’s data?", rows=3)

    def prepare(self) -> None:
        self.missing = [str(each.distributor) for each in missing_returns(self.step.case)]
        if not self.missing:
            del self.fields["reason"]

    def briefing(self) -> list[Panel]:
        text = (
            "Boundaries are meant to rest on every site in Great Britain (paragraph 2.2). "
            f"There is no data from {in_a_sentence(self.missing)}."
        )
        return [Panel("Some data is missing", text=text, is_warning=True)] if self.missing else []
