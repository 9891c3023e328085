"""Fields that the forms here share."""

import re
from decimal import Decimal
from typing import Any

from django import forms

from casework.forms import as_field_error
from schedule32.allocation import WINDOW_MONTHS
from schedule32.mpan import parse_meter
from schedule32.typed import parse_figure

_MOST_METERS = 100


class MetersField(forms.Field):
    """MPANs or MSIDs, one a line or with commas between. It cleans to a list."""

    def __init__(self, **options: Any) -> None:
        super().__init__(widget=_Lines(attrs={"rows": 2}), required=False, **options)

    def to_python(self, value: Any) -> list[str]:
        typed = [each for each in re.split(r"[\n,;]", value or "") if each.strip()]
        if len(typed) > _MOST_METERS:
            raise forms.ValidationError(f"Give no more than {_MOST_METERS} meters.")
        with as_field_error():
            return list(dict.fromkeys(map(parse_meter, typed)))


class MonthlyFiguresField(forms.Field):
    """A figure a month, as pasted from a spreadsheet's row or column. It cleans to a list."""

    def __init__(self, **options: Any) -> None:
        super().__init__(widget=_Lines(attrs={"rows": 6}), required=False, **options)

    def to_python(self, value: Any) -> list[Decimal]:
        typed = re.split(r"\r?\n|\t", (value or "").strip()) if (value or "").strip() else []
        if len(typed) > WINDOW_MONTHS:
            raise forms.ValidationError(
                f"That is {len(typed)} months. Give only the latest {WINDOW_MONTHS}."
            )
        with as_field_error():
            return [parse_figure(each, name=f"Month {n}") for n, each in enumerate(typed, start=1)]


class _Lines(forms.Textarea):
    """A program may send a list in place of lines."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> str:
        return "\n".join(data.getlist(name)) if data else ""
