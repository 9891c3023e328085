"""Expected sums are the difference between two published daily rates, times 365 days."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.sites import make_site, new_mpan

pytestmark = pytest.mark.django_db

SHRUNK = {"tariff": "hv", "gsp_group": "_L", "allocated_on": "2,400", "now": "1100"}


@pytest.fixture
def check(client):
    return lambda **changes: client.get("/check/", {**SHRUNK, **changes})


def test_the_empty_form_needs_no_sign_in(client):
    assert "Check the band" in client.get("/check/").text


def test_a_site_that_has_shrunk_is_told_its_route_evidence_and_both_savings(check):
    page = check().text
    assert "Apply to your distributor for a new band" in page
    assert "a fall of 54.17%" in page
    assert "the signed Connection Agreement" in page
    assert "£5,048.17 a year less" in page  # 1908.16p − 525.10p
    assert "£150,292.23 a year less" in page  # £528.912335 − £117.152788
    assert "below 1,200 kVA or above 3,600 kVA" in page


def test_the_band_is_given_in_each_period_with_the_distance_to_each_boundary(check):
    answer = check(now="1050").context["answer"]
    assert [(row.period.year, row.band) for row in answer.periods] == [(2022, "3"), (2026, "2")]
    assert "fall of 550 kVA" in answer.distances[0]
    assert "rise by 50 kVA" in answer.distances[1]


@pytest.mark.parametrize(
    ("changes", "way", "paragraph"),
    [
        ({"now": "1200"}, "wait", "6.3"),
        ({"now": "9000"}, "stay", "4.3"),
        ({"allocated_on": "1000", "band": "4"}, "dispute", "7.2"),
        ({"allocated_on": "", "band": "4"}, "ask", "4.1"),
        ({"allocated_on": ""}, "ask", "4.1"),
        ({"allocated_on": "", "band": "2"}, "stay", "4.3"),
        ({"new_tariff": "lv", "now": "2400"}, "apply", "6.1(a)"),
        ({"tariff": "lv", "new_tariff": "lv-aggregated"}, "apply", "6.1(c)"),
        ({"tariff": "lv-aggregated", "allocated_on": "40000"}, "apply", "6.1(b)(ii)"),
        ({"non_final_demand": "on"}, "certify", "5A.1"),
        ({"band": "none"}, "stay", "1.10"),
    ],
)
def test_each_situation_gets_the_route_that_fits(check, changes, way, paragraph):
    advice = check(**changes).context["answer"].advice
    assert (advice.way, advice.paragraph) == (way, paragraph)


def test_a_lower_band_that_costs_more_is_pointed_out(check):
    page = check(gsp_group="_P", now="400").text
    assert "£407.27 a year more" in page  # 0p − 111.58p
    assert "A lower band is not always cheaper" in page


def test_charges_that_are_missing_are_named_and_not_shown_as_zero(check, clock):
    clock.move_to("2029-06-01 12:00Z")
    response = check()
    saving = response.context["answer"].saving
    assert (saving.distribution_gbp, saving.transmission_gbp) == (None, None)
    assert "are missing for 2029/30" in response.text


def test_a_period_with_no_boundaries_is_explained(check, clock):
    clock.move_to("2031-04-01 12:00Z")
    assert "no boundaries yet for the period from April 2031" in check().text


def test_the_chart_puts_each_figure_inside_its_own_band(check):
    chart = check(allocated_on="99999999", now="500").context["answer"].chart
    assert chart.now.x < chart.areas[1].x
    assert chart.areas[3].x < chart.before.x < chart.width


def test_an_mpan_gives_the_area_and_the_register_is_never_read(check):
    site = make_site(mpan=new_mpan("22"), figure=1777)
    with CaptureQueriesContext(connection) as queries:
        response = check(mpan=f"00845123{site.lead_meter}", gsp_group="")
    assert response.context["answer"].enquiry.gsp_group == "_L"
    tables = ("banding_site", "banding_meter", "banding_allocation", "banding_registration")
    assert not [query for query in queries if any(table in query["sql"] for table in tables)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"now": ""}, "Enter the site’s kVA"),
        ({"now": "12 kVA"}, "must be a number with no unit"),
        ({"allocated_on": "-1"}, "cannot be negative"),
        ({"mpan": "2200000000001"}, "check digit"),
        ({"tariff": ""}, "Choose how the site is billed"),
        ({"gsp_group": ""}, "Choose the site’s area"),
    ],
)
def test_bad_input_is_named(check, changes, message):
    response = check(**changes)
    assert response.context["answer"] is None
    assert message in response.text


def test_a_visitor_checks_a_band_in_a_browser(browse):
    tab = browse(None, "/check/")
    tab.press("Check the band")
    tab.check("checker-errors")
    tab.page.get_by_label("High voltage", exact=True).check()
    tab.page.get_by_label("Where is the site?").select_option(label="South West England")
    tab.page.get_by_label("Today’s capacity").fill("1,100")
    tab.page.get_by_label("The figure on which it was banded").fill("2400")
    tab.press("Check the band")
    assert "£5,048.17 a year less" in tab.text
    tab.check("checker-answer")
