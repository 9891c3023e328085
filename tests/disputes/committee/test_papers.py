"""What each reader finds on a meeting's pages and in the committee's PDFs (7.16)."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from casework.models import Message
from tests.support.cases import act, api_as, evidence
from tests.support.committee import convene, heard, seat
from tests.support.disputes import dispute_in

CASES = {"customer-case-marker", "distributor-case-marker"}
EVIDENCE = {"customer-evidence-marker", "distributor-evidence-marker"}


def pages_of(response):
    assert response.status_code == 200
    pages = PdfReader(BytesIO(response.content)).pages
    return [" ".join(page.extract_text().replace("-\n", "-").split()) for page in pages]


def fetch(user, case, name):
    return api_as(user).get(f"/api/v1{case.get_absolute_url()}files/{name}")


def text_of(user, case, name):
    return " ".join(pages_of(fetch(user, case, name)))


def all_about(meeting, user, client):
    """The page, the lists, the JSON, every PDF on offer and every e-mail."""
    client.force_login(user)
    api = api_as(user)
    answer = api.get(f"/api/v1/meetings/{meeting.pk}/")
    pages = [client.get(p).text for p in (meeting.get_absolute_url(), "/meetings/")]
    files = [text_of(user, meeting, each["name"]) for each in answer.json()["downloads"]]
    mail = [f"{m.subject} {m.body}" for m in Message.objects.filter(recipient=user, case=meeting)]
    return " ".join([answer.text, api.get("/api/v1/meetings/").text, *pages, *files, *mail])


@pytest.mark.parametrize("state", ["voting", "upheld"])
def test_a_meeting_tells_each_reader_only_what_the_dispute_would(people, committee, client, state):
    dispute, meeting = heard(state, people, committee)
    names = {dispute.reference, "Example Foods Ltd", str(dispute.distributor)}
    rest = {
        dispute.meter,
        "90,873.28" if state == "voting" else "reasons-marker",
        *CASES,
        *EVIDENCE,
    }
    expected = {
        people.authority: names | rest,
        committee.dno[0]: names | rest,
        committee.dno[2]: names,
        committee.observer: set(),
    }
    if state == "upheld":
        act(meeting, "close_meeting", people.secretariat)
    else:
        act(dispute, "declare_interest", committee.supplier[2], independent=False)
        expected[committee.supplier[2]] = names
    for user, may_know in expected.items():
        told = all_about(meeting, user, client)
        assert "Invented House" in told
        assert {word for word in names | rest if word in told} == may_know, user


def test_outsiders_and_parties_find_no_meeting(people, committee, client):
    _, meeting = heard("listed", people, committee)
    outsiders = (people.customer, people.distributor, people.consumer_body, people.superuser)
    for user in (*outsiders, committee.dno_reserve):
        client.force_login(user)
        assert client.get(meeting.get_absolute_url()).status_code == 404
        assert fetch(user, meeting, "meeting-notice.pdf").status_code == 404
        assert api_as(user).get("/api/v1/meetings/").json()["results"] == []


def test_each_pdf_of_a_dispute_is_on_offer_only_to_its_readers(people, committee):
    dispute, _ = heard("not_upheld", people, committee)
    theirs = {"dispute-notice.pdf", "decision-letter.pdf"}
    everything = theirs | {"hearing-pack.pdf"}
    for user, expected in {
        people.secretariat: everything,
        committee.dno[0]: everything,
        people.customer: theirs,
        people.distributor: theirs,
        committee.dno[2]: set(),
    }.items():
        answer = api_as(user).get(f"/api/v1/disputes/{dispute.reference}/").json()
        assert {each["name"] for each in answer["downloads"]} == expected
        for name in everything - expected:
            assert fetch(user, dispute, name).status_code == 404


def test_the_customers_notice_gains_the_distributors_case_only_when_it_is_issued(people):
    dispute = dispute_in(
        "responded", people, case='#panic("typed") *as typed* customer-case-marker'
    )
    before = text_of(people.customer, dispute, "dispute-notice.pdf")
    assert "#panic(" in before
    assert "distributor-case-marker" not in before
    assert "distributor-evidence" not in before
    act(dispute, "request_confirmation", people.secretariat)
    act(dispute, "add_information", people.distributor, information="One more thing.")
    after = text_of(people.customer, dispute, "dispute-notice.pdf")
    assert all(words in after for words in (*CASES, "distributor-evidence.txt", "One more thing."))


def test_the_hearing_pack_indexes_the_items_that_its_reader_may_read(people, committee):
    first = dispute_in("confirmed", people)
    second = dispute_in("confirmed", people, evidence=[evidence("other.txt", b"second-marker")])
    act(first, "offer_settlement", people.distributor, explanation="offer-marker")
    act(first, "add_note", people.secretariat, note="note-marker")
    meeting = convene(people, first, second, papers=[evidence("guidance.txt", b"guidance-marker")])
    seat(meeting, first, committee.dno[0])

    pages = pages_of(fetch(people.secretariat, meeting, "hearing-pack.pdf"))
    [place] = [n for n, page in enumerate(pages, start=1) if "second-marker" in page]
    entry = pages[0].partition("Exhibit 4: other.txt")[2]
    assert entry.replace(".", " ").split()[0] == str(place)
    assert not any("offer-marker" in page or "note-marker" in page for page in pages)

    theirs = text_of(committee.dno[0], meeting, "hearing-pack.pdf")
    assert all(words in theirs for words in (*CASES, *EVIDENCE, "guidance-marker"))
    assert "second-marker" not in theirs
    assert second.meter not in theirs
    assert (
        api_as(committee.observer).get(f"/api/v1/meetings/{meeting.pk}/").json()["documents"] == []
    )


def test_reading_a_notice_through_its_meeting_is_on_the_notices_trail(people, committee, client):
    dispute, meeting = heard("listed", people, committee)
    for member in (committee.dno[0], committee.dno[2]):
        client.force_login(member)
        client.get(meeting.get_absolute_url())
        fetch(member, meeting, "hearing-pack.pdf")
    reads = dispute.events.filter(part="access-log").order_by("sequence")
    assert [(each.actor, each.action) for each in reads] == [
        (committee.dno[0], "view"),
        (committee.dno[0], "download"),
    ]


def test_the_letter_and_the_minutes_give_the_decision(people, committee, client):
    dispute, meeting = heard("upheld", people, committee)
    act(meeting, "reply", committee.dno[2], expected=False)
    act(meeting, "close_meeting", people.secretariat, minute_text="We thanked the caretaker.")
    letter = text_of(people.customer, dispute, "decision-letter.pdf")
    minutes = text_of(people.secretariat, meeting, "minutes.pdf")
    for words in ("3 for, 0 against", "reasons-marker", "reallocated to Band 2", "Sue Member 1"):
        assert words in letter
        assert words in minutes
    assert "£90,873.28" in letter
    assert "Dee Member 3 Elected member, Distributors seat 3 Apologies" in minutes
    assert "We thanked the caretaker." in minutes
    client.force_login(people.customer)
    page = client.get(dispute.get_absolute_url()).text
    assert ["Who voted which way" in each for each in (minutes, letter, page)] == [
        True,
        False,
        False,
    ]
    assert "Vote cast" not in page
