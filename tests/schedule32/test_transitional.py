from datetime import date

import pytest

from schedule32 import transitional
from schedule32.terms import Band, Classification


@pytest.mark.parametrize(
    ("provided", "classification", "paragraph"),
    [
        (date(2021, 7, 31), Classification.NON_FINAL_DEMAND, "5.1"),
        (date(2021, 8, 1), Classification.FINAL_DEMAND, "5.2"),
        (None, Classification.FINAL_DEMAND, "5.2"),
    ],
)
def test_the_certificate_had_to_arrive_by_31_july_2021(provided, classification, paragraph):
    result = transitional.classify(provided)
    assert (result.classification, result.working.paragraph) == (classification, paragraph)


def test_the_notice_was_due_on_31_august():
    assert not transitional.notice_was_late(date(2021, 8, 31))
    assert transitional.notice_was_late(date(2021, 9, 1))


@pytest.mark.parametrize(
    ("day", "counts"),
    [(date(2021, 8, 19), False), (date(2021, 9, 30), True), (date(2021, 10, 1), False)],
)
def test_a_challenge_falls_between_the_notice_and_30_september(day, counts):
    bar = transitional.challenge_bar(notified_date=date(2021, 8, 20), challenged_date=day)
    assert (bar is None) == counts


@pytest.mark.parametrize(
    ("day", "counts"),
    [(date(2021, 9, 9), False), (date(2021, 10, 31), True), (date(2021, 11, 1), False)],
)
def test_an_agreement_falls_between_the_challenge_and_31_october(day, counts):
    bar = transitional.agreement_bar(challenged_date=date(2021, 9, 10), agreed_date=day)
    assert (bar is None) == counts


def test_the_distributors_band_stands_unless_another_was_agreed():
    assert transitional.band_to_use(determined=Band.THREE, agreed=None).band is Band.THREE
    assert transitional.band_to_use(determined=Band.THREE, agreed=Band.TWO).band is Band.TWO
