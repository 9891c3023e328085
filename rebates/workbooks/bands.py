"""The Residual Charging Bands sheet: boundaries, and the EHV residuals."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from rebates.workbooks.annex_1 import name_band, name_tariff
from rebates.workbooks.schedule import NUMBERED_BANDS, EhvListing
from rebates.workbooks.sheets import Sheet, as_figure, rounded, saying, says, words
from schedule32.charges import ChargingYear, pence_a_day
from schedule32.terms import Band, Group
from schedule32.working import in_a_sentence

_PENCE_A_DAY = "pence a day"
_POUNDS_A_DAY = "pounds a day"
_POUNDS_A_YEAR = "pounds a year"
_TO_PENCE_A_DAY: dict[str, Callable[[Decimal, ChargingYear], Decimal]] = {
    _PENCE_A_DAY: lambda figure, year: rounded(figure, 2),
    _POUNDS_A_DAY: lambda figure, year: rounded(figure * 100, 2),
    _POUNDS_A_YEAR: pence_a_day,
}
_LARGEST_RESIDUAL = 10**8


def find_heading(sheet: Sheet) -> int | None:
    return sheet.find_row(saying("band"), saying("threshold", "boundary", "upper"))


def read_boundaries(sheet: Sheet, warnings: list[str]) -> dict[Group, tuple[Decimal, ...]]:
    """The upper limits of bands 1 to 3."""
    heading = find_heading(sheet)
    if heading is None:
        warnings.append(f"'{sheet.name}' has no table of bands.")
        return {}
    limits: dict[Group, dict[Band, Decimal]] = defaultdict(dict)
    for row, group, band in _banded_rows(sheet, heading):
        if (limit := _upper_limit(sheet, heading, row)) is not None:
            limits[group].setdefault(band, limit)
    boundaries = {
        group: tuple(limits[group][band] for band in NUMBERED_BANDS[:3])
        for group in Group
        if all(band in limits[group] for band in NUMBERED_BANDS[:3])
    }
    if absent := [group.label for group in Group if group not in boundaries]:
        warnings.append(f"'{sheet.name}' gives no boundaries for: {'; '.join(absent)}.")
    return boundaries


def read_ehv_residuals(
    sheet: Sheet, year: ChargingYear, sites: Sequence[EhvListing], warnings: list[str]
) -> dict[Band, Decimal]:
    """In pence a day. Empty where the sheet leaves them blank."""
    heading = find_heading(sheet)
    if heading is None or (column := _residual_column(sheet, heading)) is None:
        return {}
    figures: dict[Band, Decimal] = {}
    for row, group, band in _banded_rows(sheet, heading):
        if group is not Group.EHV:
            continue
        figure = as_figure(sheet.cell(row, column))
        if figure is not None and abs(figure) < _LARGEST_RESIDUAL:
            figures.setdefault(band, figure)
    if not any(figures.values()):
        return {}
    unit = _settle_unit(sheet.cell(heading, column), figures, year, sites, warnings)
    if unit is None:
        return {}
    if absent := [band.label for band in NUMBERED_BANDS if band not in figures]:
        warnings.append(f"The workbook gives no EHV residual for {in_a_sentence(absent, 'or')}.")
    if nothing := [band.label for band, figure in figures.items() if not figure]:
        warnings.append(f"Check that the EHV residual is truly 0 for {in_a_sentence(nothing)}.")
    return {band: _TO_PENCE_A_DAY[unit](figure, year) for band, figure in figures.items()}


def _banded_rows(sheet: Sheet, heading: int) -> Iterator[tuple[int, Group, Band]]:
    """One layout names a tariff and band in one cell. The other merges the group down its bands."""
    band_column = sheet.column(heading, "band", but_not="threshold boundary charge")
    group = None
    for row in sheet.below(heading):
        labels = [cell for cell in sheet.rows[row] if 0 < len(cell) < 100]
        if named := next(filter(None, map(_name_group, labels)), None):
            group = named
        elif any(says(cell, "domestic") for cell in labels):
            group = None
        cell = sheet.cell(row, band_column)
        band = name_band(cell) or name_band(f"band {cell}")
        if group and band and band is not Band.NONE:
            yield row, group, band


def _name_group(cell: str) -> Group | None:
    found = words(cell)
    if {"ehv", "edcm"}.intersection(found) or says(cell, "extra high"):
        return Group.EHV
    if "lv" in found and {"no", "non", "without"}.intersection(found):
        return Group.LV_NO_MIC
    tariff = name_tariff(cell)
    return tariff.group if tariff else None


def _upper_limit(sheet: Sheet, heading: int, row: int) -> Decimal | None:
    if (column := sheet.column(heading, "upper")) is not None:
        return as_figure(sheet.cell(row, column))
    for cell in sheet.rows[row]:
        if len(cell) > 60:
            continue
        if span := re.fullmatch(r"[0-9,.]+\D*?(?:to|[-–]) ?([0-9,.]+)\D*", cell):
            return as_figure(span[1])
    return None


def _residual_column(sheet: Sheet, heading: int) -> int | None:
    for column in sheet.columns(heading, saying("residual", "charge")):
        if not saying("unit", "kwh", "band", "threshold")(sheet.cell(heading, column)):
            return column
    # "Residual charge per band (£)" says "band" too, but gives a unit.
    priced = sheet.columns(heading, lambda cell: _stated_unit(cell) is not None)
    return priced[0] if priced else None


def _stated_unit(heading: str) -> str | None:
    daily = saying("day", "daily")(heading)
    if "£" in heading or saying("gbp", "pound")(heading):
        return _POUNDS_A_DAY if daily else _POUNDS_A_YEAR
    return _PENCE_A_DAY if daily and saying("p", "pence")(heading) else None


def _settle_unit(
    heading: str,
    figures: dict[Band, Decimal],
    year: ChargingYear,
    sites: Sequence[EhvListing],
    warnings: list[str],
) -> str | None:
    """The heading's unit, unless Annex 2 shows it to be wrong.

    A site with no assets of its own pays just the residual, so a fixed charge that equals its
    band's residual to the hundredth of a penny is no coincidence.
    """
    charged = {(site.band, site.fixed_p_day) for site in sites if site.fixed_p_day}
    matches = {
        unit: sum((band, convert(figure, year)) in charged for band, figure in figures.items())
        for unit, convert in _TO_PENCE_A_DAY.items()
    }
    stated, likeliest = _stated_unit(heading), max(matches, key=matches.__getitem__)
    if matches[likeliest] >= 2 and not matches.get(stated or ""):
        warnings.append(
            f"The EHV residuals are headed '{heading}', but Annex 2's fixed charges show "
            f"that they are in {likeliest}, and they have been read so."
        )
        return likeliest
    if stated is None:
        warnings.append(
            f"The EHV residuals were left out, because their heading, '{heading}', does "
            "not say whether they are in pounds a year or pence a day."
        )
    return stated
