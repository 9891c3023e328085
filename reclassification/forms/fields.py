"""Fields that the forms here share."""

from decimal import Decimal
from typing import Any

from django import forms

from reclassification.figures import parse_figure
from schedule32.errors import InputError
from schedule32.terms import Tariff

TARIFFS_IN_PLAIN_WORDS = [
    (Tariff.LV_AGGREGATED.value, "Low voltage, with no capacity charge on the bill"),
    (Tariff.LV.value, "Low voltage, with a capacity charge"),
    (Tariff.LV_SUB.value, "Low voltage at a substation, with a capacity charge"),
    (Tariff.HV.value, "High voltage"),
    (Tariff.EHV.value, "Extra-high voltage"),
]


class FigureField(forms.DecimalField):
    """A kVA or kWh figure, which people copy from a bill with its commas."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("widget", forms.TextInput(attrs={"inputmode": "decimal"}))
        super().__init__(**options)

    def to_python(self, value: Any) -> Decimal | None:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_figure(str(value))
        except InputError as error:
            raise forms.ValidationError(str(error), code="invalid") from None
