"""The API, what each person may see, and the demo."""

import re
from functools import partial

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.cases import act, api_as
from tests.support.reclassification import application, apply_for, certificate, certify, large_site
from tests.support.sites import new_mpan

APPLY = "/applications/new/apply/"


def test_an_application_runs_to_its_rebate_through_the_api(people):
    customer, distributor = api_as(people.customer), api_as(people.distributor)
    mpan = large_site(people).lead_meter
    lacking = customer.post("/api/v1/applications/", application(mpan, directors_letter=None))
    assert "6.2(a)" in lacking.json()["directors_letter"][0]
    came = {"sent_by": people.customer.email, "received_on": "2026-12-21", "received_via": "post"}
    body = application(mpan, directors_letter=None, **came)
    made = distributor.post("/api/v1/applications/new/apply/record/", body)
    case = made.json()
    assert (made.status_code, case["state"], case["rebate"]) == (201, "submitted", None)
    assert (case["deadline"]["due_date"], case["deadline"]["is_target"]) == ("2027-03-21", True)
    assert case["missing_evidence"] == ["directors_letter"]
    assessed = case["assessment"]
    assert [
        assessed[name] for name in ("allocated_on", "change_percent", "material", "new_band")
    ] == [*("2400", "-54.17", True, "2")]
    root = f"/api/v1/applications/{case['reference']}/"
    assert api_as(people.other_customer).get(root).status_code == 404
    assert customer.post(f"{root}actions/approve/").status_code == 403
    early = distributor.post(f"{root}actions/approve/")
    assert (early.status_code, early.json()["paragraph"]) == (409, "6.2(a)")
    letter = {"directors_letter": application("")["directors_letter"]}
    customer.post(f"{root}actions/provide_information/", letter, format="multipart")
    assert distributor.post(f"{root}actions/approve/").json()["rebate"]["total_gbp"] == "152.14"


def test_a_post_to_reclassifications_is_the_certificate(people):
    body = certificate(large_site(people).lead_meter, export_meters=[new_mpan(), new_mpan()])
    wrong = api_as(people.customer).post("/api/v1/reclassifications/", body, format="json")
    assert (wrong.status_code, "paragraph 8.2" in wrong.json()["mpan"][0]) == (400, True)
    case = api_as(people.supplier).post("/api/v1/reclassifications/", body, format="json").json()
    assert (case["deadline"]["due_date"], case["export_meters"]) == (
        ("2027-01-31", body["export_meters"])
    )
    path = f"/api/v1/reclassifications/{case['reference']}/actions/accept/"
    assert api_as(people.distributor).post(path).json()["rebate"]["total_gbp"] == "196.18"


def pages_of_a_form(client, path, answers):
    """Every page that someone sees, up to and including the check. `answers` makes a body."""
    seen, response = [], client.get(path, follow=True)
    for _ in range(10):
        seen.append(html := response.content.decode())
        hidden = dict(re.findall(r'name="(_draft|_page)" value="([^"]+)"', html))
        if hidden["_page"] == "check" or "There is a problem" in html:
            return seen
        response = client.post(path, answers() | hidden, follow=True)
    raise AssertionError("The form never ended.")


def without_identifiers(pages, mpan):
    random = r'[0-9a-f]{8}-[0-9a-f-]{27}|value="\w{64}"|APP-\w{8}|value="\d+">Remove|\d+:\d\d[ap]m'
    return [re.sub(random, "", page).replace(mpan, "") for page in pages]


@pytest.mark.parametrize("site", [{}, {"band": "none", "figure": None}])
def test_a_stranger_cannot_tell_a_registered_site_from_an_unknown_one(people, client, site):
    client.force_login(people.other_customer)
    seen = []
    for mpan in (large_site(people, **site).lead_meter, new_mpan()):
        bill = {"tariff": "hv", "billed_band": "3", "allocated_on": 1500, "new_figure": 700}
        pages = pages_of_a_form(client, APPLY, partial(application, mpan, **bill))
        case = (
            api_as(people.other_customer)
            .post("/api/v1/applications/", application(mpan, **bill))
            .json()
        )
        pages += [client.get(f"/applications/{case['reference']}/").content.decode()]
        seen.append(without_identifiers([*pages, str(case["assessment"])], mpan))
    assert seen[0] == seen[1]
    assert "£54.01" in seen[0][-3]  # 11 × 491.02p, from the figures that were typed.


def test_a_distributor_cannot_see_another_network_by_recording_for_its_customer(people, client):
    client.force_login(people.other_distributor)
    answers = {
        "sent_by": people.customer.email,
        "received_on": "2026-12-21",
        "received_via": "post",
        **application(
            large_site(people).lead_meter, connection_agreement=None, directors_letter=None
        ),
    }
    assert "2,400" not in "".join(pages_of_a_form(client, f"{APPLY}record/", answers.copy))


def test_a_list_makes_no_more_queries_with_more_cases(people):
    def count():
        site = large_site(people)
        act(apply_for(site, people.customer), "approve", people.distributor)
        apply_for(site, people.customer)
        certify(site, people.supplier)
        api = api_as(people.distributor)
        with CaptureQueriesContext(connection) as queries:
            for path in ("applications", "reclassifications"):
                assert api.get(f"/api/v1/{path}/").json()["results"]
        return len(queries)

    assert count() == count()
