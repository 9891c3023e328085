"""Invented HV boundaries: 400, 1,000 and 1,800 kVA, then 500, 1,100 and 2,000 from April 2026."""

from datetime import date
from decimal import Decimal

import pytest

from schedule32.backdating import Correction
from schedule32.bands import Boundaries
from schedule32.exceptional import ALLOCATION_AT_RECEIPT, LATER_REQUEST_STANDS, Ground
from schedule32.reallocation import Request, before_later_requests, reallocate
from schedule32.spans import Span
from schedule32.terms import Band, Group, Tariff

TODAY = date(2026, 12, 21)
RECEIVED = date(2026, 6, 1)


def boundaries_for(period):
    limits = {2022: (400, 1000, 1800), 2026: (500, 1100, 2000)}[period.year]
    return {Group.HV: Boundaries(Group.HV, *limits)}


def span(band, kva, from_date=RECEIVED, to_date=TODAY, **more):
    figure = kva and Decimal(kva)
    return Span(
        from_date=from_date,
        to_date=to_date,
        tariff=Tariff.HV,
        band=Band(band),
        figure=figure,
        **more,
    )


def apply_for(kva, *held, allocated_on=None):
    request = Request(
        ground=Ground.CAPACITY,
        new_figure=Decimal(kva),
        new_tariff=None,
        allocated_on=allocated_on,
        received_date=held[0].from_date,
    )
    return reallocate(request, held, boundaries_for, today=TODAY)


def test_the_baseline_is_the_allocation_s_figure_and_the_applicant_s_only_without_one():
    claimed = Decimal(5000)
    assert apply_for(1200, span("4", 2400), allocated_on=claimed).bar.paragraph == "6.3"
    assert apply_for(1200, span("4", None), allocated_on=claimed).bar is None


def test_a_request_from_the_period_before_is_measured_there_and_banded_in_each():
    received, april = date(2026, 2, 1), date(2026, 4, 1)
    found = apply_for(1050, span("4", 2400, received, date(2026, 3, 31)), span("3", 1500, april))
    assert (found.allocated_on, found.bar, found.new_band) == (2400, None, Band.TWO)
    assert found.decision.corrections == (
        Correction(received, Band.THREE, Tariff.HV),
        Correction(april, Band.TWO, Tariff.HV),
    )
    assert ALLOCATION_AT_RECEIPT in found.working.readings


def test_a_material_change_within_the_band_decides_nothing():
    found = apply_for(2001, span("4", 9000))
    assert (found.bar, found.decision) == (None, None)


def test_a_site_with_no_band_has_none_to_change():
    assert apply_for(100, span("none", 2400)).bar.paragraph == "6.1"


@pytest.mark.parametrize(
    ("first_reference", "other_received", "last_date"),
    [
        ("", date(2026, 6, 2), date(2026, 8, 31)),
        ("", RECEIVED, TODAY),
        ("OTHER", date(2026, 6, 2), TODAY),  # It reaches back past this request.
    ],
)
def test_a_request_covers_only_the_days_before_a_later_one_that_was_decided_first(
    first_reference, other_received, last_date
):
    history = [
        span("4", 2400, to_date=date(2026, 8, 31), reference=first_reference),
        span("1", 300, date(2026, 9, 1), reference="OTHER"),
    ]
    held = before_later_requests(history, {"OTHER": other_received}, received_date=RECEIVED)
    found = apply_for(1000, *held)
    [correction] = found.decision.corrections
    assert (correction.start_date, correction.end_date or TODAY) == (RECEIVED, last_date)
    assert (LATER_REQUEST_STANDS in found.working.readings) == (last_date < TODAY)
