"""Annex 2: the EHV sites, each with its band."""

from dataclasses import replace

from rebates.workbooks.annex_1 import band_in
from rebates.workbooks.identifiers import read_meters, read_site_llfcs
from rebates.workbooks.schedule import EhvListing
from rebates.workbooks.sheets import (
    Sheet,
    as_figure,
    is_blank,
    rounded,
    saying,
    says,
    words,
)
from schedule32.terms import Band


def find_heading(sheet: Sheet) -> int | None:
    return sheet.find_row(saying("mpans", "mpan", "msid"), saying("fixed"))


def read_sites(sheet: Sheet, warnings: list[str]) -> tuple[EhvListing, ...]:
    heading = find_heading(sheet)
    meters = None if heading is None else _meter_column(sheet, heading)
    if heading is None or meters is None:
        warnings.append(f"'{sheet.name}' has no table of sites.")
        return ()
    llfc = _llfc_column(sheet, heading, meters)
    name = _name_column(sheet, heading)
    band = sheet.column(heading, "residual", but_not="fixed")
    if band is None:
        band = sheet.column(heading, "band", but_not="unit")
    fixed = sheet.column(heading, "fixed", but_not="export")

    sites = []
    for row in sheet.below(heading):
        charge = as_figure(sheet.cell(row, fixed))
        site = EhvListing(
            name=sheet.cell(row, name)[:200],
            llfcs=read_site_llfcs(sheet.cell(row, llfc)),
            meters=read_meters(sheet.cell(row, meters)),
            band=_band(sheet.cell(row, band)),
            fixed_p_day=None if charge is None else rounded(charge, 2),
        )
        # A note, or an unfilled row of the template, has neither a meter nor a charge.
        if site.meters or (site.fixed_p_day and site.name and not _is_total(site)):
            sites.append(site)
            if charge is None and not is_blank(said := sheet.cell(row, fixed)):
                place = sheet.place(row, fixed or 0)
                warnings.append(f"{place} holds '{said[:40]}', which is not a charge.")
            if band is not None and site.band is None:
                said = sheet.cell(row, band)[:40]
                warnings.append(f"{sheet.place(row, band)} holds '{said}', which is not a band.")
    if all(is_blank(sheet.cell(row, band)) for row in sheet.below(heading)):
        return tuple(replace(site, band=None) for site in sites)
    return tuple(sites)


def _is_total(site: EhvListing) -> bool:
    return words(site.name) in (("total",), ("totals",))


def _meter_column(sheet: Sheet, heading: int) -> int | None:
    found = sheet.columns(heading, saying("mpans", "mpan", "msid"))
    others = saying("export", "fixed")
    return next((c for c in found if not others(sheet.cell(heading, c))), None)


def _llfc_column(sheet: Sheet, heading: int, meters: int) -> int | None:
    """The import and export columns may both be headed `LLFC`. Each sits by its own MPANs."""
    found = [
        column
        for column in sheet.columns(heading, saying("llfc", "tariff id"))
        if not says(sheet.cell(heading, column), "export")
    ]
    return min(
        found,
        key=lambda c: (not says(sheet.cell(heading, c), "import"), abs(c - meters), c),
        default=None,
    )


def _name_column(sheet: Sheet, heading: int) -> int | None:
    found = sheet.columns(heading, lambda cell: says(cell, "name") or words(cell) == ("tariff",))
    return found[0] if found else None


def _band(cell: str) -> Band | None:
    if is_blank(cell) or cell == "0":
        return Band.NONE
    return band_in(cell)
