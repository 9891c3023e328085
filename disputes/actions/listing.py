"""Putting a dispute on an agenda, and taking it off again (7.13)."""

from dataclasses import dataclass

from django.db.models import Max

from casework import locks
from casework.actions import Step, action, perform, slow
from casework.errors import Refusal
from casework.roles import Role
from casework.templatetags.british import long_datetime
from disputes.forms.hearing import AdjournForm, ListingForm
from disputes.models import AgendaItem, Dispute, Meeting, MeetingState
from disputes.queries.agenda import current_item
from disputes.queries.committee import SIDES


@dataclass(frozen=True)
class AgendaChange:
    change: str


@dataclass(frozen=True)
class Origin:
    by_the_meeting: bool = False
    """Set by a meeting's own action, which circulates the new agenda itself."""


def _a_meeting_is_convened(step: Step[Dispute]) -> None:
    if not Meeting.objects.filter(state=MeetingState.CONVENED).exists():
        raise Refusal("There is no meeting to put it on. Convene one first.", "7.12")


@action(
    Dispute,
    by=[Role.SECRETARIAT],
    label="Put on a meeting's agenda",
    done="Listed for a meeting of the committee",
    paragraph="7.13",
    form=ListingForm,
    arguments=Origin,
    guards=[slow(_a_meeting_is_convened)],
    style="primary",
)
def put_on_agenda(step: Step[Dispute, ListingForm, Origin]) -> None:
    """Both parties are told the date, and the committee is sent the amended agenda."""
    meeting = step.data["meeting"]
    if locks.lock_case_row(meeting.pk).state != MeetingState.CONVENED:
        step.reject("meeting", "That meeting has just closed.")
    last = meeting.items.aggregate(last=Max("number"))["last"] or 0
    item = AgendaItem.objects.create(
        meeting=meeting, dispute=step.case, number=last + 1, listed_at=step.now
    )
    step.summary = f"Listed for the meeting on {long_datetime(meeting.starts_at)}"
    step.notify(*SIDES, headline=step.summary)
    if not step.arguments.by_the_meeting:
        _amend_agenda(step, item, "added")


@action(
    Dispute,
    by=[Role.SECRETARIAT],
    label="Adjourn",
    done="Adjourned to a later meeting",
    paragraph="7.13",
    form=AdjournForm,
    arguments=Origin,
)
def adjourn(step: Step[Dispute, AdjournForm, Origin]) -> None:
    """The dispute waits for another meeting. Any votes cast so far count for nothing."""
    item = current_item(step.case)
    item.adjourned_at, item.adjournment_reason = step.now, step.data["reason"]
    item.save()
    step.note = step.data["reason"]
    step.notify(*SIDES)
    if not step.arguments.by_the_meeting:
        _amend_agenda(step, item, "taken off")


def drop_from_agenda(step: Step[Dispute]) -> None:
    """Take off a dispute that ends unheard. Its item stays, to say what became of it."""
    if item := step.case.listings.filter(adjourned_at=None).first():
        _amend_agenda(step, item, "taken off")


def _amend_agenda(step: Step[Dispute], item: AgendaItem, change: str) -> None:
    arguments = AgendaChange(f"item {item.number} {change}")
    perform(item.meeting, "amend_agenda", user=None, now=step.now, arguments=arguments)
