import json
import os
import subprocess
import sys
from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest

from rebates.workbooks.specimen import ANNEX_1, ANNEX_2, BANDS, OVERVIEW, write
from schedule32.charges import ChargingYear
from schedule32.errors import InputError
from schedule32.terms import Band, Group, Tariff
from tests.support.workbooks import SCHEDULE, read, sheets, with_fixed_charge, workbook

HEADING = 2
NAME, OPEN, RED, AMBER, GREEN, FIXED, CAPACITY, CLOSED = range(8)
FIRST = HEADING + 1  # Non-Domestic Aggregated Band 1


def with_cell(sheet, row, column, value, **changes):
    book = sheets(**changes)
    book[sheet][row][column] = value
    return book


def edited(edit):
    book, file = openpyxl.load_workbook(BytesIO(workbook())), BytesIO()
    edit(book)
    book.save(file)
    return file.getvalue()


def test_a_plain_workbook_is_read_whole():
    assert read(workbook()) == SCHEDULE


@pytest.mark.parametrize(
    "names",
    [
        [" overview", "Annex 1 LV,HV and UMS", "Annex 2 Designated", " Residual Charging Bandings"],
        ["Cover", "ANNEX1", "Annex-2", "TCR bands"],
        ["Sheet1", "Sheet2", "Sheet3", "Sheet4"],
    ],
)
def test_sheets_are_found_under_any_name_and_in_any_order(names):
    assert read(dict(reversed(list(zip(names, sheets().values(), strict=True))))) == SCHEDULE


def test_other_annexes_are_not_taken_for_1_and_2():
    decoy = sheets(tariffs=with_fixed_charge("hv", "1", 1), ehv_sites=SCHEDULE.ehv_sites[:1])
    others = {"Annex 4 LDNO": decoy[ANNEX_1], "Annex 10": decoy[ANNEX_1]}
    others |= {"Annex 2a Import": decoy[ANNEX_2], "Annex 2B Export": decoy[ANNEX_2]}
    assert read(others | sheets()) == SCHEDULE


def test_tables_may_sit_anywhere_with_their_columns_in_any_order():
    def moved(rows):
        width = max(map(len, rows))
        return [[]] * 9 + [["", "", *reversed(row + [""] * (width - len(row)))] for row in rows]

    assert read({name: moved(rows) for name, rows in sheets().items()}) == SCHEDULE


def test_a_hidden_copy_of_an_annex_gives_way_to_the_visible_one():
    def add_hidden_copy(book):
        book[ANNEX_1].title = "Annex 1"
        copy = book.copy_worksheet(book["Annex 1"])
        copy.title, copy.sheet_state, copy["F4"] = "Annex 1 old", "hidden", 1
        book.move_sheet(copy, -3)

    assert read(edited(add_hidden_copy)) == SCHEDULE


def test_a_vast_sheet_of_no_use_is_never_opened():
    def add(book):
        sheet = book.create_sheet("Annex 5 LLFs")
        sheet["A1"] = sheet["XFD1000000"] = 1

    assert read(edited(add)) == SCHEDULE


@pytest.mark.parametrize(
    ("row", "column", "text"),
    [
        (HEADING, RED, "Red/black unit\ncharge_x000D_\np/kWh"),
        (HEADING, RED, "Unit rate 1 p/kWh"),
        (HEADING, AMBER, "Amber/yelow unit chrage"),
        (HEADING, FIXED, "FIXED CHARGE\u00a0p/MPAN/day "),
        (HEADING, CAPACITY, "Capacty charge"),
        (HEADING, OPEN, "Open LLFC / DUoS Tariff ID"),
        (HEADING, OPEN, "DUoS Tariff IDs"),
        (HEADING, NAME, ""),
        (FIRST, NAME, "Non-Domestic Aggregated or CT Band 1"),
        (FIRST, NAME, "non domestic agregated  band1 "),
        (FIRST, FIXED, " 110.25 "),
        (FIRST, FIXED, 110.2499999999),
        (FIRST, CAPACITY, ""),
        (FIRST, CAPACITY, "-"),
        (FIRST, CAPACITY, "n/a"),
    ],
)
def test_the_wording_of_annex_1_may_vary(row, column, text):
    assert read(with_cell(ANNEX_1, row, column, text)) == SCHEDULE


def test_unbanded_tariffs_and_notes_are_passed_over():
    book = sheets()
    for name in (
        "Domestic Aggregated with Residual",
        "Non-Domestic Aggregated (related MPAN)",
        "LV Generation Site Specific no RP charge",
        "LDNO LV: LV Site Specific Band 1",
        "Please note that a site on HV Site Specific Band 1 may be moved on request to us",
    ):
        book[ANNEX_1].append([name, "999", 1, 1, 1, 1])
    assert read(book) == SCHEDULE


def test_a_fixed_charge_can_be_zero():
    schedule = read(with_cell(ANNEX_1, FIRST, FIXED, 0))
    assert (schedule.tariffs[0].fixed_p_day, schedule.warnings) == (0, ())


def test_a_blank_fixed_charge_beside_unit_rates_is_zero_and_says_so():
    schedule = read(with_cell(ANNEX_1, FIRST, FIXED, ""))
    assert schedule.tariffs[0].fixed_p_day == 0
    assert "Cell F4" in schedule.warnings[0]


def test_a_tariff_with_no_charges_at_all_is_missing_and_not_free():
    book = sheets()
    book[ANNEX_1][FIRST][RED:CLOSED] = [0, "", 0, 0, ""]
    schedule = read(book)
    assert schedule.tariffs == SCHEDULE.tariffs[1:]
    assert schedule.warnings == ("Annex 1 gives no charges for Non-Domestic Aggregated Band 1.",)


@pytest.mark.parametrize(
    ("cell", "codes"),
    [
        (71, "071"),
        ("1, 2,3 ;  45\n6", "001 002 003 045 006"),
        ("100-102, 456", "100 101 102 456"),
        ("8 – 10", "008 009 010"),
        ("n10 to N12 & 2A", "N10 N11 N12 02A"),
        ("C1A-C1C", "C1A C1B C1C"),
        ("H01H06, H11", "H01 H06 H11"),
        (964965, "964 965"),
        (71072073, "071 072 073"),
        (0, ""),
        ("N/A", ""),
        ("TBC", ""),
    ],
)
def test_llfcs_are_read_however_they_are_listed(cell, codes):
    schedule = read(with_cell(ANNEX_1, FIRST, OPEN, cell))
    assert schedule.tariffs[0].open_llfcs == tuple(codes.split())
    assert not any("not an LLFC" in warning for warning in schedule.warnings)


@pytest.mark.parametrize(
    ("cell", "codes"),
    [(101102103104105000, "101 102 103 104 105"), (date(2030, 5, 1), ""), ("see the note", "")],
)
def test_llfcs_that_are_lost_are_reported_and_never_guessed(cell, codes):
    schedule = read(with_cell(ANNEX_1, FIRST, OPEN, cell))
    assert schedule.tariffs[0].open_llfcs == tuple(codes.split())
    assert "Cell B4" in schedule.warnings[0]


@pytest.mark.parametrize(
    ("year", "start"),
    [
        ("2030/2031", date(2030, 4, 1)),
        ("2030-31", "1/4/30"),
        ("30/31", ""),
        (2030, "01/04/2030"),
        ("Charging year 2030/31", ""),
        ("", "1st April 2030"),
        ("", 47574),
    ],
)
def test_the_year_comes_from_the_overview_and_never_the_file_name(year, start):
    book = sheets()
    book[OVERVIEW][1][1:3] = year, start
    schedule = read(book, name="charges 2024-25.xlsx")
    assert (str(schedule.year), schedule.warnings) == ("2030/31", ())


def test_an_overview_may_run_down_the_page():
    book = sheets()
    book[OVERVIEW] = [list(pair) for pair in zip(*book[OVERVIEW], strict=True)]
    assert read(book) == SCHEDULE


@pytest.mark.parametrize(
    ("column", "value", "warning"),
    [(1, "2029/30", "read as 2030/31"), (2, "1 October 2030", "whole of"), (3, "Draft", "Draft")],
)
def test_a_doubtful_overview_is_reported(column, value, warning):
    schedule = read(with_cell(OVERVIEW, 1, column, value))
    assert str(schedule.year) == "2030/31"
    assert warning in schedule.warnings[0]


def test_without_an_overview_the_title_of_annex_1_serves():
    schedule = read({ANNEX_1: sheets()[ANNEX_1]})
    assert (schedule.distributor_code, str(schedule.year)) == ("22", "2030/31")
    assert (schedule.boundaries, schedule.ehv_residuals, schedule.ehv_sites) == ({}, {}, ())


@pytest.mark.parametrize(
    ("heading", "year", "band_1"),
    [
        ("Residual Charge per MPAN (£)", 2030, "273.97"),  # £1,000 over 365 days
        ("Residual Charge per MPAN (£/year)", 2031, "273.22"),  # and over 366
        ("Residual charge per band (£) per year", 2030, "273.97"),
        ("Residual Charge per Fixed Charge** (p/day)", 2030, "1000"),
        ("Residual Charge per MPAN (p/MPAN/day)", 2030, "1000"),
        ("Residual Charge (£/day)", 2030, "100000"),
    ],
)
def test_ehv_residuals_become_pence_a_day(heading, year, band_1):
    schedule = read(with_cell(BANDS, HEADING, 3, heading, year=ChargingYear(year)))
    assert schedule.ehv_residuals[Band.ONE] == Decimal(band_1)


def test_annex_2_overrules_a_wrong_unit():
    sites = tuple(
        replace(SCHEDULE.ehv_sites[0], band=band, fixed_p_day=SCHEDULE.ehv_residuals[band])
        for band in (Band.ONE, Band.TWO)
    )
    schedule = read(with_cell(BANDS, HEADING, 3, "Residual Charge (£)", ehv_sites=sites))
    assert schedule.ehv_residuals == SCHEDULE.ehv_residuals
    assert "pence a day" in schedule.warnings[0]


def test_a_residual_with_no_unit_is_left_out():
    schedule = read(with_cell(BANDS, HEADING, 3, "Residual Charge"))
    assert schedule.ehv_residuals == {}
    assert "does not say" in schedule.warnings[0]


@pytest.mark.parametrize("blank", [None, 0])
def test_blank_ehv_residuals_are_absent_and_not_zero(blank):
    schedule = read(workbook(ehv_residuals=dict.fromkeys(SCHEDULE.ehv_residuals, blank)))
    assert (schedule.ehv_residuals, schedule.boundaries) == ({}, SCHEDULE.boundaries)


def test_the_bands_sheet_may_use_short_names_units_in_cells_and_two_residual_columns():
    book = sheets()
    book[BANDS] = [["Group", "Band", "Upper limit", "Residual (£/year)", "Residual (p/day)"]] + [
        [name, f"{code}{n}", f"{limit:,} kVA", "", 1000 * n]
        for (name, code), limits in zip(
            [("LV NoMIC", "LV"), ("LV non-domestic with MIC", "LV"), ("HV", "HV"), ("EHV", "EHV")],
            SCHEDULE.boundaries.values(),
            strict=True,
        )
        for n, limit in enumerate((*limits, 999_999), start=1)
    ]
    assert read(book) == SCHEDULE


def test_the_other_layout_of_the_bands_sheet_gives_boundaries():
    book = sheets()
    book[BANDS] = [["Band", "Boundary thresholds"]] + [
        [f"{name} Band {n}", span]
        for name in ("LV Sub Site Specific", "EDCM")
        for n, span in enumerate(["0 to 80", "80 to 1,500", "1,500 - 2310", "2310 to ∞"], start=1)
    ]
    limits = (80, 1500, 2310)
    assert read(book).boundaries == {Group.LV_MIC: limits, Group.EHV: limits}


@pytest.mark.parametrize(
    ("cell", "meters"),
    [
        (2200000000011.0, "2200000000011"),
        ("2200000000011\n2200000000020, MSID: 7001", "2200000000011 2200000000020 7001"),
        ("22 0000 0000 011", "2200000000011"),
        ("New Import 7", ""),
        ("TBC", ""),
    ],
)
def test_annex_2_gives_each_sites_meters(cell, meters):
    assert read(with_cell(ANNEX_2, FIRST, 1, cell)).ehv_sites[0].meters == tuple(meters.split())


def test_annex_2_keeps_import_and_export_apart_and_may_lack_bands():
    book = sheets()
    book[ANNEX_2] = [
        ["LLFC", "Export MPANs", "LLFC", "Import MPANs", "Export fixed", "Import fixed", "Tariff"],
        [601, 2200000000020, 701, 2200000000011, 5, 3100.5, "Example Smelter"],
        ["Total", "", "", "", 5, 3100.5],
        ["We have no other EHV sites."],
    ]
    assert read(book).ehv_sites == (replace(SCHEDULE.ehv_sites[0], band=None),)


def test_an_unreadable_cell_of_annex_2_is_reported():
    assert "Cell E4" in read(with_cell(ANNEX_2, FIRST, 4, "3100,50")).warnings[0]
    assert "Cell D4" in read(with_cell(ANNEX_2, FIRST, 3, "Band 7")).warnings[0]


def test_a_tariff_listed_twice_is_joined_unless_its_charges_differ():
    book = sheets()
    book[ANNEX_1].append([*book[ANNEX_1][FIRST]])
    book[ANNEX_1][-1][OPEN] = "777"
    assert read(book).tariffs[0].open_llfcs == ("A01", "777")
    book[ANNEX_1][-1][FIXED] = 1
    with pytest.raises(InputError, match="twice"):
        read(book)


@pytest.mark.parametrize(
    ("book", "reason"),
    [
        (lambda: workbook(year=ChargingYear(2021)), "2021/22, before residual charging bands"),
        (lambda: write({"Sites": [["mpan", "group"]]}), "not a distributor's 'Schedule"),
        (lambda: b"", "empty"),
        (lambda: b"%PDF-1.7", "PDF"),
        (lambda: b"mpan,group", "not an XLSX"),
        (lambda: b"\xd0\xcf\x11\xe0", "old XLS"),
        (lambda: workbook()[:3000], "damaged"),
        (lambda: with_cell(ANNEX_1, FIRST, FIXED, "tbc"), "Cell F4 .* holds 'tbc'"),
        (lambda: with_cell(ANNEX_1, FIRST, FIXED, "1,10"), "Cell F4"),
        (lambda: with_cell(ANNEX_1, FIRST, RED, 5_000_000), "too large"),
        (lambda: with_cell(ANNEX_1, HEADING, FIXED, "Fixed charge £/day"), "in pounds"),
        (lambda: with_cell(ANNEX_1, HEADING, GREEN, ""), "no column for the green"),
        (lambda: edited(lambda b: b[ANNEX_1].cell(4, 6, "#REF!")), "#REF!"),
        (lambda: edited(lambda b: b[ANNEX_1].cell(4, 6, "=1+1")), "check its formulas"),
        (lambda: edited(lambda b: b[ANNEX_1].cell(10**6, 9000, 1)), "too large to read"),
    ],
)
def test_a_workbook_is_refused_with_the_reason(book, reason):
    with pytest.raises(InputError, match=reason):
        read(book())


def test_show_needs_neither_set_up_nor_django(tmp_path):
    (tmp_path / "charges.xlsx").write_bytes(workbook())
    script = "import sys, reband.cli; reband.cli.main(); assert 'django' not in sys.modules"

    def show(*arguments):
        return subprocess.run(
            [sys.executable, "-c", script, "charges", "show", *arguments],
            env=os.environ | {"REBAND_DATA_DIR": str(tmp_path / "data")},
            capture_output=True,
            text=True,
        )

    shown = show(tmp_path / "charges.xlsx", "--json")
    assert shown.returncode == 0, shown.stderr
    data = json.loads(shown.stdout)
    assert (data["year"], data["gsp_group"]) == ("2030/31", "_L")
    [hv_2] = [row for row in data["tariffs"] if (row["tariff"], row["band"]) == (Tariff.HV, "2")]
    assert (hv_2["fixed_p_day"], hv_2["red_p_kwh"]) == ("421.00", "13.125")
    assert hv_2["llfcs"] == ["H02", "H92"]
    assert data["ehv_residuals"][0] == {"band": "1", "residual_p_day": "1000.00"}
    assert "South West England (_L), 2030/31" in show(tmp_path / "charges.xlsx").stdout
    missing = show(tmp_path / "absent.xlsx")
    assert (missing.returncode, missing.stdout) == (1, "")
    assert missing.stderr.startswith("reband charges: Cannot read")
    assert not (tmp_path / "data").exists()
