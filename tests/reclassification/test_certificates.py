from datetime import date

import pytest

from banding.queries import billed_on
from casework.errors import InvalidInput, Refusal
from casework.timers.sweep import run_timers
from reclassification.models import FinalDemandReturn, Reclassification
from tests.support.cases import act, api_as, begin, evidence, make_person, subjects_for
from tests.support.reclassification import certificate, certify, large_site, money, on, record
from tests.support.sites import new_mpan

NEW_YEAR = date(2027, 1, 1)
TOLD = "The site is now a Non-Final Demand Site"


def notified(site, user):
    answers = {"facility": "storage", "description": "A battery (description-marker)."}
    return begin(Reclassification, "notify", user, mpan=site.lead_meter, **answers)


def reported(site, user, stopped_on="2026-11-20"):
    answers = {"mpan": site.lead_meter, "stopped_on": stopped_on, "reason": "Offices were added."}
    return begin(FinalDemandReturn, "report", user, **answers)


def test_acceptance_ends_the_residual_next_month_and_rebates_from_the_certificate(people, clock):
    site, export = large_site(people), new_mpan()
    clock.move_to(on("2026-11-01"))
    case = certify(site, people.supplier, export_meters=export)
    clock.move_to(on("2026-12-21"))
    case = act(case, "accept", people.distributor)
    assert billed_on(site, date(2026, 12, 31)).band == "4"
    assert billed_on(site, NEW_YEAR).classification == "non-final-demand"
    assert money(case) == ("2026-11-01", "2026-12-31", "1087.88")  # 61 × 1,783.41p
    assert site.meters.get(pk=export).direction == "export"


@pytest.mark.parametrize(
    ("received", "due", "day_after"),
    [("2027-01-31", "2027-02-28", "2027-03-01"), ("2026-12-31", "2027-01-31", "2027-02-01")],
)
def test_the_registrants_are_told_by_the_end_of_the_following_month(
    people, clock, received, due, day_after
):
    clock.move_to(on(received))
    case = act(certify(large_site(people), people.supplier), "accept", people.distributor)
    assert money(case) == (received, received, "17.83")
    assert str(case.due_date) == due
    run_timers(on(due))
    assert not any("Overdue" in subject for subject in subjects_for(people.distributor))
    clock.move_to(on(day_after))
    run_timers(on(day_after))
    assert "Overdue: Tell the import and export" in subjects_for(people.secretariat)[-1]
    other = people.other_supplier.organisation
    case = act(case, "notify_registrants", people.distributor, export_registrant=other)
    assert (case.state, case.registrants_told_late) == ("reclassified", True)


def test_both_registrants_are_told_and_the_export_one_sees_no_money(people):
    export, other = new_mpan(), people.other_supplier
    site = large_site(people, export_mpan=export, export_registrant=other.organisation)
    case = act(certify(site, people.supplier, export_meters=export), "accept", people.distributor)
    path = f"/api/v1/reclassifications/{case}/"
    assert api_as(other).get(path).status_code == 404
    assert not act(case, "notify_registrants", people.distributor).registrants_told_late
    assert all(TOLD in subjects_for(each)[-1] for each in (people.supplier, other))
    seen = api_as(other).get(path).json()
    assert (seen["state"], seen["rebate"]) == ("reclassified", None)


def test_a_registrant_that_reband_cannot_reach_is_told_by_the_distributor(people):
    case = act(certify(large_site(people), people.supplier), "accept", people.distributor)
    with pytest.raises(InvalidInput, match=r"tell it yourself.*5A\.2\(a\)"):
        act(case, "notify_registrants", people.distributor)
    with pytest.raises(InvalidInput, match="before 21 December 2026"):
        act(case, "notify_registrants", people.distributor, told_on="2026-12-18")
    case = act(case, "notify_registrants", people.distributor, told_on="2026-12-21")
    assert case.registrants_told_date == date(2026, 12, 21)


def test_a_site_in_mpas_is_certified_by_a_supplier_alone(people):
    site = large_site(people)
    for user in (people.customer, people.agent, make_person("Sham Trading", "cva-registrant")):
        with pytest.raises(InvalidInput, match=r"certified by a Supplier \(paragraph 8\.2\)"):
            certify(site, user)
    with pytest.raises(Refusal, match=r"certified by a Supplier.*8\.2"):
        act(notified(site, people.customer), "add_certificate", people.customer)


def test_a_site_in_cmrs_is_certified_by_its_customer_or_cva_registrant(people):
    registrant = make_person("Sham Trading", "cva-registrant")
    site = large_site(people, mpan="7001", registrant=registrant.organisation)
    for user in (people.customer, registrant):
        assert certify(site, user).certified_by == user.organisation
    for user in (people.supplier, people.agent):
        with pytest.raises(InvalidInput, match=r"or its CVA Registrant \(paragraph 8\.2\)"):
            certify(site, user, distributor="22")


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"export_meters": None}, r"an import meter and an export meter \(paragraph 8\.2\)"),
        ({"facility": "generation", "export_meters": None}, "an export meter"),
        ({"export_meters": "7001"}, "another network or register"),
        ({"other_import_meters": new_mpan("18")}, "another network or register"),
        ({"export_meters": "22 1"}, "An MPAN has 13 digits"),
        ({"declaration": False}, r"needs its declaration \(paragraph 1\.10\)"),
        ({"signatory": None}, "signatory.*required"),
    ],
)
def test_an_incomplete_certificate_says_what_it_lacks(people, answers, message):
    with pytest.raises(InvalidInput, match=message):
        certify(large_site(people), people.supplier, **answers)


def test_an_eligible_services_facility_needs_no_export_meter(people):
    answers = {"facility": "eligible-services", "export_meters": None}
    case = certify(large_site(people), people.supplier, **answers)
    assert act(case, "accept", people.distributor).state == "accepted"


def test_a_notification_alone_is_not_enough_and_earns_no_rebate(people, clock):
    site = large_site(people)
    clock.move_to(on("2026-10-01"))
    case = notified(site, people.customer)
    assert case.due_date is None
    assert subjects_for(people.supplier) == [f"Reclassification {case}: Notification received"]
    with pytest.raises(Refusal, match=r"Waiting for the certificate.*5A\.1"):
        act(case, "accept", people.distributor)
    clock.move_to(on("2026-11-01"))
    with pytest.raises(InvalidInput, match=f"{case} is waiting"):
        certify(site, people.supplier)
    case = act(case, "add_certificate", people.supplier, **certificate(site.lead_meter))
    assert case.due_date == date(2026, 12, 31)
    assert money(act(case, "accept", people.distributor))[0] == "2026-11-01"
    seen = api_as(people.supplier).get(f"/api/v1/reclassifications/{case}/")
    assert b"description-marker" not in seen.content


def test_a_certificate_alone_is_not_enough_but_keeps_its_date(people, clock):
    clock.move_to(on("2026-11-01"))
    case = certify(large_site(people), people.supplier, is_notification=False)
    with pytest.raises(Refusal, match=r"Waiting for the notification.*5A\.1"):
        act(case, "accept", people.distributor)
    clock.move_to(on("2026-12-21"))
    case = act(case, "add_notification", people.customer, description="A battery.")
    assert case.due_date == date(2027, 1, 31)
    assert money(act(case, "accept", people.distributor))[::2] == ("2026-11-01", "1087.88")


def test_a_certificate_that_came_by_post_needs_its_copy_and_counts_from_its_true_date(people):
    body = certificate(large_site(people).lead_meter) | {"day": "2026-11-01"}
    with pytest.raises(InvalidInput, match="Attach the certificate"):
        record(Reclassification, "certify", people.distributor, sender=people.supplier, **body)
    body["certificate"] = evidence()
    with pytest.raises(InvalidInput, match="certified by a Supplier"):
        record(Reclassification, "certify", people.distributor, sender=people.customer, **body)
    case = record(Reclassification, "certify", people.distributor, sender=people.supplier, **body)
    assert case.due_date == date(2026, 12, 31)
    assert money(act(case, "accept", people.distributor))[2] == "1087.88"


def test_a_rejection_needs_reasons_and_stops_the_timer(people):
    site = large_site(people)
    case = certify(site, people.supplier)
    with pytest.raises(InvalidInput, match="reason"):
        act(case, "reject", people.distributor)
    case = act(case, "reject", people.distributor, reason="It supplies offices too.")
    assert (case.state, case.due_date, billed_on(site, NEW_YEAR).band) == ("rejected", None, "4")


def test_a_second_certificate_is_not_accepted_and_another_sites_meter_is_not_taken(people):
    site, other = large_site(people), large_site(people)
    first, second = certify(site, people.supplier), certify(site, people.supplier)
    greedy = certify(site, people.supplier, export_meters=other.lead_meter)
    with pytest.raises(InvalidInput, match="already on the register"):
        act(greedy, "accept", people.distributor)
    act(first, "accept", people.distributor)
    with pytest.raises(Refusal, match="Non-Final Demand Site already"):
        act(second, "accept", people.distributor)


def test_a_site_that_stops_qualifying_is_banded_again_and_charged_from_the_notice(people, clock):
    site = large_site(people)
    clock.move_to(on("2026-06-01"))
    certified, stale = certify(site, people.supplier), certify(site, people.supplier)
    act(certified, "accept", people.distributor)
    clock.move_to(on("2026-12-21"))
    case = reported(site, people.customer)
    with pytest.raises(InvalidInput, match="Give a day from 20 November 2026"):
        act(case, "allocate", people.distributor, estimate=9, registrant_notified_on="2026-11-19")
    months = "\n".join(["1,000"] * 12 + ["1,202"] * 12)
    case = act(case, "allocate", people.distributor, monthly_figures=months)
    billed = billed_on(site, NEW_YEAR)
    assert (billed.classification, billed.band, billed.figure) == ("final-demand", "3", 1101)
    assert case.basis == "4.1(a)"
    assert money(case) == ("2026-12-21", "2026-12-31", "-98.05")  # 11 × 891.37p
    assert certified.reloaded().state == "ended"
    with pytest.raises(Refusal, match="needs a new one"):
        act(stale, "accept", people.distributor)


@pytest.mark.parametrize(
    ("tariff", "answers", "basis", "band"),
    [
        ("hv", {"monthly_figures": [400, 600]}, "4.1(b)(i)", "1"),
        ("hv", {"estimate": 2001}, "4.1(b)(ii)", "4"),
        ("lv-aggregated", {"settlement": "hh", "monthly_figures": [1000] * 18}, "4.2(a)(ii)", "2"),
        ("lv-aggregated", {"settlement": "nhh", "eac_kwh": 20000}, "4.2(b)(i)", "3"),
    ],
)
def test_a_return_follows_each_branch_of_paragraph_4(people, tariff, answers, basis, band):
    site = large_site(people, tariff=tariff, band="none", figure=None)
    case = act(reported(site, people.distributor), "allocate", people.distributor, **answers)
    assert (case.basis, billed_on(site, NEW_YEAR).band) == (basis, band)


def test_a_return_needs_a_non_final_demand_site_and_a_figure(people):
    with pytest.raises(InvalidInput, match="Final Demand Site already"):
        reported(large_site(people), people.customer)
    case = reported(large_site(people, band="none", figure=None), people.supplier)
    for answers, message in (
        ({}, r"no estimate \(4\.1\)"),
        ({"monthly_figures": [1] * 25}, "only the latest 24"),
        ({"monthly_figures": "5\nsix"}, "Month 2 must be a number"),
    ):
        with pytest.raises(InvalidInput, match=message):
            act(case, "allocate", people.distributor, **answers)
    assert act(case, "dismiss", people.distributor, reason="It qualifies.").state == "dismissed"


def test_a_registrant_is_asked_for_the_certificate_only_once_someone_names_it(people):
    site = large_site(people, customer=None)
    case = notified(site, people.customer)
    assert subjects_for(people.supplier) == []
    act(case, "request_certificate", people.customer, registrant=people.supplier.organisation)
    case = act(case, "add_certificate", people.supplier, **certificate(site.lead_meter))
    with pytest.raises(Refusal, match="must first confirm"):
        act(case, "accept", people.distributor)


def test_saying_that_one_is_the_cva_registrant_does_not_make_it_so(people):
    site = large_site(people, mpan="7001")
    case = certify(
        site, people.other_supplier, distributor="22", is_registrant=True, customer_name="X"
    )
    act(case, "confirm_link", people.distributor, basis="A letter.")
    with pytest.raises(Refusal, match=r"its CVA Registrant.*8\.2"):
        act(case, "accept", people.distributor)


def test_months_that_add_up_to_an_impossible_year_are_refused(people):
    site = large_site(people, tariff="lv-aggregated", band="none", figure=None)
    months = {"settlement": "hh", "monthly_figures": [10**11] * 12}
    with pytest.raises(InvalidInput, match="The yearly total is too large"):
        act(reported(site, people.distributor), "allocate", people.distributor, **months)


def test_a_site_is_not_charged_again_for_days_on_which_it_was_still_in_a_band(people, clock):
    site = large_site(people)
    clock.move_to(on("2026-12-01"))
    act(certify(site, people.supplier), "accept", people.distributor)
    clock.move_to(on("2026-12-21"))
    case = reported(site, people.distributor, stopped_on="2026-11-20")
    answers = {"estimate": 2001, "registrant_notified_on": "2026-11-30"}
    with pytest.raises(InvalidInput, match="still in a band on 30 November 2026"):
        act(case, "allocate", people.distributor, **answers)


def test_an_acceptance_cannot_be_dated_before_the_certificate_and_notification_both_came(
    people, clock
):
    clock.move_to(on("2026-11-01"))
    case = certify(large_site(people), people.supplier, is_notification=False)
    clock.move_to(on("2026-12-21"))
    act(case, "add_notification", people.customer, description="A battery.")
    with pytest.raises(Refusal, match="lacked one of the two until 21 December 2026"):
        record(case, "accept", people.secretariat, sender=people.distributor, day="2026-12-18")


def test_a_registrant_cannot_withdraw_the_customers_notification(people):
    case = notified(large_site(people), people.customer)
    with pytest.raises(Refusal, match="only its own certificate"):
        act(case, "withdraw", people.supplier)
    assert act(case, "withdraw", people.customer).state == "withdrawn"
