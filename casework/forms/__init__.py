from casework.forms.base import ActionForm, Page, ReasonForm, as_form_data
from casework.forms.fields import DayField, ProseField, TermField, YesNoField
from casework.forms.receipts import ReceiptForm
from casework.forms.uploads import EvidenceField

__all__ = [
    "ActionForm",
    "DayField",
    "EvidenceField",
    "Page",
    "ProseField",
    "ReasonForm",
    "ReceiptForm",
    "TermField",
    "YesNoField",
    "as_form_data",
]
