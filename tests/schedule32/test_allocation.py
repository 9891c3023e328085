from datetime import date
from fractions import Fraction

import pytest

from schedule32.allocation import (
    SINGLE_SITE,
    Meter,
    NoUsableFigureError,
    allocate,
    snapshot_figure,
    window,
)
from schedule32.bands import Boundaries
from schedule32.errors import InputError
from schedule32.terms import Group

AS_OF = date(2024, 1, 31)
HV = Boundaries(Group.HV, 500, 1100, 2000)
LV = Boundaries(Group.LV_NO_MIC, 3986, 13677, 27543)


def latest(*figures):
    """A history that ends in January 2024."""
    return dict(zip(reversed(window(AS_OF)), figures, strict=False))


def outcome(boundaries, *meters):
    found = allocate(meters, boundaries=boundaries, as_of=AS_OF)
    return found.figure, found.basis, found.months, found.band


def test_the_window_is_the_24_months_that_end_with_the_month_given():
    months = window(AS_OF)
    assert (months[0], months[-1], len(set(months))) == (date(2022, 2, 1), date(2024, 1, 1), 24)


@pytest.mark.parametrize(
    ("meter", "expected"),
    [
        (Meter(history=latest(*[400] * 12, *[600] * 12), mic_kva=400), (500, "4.1(a)", 24, "1")),
        (Meter(history=latest(501, *[500] * 23)), (Fraction(12001, 24), "4.1(a)", 24, "2")),
        (Meter(history=latest(*[1200] * 23)), (1200, "4.1(b)(i)", 23, "3")),
        (Meter(history=latest(0), estimate=3000), (0, "4.1(b)(i)", 1, "1")),
        (Meter(estimate=3000), (3000, "4.1(b)(ii)", 0, "4")),
        (Meter(mic_kva=400, estimate=2500), (400, "4.1(b)(i)", 0, "1")),
        (
            Meter(history={date(2022, 1, 1): 9, date(2024, 2, 1): 9}, estimate=600),
            (600, "4.1(b)(ii)", 0, "2"),
        ),
    ],
)
def test_a_site_with_a_capacity_takes_the_first_branch_of_4_1_that_has_data(meter, expected):
    assert outcome(HV, meter) == expected


@pytest.mark.parametrize(
    ("meter", "expected"),
    [
        (Meter("hh", latest(*[1000] * 24), annual_kwh=1), (12000, "4.2(a)(i)", 24, "2")),
        (Meter("hh", latest(*[2000] * 23)), (24000, "4.2(a)(ii)", 23, "3")),
        (Meter("hh", latest(*[100] * 12)), (1200, "4.2(a)(ii)", 12, "1")),
        (Meter("hh", latest(*[100] * 11), estimate=30000), (30000, "4.2(a)(iii)", 0, "4")),
        (Meter("hh", annual_kwh=5000), (5000, "4.2(a)(iii)", 0, "2")),
        (Meter("nhh", latest(*[9] * 24), eac_kwh=3986), (3986, "4.2(b)(i)", 0, "1")),
        (Meter("nhh", eac_kwh=0, default_eac_kwh=5000), (0, "4.2(b)(i)", 0, "1")),
        (Meter("nhh", default_eac_kwh=5000, estimate=1), (5000, "4.2(b)(ii)", 0, "2")),
        (Meter("nhh", estimate=14000), (14000, "4.2(b)(iii)", 0, "3")),
        (Meter(None, latest(*[100] * 24)), (1200, "4.2(a)(i)", 24, "1")),
        (Meter(None, latest(*[100] * 24), eac_kwh=5000), (5000, "4.2(b)(i)", 0, "2")),
    ],
)
def test_any_other_site_takes_the_first_branch_of_4_2_that_has_data(meter, expected):
    assert outcome(LV, meter) == expected


@pytest.mark.parametrize(
    ("boundaries", "meters"),
    [
        (HV, [Meter(eac_kwh=5000)]),
        (LV, [Meter("hh", latest(*[100] * 11))]),
        (LV, [Meter(eac_kwh=5000), Meter()]),
        (LV, []),
    ],
)
def test_missing_data_is_never_a_zero(boundaries, meters):
    with pytest.raises(NoUsableFigureError):
        outcome(boundaries, *meters)


def test_a_single_site_has_one_capacity_however_many_mpans_give_it():
    meters = Meter(history=latest(400, 700)), Meter(history=latest(400)), Meter()
    assert outcome(HV, *meters) == (550, "4.1(b)(i)", 2, "2")
    with pytest.raises(InputError, match="400 kVA and 700 kVA"):
        outcome(HV, Meter(mic_kva=400), Meter(mic_kva=700))


def test_a_single_site_s_consumption_is_the_sum_under_its_weakest_paragraph():
    meters = Meter("hh", latest(*[250] * 24)), Meter("nhh", default_eac_kwh=1000)
    assert outcome(LV, *meters) == (4000, "4.2(b)(ii)", 0, "2")
    assert SINGLE_SITE in allocate(meters, boundaries=LV, as_of=AS_OF).working.readings


def test_an_export_mpan_adds_nothing_and_needs_no_figure():
    own = Meter(eac_kwh=1000, mic_kva=400)
    for export in (Meter(direction="export"), Meter(eac_kwh=50000, mic_kva=9, direction="export")):
        assert outcome(LV, own, export) == (1000, "4.2(b)(i)", 0, "1")
        assert outcome(HV, export, own) == (400, "4.1(b)(i)", 0, "1")
        assert snapshot_figure([own, export], group=Group.LV_NO_MIC) == 1000
        assert snapshot_figure([export], group=Group.LV_NO_MIC) is None
        with pytest.raises(NoUsableFigureError, match="import MPAN"):
            outcome(LV, export)


def test_a_negative_figure_is_refused():
    with pytest.raises(InputError, match="negative"):
        outcome(HV, Meter(history=latest(600, -1)))


def test_an_allocation_explains_itself():
    found = allocate([Meter(history=latest(400, 700))], boundaries=HV, as_of=AS_OF)
    assert found.working.paragraph == "4.1(b)(i)"
    assert "averaged 550 kVA over 2 months. 550 kVA is in band 2" in str(found.working)


def test_boundaries_take_the_snapshot_and_never_an_average_or_estimate():
    assert snapshot_figure([Meter(history=latest(900), mic_kva=400)] * 2, group=Group.HV) == 400
    assert snapshot_figure([Meter(history=latest(900), estimate=1)], group=Group.HV) is None
    meters = [Meter(kind, annual_kwh=100, eac_kwh=20) for kind in ("hh", "nhh")]
    assert snapshot_figure(meters, group=Group.LV_NO_MIC) == 120
    assert snapshot_figure([Meter("nhh", default_eac_kwh=1)], group=Group.LV_NO_MIC) is None
