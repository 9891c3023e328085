from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from casework.templatetags.british import long_date, long_datetime, pounds


@pytest.mark.parametrize(
    ("amount", "written"),
    [(Decimal("90873.28"), "£90,873.28"), ("-5", "−£5.00"), (0, "£0.00"), (None, ""), ("", "")],
)
def test_money_is_in_pounds_and_a_missing_sum_is_not_zero(amount, written):
    assert pounds(amount) == written


def test_an_instant_takes_its_date_and_time_from_london():
    late_in_summer = datetime(2026, 6, 1, 23, 30, tzinfo=UTC)
    assert long_date(late_in_summer) == "2 June 2026"
    assert long_datetime(late_in_summer) == "2 June 2026 at 12:30am"
    assert long_datetime(datetime(2026, 12, 1, 12, 5, tzinfo=UTC)) == "1 December 2026 at 12:05pm"
    assert long_date(date(2027, 1, 7)) == "7 January 2027"
