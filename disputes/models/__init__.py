from disputes.models.committee import AppointingBody, Declaration, Interest, Office, OfficeState
from disputes.models.dispute import AdditionalInformation, Dispute, SettlementOffer, State
from disputes.models.meetings import AgendaItem, Attendance, Meeting, MeetingState
from disputes.models.votes import Ballot, Vote

__all__ = [
    "AdditionalInformation",
    "AgendaItem",
    "AppointingBody",
    "Attendance",
    "Ballot",
    "Declaration",
    "Dispute",
    "Interest",
    "Meeting",
    "MeetingState",
    "Office",
    "OfficeState",
    "SettlementOffer",
    "State",
    "Vote",
]
