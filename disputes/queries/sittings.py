"""Work out the quorum at a meeting, as it stands and as it is expected to be."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date

from casework.models import Party
from casework.roles import SIDES
from disputes.models import Attendance, Declaration, Interest, Meeting, Office
from schedule32.quorum import Constituency, OfficeRole, Participant, Quorum, judge_quorum
from schedule32.working_days import london_date

_ORDER = list(OfficeRole)


class _Records:
    """Read what the rolls of some meetings rest on, in the same few queries however many."""

    def __init__(self, days: Mapping[Meeting, date], dispute_ids: Iterable[int]) -> None:
        ids = list(dispute_ids)
        offices = Office.objects.filter(holder__is_active=True).select_related("holder")
        self.offices = offices.by_day(days.values())
        self.attendances: dict[int, dict[int, Attendance]] = defaultdict(dict)
        for one in Attendance.objects.filter(meeting__in=list(days)):
            self.attendances[one.meeting_id][one.person_id] = one
        self.declared = {
            (one.dispute_id, one.person_id): one.independent
            for one in Declaration.objects.filter(dispute__in=ids)
        }
        self.parties: dict[int, set[int]] = defaultdict(set)
        parties = Party.objects.filter(case__in=ids, role__in=SIDES)
        for case, party in parties.values_list("case", "organisation"):
            self.parties[case].add(party)
        holders = {one.holder for held in self.offices.values() for one in held}
        self.ties = {holder.pk: {holder.organisation_id} for holder in holders}
        for interest in Interest.objects.filter(person__in=self.ties):
            self.ties[interest.person_id].add(interest.organisation_id)


class Roll:
    """Everyone in office on a day, with their attendance at one meeting and their independence
    of its disputes."""

    def __init__(
        self,
        meeting: Meeting,
        dispute_ids: Iterable[int],
        day: date,
        records: _Records | None = None,
    ) -> None:
        self._records = records or _Records({meeting: day}, dispute_ids)
        self.offices = sorted(
            self._records.offices[day],
            key=lambda one: (_ORDER.index(OfficeRole(one.role)), one.constituency, one.seat or 0),
        )
        self.attendances = self._records.attendances[meeting.pk]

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
        """Judge as if all who are expected came, and were independent unless known not to be."""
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
        related = self._records.ties[office.holder_id] & self._records.parties[dispute_id]
        declared = self._records.declared.get((dispute_id, office.holder_id))
        return Participant(
            key=office.holder_id,
            name=str(office.holder),
            role=OfficeRole(office.role),
            constituency=Constituency(office.constituency) if office.constituency else None,
            seat=office.seat,
            present=attendance.is_present,
            independent=False if related else declared,
            called=attendance.called_at is not None,
        )


def expected_roll(meeting: Meeting, dispute_ids: Iterable[int], today: date) -> Roll:
    """Read the roll of those who will be in office when the meeting comes."""
    return expected_rolls([meeting], dispute_ids, today)[meeting]


def expected_rolls(
    meetings: Collection[Meeting], dispute_ids: Iterable[int], today: date
) -> dict[Meeting, Roll]:
    days = {meeting: max(today, london_date(meeting.starts_at)) for meeting in meetings}
    return rolls(days, dispute_ids)


def rolls(days: Mapping[Meeting, date], dispute_ids: Iterable[int]) -> dict[Meeting, Roll]:
    """Read each meeting's roll, as on the day given for it."""
    if not days:
        return {}
    records = _Records(days, dispute_ids)
    return {meeting: Roll(meeting, [], day, records) for meeting, day in days.items()}
