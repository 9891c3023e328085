"""A member is asked to vote when, and only when, their vote would be taken (7.8, 7.14, 7.15)."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from casework.access import viewer_of
from casework.queries.lists import awaiting
from disputes.models import Interest
from disputes.queries.ballots import can_vote
from tests.support.cases import act, api_as
from tests.support.committee import convene, heard, seat
from tests.support.disputes import dispute_in


def sitting(committee, meeting, dispute, people):
    return committee.dno[0]


def has_voted(committee, meeting, dispute, people):
    act(dispute, "vote", committee.dno[0], choice="for")
    return committee.dno[0]


def absent(committee, meeting, dispute, people):
    act(dispute, "declare_interest", committee.dno[2], independent=True)
    return committee.dno[2]


def seat_taken(committee, meeting, dispute, people):
    seat(meeting, dispute, committee.dno_alternates[0])
    return committee.dno_alternates[0]


def member_has_voted(committee, meeting, dispute, people):
    has_voted(committee, meeting, dispute, people)
    return seat_taken(committee, meeting, dispute, people)


def member_left_without_voting(committee, meeting, dispute, people):
    act(meeting, "leave", committee.dno[0])
    return seat_taken(committee, meeting, dispute, people)


def member_voted_and_left(committee, meeting, dispute, people):
    has_voted(committee, meeting, dispute, people)
    return member_left_without_voting(committee, meeting, dispute, people)


def alternate_voted_first(committee, meeting, dispute, people):
    seat(meeting, dispute, committee.dno_alternates[2])
    act(dispute, "vote", committee.dno_alternates[2], choice="for")
    seat(meeting, dispute, committee.dno[2])
    return committee.dno[2]


def struck_out(committee, meeting, dispute, people):
    has_voted(committee, meeting, dispute, people)
    act(dispute, "declare_interest", committee.dno[0], independent=False)
    return committee.dno[0]


def members_vote_struck_out(committee, meeting, dispute, people):
    struck_out(committee, meeting, dispute, people)
    return seat_taken(committee, meeting, dispute, people)


def members_vote_void(committee, meeting, dispute, people):
    alternate = member_has_voted(committee, meeting, dispute, people)
    Interest.objects.create(person=committee.dno[0], organisation=people.customer.organisation)
    return alternate


def reserve_needed(committee, meeting, dispute, people):
    for member in (*committee.supplier[1:], committee.dno[2], committee.appointee):
        act(dispute, "declare_interest", member, independent=False)
    act(meeting, "leave", committee.supplier[0])
    act(meeting, "call", people.secretariat, person=committee.supplier_reserve.email)
    seat(meeting, dispute, committee.supplier_reserve)
    return committee.supplier_reserve


def reserve_not_needed(committee, meeting, dispute, people):
    reserve = reserve_needed(committee, meeting, dispute, people)
    act(meeting, "attend", committee.supplier[0])
    return reserve


@pytest.mark.parametrize(
    ("arrange", "may_vote"),
    [
        (sitting, True),
        (has_voted, False),
        (absent, False),
        (seat_taken, False),
        (member_has_voted, False),
        (member_left_without_voting, True),
        (member_voted_and_left, False),
        (alternate_voted_first, False),
        (struck_out, False),
        (members_vote_struck_out, True),
        (members_vote_void, True),
        (reserve_needed, True),
        (reserve_not_needed, False),
    ],
)
def test_every_prompt_agrees_with_the_guard(people, committee, client, arrange, may_vote):
    dispute, meeting = heard("voting", people, committee)
    person = arrange(committee, meeting, dispute, people)
    client.force_login(person)
    api, today = api_as(person), timezone.localdate()
    address = f"/api/v1/disputes/{dispute.reference}/"
    page = client.get(dispute.get_absolute_url()).text
    found = {
        "home": awaiting(person, today).filter(pk=dispute.pk).exists(),
        "page": "waiting for you" in page,
        "button": "actions/vote/" in page,
        "API list": "vote" in api.get("/api/v1/disputes/").json()["results"][0]["actions"],
        "API": "vote" in api.get(address).json()["actions"],
        "can_vote": can_vote(viewer_of(dispute, person, today)),
    }
    assert found == dict.fromkeys(found, may_vote)
    answer = api.post(f"{address}actions/vote/", {"choice": "for"}, format="json")
    assert answer.status_code == (200 if may_vote else 409)


def test_more_open_votes_cost_a_list_no_more_queries(people, committee):
    member, counts = committee.quorum[0], []
    for open_votes in (1, 2, 3):
        dispute = dispute_in("confirmed", people)
        seat(convene(people, dispute), dispute, *committee.quorum)
        act(dispute, "open_vote", people.secretariat)
        api = api_as(member)
        with CaptureQueriesContext(connection) as queries:
            rows = api.get("/api/v1/disputes/").json()["results"]
        assert ["vote" in row["actions"] for row in rows] == [True] * open_votes
        counts.append(len(queries))
    assert len(set(counts)) == 1
