from functools import partial

import pytest
from django.db import IntegrityError, connection

from casework.errors import InvalidInput, Refusal
from casework.models import Case
from disputes.models import Ballot, Office, Vote
from tests.support.cases import act, begin, make_person
from tests.support.committee import heard
from tests.support.races import race

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(
        connection.vendor != "postgresql", reason="SQLite has one writer at a time."
    ),
]


@pytest.fixture
def moves(people, committee):
    """With one vote for already cast, the last vote would turn a win into a tie."""
    dispute, _ = heard("voting", people, committee)
    act(dispute, "vote", committee.dno[0], choice="for")
    close = partial(act, dispute, "close_vote", people.secretariat)
    return dispute, close, partial(act, dispute, "vote", committee.dno[1], choice="against")


def test_of_two_closes_one_wins(moves):
    dispute, close, _ = moves
    assert isinstance(race(close, close), Refusal)
    assert dispute.sequels.count() == 1


def test_a_vote_that_loses_to_the_close_is_refused(moves):
    dispute, close, last_vote = moves
    assert isinstance(race(close, last_vote), Refusal)
    assert (dispute.reloaded().state, Ballot.objects.count()) == ("upheld", 1)


def test_a_vote_that_beats_the_close_is_counted(moves):
    dispute, close, last_vote = moves
    assert race(last_vote, close) is None
    assert (dispute.reloaded().state, Vote.objects.get().tally["against"]) == ("not_upheld", 1)


def test_with_the_lock_off_the_late_vote_gets_as_far_as_the_audit_trail(moves, monkeypatch):
    _, close, last_vote = moves
    monkeypatch.setattr("casework.locks.lock_case_row", lambda pk: Case.objects.get(pk=pk))
    monkeypatch.setattr("tests.support.races._TIME_TO_OVERTAKE", 3)
    assert isinstance(race(close, last_vote), IntegrityError)


def test_of_two_elections_to_one_seat_one_is_recorded(people):
    seat = {"role": "member", "constituency": "suppliers", "seat": 1}
    term = {"start_date": "2026-12-01", "end_date": "2028-11-30"}
    elect = partial(begin, Office, "record_election", people.secretariat, **seat, **term)
    rivals = [partial(elect, holder=make_person(name).email) for name in ("Ann", "Bob")]
    assert isinstance(race(*rivals), InvalidInput)
    assert Office.objects.get().holder.name == "Ann"
