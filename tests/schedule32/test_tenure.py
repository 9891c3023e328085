"""From April 2026 the HV bands end at 500, 1,100 and 2,000 kVA, and the first with no MIC at
3,986 kWh."""

from decimal import Decimal

import pytest

from schedule32.allocation import Settlement
from schedule32.bands import Boundaries
from schedule32.tenure import Banding, Occasion, RegisteredSite, band_after_a_load
from schedule32.terms import Band, Group, Tariff

BOUNDARIES = {
    Group.HV: Boundaries(Group.HV, 500, 1100, 2000),
    Group.LV_NO_MIC: Boundaries(Group.LV_NO_MIC, 3986, 13677, 27543),
}


def hv(band, kva=None, paragraph="4.1(a)"):
    return Banding(Tariff.HV, Band(band), kva and Decimal(kva), paragraph)


def after(assessed=None, *, has_begun=False, site, **occasion):
    occasion = Occasion(boundaries=BOUNDARIES, has_begun=has_begun, **occasion)
    return band_after_a_load(RegisteredSite(**site), assessed, occasion)


def test_a_site_is_reassessed_before_each_period():
    assert after(hv("1", 400), site={"earlier": hv("3", 1050)}) == hv("1", 400)


@pytest.mark.parametrize(
    ("has_begun", "corrects_bands", "rests_on_a_case", "band"),
    [
        (False, False, False, "1"),
        (True, False, False, "3"),
        (True, True, False, "1"),
        (True, True, True, "3"),
        (False, False, True, "3"),
    ],
)
def test_a_band_lasts_its_period_unless_it_was_loaded_wrongly(
    has_begun, corrects_bands, rests_on_a_case, band
):
    site = {"held": hv("3", 1500), "rests_on_a_case": rests_on_a_case}
    assert (
        after(hv("1", 400), site=site, has_begun=has_begun, corrects_bands=corrects_bands).band
        == band
    )


def test_a_certificate_outlasts_a_review():
    site = {"earlier": hv("none", paragraph="5A.2"), "is_certified": True}
    assert after(hv("1", 400), site=site, is_a_review=True) == site["earlier"]


def test_after_a_late_review_a_site_keeps_its_band_and_a_new_site_is_banded():
    late = {"has_begun": True, "review_was_late": True}
    assert after(hv("1", 400), site={"earlier": hv("3", 1050)}, **late) == hv("3", 1050)
    assert after(hv("1", 400), site={}, **late) == hv("1", 400)


@pytest.mark.parametrize(
    ("site", "expected"),
    [
        ({"earlier": hv("3", 1050)}, hv("2", 1050, "4.1(b)(ii)")),
        ({"earlier": hv("3")}, hv("3", paragraph="")),
        ({"earlier": hv("none")}, hv("none", paragraph="1.10")),
        ({"held": hv("3", 1050)}, hv("2", 1050, "4.1(b)(ii)")),
        ({"held": hv("2", 1050)}, hv("2", 1050)),
        ({}, None),
    ],
)
def test_a_site_left_out_is_banded_on_its_last_figure_only_by_a_review(site, expected):
    assert after(site=site, is_a_review=True) == expected
    assert after(site=site) == site.get("held")


@pytest.mark.parametrize(
    ("settlement", "paragraph"),
    [
        (Settlement.HALF_HOURLY, "4.2(a)(iii)"),
        (Settlement.NON_HALF_HOURLY, "4.2(b)(iii)"),
        (None, "4.2(b)(iii)"),
    ],
)
def test_a_last_consumption_is_other_available_information(settlement, paragraph):
    earlier = Banding(Tariff.LV_AGGREGATED, Band.TWO, Decimal(3986))
    found = after(site={"earlier": earlier, "settlement": settlement}, is_a_review=True)
    assert (found.band, found.paragraph) == (Band.ONE, paragraph)
