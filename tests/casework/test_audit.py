"""The audit trail cannot be changed, and tampering shows."""

import json
from pathlib import Path

import pytest
from django.db import DatabaseError, connection

from casework.audit import triggers
from casework.audit.chain import hash_of
from casework.models import AuditEvent, Case
from disputes.models import Dispute
from reband.cli import main
from rebates.models import Share, Statement, StatementItem, StatementLine
from rebates.queries.outcomes import statement_of
from tests.support.cases import act, api_as
from tests.support.disputes import dispute_in
from tests.support.tampering import assert_refused, faults


@pytest.fixture
def dispute(people):
    return dispute_in("responded", people)


@pytest.fixture
def unguarded(dispute):
    """As someone with the database's own password could make it. The test's rollback undoes it."""
    connection.check_constraints()
    triggers.remove(connection)
    return dispute


def test_the_database_itself_refuses_to_change_an_event(dispute):
    assert_refused(AuditEvent, "Audit events cannot", unique=["case_id", "sequence"])


class TestAnIssuedStatement:
    @pytest.fixture
    def statement(self, people):
        return act(statement_of(dispute_in("settled", people)), "issue", people.distributor)

    def test_cannot_be_changed_even_in_the_database(self, statement):
        share = statement.shares.get()
        share.items.create(description="An item", quantity=1, amount_gbp=0)
        assert_refused(Share, "issued statement", unique=["statement_id", "payee_id"])
        for model in (Statement, StatementLine, StatementItem):
            assert_refused(model, "issued statement")
        with pytest.raises(DatabaseError, match="issued statement"):
            Statement.objects.update(issued_date=None)

    def test_shows_a_row_that_is_added_to_it(self, statement, people):
        statement = act(statement, "settle", people.distributor, credit_note="CN-1")
        assert faults(statement) == ""
        statement.shares.create(payee=people.agent.organisation, total_gbp=0, payable_gbp=9000)
        assert faults(statement) == (
            "What is stored as shares does not match event 2. "
            "What is stored as payee_names does not match event 2."
        )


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
    ("column", "value", "event"),
    [
        ("customer_case", "Forged", 1),
        ("band_sought", "1", 1),
        ("bands_by_period", {"2022": "1"}, 1),
        ("issued_date", None, 2),
        ("distributor_case", "", 3),
    ],
)
def test_a_changed_notice_is_found_even_after_later_actions(dispute, people, column, value, event):
    Dispute.objects.update(**{column: value})
    act(dispute, "request_confirmation", people.secretariat)
    assert faults(dispute) == f"What is stored as {column} does not match event {event}."


@pytest.mark.parametrize(
    ("tamper", "fault"), [(lambda path: path.write_text("x"), "altered"), (Path.unlink, "missing")]
)
def test_the_command_finds_tampered_evidence(dispute, capsys, tamper, fault):
    main(["audit", "verify"])
    said = capsys.readouterr().out
    assert "are intact" in said
    assert "Nothing else is checked" in said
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
