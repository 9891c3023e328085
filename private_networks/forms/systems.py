"""The register's forms, and the distributor's uploads."""

from typing import Any

from django import forms
from django.db.models import Q

from casework.forms import (
    ChargingYearField,
    FigureField,
    NumberField,
    OrganisationField,
    TermField,
    as_field_error,
)
from casework.models import Organisation, OrganisationKind, User
from private_networks.models import BoundaryTariff, LicenceExemptSystem
from schedule32.dcp328.terms import Arrangement, Connection
from schedule32.mpan import parse_mpan
from schedule32.terms import Direction

_BOUNDARY_MPANS = ("boundary_mpan", "boundary_export_mpan")
_NON_SETTLEMENT_MPANS = ("non_settlement_mpan", "non_settlement_export_mpan")


class MpanField(forms.CharField):
    def clean(self, value: Any) -> str:
        text = super().clean(value)
        with as_field_error():
            return text and parse_mpan(text).core


def _organisation_field(kind: str, label: str, **options: Any) -> OrganisationField:
    of_the_kind = Organisation.objects.filter(kind=kind)
    return OrganisationField(of_the_kind, label=label, required=False, empty_label="", **options)


class OperatorField(forms.CharField):
    """Typed, because a list to choose from would show a distributor every Customer's name."""

    def clean(self, value: Any) -> Organisation:
        text = super().clean(value)
        customers = Organisation.objects.filter(kind=OrganisationKind.CUSTOMER)
        found = set(customers.filter(Q(name__iexact=text) | Q(people__email__iexact=text)))
        if len(found) > 1:
            raise forms.ValidationError("Several have that name. Give an e-mail address instead.")
        if not found:
            raise forms.ValidationError(
                "No Customer has that name or address. The operator must sign up first."
            )
        return found.pop()


class SystemForm(forms.ModelForm[LicenceExemptSystem]):
    """The person's own organisation is the operator or the distributor, and is not asked for."""

    operator = OperatorField(
        required=False,
        max_length=254,
        help_text="Its name in Reband, or the e-mail address of one of its people.",
    )
    distributor = _organisation_field(OrganisationKind.DISTRIBUTOR, "Distributor")
    boundary_supplier = _organisation_field(
        OrganisationKind.SUPPLIER,
        "Supplier at the boundary, or Primary Supplier",
        help_text="Needed for Difference or Shared Metering.",
    )
    connection = TermField(
        Connection,
        label="Level of connection",
        help_text="Where the network joins the distributor's.",
    )
    arrangement = TermField(
        Arrangement,
        label="Metering arrangement",
        help_text="Fully Settled: every customer has its own Supplier, MPAN and meter, and the "
        "boundary has no meter. Difference Metering: the embedded meters' readings are taken off "
        "the boundary meter's. Shared Metering: the boundary meter's readings are split between "
        "Suppliers.",
    )
    boundary_mpan = MpanField(
        label="Boundary MPAN", required=False, help_text="Needed for Difference or Shared Metering."
    )
    boundary_export_mpan = MpanField(label="Boundary export MPAN", required=False)
    non_settlement_mpan = MpanField(
        label="Non-Settlement MPAN",
        required=False,
        help_text="The number under which the Supplier sends the boundary's own data (29.5A).",
    )
    non_settlement_export_mpan = MpanField(label="Non-Settlement export MPAN", required=False)

    class Meta:
        model = LicenceExemptSystem
        fields = [
            "name",
            "operator",
            "distributor",
            "connection",
            "arrangement",
            "boundary_supplier",
            *_BOUNDARY_MPANS,
            *_NON_SETTLEMENT_MPANS,
        ]
        labels = {"name": "Name of the network"}

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in ("operator", "distributor"):
            self.fields[name].required = True
        is_distributor = user.works_for(OrganisationKind.DISTRIBUTOR)
        unasked = set() if is_distributor else set(_NON_SETTLEMENT_MPANS)
        if self.instance.pk:
            unasked |= {"operator", "distributor"}
        else:
            own = "distributor" if is_distributor else "operator"
            setattr(self.instance, own, user.organisation)
            unasked.add(own)
        for name in unasked:
            del self.fields[name]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        mpans = [name for name in (*_BOUNDARY_MPANS, *_NON_SETTLEMENT_MPANS) if data.get(name)]
        if data.get("arrangement") == Arrangement.FULLY_SETTLED:
            for name in filter(data.get, ["boundary_supplier", *mpans]):
                self.add_error(
                    name, "A Fully Settled system has no boundary meter: leave this out."
                )
        elif arrangement := data.get("arrangement"):
            label = Arrangement(arrangement).label
            for name, what in (("boundary_supplier", "Supplier"), ("boundary_mpan", "MPAN")):
                if not data.get(name) and name not in self.errors:
                    self.add_error(name, f"{label} needs the boundary's {what}.")
            self._check_distinct(mpans)
        return data

    def _check_distinct(self, names: list[str]) -> None:
        seen: set[str] = set()
        for name in names:
            mpan = self.cleaned_data[name]
            if mpan in seen or (
                self.instance.pk and self.instance.embedded_meters.filter(mpan=mpan).exists()
            ):
                self.add_error(name, f"{mpan} is already one of this system's other MPANs.")
            seen.add(mpan)


class TariffInputsForm(forms.Form):
    year = ChargingYearField()
    contributions = forms.FileField(
        label="Contributions by network level",
        help_text="Columns: tariff, level, red_p_kwh, amber_p_kwh, green_p_kwh, fixed_p_day, "
        "capacity_p_kva_day and reactive_p_kvarh. Credits for generation are negative.",
    )
    volumes = forms.FileField(
        label="Volume forecast",
        help_text="Columns: tariff, red_mwh, amber_mwh, green_mwh, mpans, import_kva and "
        "reactive_mvarh.",
    )
    source = forms.CharField(
        label="Where these figures come from",
        max_length=300,
        help_text="Shown beside every tariff and on every statement.",
    )


class FileForm(forms.Form):
    file = forms.FileField(help_text="A CSV file or a spreadsheet, with a heading on each column.")


class BoundaryTariffForm(forms.ModelForm[BoundaryTariff]):
    charging_year = ChargingYearField()
    direction = forms.ChoiceField(choices=Direction.choices(), widget=forms.RadioSelect)
    agreed_kva = FigureField(label="Agreed capacity at the boundary, in kVA", unit="kVA", places=3)

    class Meta:
        model = BoundaryTariff
        fields = [
            "charging_year",
            "direction",
            "fixed_p_day",
            "residual_p_day",
            "sole_use_p_day",
            "capacity_p_kva_day",
            "agreed_kva",
        ]
        field_classes = dict.fromkeys(
            ("fixed_p_day", "residual_p_day", "sole_use_p_day", "capacity_p_kva_day"), NumberField
        )
        labels = {
            "fixed_p_day": "Fixed charge, in pence a day",
            "residual_p_day": "Residual charge, in pence a day",
            "sole_use_p_day": "Sole-use asset charge, in pence a day",
            "capacity_p_kva_day": "Capacity charge, in pence a kVA a day",
        }
        help_texts = {
            "residual_p_day": "Enter 0 if there is none, or if the fixed charge includes it.",
            "sole_use_p_day": "Enter 0 if there is none, or if the fixed charge includes it.",
        }
