from datetime import date
from decimal import Decimal

import pytest

from casework.tables import Choice, Day, Month, Number, Text, YesNo
from schedule32.errors import InputError
from schedule32.terms import Band


@pytest.mark.parametrize(
    "text",
    [
        *("2024-02-01", "01/02/2024", "1/2/24", "01.02.2024", "1 Feb 2024", "1st February 2024"),
        *("01-Feb-24", "Feb 1, 2024", "20240201", "01/02/2024 00:00", "2024-02-01T09:30:00"),
        "45323",  # Excel's own number for the day.
    ],
)
def test_a_date_is_read_day_first(text):
    assert Day().parse(text) == date(2024, 2, 1)


def test_an_instant_falls_on_its_day_in_london():
    assert Day().parse("2026-06-01T23:30:00Z") == date(2026, 6, 2)


@pytest.mark.parametrize("text", ["02/13/2024", "30/02/2024", "1 Ju 2024", "soon", "1/2/202"])
def test_an_impossible_date_is_refused(text):
    with pytest.raises(InputError, match="day first"):
        Day().parse(text)


@pytest.mark.parametrize(
    "text", ["Sep-23", "Sept 2023", "SEP23", "2023-09", "09/2023", "202309", "30/09/2023"]
)
def test_a_month_is_its_first_day(text):
    assert Month().parse(text) == date(2023, 9, 1)


@pytest.mark.parametrize("text", ["09/23", "23-Sep", "2023", "2023-13"])
def test_a_month_without_a_clear_year_is_refused(text):
    with pytest.raises(InputError, match="Jan-24 or 2024-01"):
        Month().parse(text)


@pytest.mark.parametrize("text", ["-1,234.5", "(1,234.50)", "1234.5-", "−1 234,5"])
def test_a_negative_number_is_read_only_where_one_is_allowed(text):
    assert Number(negative=True).parse(text) == Decimal("-1234.5")
    with pytest.raises(InputError, match="negative"):
        Number().parse(text)


@pytest.mark.parametrize("text", ["NaN", "inf", "1,2,3", "100²", "5 MVA", "1_00", "50%", "1e99"])
def test_what_only_looks_like_a_number_is_refused(text):
    with pytest.raises(InputError, match="number"):
        Number("kVA").parse(text)


def test_a_float_s_last_digit_is_rounded_away():
    assert Number(places=6).parse("80.00000000000001") == 80
    assert Number(places=6).parse("80.0000005") == Decimal("80.000001")


def test_a_choice_is_known_by_its_value_or_label_but_not_with_a_sign():
    assert [Choice(Band).parse(text) for text in ("2", "2.0", "BAND 2")] == [Band.TWO] * 3
    with pytest.raises(InputError, match="use 1, 2, 3, 4 or none"):
        Choice(Band).parse("-2")


def test_text_is_one_line_within_its_length():
    assert Text().parse("Cafe\u0301\nWorks") == "Café Works"
    with pytest.raises(InputError, match="longer than 3"):
        Text(3).parse("Mill")
    with pytest.raises(InputError, match="control character"):
        Text().parse("Mi\0ll")


def test_yes_and_no_are_not_guessed():
    assert [YesNo().parse(text) for text in ("Y", "TRUE", "no", "0")] == [True, True, False, False]
    with pytest.raises(InputError, match="yes or no"):
        YesNo().parse("maybe")
