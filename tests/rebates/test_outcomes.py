"""A decision's effect on the register, and the statement that it opens.

Expected sums are worked by hand from the published fixed charges, which each test quotes.
"""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from banding.queries import allocation_on, billed_on
from banding.spans import Finding
from casework.errors import Refusal
from casework.timers.sweep import run_timers
from rebates.actions import statements
from rebates.models import Statement, StatementLine
from rebates.panels import estimate_panel
from rebates.published import published_charges
from rebates.queries.estimates import estimate
from rebates.queries.extracts import Extract
from schedule32.backdating import Correction, Decision, Route
from schedule32.charges import ChargingYear
from schedule32.terms import Band, GspGroup, Tariff
from tests.support.cases import act, api_as, subjects_for
from tests.support.charges import accept, load, type_residuals
from tests.support.committee import heard, make_committee
from tests.support.disputes import dispute_in
from tests.support.statements import (
    change_registrant,
    decide,
    pay,
    payable,
    site_of,
    site_with_two_suppliers,
)


def lines(statement):
    return [(str(x.start_date), x.days, str(x.amount_gbp)) for x in Extract(statement).lines]


def bands_on(site, *day):
    return billed_on(site, date(*day)).band, allocation_on(site, date(*day)).band


def test_the_south_west_example_has_a_line_a_year_and_366_days_in_the_leap_year(people):
    statement = decide(site_of(people))
    assert (statement.state, statement.total_gbp) == ("calculated", Decimal("90873.28"))
    assert lines(statement) == [
        ("2022-04-01", 365, "24135.73"),  # 12,677.57 - 6,065.04
        ("2023-04-01", 366, "21418.21"),  # 10,862.94 - 5,010.97
        ("2024-04-01", 365, "41571.24"),  # 20,867.59 - 9,478.21
        ("2025-04-01", 365, "2397.79"),  # 1,348.71 - 691.78
        ("2026-04-01", 275, "1350.31"),  # 1,016.12 - 525.10
    ]


def test_the_new_band_is_billed_from_next_month_and_the_past_is_corrected_not_rewritten(people):
    site = site_of(people)
    statement = decide(site, since=date(2024, 6, 15))
    assert bands_on(site, 2024, 6, 14) == ("3", "3")
    assert bands_on(site, 2024, 6, 15) == bands_on(site, 2026, 12, 31) == ("3", "2")
    assert bands_on(site, 2027, 1, 1) == bands_on(site, 2031, 3, 31) == ("2", "2")
    assert statement.band_change.endswith("Band 2, billed from 1 January 2027")


def test_a_change_of_supplier_in_mid_year_gives_each_its_own_days(people):
    statement = decide(site_with_two_suppliers(people))
    assert lines(statement)[1:3] == [
        ("2023-04-01", 183, "10709.11"),
        ("2023-10-01", 183, "10709.11"),
    ]
    assert payable(statement) == {"Mockup Power Ltd": "34844.84", "Pretend Energy Ltd": "56028.45"}
    for person in (people.supplier, people.other_supplier, people.customer, people.distributor):
        assert len(subjects_for(person)) == 1


def test_the_bands_can_differ_either_side_of_april_2026(people):
    turn = date(2026, 4, 1)
    billed = [
        Finding(
            from_date=date(2025, 4, 1), to_date=date(2026, 3, 31), tariff=Tariff.HV, band=Band.FOUR
        ),
        Finding(from_date=turn, tariff=Tariff.HV, band=Band.THREE),
    ]
    site = site_of(people, billed=billed)
    corrections = [Correction(date(2025, 4, 1), Band.TWO), Correction(turn, Band.ONE)]
    assert lines(decide(site, corrections=corrections)) == [
        ("2025-04-01", 365, "8959.66"),  # 3,146.48 - 691.78
        ("2026-04-01", 275, "1973.15"),  # 1,016.12 - 298.61
    ]
    assert bands_on(site, 2026, 3, 31) == ("4", "2")
    assert bands_on(site, 2027, 1, 1) == ("1", "1")


def test_an_ehv_site_waits_for_its_residuals_and_is_priced_when_they_are_typed_in(people):
    site = site_of(people, tariff="ehv")
    statement = decide(site, since=date(2026, 4, 1))
    assert (statement.state, statement.total_gbp) == ("waiting_for_charges", None)
    assert "(_L) are missing for 2026/27" in statement.waiting_for
    assert bands_on(site, 2027, 1, 1) == ("2", "2")
    with pytest.raises(Refusal, match="Waiting for charges"):
        act(statement, "issue", people.distributor)

    accept(type_residuals(people.distributor, year="2026/27"), people.distributor)
    statement = statement.reloaded()
    # The bands are £3,650 a year apart, which is £10 a day.
    assert (statement.state, lines(statement)) == ("calculated", [("2026-04-01", 275, "2750.00")])
    assert "Letter of 1 May 2030" in Extract(statement).lines[0].source
    assert subjects_for(people.customer)[-1].endswith("Now priced")


@pytest.mark.parametrize(
    ("area", "decided", "since", "starts"),
    [
        ("_L", date(2028, 6, 15), date(2022, 6, 15), date(2022, 6, 15)),
        ("_L", date(2028, 6, 15), date(2022, 6, 14), date(2022, 6, 15)),
        ("_N", date(2027, 10, 15), date(2022, 10, 15), date(2022, 10, 15)),
        ("_N", date(2027, 10, 15), date(2022, 10, 14), date(2022, 10, 15)),
    ],
)
def test_both_caps_hold_to_the_day_on_the_statement_and_the_register(
    people, clock, area, decided, since, starts
):
    load(people.distributor, year=ChargingYear(2028))
    site = site_of(people, gsp_group=area, tariff="lv", band="4")
    clock.move_to(datetime(decided.year, decided.month, decided.day, 12, tzinfo=UTC))
    statement = decide(site, "3", since=since)
    assert (Extract(statement).lines[0].start_date, statement.capped) == (starts, since < starts)
    assert ("cuts off 1 day" in " ".join(statement.steps)) == statement.capped
    assert allocation_on(site, starts - timedelta(days=1)).band == "4"
    assert allocation_on(site, starts).band == "3"
    assert area == "_L" or statement.total_gbp == Decimal("28344.74")


def test_where_the_residual_changes_sign_consumption_shows_the_unit_rate_effect(people):
    statement = decide(site_of(people, gsp_group="_H"), since=date(2024, 4, 1))
    assert [amount for _, _, amount in lines(statement)] == ["28390.83", "0.00", "0.00"]
    assert (
        "needs red, amber and green consumption for 2025/26 and 2026/27"
        in Extract(statement).warnings[0]
    )
    for year, red in (("2025/26", "100,000"), ("2026/27", 50_000)):
        assert Extract(statement).unit_rate_effect_gbp is None
        used = {"red_kwh": red, "amber_kwh": 900_000, "green_kwh": 0}
        statement = act(statement, "give_consumption", people.customer, year=year, **used)
    # (0.435 - 0.752) x 100,000 + (0.191 - 0.377) x 50,000 pence.
    assert Extract(statement).unit_rate_effect_gbp == Decimal("-410.00")
    assert statement.total_gbp == Decimal("28390.83")


def test_transmission_is_shown_apart_and_is_not_in_the_total(people):
    extract = Extract(decide(site_of(people), since=date(2026, 4, 1)))
    # (185.418505 - 117.152788) x 275 days.
    assert (extract.transmission_gbp, extract.total_gbp) == (
        Decimal("18773.07"),
        Decimal("1350.31"),
    )


def test_a_reallocation_that_costs_more_is_charged_from_the_notice_and_sets_the_baseline(people):
    site = site_of(people, figure=1500)
    statement = decide(
        site, "4", since=date(2026, 9, 1), route="reallocation", allocated_on=Decimal(3000)
    )
    assert lines(statement) == [("2026-12-21", 11, "-98.12")]  # 1,016.12 - 1,908.16
    assert (statement.title, payable(statement)) == (
        "Additional charge",
        {"Mockup Power Ltd": "-98.12"},
    )
    assert bands_on(site, 2026, 12, 20) == ("3", "3")
    assert allocation_on(site, date(2026, 12, 21)).figure == 3000


def test_a_dispute_that_comes_out_negative_charges_nothing_and_settles_on_issue(people):
    statement = decide(site_of(people), "4", since=date(2026, 12, 1))
    assert (statement.total_gbp, payable(statement)) == (
        Decimal("-276.53"),
        {"Mockup Power Ltd": "0.00"},
    )
    assert act(statement, "issue", people.distributor).state == "settled"


def test_a_later_decision_on_the_band_leaves_a_non_final_demand_site_as_it_is(people, clock):
    site = site_of(people)
    decide(site, "none", since=date(2026, 11, 1), route="reclassification")
    clock.shift(timedelta(days=60))
    statement = decide(site, since=date(2026, 4, 1))
    assert lines(statement) == [("2026-04-01", 214, "1050.78")]
    assert bands_on(site, 2026, 11, 1) == ("3", "none")
    assert bands_on(site, 2027, 3, 1) == ("none", "none")
    assert statement.band_change.startswith("None")


def test_the_same_decision_twice_pays_once(people):
    site = site_of(people)
    decide(site)
    assert decide(site).total_gbp == 0


def test_the_estimate_before_a_decision_is_the_statement_after_it(people):
    site = site_with_two_suppliers(people)
    corrections = (Correction(date(2022, 4, 1), Band.TWO),)
    decision = Decision(
        route=Route.DISPUTE, decided_date=timezone.localdate(), corrections=corrections
    )
    shown = estimate_panel(estimate(site, decision)).body
    assert "£90,873.29" in shown
    assert "Pretend Energy Ltd" in shown
    assert not Statement.objects.exists()
    assert decide(site).total_gbp == Decimal("90873.29")


_FIRST = date(2025, 1, 1)
_DAYS = st.dates(_FIRST, date(2026, 12, 21))
_EVENTS = st.lists(
    st.tuples(st.sampled_from(["decide", "decide", "switch", "pay"]), _DAYS), min_size=2, max_size=6
)


@settings(max_examples=12)
@given(events=_EVENTS)
def test_whatever_happens_the_statements_pay_each_day_once_to_its_own_registrant(
    people, clock, events
):
    clock.move_to(datetime(2026, 12, 21, 10, tzinfo=UTC))
    with transaction.atomic():
        site = site_of(people, band="4", since=_FIRST)
        days = [_FIRST + timedelta(days=n) for n in range(730)]
        band, holder = dict.fromkeys(days, 4), dict.fromkeys(days, people.supplier)
        for event, start in events:
            later = [day for day in days if day >= start]
            if event == "decide":
                lowest = max(1, min(band.values()) - 1)
                decide(site, str(lowest), since=start)
                band |= dict.fromkeys(later, lowest)
            elif event == "switch":
                other = (
                    people.other_supplier if holder[start] == people.supplier else people.supplier
                )
                change_registrant(site, other, start)
                holder |= dict.fromkeys(later, other)
            for statement in site.statements.filter(original=None)[:1]:
                act(statement, "check_again", people.distributor)
            if event == "pay":
                for statement in site.statements.filter(state="calculated"):
                    pay(statement, people.distributor)
        _check_against_a_day_by_day_sum(site, band, holder)
        transaction.set_rollback(True)


def _check_against_a_day_by_day_sum(site, band, holder):
    charges, paid = published_charges(GspGroup.L), {}
    for statement in site.statements.all():
        stored = StatementLine.objects.filter(share__statement=statement).select_related("share")
        assert statement.total_gbp == sum(row.amount_gbp for row in stored)
        assert statement.total_gbp == sum(share.payable_gbp for share in statement.shares.all())
        for row in stored:
            pence = (row.billed_p_day - row.correct_p_day) * (-1 if row.reverses else 1)
            count = (row.end_date - row.start_date).days + 1
            assert abs(row.amount_gbp * 100 - pence * count) <= Decimal("0.5")
            for day in (row.start_date + timedelta(days=n) for n in range(count)):
                paid[day, row.share.payee_id] = paid.get((day, row.share.payee_id), 0) + pence

    def rate(day, number):
        return charges.rate(ChargingYear.containing(day), Tariff.HV, Band(str(number))).fixed_p_day

    due = {(day, holder[day].organisation_id): rate(day, 4) - rate(day, band[day]) for day in band}
    assert {key: p for key, p in paid.items() if p} == {key: p for key, p in due.items() if p}


def test_a_settled_dispute_shows_its_statement_and_keeps_itself_from_the_registrant(people, client):
    dispute = dispute_in("settled", people)
    statement = Statement.objects.get(source=dispute)
    answer = api_as(people.customer).get(f"/api/v1/disputes/{dispute}/").json()
    assert answer["rebate"]["total_gbp"] == "90873.28"
    client.force_login(people.customer)
    assert statement.get_absolute_url() in client.get(dispute.get_absolute_url()).text
    client.force_login(people.supplier)
    for url in (statement.get_absolute_url(), statement.site.get_absolute_url()):
        page = client.get(url)
        assert page.status_code == 200
        assert dispute.reference not in page.text


def test_both_parties_and_the_committee_see_what_is_at_stake(people, client):
    committee = make_committee()
    dispute, _ = heard("voting", people, committee)
    for person in (people.customer, people.distributor, committee.quorum[0]):
        client.force_login(person)
        page = client.get(dispute.get_absolute_url()).text
        assert "What is at stake" in page
        assert "£90,873.28" in page


def test_a_registrant_that_was_undercharged_takes_nothing_from_anothers_rebate(people):
    november, december = date(2026, 11, 1), date(2026, 12, 1)
    billed = [
        Finding(from_date=november, to_date=date(2026, 11, 30), tariff=Tariff.HV, band=Band.THREE),
        Finding(from_date=december, tariff=Tariff.HV, band=Band.ONE),
    ]
    site = site_of(people, billed=billed)
    change_registrant(site, people.other_supplier, december)
    statement = decide(site, since=november)
    assert lines(statement) == [
        ("2026-11-01", 30, "147.31"),  # 1,016.12 - 525.10
        ("2026-12-01", 31, "-70.21"),  # 298.61 - 525.10
    ]
    assert payable(statement) == {"Mockup Power Ltd": "147.31", "Pretend Energy Ltd": "0.00"}
    headline = Extract(statement).headline
    assert headline.startswith("The lines come to £77.10.")
    assert headline.endswith("so £147.31 is payable.")


def test_a_site_that_cannot_be_priced_again_holds_up_no_other_and_is_retried(people, monkeypatch):
    broken, sound = (decide(site_of(people), since=date(2026, 12, 1)) for _ in range(2))
    for statement in (broken, sound):
        change_registrant(statement.site, people.other_supplier, date(2026, 12, 1))
    bring_up_to_date = statements.bring_up_to_date

    def fail_for_one(*, site, **others):
        if site == broken.site:
            raise OSError
        return bring_up_to_date(site=site, **others)

    with monkeypatch.context() as patch:
        patch.setattr(statements, "bring_up_to_date", fail_for_one)
        assert run_timers(timezone.now())["failures"] == 1
    # (1,016.12 - 525.10) x 31 days.
    assert payable(broken) == {"Mockup Power Ltd": "152.22"}
    assert payable(sound) == {"Pretend Energy Ltd": "152.22"}
    assert not run_timers(timezone.now())["failures"]
    assert payable(broken) == {"Pretend Energy Ltd": "152.22"}
