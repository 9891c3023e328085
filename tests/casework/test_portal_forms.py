"""Nothing typed is lost, and a double click does one thing."""

import re
from uuid import uuid4

import pytest

from casework.models import Draft, DraftFile
from disputes.models import Dispute
from tests.support.cases import act, evidence
from tests.support.disputes import dispute_in, site_for

NEW = "/disputes/new/raise_dispute/"


@pytest.fixture
def key():
    return str(uuid4())


@pytest.fixture
def send(client, key):
    return lambda url, page, **data: client.post(url, {"_draft": key, "_page": page, **data})


@pytest.fixture
def filled(people, client, send):
    client.force_login(people.customer)
    send(NEW, 1, mpan=site_for(people).lead_meter)
    send(NEW, 4, ground="wrong-band")
    send(NEW, 5, wrong_since="2022-04-01", band_sought="2")
    send(NEW, 6, has_negotiated="true")
    send(NEW, 7, negotiation="They said no.")


def test_an_upload_survives_an_error_on_its_page(filled, send):
    page = send(NEW, 8, case="", evidence=[evidence("bill.pdf"), evidence("blank.pdf", b"")]).text
    assert "blank.pdf is empty" in page
    assert "Attached: <strong>bill.pdf" in page
    send(NEW, 8, case="It is 900 kVA.")
    send(NEW, "check")
    assert [document.name for document in Dispute.objects.get().documents.all()] == ["bill.pdf"]
    assert not Draft.objects.exists()


def test_an_attached_file_can_be_removed_without_losing_the_text(filled, send):
    send(NEW, 8, case="Mine.", evidence=evidence())
    assert (
        "Still mine." in send(NEW, 8, case="Still mine.", _remove=DraftFile.objects.get().pk).text
    )
    assert not DraftFile.objects.exists()


def test_a_double_click_makes_one_dispute_and_shows_it_both_times(filled, send):
    send(NEW, 8, case="It is 900 kVA.", evidence=evidence())
    first, second = send(NEW, "check"), send(NEW, "check")
    assert first.url == second.url == Dispute.objects.get().get_absolute_url()


def test_a_saved_draft_resumes_where_it_stopped_and_is_private(filled, send, people, client, key):
    send(NEW, 8, case="Half a thought", _later="")
    link = re.search(
        rf'href="({NEW}[^"]+)"', client.get("/disputes/").text.partition("not sent")[2]
    )[1]
    assert "Half a thought" in client.get(link).text
    client.force_login(people.other_customer)
    assert client.get(link).status_code == 404
    assert key not in client.get("/disputes/").text


def test_an_unfinished_form_cannot_be_sent_from_the_last_page(filled, send):
    assert "There is a problem" in send(NEW, "check").text
    assert not Dispute.objects.exists()


def test_an_answer_made_needless_by_a_later_choice_is_left_behind(filled, send):
    send(NEW, 6, has_negotiated="false")
    send(NEW, 8, case="It is 900 kVA.")
    send(NEW, "check")
    assert (Dispute.objects.get().state, Dispute.objects.get().negotiation) == ("negotiating", "")


def test_text_typed_for_an_action_that_has_since_closed_is_given_back(people, client, send):
    dispute = dispute_in("awaiting_response", people)
    act(dispute, "withdraw", people.customer)
    client.force_login(people.distributor)
    response = send(
        f"{dispute.get_absolute_url()}actions/respond/", 1, case="An hour's <b>work</b>"
    )
    assert response.status_code == 409
    assert "An hour&#x27;s &lt;b&gt;work&lt;/b&gt;" in response.text


def test_the_secretariat_records_a_letter_in_the_admin(people, client, send):
    dispute = dispute_in("awaiting_response", people)
    client.force_login(people.secretariat)
    url = f"/admin/disputes/dispute/{dispute.pk}/actions/respond/record/"
    receipt = {"sent_by": dispute.distributor.name, "received_via": "post"}
    assert "in the future" in send(url, "receipt", received_on="2026-12-22", **receipt).text
    send(url, "receipt", received_on="2026-12-21", **receipt)
    assert send(url, 1, case="By letter.").url == f"/admin/disputes/dispute/{dispute.pk}/change/"
    assert dispute.reloaded().distributor_case == "By letter."


def test_the_admin_cannot_write_a_state_or_delete_a_case(people, client):
    dispute = dispute_in("submitted", people)
    client.force_login(people.secretariat)
    root = f"/admin/disputes/dispute/{dispute.pk}/"
    assert client.post(f"{root}change/", {"state": "upheld"}).status_code == 405
    assert client.post(f"{root}delete/", {"post": "yes"}).status_code == 404
    assert dispute.reloaded().state == "submitted"


def test_the_queue_is_in_order_of_what_falls_due_and_can_be_exported(people, client):
    states = ("awaiting_response", "confirmed", "withdrawn", "submitted")
    later, undated, _, sooner = (dispute_in(state, people).reference for state in states)
    client.force_login(people.secretariat)
    queue = client.get("/admin/casework/case/").context["cl"].result_list
    assert [case.reference for case in queue] == [sooner, later, undated]
    export = client.get("/admin/casework/case/export.csv?waiting=secretariat")
    assert re.findall("DSP-[A-Z0-9]+", export.getvalue().decode()) == [sooner, undated]
