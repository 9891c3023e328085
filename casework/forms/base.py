"""The input that an action needs. One form validates it for all three doors."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from django import forms
from django.core.files import File
from django.db.models import Model, QuerySet
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from casework.forms.fields import DayField, ProseField
from casework.forms.uploads import EvidenceField
from casework.panels import Panel

if TYPE_CHECKING:
    from casework.actions.step import Step


_STOCK_REQUIRED = forms.Field.default_error_messages["required"]


@dataclass(frozen=True)
class Page:
    title: str
    fields: Sequence[str]
    intro: str = ""
    template: str = ""
    """Help to show below the fields."""


class ActionForm(forms.Form):
    """It only reads. Take the date from `self.step.today`, never from the clock."""

    pages: ClassVar[Sequence[Page]] = ()
    """With pages, the portal asks a few things at a time, saves them, and ends with a check."""
    needed_when: ClassVar[Mapping[str, Callable[[Any], bool]]] = {}
    """A field is neither asked for nor required unless its test, given this form, passes."""

    def __init__(self, data: Any = None, files: Any = None, *, step: "Step[Any]") -> None:
        super().__init__(data, files)
        self.step = step
        self.prepare()
        self.unneeded = {name for name, test in self.needed_when.items() if not test(self)}
        for name, field in self.fields.items():
            field.required = field.required and name not in self.unneeded
            if field.error_messages["required"] == _STOCK_REQUIRED:
                field.error_messages["required"] = "An answer is required."
            if isinstance(field, DayField):
                field.today = step.today

    def prepare(self) -> None:
        """Fit the fields, and `self.initial`, to the case and the person."""

    def briefing(self) -> Iterable[Panel]:
        """Shown above the form."""
        return ()

    def preview(self) -> Iterable[Panel]:
        """Shown with the answers of a valid form, before it is sent."""
        return ()

    def answer(self, name: str) -> Any:
        """One field's value before the form is validated. None if it is missing or wrong."""
        field = self.fields[name]
        try:
            return field.clean(field.widget.value_from_datadict(self.data, self.files, name))
        except forms.ValidationError:
            return None

    def uploads(self) -> Iterator[tuple[str, EvidenceField, "File[Any]"]]:
        for name, field in self.fields.items():
            if isinstance(field, EvidenceField):
                yield from ((name, field, file) for file in self.cleaned_data.get(name) or ())

    def answers_for_the_record(self) -> dict[str, Any]:
        return {
            name: [str(each) for each in value] if isinstance(value, QuerySet) else value
            for name, value in self.cleaned_data.items()
            if name in self.fields and not isinstance(self.fields[name], forms.FileField)
        }


class ReasonForm(ActionForm):
    reason = ProseField(label="Reason")


class OptionalReasonForm(ActionForm):
    reason = ProseField(label="Reason", rows=3, required=False)


def as_form_data(data: Mapping[str, Any]) -> tuple[QueryDict, "MultiValueDict[str, Any]"]:
    """JSON, a browser's form or plain Python values, as the text and files that a form reads."""
    text = QueryDict(mutable=True)
    files: MultiValueDict[str, Any] = MultiValueDict()
    for name, given in data.lists() if isinstance(data, MultiValueDict) else data.items():
        for value in given if isinstance(given, list | tuple) else [given]:
            if isinstance(value, File):
                files.appendlist(name, value)
            elif value is not None:
                text.appendlist(name, _as_text(value))
    return text, files


def _as_text(value: Any) -> str:
    if isinstance(value, bool | dict | list):
        return json.dumps(value, default=str)
    # JSON can carry half of a character, which no database will store.
    return str(value.pk if isinstance(value, Model) else value).encode(errors="replace").decode()
