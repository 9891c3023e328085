"""The audit trail cannot be changed, and tampering shows."""

import json
from pathlib import Path

import pytest
from django.db import DatabaseError, connection, transaction

from casework.audit import triggers
from casework.audit.chain import hash_of
from casework.audit.verify import faults_in
from casework.models import AuditEvent, Case
from reband.cli import main
from tests.support.cases import act, api_as
from tests.support.disputes import dispute_in


@pytest.fixture
def dispute(people):
    return dispute_in("responded", people)


@pytest.fixture
def unguarded(dispute):
    """As someone with the database's own password could make it. The test's rollback undoes it."""
    connection.check_constraints()
    triggers.remove(connection)
    return dispute


def faults(case):
    return " ".join(fault for _, fault in faults_in(case.pk))


@pytest.mark.parametrize("sql", ["UPDATE {} SET note = 'x'", "DELETE FROM {}"])
def test_the_database_itself_refuses_to_change_an_event(dispute, sql):
    with pytest.raises(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql.format(AuditEvent._meta.db_table))


def test_an_untouched_case_has_no_fault(dispute):
    assert list(
        dispute.events.values_list("action", "from_state", "to_state").order_by("sequence")
    ) == [
        ("raise_dispute", "", "submitted"),
        ("issue", "submitted", "awaiting_response"),
        ("respond", "awaiting_response", "responded"),
    ]
    assert faults(dispute) == ""


def test_an_altered_event_is_found(unguarded):
    unguarded.events.filter(sequence=2).update(actor_name="Someone else")
    assert faults(unguarded) == "Event 2 has been altered."


def test_an_altered_event_with_a_new_hash_breaks_the_next_link(unguarded):
    event = unguarded.events.get(sequence=2)
    event.note = "Forged"
    event.hash = hash_of(event, unguarded.reference)
    event.save()
    assert faults(unguarded) == "Event 3 does not follow from the one before it."


@pytest.mark.parametrize("sequence", [1, 2, 3])
def test_a_missing_event_is_found(unguarded, sequence):
    unguarded.events.filter(sequence=sequence).delete()
    assert f"Event {sequence} is missing" in faults(unguarded)


def test_a_state_written_behind_the_runners_back_is_found(dispute):
    Case.objects.filter(pk=dispute.pk).update(state="upheld")
    assert "The state is upheld" in faults(dispute)


@pytest.mark.parametrize(
    ("tamper", "fault"), [(lambda path: path.write_text("x"), "altered"), (Path.unlink, "missing")]
)
def test_the_command_finds_tampered_evidence(dispute, capsys, tamper, fault):
    main(["audit", "verify"])
    assert "intact" in capsys.readouterr().out
    tamper(Path(dispute.documents.first().file.path))
    with pytest.raises(SystemExit, match="1"):
        main(["audit", "verify", "--json"])
    (found,) = json.loads(capsys.readouterr().out)["faults"]
    assert found["reference"] == dispute.reference
    assert fault in found["fault"]


def test_views_and_downloads_are_recorded_for_the_secretariat_alone(dispute, people, client):
    body = api_as(people.authority).get(f"/api/v1/disputes/{dispute.reference}/").json()
    api_as(people.authority).get(body["documents"][0]["url"])
    recorded = dispute.events.filter(actor=people.authority).order_by("sequence")
    assert [each.summary for each in recorded] == ["Viewed", "Downloaded customer-evidence.txt"]
    assert faults(dispute) == ""
    act(dispute, "add_note", people.secretariat, note="internal-marker")
    for user in (people.secretariat, people.customer, people.distributor):
        client.force_login(user)
        page = client.get(dispute.get_absolute_url()).text
        assert ("Downloaded" in page) == ("internal-marker" in page) == user.is_staff
