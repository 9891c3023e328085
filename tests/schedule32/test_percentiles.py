from decimal import Decimal
from fractions import Fraction
from math import ceil
from statistics import quantiles

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schedule32.errors import InputError
from schedule32.percentiles import Method, determine
from schedule32.terms import Group

FIGURES = st.lists(st.fractions(0, 5000, max_denominator=10), min_size=2, max_size=45)


def limits(figures, method=Method.LINEAR):
    return determine(figures, group=Group.HV, method=method).boundaries.limits


def test_percentiles_interpolate_and_are_then_rounded_up():
    found = determine([50, 10, 35, 20, 41], group=Group.HV)
    # The places are 1.6, 2.8 and 3.4 along 10, 20, 35, 41, 50.
    assert found.percentiles == (29, Decimal("39.8"), Decimal("44.6"))
    assert (found.sites, found.boundaries.limits) == (5, (29, 40, 45))
    assert "39.8 kVA, rounded up to 40" in str(found.working)


def test_a_whole_percentile_is_not_pushed_up_by_a_float_s_error():
    assert ceil(0.4 * 3 % 1 * 400) == 81
    assert limits([0, 0, 400, 400])[0] == 80


def test_nearest_rank_takes_a_site_s_own_figure():
    assert limits(range(1, 21), Method.NEAREST_RANK) == (8, 14, 17)


@pytest.mark.parametrize("method", Method)
def test_one_site_sets_every_boundary_and_none_sets_none(method):
    assert limits([Decimal("7.2")], method) == (8, 8, 8)
    with pytest.raises(InputError, match="no hv sites"):
        limits([], method)


@given(FIGURES)
def test_linear_boundaries_match_the_standard_library_in_exact_fractions(figures):
    cuts = quantiles(figures, n=100, method="inclusive")
    assert limits(figures) == tuple(ceil(cuts[percent - 1]) for percent in (40, 70, 85))


@given(FIGURES)
def test_the_nearest_rank_is_the_least_figure_that_covers_the_share(figures):
    def covers(limit, percent):
        return Fraction(sum(figure <= limit for figure in figures), len(figures)) * 100 >= percent

    expected = (ceil(min(f for f in figures if covers(f, percent))) for percent in (40, 70, 85))
    assert limits(figures, Method.NEAREST_RANK) == tuple(expected)
