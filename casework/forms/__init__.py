from casework.forms.base import ActionForm, OptionalReasonForm, Page, ReasonForm, as_form_data
from casework.forms.fields import (
    ChargingYearField,
    DayField,
    FigureField,
    OrganisationField,
    ProseField,
    RegistrantField,
    TermField,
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
    "OptionalReasonForm",
    "OrganisationField",
    "Page",
    "ProseField",
    "ReasonForm",
    "ReceiptForm",
    "RegistrantField",
    "TermField",
    "YesNoField",
    "as_field_error",
    "as_form_data",
]
