"""Who sent something by e-mail or post, and when it really came."""

from datetime import date

from django import forms
from django.db.models import Q

from casework.access import role_by_trade
from casework.forms.base import ActionForm
from casework.forms.fields import DayField
from casework.models import Case, Organisation
from schedule32.working import in_a_sentence, long_date


class ReceiptForm(ActionForm):
    sent_by = forms.CharField(
        label="Who sent it?",
        max_length=254,
        help_text="The name of their organisation, or the e-mail address of one of its people.",
    )
    received_on = DayField(label="When did it arrive?", help_text="Time limits use this date.")
    received_via = forms.ChoiceField(
        label="How did it come?",
        choices=[("e-mail", "By e-mail"), ("post", "By post")],
        widget=forms.RadioSelect,
    )

    def prepare(self) -> None:
        if not self.step.action.opens:
            names = dict.fromkeys(sender.name for sender in self._parties())
            self.fields["sent_by"].widget = forms.RadioSelect(choices=[(n, n) for n in names])
            self.fields["sent_by"].help_text = ""
            self.initial["sent_by"] = next(iter(names)) if len(names) == 1 else None

    def clean_sent_by(self) -> Organisation:
        text, action = self.cleaned_data["sent_by"], self.step.action
        named = Organisation.objects.filter(Q(name__iexact=text) | Q(people__email__iexact=text))
        if action.opens:
            found = {each for each in named if role_by_trade(each) in action.by}
        else:
            found = set(named.filter(pk__in=[sender.pk for sender in self._parties()]))
        if len(found) > 1:
            raise forms.ValidationError("Several have that name. Give an e-mail address instead.")
        if not found:
            whose = in_a_sentence([role.label for role in action.by], "or")
            raise forms.ValidationError(
                f"This must come from {whose}, and none on record has that name or address."
            )
        return found.pop()

    def clean_received_on(self) -> date:
        day: date = self.cleaned_data["received_on"]
        if not self.step.action.opens and day < self.step.case.received_date:
            began = long_date(self.step.case.received_date)
            raise forms.ValidationError(f"That is before the case began, on {began}.")
        return day

    def _parties(self) -> list[Organisation]:
        case: Case = self.step.case
        return case.admitted_as(self.step.action.by)
