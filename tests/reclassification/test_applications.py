from datetime import date

import pytest

from banding.queries import allocation_on, billed_on, find_site
from casework.accounts.actions import withdraw_appointment
from casework.errors import InvalidInput, NoSuchCase, NotYours, Refusal
from casework.models import Appointment
from casework.timers.sweep import run_timers
from rebates.queries.outcomes import statement_of
from reclassification.models import Application
from tests.support.cases import act, api_as, begin, evidence, subjects_for
from tests.support.disputes import dispute_in
from tests.support.reclassification import (
    application,
    applied_by_post,
    apply_for,
    certify,
    large_site,
    money,
    on,
    record,
)
from tests.support.sites import new_mpan

NEW_YEAR = date(2027, 1, 1)


def approved(site, people, **changes):
    return act(apply_for(site, people.customer, **changes), "approve", people.distributor)


def test_approval_changes_the_band_next_month_and_rebates_from_the_request(people, clock):
    site = large_site(people)
    clock.move_to(on("2026-10-01"))
    case = apply_for(site, people.customer)
    clock.move_to(on("2026-12-21"))
    case = act(case, "approve", people.distributor)
    assert case.state == "approved"
    assert [billed_on(site, day).band for day in (date(2026, 12, 31), NEW_YEAR)] == ["4", "2"]
    assert money(case) == ("2026-10-01", "2026-12-31", "1272.42")  # 92 × 1,383.06p
    assert f"Application {case}: Application approved" in subjects_for(people.customer)
    assert any("has a new band" in subject for subject in subjects_for(people.supplier))


@pytest.mark.parametrize(("band", "figure"), [("4", 2400), ("2", 800)])
def test_exactly_half_is_not_enough_in_either_direction(people, band, figure):
    case = apply_for(large_site(people, band=band, figure=figure), people.customer, new_figure=1200)
    with pytest.raises(Refusal, match=r"of 50%, and the change must be more.*Paragraph 6\.3"):
        act(case, "approve", people.distributor)


@pytest.mark.parametrize(
    ("band", "figure", "new_figure", "total"),
    [
        ("4", 2400, 1199, "98.12"),  # 11 × 892.04p
        ("2", 800, 1201, "-54.01"),  # 11 × 491.02p
        ("1", 0, 501, "-24.91"),  # 11 × 226.49p
    ],
)
def test_just_over_half_or_any_rise_from_zero_is_enough(people, band, figure, new_figure, total):
    case = approved(large_site(people, band=band, figure=figure), people, new_figure=new_figure)
    assert money(case) == ("2026-12-21", "2026-12-31", total)


def test_a_material_change_within_one_band_changes_nothing(people):
    site = large_site(people, band="1", figure=450)
    case = approved(site, people, new_figure=200)
    assert (case.state, statement_of(case)) == ("unchanged", None)
    assert allocation_on(site, NEW_YEAR).figure == 450


def test_a_second_application_is_measured_from_the_new_baseline(people, clock):
    site = large_site(people)
    approved(site, people, new_figure=1000)
    clock.move_to(on("2027-02-01"))
    with pytest.raises(Refusal, match="From 1,000 kVA to 500 kVA is a fall of 50%"):
        approved(site, people, new_figure=500)
    case = approved(site, people, new_figure=499)
    assert (case.baseline, case.previous_band, case.new_band) == (1000, "2", "1")
    assert money(case) == ("2027-02-01", "2027-02-28", "63.42")  # 28 × 226.49p


def test_the_registers_figure_is_the_baseline_whatever_the_applicant_says(people):
    with pytest.raises(Refusal, match="From 2,400 kVA"):
        approved(large_site(people), people, new_figure=1900, allocated_on=9000)


def test_the_distributor_gives_the_baseline_where_the_register_has_none(people):
    case = apply_for(large_site(people, figure=None), people.customer)
    with pytest.raises(InvalidInput, match=r"allocated_on.*paragraph 6\.3"):
        act(case, "approve", people.distributor)
    with pytest.raises(Refusal, match="fall of 50%"):
        act(case, "approve", people.distributor, allocated_on="2,200")
    assert act(case, "approve", people.distributor, allocated_on="2,201").baseline == 2201


@pytest.mark.parametrize(("told", "expected"), [(None, "-12.27"), ("2026-12-01", "-34.59")])
def test_a_lower_band_that_costs_more_is_a_charge_from_the_notice(people, clock, told, expected):
    # Northern Scotland, 2026/27: HV band 2 is 0.00p a day, and band 1 is 111.58p.
    site = large_site(people, gsp_group="_P", band="2", figure=1000)
    clock.move_to(on("2026-10-01"))
    case = apply_for(site, people.customer, new_figure=400)
    clock.move_to(on("2026-12-21"))
    case = act(case, "approve", people.distributor, registrant_notified_on=told)
    assert money(case) == (told or "2026-12-21", "2026-12-31", expected)
    assert statement_of(case).is_charge


def test_a_charge_cannot_start_before_the_request_or_without_a_notice(people):
    site = large_site(people, band="2", figure=800, registrant=None)
    case = apply_for(site, people.customer, new_figure=2500)
    with pytest.raises(InvalidInput, match=r"tell it yourself.*6\.4"):
        act(case, "approve", people.distributor)
    with pytest.raises(InvalidInput, match="Give a day from 21 December 2026"):
        act(case, "approve", people.distributor, registrant_notified_on="2026-12-20")
    assert billed_on(site, NEW_YEAR).band == "2"


@pytest.mark.parametrize("certificate_first", [True, False])
def test_two_cases_with_overlapping_periods_pay_no_day_twice(people, clock, certificate_first):
    site = large_site(people)
    clock.move_to(on("2026-10-01"))
    decisions = [(apply_for(site, people.customer), "approve")]
    clock.move_to(on("2026-11-01"))
    decisions.insert(0 if certificate_first else 1, (certify(site, people.supplier), "accept"))
    clock.move_to(on("2026-12-21"))
    totals = [money(act(case, name, people.distributor))[2] for case, name in decisions]
    # 61 × 1,783.41p and 31 × 1,383.06p; or 92 × 1,383.06p and 61 × 400.35p.
    assert totals == (["1087.88", "428.75"] if certificate_first else ["1272.42", "244.21"])
    bands = [allocation_on(site, day).band for day in (date(2026, 10, 31), date(2026, 11, 1))]
    assert [*bands, billed_on(site, NEW_YEAR).band] == ["2", "none", "none"]


def test_an_older_application_decided_last_does_not_undo_a_newer_one(people, clock):
    site = large_site(people)
    clock.move_to(on("2026-10-01"))
    older = apply_for(site, people.customer)
    clock.move_to(on("2026-11-01"))
    approved(site, people, new_figure=400)
    clock.move_to(on("2026-12-21"))
    assert money(act(older, "approve", people.distributor))[2] == "428.75"
    assert (billed_on(site, NEW_YEAR).band, allocation_on(site, NEW_YEAR).figure) == ("1", 400)


def test_a_request_that_spans_two_price_control_periods_is_banded_in_each(people, clock):
    site = large_site(people)
    clock.move_to(on("2026-03-02"))
    case = apply_for(site, people.customer, new_figure=1050)
    clock.move_to(on("2026-05-05"))
    act(case, "approve", people.distributor)
    days = date(2026, 3, 1), date(2026, 3, 31), date(2026, 4, 1)
    assert [allocation_on(site, day).band for day in days] == ["4", "3", "2"]


@pytest.mark.parametrize(
    ("before", "ground", "tariff", "figure", "band", "total"),
    [
        (("hv", "2", 600), "voltage", "lv", 590, "4", "38.92"),  # 11 × (525.10 − 171.29)p
        (("lv", "2", 100), "group", "lv-aggregated", 20000, "3", "4.22"),  # 11 × (60.79 − 22.46)p
        (("lv-aggregated", "4", 90000), "group", "lv", 70, "1", "-1.30"),  # 11 × (29.69 − 41.51)p
    ],
)
def test_a_move_between_groups_changes_the_tariff_with_no_threshold_or_documents(
    people, before, ground, tariff, figure, band, total
):
    site = large_site(people, **dict(zip(("tariff", "band", "figure"), before, strict=True)))
    answers = {"mpan": site.lead_meter, "ground": ground, "new_tariff": tariff}
    case = begin(Application, "apply", people.customer, new_figure=figure, **answers)
    case = act(case, "approve", people.distributor)
    billed = billed_on(site, NEW_YEAR)
    assert (billed.tariff, billed.band, billed.figure, money(case)[2]) == (
        (tariff, band, figure, total)
    )


@pytest.mark.parametrize(
    ("site", "answers", "message"),
    [
        ({}, {"ground": "consumption"}, r"banded on its agreed capacity.*6\.1\(b\)\(ii\)"),
        ({}, {"ground": "voltage", "new_tariff": "hv"}, r"already connected.*6\.1\(a\)"),
        ({}, {"ground": "group", "new_tariff": "lv"}, r"still would be.*6\.1\(c\)"),
        ({}, {"ground": "voltage"}, "new_tariff.*required"),
        ({}, {"new_figure": "-5"}, "cannot be negative"),
        ({"band": "none", "figure": None}, {}, r"no band to change \(paragraph 6\.1\)"),
    ],
)
def test_an_application_that_does_not_fit_the_site_says_why(people, site, answers, message):
    with pytest.raises(InvalidInput, match=message):
        apply_for(large_site(people, **site), people.customer, **answers)


@pytest.mark.parametrize(
    ("site", "answers", "message"),
    [
        ({}, {"connection_agreement": None}, r"Connection Agreement.*6\.2\(a\)"),
        ({}, {"directors_letter": None}, r"company director.*6\.2\(a\)"),
        (
            {"tariff": "lv-aggregated", "figure": 40000},
            {"ground": "consumption"},
            r"consumption history.*6\.2\(b\)",
        ),
    ],
)
def test_approval_is_impossible_without_the_documents(people, site, answers, message):
    held = large_site(people, **site)
    with pytest.raises(Refusal, match=message):
        act(applied_by_post(held, people, **answers), "approve", people.distributor)
    with pytest.raises(InvalidInput, match=message):
        apply_for(held, people.customer, **answers)


def test_the_date_of_receipt_survives_a_request_for_information(people, clock):
    clock.move_to(on("2026-10-01"))
    case = applied_by_post(large_site(people), people, directors_letter=None, new_figure=1300)
    case = act(case, "request_information", people.distributor, information="The letter, please.")
    assert case.waiting_on.split() == ["customer", "agent"]
    clock.move_to(on("2026-12-21"))
    with pytest.raises(InvalidInput, match="Write something"):
        act(case, "provide_information", people.customer)
    act(case, "provide_information", people.customer, directors_letter=evidence(), new_figure=1100)
    assert money(act(case, "approve", people.distributor))[::2] == ("2026-10-01", "1272.42")


def test_the_target_is_configurable_and_missing_it_closes_nothing(people, settings):
    site = large_site(people)
    assert apply_for(site, people.customer).due_date == date(2027, 3, 21)
    settings.APPLICATION_TARGET_MONTHS = 1
    case = apply_for(site, people.customer)
    assert (case.due_date, case.open_deadlines[0].is_target) == (date(2027, 1, 21), True)
    run_timers(on("2027-01-22"))
    assert case.reloaded().state == "submitted"
    assert "Past its target" in subjects_for(people.distributor)[-1]


def test_a_distributor_starts_one_itself_without_documents_but_with_the_threshold(people):
    site = large_site(people, band="2", figure=800)
    bare = {"connection_agreement": None, "directors_letter": None}
    small = apply_for(site, people.distributor, new_figure=1200, **bare)
    with pytest.raises(Refusal, match=r"6\.3"):
        act(small, "approve", people.distributor)
    with pytest.raises(NotYours):
        act(small, "withdraw", people.customer)
    assert act(small, "withdraw", people.distributor).state == "withdrawn"
    case = apply_for(site, people.distributor, new_figure=2500, **bare)
    case = act(case, "approve", people.distributor, registrant_notified_on="2026-12-01")
    assert money(case) == ("2026-12-01", "2026-12-31", "-428.75")
    with pytest.raises(InvalidInput, match="not on your network"):
        apply_for(site, people.other_distributor)


def test_an_appointed_agent_follows_its_clients_own_application(people):
    site = large_site(people)
    appointment = Appointment.objects.create(
        customer=site.customer, agent=people.agent.organisation, appointed_at=on("2026-01-05")
    )
    address = f"/api/v1/applications/{apply_for(site, people.customer).reference}/"
    assert api_as(people.agent).get(address).status_code == 200
    withdraw_appointment(actor=people.customer, appointment=appointment, now=on("2026-12-21"))
    assert api_as(people.agent).get(address).status_code == 404


def test_the_registrant_applies_freely_and_an_agent_with_a_letter_of_authority(people):
    site = large_site(people)
    assert apply_for(site, people.supplier).link_confirmed
    Appointment.objects.create(
        customer=site.customer, agent=people.agent.organisation, appointed_at=on("2026-01-05")
    )
    with pytest.raises(InvalidInput, match="letter of authority"):
        apply_for(site, people.agent)
    assert apply_for(site, people.agent, letter_of_authority=evidence()).link_confirmed


def test_only_the_distributor_decides_and_only_the_applicant_withdraws(people):
    case = apply_for(large_site(people), people.customer)
    for name, user, error in (
        ("approve", people.customer, NotYours),
        ("approve", people.secretariat, NotYours),
        ("approve", people.other_distributor, NoSuchCase),
        ("withdraw", people.distributor, NotYours),
        ("refuse", people.distributor, InvalidInput),
    ):
        with pytest.raises(error):
            act(case, name, user)
    assert act(case, "withdraw", people.customer).state == "withdrawn"
    with pytest.raises(Refusal):
        act(case, "approve", people.distributor)


@pytest.mark.parametrize("recorder", ["distributor", "secretariat"])
def test_an_application_that_came_by_post_counts_from_its_true_date(people, recorder):
    body, user = application(large_site(people).lead_meter), getattr(people, recorder)
    with pytest.raises(InvalidInput, match="before 1 April 2022"):
        record(Application, "apply", user, sender=people.customer, day="2022-03-31", **body)
    case = record(Application, "apply", user, sender=people.customer, day="2026-10-01", **body)
    assert (case.started_by_distributor, case.due_date) == (False, NEW_YEAR)
    assert money(act(case, "approve", people.distributor))[::2] == ("2026-10-01", "1272.42")


def test_an_approval_recorded_later_takes_effect_from_its_true_date(people, clock):
    clock.move_to(on("2026-10-01"))
    case = apply_for(large_site(people), people.customer)
    clock.move_to(on("2026-12-21"))
    case = record(case, "approve", people.secretariat, sender=people.distributor, day="2026-10-30")
    assert money(case) == ("2026-10-01", "2026-10-31", "428.75")


def test_an_unregistered_site_joins_the_register_as_the_distributor_corrects_it(people):
    mpan, bill = new_mpan(), {"tariff": "hv", "billed_band": "3", "allocated_on": 2400}
    case = begin(Application, "apply", people.customer, **application(mpan, **bill))
    with pytest.raises(Refusal, match="The distributor or the Secretariat must first confirm"):
        act(case, "approve", people.distributor)
    act(case, "confirm_link", people.distributor, basis="Our own records.")
    case = act(case, "approve", people.distributor, billed_band="4")
    assert find_site(mpan).customer == people.customer.organisation
    assert money(case)[2] == "152.14"  # 11 × 1,383.06p


def test_a_later_dispute_that_corrects_the_past_does_not_cut_an_application_short(people, clock):
    site = large_site(people)
    clock.move_to(on("2026-10-01"))
    case = apply_for(site, people.customer, new_figure=400)
    clock.move_to(on("2026-11-02"))
    dispute_in("settled", people, site=site, band_sought="3")
    clock.move_to(on("2026-12-21"))
    case = act(case, "approve", people.distributor, allocated_on=1500)
    assert money(case) == ("2026-10-01", "2026-12-31", "660.11")  # 92 × 717.51p, in two lines
    assert billed_on(site, NEW_YEAR).band == "1"


def test_a_charge_that_is_recorded_late_needs_the_day_of_its_notice(people, clock):
    case = apply_for(large_site(people, band="2", figure=800), people.customer, new_figure=2500)
    clock.move_to(on("2027-01-11"))
    with pytest.raises(InvalidInput, match="the day on which the distributor told"):
        record(case, "approve", people.secretariat, sender=people.distributor, day="2026-12-22")
