"""Writes a small workbook laid out as distributors lay theirs out, for the demo and the tests."""

from collections.abc import Mapping
from io import BytesIO

from xlsxwriter import Workbook

from rebates.workbooks.schedule import Schedule
from schedule32.bands import NUMBERED_BANDS
from schedule32.terms import Band, Group
from schedule32.working import long_date

Rows = list[list[object]]

OVERVIEW = "Overview"
ANNEX_1 = "Annex 1 LV, HV and UMS charges"
ANNEX_2 = "Annex 2 EHV charges"
BANDS = "Residual Charging Bands"
_GROUPS = {
    Group.LV_NO_MIC: "Connected at LV, with no MIC",
    Group.LV_MIC: "Connected at LV, with a MIC",
    Group.HV: "Connected at HV",
    Group.EHV: "Connected at EHV",
}


def lay_out(schedule: Schedule) -> dict[str, Rows]:
    start = long_date(schedule.year.first_date)
    title: Rows = [[f"{schedule.publisher} - Effective from {start}"], []]
    return {
        OVERVIEW: [
            ["Company and Licence name", "Year", "Effective From", "Status"],
            [schedule.publisher, str(schedule.year), start, schedule.status],
        ],
        ANNEX_1: [*title, *_annex_1(schedule)],
        ANNEX_2: [*title, *_annex_2(schedule)],
        BANDS: [*title, *_bands(schedule)],
    }


def write(sheets: Mapping[str, Rows]) -> bytes:
    file = BytesIO()
    with Workbook(file, {"in_memory": True, "default_date_format": "d/m/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def _annex_1(schedule: Schedule) -> Rows:
    units = [f"{colour} unit charge p/kWh" for colour in ("Red", "Amber", "Green")]
    daily = ["Fixed charge p/MPAN/day", "Capacity charge p/kVA/day"]
    rows: Rows = [["Tariff name", "Open LLFCs", *units, *daily, "Closed LLFCs"]]
    for row in schedule.tariffs:
        rates = row.unit_rates
        rows.append(
            [
                row.tariff.name_in(row.band),
                ", ".join(row.open_llfcs),
                *(rates.red_p_kwh, rates.amber_p_kwh, rates.green_p_kwh),
                *(row.fixed_p_day, row.capacity_p_kva_day),
                ", ".join(row.closed_llfcs),
            ]
        )
    return rows


def _annex_2(schedule: Schedule) -> Rows:
    rows: Rows = [
        ["LLFC", "Import MPANs/MSIDs", "Name", "Residual Charging Band", "Import fixed charge"]
    ]
    for site in schedule.ehv_sites:
        band = int(site.band) if site.band and site.band is not Band.NONE else ""
        rows.append(
            [", ".join(site.llfcs), ", ".join(site.meters), site.name, band, site.fixed_p_day]
        )
    return rows


def _bands(schedule: Schedule) -> Rows:
    rows: Rows = [["Voltage of Connection", "Band", "Upper Threshold", "Residual Charge (p/day)"]]
    for group, limits in schedule.boundaries.items():
        for band, limit in zip(NUMBERED_BANDS, (*limits, "∞"), strict=True):
            residual = schedule.ehv_residuals.get(band) if group is Group.EHV else None
            rows.append([_GROUPS[group] if band is Band.ONE else "", int(band), limit, residual])
    return rows
