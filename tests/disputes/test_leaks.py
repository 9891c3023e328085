"""Side doors through which a dispute or the register could be seen (7.16)."""

import re
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from banding.actions import add_meter
from banding.queries import billed_history, find_site
from casework.accounts.actions import appoint_agent, withdraw_appointment
from casework.roles import ACCESS_LOG
from disputes.models import Dispute
from rebates.actions.statements import bring_up_to_date
from rebates.queries.outcomes import statement_of
from tests.support.cases import act, api_as, begin, evidence
from tests.support.disputes import dispute_in, notice, site_for
from tests.support.reclassification import apply_for, certify, large_site, on
from tests.support.sites import new_mpan
from tests.support.statements import change_registrant, pay


def appoint(people):
    return appoint_agent(
        actor=people.customer,
        customer=people.customer.organisation,
        agent=people.agent.organisation,
        now=on("2026-12-21"),
    )


def test_a_removed_agent_loses_the_statement_and_its_supplements_too(people):
    appoint(people)
    dispute = dispute_in("responded", people)
    act(dispute, "add_agent", people.customer, agent=people.agent.organisation)
    act(dispute, "offer_settlement", people.distributor)
    pay(statement_of(act(dispute, "accept_settlement", people.agent)), people.distributor)
    change_registrant(dispute.site, people.other_supplier, on("2025-01-01").date())
    bring_up_to_date(site=dispute.site, now=on("2026-12-21"))
    agent = api_as(people.agent)
    assert agent.get("/api/v1/statements/").json()["count"] == 2
    act(dispute, "remove_agent", people.customer, reason="Their work is done.")
    assert agent.get("/api/v1/statements/").json()["count"] == 0
    assert api_as(people.customer).get("/api/v1/statements/").json()["count"] == 2


class TestAReferral:
    def test_a_supplier_that_only_certified_does_not_see_the_customers_notice(self, people):
        case = certify(large_site(people), people.supplier)
        act(case, "reject", people.distributor, reason="Mixed.")
        act(case, "raise_dispute", people.customer, evidence=evidence("added-marker.txt"))
        dispute, supplier = Dispute.objects.get(), api_as(people.supplier)
        assert supplier.get(f"/api/v1/disputes/{dispute}/").status_code == 404
        seen = supplier.get(f"/api/v1/reclassifications/{case}/").text
        assert "added-marker" not in seen
        assert dispute.reference not in seen

    def test_a_supplier_that_refers_the_case_itself_is_the_agent(self, people):
        case = certify(large_site(people), people.supplier)
        act(act(case, "reject", people.distributor, reason="No."), "raise_dispute", people.supplier)
        assert api_as(people.supplier).get("/api/v1/disputes/").json()["count"] == 1

    def test_an_agent_removed_from_the_dispute_cannot_read_it_in_the_application(self, people):
        appoint(people)
        case = apply_for(large_site(people), people.agent, letter_of_authority=evidence())
        act(case, "refuse", people.distributor, reason="No.")
        act(case, "raise_dispute", people.customer, evidence=evidence("added-marker.txt"))
        agent = api_as(people.agent)
        assert agent.get(f"/api/v1/disputes/{Dispute.objects.get()}/").status_code == 404
        act(Dispute.objects.get(), "add_agent", people.customer, agent=people.agent.organisation)
        assert "added-marker" in agent.get(f"/api/v1/disputes/{Dispute.objects.get()}/").text
        act(Dispute.objects.get(), "remove_agent", people.customer, reason="Done.")
        assert "added-marker" not in agent.get(f"/api/v1/applications/{case}/").text


class TestAStranger:
    @pytest.mark.parametrize("name", ["respond", "offer_settlement"])
    def test_is_not_shown_how_the_distributor_corrects_the_bill(self, people, client, name):
        body = notice(new_mpan(), tariff="lv", billed_band="3")
        dispute = begin(Dispute, "raise_dispute", people.other_customer, **body)
        act(dispute, "issue", people.secretariat)
        act(dispute, name, people.distributor, case="No.", tariff="hv", billed_band="4")
        client.force_login(people.other_customer)
        page = client.get(dispute.get_absolute_url()).text
        assert "Band 4" not in page
        assert "HV Site" not in page
        confirmed = act(dispute, "confirm_link", people.secretariat, basis="A bill.")
        if name == "offer_settlement":
            confirmed = act(dispute, "accept_settlement", people.other_customer)
        assert billed_history(find_site(dispute.meter))[0].band == "4"
        assert (confirmed.tariff, confirmed.billed_band) == ("hv", "4")

    def test_cannot_learn_that_two_mpans_are_one_site(self, people):
        site, second = site_for(people), new_mpan()
        add_meter(site=site, meter=second)
        api = api_as(people.other_customer)
        codes = [
            api.post("/api/v1/disputes/", notice(mpan)).status_code
            for mpan in (site.lead_meter, second, second)
        ]
        assert codes == [201, 201, 409]

    def test_whose_authority_was_ended_is_pointed_out_to_the_secretariat(self, people, client):
        ended = appoint(people)
        withdraw_appointment(actor=people.customer, appointment=ended, now=on("2026-12-21"))
        letter = {"customer_name": "Example Foods Ltd", "letter_of_authority": evidence()}
        body = notice(site_for(people).lead_meter, **letter)
        dispute = begin(Dispute, "raise_dispute", people.agent, **body)
        client.force_login(people.secretariat)
        page = client.get(f"{dispute.get_absolute_url()}actions/confirm_link/", follow=True).text
        assert "appointment ended on 21 December 2026" in page
        assert "Mockup Power" in page


def test_the_secretariat_is_warned_that_nobody_at_the_distributor_would_get_the_notice(
    people, client
):
    url = f"{dispute_in('submitted', people).get_absolute_url()}actions/issue/"
    client.force_login(people.secretariat)
    assert "send it yourself" not in client.get(url, follow=True).text
    people.distributor.is_active = False
    people.distributor.save()
    assert "send it yourself" in client.get(url, follow=True).text


def test_neither_sides_case_can_be_read_without_the_view_being_recorded(people):
    dispute, api = dispute_in("responded", people), api_as(people.authority)
    views = dispute.events.filter(part=ACCESS_LOG)
    listed = api.get("/api/v1/disputes/").text
    assert dispute.reference in listed
    assert "-marker" not in listed
    assert not views.exists()
    assert "distributor-case-marker" in api.get(f"/api/v1/disputes/{dispute}/").text
    assert views.count() == 1


class TestAViewIsRecorded:
    @staticmethod
    def views(dispute):
        events = dispute.events.filter(part=ACCESS_LOG).order_by("sequence")
        return [(each.actor, each.summary) for each in events]

    @pytest.mark.parametrize("method", ["get", "post"])
    def test_on_a_form_even_when_it_comes_back_with_errors(self, people, client, method):
        dispute = dispute_in("awaiting_response", people)
        client.force_login(people.distributor)
        page = getattr(client, method)(f"{dispute.get_absolute_url()}actions/respond/")
        assert "customer-case-marker" in page.text
        assert self.views(dispute) == [(people.distributor, "Viewed, in “Answer the notice”")]

    def test_on_a_form_in_the_admin(self, people, client):
        dispute = dispute_in("awaiting_response", people)
        client.force_login(people.secretariat)
        receipt = {"sent_by": people.distributor.email, "received_on": "2026-12-21"}
        receipt |= {"received_via": "post", "_page": "receipt"}
        address = f"/admin/disputes/dispute/{dispute.pk}/actions/respond/record/"
        assert "customer-case-marker" in client.post(address, receipt, follow=True).text
        assert [actor for actor, _ in self.views(dispute)] == [people.secretariat]

    def test_in_the_answer_to_an_action_and_to_each_retry(self, people):
        dispute, api = dispute_in("submitted", people), api_as(people.secretariat)
        address = f"/api/v1/disputes/{dispute}/actions/issue/"
        for times in (1, 2):
            answer = api.post(address, headers={"Idempotency-Key": "once"})
            assert "customer-case-marker" in answer.text
            assert len(self.views(dispute)) == times

    def test_when_its_evidence_is_taken_from_the_case_that_led_to_it(self, people):
        case = act(
            apply_for(large_site(people), people.customer),
            "refuse",
            people.distributor,
            reason="No.",
        )
        act(case, "raise_dispute", people.customer, evidence=evidence("added.txt"))
        key = case.documents.get(name="added.txt").key
        assert api_as(people.authority).get(reverse("api:document", args=[key])).status_code == 200
        assert self.views(Dispute.objects.get()) == [(people.authority, "Downloaded added.txt")]


def test_a_retry_tells_a_removed_agent_nothing_of_how_the_case_now_stands(people):
    appoint(people)
    api, mpan = api_as(people.agent), site_for(people).lead_meter

    def send():
        body = notice(mpan, letter_of_authority=evidence())
        return api.post("/api/v1/disputes/", body, headers={"Idempotency-Key": "once"})

    assert send().status_code == 201
    act(Dispute.objects.get(), "remove_agent", people.customer, reason="Done.")
    assert send().status_code == 404


@pytest.mark.parametrize("body", [{}, []])
def test_an_action_on_a_hidden_dispute_is_answered_as_on_an_absent_one(people, body):
    api = api_as(people.other_customer)
    hidden, absent = (
        api.post(f"/api/v1/disputes/{reference}/actions/withdraw/", body, format="json")
        for reference in (dispute_in("submitted", people), "DSP-22222222")
    )
    assert (hidden.status_code, hidden.json()) == (404, absent.json())


class TestANoticeThatRevisesTheTerms:
    """The negotiation was about band 2 from 1 April 2022."""

    @pytest.fixture
    def dispute(self, people):
        dispute = dispute_in("negotiating", people)
        act(dispute, "submit_notice", people.customer, band_sought="4")
        act(dispute, "return_notice", people.secretariat, reason="Thin.")
        return act(
            dispute, "submit_notice", people.customer, band_sought="1", wrong_since="2023-05-06"
        )

    def test_is_kept_from_the_distributor_until_it_is_issued(self, dispute, people, client):
        client.force_login(people.distributor)
        page = dispute.get_absolute_url()
        addresses = [
            page,
            f"{page}actions/offer_settlement/",
            f"/api/v1{page}",
            "/api/v1/disputes/",
        ]

        def showing(pattern):
            return [each for each in addresses if re.search(pattern, client.get(each).text)]

        revised = "6 May 2023|2023-05-06"
        assert showing(revised) == showing('"band_sought":"1"|value="1"[^>]* checked') == []
        assert showing("1 April 2022|2022-04-01") == addresses
        assert showing("90,873.28") == [page]
        assert api_as(people.customer).get(addresses[2]).json()["band_sought"] == "1"
        act(dispute, "issue", people.secretariat)
        assert showing(revised) == addresses

    @pytest.mark.parametrize("recording", [False, True])
    def test_does_not_fill_in_the_blanks_of_an_offer(self, dispute, people, recording):
        user = people.secretariat if recording else people.distributor
        receipt = {"sent_by": people.distributor.email, "received_on": "2026-12-21"}
        address = f"/api/v1/disputes/{dispute}/actions/offer_settlement/{'record/' * recording}"
        offer = api_as(user).post(address, receipt | {"received_via": "post"}).json()["offer"]
        assert (offer["band_sought"], offer["wrong_since"]) == ("2", "2022-04-01")

    def test_is_kept_from_it_in_a_database_that_is_upgraded(self, dispute):
        Dispute.objects.update(negotiated_terms=None)
        import_module("disputes.migrations.0003_negotiated_terms").recall_terms(apps, None)
        assert dispute.reloaded().negotiated_terms == dispute.negotiated_terms
