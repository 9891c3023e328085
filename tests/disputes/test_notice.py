"""Raising a dispute through the API, and what is refused."""

import hashlib

import pytest
from django.core.files.storage import default_storage
from django.utils import timezone

from casework.accounts.actions import appoint_agent, withdraw_appointment
from casework.models import Case, Document
from disputes.models import Dispute
from tests.support.cases import act, api_as, evidence, subjects_for
from tests.support.disputes import dispute_in, notice, site_for

DISPUTES = "/api/v1/disputes/"


@pytest.fixture
def site(people):
    return site_for(people)


def post(user, mpan, **changes):
    return api_as(user).post(DISPUTES, notice(mpan, **changes))


def test_a_notice_starts_at_submitted_with_two_working_days_to_issue(people, site):
    response = post(people.customer, site.lead_meter)
    body = response.json()
    assert (response.status_code, body["state"]) == (201, "submitted")
    assert body["deadline"]["due_date"] == "2026-12-23"
    assert "withdraw" in body["actions"]
    assert "issue" not in body["actions"]
    assert body["rebate"] is None
    assert subjects_for(people.secretariat) == [
        f"Dispute {body['reference']}: Dispute Notice received"
    ]
    assert subjects_for(people.distributor) == []


def test_evidence_comes_back_as_an_attachment_with_its_hash(people, site):
    (document,) = post(people.customer, site.lead_meter).json()["documents"]
    download = api_as(people.customer).get(document["url"], HTTP_ACCEPT="application/pdf")
    assert b"".join(download.streaming_content) == b"customer-evidence-marker"
    assert download["Content-Disposition"] == 'attachment; filename="customer-evidence.txt"'
    assert document["sha256"] == hashlib.sha256(b"customer-evidence-marker").hexdigest()


def test_without_a_negotiation_it_starts_with_the_distributor(people, site):
    body = (
        api_as(people.customer)
        .post(DISPUTES, notice(site.lead_meter, negotiation=None, evidence=None), format="json")
        .json()
    )
    assert (body["state"], body["waiting_on"], body["deadline"]) == (
        "negotiating",
        ["distributor"],
        None,
    )


def test_a_negotiation_with_no_evidence_needs_some_to_become_a_notice(people, site):
    dispute = dispute_in("negotiating", people, site=site, evidence=None)
    url = f"{DISPUTES}{dispute.reference}/actions/submit_notice/"
    assert "7.3(b)" in api_as(people.customer).post(url).json()["evidence"][0]
    sent = api_as(people.customer).post(url, {"evidence": evidence()}).json()
    assert (sent["state"], sent["case"]) == ("submitted", dispute.complaint)


def _mistyped(mpan):
    return mpan[:-1] + str((int(mpan[-1]) + 1) % 10)


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"mpan": _mistyped}, "mpan", "check digit"),
        ({"mpan": lambda _: "2.20001E+12"}, "mpan", "spreadsheet"),
        ({"wrong_since": "2026-12-22"}, "wrong_since", "in the future"),
        ({"wrong_since": "2026-02-30"}, "wrong_since", "real date"),
        ({"wrong_since": None}, "wrong_since", "required"),
        ({"band_sought": "3"}, "band_sought", "already in Band 3"),
        ({"band_sought": "5"}, "band_sought", "not one of the choices"),
        ({"band_sought": None}, "band_sought", "required"),
        ({"band_sought": "none"}, "band_sought", "not-final-demand"),
        ({"band_sought": '{"2023": 2}'}, "band_sought", "No price control period starts in 2023"),
        ({"band_sought": '{"2022": 2}'}, "band_sought", "include 2026"),
        ({"ground": "unfair"}, "ground", "wrong-band"),
        ({"case": "  "}, "case", "required"),
        ({"evidence": None}, "evidence", "7.3(b)"),
        ({"evidence": lambda _: evidence("bill.pdf", b"")}, "evidence", "bill.pdf is empty"),
        ({"evidence": lambda _: evidence("run.exe")}, "evidence", "not a type of file"),
        ({"evidence": lambda _: [evidence() for _ in range(21)]}, "evidence", "limit is 20"),
        ({"evidence": lambda _: evidence("big.pdf", bytes(25 * 2**20 + 1))}, "evidence", "25 MB"),
    ],
)
def test_bad_input_is_named_beside_its_field_and_saves_nothing(people, site, changes, field, cause):
    made = {n: value(site.lead_meter) if callable(value) else value for n, value in changes.items()}
    response = post(people.customer, made.pop("mpan", site.lead_meter), **made)
    assert response.status_code == 400
    assert list(response.json()) == [field]
    assert cause in response.json()[field][0]
    assert not Case.objects.exists()


def test_letter_case_and_the_long_mpan_are_accepted(people, site):
    body = post(people.customer, f"S 00 845 N12 {site.lead_meter}", ground="Wrong-Band").json()
    assert (body["mpan"], body["ground"]) == (site.lead_meter, "wrong-band")


@pytest.mark.parametrize(
    "bands",
    [{"band_sought": '{"2022": 2, "2026": "3"}'}, {"band_sought": 3, "earlier_band_sought": 2}],
)
def test_each_period_can_have_its_own_band(people, site, bands):
    body = post(people.customer, site.lead_meter, **bands).json()
    assert (body["band_sought"], body["bands_by_period"]) == ("3", {"2022": "2"})


def test_a_site_that_is_not_final_demand_needs_no_band(people, site):
    body = post(
        people.customer, site.lead_meter, ground="not-final-demand", band_sought=None
    ).json()
    assert body["band_sought"] == "none"


@pytest.mark.parametrize("who", ["distributor", "secretariat", "authority", "superuser"])
def test_only_a_customer_or_its_agent_raises_one(people, site, who):
    assert post(getattr(people, who), site.lead_meter).status_code == 403


def test_a_second_dispute_on_the_same_ground_is_refused_and_keeps_no_file(people, site):
    first = dispute_in("submitted", people, site=site)
    again = post(people.customer, site.lead_meter)
    assert again.status_code == 409
    assert first.reference in again.json()["reason"]
    assert Document.objects.count() == 1
    assert post(people.customer, site.lead_meter, ground="change-of-use").status_code == 201
    act(first, "withdraw", people.customer)
    assert post(people.customer, site.lead_meter).status_code == 201


def test_an_action_that_fails_late_deletes_what_it_stored(people, site, monkeypatch):
    stored, save = [], default_storage.save
    monkeypatch.setattr(default_storage, "save", lambda *a: stored.append(save(*a)) or stored[-1])
    monkeypatch.setattr("casework.outbox.queue", lambda *a, **k: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        dispute_in("submitted", people, site=site)
    assert stored
    assert not any(map(default_storage.exists, stored))
    assert not Case.objects.exists()


def test_a_retry_with_the_same_key_makes_no_second_case(people, site):
    def send(key, **changes):
        body = notice(site.lead_meter, **changes)
        return api_as(people.customer).post(DISPUTES, body, HTTP_IDEMPOTENCY_KEY=key)

    assert send("one", evidence=None).status_code == 400
    first, retry = send("one"), send("one")
    assert (first.status_code, retry.status_code) == (201, 201)
    assert first.json()["reference"] == retry.json()["reference"] == Dispute.objects.get().reference
    assert "different request" in send("one", ground="change-of-use").json()["reason"]


class TestAgents:
    @pytest.fixture
    def appointment(self, people):
        customer, agent = people.customer.organisation, people.agent.organisation
        return appoint_agent(
            actor=people.customer, customer=customer, agent=agent, now=timezone.now()
        )

    def test_an_agent_attaches_a_letter_of_authority(self, people, site, appointment):
        assert "7.2" in post(people.agent, site.lead_meter).json()["letter_of_authority"][0]
        body = post(people.agent, site.lead_meter, letter_of_authority=evidence()).json()
        assert (body["customer"], body["link_confirmed"]) == ("Example Foods Ltd", True)
        assert api_as(people.customer).get(f"{DISPUTES}{body['reference']}/").status_code == 200

    def test_the_registrant_needs_none(self, people, site):
        assert post(people.supplier, site.lead_meter).json()["link_confirmed"] is True
        assert "letter_of_authority" in post(people.other_supplier, site.lead_meter).json()

    def test_an_agent_whose_authority_is_withdrawn_loses_the_case_at_once(
        self, people, site, appointment
    ):
        body = post(people.agent, site.lead_meter, letter_of_authority=evidence()).json()
        withdraw_appointment(actor=people.customer, appointment=appointment, now=timezone.now())
        agent = api_as(people.agent)
        assert agent.get(f"{DISPUTES}{body['reference']}/").status_code == 404
        assert agent.get(body["documents"][0]["url"]).status_code == 404

    def test_a_customer_lets_an_agent_into_its_own_case_and_out_again(
        self, people, site, appointment
    ):
        dispute = dispute_in("submitted", people, site=site)
        url = f"{DISPUTES}{dispute.reference}/"
        assert api_as(people.agent).get(url).status_code == 404
        act(dispute, "add_agent", people.customer, agent=people.agent.organisation)
        assert "withdraw" in api_as(people.agent).get(url).json()["actions"]
        act(dispute, "remove_agent", people.customer, reason="We have parted.")
        assert api_as(people.agent).get(url).status_code == 404
