"""Tampering with what a case stores is refused or found, and honest change raises no alarm."""

from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import DatabaseError, IntegrityError, connection, models, transaction
from django.utils import timezone

from casework.accounts.actions import appoint_agent, remove_person, withdraw_appointment
from casework.audit.seals import count_unsealed, seal_the_rest
from casework.audit.verify import faults_in_all
from casework.kinds import all_kinds
from casework.models import Case, Organisation, Party, User
from disputes.models import AdditionalInformation, Ballot, Dispute, SettlementOffer, Vote
from private_networks.models import Calculation
from rebates.queries.outcomes import statement_of
from tests.support.cases import act, begin, evidence
from tests.support.committee import convene, heard, make_committee, seat
from tests.support.disputes import dispute_in, notice, site_for
from tests.support.reclassification import apply_for, large_site
from tests.support.tampering import assert_refused, drop_the_triggers, faults


@pytest.fixture
def committee(db):
    return make_committee()


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def another(column, value):
    """A value that the column could hold in place of this one."""
    if column.is_relation:
        return column.related_model._base_manager.aggregate(last=models.Max("pk"))["last"] + 1
    choices = {
        models.JSONField: [{"forged": True}],
        models.BooleanField: [True, False],
        models.DateTimeField: [timezone.now() + timedelta(days=999)],
        models.DateField: [date(2040, 1, 1)],
        models.DecimalField: [Decimal("77.77")],
        models.IntegerField: [777],
        models.Field: ["X", "Y"],
    }
    offered = next(each for field, each in choices.items() if isinstance(column, field))
    return next(each for each in offered if each != value)


def found_after_changing(case, row, column):
    """None where one of the table's own constraints forbids the change."""
    forged = {column.attname: another(column, getattr(row, column.attname))}
    try:
        with undone():
            column.model._base_manager.filter(pk=row.pk).update(**forged)
            return faults(case)
    except IntegrityError:
        return None


def delete(row):
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {row._meta.db_table} WHERE id = %s", [row.pk])


def insert_one_beside(row, owner):
    """Add a row that has nothing in common with this one but its owner."""
    columns = [each for each in row._meta.concrete_fields if not each.primary_key]
    forged = {each.attname: another(each, getattr(row, each.attname)) for each in columns}
    row._meta.model.objects.create(**forged | {f"{owner}_id": getattr(row, f"{owner}_id")})


def check_the_columns(kind):
    case = kind.model.objects.order_by("closed_at").exclude(closed_at=None).first()
    own = [each for each in kind.model._meta.local_concrete_fields if not each.primary_key]
    shared = [Case._meta.get_field(name) for name in ("title", "subject", "received_date")]
    for column in (*own, *shared):
        if column.name not in kind.seals.except_columns:
            found = found_after_changing(case, case, column)
            assert f"stored as {column.name} does not match" in found, (kind.slug, column.name)


def check_the_rows(kind, name, rows):
    assert set(rows.changed_by) <= {*kind.actions, *kind.openings}
    theirs = rows.model.objects.filter(rows.where, **{f"{rows.case}__kind": kind.slug})
    row = theirs.order_by("pk").first()
    case = Case.objects.get(pk=theirs.filter(pk=row.pk).values_list(rows.case, flat=True).get())
    fault = f"What is stored as {name} does not match"
    for column in map(rows.model._meta.get_field, set(rows.columns.split()) - {"id"}):
        found = found_after_changing(case, row, column)
        assert found is None or fault in found, (name, column.name)
    with undone():
        delete(row)
        assert fault in faults(case), name
    # These two have a unique key to their case or item, so there is no room for another.
    if name not in ("issue_details", "votes"):
        with undone():
            insert_one_beside(row, rows.case.split("__")[0])
            assert fault in faults(case), name


def test_in_every_kind_a_changed_lost_or_added_value_is_found(loaded_demo):
    assert_refused(Calculation, "A calculation cannot", ["statement_id"], changed="rebate_gbp")
    assert (list(faults_in_all()), count_unsealed()) == ([], 0)
    assert not any(seal_the_rest(case.pk, now=timezone.now()) for case in Case.objects.all())
    drop_the_triggers()
    for kind in all_kinds():
        check_the_columns(kind)
        for name, rows in kind.seals.rows.items():
            check_the_rows(kind, name, rows)


class TestAClosedVote:
    @pytest.fixture
    def dispute(self, people, committee):
        return heard("not_upheld", people, committee)[0]

    def test_cannot_be_changed_even_in_the_database(self, dispute):
        assert_refused(Vote, "A closed vote cannot", ["item_id"], changed="item_id")
        assert_refused(Ballot, "A closed vote cannot", ["vote_id", "voter_id"], changed="voter_id")
        for change in ({"outcome": "upheld"}, {"reasons": "Forged"}, {"closed_at": None}):
            with pytest.raises(DatabaseError, match="A closed vote cannot"), transaction.atomic():
                Vote.objects.update(**change)

    @pytest.mark.parametrize("change", [{"outcome": "upheld"}, {"reasons": "Forged"}])
    def test_shows_a_change_made_without_the_triggers(self, dispute, change):
        drop_the_triggers()
        Vote.objects.update(**change)
        last = dispute.audit_length
        assert faults(dispute) == (
            f"What is stored as votes does not match event {last}. "
            f"The closed vote is not the one that event {last} records."
        )

    def test_shows_a_ballot_that_is_added_to_it(self, dispute, committee):
        Vote.objects.get().ballots.create(
            voter=committee.dno[2], voice="forged", choice="for", cast_at=timezone.now()
        )
        assert "What is stored as ballots does not match" in faults(dispute)
        assert "The ballots are not those that event" in faults(dispute)

    def test_outlasts_its_voters_and_their_names(self, dispute, people, committee):
        remove_person(actor=people.secretariat, person=committee.quorum[0], now=timezone.now())
        User.objects.update(name="Erased")
        Organisation.objects.filter(kind="customer").update(name="Renamed Ltd")
        act(dispute, "add_note", people.secretariat, note="Filed.")
        assert faults(dispute) == ""


def test_a_ballot_forged_in_an_open_vote_is_not_hidden_by_the_votes_that_follow(people, committee):
    dispute, _ = heard("voting", people, committee)
    first, *others = committee.quorum
    cast = act(dispute, "vote", first, choice="for").audit_length
    Ballot.objects.update(choice="against")
    for member in others:
        act(dispute, "vote", member, choice="against")
    act(dispute, "close_vote", people.secretariat)
    assert faults(dispute) == (
        f"What was stored as ballots was changed between events {cast} and {cast + 1}."
    )


def test_an_adjournment_and_a_ballot_struck_out_raise_no_alarm(people, committee):
    dispute, first = heard("voting", people, committee)
    act(dispute, "vote", committee.quorum[0], choice="for")
    act(dispute, "adjourn", people.secretariat, reason="Out of time.")
    act(first, "amend", people.secretariat, starts_at="2027-01-15T10:00", venue="Room 1")
    second = convene(people, dispute)
    seat(second, dispute, *committee.quorum, committee.dno[2])
    act(dispute, "open_vote", people.secretariat)
    for member in (*committee.quorum, committee.dno[2]):
        act(dispute, "vote", member, choice="for")
    act(dispute, "declare_interest", committee.dno[2], independent=False)
    act(second, "leave", committee.dno[2])
    assert act(dispute, "close_vote", people.secretariat).state == "upheld"
    assert Ballot.objects.exclude(struck_out_at=None).count() == 1
    assert [faults(case) for case in (dispute, first, second)] == ["", "", ""]


def test_an_offer_and_added_information_cannot_be_changed_even_in_the_database(people):
    dispute = dispute_in("confirmed", people)
    act(dispute, "add_information", people.customer, information="One more thing.")
    act(dispute, "offer_settlement", people.distributor)
    act(dispute, "withdraw_offer", people.distributor)
    act(dispute, "offer_settlement", people.distributor)
    assert faults(dispute) == ""
    assert_refused(SettlementOffer, "An offer cannot", changed="dispute_id")
    assert_refused(AdditionalInformation, "Added information cannot", changed="sender_id")


def test_an_issued_statement_vouches_for_its_payees_name(people):
    statement = act(statement_of(dispute_in("settled", people)), "issue", people.distributor)
    drop_the_triggers()
    statement.shares.update(payee_name="Somebody Else Ltd")
    assert "What is stored as payee_names does not match" in faults(statement)


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL refuses such a date.")
def test_a_value_that_cannot_be_read_is_reported_and_later_cases_are_still_checked(people):
    spoilt, later = dispute_in("settled", people), dispute_in("submitted", people)
    drop_the_triggers()
    with connection.cursor() as cursor:
        cursor.execute("UPDATE disputes_settlementoffer SET offered_date = '2026-13-45'")
    Case.objects.filter(pk=later.pk).update(title="Forged")
    found = dict(faults_in_all())
    assert found.keys() == {spoilt.reference, later.reference}
    assert "cannot be read" in found[spoilt.reference]


def appoint(people):
    firms = {"customer": people.customer.organisation, "agent": people.agent.organisation}
    return appoint_agent(actor=people.customer, now=timezone.now(), **firms)


def as_agent(people):
    bill = {"tariff": "hv", "billed_band": "3", "gsp_group": "_L"}
    letter = [evidence("authority.txt")]
    mpan = site_for(people).lead_meter
    return notice(mpan, customer_name="Example Foods Ltd", letter_of_authority=letter, **bill)


class TestParties:
    @pytest.mark.parametrize(
        "tamper",
        [
            lambda case, people: case.parties.update(has_access=True),
            lambda case, people: case.parties.filter(role="customer").delete(),
            lambda case, people: case.parties.filter(role="customer").update(
                organisation=people.other_customer.organisation
            ),
            lambda case, people: case.parties.create(
                organisation=people.agent.organisation, role="agent"
            ),
        ],
        ids=["let in early", "removed", "replaced", "added"],
    )
    def test_show_a_change_even_after_later_actions(self, people, tamper):
        dispute = dispute_in("submitted", people)
        tamper(dispute, people)
        assert faults(dispute) == "What is stored as parties does not match event 1."
        act(dispute, "issue", people.secretariat)
        assert "stored as parties" in faults(dispute)

    def test_can_be_admitted_and_removed(self, people):
        dispute = dispute_in("responded", people)
        appoint(people)
        act(dispute, "add_agent", people.customer, agent=people.agent.organisation.pk)
        act(dispute, "offer_settlement", people.distributor)
        act(dispute, "accept_settlement", people.agent)
        act(dispute, "remove_agent", people.customer, reason="The work is done.")
        assert list(faults_in_all()) == []

    def test_can_lose_an_appointment_but_not_be_freed_from_it(self, people):
        before = begin(Dispute, "raise_dispute", people.agent, **as_agent(people))
        act(before, "confirm_link", people.secretariat, basis="A letter of authority.")
        appointment = appoint(people)
        after = begin(Dispute, "raise_dispute", people.agent, **as_agent(people))
        withdraw_appointment(actor=people.customer, appointment=appointment, now=timezone.now())
        assert not Party.objects.admitted().filter(role="agent").exists()
        assert before.events.latest("sequence").summary.endswith("Advice Ltd ended")
        assert list(faults_in_all()) == []
        Party.objects.update(appointment=None)
        assert all("stored as parties" in faults(case) for case in (before, after))


@pytest.mark.parametrize("figure", ["300", "300.5", "300.1234565", "987654321987.654321"])
def test_a_figure_is_sealed_as_the_database_gives_it_back(people, figure):
    assert faults(apply_for(large_site(people), people.customer, new_figure=figure)) == ""
