"""Bringing charges in, from a workbook or by hand; and choosing whose to look at."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms

from banding.queries import home_gsp_group
from casework.documents import display_name, sha256_of
from casework.forms import ActionForm, ChargingYearField, EvidenceField, TermField
from casework.models import Organisation
from casework.panels import Panel
from casework.roles import Role
from casework.tables.limits import MEGABYTE
from rebates.panels.charges import difference_panels
from rebates.queries.issues import already_in_use, distributors, owner_of
from rebates.workbooks import Schedule, read_schedule
from rebates.workbooks.area import UnknownAreaError
from rebates.workbooks.contents import LIMITS
from rebates.workbooks.schedule import LARGEST_RESIDUAL, ResidualUnit
from rebates.workbooks.sheets import as_figure
from schedule32.bands import NUMBERED_BANDS
from schedule32.charges import FIRST_BANDED_YEAR, ChargingYear
from schedule32.errors import InputError
from schedule32.terms import GspGroup

_AREAS = sorted(((area, f"{area.label} ({area})") for area in GspGroup), key=lambda a: a[1])


class DistributorField(forms.ModelChoiceField[Organisation]):
    """Named by the two digits with which its MPANs begin."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("label", "Distributor")
        super().__init__(distributors(), to_field_name="code", **options)


class ResidualField(forms.CharField):
    def __init__(self, *, label: str) -> None:
        widget = forms.TextInput(attrs={"inputmode": "decimal"})
        super().__init__(label=label, required=False, widget=widget)

    def clean(self, value: Any) -> Decimal | None:
        if not (typed := super().clean(value)):
            return None
        figure = as_figure(typed)
        if figure is None or abs(figure) >= LARGEST_RESIDUAL:
            raise forms.ValidationError("Enter a figure, such as 12,345.67.")
        return figure


class IssueForm(ActionForm):
    """A valid one has `schedule`, and `cleaned_data["distributor"]`, whose charges they are."""

    schedule: Schedule
    sha256 = ""

    def prepare(self) -> None:
        self.own = self.step.actor if self.step.has(Role.DISTRIBUTOR) else None
        if self.own:
            self.fields["distributor"].widget = forms.HiddenInput()
            self.fields["distributor"].required = False

    def clean_distributor(self) -> Organisation | None:
        chosen: Organisation | None = self.cleaned_data["distributor"]
        if self.own and chosen not in (None, self.own):
            raise forms.ValidationError("A distributor can change only its own charges.")
        return self.own or chosen


class WorkbookForm(IssueForm):
    workbook = EvidenceField(
        label="Schedule of charges and other tables",
        document_label="Workbook",
        help_text="The spreadsheet for one area and year, just as it was published.",
        most=1,
        megabytes=LIMITS.file_bytes // MEGABYTE,
        types=("xlsx", "xlsm"),
    )
    distributor = DistributorField(required=False, empty_label="As the workbook says")
    gsp_group = TermField(
        GspGroup,
        label="Area",
        required=False,
        choices=[("", "As the workbook says"), *_AREAS],
        widget=forms.Select,
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        [file] = data["workbook"]
        self.sha256 = sha256_of(file)
        try:
            self.schedule = read_schedule(
                file, name=display_name(file), gsp_group=data["gsp_group"]
            )
            data["distributor"] = owner_of(self.schedule, named=data["distributor"])
        except InputError as error:
            field = "gsp_group" if isinstance(error, UnknownAreaError) else "workbook"
            raise forms.ValidationError({field: str(error)}) from None
        if in_use := already_in_use(
            self.schedule, distributor=data["distributor"], sha256=self.sha256
        ):
            self.add_error(
                "workbook", f"This workbook is already in use, as version {in_use.version}."
            )
        return data


class ResidualsForm(IssueForm):
    distributor = DistributorField(empty_label="")
    gsp_group = TermField(GspGroup, label="Area", choices=_AREAS)
    year = ChargingYearField(help_text="For example, 2026/27.", max_length=20)
    unit = TermField(ResidualUnit, label="The figures are in")
    band_1 = ResidualField(label="Band 1")
    band_2 = ResidualField(label="Band 2")
    band_3 = ResidualField(label="Band 3")
    band_4 = ResidualField(label="Band 4")
    source = forms.CharField(
        label="Where the figures come from",
        max_length=280,
        help_text="Name the document and its date. Every statement priced from them shows this, "
        "and so does the page of charges, which anyone who signs in can read.",
    )
    evidence = EvidenceField(label="A copy of the source", required=False, most=3)

    def prepare(self) -> None:
        super().prepare()
        if self.own:
            self.initial["gsp_group"] = home_gsp_group(self.own)

    def clean_year(self) -> ChargingYear:
        year: ChargingYear = self.cleaned_data["year"]
        if year < FIRST_BANDED_YEAR:
            raise forms.ValidationError(f"There were no bands before {FIRST_BANDED_YEAR}.")
        return year

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        residuals = {
            band: data["unit"].in_pence_a_day(figure, data["year"])
            for band in NUMBERED_BANDS
            if (figure := data[f"band_{band}"]) is not None
        }
        if not residuals:
            raise forms.ValidationError({"band_1": "Enter the residual for at least one band."})
        self.schedule = Schedule(
            source=f"{data['source']} (typed in)",
            gsp_group=data["gsp_group"],
            year=data["year"],
            ehv_residuals=residuals,
        )
        return data

    def answers_for_the_record(self) -> dict[str, Any]:
        return super().answers_for_the_record() | {"year": str(self.cleaned_data["year"])}


class AcceptForm(ActionForm):
    def briefing(self) -> Iterable[Panel]:
        return difference_panels(self.step.case)


class CoverageForm(forms.Form):
    distributor = DistributorField(required=False, empty_label="Each area’s main distributor")
