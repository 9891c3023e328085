"""Who is expected at a meeting, who is called to it, and who is there (7.8(d), 7.14)."""

from datetime import datetime
from hashlib import sha256

from casework import outbox
from casework.actions import WHILE_OPEN, Step, action, slow
from casework.errors import Refusal
from casework.models import Message, User
from casework.roles import SUMMARY, Role
from casework.templatetags.british import long_datetime
from disputes.forms import meetings as forms
from disputes.models import Attendance, Meeting, Office
from disputes.parts import MEMBERS_ONLY
from disputes.queries.agenda import meetings_at_risk, shortfalls, undecided_items
from disputes.queries.committee import office_of
from disputes.queries.sittings import Roll
from schedule32.quorum import OfficeRole
from schedule32.working_days import london_date

PRESENT = "present"
"""The mark on a meeting at which the viewer is."""

_ATTENDERS = [Role.MEMBER, Role.OBSERVER]


def _holds_office_today(step: Step[Meeting]) -> None:
    assert step.user is not None
    if office_of(step.user, step.today) is None:
        raise Refusal("Your term of office has not begun.", "7.11")


@action(
    Meeting,
    by=_ATTENDERS,
    label="Record that I am here",
    done="Recorded as present",
    paragraph="7.14",
    part=SUMMARY,
    form=forms.AttendForm,
    guards=[slow(_holds_office_today)],
    shown_when=lambda viewer: PRESENT not in viewer.marks,
    style="primary",
    states=WHILE_OPEN,
)
def attend(step: Step[Meeting]) -> None:
    """Do this when you join the meeting, in the room or remotely. A member counts toward the
    quorum, and can vote, only while recorded as present."""
    _arrive(_attendance(step, step.user), step.now)


def _is_present(step: Step[Meeting]) -> None:
    if PRESENT not in step.viewer.marks:
        raise Refusal("You are not recorded as present.", "7.14")


@action(
    Meeting,
    by=_ATTENDERS,
    label="Record that I have left",
    minor=True,
    done="Left the meeting",
    paragraph="7.14",
    part=SUMMARY,
    guards=[_is_present],
    shown_when=lambda viewer: PRESENT in viewer.marks,
    states=WHILE_OPEN,
)
def leave(step: Step[Meeting]) -> None:
    """You stop counting toward the quorum. A vote that you have already cast stands."""
    _depart(_attendance(step, step.user), step.now)


@action(
    Meeting,
    by=_ATTENDERS,
    label="Reply to the notice",
    done="Replied to the notice",
    paragraph="7.13",
    form=forms.ReplyForm,
    part=MEMBERS_ONLY,
    shown_when=lambda viewer: PRESENT not in viewer.marks,
    states=WHILE_OPEN,
)
def reply(step: Step[Meeting]) -> None:
    """If a member cannot come, their alternate is asked to."""
    assert step.user is not None
    attendance = _attendance(step, step.user)
    attendance.expected = step.data["expected"]
    attendance.save()
    step.summary = "Expects to attend" if attendance.expected else "Sent apologies"
    if not attendance.expected and (alternate := _alternate_of(step.user, step.case)):
        step.notify(
            people=[alternate.holder],
            headline="Can you stand in?",
            message=f"Your seat's member cannot attend on {long_datetime(step.case.starts_at)}. "
            "Please reply to the notice, to say whether you can.",
        )


@action(
    Meeting,
    by=[Role.SECRETARIAT],
    label="Record who is present",
    done="Attendance recorded",
    paragraph="7.14",
    form=forms.RegisterForm,
    part=SUMMARY,
    states=WHILE_OPEN,
)
def record_attendance(step: Step[Meeting, forms.RegisterForm]) -> None:
    """Members can also record their own presence. Only they can declare their independence and
    vote."""
    form = step.form
    changes = []
    for office in form.roll.offices:
        was_here = form.roll.attendance(office).is_present
        if (office.holder.email in step.data["present"]) != was_here:
            (_depart if was_here else _arrive)(_attendance(step, office.holder), step.now)
            changes.append(f"{office.holder} {'left' if was_here else 'is present'}.")
    step.note = "\n".join(changes) or "No change."


@action(
    Meeting,
    by=[Role.SECRETARIAT, Role.MEMBER],
    label="Call an alternate or reserve",
    done="Called to the meeting",
    paragraph="7.8(d)",
    form=forms.CallForm,
    part=MEMBERS_ONLY,
    states=WHILE_OPEN,
)
def call(step: Step[Meeting, forms.CallForm]) -> None:
    """A Panel reserve can be called only where the meeting would not otherwise be quorate."""
    form = step.form
    office = form.offices[step.data["person"]]
    if office.role == OfficeRole.RESERVE and not _needs_a_reserve(step):
        raise Refusal("The meeting would be quorate without a reserve.", "7.8(d)")
    attendance = _attendance(step, office.holder)
    attendance.called_at = step.now
    attendance.save()
    step.summary = f"{office.holder} called to the meeting ({office.description})"
    step.notify(
        people=[office.holder],
        headline="You are called to the meeting",
        message=f"You are asked to sit on {long_datetime(step.case.starts_at)}. Please reply to "
        "the notice, and declare whether you are independent of each dispute.",
    )


def warn_of_shortfalls(now: datetime) -> None:
    """Tell the Secretariat once of each way in which a coming meeting would not be quorate."""
    at_risk = dict(meetings_at_risk(london_date(now)))
    warnings = Message.objects.filter(case__in=list(at_risk), key__startswith="quorum:")
    told = list(warnings.values_list("key", flat=True))
    for meeting, short in at_risk.items():
        lacking = [meeting.starts_at, *((item.pk, lack.missing) for item, lack in short)]
        key = f"quorum:{meeting.pk}:{sha256(repr(lacking).encode()).hexdigest()[:16]}"
        if not any(each.startswith(key) for each in told):
            message = (
                f"Those expected on {long_datetime(meeting.starts_at)} would not make a quorum "
                "for every dispute. The meeting's page says who is missing and who could be called."
            )
            email = outbox.Email([Role.SECRETARIAT], (), "It may not be quorate", message)
            outbox.queue(meeting, [email], key=key, now=now)


def _needs_a_reserve(step: Step[Meeting]) -> bool:
    """Judged on those expected, and once the meeting has begun also on those who came."""
    if shortfalls(step.case, step.today):
        return True
    disputes = [item.dispute_id for item in undecided_items(step.case)]
    roll = Roll(step.case, disputes, step.today)
    return roll.has_begun and not all(roll.quorum(each).is_quorate for each in disputes)


def _alternate_of(member: User, meeting: Meeting) -> Office | None:
    offices = Office.objects.held_on(london_date(meeting.starts_at))
    if seat := offices.filter(holder=member, role=OfficeRole.MEMBER).first():
        alternates = offices.filter(role=OfficeRole.ALTERNATE, holder__is_active=True)
        return alternates.filter(constituency=seat.constituency, seat=seat.seat).first()
    return None


def _attendance(step: Step[Meeting], person: User | None) -> Attendance:
    return Attendance.objects.get_or_create(meeting=step.case, person=person)[0]


def _arrive(attendance: Attendance, now: datetime) -> None:
    attendance.arrived_at, attendance.left_at = attendance.arrived_at or now, None
    attendance.save()


def _depart(attendance: Attendance, now: datetime) -> None:
    attendance.left_at = now
    attendance.save()
