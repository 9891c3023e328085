"""The register beside real disputes."""

from datetime import date

import pytest

from banding import queries
from tests.support.cases import api_as
from tests.support.disputes import dispute_in, site_for
from tests.support.loads import counts, load, preview

WORKING = "averaged 1,500 kVA over 24 months"


@pytest.fixture
def site(people):
    return site_for(people, figure=1500)


@pytest.fixture
def read(client):
    def text(user, thing):
        client.force_login(user)
        return client.get(thing.get_absolute_url()).text

    return text


def smaller(site):
    return {"mpan": site.lead_meter, "group": "hv", "mic_kva": 900, "gsp_group": "_N"}


def test_a_distributor_cannot_load_away_a_rebate_while_a_dispute_is_open(people, site):
    dispute_in("awaiting_response", people, site=site)

    loaded = load(people.distributor, smaller(site), corrects_bands=True)

    site.refresh_from_db()
    assert counts(loaded)["kept_for_a_case"] == 1
    assert (queries.billed_on(site, date(2026, 12, 1)).band, site.gsp_group) == ("3", "_L")
    path = f"/api/v1/sites/{site.lead_meter}/actions/change_details/"
    assert api_as(people.distributor).post(path, {"in_scotland": True}).status_code == 400
    assert api_as(people.secretariat).post(path, {"in_scotland": True}).json()["in_scotland"]


def test_nothing_shows_a_distributor_a_notice_that_has_not_been_issued_to_it(people, site, read):
    before = preview(people.distributor, smaller(site), corrects_bands=True).summary
    dispute = dispute_in("submitted", people, site=site)

    assert preview(people.distributor, smaller(site), corrects_bands=True).summary == before
    readers = (people.customer, people.secretariat, people.distributor, people.supplier)
    assert [dispute.reference in read(each, site) for each in readers] == [True, True, False, False]


def test_a_settlement_is_explained_to_the_customer_and_is_only_a_band_to_the_registrant(
    people, site, read
):
    dispute = dispute_in("settled", people, site=site)

    signs = ("From 1 January 2027: Band 2", "later found correct", dispute.reference)
    assert [sign in read(people.customer, site) for sign in signs] == [True, True, True]
    assert [sign in read(people.supplier, site) for sign in signs] == [True, False, False]


def test_a_case_page_shows_the_working_but_not_to_a_stranger_who_typed_the_mpan(people, read):
    anothers = site_for(people, figure=1500, customer=people.other_customer.organisation)
    bill = {"tariff": "hv", "billed_band": "3"}
    dispute = dispute_in("awaiting_response", people, site=anothers, **bill)

    assert WORKING in read(people.distributor, dispute)
    assert "1,500 kVA" not in read(people.customer, dispute)
    assert dispute.reference not in read(people.other_customer, anothers)
