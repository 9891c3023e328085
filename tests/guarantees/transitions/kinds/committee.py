"""The Disputes Committee's meetings and terms of office (7.8 to 7.14)."""

from datetime import UTC, datetime

from django.utils import timezone

from casework.timers.sweep import run_timers
from disputes.models import Meeting, Office
from tests.guarantees.transitions.table import MEMBERS, REBAND, Row, Table, housekeeping
from tests.support.cases import act, begin
from tests.support.committee import convene, heard
from tests.support.disputes import dispute_in

ATTENDERS = f"{MEMBERS} observer"


class Meetings(Table):
    model, path = Meeting, "meetings"
    OPENINGS = {"convene": "secretariat"}
    MOVES = (
        Row("reply", ATTENDERS, "convened"),
        Row("attend", ATTENDERS, "convened"),
        Row("leave", "member", "convened+begun"),
        Row("leave", "alternate other_member observer", "convened+all_present"),
        Row("record_attendance", "secretariat", "convened"),
        Row("call", f"secretariat {MEMBERS}", "convened"),
        Row("amend", "secretariat", "convened"),
        Row("amend_agenda", REBAND, "convened"),
        Row("close_meeting", "secretariat", "convened+begun", "held", unless="+voting"),
        Row("cancel", "secretariat", "convened", "cancelled", unless="+voting +decided"),
        *housekeeping("convened", "held cancelled"),
    )
    KNOWN_TO = {ATTENDERS: "convened held cancelled"}
    AWAITED = {
        "convened": {"secretariat": "record_attendance", MEMBERS: "reply"},
        "convened+begun+all_present": {"secretariat": "close_meeting"},
        "convened+begun+voting": {
            "secretariat": "record_attendance",
            "alternate other_member": "reply",
        },
        "convened+begun+decided": {
            "secretariat": "close_meeting",
            "alternate other_member": "reply",
        },
    }
    REPEATS = {
        ("member", "attend reply"): "+begun",
        ("alternate other_member observer", "attend reply"): "+all_present",
    }
    WAYS = {
        "convened": "notice",
        "convened+begun+all_present": "convened all_attend",
        "convened+begun+voting": "open_vote",
        "convened+begun+decided": "decision",
        "held": "convened+begun+all_present close_meeting",
        "cancelled": "convened+begun+all_present cancel",
    }
    BODIES = {
        "reply": {"expected": "true"},
        "record_attendance": {"present": lambda self: [self.cast.users["member"].email]},
        "call": {"person": lambda self: self.cast.committee.supplier_alternates[0].email},
        "amend": {"venue": "Room 2, Invented House"},
    }

    def notice(self):
        return convene(self.people, dispute_in("confirmed", self.people))

    def open_vote(self):
        return heard("voting", self.people, self.cast.committee)[1]

    def decision(self):
        return heard("not_upheld", self.people, self.cast.committee)[1]

    def all_attend(self, meeting):
        for role in ATTENDERS.split():
            self.take(meeting, "attend", role)

    def amend_agenda(self, meeting):
        dispute = dispute_in("confirmed", self.people)
        act(dispute, "put_on_agenda", self.people.secretariat, meeting=meeting.pk)


class Offices(Table):
    model, path = Office, "offices"
    OPENINGS = dict.fromkeys(
        ("record_election", "record_appointment", "record_reserve"), "secretariat"
    )
    MOVES = (
        Row("change_term", "secretariat", "held"),
        Row("vacate", "secretariat", "held", "vacated"),
        Row("expire", REBAND, "held", "expired"),
        Row("add_interest", "secretariat", "held"),
        Row("end_interest", "secretariat", "held"),
        *housekeeping("held", "expired vacated"),
    )
    KNOWN_TO = {"office_holder": "held expired vacated"}
    WAYS = {"held": "appointment add_interest", "expired": "held expire", "vacated": "held vacate"}
    BODIES = {
        "change_term": {"end_date": "2027-06-30", "reason": "Extended."},
        "vacate": {"cause": "resigned", "vacated_date": "2026-12-21"},
        "add_interest": {"organisation": "Example Foods Ltd"},
        "end_interest": {"organisation": "Example Foods Ltd", "reason": "Sold."},
    }

    def appointment(self):
        term = {"role": "appointee", "appointed_by": "authority"}
        term |= {"start_date": "2026-01-01", "end_date": "2026-12-31"}
        holder = self.cast.users["office_holder"].email
        return begin(Office, "record_appointment", self.people.secretariat, holder=holder, **term)

    def expire(self, office):
        self.clock.move_to(datetime(2027, 1, 1, 10, tzinfo=UTC))
        run_timers(timezone.now())
