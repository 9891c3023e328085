"""Expected sums are worked from the published rates, which are written out beside them."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rebates.published import published_charges
from schedule32 import lines as sums
from schedule32.backdating import Correction, Decision, Route, rebate_window
from schedule32.billing import BilledSite, Stretch
from schedule32.charges import Charges, ChargingYear, Rate
from schedule32.errors import InputError
from schedule32.pricing import EHV_AGAINST_RESIDUAL, NO_CHARGE_BACK, price
from schedule32.terms import Band, GspGroup, Tariff

day = date.fromisoformat


def decision(since, decided, band="2", route=Route.DISPUTE, to_tariff=None, **dates):
    correction = Correction(day(since), Band(band), to_tariff and Tariff(to_tariff))
    dates = {name: day(value) for name, value in dates.items()}
    return Decision(route=route, decided_date=day(decided), corrections=(correction,), **dates)


def priced(decided, area="_L", tariff="hv", billed="3", mpans=1, **options):
    scottish = area in ("_N", "_P")
    site = BilledSite.always_in(Tariff(tariff), Band(billed), in_scotland=scottish, mpans=mpans)
    return price(decided, site, published_charges(GspGroup(area)), **options)


def with_history(decided, *history, **options):
    stretches = tuple(
        Stretch(day(start), day(end), Tariff.HV, Band(band), registrant)
        for start, end, band, registrant in history
    )
    site = BilledSite(history=stretches, in_scotland=False)
    return price(decided, site, published_charges(GspGroup.L), **options)


def amounts(rebate):
    return [str(line.amount_gbp) for line in rebate.lines]


def test_the_south_west_example_comes_to_90873_28():
    rebate = priced(decision("2022-04-01", "2026-12-21"))
    assert (rebate.from_date, rebate.to_date) == (day("2022-04-01"), day("2026-12-31"))
    assert (rebate.total_gbp, rebate.capped, rebate.warnings) == (Decimal("90873.28"), False, ())
    assert [line.days for line in rebate.lines] == [365, 366, 365, 365, 275]


def test_the_scottish_example_is_capped_and_says_what_was_cut_off():
    rebate = priced(decision("2022-04-01", "2027-10-15", "3"), "_N", "lv", "4")
    assert (rebate.from_date, rebate.to_date) == (day("2022-10-15"), day("2027-10-31"))
    assert (rebate.total_gbp, rebate.capped) == (Decimal("28344.74"), True)
    assert "cuts off 197 days, 1 April 2022 to 14 October 2022" in str(rebate.working)
    first = rebate.lines[0]
    assert rebate.cut_off_gbp == round((first.billed.p_day - first.correct.p_day) * 197 / 100, 2)


@pytest.mark.parametrize(
    ("since", "decided", "in_scotland", "starts", "capped"),
    [
        ("2022-06-10", "2028-06-10", False, "2022-06-10", False),
        ("2022-06-09", "2028-06-10", False, "2022-06-10", True),
        ("2022-06-10", "2027-06-10", True, "2022-06-10", False),
        ("2022-06-09", "2027-06-10", True, "2022-06-10", True),
        ("2022-04-01", "2028-02-29", True, "2023-02-28", True),
        ("2019-01-01", "2026-12-21", False, "2022-04-01", False),
    ],
)
def test_the_caps_hold_to_the_day(since, decided, in_scotland, starts, capped):
    window = rebate_window(decision(since, decided), in_scotland=in_scotland)
    assert (window.from_date, window.capped) == (day(starts), capped)


@pytest.mark.parametrize(("setting", "starts"), [(False, "2022-10-15"), (True, "2022-06-01")])
def test_a_setting_counts_the_cap_from_the_first_request(setting, starts):
    decided = decision("2022-04-01", "2027-10-15", first_request_date="2027-06-01")
    window = rebate_window(decided, in_scotland=True, cap_from_first_request=setting)
    assert window.from_date == day(starts)


@pytest.mark.parametrize("route", Route)
def test_only_disputes_and_settlements_are_capped(route):
    window = rebate_window(decision("2022-04-01", "2029-01-31", route=route), in_scotland=False)
    assert window.capped == (route in (Route.DISPUTE, Route.SETTLEMENT))
    assert window.to_date == day("2029-01-31")


def test_on_the_other_grounds_nothing_is_due_before_the_certificate_came():
    rebate = priced(decision("2022-04-01", "2026-12-21", received_date="2026-12-01"))
    assert amounts(rebate) == ["152.22"]  # (1016.12 − 525.10) × 31


def test_lines_break_at_a_change_of_registrant_and_nowhere_needless():
    rebate = with_history(
        decision("2023-04-01", "2024-03-05"),
        ("2022-04-01", "2023-06-30", "3", 1),
        ("2023-07-01", "2024-02-28", "3", 1),
        ("2024-02-29", "2031-03-31", "3", 2),
    )
    # (10862.94 − 5010.97) × 334 and × 32, across a leap day
    assert rebate.payable == {1: Decimal("19545.58"), 2: Decimal("1872.63")}
    assert [line.days for line in rebate.lines] == [334, 32]


def test_the_bands_can_differ_either_side_of_april_2026():
    corrections = (
        Correction(day("2026-03-01"), Band.TWO),
        Correction(day("2026-04-01"), Band.THREE),
    )
    rebate = with_history(
        Decision(route=Route.DISPUTE, decided_date=day("2026-04-10"), corrections=corrections),
        ("2022-04-01", "2026-03-31", "3", 1),
        ("2026-04-01", "2031-03-31", "2", 1),
    )
    assert amounts(rebate) == ["203.65", "-147.31"]  # 656.93 × 31, and −491.02 × 30


@pytest.mark.parametrize(("billed", "correct", "amount"), [("3", "2", "0.01"), ("2", "3", "-0.01")])
def test_half_a_penny_rounds_up(billed, correct, amount):
    year = ChargingYear(2026)
    rates = {
        (year, Tariff.HV, Band.THREE): Rate(Decimal("0.50"), "invented"),
        (year, Tariff.HV, Band.TWO): Rate(Decimal("0.00"), "invented"),
    }
    site = BilledSite.always_in(Tariff.HV, Band(billed), in_scotland=False)
    rebate = price(decision("2026-06-30", "2026-06-30", correct), site, Charges(GspGroup.L, rates))
    assert amounts(rebate) == [amount]


def test_each_aggregated_mpan_pays_its_own_fixed_charge_and_a_capacity_site_pays_one():
    decided = decision("2024-04-01", "2025-03-31")
    assert amounts(priced(decided, "_H", "lv-aggregated", mpans=3)) == ["220.39"] * 3  # 60.38 × 365
    assert amounts(priced(decided, "_H", "lv", mpans=3)) == ["2342.79"]  # 641.86 × 365


def test_a_move_onto_capacity_swaps_every_mpans_charge_for_one():
    decided = decision("2024-04-01", "2024-04-10", "1", to_tariff="lv")
    rebate = priced(decided, "_H", "lv-aggregated", "4", mpans=2)
    assert amounts(rebate) == ["-77.31", "95.92"]  # (319.72 − 577.41) × 30, and 319.72 × 30
    assert any("tariff changes" in warning for warning in rebate.warnings)


def test_an_ehv_site_is_priced_on_its_residual():
    rebate = priced(decision("2023-04-01", "2024-03-31"), "_C", "ehv")
    assert amounts(rebate) == ["29570.79"]  # (12140.32 − 4060.87) × 366


def test_a_move_from_hv_to_ehv_compares_residual_with_residual():
    rebate = priced(decision("2024-04-01", "2024-04-01", "1", to_tariff="ehv"), "_H")
    assert rebate.lines[0].billed.p_day == Decimal("16100.24") - Decimal("209.66")
    assert EHV_AGAINST_RESIDUAL in rebate.working.readings


def test_missing_charges_are_never_zero():
    rebate = priced(decision("2022-04-01", "2026-12-21"), "_C", "ehv")
    assert (rebate.total_gbp, rebate.lines) == (None, ())
    assert "London (_C) are missing for 2022/23." in rebate.summary


def test_days_with_nothing_recorded_as_billed_are_named():
    rebate = with_history(
        decision("2026-04-01", "2026-12-21"), ("2026-12-01", "2031-03-31", "3", 1)
    )
    assert amounts(rebate) == ["152.22"]
    assert "1 April 2026 to 30 November 2026" in rebate.warnings[0]


def test_where_the_residual_turns_negative_the_rebate_is_the_fixed_charge_and_warns():
    rebate = priced(decision("2024-04-01", "2026-12-21"), "_H")
    assert amounts(rebate) == ["28390.83", "0.00", "0.00"]  # (16100.24 − 8321.93) × 365
    assert "needs red, amber and green consumption for 2025/26 and 2026/27" in rebate.warnings[0]
    assert sums.unit_rate_effect(rebate.lines) is None


def test_consumption_shows_the_unit_rate_effect_beside_the_rebate():
    used = sums.Consumption(Decimal(100_000), Decimal(400_000), Decimal(500_000))
    years = {ChargingYear(2025): used, ChargingYear(2026): used}
    rebate = priced(decision("2024-04-01", "2026-12-21"), "_H", consumption=years)
    # red alone differs: (0.435 − 0.752) and (0.191 − 0.377) p/kWh
    assert sums.unit_rate_effect(rebate.lines) == Decimal("-503.00")
    assert rebate.total_gbp == Decimal("28390.83")
    assert "£503.00 higher" in rebate.warnings[0]


def test_the_transmission_residual_is_shown_apart_for_the_years_it_has():
    rebate = priced(decision("2022-04-01", "2024-03-31"))
    # (109.135702 − 55.583289) × 366
    assert sums.transmission_indication(rebate.lines) == Decimal("19600.18")
    assert "not yet banded in 2022/23" in sums.transmission_note(rebate.lines)


@pytest.mark.parametrize("route", [Route.DISPUTE, Route.SETTLEMENT, Route.RECLASSIFICATION])
def test_a_negative_rebate_is_shown_and_not_charged_back(route):
    rebate = priced(decision("2026-04-01", "2026-04-02", "none", route), "_H")
    assert (rebate.total_gbp, rebate.payable) == (Decimal("-73.11"), {None: 0})  # −243.69 × 30
    assert NO_CHARGE_BACK in rebate.working.readings


def test_a_lower_band_that_costs_more_is_a_charge_from_the_day_of_notice():
    decided = decision(
        "2025-05-01", "2025-07-25", "1", Route.REALLOCATION, notified_date="2025-07-22"
    )
    rebate = priced(decided, "_H", "lv-aggregated", "2")
    assert (rebate.is_charge, rebate.from_date) == (True, day("2025-07-22"))
    assert rebate.payable == {None: Decimal("-0.77")}  # −7.66 × 10


def test_a_higher_band_that_costs_less_is_a_rebate_from_the_request():
    decided = decision("2025-05-01", "2025-07-25", "2", Route.REALLOCATION)
    rebate = priced(decided, "_H", "lv-aggregated", "1")
    assert (rebate.is_charge, amounts(rebate)) == (False, ["7.05"])  # 7.66 × 92


def test_a_return_to_final_demand_is_charged_from_the_day_of_notice():
    rebate = priced(
        decision("2024-06-01", "2024-09-21", "1", Route.RETURN_TO_FINAL_DEMAND), "_H", billed="none"
    )
    assert rebate.payable == {None: Decimal("-313.07")}  # (209.66 − 3340.40) × 10


def test_a_decision_on_the_band_leaves_non_final_demand_days_alone():
    rebate = with_history(
        decision("2026-10-01", "2026-12-21"),
        ("2022-04-01", "2026-10-31", "3", 1),
        ("2026-11-01", "2031-03-31", "none", 1),
    )
    assert amounts(rebate) == ["152.22"]


def test_days_that_were_never_charged_back_cannot_be_rebated_later():
    unpaid = priced(decision("2026-10-01", "2026-12-01", "4"))
    assert amounts(priced(decision("2026-12-01", "2026-12-21"), earlier=[unpaid])) == ["152.22"]


def test_a_case_waits_while_an_earlier_one_on_the_same_days_is_unpriced():
    waiting = priced(decision("2022-04-01", "2026-12-01"), "_C", "ehv")
    later = priced(decision("2026-12-01", "2026-12-21", "1"), "_C", "ehv", earlier=[waiting])
    assert later.total_gbp is None


def test_a_change_cannot_start_after_its_decision():
    with pytest.raises(InputError, match="after the decision"):
        decision("2027-01-01", "2026-12-21")


DAYS = st.dates(day("2022-04-01"), day("2028-03-31"))
BANDS = st.sampled_from([Band.ONE, Band.TWO, Band.THREE, Band.FOUR])


@st.composite
def histories(draw):
    starts = sorted({day("2022-04-01"), *draw(st.lists(DAYS, max_size=5)), day("2031-04-01")})
    return tuple(
        Stretch(start, end - timedelta(1), Tariff.HV, draw(BANDS), draw(st.integers(1, 2)))
        for start, end in pairwise(starts)
    )


@st.composite
def decisions(draw):
    since, decided = sorted([draw(DAYS), draw(DAYS)])
    route = draw(st.sampled_from([Route.DISPUTE, Route.REALLOCATION]))
    return Decision(
        route=route, decided_date=decided, corrections=(Correction(since, draw(BANDS)),)
    )


def days_of(start, end):
    return [start + timedelta(offset) for offset in range((end - start).days + 1)]


@given(histories(), decisions(), st.sampled_from(GspGroup))
def test_lines_add_up_to_a_day_by_day_sum_and_count_each_day_once(history, decided, area):
    charges, band = published_charges(area), decided.corrections[0].band
    rebate = price(decided, BilledSite(history=history, in_scotland=False), charges)
    pence = {}
    for today in days_of(rebate.from_date, rebate.to_date):
        billed = next(s.band for s in history if s.start_date <= today <= s.end_date)
        if billed is not band:
            year = ChargingYear.containing(today)
            paid, due = (charges.rates[year, Tariff.HV, b].fixed_p_day for b in (billed, band))
            pence[today] = paid - due
    covered = [days_of(line.start_date, line.end_date) for line in rebate.lines]
    assert [today for days in covered for today in days] == list(pence)
    for line, days in zip(rebate.lines, covered, strict=True):
        assert abs(line.amount_gbp * 100 - sum(pence[today] for today in days)) <= Fraction(1, 2)
    assert rebate.total_gbp == sum(line.amount_gbp for line in rebate.lines)


@given(histories(), st.lists(decisions(), min_size=2, max_size=3))
def test_however_cases_overlap_each_day_is_priced_from_where_the_last_left_it(history, cases):
    site, earlier, paid_for = BilledSite(history=history, in_scotland=False), [], {}
    for decided in cases:
        earlier.append(price(decided, site, published_charges(GspGroup.L), earlier=earlier))
        for line in earlier[-1].paid_lines:
            for today in days_of(line.start_date, line.end_date):
                billed = next(s.band for s in history if s.start_date <= today <= s.end_date)
                assert line.billed.band is paid_for.get(today, billed)
                paid_for[today] = line.correct.band


@given(st.lists(histories(), min_size=2, max_size=4), decisions())
def test_supplements_always_bring_what_was_issued_to_what_is_due(versions, decided):
    issued = []
    for history in versions:
        site = BilledSite(history=history, in_scotland=False)
        due = price(replace(decided, route=Route.DISPUTE), site, published_charges(GspGroup.L))
        issued += sums.difference(issued=issued, due=due.lines)
        assert sums.total(issued) == due.total_gbp
        assert sums.difference(issued=issued, due=due.lines) == ()


def test_days_with_no_record_of_billing_are_named_and_not_priced():
    rebate = with_history(
        decision("2026-04-01", "2026-08-10"),
        ("2026-05-01", "2026-05-31", "3", 1),
        ("2026-07-01", "2026-07-30", "3", 1),
    )
    assert amounts(rebate) == ["152.22", "147.31"]  # (1016.12 − 525.10) × 31 and × 30
    assert [note.split(" billed from ")[1].split(",")[0] for note in rebate.notes] == [
        "1 April 2026 to 30 April 2026",
        "1 June 2026 to 30 June 2026",
        "31 July 2026 to 31 August 2026",
    ]


def test_paying_for_one_aggregated_mpan_leaves_the_others_still_owed():
    decided = decision("2026-12-01", "2026-12-21")
    both = BilledSite.always_in(Tariff.LV_AGGREGATED, Band.THREE, in_scotland=False, mpans=2)
    charges = published_charges(GspGroup.L)
    first = price(decided, replace(both, history=both.history[:1]), charges)
    second = price(decided, both, charges, earlier=[first])
    third = price(decided, both, charges, earlier=[first, second])
    assert [[(line.meter, line.days) for line in each.lines] for each in (first, second)] == [
        [("MPAN 1", 31)],
        [("MPAN 2", 31)],
    ]
    assert (third.total_gbp, third.summary[:14]) == (0, "Nothing is due")


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        ([], "must name a band"),
        ([("2026-05-01", None), ("2026-04-01", None)], "in date order"),
        ([("2026-04-01", None), ("2026-04-01", None)], "must not overlap"),
        ([("2026-04-01", "2026-05-01"), ("2026-05-01", None)], "must not overlap"),
        ([("2026-04-01", "2026-03-31")], "cannot end before it starts"),
    ],
)
def test_a_decision_gives_each_day_one_band(periods, words):
    corrections = tuple(
        Correction(day(start), Band.TWO, end_date=end and day(end)) for start, end in periods
    )
    with pytest.raises(InputError, match=words):
        Decision(route=Route.DISPUTE, decided_date=day("2026-12-21"), corrections=corrections)


@pytest.mark.parametrize("kwh", ["-1", "1e12", "NaN", "Infinity"])
def test_impossible_consumption_is_never_priced(kwh):
    with pytest.raises(InputError, match="from 0 to 999,999,999,999"):
        sums.Consumption(Decimal(0), Decimal(0), Decimal(kwh))
