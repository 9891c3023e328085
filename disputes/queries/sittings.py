"""The quorum at a meeting, as it stands and as it is expected to be."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from casework.models import Party
from disputes.models import Attendance, Declaration, Interest, Meeting, Office
from disputes.queries.committee import SIDES
from schedule32.quorum import Constituency, OfficeRole, Participant, Quorum, judge_quorum
from schedule32.working_days import london_date

_ORDER = list(OfficeRole)


class Roll:
    """Everyone in office on a day, with their attendance at one meeting and their independence
    of its disputes. It makes the same few queries however many of each there are."""

    def __init__(self, meeting: Meeting, dispute_ids: Iterable[int], day: date) -> None:
        ids = list(dispute_ids)
        held = Office.objects.held_on(day).filter(holder__is_active=True).select_related("holder")
        self.offices = sorted(
            held,
            key=lambda one: (_ORDER.index(OfficeRole(one.role)), one.constituency, one.seat or 0),
        )
        self.attendances = {
            one.person_id: one for one in Attendance.objects.filter(meeting=meeting)
        }
        self._declared = {
            (one.dispute_id, one.person_id): one.independent
            for one in Declaration.objects.filter(dispute__in=ids)
        }
        self._parties: dict[int, set[int]] = defaultdict(set)
        parties = Party.objects.filter(case__in=ids, role__in=SIDES)
        for case, party in parties.values_list("case", "organisation"):
            self._parties[case].add(party)
        self._ties = {one.holder_id: {one.holder.organisation_id} for one in self.offices}
        for interest in Interest.objects.filter(person__in=self._ties):
            self._ties[interest.person_id].add(interest.organisation_id)

    @property
    def has_begun(self) -> bool:
        return any(one.arrived_at for one in self.attendances.values())

    def attendance(self, office: Office) -> Attendance:
        return self.attendances.get(office.holder_id) or Attendance()

    def may_attend(self, office: Office) -> bool:
        return office.role != OfficeRole.RESERVE or self.attendance(office).called_at is not None

    def quorum(self, dispute_id: int) -> Quorum:
        return judge_quorum(self._participant(office, dispute_id) for office in self.offices)

    def forecast(self, dispute_id: int) -> Quorum:
        """As if all who are expected came, and all not known to be related were independent."""
        people = ((office, self._participant(office, dispute_id)) for office in self.offices)
        forecast = judge_quorum(
            replace(one, present=self.is_expected(office), independent=one.independent is not False)
            for office, one in people
        )
        declined = {key for key, reply in self.attendances.items() if reply.expected is False}
        free = tuple(one for one in forecast.could_be_called if one.key not in declined)
        return replace(forecast, could_be_called=free)

    def is_expected(self, office: Office) -> bool:
        """A member is expected until they send apologies; a stand-in only once asked or offered."""
        reply = self.attendance(office)
        if reply.arrived_at:
            return reply.is_present
        if reply.expected is not None:
            return reply.expected
        return (
            office.role in (OfficeRole.MEMBER, OfficeRole.APPOINTEE) or reply.called_at is not None
        )

    def _participant(self, office: Office, dispute_id: int) -> Participant:
        attendance = self.attendance(office)
        related = self._ties[office.holder_id] & self._parties[dispute_id]
        return Participant(
            key=office.holder_id,
            name=str(office.holder),
            role=OfficeRole(office.role),
            constituency=Constituency(office.constituency) if office.constituency else None,
            seat=office.seat,
            present=attendance.is_present,
            independent=False if related else self._declared.get((dispute_id, office.holder_id)),
            called=attendance.called_at is not None,
        )


def expected_roll(meeting: Meeting, dispute_ids: Iterable[int], today: date) -> Roll:
    """Those who will be in office when the meeting comes."""
    return Roll(meeting, dispute_ids, max(today, london_date(meeting.starts_at)))
