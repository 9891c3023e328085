"""A meeting of the Disputes Committee, as a kind of case."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from casework.access import EVERYTHING, NOTHING, Viewer
from casework.kinds import CaseKind, Stage, register
from casework.menus import InAdmin, InPortal
from casework.models import OrganisationKind, User
from casework.panels import Download, Panel
from casework.readers import all_seen_by, always
from casework.roles import Role
from disputes.actions import attendance, meetings
from disputes.actions.attendance import PRESENT, warn_of_shortfalls
from disputes.api.committee import MeetingSerializer
from disputes.models import Attendance, Meeting, MeetingState
from disputes.panels.meeting import meeting_panels
from disputes.papers.meeting import meeting_downloads
from disputes.parts import MEMBERS_ONLY
from disputes.queries.committee import circulation, meetings_of
from disputes.queries.seats import may_see_committee
from disputes.seals import MEETING_SEALS
from schedule32.quorum import OfficeRole

_UNANSWERED = "unanswered"


def follows_the_committee(user: User | None) -> bool:
    return user is not None and may_see_committee(user, timezone.localdate())


@register
class MeetingKind(CaseKind[Meeting]):
    model = Meeting
    seals = MEETING_SEALS
    slug = "meeting"
    path = "meetings"
    prefix = "MTG"
    name = "meeting"
    plural = "meetings"
    lookup = "id"
    intro = "The Disputes Committee meets to decide the disputes that have been confirmed."
    serializer_class = MeetingSerializer
    # The Authority comes in by `grants`, since an overseer could not also be an observer.
    overseers = (Role.SECRETARIAT,)
    stages = {
        MeetingState.CONVENED: Stage(
            "Convened", "The notice has gone to the committee's members and observers."
        ),
        MeetingState.HELD: Stage("Held", "The meeting has closed.", closed=True, tone="good"),
        MeetingState.CANCELLED: Stage(
            "Cancelled", "The meeting will not take place.", closed=True, tone="quiet"
        ),
    }
    action_list = (
        meetings.convene,
        meetings.amend,
        meetings.amend_agenda,
        attendance.reply,
        attendance.call,
        attendance.attend,
        attendance.leave,
        attendance.record_attendance,
        meetings.close_meeting,
        meetings.cancel,
    )
    who_sees = {
        **all_seen_by(Role.MEMBER, Role.AUTHORITY, Role.OBSERVER),
        MEMBERS_ONLY: {(Role.MEMBER, Role.AUTHORITY): always},
    }
    in_portal = InPortal(shown_to=follows_the_committee, position=40)
    in_admin = InAdmin(section="Committee", icon="event", position=10)

    def grants(self, user: User, today: date) -> Mapping[Role, Q]:
        as_member, as_observer = meetings_of(user, today)
        as_authority = EVERYTHING if user.works_for(OrganisationKind.AUTHORITY) else NOTHING
        return {Role.MEMBER: as_member, Role.OBSERVER: as_observer, Role.AUTHORITY: as_authority}

    def marks(self, user: User, today: date) -> Mapping[str, Q]:
        here = Attendance.objects.filter(person=user, arrived_at__isnull=False, left_at=None)
        return {
            PRESENT: Q(Exists(here.filter(meeting=OuterRef("pk")))),
            _UNANSWERED: self.awaits(user, today),
        }

    def is_turn_of(self, viewer: Viewer[Meeting]) -> bool:
        is_unanswered = _UNANSWERED in viewer.marks and not viewer.stage.closed
        return is_unanswered or super().is_turn_of(viewer)

    def awaits(self, user: User, today: date) -> Q:
        """Pick out the meetings to whose notice a member has not replied."""
        answers = Attendance.objects.filter(person=user).exclude(expected=None, arrived_at=None)
        return meetings_of(user, today)[0] & ~Q(Exists(answers.filter(meeting=OuterRef("pk"))))

    def asks_of(self, viewer: Viewer[Any]) -> str:
        return "" if viewer.has(Role.SECRETARIAT) else "Reply to the notice"

    def people(self, case: Meeting, roles: Iterable[Role], today: date) -> list[User]:
        wanted = set(roles)
        holders = [
            office.holder
            for office in circulation(case, today)
            if (Role.OBSERVER if office.role == OfficeRole.OBSERVER else Role.MEMBER) in wanted
        ]
        return [*super().people(case, wanted, today), *holders]

    def panels(self, viewer: Viewer[Meeting]) -> Iterable[Panel]:
        return meeting_panels(viewer)

    def downloads(self, viewer: Viewer[Meeting]) -> Iterable[Download]:
        return meeting_downloads(viewer)

    def sweep(self, now: datetime) -> None:
        warn_of_shortfalls(now)
