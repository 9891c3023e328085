from dataclasses import replace
from datetime import date
from decimal import Decimal as D
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schedule32.dcp328.metering import (
    Meter,
    Metering,
    Units,
    flow_on,
    periods_in,
    total_units,
    who_is_charged,
)
from schedule32.dcp328.sharing import BoundaryCharge, share_boundary_charge
from schedule32.dcp328.terms import Arrangement, BoundaryData, ChargedUnits, Connection
from schedule32.errors import InputError
from schedule32.terms import Direction

DAY = date(2025, 6, 2)
SYSTEM = Metering(
    Arrangement.DIFFERENCE_METERING,
    Connection.HV_NETWORK,
    boundary=[Meter("landlord")],
    embedded=[Meter("shop"), Meter("solar", Direction.EXPORT)],
    non_settlement=[Meter("gross")],
)


def basis(system=SYSTEM, units="boundary", data="summed"):
    return who_is_charged(system, units=ChargedUnits(units), data=BoundaryData(data))


def readings(periods=48):
    """The array exports 8 kWh in each of ten half hours, while the others draw 2 and 3."""
    return {
        "landlord": [D(2)] * periods,
        "shop": [D(3)] * periods,
        "solar": [D(8)] * 10 + [D(0)] * (periods - 10),
        "gross": [D(7)] * periods,
    }


@pytest.mark.parametrize(
    ("arrangement", "connection", "paragraph", "payer"),
    [
        ("difference-metering", "hv-network", "146A", "the Supplier at the boundary"),
        ("shared-metering", "lv-network", "146B", "the Primary Supplier"),
        ("difference-metering", "ehv-network", "28.3", "the Supplier at the boundary"),
        ("shared-metering", "gsp", "28.4", "the Primary Supplier"),
    ],
)
@pytest.mark.parametrize(
    ("units", "data", "imported", "exported"),
    [
        ("boundary", "supplied", 48 * 7, 0),
        ("boundary", "summed", 38 * 5, 10 * 3),
        ("all-metering-points", "supplied", 48 * 5, 80),
        ("all-metering-points", "summed", 48 * 5, 80),
    ],
)
def test_who_is_charged_and_on_what_under_each_wording_and_option(
    arrangement, connection, paragraph, payer, units, data, imported, exported
):
    system = replace(
        SYSTEM, arrangement=Arrangement(arrangement), connection=Connection(connection)
    )
    charged = basis(system, units, data)
    total = flow_on(DAY, charged, readings()).units
    assert (charged.working.paragraph, charged.payer) == (f"DCP328 {paragraph}", payer)
    assert (total.import_kwh, total.export_kwh) == (imported, exported)


def test_29_5a_supplied_data_needs_a_non_settlement_mpan():
    with pytest.raises(InputError, match="no Non-Settlement MPAN for import"):
        basis(replace(SYSTEM, non_settlement=[]), data="supplied")


@pytest.mark.parametrize(("day", "periods"), [("2025-03-30", 46), ("2025-10-26", 50)])
def test_the_days_when_the_clocks_change_have_46_and_50_periods(day, periods):
    day = date.fromisoformat(day)
    assert periods_in(day) == periods
    assert flow_on(day, basis(data="supplied"), readings(periods)).units.import_kwh == periods * 7


def test_48_periods_are_too_few_in_october_and_too_many_in_march():
    (gap,) = flow_on(date(2025, 10, 26), basis(data="supplied"), readings()).gaps
    assert gap.periods == (49, 50)
    with pytest.raises(InputError, match="has 46 periods"):
        flow_on(date(2025, 3, 30), basis(), readings())


def test_a_missing_period_is_reported_and_there_is_no_total():
    data = readings()
    data["shop"][4] = data["shop"][5] = data["shop"][20] = None
    flow = flow_on(DAY, basis(), data)
    assert [str(gap) for gap in flow.gaps] == [
        "shop has no reading on 2 June 2025 for periods 5 to 6, 21."
    ]
    assert total_units([flow_on(DAY, basis(), readings()), flow]) is None


def test_a_meter_needs_no_data_for_a_day_on_which_it_was_not_connected():
    system = replace(SYSTEM, embedded=[Meter("later", connected_from=date(2025, 6, 3))])
    assert flow_on(DAY, basis(system), readings()).units.import_kwh == 96


def test_28_5_the_boundary_flow_is_the_embedded_meters_net_with_no_losses():
    system = Metering(Arrangement.FULLY_SETTLED, Connection.EHV_NETWORK, SYSTEM.embedded)
    charged = basis(system, "all-metering-points", "supplied")
    assert charged.working.paragraph == "DCP328 28.5"
    assert flow_on(DAY, charged, readings()).units == Units(38 * 3, 10 * 5, 6, 10)


@pytest.mark.parametrize("direction", Direction)
def test_28_5_shares_the_fixed_and_capacity_charges_by_installed_capacity(direction):
    charge = BoundaryCharge(
        direction, D(1000), D(2), D(3000), residual_p_day=D(8000), sole_use_p_day=D(1000)
    )
    sharing = share_boundary_charge(charge, {"a": D(1000), "b": D(3000)})
    assert sharing.capacity_p_kva_day == D("1.5")
    assert [(s.fixed_p_day, s.capacity_p_day) for s in sharing.shares] == [
        (2500, 1500),
        (7500, 4500),
    ]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    fixed=st.decimals(-1000, 10**6, places=3),
    capacities=st.lists(st.decimals("0.001", 10**5, places=3), min_size=1, max_size=12),
)
def test_28_5_the_shares_add_up_and_each_is_within_a_hundredth_of_a_penny(fixed, capacities):
    charge = BoundaryCharge(Direction.IMPORT, fixed, D("1.37"), D("999.5"))
    shares = share_boundary_charge(charge, {str(n): kva for n, kva in enumerate(capacities)}).shares
    assert sum(share.fixed_p_day for share in shares) == fixed
    assert sum(share.capacity_p_day for share in shares) == D("1369.315")
    for share in shares:
        exact = Fraction(fixed) * Fraction(share.installed_kva) / Fraction(sum(capacities))
        assert abs(Fraction(share.fixed_p_day) - exact) < Fraction(1, 100)


@pytest.mark.parametrize(
    ("installed", "cause"),
    [({}, "no installed import"), ({"a": D(0)}, "no installed import"), ({"a": None}, "MPAN a")],
)
def test_28_5_cannot_share_without_installed_capacity(installed, cause):
    with pytest.raises(InputError, match=cause):
        share_boundary_charge(BoundaryCharge(Direction.IMPORT, D(1), D(1), D(1)), installed)
