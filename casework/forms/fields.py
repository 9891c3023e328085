"""Fields that read what people and programs really send."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms

from casework.models import Organisation
from casework.tables.numbers import Number
from schedule32.charges import ChargingYear
from schedule32.errors import InputError
from schedule32.terms import Term
from schedule32.typed import (
    NotADateError,
    parse_date,
    parse_figure,
    parse_month,
    parse_number,
    parse_whole_number,
    parse_yes_no,
)
from schedule32.working import in_a_sentence, long_date

_EARLIEST, _LATEST = date(1990, 1, 1), date(2099, 12, 31)
_MOST_RADIO_BUTTONS = 6
_DAY_AND_TIME = re.compile(r"(.+?)[ T]([0-9]{1,2}:.+)")


@contextmanager
def as_field_error() -> Iterator[None]:
    """Show what a rule or a parser refuses beside the field that is being cleaned."""
    try:
        yield
    except InputError as error:
        raise forms.ValidationError(str(error), code="invalid") from None


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _read_date(field: forms.Field, read: Callable[[str], date], text: str) -> date | None:
    with as_field_error():
        try:
            return read(text) if text else None
        except NotADateError as error:
            message = field.error_messages.get("invalid", str(error))
            raise forms.ValidationError(message, code="invalid") from None


class ProseField(forms.CharField):
    """Someone's own words."""

    def __init__(self, *, rows: int = 6, **options: Any) -> None:
        options.setdefault("max_length", 50_000)
        super().__init__(widget=forms.Textarea(attrs={"rows": rows}), **options)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # No maxlength: a browser would cut pasted text short without saying so.
        return {}


class DayField(forms.DateField):
    """A date, which cannot be after today unless `future` allows it."""

    default_error_messages = {"invalid": "Enter a real date, such as 31/03/2026 or 2026-03-31."}
    today = _LATEST

    def __init__(self, *, future: bool = False, **options: Any) -> None:
        self.future = future
        widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
        super().__init__(widget=widget, **options)

    def to_python(self, value: Any) -> date | None:
        return _read_date(self, parse_date, _text(value))

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and value > self.today and not self.future:
            raise forms.ValidationError(f"{long_date(value)} is in the future.", code="future")
        if value and not _EARLIEST <= value <= _LATEST:
            raise forms.ValidationError(f"Check the year: {value.year} cannot be right.")


class MonthField(forms.CharField):
    """A month, or any date in it. It cleans to the month's first day."""

    def clean(self, value: Any) -> date | None:
        return _read_date(self, parse_month, super().clean(value))


class InstantField(forms.DateTimeField):
    """A date in any spelling, followed by a time."""

    def to_python(self, value: Any) -> datetime | None:
        if isinstance(value, str) and (typed := _DAY_AND_TIME.fullmatch(value.strip())):
            value = f"{_read_date(self, parse_date, typed[1])} {typed[2]}"
        return super().to_python(value)


class TermField(forms.ChoiceField):
    """One of a `Term`'s members, in any letter case. It cleans to the member, or to None."""

    def __init__(
        self, term: type[Term], *, choices: Iterable[tuple[str, str]] = (), **options: Any
    ) -> None:
        self.term = term
        listed = list(choices) or term.choices()
        if len(listed) <= _MOST_RADIO_BUTTONS:
            options.setdefault("widget", forms.RadioSelect)
        elif "widget" not in options:
            listed.insert(0, ("", ""))
        super().__init__(choices=listed, **options)

    def to_python(self, value: Any) -> Any:
        if not (text := str(value or "").strip()):
            return None
        choices: Any = self.choices
        known = [str(key) for key, _ in choices if key]
        for key in known:
            if key.casefold() in (text.casefold(), f"_{text.casefold()}"):
                return self.term(key)
        raise forms.ValidationError(
            f"'{text}' is not one of the choices: use {in_a_sentence(known, 'or')}.",
            code="invalid_choice",
        )


class YesNoField(forms.Field):
    """A question that is never answered by silence. It cleans to True, False or None."""

    def __init__(self, *, yes: str = "Yes", no: str = "No", **options: Any) -> None:
        self.choices = [("true", yes), ("false", no)]
        super().__init__(widget=forms.RadioSelect(choices=self.choices), **options)

    def prepare_value(self, value: Any) -> Any:
        return str(value).lower() if isinstance(value, bool) else value

    def to_python(self, value: Any) -> bool | None:
        with as_field_error():
            return parse_yes_no(text) if (text := _text(value)) else None


def _answer(value: Any) -> bool | str:
    with suppress(InputError):
        return parse_yes_no(_text(value) or "no")
    return str(value)


class CheckboxInput(forms.CheckboxInput):
    """A box that hands an unknown word to its field. Templates know it by this class name."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, check_test=lambda value: _answer(value) is True)

    def format_value(self, value: Any) -> None:
        return None

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return _answer(data.get(name))


class TickField(forms.BooleanField):
    """A box to tick. Django's own would take a program's "no" or "0" for a tick."""

    widget = CheckboxInput

    def to_python(self, value: Any) -> bool:
        with as_field_error():
            return parse_yes_no(_text(value) or "no")


class WholeNumberField(forms.IntegerField):
    def to_python(self, value: Any) -> int | None:
        with as_field_error():
            return parse_whole_number(text) if (text := _text(value)) else None


class NumberField(forms.DecimalField):
    """A number of either sign, kept exactly as it is given."""

    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        with as_field_error():
            return parse_number(text, negative=True) if (text := _text(value)) else None


class FigureField(forms.DecimalField):
    """A kVA or kWh figure, as people copy it from a bill: with its separators, and with its
    `unit` where it has only one. Like a figure in a file, it is rounded to the `places` kept."""

    def __init__(self, *, unit: str = "", places: int = 6, **options: Any) -> None:
        self.number = Number(unit, places=places)
        options.setdefault("widget", forms.TextInput(attrs={"inputmode": "decimal"}))
        super().__init__(**options)

    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        if not (text := _text(value)):
            return None
        with as_field_error():
            return parse_figure(text, unit=self.number.unit, places=self.number.places)


class OrganisationField(forms.ModelChoiceField[Organisation]):
    """A program can give a code in place of our id: `MOCK`, or `code:22` where it is a number."""

    def to_python(self, value: Any) -> Organisation | None:
        code = value.removeprefix("code:") if isinstance(value, str) else ""
        if code.isalnum() and not value.isdigit() and self.queryset is not None:
            value = self.queryset.filter(code__iexact=code).first() or value
        return super().to_python(value)


class RegistrantField(OrganisationField):
    def __init__(self, **options: Any) -> None:
        options.setdefault("label", "Supplier or CVA Registrant")
        options.setdefault("empty_label", "Choose one")
        super().__init__(Organisation.objects.registrants(), **options)


class ChargingYearField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        options.setdefault("label", "Charging year")
        options.setdefault("help_text", "For example, 2025/26.")
        super().__init__(**options)

    def clean(self, value: Any) -> ChargingYear:
        with as_field_error():
            return ChargingYear.parse(super().clean(value))
