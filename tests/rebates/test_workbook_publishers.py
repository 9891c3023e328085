from dataclasses import replace

import pytest

from rebates.published import published_charges
from rebates.workbooks.area import UnknownAreaError
from rebates.workbooks.specimen import ANNEX_1, ANNEX_2, OVERVIEW
from schedule32.charges import ChargingYear
from schedule32.errors import InputError
from schedule32.terms import GspGroup
from tests.support.workbooks import SCHEDULE, read, sheets, with_fixed_charge, workbook


def charges_of(area, year):
    rates = published_charges(area).rates
    return tuple(
        replace(row, fixed_p_day=rate.fixed_p_day, unit_rates=rate.unit_rates)
        for row in SCHEDULE.tariffs
        for rate in [rates[year, row.tariff, row.band]]
    )


@pytest.mark.parametrize(
    ("publisher", "file_name", "code", "area"),
    [
        ("Eastern Power Networks", "a.xlsx", "10", "_A"),
        ("South Eastern Power Networks plc", "a.xlsx", "19", "_J"),
        ("Western Power Distribution (West Midlands) plc", "a.xlsx", "14", "_E"),
        ("WPD South Wales", "a.xlsx", "21", "_K"),
        ("Northern Powergrid (North East) Ltd", "a.xlsx", "15", "_F"),
        ("Northern Powergrid (Yorkshire) plc", "a.xlsx", "23", "_M"),
        ("SP Electricity North West", "a.xlsx", "16", "_G"),
        ("SP Manweb", "a.xlsx", "13", "_D"),
        ("Scottish Hydro Electric Power Distribution plc", "a.xlsx", "17", "_P"),
        ("Southern Electric Power Distribution plc - GSP Group _B", "a.xlsx", "20", "_B"),
        ("The Electricity Network Company _E", "a.xlsx", "27", "_E"),
        ("ESP Electricity Limited - GSP_N", "GSP_A.xlsx", "25", "_N"),
        ("Leep Networks Ltd (GSP K)", "a.xlsx", "30", "_K"),
        ("Eclipse Power Networks - South Eastern", "a.xlsx", "33", "_J"),
        ("Harlaxton Energy Networks (London Power Networks area)", "a.xlsx", "29", "_C"),
        ("Last Mile Electricity", "LMEL_F_April2030.xlsx", "26", "_F"),
        ("Indigo Power Limited", "GSP M - Schedule.xlsx", "38", "_M"),
        ("Vattenfall Networks", "vattenfall-east-midlands-2030.xlsx", "36", "_B"),
        ("Example Wires Ltd", "Schedule 2030 - G.xlsx", None, "_G"),
    ],
)
def test_the_distributor_and_area_are_recognised(publisher, file_name, code, area):
    schedule = read(workbook(publisher=publisher, ehv_sites=()), name=file_name)
    assert (schedule.distributor_code, schedule.gsp_group) == (code, area)


def test_a_renamed_distributor_is_known_by_its_mpans():
    schedule = read(workbook(publisher="A New Name plc"))
    assert (schedule.distributor_code, schedule.gsp_group) == ("22", "_L")


def test_an_idno_that_names_no_area_is_placed_by_its_charges_or_must_be_told():
    year = ChargingYear(2024)
    mirror = workbook(publisher="Indigo Power", year=year, tariffs=charges_of(GspGroup.M, year))
    assert read(mirror).gsp_group == "_M"
    with pytest.raises(UnknownAreaError):
        read(workbook(publisher="Indigo Power"))
    assert read(workbook(publisher="Indigo Power"), gsp_group=GspGroup.K).gsp_group == "_K"


def test_a_stale_area_label_gives_way_only_to_two_witnesses():
    year = ChargingYear(2024)
    book = workbook(publisher="Indigo Power _A", year=year, tariffs=charges_of(GspGroup.M, year))
    assert read(book, name="GSP M.xlsx").gsp_group == "_M"
    assert read(book).gsp_group == "_A"
    assert "exactly the charges of Yorkshire" in read(book).warnings[0]
    with pytest.raises(InputError, match="is for Eastern England"):
        read(book, gsp_group=GspGroup.B)


def test_a_workbook_with_a_sheet_for_each_area_is_read_for_the_area_asked():
    first, second = sheets(), sheets(tariffs=with_fixed_charge("lv-aggregated", "1", 7))
    book = {
        OVERVIEW: first[OVERVIEW],
        "Annex 1 charges_A": first[ANNEX_1],
        "Annex 1 charges_B": second[ANNEX_1],
        "Annex 2_B": second[ANNEX_2],
    }
    with pytest.raises(UnknownAreaError, match="_A and _B"):
        read(book)
    schedule = read(book, gsp_group=GspGroup.B)
    assert (schedule.gsp_group, schedule.tariffs[0].fixed_p_day) == ("_B", 7)
    assert schedule.ehv_sites == SCHEDULE.ehv_sites
    assert read(book, gsp_group=GspGroup.A).ehv_sites == ()
