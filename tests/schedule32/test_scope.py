"""Paragraph 1: the groups, their tariffs and the charge that a band sets."""

from rebates.published import published_charges
from schedule32.charges import ChargingYear
from schedule32.terms import Band, Group, GspGroup, Tariff


def test_each_tariff_is_in_one_of_the_four_groups():
    found = {
        group.value: (group.unit, [tariff.value for tariff in Tariff if tariff.group is group])
        for group in Group
    }
    assert found == {
        "ehv": ("kVA", ["ehv"]),
        "hv": ("kVA", ["hv"]),
        "lv-mic": ("kVA", ["lv", "lv-sub"]),
        "lv-no-mic": ("kWh", ["lv-aggregated"]),
    }


def test_the_band_sets_the_fixed_charge_and_no_residual_is_the_lowest():
    """The South West's published HV charges for 2026/27."""
    charges, year = published_charges(GspGroup.L), ChargingYear(2026)
    assert {band: str(charges.rate(year, Tariff.HV, band).fixed_p_day) for band in Band} == {
        "none": "124.75",
        "1": "298.61",
        "2": "525.10",
        "3": "1016.12",
        "4": "1908.16",
    }
