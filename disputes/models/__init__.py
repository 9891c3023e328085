from disputes.models.committee import AppointingBody, Declaration, Interest, Office, OfficeState
from disputes.models.meetings import AgendaItem, Attendance, Meeting, MeetingState
from disputes.models.votes import Ballot, Vote

__all__ = [
    "AgendaItem",
    "AppointingBody",
    "Attendance",
    "Ballot",
    "Declaration",
    "Interest",
    "Meeting",
    "MeetingState",
    "Office",
    "OfficeState",
    "Vote",
]
