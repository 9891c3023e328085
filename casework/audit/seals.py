"""Tying what a case stores to its trail.

An event holds two hashes of each sealed value that its action changed: as it found the value, and
as it left it. So a value that was changed in some other way goes on showing, whatever follows.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from casework.audit import chain
from casework.kinds import kind_of
from casework.locks import lock_case_row
from casework.models import AuditEvent, Case, User
from casework.roles import INTERNAL

KEY = "seals"
"""In an event's `detail`: the hashes of the values as it left them."""
FOUND = "seals_found"
"""In an event's `detail`: the hashes of the same values as it found them."""

_encode = json.JSONEncoder(sort_keys=True, default=str).encode


def values_of(case: Case, action: str | None = None) -> dict[str, str]:
    """Write out the case's sealed values: all of them, or those that one action may change."""
    kind = kind_of(case)
    parties = [
        (each.organisation_id, each.role, each.has_access, each.appointment_id)
        for each in case.party_list
    ]
    values = {"parties": parties, **kind.sealed(case)}
    for name, rows in kind.seals.rows.items() if kind.seals else ():
        if action is None or action in rows.changed_by:
            values[name] = rows.of(case)
    return {name: _encode(value) for name, value in values.items()}


def changes(case: Case, before: Mapping[str, str], action: str | None = None) -> dict[str, str]:
    """Hash each value that is not as it was. A new case has nothing before, so all are hashed."""
    after, seals = values_of(case, action), kind_of(case).seals
    if seals and not before:
        after = dict.fromkeys(seals.rows, _encode([])) | after
    return {name: _hash(text) for name, text in after.items() if before.get(name) != text}


def for_event(case: Case, before: Mapping[str, str], action: str) -> dict[str, dict[str, str]]:
    """Give what an event's `detail` must hold, from the `values_of` the case before the action."""
    left = changes(case, before, action)
    found = {name: _hash(before[name]) for name in left if name in before}
    return {key: hashes for key, hashes in ((KEY, left), (FOUND, found)) if hashes}


@contextmanager
def resealing(
    case_id: int, *, action: str, summary: str, user: User | None, now: datetime
) -> Iterator[None]:
    """Lock a case, and record in its trail what the block does to it outside any action."""
    with transaction.atomic():
        case = lock_case_row(case_id)
        before = values_of(_stored(case) or case, action)
        yield
        if detail := for_event(_stored(case) or case, before, action):
            _record(case, user=user, now=now, action=action, summary=summary, detail=detail)


@transaction.atomic
def seal_the_rest(case_id: int, *, now: datetime) -> bool:
    """Seal, as they stand, the values that no event has sealed. Say whether there were any."""
    case = lock_case_row(case_id)
    sealed, stored = _latest(list(case.events.order_by("sequence"))), _stored(case)
    values = values_of(stored) if stored else {}
    if rest := {name: _hash(text) for name, text in values.items() if name not in sealed}:
        summary = "Sealed what an earlier release had stored"
        _record(case, user=None, now=now, action="seal", summary=summary, detail={KEY: rest})
    return bool(rest)


def faults(case: Case, events: Sequence[AuditEvent]) -> Iterator[str]:
    """Describe each sign that a sealed value was changed outside the trail."""
    latest: dict[str, tuple[str, int]] = {}
    for event in events:
        for name, found in _hashes(event, FOUND).items():
            if name in latest and latest[name][0] != found:
                yield (
                    f"What was stored as {name} was changed between events {latest[name][1]} and "
                    f"{event.sequence}."
                )
        latest |= _latest([event])
    for name, sequence in broken(case, events):
        yield f"What is stored as {name} does not match event {sequence}."
    seals = kind_of(case).seals
    if seals and seals.cross_check:
        yield from seals.cross_check(case, events)


def broken(case: Case, events: Sequence[AuditEvent]) -> Iterator[tuple[str, int]]:
    """Give each value that differs from its last seal, with the number of that seal's event."""
    latest = _latest(events)
    stored = _stored(case) if latest else None
    values = values_of(stored) if stored else {}
    for name, (seal, sequence) in latest.items():
        if name not in values or _hash(values[name]) != seal:
            yield name, sequence


def count_unsealed() -> int:
    """Count the cases that an earlier release opened, and that have not been sealed since."""
    sealed = AuditEvent.objects.filter(
        Q(sequence=1, detail__seals__has_key="parties") | Q(action="seal"), case=OuterRef("pk")
    )
    return Case.objects.exclude(Exists(sealed)).count()


def _record(case: Case, **fields: Any) -> None:
    chain.append(case, part=INTERNAL, **fields)
    case.save(update_fields=["audit_length", "audit_head"])


def _stored(case: Case) -> Case | None:
    return kind_of(case).model._default_manager.filter(pk=case.pk).first()


def _latest(events: Sequence[AuditEvent]) -> dict[str, tuple[str, int]]:
    return {
        name: (seal, event.sequence)
        for event in events
        for name, seal in _hashes(event, KEY).items()
    }


def _hashes(event: AuditEvent, key: str) -> dict[str, str]:
    hashes = event.detail.get(key) if isinstance(event.detail, dict) else None
    return hashes if isinstance(hashes, dict) else {}


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
