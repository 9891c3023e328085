"""Tying what a case stores to its trail.

An event holds a hash of each sealed value that its action changed, and of no other. So a value
that was changed in some other way goes on showing, whatever actions follow.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence

from casework.kinds import kind_of
from casework.models import AuditEvent, Case

KEY = "seals"
"""Where they are in an event's `detail`."""

_encode = json.JSONEncoder(sort_keys=True, default=str).encode


def values_of(case: Case) -> dict[str, str]:
    return {name: _encode(value) for name, value in kind_of(case).sealed(case).items()}


def changes(case: Case, before: Mapping[str, str]) -> dict[str, str]:
    return {name: _hash(text) for name, text in values_of(case).items() if before.get(name) != text}


def broken(case: Case, events: Sequence[AuditEvent]) -> Iterator[tuple[str, int]]:
    """Each value that differs from its last seal, with the number of that seal's event."""
    latest = {
        name: (seal, event.sequence)
        for event in events
        if isinstance(event.detail, dict) and isinstance(event.detail.get(KEY), dict)
        for name, seal in event.detail[KEY].items()
    }
    kind = kind_of(case)
    stored = kind.model._default_manager.filter(pk=case.pk).first() if latest else None
    values = values_of(stored) if stored else {}
    for name, (seal, sequence) in latest.items():
        if name not in values or _hash(values[name]) != seal:
            yield name, sequence


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
