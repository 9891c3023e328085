from datetime import date

import pytest

from banding.queries import billed_on
from casework.errors import InvalidInput, Refusal
from casework.timers.sweep import run_timers
from reclassification.models import TransitionalCase
from tests.support.cases import act, begin
from tests.support.reclassification import large_site, on, record

FIRST_DAY = date(2022, 4, 1)


@pytest.fixture
def site(people):
    return large_site(people, since=date(2026, 4, 1))


def determined(site, user, **answers):
    return begin(TransitionalCase, "determine", user, mpan=site.lead_meter, tariff="hv", **answers)


def told(site, people, day="2021-08-31"):
    notice = {"told_on": day, "import_registrant": people.supplier.organisation}
    case = determined(site, people.distributor, band="3")
    return act(case, "notify_registrants", people.distributor, **notice)


def challenged(case, people, day):
    answers = {"band_sought": "2", "case": "It was 900 kVA."}
    return record(case, "challenge", people.distributor, sender=people.customer, day=day, **answers)


def test_a_certificate_counts_until_31_july_2021(site, people):
    with pytest.raises(InvalidInput, match=r"Choose its band \(paragraph 5\.2\)"):
        determined(site, people.distributor, certificate_received_on="2021-08-01")
    case = determined(site, people.distributor, certificate_received_on="2021-07-31")
    assert case.determined_band == "none"
    with pytest.raises(InvalidInput, match="already records"):
        determined(site, people.distributor, band="3")


def test_another_distributors_site_cannot_be_recorded(site, people):
    with pytest.raises(InvalidInput, match="No site on the distributor"):
        determined(site, people.other_distributor, band="3")


def test_a_band_agreed_in_time_is_used(site, people):
    case = challenged(told(site, people), people, "2021-09-30")
    with pytest.raises(Refusal, match=r"31 October 2021.*too late.*5\.3"):
        act(case, "record_agreement", people.distributor, band="2", agreed_on="2021-11-01")
    case = act(case, "record_agreement", people.distributor, band="2", agreed_on="2021-10-31")
    assert (case.state, billed_on(site, FIRST_DAY).band) == ("agreed", "2")
    assert billed_on(site, date(2026, 4, 1)).band == "4"


def test_the_distributors_band_stands_where_nothing_was_agreed(site, people):
    case = act(
        challenged(told(site, people), people, "2021-09-01"), "let_stand", people.distributor
    )
    assert (case.state, billed_on(site, FIRST_DAY).band) == ("band_stands", "3")


def test_a_late_notice_is_marked_and_does_not_extend_the_time_to_challenge(site, people):
    case = told(site, people, "2021-09-01")
    assert case.events.latest("sequence").summary.endswith("which was late")
    with pytest.raises(Refusal, match="30 September 2021"):
        challenged(case, people, "2021-10-01")
    with pytest.raises(Refusal, match="21 December 2026 is too late"):
        act(case, "challenge", people.customer, band_sought="2", case="Too high.")


def test_no_timer_closes_a_case_whose_history_is_being_entered(site, people):
    case = told(site, people)
    run_timers(on("2026-12-22"))
    assert case.reloaded().state == "notified"


def test_in_2021_itself_the_timer_lets_the_band_stand(site, people, clock):
    clock.move_to(on("2021-08-31"))
    case = act(told(site, people), "challenge", people.supplier, band_sought="2", case="Too high.")
    with pytest.raises(Refusal, match="until 31 October 2021"):
        act(case, "let_stand", people.distributor)
    run_timers(on("2021-10-31"))
    assert case.reloaded().state == "challenged"
    run_timers(on("2021-11-01"))
    assert case.reloaded().state == "band_stands"
