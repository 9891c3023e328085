"""What a distributor says was billed, when it says so with an offer."""

from datetime import date
from decimal import Decimal

import pytest

from banding.queries import billed_history, find_site
from disputes.models import Dispute
from rebates.queries.outcomes import statement_of
from tests.support.cases import act, begin
from tests.support.disputes import dispute_in, notice, site_for
from tests.support.sites import new_mpan

# The first example in the rules: HV band 3 since April 2022, in the South West, is made band 2.
DUE = Decimal("90873.28")


@pytest.fixture
def unregistered(people):
    """The Customer says that it is billed in band 4, and the distributor will say band 3."""
    bill = {"site_name": "Invented Works", "tariff": "hv", "billed_band": "4", "gsp_group": "_L"}
    dispute = begin(Dispute, "raise_dispute", people.customer, **notice(new_mpan(), **bill))
    return act(dispute, "issue", people.secretariat)


def page(client, user, dispute):
    client.force_login(user)
    return client.get(dispute.get_absolute_url()).text


def test_an_offer_changes_neither_the_register_nor_the_case(people, unregistered):
    act(unregistered, "confirm_link", people.secretariat, basis="A bill.")
    dispute = act(unregistered, "offer_settlement", people.distributor, billed_band="3")
    assert (find_site(dispute.meter), dispute.billed_band) == (None, "4")


def test_it_is_priced_and_paid_on_the_bill_that_came_with_it(people, client, unregistered):
    act(unregistered, "confirm_link", people.secretariat, basis="A bill.")
    act(unregistered, "offer_settlement", people.distributor, billed_band="3")
    shown = page(client, people.customer, unregistered)
    assert "Band 3 from 1 April 2022" in shown
    assert f"£{DUE:,}" in shown
    dispute = act(unregistered, "accept_settlement", people.customer)
    assert (statement_of(dispute).total_gbp, dispute.billed_band) == (DUE, "3")


def test_so_is_an_offer_for_days_before_the_register_begins(people, client):
    site = site_for(people, since=date(2026, 4, 1))
    dispute = dispute_in("negotiating", people, site=site)
    act(dispute, "offer_settlement", people.distributor, earlier_band="3")
    assert billed_history(site)[0].from_date == date(2026, 4, 1)
    assert f"£{DUE:,}" in page(client, people.customer, dispute)
    assert statement_of(act(dispute, "accept_settlement", people.customer)).total_gbp == DUE


def test_an_offer_that_is_taken_back_leaves_the_distributor_to_state_the_bill(people, unregistered):
    act(unregistered, "offer_settlement", people.distributor, wrong_since="2024-04-01")
    act(unregistered, "withdraw_offer", people.distributor)
    dispute = act(unregistered, "respond", people.distributor, case="No.", billed_band="3")
    first = billed_history(dispute.site)[0]
    assert (first.from_date, first.band) == (date(2022, 4, 1), "3")


def test_a_stranger_is_not_shown_the_bill_and_the_secretariat_is_told_why_it_must_wait(
    people, client, unregistered
):
    act(unregistered, "offer_settlement", people.distributor, billed_band="3")
    assert "says the distributor" not in page(client, people.customer, unregistered)
    shown = page(client, people.secretariat, unregistered)
    assert "says the distributor" in shown
    assert "Accept the offer</strong> cannot be recorded now. The Secretariat must first" in shown
