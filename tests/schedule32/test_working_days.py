from datetime import UTC, date, datetime, timedelta

import numpy
import pytest
from dateutil.easter import easter

from schedule32.errors import InputError
from schedule32.working_days import Calendar, add_working_days, london_date


@pytest.mark.parametrize(
    ("start", "days", "calendar", "due"),
    [
        ("2026-12-21", 10, "england-and-wales", "2027-01-07"),
        ("2026-12-21", 10, "great-britain", "2027-01-08"),
        ("2026-04-02", 2, "england-and-wales", "2026-04-08"),
        ("2026-04-02", 2, "scotland", "2026-04-07"),
        ("2026-06-06", 2, "england-and-wales", "2026-06-09"),
    ],
)
def test_the_worked_examples(start, days, calendar, due):
    count = add_working_days(date.fromisoformat(start), days, calendar=Calendar(calendar))
    assert str(count.due_date) == due


def test_half_past_eleven_utc_in_summer_is_the_next_day_in_london():
    received = london_date(datetime(2026, 6, 1, 23, 30, tzinfo=UTC))
    assert add_working_days(received, 2).due_date == date(2026, 6, 4)


def test_a_count_explains_itself():
    assert str(add_working_days(date(2026, 12, 21), 10).working) == (
        "10 Working Days from 21 December, skipping 25 and 28 December and 1 January"
    )


def test_a_one_off_holiday_adds_a_day():
    count = add_working_days(date(2026, 6, 8), 2, extra_holidays=[date(2026, 6, 9)])
    assert (count.due_date, count.skipped) == (date(2026, 6, 11), (date(2026, 6, 9),))


def test_a_year_with_no_known_holidays_is_refused():
    with pytest.raises(InputError, match="not for 2400"):
        add_working_days(date(2400, 1, 1), 1)


def _english_bank_holidays(year):
    """From their statutory pattern and the proclamations of 2022 and 2023."""

    def weekdays_from(month, day, count, mask="1111100"):
        first = numpy.datetime64(date(year, month, day))
        return [numpy.busday_offset(first, n, "forward", mask) for n in range(count)]

    spring = weekdays_from(5, 25, 1, "Mon")
    proclaimed = {2022: ["2022-06-02", "2022-06-03", "2022-09-19"], 2023: ["2023-05-08", *spring]}
    return [
        *weekdays_from(1, 1, 1),
        easter(year) - timedelta(days=2),
        easter(year) + timedelta(days=1),
        *weekdays_from(5, 1, 1, "Mon"),
        *proclaimed.get(year, spring),
        *weekdays_from(8, 25, 1, "Mon"),
        *weekdays_from(12, 25, 2),
    ]


@pytest.mark.parametrize("days", [2, 10])
def test_every_day_from_2021_to_2032_agrees_with_numpy(days):
    holidays = [
        numpy.datetime64(d) for year in range(2020, 2034) for d in _english_bank_holidays(year)
    ]
    starts = numpy.arange("2021-01-01", "2033-01-01", dtype="datetime64[D]")
    # Rolling back makes the day of receipt day 0 when it is no Working Day.
    expected = numpy.busday_offset(starts, days, roll="backward", holidays=holidays)
    assert [add_working_days(day, days).due_date for day in starts.tolist()] == expected.tolist()
