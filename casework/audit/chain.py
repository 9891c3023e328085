"""Appending to a case's trail."""

import hashlib
import json
from datetime import UTC, datetime
from typing import Any

from django.db import transaction

from casework.locks import lock_case_row
from casework.models import AuditEvent, Case, User
from casework.roles import ACCESS_LOG, Role

_HASHED_FIELDS = (
    "sequence",
    "actor_id",
    "actor_name",
    "action",
    "paragraph",
    "from_state",
    "to_state",
    "summary",
    "note",
    "part",
    "detail",
    "previous_hash",
)


def hash_of(event: AuditEvent, reference: str) -> str:
    content = {name: getattr(event, name) for name in _HASHED_FIELDS}
    content |= {"case": reference, "at": event.occurred_at.astimezone(UTC).isoformat()}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def name_of(user: User | None) -> str:
    if user is None:
        return Role.SYSTEM.label
    return f"{user} ({user.organisation})" if user.organisation else str(user)


def append(case: Case, *, user: User | None, now: datetime, **fields: Any) -> AuditEvent:
    """Add an event and move the case's head on. The caller holds the lock and saves the case."""
    fields.setdefault("actor_name", name_of(user))
    fields.setdefault("from_state", case.state)
    event = AuditEvent(
        case_id=case.pk,
        sequence=case.audit_length + 1,
        occurred_at=now,
        actor=user,
        to_state=case.state,
        previous_hash=case.audit_head,
        **fields,
    )
    # Hash what the database will give back: dates and money become strings.
    event.detail = json.loads(json.dumps(event.detail, default=str))
    event.hash = hash_of(event, case.reference)
    event.save(force_insert=True)
    case.audit_length, case.audit_head = event.sequence, event.hash
    return event


def record(case: Case, *, user: User | None, now: datetime, **fields: Any) -> None:
    """Add an event outside an action, leaving the rest of the case as it is."""
    with transaction.atomic():
        locked = lock_case_row(case.pk)
        append(locked, user=user, now=now, **fields)
        locked.save(update_fields=["audit_length", "audit_head"])


def record_access(
    case: Case, *, user: User, now: datetime, download: str = "", within: str = ""
) -> None:
    """`within` names the action whose form or answer showed the case."""
    viewed = f"Viewed, in “{within}”" if within else "Viewed"
    record(
        case,
        user=user,
        now=now,
        action="download" if download else "view",
        summary=f"Downloaded {download}" if download else viewed,
        part=ACCESS_LOG,
    )
