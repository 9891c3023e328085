from datetime import UTC, date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from casework.errors import InvalidInput, Refusal
from casework.timers.sweep import run_timers
from disputes.models import Meeting, Office
from tests.support.cases import act, api_as, subjects_for
from tests.support.committee import convene, heard, make_office, seat
from tests.support.disputes import dispute_in


def read(user, meeting):
    return api_as(user).get(f"/api/v1/meetings/{meeting.pk}/")


def statuses(people, meeting):
    return [item["status"] for item in read(people.secretariat, meeting).json()["agenda"]]


def apologise(meeting, *members):
    for member in members:
        act(meeting, "reply", member, expected=False)


def test_the_notice_goes_to_members_alternates_and_observers_but_not_reserves(people, committee):
    dispute = dispute_in("confirmed", people)
    convene(people, dispute)
    for told in (*committee.quorum, committee.dno_alternates[2], committee.observer):
        assert [subject.partition(": ")[2] for subject in subjects_for(told)] == [
            "Notice of the meeting"
        ]
    assert subjects_for(committee.dno_reserve) == []
    assert subjects_for(people.customer)[-1].endswith("meeting on 14 January 2027 at 10:00am")


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"starts_at": "2026-12-01T10:00"}, "starts_at"),
        ({"starts_at": "9999-12-31T23:59:59-12:00"}, "starts_at"),
        ({"starts_at": "2027-03-28T01:30"}, "starts_at"),
        ({"starts_at": "soon"}, "starts_at"),
        ({"venue": " "}, "venue"),
        ({"disputes": ["DSP-NOTHING"]}, "disputes"),
    ],
)
def test_a_faulty_notice_is_refused_beside_its_field(people, changes, field):
    body = {"starts_at": "2027-01-14T10:00", "venue": "Room 1"} | changes
    refused = api_as(people.secretariat).post("/api/v1/meetings/", body, format="json")
    assert (refused.status_code, list(refused.json())) == (400, [field])


def test_only_a_confirmed_dispute_on_no_other_agenda_can_be_listed(people):
    ready, listed = dispute_in("confirmed", people), dispute_in("confirmed", people)
    convene(people, listed)
    for unready in (listed, dispute_in("awaiting_confirmation", people)):
        with pytest.raises(InvalidInput, match=unready.reference):
            convene(people, ready, unready)
    assert (Meeting.objects.count(), ready.reloaded().state) == (1, "confirmed")


def test_each_amendment_is_circulated_once(people, committee):
    first, second = dispute_in("confirmed", people), dispute_in("confirmed", people)
    meeting = convene(people)
    act(first, "put_on_agenda", people.secretariat, meeting=meeting.pk)
    act(meeting, "amend", people.secretariat, venue="Room 2", disputes=[second.reference])
    act(first, "adjourn", people.secretariat)
    assert [subject.split(": ")[-1] for subject in subjects_for(committee.observer)[1:]] == [
        "item 1 added",
        "a change to the venue and the disputes listed",
        "item 1 taken off",
    ]
    meeting = meeting.reloaded()
    assert (meeting.notice_version, meeting.venue) == (4, "Room 2")
    assert meeting.starts_at == datetime(2027, 1, 14, 10, tzinfo=UTC)
    assert statuses(people, meeting) == ["Adjourned", "To be heard"]
    with pytest.raises(InvalidInput, match="Nothing has been changed"):
        act(meeting, "amend", people.secretariat, venue="Room 2")


def test_moving_a_meeting_tells_the_parties_and_forgets_who_was_coming(people, committee):
    _, meeting = heard("listed", people, committee)
    meeting = act(meeting, "amend", people.secretariat, starts_at="2027-06-10T14:30")
    assert meeting.starts_at == datetime(2027, 6, 10, 13, 30, tzinfo=UTC)
    assert meeting.due_date == date(2027, 6, 10)
    assert {one["status"] for one in read(people.secretariat, meeting).json()["attendance"]} == {
        "No reply yet"
    }
    assert subjects_for(people.customer)[-1].endswith("10 June 2027 at 2:30pm")


@pytest.mark.parametrize("ending", ["Withdrawn", "Settled"])
def test_a_meeting_copes_with_a_dispute_that_ends_while_listed(people, committee, client, ending):
    dispute, meeting = heard("listed", people, committee)
    if ending == "Settled":
        act(dispute, "offer_settlement", people.distributor)
    act(dispute, "withdraw" if ending == "Withdrawn" else "accept_settlement", people.customer)
    assert subjects_for(committee.dno[2])[-1].endswith("item 1 taken off")
    client.force_login(committee.dno[0])
    assert ending in client.get(meeting.get_absolute_url()).text
    assert act(meeting, "close_meeting", people.secretariat).state == "held"
    assert statuses(people, meeting) == [ending]


def test_closing_a_meeting_waits_for_its_vote_and_adjourns_what_was_not_reached(people, committee):
    voting, meeting = heard("voting", people, committee)
    unreached = dispute_in("confirmed", people)
    act(unreached, "put_on_agenda", people.secretariat, meeting=meeting.pk)
    for name in ("close_meeting", "cancel"):
        with pytest.raises(Refusal, match="vote on item 1 is still open"):
            act(meeting, name, people.secretariat, reason="Late.")
    act(voting, "vote", committee.dno[0], choice="against")
    act(voting, "close_vote", people.secretariat)
    with pytest.raises(Refusal, match="close it instead"):
        act(meeting, "cancel", people.secretariat, reason="Late.")
    act(meeting, "close_meeting", people.secretariat)
    assert statuses(people, meeting) == ["Not upheld", "Adjourned"]
    assert unreached.reloaded().state == "confirmed"
    with pytest.raises(Refusal):
        act(meeting, "attend", committee.dno[2])


def test_a_meeting_that_nobody_attended_is_cancelled_and_frees_its_disputes(people, committee):
    dispute = dispute_in("confirmed", people)
    meeting = convene(people, dispute)
    with pytest.raises(Refusal, match="Nobody is recorded as attending"):
        act(meeting, "close_meeting", people.secretariat)
    act(meeting, "cancel", people.secretariat, reason="Snow.")
    assert dispute.reloaded().state == "confirmed"
    assert subjects_for(committee.observer)[-1].endswith("Meeting cancelled")


def test_attending_twice_counts_once_and_is_not_offered_again(people, committee):
    meeting, member = convene(people), committee.dno[0]
    assert "attend" in read(member, meeting).json()["actions"]
    for _ in range(2):
        answer = api_as(member).post(f"/api/v1/meetings/{meeting.pk}/actions/attend/").json()
    assert [one["name"] for one in answer["attendance"] if one["present"]] == ["Dee Member 1"]
    assert "attend" not in answer["actions"]


def test_a_member_is_cautioned_before_attending_ahead_of_the_day(people, committee, client):
    client.force_login(committee.dno[0])
    for starts_at, is_early in (("2026-12-21T23:00", False), ("2026-12-22T00:00", True)):
        page = client.get(f"/meetings/{convene(people, starts_at=starts_at).pk}/actions/attend/")
        assert ("This meeting is not today" in page.text) == is_early


def test_the_secretariat_can_keep_the_register(people, committee):
    _, meeting = heard("listed", people, committee)
    present = [committee.dno[0].email, committee.observer.email]
    act(meeting, "record_attendance", people.secretariat, present=present)
    everyone = read(people.secretariat, meeting).json()["attendance"]
    assert [one["name"] for one in everyone if one["present"]] == ["Dee Member 1", "Olive Observer"]


def test_the_authority_reads_every_meeting_and_attends_only_through_its_observer(people):
    meeting = convene(people)
    assert read(people.authority, meeting).json()["actions"] == []
    make_office("", "observer", holder=people.authority, appointed_by="authority")
    assert act(meeting, "attend", people.authority).attendances.get().is_present


def test_the_secretariat_is_warned_once_when_those_expected_are_no_quorum(
    people, committee, client
):
    dispute = dispute_in("confirmed", people)
    meeting = convene(people, dispute)
    client.force_login(people.secretariat)

    def warnings():
        run_timers(timezone.now())
        on_the_page = "would not make a quorum" in client.get(meeting.get_absolute_url()).text
        return on_the_page, sum("not be quorate" in s for s in subjects_for(people.secretariat))

    apologise(meeting, *committee.supplier[:2])
    assert subjects_for(committee.supplier_alternates[0])[-1].endswith("Can you stand in?")
    assert warnings() == (False, 0)
    act(dispute, "declare_interest", committee.supplier[2], independent=False)
    assert warnings() == warnings() == (True, 1)
    [item] = read(people.secretariat, meeting).json()["agenda"]
    assert item["expected_quorum"]["could_be_called"] == [
        *(f"Sue Alternate {seat}" for seat in (1, 2, 3)),
        "Sue Reserve",
    ]
    act(meeting, "reply", committee.supplier_alternates[0], expected=True)
    assert warnings() == (False, 1)


def test_the_forecast_is_of_those_who_will_be_in_office_on_the_day(people, committee):
    meeting = convene(people, dispute_in("confirmed", people))
    Office.objects.filter(holder__in=committee.supplier).update(end_date=date(2027, 1, 13))
    [item] = read(people.secretariat, meeting).json()["agenda"]
    assert item["expected_quorum"]["missing"] == ["a member elected by Suppliers"]


def test_a_reserve_is_called_only_to_make_a_quorum_and_then_sits(people, committee):
    dispute, elsewhere = dispute_in("confirmed", people), dispute_in("confirmed", people)
    meeting, reserve = convene(people, dispute), committee.supplier_reserve
    assert read(reserve, meeting).status_code == 404
    with pytest.raises(Refusal, match="quorate without a reserve"):
        act(meeting, "call", people.secretariat, person=reserve.email)
    apologise(meeting, *committee.supplier)
    act(meeting, "call", committee.dno[0], person=reserve.email)
    assert subjects_for(reserve)[-1].endswith("You are called to the meeting")
    seat(meeting, dispute, *committee.dno[:2], reserve)
    act(dispute, "open_vote", people.secretariat)
    act(dispute, "vote", reserve, choice="for")
    assert act(dispute, "close_vote", people.secretariat).state == "upheld"
    assert api_as(reserve).get(f"/api/v1/disputes/{elsewhere.reference}/").status_code == 404


def test_a_long_agenda_takes_no_more_queries_than_a_short_one(people, committee, client):
    _, meeting = heard("voting", people, committee)
    member, api = committee.dno[0], api_as(committee.dno[0])
    client.force_login(member)

    def queries():
        with CaptureQueriesContext(connection) as made:
            for path in (meeting.get_absolute_url(), "/meetings/", "/disputes/", "/committee/"):
                assert client.get(path).status_code == 200
            for path in (f"/api/v1/meetings/{meeting.pk}/", "/api/v1/meetings/"):
                assert api.get(path).status_code == 200
        return len(made)

    queries()
    few = queries()
    for _ in range(3):
        more = dispute_in("confirmed", people)
        act(more, "put_on_agenda", people.secretariat, meeting=meeting.pk)
        act(more, "declare_interest", member, independent=True)
        convene(people)
    assert queries() == few


def test_a_member_elect_has_the_notices_of_their_own_term_and_cannot_attend_yet(people):
    seat_one = {"constituency": "suppliers", "seat": 1, "start_date": date(2027, 1, 14)}
    elect = make_office("Ella Elect", "member", **seat_one).holder
    before, within = convene(people, starts_at="2027-01-13T23:30"), convene(people)
    assert [read(elect, each).status_code for each in (before, within)] == [404, 200]
    with pytest.raises(Refusal, match="term of office has not begun"):
        act(within, "attend", elect)


def test_a_meeting_that_has_decided_a_dispute_cannot_be_moved(people, committee):
    _, meeting = heard("upheld", people, committee)
    with pytest.raises(InvalidInput, match="has decided a dispute"):
        act(meeting, "amend", people.secretariat, starts_at="2027-02-01T10:00")
    assert meeting.reloaded().starts_at == datetime(2027, 1, 14, 10, tzinfo=UTC)
