"""Keeping one site's entry. The portal, the admin and the API all use these forms."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.utils.timezone import localdate

from banding.models import Site
from banding.queries.access import distributors_kept_by
from casework.forms import (
    DayField,
    FigureField,
    RegistrantField,
    TermField,
    TickField,
    as_field_error,
)
from casework.models import Organisation, User
from schedule32.allocation import Settlement
from schedule32.mpan import parse_meter
from schedule32.terms import GspGroup, Tariff

FIGURES = ("mic_kva", "eac_kwh", "default_eac_kwh", "estimate")


def distributor_field(**options: Any) -> "forms.ModelChoiceField[Organisation]":
    distributors = Organisation.objects.distributors()
    return forms.ModelChoiceField(distributors, to_field_name="code", required=False, **options)


class SearchForm(forms.Form):
    q = forms.CharField(
        label="MPAN, name or postcode",
        required=False,
        max_length=200,
        widget=forms.SearchInput,
    )
    cursor = forms.CharField(required=False, max_length=80)


class ConnectionForm(forms.Form):
    mpan = forms.CharField(
        label="MPAN or MSID", max_length=60, help_text="The site’s import meter."
    )
    distributor = distributor_field(empty_label="The one that the MPAN names")
    connected_date = DayField(label="Date connected")
    tariff = TermField(Tariff)
    mic_kva = FigureField(
        label="Maximum Import Capacity, in kVA",
        help_text="From the Connection Agreement, if the site has one.",
        unit="kVA",
        places=3,
        required=False,
    )
    eac_kwh = FigureField(
        label="Estimated Annual Consumption, in kWh",
        help_text="For a site with no agreed capacity.",
        unit="kWh",
        places=3,
        required=False,
    )
    default_eac_kwh = FigureField(
        label="Default Estimated Annual Consumption, in kWh",
        help_text="If the site has none of its own yet.",
        unit="kWh",
        places=3,
        required=False,
    )
    estimate = FigureField(
        label="Your best estimate, from similar sites",
        help_text="Used only if the site has no capacity or consumption of its own. In kVA on a "
        "tariff with an agreed capacity, and otherwise in kWh a year.",
        places=3,
        required=False,
    )
    settlement = TermField(Settlement, required=False)
    registrant = RegistrantField(required=False)
    gsp_group = TermField(
        GspGroup,
        label="GSP group",
        help_text="Needed only outside the distributor’s own area.",
        required=False,
    )
    llfc = forms.RegexField(r"^[0-9A-Za-z]{1,3}$", label="LLFC", required=False, strip=True)
    name = forms.CharField(label="Site name", max_length=200, required=False)
    address = forms.CharField(max_length=300, required=False)
    postcode = forms.CharField(max_length=10, required=False)

    def __init__(self, data: Mapping[str, Any] | None, *, user: User) -> None:
        super().__init__(data)
        self.user = user
        if not user.is_staff:
            del self.fields["distributor"]

    def clean_mpan(self) -> str:
        with as_field_error():
            parse_meter(self.cleaned_data["mpan"])
        return self.cleaned_data["mpan"]

    @property
    def chosen_distributor(self) -> Organisation | None:
        if self.user.is_staff:
            return self.cleaned_data["distributor"]
        return distributors_kept_by(self.user).get()


class RegistrantForm(forms.Form):
    registrant = RegistrantField()
    from_date = DayField(label="First day", initial=localdate)
    to_date = DayField(
        label="Last day",
        required=False,
        help_text="Leave this blank if they are still the Registrant.",
    )
    meter = forms.ChoiceField(label="Meter", required=False)
    reason = forms.CharField(
        max_length=1000, widget=forms.Textarea(attrs={"rows": 3}), label="Why is it changing?"
    )

    def __init__(self, data: Mapping[str, Any] | None, *, site: Site) -> None:
        super().__init__(data)
        meters = [(meter.pk, str(meter)) for meter in site.meters.all()]
        self.fields["meter"].choices = [("", "Every import meter"), *meters]  # type: ignore[attr-defined]

    def clean_to_date(self) -> date | None:
        first, last = self.cleaned_data.get("from_date"), self.cleaned_data["to_date"]
        if first and last and last < first:
            raise forms.ValidationError("The last day cannot be before the first.")
        return last


class DetailsForm(forms.Form):
    name = forms.CharField(label="Site name", max_length=200, required=False)
    address = forms.CharField(max_length=300, required=False)
    postcode = forms.CharField(max_length=10, required=False)
    in_scotland = TickField(
        label="The site is in Scotland",
        required=False,
        help_text="A dispute’s rebate goes back five years in Scotland, and six elsewhere.",
    )

    def __init__(self, data: Mapping[str, Any] | None, *, site: Site) -> None:
        super().__init__(data, initial=self.held_by(site))

    @classmethod
    def held_by(cls, site: Site) -> dict[str, Any]:
        return {name: getattr(site, name) for name in cls.base_fields}
