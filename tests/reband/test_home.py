import re
from datetime import UTC, date, datetime

import pytest
from django.contrib import admin
from django.test import Client
from icalendar import Calendar

from reband.desk.sidebar import SECTIONS
from tests.support import copies
from tests.support.cases import act
from tests.support.committee import convene, heard, make_committee
from tests.support.disputes import dispute_in, site_for


def references(viewers):
    return [viewer.case.reference for viewer in viewers]


def test_home_lists_what_waits_for_each_person_soonest_first(people, client, clock):
    talking = dispute_in("negotiating", people)
    clock.move_to(datetime(2026, 12, 23, 9, tzinfo=UTC))
    later = dispute_in("awaiting_response", people)
    clock.move_to(datetime(2026, 12, 22, 9, tzinfo=UTC))
    sooner = dispute_in("awaiting_response", people)
    confirming = dispute_in("awaiting_confirmation", people)

    def home(user):
        client.force_login(user)
        context = client.get("/").context
        return references(context["mine"]), set(references(context["others"]))

    theirs = [sooner.reference, later.reference, talking.reference]
    assert home(people.distributor) == (theirs, {confirming.reference})
    assert home(people.customer) == ([confirming.reference], set(theirs))
    assert home(people.other_customer) == ([], set())


def test_home_tells_a_member_what_is_asked_of_them(people, client):
    member = make_committee().dno[0]
    convene(people, dispute_in("confirmed", people))
    client.force_login(member)
    page = client.get("/").content.decode()
    assert "Reply to the notice" in page
    assert "Declare any interest" in page


def test_home_asks_for_a_vote_only_of_someone_who_can_cast_one(people, client):
    committee = make_committee()
    dispute, _ = heard("voting", people, committee)

    def asked_of(user):
        client.force_login(user)
        rows = client.get("/").text.split("<tr>")
        (row,) = (each for each in rows if dispute.reference in each)
        return re.search(r'You</strong><br><span class="hint">(.*?)<', row)[1]

    assert asked_of(committee.dno[0]) == "Vote"
    act(dispute, "vote", committee.dno[0], choice="for")
    assert asked_of(committee.dno_alternates[0]) == "Declare any interest"


def test_the_dashboard_sorts_cases_into_its_trays(people, client, clock):
    late, ready = dispute_in("submitted", people), dispute_in("confirmed", people)
    clock.move_to(datetime(2026, 12, 22, 9, tzinfo=UTC))
    today = dispute_in("submitted", people)
    clock.move_to(datetime(2026, 12, 24, 9, tzinfo=UTC))
    client.force_login(people.secretariat)
    trays = {
        tray.title: references(tray.viewers) for tray in client.get("/admin/").context["trays"]
    }
    assert trays == {
        "Overdue": [late.reference],
        "Due today": [today.reference],
        "Ready to list": [ready.reference],
        "Waiting for the Secretariat": [late.reference, today.reference, ready.reference],
    }


def test_the_admins_menu_leaves_no_list_out():
    listed = {name for items in SECTIONS.values() for _, _, name in items if "." in name}
    assert listed == {model._meta.label_lower for model in admin.site._registry}


class TestTheCalendar:
    def address(self, user):
        client = Client()
        client.force_login(user)
        return re.search(r"/calendar/[\w-]+\.ics", client.post("/calendar/").text)[0]

    def events(self, address):
        return Calendar.from_ical(Client().get(address).content).walk("VEVENT")

    def test_it_has_the_persons_deadlines_and_nothing_confidential(self, people):
        dispute = dispute_in(
            "awaiting_response", people, site=site_for(people, name="Secret Works")
        )
        (event,) = self.events(self.address(people.distributor))
        assert (event.start, event["summary"]) == (
            date(2027, 1, 7),
            f"Answer the notice ({dispute.reference})",
        )
        for secret in ("Secret", "Example Foods", dispute.meter):
            assert secret not in event.to_ical().decode().replace("\r\n ", "")
        assert self.events(self.address(people.other_distributor)) == []

    def test_a_busy_day_is_one_entry_and_hides_no_later_deadline(self, people, clock):
        first = dispute_in("awaiting_response", people)
        (family,) = copies.families([first])
        copies.make([copies.Copy(family, number) for number in range(1, 10)])
        clock.move_to(datetime(2026, 12, 22, 9, tzinfo=UTC))
        later = dispute_in("awaiting_response", people)
        address = self.address(people.distributor)
        assert len(self.events(address)) == 11
        copies.make([copies.Copy(family, 10)])
        assert [(event.start, event["summary"]) for event in self.events(address)] == [
            (date(2027, 1, 7), "11 deadlines in Reband"),
            (date(2027, 1, 8), f"Answer the notice ({later.reference})"),
        ]

    def test_a_venue_stays_text(self, people):
        member = make_committee().dno[0]
        meeting = convene(people, dispute_in("confirmed", people))
        venue = "Room 1; a, b\r\nEND:VEVENT\r\nBEGIN:VEVENT"
        type(meeting).objects.update(venue=venue)
        (event,) = self.events(self.address(member))
        assert (event.start, event["location"]) == (meeting.starts_at, " ".join(venue.split()))

    @pytest.mark.parametrize("end", ["replaced", "left"])
    def test_an_address_stops_working(self, people, end):
        old = self.address(people.customer)
        if end == "replaced":
            self.address(people.customer)
        else:
            type(people.customer).objects.update(is_active=False)
        assert Client().get(old).status_code == 404
