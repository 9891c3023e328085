from datetime import date
from decimal import Decimal
from itertools import compress, product

import pytest
from django.utils import timezone

from casework.errors import NoSuchCase, Refusal
from casework.models import Case
from casework.queries.lists import awaiting
from disputes.models import Attendance, Ballot, Declaration, Interest, Office, Vote
from disputes.queries.sittings import Roll
from rebates.queries.outcomes import statement_of
from tests.support.cases import act, api_as, subjects_for
from tests.support.committee import convene, heard, seat
from tests.support.disputes import dispute_in


def post(user, dispute, name, **body):
    path = f"/api/v1/disputes/{dispute.reference}/actions/{name}/"
    return api_as(user).post(path, body, format="json")


def cast(dispute, members, choices):
    for member, choice in zip(members, choices.split(), strict=False):
        act(dispute, "vote", member, choice=choice)


def close(dispute, people):
    return act(dispute, "close_vote", people.secretariat)


def test_the_smallest_bodies_take_a_confirmed_dispute_to_its_rebate(people, committee):
    dispute = dispute_in("confirmed", people)
    body = {"starts_at": "2027-01-14T10:00:00Z", "venue": "Online", "disputes": [dispute.reference]}
    made = api_as(people.secretariat).post("/api/v1/meetings/", body, format="json")
    assert made.status_code == 201
    for member in committee.quorum:
        attend = f"/api/v1/meetings/{made.json()['id']}/actions/attend/"
        assert api_as(member).post(attend).status_code == 200
        assert post(member, dispute, "declare_interest", independent=True).status_code == 200
    assert post(people.secretariat, dispute, "open_vote").json()["state"] == "voting"
    for member, choice in zip(committee.quorum, ("for", "FOR", "against"), strict=True):
        assert post(member, dispute, "vote", choice=choice).status_code == 200
    decided = post(people.secretariat, dispute, "close_vote").json()
    assert (decided["state"], decided["rebate"]["total_gbp"]) == ("upheld", "90873.28")
    assert decided["decision"]["reasons"].startswith("2 for, 1 against and 0 abstaining.")
    assert any("has decided" in subject for subject in subjects_for(people.distributor))


@pytest.mark.parametrize(
    ("choices", "outcome"),
    [
        ("for abstain abstain", "upheld"),
        ("for against abstain", "not_upheld"),
        ("for against against", "not_upheld"),
        ("for", "upheld"),
    ],
)
def test_reallocation_needs_more_votes_for_than_against(people, committee, choices, outcome):
    dispute, _ = heard("voting", people, committee)
    cast(dispute, committee.quorum, choices)
    dispute = close(dispute, people)
    assert dispute.state == outcome
    assert (statement_of(dispute) is not None) == (outcome == "upheld")


@pytest.mark.parametrize("choices", ["", "abstain abstain abstain"])
def test_with_no_vote_cast_there_is_no_decision(people, committee, choices):
    dispute, _ = heard("voting", people, committee)
    cast(dispute, committee.quorum, choices)
    refused = post(people.secretariat, dispute, "close_vote")
    assert (refused.status_code, refused.json()["paragraph"]) == (409, "7.15")


def test_a_close_is_refused_if_the_count_has_changed_since_it_was_read(people, committee, client):
    dispute, _ = heard("voting", people, committee)
    cast(dispute, committee.quorum, "for")
    client.force_login(people.secretariat)
    address = f"{dispute.get_absolute_url()}actions/close_vote/"
    assert 'name="tally" value="1-0-0"' in client.get(address).text

    def tally_for(user):
        return api_as(user).get(f"/api/v1/disputes/{dispute}/").json()["tally"]

    assert [tally_for(each) for each in (people.customer, committee.quorum[1])] == [None, None]
    cast(dispute, committee.quorum[1:], "against")

    refused = client.post(address, {"tally": "1-0-0", "reasons": "The meter data is clear."})
    assert refused.status_code == 409
    assert "1 for, 1 against" in refused.text
    assert "The meter data is clear." in refused.text
    assert post(people.secretariat, dispute, "close_vote", tally="1-0-0").status_code == 409
    assert "tally" in post(people.secretariat, dispute, "close_vote", tally="one").json()
    closed = post(people.secretariat, dispute, "close_vote", tally=tally_for(people.secretariat))
    assert (closed.json()["state"], closed.json()["tally"]) == ("not_upheld", None)


def test_the_records_give_the_right_quorum_for_every_attendance_and_conflict(people, committee):
    """Each of 64 cases has its own pattern of conflicts, and meets each of 64 attendances."""
    meeting, now = convene(people), timezone.now()
    six, patterns = [*committee.dno, *committee.supplier], list(product((True, False), repeat=6))
    Office.objects.exclude(holder__in=six).update(end_date=date(2026, 1, 1))
    cases = Case.objects.bulk_create(
        Case(reference=f"DSP-{n}", received_date=now.date(), opened_at=now) for n in range(64)
    )
    Declaration.objects.bulk_create(
        Declaration(dispute=case, person=member, independent=independent, declared_at=now)
        for case, pattern in zip(cases, patterns, strict=True)
        for member, independent in zip(six, pattern, strict=True)
    )
    for came in patterns:
        Attendance.objects.all().delete()
        Attendance.objects.bulk_create(
            Attendance(meeting=meeting, person=member, arrived_at=now)
            for member in compress(six, came)
        )
        roll = Roll(meeting, [case.pk for case in cases], now.date())
        for case, independent in zip(cases, patterns, strict=True):
            sits = list(map(min, came, independent))
            expected = sum(sits) >= 3 and any(sits[:3]) and any(sits[3:])
            assert roll.quorum(case.pk).is_quorate == expected, (came, independent)


def test_not_quorate_says_who_is_missing_and_who_could_be_called(people, committee):
    dispute = dispute_in("confirmed", people)
    seat(convene(people, dispute), dispute, *committee.dno)
    refused = post(people.secretariat, dispute, "open_vote")
    assert (refused.status_code, refused.json()["paragraph"]) == (409, "7.14")
    missing, _, callable_ = refused.json()["detail"].partition("Could be called")
    assert "a member elected by Suppliers" in missing
    assert all(name in callable_ for name in ("Sue Member 1", "Sue Alternate 3", "Sue Reserve"))
    assert "Dee" not in callable_
    assert "Abe" not in callable_
    assert not Vote.objects.exists()


def test_quorum_is_judged_for_each_dispute_of_a_meeting(people, committee):
    first, second = dispute_in("confirmed", people), dispute_in("confirmed", people)
    meeting = convene(people, first, second)
    for dispute in (first, second):
        seat(meeting, dispute, *committee.quorum)
    act(second, "declare_interest", committee.supplier[0], independent=False)
    assert post(people.secretariat, first, "open_vote").status_code == 200
    assert post(people.secretariat, second, "open_vote").status_code == 409


def test_quorum_must_still_hold_when_the_vote_closes(people, committee):
    dispute, meeting = heard("voting", people, committee)
    cast(dispute, committee.quorum, "for against against")
    act(meeting, "leave", committee.supplier[0])
    assert post(people.secretariat, dispute, "close_vote").json()["paragraph"] == "7.14"
    seat(meeting, dispute, committee.supplier[1])
    assert close(dispute, people).state == "not_upheld", "The leaver's vote stands."


def test_only_a_member_who_sits_can_vote(people, committee):
    dispute, meeting = heard("voting", people, committee)
    absent, undeclared, conflicted = committee.dno[2], *committee.supplier[1:]
    act(dispute, "declare_interest", absent, independent=True)
    act(meeting, "attend", undeclared)
    act(meeting, "attend", conflicted)
    act(dispute, "declare_interest", conflicted, independent=False)
    seat(meeting, dispute, committee.dno_alternates[0], committee.appointee)
    act(meeting, "attend", committee.observer)
    Office.objects.filter(holder=committee.appointee).update(end_date=date(2026, 12, 20))
    expected = {
        absent: 409,
        undeclared: 409,
        conflicted: 409,
        committee.dno_alternates[0]: 409,
        committee.appointee: 404,
        committee.observer: 404,
        committee.dno_reserve: 404,
        people.secretariat: 403,
        people.authority: 403,
        people.customer: 403,
    }
    assert {u: post(u, dispute, "vote", choice="for").status_code for u in expected} == expected
    assert not Ballot.objects.exists()


def test_a_seat_has_one_vote(people, committee):
    dispute, meeting = heard("voting", people, committee)
    member, alternate = committee.supplier[1], committee.supplier_alternates[1]
    seat(meeting, dispute, alternate)
    act(dispute, "vote", alternate, choice="for")
    with pytest.raises(Refusal, match="already voted"):
        act(dispute, "vote", alternate, choice="against")
    seat(meeting, dispute, member)
    with pytest.raises(Refusal, match="Sue Alternate 2 has already cast your seat's one vote"):
        act(dispute, "vote", member, choice="against")


@pytest.mark.parametrize("tie", ["employer", "interest"])
def test_a_member_related_to_a_party_cannot_be_independent(people, committee, tie):
    dispute, member = dispute_in("confirmed", people), committee.dno[0]
    if tie == "employer":
        member.organisation = people.distributor.organisation
        member.save()
    else:
        Interest.objects.create(person=member, organisation=people.customer.organisation)
    refused = post(member, dispute, "declare_interest", independent=True)
    assert (refused.status_code, refused.json()["paragraph"]) == (409, "7.14")
    assert post(member, dispute, "declare_interest", independent=False).status_code == 200


def test_a_declaration_is_never_made_by_silence_or_before_confirmation(people, committee):
    early = dispute_in("awaiting_confirmation", people)
    with pytest.raises(NoSuchCase):
        act(early, "declare_interest", committee.dno[0], independent=True)
    refused = post(committee.dno[0], act(early, "confirm", people.customer), "declare_interest")
    assert (refused.status_code, list(refused.json())) == (400, ["independent"])


@pytest.mark.parametrize("found_by", ["declaration", "record"])
def test_a_vote_is_struck_out_when_its_voter_proves_not_independent(people, committee, found_by):
    dispute, meeting = heard("voting", people, committee)
    member, alternate = committee.dno[0], committee.dno_alternates[0]
    cast(dispute, committee.quorum, "for for against")
    if found_by == "declaration":
        act(dispute, "declare_interest", member, independent=False)
    else:
        Interest.objects.create(person=member, organisation=people.customer.organisation)
    seat(meeting, dispute, alternate)
    act(dispute, "vote", alternate, choice="abstain")
    assert close(dispute, people).state == "not_upheld"
    assert [one["name"] for one in Vote.objects.get().tally["ballots"]] == [
        "Dee Member 2",
        "Sue Member 1",
        "Dee Alternate 1",
    ]


def test_an_adjourned_vote_counts_for_nothing_at_the_next_meeting(people, committee):
    dispute, _ = heard("voting", people, committee)
    cast(dispute, committee.quorum, "for for for")
    assert post(people.secretariat, dispute, "adjourn").json()["state"] == "confirmed"
    later = convene(people, dispute, starts_at="2027-02-11T10:00")
    assert post(people.secretariat, dispute, "open_vote").status_code == 409
    seat(later, dispute, *committee.quorum)
    act(dispute, "open_vote", people.secretariat)
    cast(dispute, committee.quorum, "against")
    assert close(dispute, people).state == "not_upheld"


def test_a_closed_vote_is_frozen(people, committee, client):
    dispute, meeting = heard("upheld", people, committee)
    client.force_login(people.secretariat)

    def decision():
        page = client.get(dispute.get_absolute_url()).text
        return page[page.index("s decision</h2>") : page.index("What is claimed")]

    before, voter = decision(), committee.dno[0]
    assert "Dee Member 1 (Elected member, Distributors seat 1)" in before
    for user, name in [(voter, "vote"), (voter, "declare_interest")] + [
        (people.secretariat, name) for name in ("close_vote", "open_vote", "adjourn")
    ]:
        assert post(user, dispute, name, choice="against", independent=False).status_code == 409
    act(meeting, "leave", voter)
    Interest.objects.create(person=voter, organisation=people.customer.organisation)
    act(
        voter.offices.get(),
        "vacate",
        people.secretariat,
        cause="mistake",
        vacated_date="2020-01-01",
    )
    voter.name = "Another Name"
    voter.save()
    assert decision() == before
    assert statement_of(dispute).total_gbp == Decimal("90873.28")


def test_a_decision_that_cannot_be_carried_out_leaves_the_vote_open(people, committee, monkeypatch):
    dispute, _ = heard("voting", people, committee)
    cast(dispute, committee.quorum, "for")
    monkeypatch.setattr("disputes.actions.outcome.apply_decision", lambda **_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        close(dispute, people)
    assert (dispute.reloaded().state, Vote.objects.get().closed_at) == ("voting", None)


def test_a_member_is_shown_what_waits_for_them_until_they_have_done_it(people, committee, client):
    dispute, meeting = heard("listed", people, committee)
    member = committee.supplier[1]

    def waiting():
        kinds = {case.kind for case in awaiting(member, timezone.localdate())}
        client.force_login(member)
        for case in (dispute, meeting):
            page = client.get(case.get_absolute_url()).text
            assert ("waiting for you" in page) == (case.kind in kinds)
        return kinds

    assert waiting() == {"dispute", "meeting"}
    seat(meeting, dispute, member)
    assert waiting() == set()
    act(dispute, "open_vote", people.secretariat)
    assert waiting() == {"dispute"}
    assert subjects_for(member)[-1].endswith("The vote is open")
    act(dispute, "vote", member, choice="for")
    assert waiting() == set()
