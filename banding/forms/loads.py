"""Files of sites, and the terms on which they are loaded."""

from datetime import date
from typing import Any

from django import forms
from django.conf import settings

from banding.forms.sites import distributor_field
from banding.queries import known_boundaries
from casework.forms import ActionForm, DayField, EvidenceField, as_field_error, fields
from casework.panels import Panel
from casework.roles import Role
from casework.tables.limits import MEGABYTE
from schedule32.bands import PriceControlPeriod
from schedule32.errors import InputError
from schedule32.working import long_date

COLUMNS_HELP = Panel("What the files hold", template="banding/columns_help.html")


def table_field(**options: Any) -> EvidenceField:
    return EvidenceField(
        most=50,
        megabytes=settings.UPLOAD_LIMIT_BYTES // MEGABYTE,
        types=("csv", "tsv", "txt", "xlsx"),
        **options,
    )


def history_field() -> EvidenceField:
    return table_field(
        label="Monthly history",
        required=False,
        help_text="Without it, a site is banded on its latest figure, and not on an average.",
    )


class MonthField(fields.MonthField):
    def __init__(self) -> None:
        super().__init__(
            label="Last month of the history",
            required=False,
            help_text="Such as 2024-01. The 24 months that end with it are averaged. "
            "If you leave this blank, it is the month for which the period’s review took its data.",
        )


def corrects_bands_field() -> forms.BooleanField:
    return fields.TickField(
        label="Replace bands that were loaded wrongly",
        required=False,
        help_text="Once a period has begun, a site keeps its band (paragraph 4.5). Tick this only "
        "if the register does not show what was really billed. A band that rests on a case stays.",
    )


def check_from_date(day: date, period: PriceControlPeriod, *, today: date) -> None:
    """Refuse a start in the future or after the period, for the form and the command alike."""
    if day > today:
        raise InputError(f"{long_date(day)} is in the future.")
    if day > period.end_date:
        raise InputError(f"That period ended on {long_date(period.end_date)}.")


class LoadForm(ActionForm):
    distributor = distributor_field(empty_label="The one that each MPAN names")
    sites = table_field(label="Sites")
    history = history_field()
    period = forms.TypedChoiceField(label="Price control period", coerce=int)
    as_of = MonthField()
    from_date = DayField(
        label="Date from which the files hold",
        required=False,
        help_text="New sites and changes of Supplier run from this date. If you leave it blank, "
        "new sites run from the start of the period, and changes of Supplier from today.",
    )
    corrects_bands = corrects_bands_field()

    def prepare(self) -> None:
        periods = list(known_boundaries())
        field: Any = self.fields["period"]
        field.choices = [(period.year, f"April {period}") for period in periods]
        begun = [period for period in periods if period.start_date <= self.step.today]
        self.initial["period"] = (begun or periods)[-1].year
        if self.step.has(Role.DISTRIBUTOR):
            del self.fields["distributor"]

    def briefing(self) -> list[Panel]:
        return [COLUMNS_HELP]

    def clean_from_date(self) -> date | None:
        day, year = self.cleaned_data["from_date"], self.cleaned_data.get("period")
        if day and year:
            with as_field_error():
                check_from_date(day, PriceControlPeriod(year), today=self.step.today)
        return day


class ReallocationForm(ActionForm):
    sites = table_field(
        label="Sites",
        required=False,
        help_text="Leave this empty to use the data that you gave the Banding Agent.",
    )
    history = history_field()
    as_of = MonthField()
    corrects_bands = corrects_bands_field()

    def prepare(self) -> None:
        if not self.step.case.files:
            self.fields["sites"] = table_field(label="Sites")
        if self.step.today < self.step.case.review.price_control.start_date:
            del self.fields["corrects_bands"]

    def briefing(self) -> list[Panel]:
        return [COLUMNS_HELP]
