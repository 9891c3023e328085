"""Fields that read what people and programs really send."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from casework.models import Organisation
from casework.tables.numbers import DecimalMark, Number
from schedule32.charges import ChargingYear
from schedule32.errors import InputError
from schedule32.terms import Term
from schedule32.working import in_a_sentence, long_date

_EARLIEST, _LATEST = date(1990, 1, 1), date(2099, 12, 31)
_MOST_RADIO_BUTTONS = 6


@contextmanager
def as_field_error() -> Iterator[None]:
    """Show what a rule or a parser refuses beside the field that is being cleaned."""
    try:
        yield
    except InputError as error:
        raise forms.ValidationError(str(error), code="invalid") from None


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
        super().__init__(
            input_formats=["%Y-%m-%d", "%d/%m/%Y", "%d %B %Y", "%d %b %Y"],
            widget=forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d"),
            **options,
        )

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and value > self.today and not self.future:
            raise forms.ValidationError(f"{long_date(value)} is in the future.", code="future")
        if value and not _EARLIEST <= value <= _LATEST:
            raise forms.ValidationError(f"Check the year: {value.year} cannot be right.")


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

    _WORDS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
        ("false", "no", "off", "0"), False
    )

    def __init__(self, *, yes: str = "Yes", no: str = "No", **options: Any) -> None:
        self.choices = [("true", yes), ("false", no)]
        super().__init__(widget=forms.RadioSelect(choices=self.choices), **options)

    def prepare_value(self, value: Any) -> Any:
        return str(value).lower() if isinstance(value, bool) else value

    def to_python(self, value: Any) -> bool | None:
        if value is None or value == "":
            return None
        if (word := str(value).strip().lower()) not in self._WORDS:
            raise forms.ValidationError("Answer yes or no (true or false).", code="invalid")
        return self._WORDS[word]


class FigureField(forms.DecimalField):
    """A kVA or kWh figure, as people copy it from a bill: with its separators, and with its
    `unit` where it has only one. Like a figure in a file, it is rounded to the `places` kept."""

    def __init__(self, *, unit: str = "", places: int = 6, **options: Any) -> None:
        self.number = Number(unit, places=places)
        options.setdefault("widget", forms.TextInput(attrs={"inputmode": "decimal"}))
        super().__init__(**options)

    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        if value is None or not (text := str(value).strip()):
            return None
        plain = re.sub("^0+(?=[1-9])", "", text).replace("_", "")
        # Nothing here shows a comma to be a decimal mark, and 1,10 may be a slip for 1,100.
        if DecimalMark.POINT not in self.number.meanings(plain):
            unit = f"of {self.number.unit}" if self.number.unit else "with no unit"
            fault = f"The figure must be a number {unit}, like 1,100, and not '{text}'."
            raise forms.ValidationError(fault, code="invalid")
        with as_field_error():
            return self.number.parse(plain).normalize() + 0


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
