from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schedule32.bands import (
    Boundaries,
    PriceControlPeriod,
    band_of,
    periods_between,
    quantity,
    recorded_figure,
)
from schedule32.errors import InputError
from schedule32.terms import Group

HV = Boundaries(Group.HV, 500, 1100, 2000)
HAIR = Fraction(1, 10**12)


@pytest.mark.parametrize(
    ("figure", "band"),
    [(0, "1"), (500, "1"), (500 + HAIR, "2"), (1100, "2"), (1101, "3"), (2000, "3"), (2001, "4")],
)
def test_a_band_is_above_its_lower_boundary_and_up_to_its_upper(figure, band):
    assert band_of(figure, HV).band == band


def test_equal_boundaries_leave_the_band_between_them_empty():
    tied = Boundaries(Group.HV, 500, 500, 2000)
    assert [band_of(figure, tied).band for figure in (500, 501)] == ["1", "3"]


def test_a_placement_says_how_far_the_next_bands_are_and_why():
    placed = band_of(Decimal("1200.5"), HV)
    assert (placed.to_band_below, placed.to_band_above) == (100.5, 799.5)
    assert str(placed.working) == (
        "1,200.5 kVA is in band 3, which is for sites of more than 1,100 and up to 2,000 kVA."
    )
    assert (band_of(1, HV).to_band_below, band_of(9000, HV).to_band_above) == (None, None)


@pytest.mark.parametrize("figure", [-1, Decimal("NaN"), Decimal("Infinity")])
def test_an_impossible_figure_has_no_band(figure):
    with pytest.raises(InputError, match="kVA"):
        band_of(figure, HV)


def test_boundaries_must_rise():
    with pytest.raises(InputError, match="rising order"):
        Boundaries(Group.HV, 500, 400, 2000)


@given(st.sampled_from(HV.limits), st.fractions(-1, 1), st.sampled_from([1, HAIR]))
def test_a_recorded_figure_stays_in_the_exact_figure_s_band(limit, offset, scale):
    exact = limit + offset * scale
    assert band_of(recorded_figure(exact), HV).band == band_of(exact, HV).band
    assert 0 <= Fraction(recorded_figure(exact)) - exact < Fraction(1, 10**6)


def test_a_figure_just_over_a_boundary_is_never_shown_as_the_boundary():
    assert quantity(Decimal("1100.001"), "kVA") == "1,100.001 kVA"
    assert quantity(1100, "kVA") == "1,100 kVA"


@pytest.mark.parametrize(
    ("day", "year"),
    [
        (date(2022, 4, 1), 2022),
        (date(2026, 3, 31), 2022),
        (date(2026, 4, 1), 2026),
        (date(2031, 3, 31), 2026),
        (date(2031, 4, 1), 2031),
    ],
)
def test_a_period_runs_from_april_to_march(day, year):
    period = PriceControlPeriod.containing(day)
    assert period.year == year
    assert day in (period.start_date, period.end_date)


def test_there_is_no_period_before_2022_or_from_an_odd_year():
    with pytest.raises(InputError, match="before bands began"):
        PriceControlPeriod.containing(date(2022, 3, 31))
    with pytest.raises(InputError, match="starts in 2025"):
        PriceControlPeriod(2025)


@pytest.mark.parametrize(
    ("year", "dates"),
    [
        (2022, ["2020-07-01", "2020-09-30", "2020-10-31", "2020-12-31"]),
        (2026, ["2024-01-01", "2024-03-31", "2024-04-30", "2024-06-30"]),
    ],
)
def test_a_period_works_out_the_dates_of_its_review(year, dates):
    review = PriceControlPeriod(year).review
    found = review.snapshot_month, review.data_due_date, review.boundaries_due_date
    assert [str(day) for day in (*found, review.lists_due_date)] == dates


def test_a_span_touches_each_period_in_which_it_has_a_day():
    assert [p.year for p in periods_between(date(2020, 1, 1), date(2026, 4, 1))] == [2022, 2026]
    assert periods_between(date(2020, 1, 1), date(2022, 3, 31)) == []
