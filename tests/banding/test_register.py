from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from random import Random

import pytest

from banding import actions, queries
from banding.models import Allocation, Record, ReviewedBoundaries, Site
from banding.spans import Finding
from casework.models import Organisation
from schedule32.errors import InputError
from schedule32.terms import Band, Classification, Group, Tariff
from tests.support.sites import make_site, new_mpan, published_distributor

pytestmark = pytest.mark.django_db
NOW = datetime(2026, 12, 21, 12, tzinfo=UTC)
BEFORE_THE_NEW_PERIOD = datetime(2026, 1, 15, 12, tzinfo=UTC)


def decide(site, *findings, now=NOW, effective=date(2027, 1, 1)):
    actions.apply_decision(
        site=site,
        findings=findings,
        effective_date=effective,
        paragraph="7.17",
        reference="D-1",
        now=now,
    )


def outline(spans):
    return [(str(span.from_date), str(span.to_date), span.band.value) for span in spans]


def supplier(code):
    return Organisation.objects.create(kind="supplier", name=code, code=code)


def test_a_decision_corrects_the_past_and_bills_the_new_band_from_its_effective_date():
    site = make_site(band=3)
    decide(site, Finding(from_date=date(2023, 6, 1), band=Band.TWO))
    assert outline(queries.billed_history(site)) == [
        ("2022-04-01", "2026-03-31", "3"),
        ("2026-04-01", "2026-12-31", "3"),
        ("2027-01-01", "2031-03-31", "2"),
    ]
    assert outline(queries.correct_history(site, to_date=date(2026, 12, 31))) == [
        ("2022-04-01", "2023-05-31", "3"),
        ("2023-06-01", "2026-03-31", "2"),
        ("2026-04-01", "2026-12-31", "2"),
    ]


def test_a_second_decision_replaces_the_first_ones_correction_and_keeps_what_was_billed():
    site = make_site(band=4)
    decide(site, Finding(from_date=date(2026, 6, 1), band=Band.THREE))
    decide(site, Finding(from_date=date(2026, 5, 1), band=Band.TWO))
    days = date(2026, 5, 1), date(2026, 12, 31)
    assert {span.band for span in queries.correct_history(site, *days)} == {Band.TWO}
    assert outline(queries.billed_history(site, *days)) == [("2026-05-01", "2026-12-31", "4")]


def test_a_replaced_period_is_kept():
    site = make_site(band=3)
    decide(site, Finding(from_date=date(2026, 6, 1), band=Band.TWO))
    old = Allocation.objects.get(superseded_at=NOW)
    assert (old.band, old.from_date, old.to_date) == ("3", date(2026, 4, 1), date(2031, 3, 31))


def test_a_decision_invents_no_days_before_the_site_was_connected():
    site = make_site(since=date(2026, 7, 1))
    decide(site, Finding(from_date=date(2020, 1, 1), band=Band.ONE))
    corrected = queries.correct_history(site, to_date=date(2026, 12, 31))
    assert outline(corrected) == [("2026-07-01", "2026-12-31", "1")]


@pytest.mark.parametrize(
    ("decided", "expected"),
    [
        ({"band": Band.TWO}, Band.THREE),
        ({"band": Band.NONE}, Band.NONE),
        # 450 kVA is above 2022's first HV boundary of 422, and below 2026's of 500.
        ({"band": Band.TWO, "figure": Decimal(450)}, Band.ONE),
        ({"band": Band.FOUR, "tariff": Tariff.LV}, Band.FOUR),
    ],
)
def test_a_decision_reaches_a_period_yet_to_start_only_if_it_changes_the_facts(decided, expected):
    site = make_site(band=3)
    finding = Finding(from_date=date(2025, 6, 1), **decided)
    decide(site, finding, now=BEFORE_THE_NEW_PERIOD, effective=date(2026, 2, 1))
    assert queries.billed_on(site, date(2026, 3, 31)).band == decided["band"]
    assert queries.billed_on(site, date(2026, 4, 1)).band == expected


def test_no_residual_means_a_non_final_demand_site():
    site = make_site()
    decide(site, Finding(from_date=date(2026, 12, 1), band=Band.NONE))
    found = queries.allocation_on(site, date(2026, 12, 1))
    assert found.classification is Classification.NON_FINAL_DEMAND


def test_any_run_of_decisions_agrees_with_a_day_by_day_record_and_never_overlaps():
    random, first = Random(32), date(2026, 4, 1)
    site = make_site(band=4, since=first)
    days = [first + timedelta(n) for n in range(60)]
    billed, correct = dict.fromkeys(days, "4"), dict.fromkeys(days, "4")
    for _ in range(15):
        start, end = sorted(random.choices(days, k=2))
        effective, band = random.choice(days), random.choice(list(Band))
        decide(site, Finding(from_date=start, to_date=end, band=band), effective=effective)
        correct |= {day: band for day in days if start <= day <= end}
        billed |= {day: band for day in days if max(start, effective) <= day <= end}
    for expected, history in ((billed, queries.billed_history), (correct, queries.correct_history)):
        spans = history(site)
        assert [[s.band for s in spans if s.from_date <= day <= s.to_date] for day in days] == [
            [expected[day]] for day in days
        ]
    corrections = site.allocations.filter(record=Record.CORRECTION)
    assert all(corrections.on(day).count() <= 1 for day in days)


def test_a_registrant_can_be_corrected_for_some_months_in_the_middle():
    first, second = supplier("AAAA"), supplier("BBBB")
    site = make_site(registrant=first)
    actions.correct_registrant(
        site=site, registrant=second, from_date=date(2024, 1, 1), to_date=date(2024, 2, 29), now=NOW
    )
    assert [(r.registrant, r.from_date, r.to_date) for r in queries.registrations(site)] == [
        (first, date(2022, 4, 1), date(2023, 12, 31)),
        (second, date(2024, 1, 1), date(2024, 2, 29)),
        (first, date(2024, 3, 1), None),
    ]
    assert queries.registrant_on(site, date(2024, 2, 29)) == second


def test_a_bill_fills_only_the_days_that_the_register_lacks():
    site = make_site(band=3, since=date(2026, 4, 1))
    bill = Finding(from_date=date(2024, 1, 1), tariff=Tariff.HV, band=Band.FOUR)
    actions.fill_billed_history(site=site, billed=[bill], now=NOW)
    assert outline(queries.billed_history(site)) == [
        ("2024-01-01", "2026-03-31", "4"),
        ("2026-04-01", "2031-03-31", "3"),
    ]


def test_a_site_is_found_by_any_spelling_of_its_mpan():
    site = make_site()
    core = site.lead_meter
    assert queries.find_site(f"S 00 845 N12 {core[:2]} {core[2:6]}-{core[6:]}") == site
    assert queries.find_site(new_mpan()) is None


def test_a_meter_cannot_be_on_two_sites_and_nothing_is_half_saved():
    site = make_site()
    with pytest.raises(InputError, match="already on the register"):
        make_site(mpan=site.lead_meter)
    assert Site.objects.count() == 1


def test_scotland_follows_the_gsp_group_and_not_the_mpan():
    assert make_site(distributor=published_distributor("24"), gsp_group="_N").in_scotland
    assert not make_site(distributor=published_distributor("18"), gsp_group="_F").in_scotland


def test_an_mpan_names_its_distributor():
    actions.ensure_distributors()
    assert queries.distributor_for(new_mpan("52")).name == "Grid Line Power Networks"
    with pytest.raises(InputError, match="no distributor has the id 99"):
        queries.distributor_for(new_mpan("99"))


def test_boundaries_from_a_review_are_preferred_to_those_that_ship():
    assert queries.boundaries_for(2026)[Group.HV].limits == (500, 1100, 2000)
    ReviewedBoundaries.objects.create(period=2026, group="hv", p40=1, p70=2, p85=3)
    assert queries.boundaries_for(2026)[Group.HV].limits == (1, 2, 3)
    with pytest.raises(InputError, match="No boundaries"):
        queries.boundaries_for(2031)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (lambda: {"registrant": published_distributor()}, "neither a Supplier nor"),
        (lambda: {"to_date": date(2025, 3, 31)}, "ends before it starts"),
        (lambda: {"meter": make_site().lead_meter}, "not one of this site's meters"),
    ],
)
def test_a_faulty_correction_leaves_the_rebate_with_the_same_registrant(changes, words):
    first = supplier("FRST")
    site = make_site(registrant=first)
    correction = {"registrant": supplier("NEXT"), "from_date": date(2025, 4, 1)} | changes()
    with pytest.raises(InputError, match=words):
        actions.correct_registrant(site=site, now=NOW, **correction)
    held = site.meters.get().registrations
    assert list(held.values_list("registrant", "to_date")) == [(first.pk, None)]
