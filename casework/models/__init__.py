from casework.models.cases import Case, Party, RequestKey
from casework.models.drafts import Draft, DraftFile
from casework.models.people import (
    OVERSEER_KINDS,
    REGISTRANT_KINDS,
    Appointment,
    Organisation,
    OrganisationKind,
    User,
)
from casework.models.records import AuditEvent, Document
from casework.models.timers import Deadline, DeadlineOutcome, Heartbeat, Holiday, Message

__all__ = [
    "OVERSEER_KINDS",
    "REGISTRANT_KINDS",
    "Appointment",
    "AuditEvent",
    "Case",
    "Deadline",
    "DeadlineOutcome",
    "Document",
    "Draft",
    "DraftFile",
    "Heartbeat",
    "Holiday",
    "Message",
    "Organisation",
    "OrganisationKind",
    "Party",
    "RequestKey",
    "User",
]
