"""Who is at a meeting, and what that makes of each item, for one viewer."""

from dataclasses import dataclass

from casework.access import Viewer
from disputes.models import Attendance, Meeting, MeetingState, Office
from disputes.queries.agenda import agenda
from disputes.queries.sittings import Roll, expected_roll
from schedule32.quorum import OfficeRole, Quorum
from schedule32.working_days import london_date


@dataclass(frozen=True)
class Attender:
    name: str
    office: str
    status: str
    is_present: bool = False


def quorums(viewer: Viewer[Meeting]) -> dict[int, tuple[Quorum, Quorum]]:
    """For each undecided item that the viewer may see: its quorum now, and as it is expected."""
    if (key := ("quorums", viewer.case.pk)) not in viewer.cache:
        items = [each.item for each in agenda(viewer) if each.viewer and each.is_undecided]
        viewer.cache[key] = {}
        if disputes := [item.dispute_id for item in items]:
            now = Roll(viewer.case, disputes, viewer.today)
            then = expected_roll(viewer.case, disputes, viewer.today)
            viewer.cache[key] = {
                item.pk: (now.quorum(item.dispute_id), then.forecast(item.dispute_id))
                for item in items
            }
    found: dict[int, tuple[Quorum, Quorum]] = viewer.cache[key]
    return found


def attenders(viewer: Viewer[Meeting]) -> list[Attender]:
    """The members, with whichever stand-ins and observers have replied, been called or come."""
    meeting = viewer.case
    if meeting.state == MeetingState.CANCELLED:
        return []
    if meeting.state == MeetingState.HELD:
        return _as_minuted(meeting)
    roll = expected_roll(meeting, [], viewer.today)
    return [
        Attender(str(each.holder), each.description, _status(reply), reply.is_present)
        for each in roll.offices
        if (reply := roll.attendance(each)).pk
        or each.role in (OfficeRole.MEMBER, OfficeRole.APPOINTEE)
    ]


def _status(attendance: Attendance) -> str:
    if attendance.arrived_at:
        return "Present" if attendance.is_present else "Has left"
    if attendance.expected is not None:
        return "Coming" if attendance.expected else "Apologies"
    return "Called, no reply yet" if attendance.called_at else "No reply yet"


def _as_minuted(meeting: Meeting) -> list[Attender]:
    """From the attendance alone, so that nobody drops out of the minutes on leaving office."""
    assert meeting.closed_at is not None
    rows = list(meeting.attendances.select_related("person").order_by("person__name"))
    begun = Office.objects.filter(
        holder__in=[row.person_id for row in rows], start_date__lte=london_date(meeting.closed_at)
    )
    latest = {office.holder_id: office.description for office in begun.order_by("start_date")}
    return [
        Attender(
            str(row.person),
            latest.get(row.person_id, ""),
            "Apologies" if not row.arrived_at else "Left early" if row.left_at else "Attended",
            row.is_present,
        )
        for row in rows
        if row.arrived_at or row.expected is False
    ]
