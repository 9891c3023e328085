"""Side doors through which a dispute or the register could be seen (7.16)."""

import pytest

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
        assert billed_history(find_site(dispute.meter))[0].band == "4"
        client.force_login(people.other_customer)
        page = client.get(dispute.get_absolute_url()).text
        assert "Band 4" not in page
        assert "HV Site" not in page
        confirmed = act(dispute, "confirm_link", people.secretariat, basis="A bill.")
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
