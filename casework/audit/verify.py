"""Finding out whether a trail, or what it vouches for, has been tampered with."""

from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.db import transaction

from casework import locks
from casework.audit import seals
from casework.audit.chain import hash_of
from casework.documents import sha256_of
from casework.models import Case, Document


def faults_in_all() -> Iterator[tuple[str, str]]:
    """Each fault, with its case's reference."""
    for pk, reference in list(Case.objects.order_by("pk").values_list("pk", "reference")):
        try:
            yield from faults_in(pk)
        except (ValueError, ArithmeticError, ValidationError) as error:
            # SQLite stores anything in any column, and one such value must not end the check.
            yield reference, f"A stored value cannot be read: {error}."


def faults_in(case_id: int) -> Iterator[tuple[str, str]]:
    # Read under the lock, so that an action in progress cannot pass for tampering.
    with transaction.atomic():
        case = locks.lock_case_row(case_id)
        events = list(case.events.order_by("sequence"))
        documents = {str(document.key): document for document in case.documents.all()}
        in_values = list(seals.faults(case, events))

    faults, previous, expected = [], "", 1
    for event in events:
        if event.sequence != expected:
            faults.append(f"Event {expected} is missing.")
        elif event.previous_hash != previous:
            faults.append(f"Event {event.sequence} does not follow from the one before it.")
        if hash_of(event, case.reference) != event.hash:
            faults.append(f"Event {event.sequence} has been altered.")
        previous, expected = event.hash, event.sequence + 1
    if expected <= case.audit_length:
        faults.append(f"Event {expected} is missing from the end of the trail.")
    elif not events or previous != case.audit_head:
        faults.append("The trail does not end where the case says that it does.")
    elif events[-1].to_state != case.state:
        faults.append(f"The state is {case.state}, but the trail ends at {events[-1].to_state}.")
    faults += in_values

    for event in events:
        listed = event.detail.get("documents", ()) if isinstance(event.detail, dict) else ()
        for entry in listed:
            if fault := _fault_in_file(documents.pop(entry["key"], None), entry):
                faults.append(f"The file {entry['key']} of event {event.sequence} {fault}.")
    faults += [f"The file {key} is not in the trail." for key in documents]
    yield from ((case.reference, fault) for fault in faults)


def _fault_in_file(document: Document | None, entry: dict[str, str]) -> str:
    if document is None or not document.file.storage.exists(str(document.file.name)):
        return "is missing"
    with document.file.open("rb") as file:
        found = (sha256_of(file), document.sha256, document.name)
    return "" if found == (entry["sha256"], entry["sha256"], entry["name"]) else "has been altered"
