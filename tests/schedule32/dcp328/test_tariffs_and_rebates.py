from datetime import date
from decimal import Decimal as D

import pytest

from schedule32.dcp328.rebates import (
    aggregated_rebate,
    days_rebated,
    for_part_of_the_year,
    site_specific_rebate,
    why_no_rebate,
)
from schedule32.dcp328.tariffs import (
    CustomerGroup,
    Forecast,
    Rates,
    Usage,
    private_tariff,
    sum_over_levels,
)
from schedule32.dcp328.terms import Arrangement, Connection, Level
from schedule32.errors import InputError

HV = Connection.HV_NETWORK


def rates(text):
    return Rates(*map(D, text.split()))


def group(levels, forecast="5 40 35 10", name="Example"):
    contributions = {Level(level): rates(text) for level, text in levels.items()}
    return CustomerGroup(name, contributions, Forecast(*map(D, forecast.split())))


EXAMPLE = group(
    {
        "ehv-network": "6 0.4 0.05 0",
        "hv-network": "3 0.3 0.03 0",
        "lv-substation": "1.5 0.15 0.01 0",
        "lv-network": "0 0 0 4",
        "lv-customer": "0 0 0 5",
        "residual": "0 0 0 20",
    }
)
# The average customer has 10,000 red kWh, 100 kVA and 36,500 kVArh.
SITE_SPECIFIC = group(
    {"hv-network": "3.65 0 0 10 2 0.1", "lv-network": "3.65 0 0 10 2 0.1", "residual": "0 0 0 400"},
    forecast="100 0 0 10 1000 365",
)


def test_88a_sums_each_rate_over_the_levels_and_leaves_out_the_residual():
    assert sum_over_levels(EXAMPLE.contributions) == rates("10.5 0.85 0.09 9")
    assert sum_over_levels(SITE_SPECIFIC.contributions) == rates("7.3 0 0 20 4 0.2")


@pytest.mark.parametrize(
    ("connection", "paragraph", "left_out"),
    [
        ("lv-network", "88B", ""),
        ("lv-substation", "88B", "lv-network"),
        ("hv-network", "88B", "lv-network lv-substation"),
        ("ehv-hv", "28.6", "lv-network lv-substation hv-network"),
        ("132kv-hv", "28.6", "lv-network lv-substation hv-network"),
        ("ehv-network", "28.6", "lv-network lv-substation hv-network ehv-hv"),
        ("132kv-ehv", "28.6", "lv-network lv-substation hv-network ehv-hv ehv-network"),
        (
            "132kv-network",
            "28.6",
            "lv-network lv-substation hv-network ehv-hv ehv-network 132kv-ehv",
        ),
        (
            "gsp",
            "28.6",
            "lv-network lv-substation hv-network ehv-hv ehv-network 132kv-ehv 132kv-network",
        ),
    ],
)
def test_88b_and_28_6_leave_out_exactly_the_levels_named(connection, paragraph, left_out):
    powers = {level.value: 2**n for n, level in enumerate(Level) if level is not Level.RESIDUAL}
    tariff = private_tariff(
        group({level: str(power) for level, power in powers.items()}),
        Connection(connection),
        days=365,
    )
    kept = {level for level, power in powers.items() if int(tariff.rates.red_p_kwh) & power}
    assert set(powers) - kept == {"lv-customer", *left_out.split()}
    assert tariff.working.paragraph == f"DCP328 {paragraph}"


def test_71_a_generation_credit_is_a_negative_contribution_and_never_a_negative_rebate():
    generation = group({"ehv-network": "-6 -0.4", "lv-substation": "-2 -0.1"})
    tariff = private_tariff(generation, HV, days=365)
    rebate = aggregated_rebate(tariff)
    assert tariff.rates == rates("-6 -0.4")
    assert "(71)" in str(tariff.working)
    assert (rebate.all_the_way_p, rebate.private_p, str(rebate.rebate_gbp)) == (
        -6000,
        -4600,
        "0.00",
    )


@pytest.mark.parametrize(
    ("connection", "paragraphs"), [(HV, ["88C", "88D"]), (Connection.GSP, ["28.6A", "28.6B"])]
)
def test_capacity_and_reactive_charges_are_folded_into_the_fixed_charge(connection, paragraphs):
    customers = group({"gsp": "1 0 0 10 2 0.1"}, forecast="100 0 0 10 1000 365")
    tariff = private_tariff(customers, connection, days=365)
    assert tariff.rates == rates("1 0 0 220")  # 10 + 2 × 100 + 0.1 × 36,500 ÷ 365
    assert all(f"({paragraph})" in str(tariff.working) for paragraph in paragraphs)


def test_88d_divides_by_366_in_a_leap_year():
    customers = group({"gsp": "0 0 0 0 0 0.1"}, forecast="0 0 0 10 0 366")
    assert private_tariff(customers, HV, days=366).rates.fixed_p_day == 10


@pytest.mark.parametrize(("residual", "expected"), [("0 0 0 20", "3 0 0 15"), ("-1", "2.25")])
def test_95a_scales_a_shortfall_or_a_surplus_by_the_ratio_of_the_charges(residual, expected):
    customers = group({"hv-network": "3", "lv-network": "1", "residual": residual})
    tariff = private_tariff(customers, HV, days=365)
    assert (tariff.residual_ratio, tariff.rates) == (D("0.75"), rates(expected))


def test_95a_leaves_the_residual_whole_where_there_is_no_other_charge():
    tariff = private_tariff(group({"residual": "0 0 0 20"}), HV, days=365)
    assert aggregated_rebate(tariff).rebate_gbp == 0


def test_95a_has_no_ratio_where_charges_and_credits_cancel_out():
    customers = group({"hv-network": "-1", "lv-network": "1", "residual": "0 0 0 20"})
    with pytest.raises(InputError, match="cancel out"):
        private_tariff(customers, HV, days=365)


def test_88e_the_worked_example_gives_74_53():
    rebate = aggregated_rebate(private_tariff(EXAMPLE, HV, days=365))
    assert (rebate.all_the_way_p, rebate.rebate_gbp) == (12250 + 7300, D("74.53"))
    assert round(rebate.private_p, 6) == round(7580 + D(7300 * 7580) / 12250, 6)


def test_88e_rounds_a_true_half_penny_up_though_the_average_recurs():
    # 1,000 kWh among three customers at 0.0015p is exactly half a penny each.
    customers = group({"lv-customer": "0.0015"}, forecast="1 0 0 3")
    assert aggregated_rebate(private_tariff(customers, HV, days=365)).rebate_gbp == D("0.01")


def test_part_of_a_year_earns_that_share_of_the_rebate():
    yearly = aggregated_rebate(private_tariff(EXAMPLE, HV, days=365))
    assert for_part_of_the_year(yearly, days=182, days_in_year=365).rebate_gbp == D("37.16")


@pytest.mark.parametrize(
    ("days", "billed", "expected"),
    [(365, "3000", "737.00"), (100, "1500", "350.00"), (365, "2000", "0.00")],
)
def test_88f_takes_the_customers_own_usage_from_its_bill(days, billed, expected):
    # The ratio is a half, so the fixed charge is 220p + 200p. 20,000 kWh at 3.65p is £730.
    tariff = private_tariff(SITE_SPECIFIC, HV, days=365)
    rebate = site_specific_rebate(tariff, Usage(D(20000), D(0), D(0), days), billed_gbp=D(billed))
    assert str(rebate.rebate_gbp) == expected


@pytest.mark.parametrize(
    ("start", "first", "last", "expected"),
    [
        ("2022-04-01", "2010-01-01", None, ("2022-04-01", "2023-03-31")),
        ("2022-04-01", "2022-10-01", "2022-10-01", ("2022-10-01", "2022-10-01")),
        ("2023-01-01", "2010-01-01", "2030-01-01", ("2023-01-01", "2023-03-31")),
        ("2022-04-01", "2010-01-01", "2022-03-31", None),
        ("2023-04-01", "2010-01-01", None, None),
    ],
)
def test_186_and_188_rebate_the_days_connected_since_the_start_date(start, first, last, expected):
    days = days_rebated(
        year_start=date(2022, 4, 1),
        year_end=date(2023, 3, 31),
        start_date=date.fromisoformat(start),
        connected_from=date.fromisoformat(first),
        connected_to=last and date.fromisoformat(last),
    )
    assert (days and tuple(map(str, days))) == expected


@pytest.mark.parametrize(
    ("arrangement", "connection", "paragraph"),
    [
        ("fully-settled", "hv-network", None),
        ("difference-metering", "lv-network", "DCP328 187"),
        ("shared-metering", "hv-network", "DCP328 187"),
        ("fully-settled", "ehv-hv", "DCP328 28.6"),
    ],
)
def test_187_only_a_fully_settled_system_below_ehv_has_a_rebate(arrangement, connection, paragraph):
    reason = why_no_rebate(Arrangement(arrangement), Connection(connection))
    assert (reason and reason.paragraph) == paragraph


def test_a_capacity_charge_with_no_forecast_capacity_is_not_priced_at_zero():
    with pytest.raises(InputError, match="import_kva"):
        group({"gsp": "0 0 0 0 2"})
