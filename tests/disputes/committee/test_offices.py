from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from casework.errors import InvalidInput, NotYours
from casework.timers.sweep import run_timers
from disputes.models import Office
from disputes.queries.committee import office_of
from disputes.queries.seats import places
from tests.support.cases import act, api_as, begin, make_person, subjects_for
from tests.support.committee import heard

TERM = {"start_date": "2026-12-01", "end_date": "2028-11-30"}


def elect(people, holder=None, by=None, **changes):
    holder = holder or make_person("Nell Newcomer")
    seat = {"role": "member", "constituency": "suppliers", "seat": 1}
    answers = {"holder": holder.email, **seat, **TERM} | changes
    return begin(Office, "record_election", by or people.secretariat, **answers)


def appoint(people, holder, role, body):
    answers = {"holder": holder.email, "role": role, "appointed_by": body}
    return begin(
        Office, "record_appointment", people.secretariat, start_date="2026-12-01", **answers
    )


def vacancies(day):
    return {place.vacancy.description for place in places(day) if place.held is None}


def test_an_election_fills_one_of_fourteen_places_for_its_term(people):
    assert len(vacancies(date(2026, 12, 21))) == 6 + 6 + 2
    office, seat = elect(people), "Elected member, Suppliers seat 1"
    for day, is_vacant in {
        date(2026, 11, 30): True,
        date(2026, 12, 1): False,
        date(2028, 11, 30): False,
        date(2028, 12, 1): True,
    }.items():
        assert (seat in vacancies(day)) == is_vacant
    assert subjects_for(office.holder)[0].endswith("Election recorded")


def test_only_the_secretariat_keeps_the_committee(people):
    with pytest.raises(NotYours):
        elect(people, by=people.authority)
    office = elect(people)
    with pytest.raises(NotYours):
        act(office, "change_term", office.holder, end_date="2040-01-01", reason="Longer.")


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"start_date": "2028-11-30", "end_date": "2030-01-01"}, "start_date", "already holds"),
        ({"seat": 2, "end_date": "2026-11-30"}, "end_date", "before the term starts"),
        ({"seat": 4}, "seat", "not one of the available"),
        ({"seat": 2, "role": "observer"}, "role", "member or alternate"),
    ],
)
def test_a_faulty_election_is_refused_beside_its_field(people, changes, field, words):
    elect(people)
    with pytest.raises(InvalidInput) as refused:
        elect(people, **changes)
    assert words in refused.value.form.errors[field][0]
    assert Office.objects.count() == 1


def test_nobody_holds_two_offices_at_once_but_one_term_can_follow_another(people):
    holder = elect(people).holder
    with pytest.raises(InvalidInput, match="already holds office"):
        elect(people, holder, seat=2, role="alternate")
    again = elect(people, holder, start_date="2028-12-01", end_date="2030-11-30")
    assert office_of(holder, date(2028, 12, 1)) == again


def test_the_secretariat_the_authority_and_strangers_cannot_be_elected(people):
    stranger = make_person("Gone Away", is_active=False)
    for holder, words in (
        (people.secretariat, "cannot hold office"),
        (people.authority, "can only observe"),
        (stranger, "Invite them first"),
    ):
        with pytest.raises(InvalidInput, match=words):
            elect(people, holder)


def test_the_authority_appoints_any_number_of_members_and_each_body_one_observer(people):
    for name in ("Abe", "Bea"):
        appoint(people, make_person(name), "appointee", "authority")
    appoint(people, people.authority, "observer", "authority")
    appoint(people, people.consumer_body, "observer", "consumer-body")
    with pytest.raises(InvalidInput, match="already holds office"):
        appoint(people, make_person("Cy"), "observer", "consumer-body")
    with pytest.raises(InvalidInput, match="Only the Authority"):
        appoint(people, make_person("Di"), "appointee", "consumer-body")


def test_a_panel_member_whom_neither_side_elected_can_be_a_reserve(people):
    body = {"holder": make_person("Pam Panel").email, **TERM}
    made = api_as(people.secretariat).post("/api/v1/offices/new/record_reserve/", body)
    assert (made.status_code, made.json()["role"], made.json()["constituency"]) == (
        201,
        "reserve",
        "",
    )


def test_a_reminder_comes_90_days_before_a_term_ends_and_then_it_expires(people, clock):
    office = elect(people)

    def sweep_on(*day):
        clock.move_to(datetime(*day, 9, tzinfo=UTC))
        run_timers(timezone.now())
        return [subject.partition(": ")[2] for subject in subjects_for(people.secretariat)]

    reminder = "Reminder: Arrange who follows this term, by 30 November 2028"
    assert sweep_on(2028, 8, 31) == []
    assert sweep_on(2028, 9, 1) == sweep_on(2028, 11, 30) == [reminder]
    assert office.reloaded().state == "held"
    assert sweep_on(2028, 12, 1) == [reminder, "Term ended"]
    assert (office.reloaded().state, office.deadlines.get().outcome) == ("expired", "cancelled")


def test_a_changed_term_moves_its_reminder_and_cannot_run_into_the_next(people):
    office = elect(people)
    elect(people, start_date="2029-01-01", end_date="2030-12-31")
    office = act(office, "change_term", people.secretariat, end_date="2028-12-31", reason="Typo.")
    assert office.due_date == date(2028, 12, 31)
    with pytest.raises(InvalidInput, match="already holds office"):
        act(office, "change_term", people.secretariat, end_date="2029-01-01", reason="Again.")


def test_a_removal_shuts_the_member_out_at_once(people, committee):
    dispute, meeting = heard("listed", people, committee)
    member = committee.dno[0]
    paths = [f"/api/v1/disputes/{dispute.reference}/", f"/api/v1/meetings/{meeting.pk}/"]
    client = api_as(member)
    assert [client.get(path).status_code for path in paths] == [200, 200]
    act(
        member.offices.get(),
        "vacate",
        people.secretariat,
        cause="removed",
        vacated_date="2026-12-21",
    )
    assert [client.get(path).status_code for path in paths] == [404, 404]
    assert "Elected member, Distributors seat 1" in vacancies(date(2026, 12, 21))


def test_a_recorded_interest_closes_the_papers_until_it_is_removed(people, committee):
    dispute, _ = heard("listed", people, committee)
    office, client = committee.dno[0].offices.get(), api_as(committee.dno[0])
    path = f"/api/v1/disputes/{dispute.reference}/"
    with pytest.raises(InvalidInput, match="Did you mean Example Foods Ltd"):
        act(office, "add_interest", people.secretariat, organisation="example foods")
    act(office, "add_interest", people.secretariat, organisation="example foods ltd")
    assert client.get(path).json()["case"] is None
    act(
        office, "end_interest", people.secretariat, organisation="Example Foods Ltd", reason="Sold."
    )
    assert client.get(path).json()["case"] == dispute.customer_case


def test_the_seats_are_for_the_committee_and_a_term_for_its_holder(people, committee, client):
    mine, theirs = (member.offices.get().get_absolute_url() for member in committee.dno[:2])
    for user, expected in {
        committee.dno[0]: [200, 200, 404],
        committee.observer: [200, 404, 404],
        people.authority: [200, 200, 200],
        people.customer: [404, 404, 404],
        people.superuser: [404, 404, 404],
    }.items():
        client.force_login(user)
        assert [client.get(path).status_code for path in ("/committee/", mine, theirs)] == expected
