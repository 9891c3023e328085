from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from banding import actions, queries
from banding.models import Site
from banding.queries.search import search_sites
from banding.spans import Finding
from casework.models import Appointment, Organisation, User
from schedule32.terms import Band
from tests.support.loads import load, person_at
from tests.support.sites import make_site, new_mpan, published_distributor

pytestmark = pytest.mark.django_db
TODAY = date(2026, 12, 21)


@pytest.fixture
def keeper():
    return person_at(published_distributor("22"))


@pytest.fixture
def visit(client):
    def get(user, path, **query):
        client.force_login(user)
        return client.get(path, query)

    return get


@pytest.fixture
def post(client):
    def send(user, path, **body):
        client.force_login(user)
        return client.post(f"/api/v1/{path}", body, content_type="application/json")

    return send


def found(user, text="", **options):
    return [row.site for row in search_sites(user, today=TODAY, text=text, **options).rows]


def test_a_site_exists_only_for_those_with_a_link_to_it(keeper, visit):
    customer, agent, supplier = map(person_at, ("customer", "agent", "supplier"))
    site = make_site(customer=customer.organisation, registrant=supplier.organisation)
    appointment = Appointment.objects.create(
        customer=customer.organisation, agent=agent.organisation, appointed_at=timezone.now()
    )

    def sees(user):
        answers = {
            visit(user, site.get_absolute_url()).status_code == 200,
            visit(user, f"/api/v1/sites/{site.lead_meter}/").status_code == 200,
            *(found(user, text) == [site] for text in ("", site.lead_meter, "invented")),
        }
        assert len(answers) == 1
        return answers.pop()

    overseers = map(person_at, ("secretariat", "authority"))
    assert all(map(sees, (keeper, customer, agent, supplier, *overseers)))
    appointment.withdrawn_at = timezone.now()
    appointment.save()
    strangers = map(person_at, ("customer", "supplier", "banding-agent", "consumer-body"))
    root = User.objects.create_superuser("root@example.org")
    assert not any(map(sees, (agent, root, person_at(published_distributor("12")), *strangers)))


def test_search_takes_an_mpan_in_any_spelling_the_words_of_a_name_or_a_postcode(keeper, visit):
    mill = make_site(name="O’Neill Flour Mill", postcode="ex1 2ab")
    forge = make_site(name="Mill Lane Forge", postcode="EX10 9ZZ")
    plant = make_site(name="Plant", mpan="7001")
    core = mill.lead_meter
    spaced = f"{core[:2]} {core[2:6]} {core[6:10]}-{core[10:]}"

    for text in (spaced, f"S 00 845 A01 {spaced}", "oneill", "MILL flo", "EX12AB", "ex1 2a"):
        assert found(keeper, text) == [mill], text
    assert found(keeper, "mill") == [mill, forge]
    assert (found(keeper, "7001"), found(keeper, "% _"), found(keeper, "ill")) == ([plant], [], [])
    mistyped = core[:-1] + str((int(core[-1]) + 1) % 10)
    assert "check digit" in visit(keeper, "/sites/", q=mistyped).text
    assert visit(keeper, "/api/v1/sites/", cursor="!").status_code == 400


@pytest.mark.parametrize("text", ["", "mi"])
def test_paging_gives_each_site_once(keeper, text):
    sites = [make_site(name=name) for name in ("Mill Mine", "Mine", "Mill", "Mica", "Mill Mill")]
    seen, cursor = [], ""
    for _ in range(3):
        page = search_sites(keeper, today=TODAY, text=text, cursor=cursor, size=2)
        seen, cursor = seen + [row.site.pk for row in page.rows], page.next_cursor
    assert (sorted(seen), cursor) == ([site.pk for site in sites], "")


def test_the_list_makes_as_many_queries_for_many_sites_as_for_one(keeper, client):
    def queries_made():
        with CaptureQueriesContext(connection) as made:
            for path in ("/sites/", "/sites/?q=invented", "/api/v1/sites/"):
                client.get(path)
        return len(made)

    client.force_login(keeper)
    make_site()
    few = queries_made()
    for _ in range(5):
        make_site()
    assert queries_made() == few


def test_the_page_says_why_the_site_is_in_its_band(keeper, visit):
    page = visit(keeper, make_site(band=None, figure=1050).get_absolute_url()).text
    assert "Maximum Import Capacity averaged 1,050 kVA over 24 months" in page
    assert "band 2, which is for sites of more than 500 and up to 1,100 kVA" in page
    assert "1 April 2022 to 31 March 2026" in page
    assert "Band 3</span>" in page


def test_a_case_leaves_no_trace_for_those_who_may_not_see_it(keeper, visit):
    customer, supplier = person_at("customer"), person_at("supplier")
    site = make_site(customer=customer.organisation, registrant=supplier.organisation, figure=1500)
    theirs_alone = load(keeper, {"mpan": new_mpan(), "group": "hv", "mic_kva": 1})
    actions.apply_decision(
        site=site,
        findings=[Finding(from_date=date(2026, 4, 1), band=Band.TWO, figure=777)],
        effective_date=date(2027, 1, 1),
        paragraph="7.17",
        reference=theirs_alone.reference,
        now=timezone.now(),
    )

    def traces(user):
        paths = (site.get_absolute_url(), f"/api/v1/sites/{site.lead_meter}/")
        text = "".join(visit(user, path).text for path in paths)
        assert "From 1 January 2027: Band 2" in text
        signs = (theirs_alone.reference, "7.17", "decision", "777 kVA", "found correct", "replaced")
        return [sign in text for sign in signs]

    assert all(traces(keeper))
    assert not any(traces(customer) + traces(supplier))


def test_a_former_registrant_sees_only_its_own_days(keeper, visit, post):
    before = person_at("supplier")
    after = Organisation.objects.create(kind="supplier", name="Rival Power", code="RIVL")
    site = make_site(registrant=before.organisation)
    path = f"sites/{site.lead_meter}/actions/correct_registrant/"
    change = {"registrant": "rivl", "from_date": "2025-06-01", "reason": "Missed a switch."}

    assert post(before, path, **change).status_code == 403
    assert post(keeper, path, **change, to_date="2025-01-01").json().keys() == {"to_date"}
    assert post(keeper, path, **change).status_code == 200

    assert queries.registrant_on(site, date(2025, 6, 1)) == after
    seen = visit(before, f"/api/v1/sites/{site.lead_meter}/").json()
    assert (seen["band"], [each["to_date"] for each in seen["billed"]]) == (None, ["2025-05-31"])
    assert "Rival" not in visit(before, site.get_absolute_url()).text
    assert visit(before, "/api/v1/sites/").json()["results"][0]["band"] is None


def test_a_new_connection_is_banded_from_the_day_it_is_connected(keeper, post):
    site = {"mpan": new_mpan(), "connected_date": "2026-11-05", "tariff": "LV-SUB"}

    assert "no Maximum Import Capacity" in post(keeper, "sites/", **site).text
    assert post(person_at("customer"), "sites/", **site, mic_kva=151).status_code == 403
    elsewhere = site | {"mpan": new_mpan("12"), "mic_kva": 151, "distributor": "12"}
    assert "not on the network" in post(keeper, "sites/", **elsewhere).text
    made = post(keeper, "sites/", **site, mic_kva=151, estimate=2500)

    (entry,) = made.json()["billed"]
    assert (made.status_code, entry["band"], entry["paragraph"]) == (201, "3", "4.1(b)(i)")
    assert (entry["from_date"], entry["to_date"]) == ("2026-11-05", "2031-03-31")
    assert "already on the register" in post(keeper, "sites/", **site, mic_kva=9).text
    assert Site.objects.count() == 1


def test_changing_some_details_keeps_the_rest_and_search_follows(keeper, post, visit):
    buyer = person_at("customer")
    site = make_site(
        name="Old Mill", postcode="TD15 1AA", in_scotland=True, customer=buyer.organisation
    )
    post(keeper, f"sites/{site.lead_meter}/actions/change_details/", name="Forge")
    site.refresh_from_db()
    assert (site.postcode, site.in_scotland) == ("TD15 1AA", True)
    assert (found(keeper, "forge"), found(keeper, "mill")) == ([site], [])
    answer = post(keeper, f"sites/{site.lead_meter}/actions/change_details/", in_scotland=False)
    changes = [(c["detail"], c["before"], c["after"], c["by"]) for c in answer.json()["changes"]]
    assert changes == [
        ("in_scotland", "Yes", "No", str(keeper)),
        ("name", "Old Mill", "Forge", str(keeper)),
    ]
    seen = ["Old Mill" in visit(user, site.get_absolute_url()).text for user in (keeper, buyer)]
    assert seen == [True, False]


def test_the_page_says_that_a_single_site_s_consumption_is_a_sum(keeper, visit):
    rows = [{"mpan": new_mpan(), "group": "lv-no-mic", "site": "S", "eac_kwh": 2000} for _ in "ab"]
    load(keeper, *rows)
    page = visit(keeper, Site.objects.get().get_absolute_url()).text
    assert "2 import MPANs adds up to 4,000 kWh a year" in page
    assert "A Single Site counts once" in page
    assert "Estimated Annual Consumption was 4,000" not in page
