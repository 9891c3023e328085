"""What goes into a meeting's notice and its record (7.13)."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from casework.forms import ActionForm, EvidenceField, InstantField, ProseField, YesNoField
from casework.models import Case
from casework.panels import Panel
from casework.templatetags.british import long_datetime
from disputes.models import Office
from disputes.panels.meeting import forecast_warning
from disputes.queries.agenda import ready_to_list
from disputes.queries.sittings import Roll, expected_roll
from schedule32.quorum import OfficeRole
from schedule32.working_days import london_date

_GRACE, _HORIZON = timedelta(days=1), timedelta(days=5 * 365)
_NO_CASE_DETAILS = "Name no party or site here: people who may not see a dispute can read this."


class _DisputesField(forms.ModelMultipleChoiceField):
    default_error_messages = dict.fromkeys(
        ("invalid_choice", "invalid_pk_value"),
        "Only a confirmed dispute that is on no other agenda can be listed, and %(value)s is not.",
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(
            ready_to_list(),
            to_field_name="reference",
            widget=forms.CheckboxSelectMultiple,
            **options,
        )

    def label_from_instance(self, dispute: Case) -> str:
        return f"{dispute.reference}: {dispute.subject or dispute.title}"


class NoticeForm(ActionForm):
    starts_at = InstantField(
        label="Date and time",
        help_text="London time.",
        widget=forms.DateTimeInput(attrs={"type": "datetime-local"}, format="%Y-%m-%dT%H:%M"),
        error_messages={"invalid": "Enter a real date and time, such as 2027-01-14 10:00."},
    )
    venue = forms.CharField(
        label="Venue",
        max_length=300,
        required=False,
        help_text="Needed unless the meeting is by telephone or online.",
    )
    conference_details = ProseField(
        label="Telephone or web conference details", rows=2, required=False
    )
    disputes = _DisputesField(label="Disputes to put on the agenda", required=False)
    other_business = ProseField(
        label="Other business", rows=3, required=False, help_text=_NO_CASE_DETAILS
    )
    papers = EvidenceField(
        label="Supporting papers",
        required=False,
        help_text="For every member. Each dispute's own papers go with it automatically.",
    )

    def prepare(self) -> None:
        if not ready_to_list().exists():
            self.fields["disputes"].help_text = "No confirmed dispute is waiting for a meeting."

    def clean_starts_at(self) -> datetime:
        starts_at: datetime = self.cleaned_data["starts_at"]
        if starts_at > self.step.now + _HORIZON or starts_at < self.step.now - _HORIZON:
            raise forms.ValidationError(f"Check the year: {starts_at.year} cannot be right.")
        if starts_at < self.step.now - _GRACE and starts_at != self.initial.get("starts_at"):
            raise forms.ValidationError(f"{long_datetime(starts_at)} has passed.")
        return starts_at

    def clean(self) -> None:
        answers = self.cleaned_data
        if answers.get("venue") == "" and answers.get("conference_details") == "":
            self.add_error("venue", "Give a venue, or conference details (paragraph 7.13).")


class AmendmentForm(NoticeForm):
    """A detail that the request does not mention stays as it was."""

    DETAILS = ("starts_at", "venue", "conference_details", "other_business")

    def prepare(self) -> None:
        super().prepare()
        self.fields["disputes"].label = "Disputes to add to the agenda"
        self.initial.update({name: getattr(self.step.case, name) for name in self.DETAILS})
        self.initial["starts_at"] = timezone.localtime(self.initial["starts_at"])
        self.data = self.data.copy()  # type: ignore[attr-defined]
        for name in set(self.DETAILS) - set(self.data):
            self.data[name] = self.fields[name].widget.format_value(self.initial[name]) or ""


class AttendForm(ActionForm):
    def briefing(self) -> Iterable[Panel]:
        starts_at = self.step.case.starts_at
        if london_date(starts_at) > self.step.today:
            text = (
                f"It starts on {long_datetime(starts_at)}. To say that you will come, go back and "
                "reply to the notice instead."
            )
            yield Panel("This meeting is not today", text=text, is_warning=True)


class ReplyForm(ActionForm):
    expected = YesNoField(
        label="Will you be there?", yes="Yes, I expect to attend", no="No, I send my apologies"
    )


def _choices(offices: Iterable[Office]) -> list[tuple[str, str]]:
    return [(each.holder.email, f"{each.holder} ({each.description})") for each in offices]


class RegisterForm(ActionForm):
    present = forms.MultipleChoiceField(
        label="Who is present now?",
        help_text="In the API, their e-mail addresses.",
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def prepare(self) -> None:
        self.roll = Roll(self.step.case, [], self.step.today)
        offices = [each for each in self.roll.offices if self.roll.may_attend(each)]
        field: Any = self.fields["present"]
        field.choices, field.help_text = _choices(offices), "Untick anyone who has left."
        self.initial["present"] = [
            each.holder.email for each in offices if self.roll.attendance(each).is_present
        ]


class CallForm(ActionForm):
    person = forms.ChoiceField(
        label="Whom to call",
        help_text="In the API, their e-mail address.",
        widget=forms.RadioSelect,
    )

    def prepare(self) -> None:
        roll = expected_roll(self.step.case, [], self.step.today)
        self.offices = {
            each.holder.email: each
            for each in roll.offices
            if each.role in (OfficeRole.ALTERNATE, OfficeRole.RESERVE)
            and not roll.attendance(each).called_at
        }
        field: Any = self.fields["person"]
        field.choices = _choices(self.offices.values())
        field.help_text = "" if self.offices else "There is no alternate or reserve left to call."

    def briefing(self) -> Iterable[Panel]:
        return forecast_warning(self.step.viewer)


class CloseForm(ActionForm):
    minute_text = ProseField(
        label="Notes for the minutes",
        required=False,
        help_text=f"Attendance, votes and reasons are minuted automatically. {_NO_CASE_DETAILS}",
    )


class CancelForm(ActionForm):
    reason = ProseField(label="Reason", rows=3, help_text=_NO_CASE_DETAILS)
