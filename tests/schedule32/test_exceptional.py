from decimal import Decimal

import pytest

from schedule32.bands import Boundaries
from schedule32.errors import InputError
from schedule32.exceptional import (
    RISE_FROM_ZERO,
    Evidence,
    Ground,
    assess,
    fitting_grounds,
    material_limits,
    materiality,
    missing_evidence,
)
from schedule32.terms import Band, Group

HV = Boundaries(Group.HV, 500, 1100, 2000)
LV = Boundaries(Group.LV_MIC, 90, 150, 250)


@pytest.mark.parametrize(
    ("before", "after", "material", "percent"),
    [
        (2400, 1200, False, "-50"),
        (2400, 1199, True, "-50.04"),
        (2400, 3600, False, "50"),
        (2400, 3601, True, "50.04"),
        (2400, 1100, True, "-54.17"),
        (2400, 0, True, "-100"),
        (0, 0, False, "0"),
        (Decimal("0.2"), Decimal("0.3"), False, "50"),
        (100_000, 49_999, True, "-50.001"),
        (100_000, 149_999, False, "49.999"),
    ],
)
def test_a_change_must_be_strictly_more_than_half_either_way(before, after, material, percent):
    result = materiality(allocated_on=before, now=after, unit="kVA")
    assert (result.material, str(result.change_percent)) == (material, percent)


def test_any_rise_from_zero_passes_and_names_the_reading():
    result = materiality(allocated_on=0, now=Decimal("0.1"), unit="kWh")
    assert (result.material, result.change_percent) == (True, None)
    assert result.working.readings == (RISE_FROM_ZERO,)


@pytest.mark.parametrize("figure", [-1, Decimal("NaN"), Decimal("Infinity")])
def test_an_impossible_figure_is_refused(figure):
    with pytest.raises(InputError, match="zero or more"):
        materiality(allocated_on=figure, now=1, unit="kVA")


def test_the_limits_are_half_and_one_and_a_half_times_the_baseline():
    assert material_limits(2400) == (1200, 3600)


@pytest.mark.parametrize(
    ("group", "new_group", "grounds"),
    [
        (Group.HV, Group.HV, {Ground.CAPACITY}),
        (Group.LV_NO_MIC, Group.LV_NO_MIC, {Ground.CONSUMPTION}),
        (Group.HV, Group.LV_MIC, {Ground.VOLTAGE}),
        (Group.HV, Group.EHV, {Ground.VOLTAGE}),
        (Group.LV_MIC, Group.LV_NO_MIC, {Ground.GROUP}),
        (Group.LV_NO_MIC, Group.HV, {Ground.VOLTAGE, Ground.GROUP}),
    ],
)
def test_each_move_has_its_grounds(group, new_group, grounds):
    assert set(fitting_grounds(group, new_group)) == grounds


def at_hv(ground, band, allocated_on, new_figure, boundaries=HV):
    return assess(
        ground,
        group=Group.HV,
        band=band,
        allocated_on=allocated_on,
        new_figure=new_figure,
        boundaries=boundaries,
    )


def test_a_material_change_within_one_band_changes_nothing():
    result = at_hv(Ground.CAPACITY, Band.FOUR, 6000, 2001)
    assert (result.bar, result.changes_band) == (None, False)


def test_a_change_of_voltage_has_no_threshold_and_moves_group_even_in_the_same_band():
    result = at_hv(Ground.VOLTAGE, Band.ONE, 90, 90, LV)
    assert (result.bar, result.new_band, result.changes_band) == (None, Band.ONE, True)


@pytest.mark.parametrize(
    ("ground", "allocated_on", "paragraph"),
    [
        (Ground.CAPACITY, 2000, "6.3"),
        (Ground.CAPACITY, None, "6.3"),
        (Ground.CONSUMPTION, 2400, "6.1(b)(ii)"),
        (Ground.VOLTAGE, 2400, "6.1(a)"),
        (Ground.GROUP, 2400, "6.1(c)"),
    ],
)
def test_a_bar_names_its_paragraph(ground, allocated_on, paragraph):
    assert at_hv(ground, Band.FOUR, allocated_on, 1000).bar.paragraph == paragraph


def test_documents_are_asked_only_of_an_applicant_under_6_1_b():
    held = {"directors_letter"}
    assert missing_evidence(Ground.CAPACITY, held) == (Evidence.CONNECTION_AGREEMENT,)
    assert missing_evidence(Ground.CONSUMPTION, held) == (Evidence.CONSUMPTION_HISTORY,)
    assert missing_evidence(Ground.VOLTAGE, ()) == ()
    assert missing_evidence(Ground.CAPACITY, (), started_by_distributor=True) == ()
