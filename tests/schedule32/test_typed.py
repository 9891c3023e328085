"""What the readers' arguments change. tests/reband/test_spellings.py has the common spellings."""

from datetime import date
from decimal import Decimal

import pytest

from schedule32.errors import InputError
from schedule32.typed import DecimalMark, parse_date, parse_month, parse_number, parse_whole_number


@pytest.mark.parametrize(
    ("text", "number"), [("1,10", "1.1"), ("0,500", "0.5"), ("-1100，5", "-1100.5")]
)
def test_a_lone_comma_is_a_decimal_mark_only_in_a_file(text, number):
    assert parse_number(text, negative=True, mark=DecimalMark.COMMA) == Decimal(number)
    with pytest.raises(InputError, match="commas only between thousands"):
        parse_number(text, negative=True)


def test_a_file_s_decimal_mark_settles_what_could_be_read_two_ways():
    assert parse_number("1.100") == Decimal("1.1")
    assert parse_number("1.100", mark=DecimalMark.COMMA) == 1100
    with pytest.raises(InputError, match=r"could mean 1\.100 or 1100"):
        parse_number("1.100", mark=DecimalMark.UNKNOWN)


@pytest.mark.parametrize(
    "text", ["-£1,234.50", "£-1234.5", "(£1,234.50)", "£ (1 234.5)", "- 1234.5"]
)
def test_an_amount_may_carry_a_pound_sign(text):
    assert parse_number(text, unit="£", negative=True) == Decimal("-1234.5")


def test_digits_may_be_of_any_script_and_grouped_after_the_point():
    assert parse_number("١٢٣") == 123
    assert parse_number("0.000_001") == Decimal("0.000001")


@pytest.mark.parametrize(
    ("text", "cause"), [("10.5", "whole number"), ("9" * 5000, "too large")], ids=["half", "vast"]
)
def test_a_whole_number_is_never_rounded_or_cut(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_whole_number(text)


@pytest.mark.parametrize(
    ("text", "in_a_file", "cause"),
    [
        ("26-12-21", date(2021, 12, 26), "year could be the first number or the last"),
        ("41226", date(2012, 11, 13), "not a date"),  # Or 4/12/26 without its strokes.
    ],
)
def test_a_date_that_needs_its_file_s_habits_is_refused_alone(text, in_a_file, cause):
    assert parse_date(text, in_a_file=True) == in_a_file
    with pytest.raises(InputError, match=cause):
        parse_date(text)


@pytest.mark.parametrize("text", ["26-12-2021", "26/12/21", "26-Dec-21"])
def test_a_date_that_can_only_be_day_first_needs_no_file(text):
    assert parse_date(text) == date(2021, 12, 26)


def test_an_unlikely_year_is_named_unless_the_caller_allows_it():
    assert parse_date("9999-12-31", years=range(1, 10_000)) == date(9999, 12, 31)
    with pytest.raises(InputError, match="Check the year: 9999"):
        parse_date("9999-12-31")
    with pytest.raises(InputError, match="Check the year: 26"):
        parse_month("0026-01")


@pytest.mark.parametrize("text", ["2200010000002", "2024040112345", "2024-04-01/05", "2024-W14"])
def test_what_only_starts_like_a_date_is_refused(text):
    with pytest.raises(InputError, match="not a date"):
        parse_date(text)
