"""Convening a meeting, amending its notice and closing it (7.12, 7.13)."""

from collections.abc import Iterable

from casework import outbox
from casework.actions import WHILE_OPEN, Step, action, opening, perform, slow
from casework.errors import Refusal
from casework.forms import ActionForm
from casework.models import Case
from casework.roles import SUMMARY, Role
from casework.templatetags.british import long_datetime
from casework.timers.deadlines import Duty
from disputes.actions.listing import AgendaChange, Origin
from disputes.forms import meetings as forms
from disputes.models import Meeting, MeetingState, State, Vote
from disputes.parts import MEMBERS_ONLY
from disputes.queries.agenda import undecided_items
from disputes.queries.committee import SIDES
from schedule32.working import in_a_sentence
from schedule32.working_days import london_date

HOLD = Duty("hold", "Hold the meeting", "7.12", [Role.SECRETARIAT], is_target=True)

_SECRETARIAT = [Role.SECRETARIAT]
_CIRCULATION = (Role.MEMBER, Role.OBSERVER)
_CHANGES = {
    "starts_at": "the time",
    "venue": "the venue",
    "conference_details": "the conference details",
    "other_business": "other business",
    "disputes": "the disputes listed",
    "papers": "the papers",
}


@opening(
    Meeting,
    by=_SECRETARIAT,
    label="Convene a meeting",
    done="Notice of the meeting sent",
    paragraph="7.13",
    form=forms.NoticeForm,
    part=MEMBERS_ONLY,
    style="primary",
)
def convene(step: Step[Meeting]) -> None:
    """Members, their alternates and the observers are sent the notice at once."""
    details = {name: step.data[name] for name in forms.AmendmentForm.DETAILS}
    meeting = Meeting(state=MeetingState.CONVENED, **details)
    meeting.title = _title(meeting)
    step.begin(meeting)
    _fix_the_day(step)
    _list(step, step.data["disputes"])
    _circulate(step, "Notice of the meeting")


@action(
    Meeting,
    by=_SECRETARIAT,
    label="Amend the notice",
    minor=True,
    done="Notice amended",
    paragraph="7.13",
    form=forms.AmendmentForm,
    part=MEMBERS_ONLY,
    states=WHILE_OPEN,
)
def amend(step: Step[Meeting]) -> None:
    """Everyone who had the notice is told. To take a dispute off the agenda, adjourn it from its
    own page."""
    meeting, form = step.case, step.form
    changed = [name for name in forms.AmendmentForm.DETAILS if _differs(step, name)]
    changed += [name for name in ("disputes", "papers") if form.cleaned_data[name]]
    if not changed:
        step.reject(None, "Nothing has been changed, so there is no amendment to send.")
    if "starts_at" in changed:
        _move(step)
    for name in set(changed) & {"venue", "conference_details", "other_business"}:
        setattr(meeting, name, step.data[name])
    _list(step, step.data["disputes"])
    _announce_amendment(step, f"a change to {in_a_sentence([_CHANGES[n] for n in changed])}")


@action(
    Meeting,
    by=[Role.SYSTEM],
    label="Circulate an amendment",
    done="Agenda amended",
    paragraph="7.13",
    arguments=AgendaChange,
    part=SUMMARY,
    states=WHILE_OPEN,
)
def amend_agenda(step: Step[Meeting, ActionForm, AgendaChange]) -> None:
    _announce_amendment(step, step.arguments.change)


def _no_vote_is_open(step: Step[Meeting]) -> None:
    for item in undecided_items(step.case):
        if item.dispute.state == State.VOTING:
            raise Refusal(
                f"The vote on item {item.number} is still open. Close or adjourn it first.", "7.15"
            )


def _someone_attended(step: Step[Meeting]) -> None:
    if not step.case.attendances.filter(arrived_at__isnull=False).exists():
        raise Refusal("Nobody is recorded as attending. Record who came, or cancel the meeting.")


@action(
    Meeting,
    by=_SECRETARIAT,
    label="Close the meeting",
    done="Meeting closed",
    paragraph="7.12",
    form=forms.CloseForm,
    guards=[slow(_no_vote_is_open), slow(_someone_attended)],
    part=SUMMARY,
)
def close_meeting(step: Step[Meeting]) -> None:
    """Any dispute that has not been decided is adjourned, to wait for another meeting. The
    minutes are then ready."""
    step.case.minute_text = step.data["minute_text"]
    step.close_deadline(HOLD)
    _adjourn_the_rest(step, "It was not decided before the meeting closed.")
    step.notify(Role.MEMBER, headline="The minutes are ready")


def _nothing_was_decided(step: Step[Meeting]) -> None:
    _no_vote_is_open(step)
    if Vote.objects.filter(item__meeting=step.case, closed_at__isnull=False).exists():
        raise Refusal("This meeting has decided a dispute, so close it instead.", "7.15")


@action(
    Meeting,
    by=_SECRETARIAT,
    label="Cancel the meeting",
    minor=True,
    done="Meeting cancelled",
    paragraph="7.12",
    form=forms.CancelForm,
    guards=[slow(_nothing_was_decided)],
    part=SUMMARY,
    style="warning",
)
def cancel(step: Step[Meeting]) -> None:
    """Its disputes go back to wait for another meeting."""
    step.note = step.data["reason"]
    _adjourn_the_rest(step, "The meeting was cancelled.")
    step.notify(*_CIRCULATION)


def _title(meeting: Meeting) -> str:
    return f"Disputes Committee, {long_datetime(meeting.starts_at)}"


def _differs(step: Step[Meeting], name: str) -> bool:
    old, new = getattr(step.case, name), step.data[name]
    # The form shows a time only to the minute.
    return bool(abs(new - old).total_seconds() >= 60 if name == "starts_at" else new != old)


def _move(step: Step[Meeting]) -> None:
    meeting = step.case
    _no_vote_is_open(step)
    if Vote.objects.filter(item__meeting=meeting, closed_at__isnull=False).exists():
        step.reject("starts_at", "This meeting has decided a dispute, so it cannot be moved.")
    meeting.starts_at = step.data["starts_at"]
    meeting.title = _title(meeting)
    # Whoever could or did come at the old time has said nothing about the new one.
    meeting.attendances.update(expected=None, arrived_at=None, left_at=None)
    _fix_the_day(step)
    headline = f"The meeting has moved to {long_datetime(meeting.starts_at)}"
    for item in undecided_items(meeting):
        key = f"moved:{item.pk}:{meeting.notice_version}"
        outbox.queue(item.dispute, [outbox.Email(SIDES, (), headline)], key=key, now=step.now)


def _fix_the_day(step: Step[Meeting]) -> None:
    day = london_date(step.case.starts_at)
    step.open_deadline(HOLD, due_date=day)


def _list(step: Step[Meeting], disputes: Iterable[Case]) -> None:
    for dispute in disputes:
        _on_the_dispute(step, dispute, "put_on_agenda", meeting=step.case.pk)


def _adjourn_the_rest(step: Step[Meeting], reason: str) -> None:
    for item in undecided_items(step.case):
        _on_the_dispute(step, item.dispute, "adjourn", reason=reason)


def _on_the_dispute(step: Step[Meeting], dispute: Case, name: str, **data: object) -> None:
    origin = Origin(by_the_meeting=True)
    perform(dispute, name, user=step.user, now=step.now, data=data, arguments=origin)


def _announce_amendment(step: Step[Meeting], change: str) -> None:
    step.case.notice_version += 1
    step.summary = f"Notice amended: {change}"
    _circulate(step, step.summary)


def _circulate(step: Step[Meeting], headline: str) -> None:
    when = long_datetime(step.case.starts_at)
    message = f"The Disputes Committee meets on {when}. Sign in for the venue and the agenda."
    step.notify(*_CIRCULATION, headline=headline, message=message)
