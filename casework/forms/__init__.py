from casework.forms.base import ActionForm, OptionalReasonForm, Page, ReasonForm, as_form_data
from casework.forms.fields import (
    ChargingYearField,
    DayField,
    FigureField,
    InstantField,
    MonthField,
    NumberField,
    OrganisationField,
    ProseField,
    RegistrantField,
    TermField,
    TickField,
    WholeNumberField,
    YesNoField,
    as_field_error,
)
from casework.forms.receipts import ReceiptForm
from casework.forms.uploads import EvidenceField

__all__ = [
    "ActionForm",
    "ChargingYearField",
    "DayField",
    "EvidenceField",
    "FigureField",
    "InstantField",
    "MonthField",
    "NumberField",
    "OptionalReasonForm",
    "OrganisationField",
    "Page",
    "ProseField",
    "ReasonForm",
    "ReceiptForm",
    "RegistrantField",
    "TermField",
    "TickField",
    "WholeNumberField",
    "YesNoField",
    "as_field_error",
    "as_form_data",
]
