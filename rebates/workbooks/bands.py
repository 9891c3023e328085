"""The Residual Charging Bands sheet: boundaries, and the EHV residuals."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from rebates.workbooks.annex_1 import band_in, name_tariff
from rebates.workbooks.schedule import LARGEST_RESIDUAL, EhvListing, ResidualUnit
from rebates.workbooks.sheets import Sheet, as_figure, is_blank, saying, says, words
from schedule32.bands import NUMBERED_BANDS
from schedule32.charges import ChargingYear
from schedule32.terms import Band, Group
from schedule32.working import in_a_sentence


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
    if heading is None:
        return {}
    rows = [(row, band) for row, group, band in _banded_rows(sheet, heading) if group is Group.EHV]
    for column in _residual_columns(sheet, heading):
        figures: dict[Band, Decimal] = {}
        for row, band in rows:
            figure = as_figure(cell := sheet.cell(row, column))
            if figure is not None and abs(figure) < LARGEST_RESIDUAL:
                figures.setdefault(band, figure)
            elif not is_blank(cell):
                warnings.append(f"{sheet.place(row, column)} holds '{cell[:40]}', not a residual.")
        if any(figures.values()):
            break
    else:
        return {}
    unit = _settle_unit(sheet.cell(heading, column), figures, year, sites, warnings)
    if unit is None:
        return {}
    if absent := [band.label for band in NUMBERED_BANDS if band not in figures]:
        warnings.append(f"The workbook gives no EHV residual for {in_a_sentence(absent, 'or')}.")
    if nothing := [band.label for band, figure in figures.items() if not figure]:
        warnings.append(f"Check that the EHV residual is truly 0 for {in_a_sentence(nothing)}.")
    return {band: unit.in_pence_a_day(figure, year) for band, figure in figures.items()}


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
        band = band_in(sheet.cell(row, band_column))
        if group and band and band is not Band.NONE:
            yield row, group, band


def _name_group(cell: str) -> Group | None:
    found = words(cell)
    if {"ehv", "edcm"}.intersection(found) or says(cell, "extra high"):
        return Group.EHV
    if re.search(
        r"\b(?:no|non|without)(?: an?| defined| agreed)? ?(?:mic|capacity)", " ".join(found)
    ):
        return Group.LV_NO_MIC
    tariff = name_tariff(cell)
    return tariff.group if tariff else None


def _upper_limit(sheet: Sheet, heading: int, row: int) -> Decimal | None:
    if (column := sheet.column(heading, "upper")) is not None:
        return as_figure(re.sub(r"(?i)^[<≤]=?|k(?:va|wh)$", "", sheet.cell(row, column)))
    for cell in sheet.rows[row]:
        if len(cell) > 60:
            continue
        if span := re.fullmatch(r"[0-9,.]+\D*?(?:to|[-–]) ?([0-9,.]+)\D*", cell):
            return as_figure(span[1])
    return None


def _residual_columns(sheet: Sheet, heading: int) -> list[int]:
    """Those that state their unit come first. A charge by the kWh is not one of them."""
    others = saying("unit", "kwh", "band", "threshold")
    bare = sheet.columns(heading, lambda c: saying("residual", "charge")(c) and not others(c))
    priced = sheet.columns(heading, lambda c: bool(_stated_unit(c)) and not says(c, "kwh"))
    return list(dict.fromkeys(priced + bare))


def _stated_unit(heading: str) -> ResidualUnit | None:
    daily = saying("day", "daily")(heading)
    if "£" in heading or saying("gbp", "pound")(heading):
        return ResidualUnit.POUNDS_A_DAY if daily else ResidualUnit.POUNDS_A_YEAR
    return ResidualUnit.PENCE_A_DAY if daily and saying("p", "pence")(heading) else None


def _settle_unit(
    heading: str,
    figures: dict[Band, Decimal],
    year: ChargingYear,
    sites: Sequence[EhvListing],
    warnings: list[str],
) -> ResidualUnit | None:
    """The heading's unit, unless Annex 2 shows it to be wrong.

    A site with no assets of its own pays just the residual, so a fixed charge that equals its
    band's residual to the hundredth of a penny is no coincidence.
    """
    charged = {(site.band, site.fixed_p_day) for site in sites if site.fixed_p_day}
    matches = {
        unit: sum(
            (band, unit.in_pence_a_day(figure, year)) in charged for band, figure in figures.items()
        )
        for unit in ResidualUnit
    }
    stated, likeliest = _stated_unit(heading), max(matches, key=matches.__getitem__)
    if matches[likeliest] >= 2 and not (stated and matches[stated]):
        warnings.append(
            f"The EHV residuals are headed '{heading}', but Annex 2's fixed charges show "
            f"that they are in {likeliest.label.lower()}, and they have been read so."
        )
        return likeliest
    if stated is None:
        warnings.append(
            f"The EHV residuals were left out, because their heading, '{heading}', does "
            "not say whether they are in pounds a year or pence a day."
        )
    return stated
