"""Naming an MPAN proves nothing, and an MPAN that is not on the register still works."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from banding.queries import billed_history, find_site, may_see_site
from casework.errors import InvalidInput, Refusal
from disputes.models import Dispute
from rebates.queries.outcomes import statement_of
from tests.support.cases import act, api_as, begin, evidence
from tests.support.committee import convene, make_committee, seat
from tests.support.disputes import dispute_in, notice, site_for
from tests.support.sites import new_mpan

BILL = {"site_name": "Typed Works", "tariff": "hv", "billed_band": "3"}


def raised(user, mpan, **changes):
    return begin(Dispute, "raise_dispute", user, **notice(mpan, **changes))


def settled(dispute, people, claimant, **offer):
    act(dispute, "offer_settlement", people.distributor, **offer)
    return statement_of(act(dispute, "accept_settlement", claimant))


@pytest.mark.parametrize("band_sought", ["2", "3"])
def test_a_stranger_gets_the_same_answer_whether_or_not_the_site_is_registered(people, band_sought):
    def answer(mpan):
        response = api_as(people.other_customer).post(
            "/api/v1/disputes/", notice(mpan, band_sought=band_sought)
        )
        varying = ("reference", "documents", "timeline", "downloads")
        kept = {name: value for name, value in response.json().items() if name not in varying}
        return response.status_code, str(kept).replace(mpan, "MPAN")

    assert answer(site_for(people, name="Secret Works").lead_meter) == answer(new_mpan())


def test_a_stranger_sees_the_register_only_once_the_secretariat_confirms_the_link(people, client):
    site = site_for(people, name="Secret Works", figure=1537, customer=None)
    dispute = raised(people.other_customer, site.lead_meter)
    client.force_login(people.other_customer)
    page = client.get(dispute.get_absolute_url()).text
    for held in ("Secret Works", "1,537", "Band 3", "Mockup Power", "£"):
        assert held not in page
    act(dispute, "confirm_link", people.secretariat, basis="A bill in their name.")
    page = client.get(dispute.get_absolute_url()).text
    assert "1,537" in page
    assert "£90,873.28" in page
    assert may_see_site(people.other_customer, site)


def test_the_distributors_case_is_not_issued_to_an_unconfirmed_claimant(people):
    dispute = raised(people.other_customer, site_for(people).lead_meter)
    act(dispute, "issue", people.secretariat)
    act(dispute, "respond", people.distributor, case="It is in band 3.")
    act(dispute, "offer_settlement", people.distributor)
    for action, user in (
        ("request_confirmation", people.secretariat),
        ("accept_settlement", people.other_customer),
    ):
        with pytest.raises(Refusal, match="link to the site"):
            act(dispute, action, user)


def test_displacing_the_registers_customer_must_be_said_outright(people):
    site = site_for(people)
    dispute = raised(people.other_customer, site.lead_meter)
    with pytest.raises(InvalidInput, match="another Customer"):
        act(dispute, "confirm_link", people.secretariat, basis="A lease.")
    act(dispute, "confirm_link", people.secretariat, basis="A lease.", replace_customer=True)
    assert not may_see_site(people.customer, site)


def test_an_outsider_is_refused_without_learning_of_the_first_dispute(people):
    first = dispute_in("submitted", people)
    response = api_as(people.other_customer).post("/api/v1/disputes/", notice(first.meter))
    assert response.status_code == 409
    for word in (first.reference, "Example Foods", "already", "dispute", "open"):
        assert word not in response.text


def test_a_stranger_cannot_keep_the_sites_own_customer_out(people):
    site = site_for(people)
    raised(people.other_customer, site.lead_meter)
    assert dispute_in("submitted", people, site=site).link_confirmed


def test_an_unappointed_agent_brings_the_sites_customer_in_when_confirmed(people):
    letter = {"customer_name": "Example Foods Ltd", "letter_of_authority": evidence()}
    dispute = raised(people.agent, site_for(people).lead_meter, **letter)
    url = f"/api/v1/disputes/{dispute.reference}/"
    assert api_as(people.customer).get(url).status_code == 404
    act(dispute, "confirm_link", people.secretariat, basis="We rang the Customer.")
    assert api_as(people.customer).get(url).status_code == 200


class TestASiteThatIsNotOnTheRegister:
    def issued(self, people, **bill):
        dispute = raised(people.customer, new_mpan(), **bill)
        act(dispute, "confirm_link", people.secretariat, basis="A bill.")
        return act(dispute, "issue", people.secretariat)

    def test_the_distributor_confirms_the_bill_by_saying_nothing_against_it(self, people):
        dispute = self.issued(people, **BILL)
        assert find_site(dispute.meter) is None
        act(dispute, "respond", people.distributor, case="No.")
        assert find_site(dispute.meter).customer == people.customer.organisation
        assert settled(dispute, people, people.customer).total_gbp == Decimal("90873.28")

    def test_the_distributor_corrects_the_bill(self, people):
        dispute = self.issued(people, **BILL | {"tariff": "lv", "billed_band": "4"})
        corrected = {"tariff": "hv", "billed_band": "4", "earlier_band": "3"}
        act(dispute, "respond", people.distributor, case="No.", **corrected)
        history = billed_history(find_site(dispute.meter))
        assert [(span.from_date, span.tariff, span.band) for span in history] == [
            (date(2022, 4, 1), "hv", "3"),
            (date(2026, 4, 1), "hv", "4"),
        ]

    def test_the_distributor_must_give_what_the_customer_could_not(self, people):
        with pytest.raises(InvalidInput) as refused:
            act(self.issued(people), "respond", people.distributor, case="No.")
        assert set(refused.value.form.errors) == {"tariff", "billed_band"}

    def test_the_band_on_the_bill_cannot_be_the_band_sought(self, people):
        with pytest.raises(InvalidInput, match="already in Band 3"):
            raised(people.customer, new_mpan(), **BILL, band_sought="3")

    def test_an_msid_needs_its_distributor(self, people):
        with pytest.raises(InvalidInput, match="distributor"):
            raised(people.customer, "4321", **BILL)
        assert raised(people.customer, "4321", **BILL, distributor="22").gsp_group == "_L"


def test_days_claimed_before_the_register_begins_are_asked_for_and_not_taken_as_zero(people):
    dispute = dispute_in("awaiting_response", people, site=site_for(people, since=date(2026, 4, 1)))
    with pytest.raises(InvalidInput, match="band for those days"):
        act(dispute, "respond", people.distributor, case="No.")
    act(dispute, "respond", people.distributor, case="No.", earlier_band="3")
    assert settled(dispute, people, people.customer).total_gbp == Decimal("90873.28")


class TestADistributorThatNeverAnswersForASiteThatIsNotOnTheRegister:
    def voted_for(self, people, clock, **bill):
        dispute = raised(people.customer, new_mpan(), **bill)
        act(dispute, "confirm_link", people.secretariat, basis="A bill.")
        act(dispute, "issue", people.secretariat)
        clock.move_to(datetime(2027, 1, 14, 9, tzinfo=UTC))
        act(dispute, "request_confirmation", people.secretariat, reason="Silence.")
        act(dispute, "confirm", people.customer)
        members = make_committee().quorum
        seat(convene(people, dispute), dispute, *members)
        act(dispute, "open_vote", people.secretariat)
        for member in members:
            act(dispute, "vote", member, choice="for")
        return dispute

    def test_the_rebate_is_priced_on_the_customers_bill(self, people, clock):
        dispute = act(self.voted_for(people, clock, **BILL), "close_vote", people.secretariat)
        # The rules' first example, with 306 days of 2026/27 at 491.02p in place of 275.
        expected = Decimal("90873.28") - Decimal("1350.31") + Decimal("1502.52")
        assert (dispute.state, statement_of(dispute).total_gbp) == ("upheld", expected)
        notes = set(find_site(dispute.meter).allocations.values_list("note", flat=True))
        assert "The distributor did not confirm or correct the bill." in notes

    def test_with_no_bill_it_does_not_reach_the_committee(self, people, clock):
        with pytest.raises(InvalidInput, match="claimant did not give this") as refused:
            self.voted_for(people, clock)
        assert set(refused.value.form.errors) == {"tariff", "billed_band"}
