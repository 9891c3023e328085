"""Puts the sheets of a workbook together."""

from pathlib import Path
from typing import IO

from rebates.workbooks import annex_1, annex_2, bands
from rebates.workbooks.area import choose_annex_1, settle_area, sheet_for, stated_area
from rebates.workbooks.contents import read_contents
from rebates.workbooks.overview import overview_from_title, read_overview
from rebates.workbooks.publisher import (
    area_in_file_name,
    area_with_these_charges,
    identify_distributor,
    marked_area,
)
from rebates.workbooks.schedule import Schedule
from schedule32.charges import FIRST_BANDED_YEAR
from schedule32.errors import InputError
from schedule32.terms import GspGroup
from schedule32.working import long_date

_NOT_A_SCHEDULE = "This is not a distributor's 'Schedule of charges and other tables'"


def read_schedule_at(path: Path, *, gsp_group: GspGroup | None = None) -> Schedule:
    try:
        with path.open("rb") as file:
            return read_schedule(file, name=path.name, gsp_group=gsp_group)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None


def read_schedule(file: IO[bytes], *, name: str, gsp_group: GspGroup | None = None) -> Schedule:
    """Read a workbook, or refuse it with the reason. `gsp_group` is for one that names no area."""
    warnings: list[str] = []
    contents = read_contents(file)
    if not contents.annex_1:
        raise InputError(f"{_NOT_A_SCHEDULE}: it has no Annex 1 of LV and HV charges.")
    charges = choose_annex_1(contents.annex_1, gsp_group or area_in_file_name(name))
    overview = (
        read_overview(contents.overview[0], warnings)
        if contents.overview
        else overview_from_title(charges, warnings)
    )
    if overview is None:
        raise InputError(f"{_NOT_A_SCHEDULE}: it has no Overview with a distributor and a year.")
    if overview.year < FIRST_BANDED_YEAR:
        raise InputError(
            f"These charges are for {overview.year}, before residual charging bands began on "
            f"{long_date(FIRST_BANDED_YEAR.first_date)}."
        )
    tariffs = annex_1.read_tariffs(charges, warnings)
    sites_sheet = sheet_for(contents.annex_2, marked_area(charges.name))
    sites = annex_2.read_sites(sites_sheet, warnings) if sites_sheet else ()
    distributor = identify_distributor(overview.publisher, sites)
    if not overview.publisher:
        warnings.append("The workbook does not name its distributor.")
    area = settle_area(
        asked=gsp_group,
        stated=stated_area(overview.publisher, distributor, charges),
        mirrored=area_with_these_charges(tariffs, overview.year),
        file_name=name,
        warnings=warnings,
    )
    bands_sheet = sheet_for(contents.bands, area)
    return Schedule(
        source=name,
        publisher=overview.publisher,
        distributor_code=distributor.code if distributor else None,
        gsp_group=area,
        year=overview.year,
        status=overview.status,
        tariffs=tariffs,
        boundaries=bands.read_boundaries(bands_sheet, warnings) if bands_sheet else {},
        ehv_residuals=(
            bands.read_ehv_residuals(bands_sheet, overview.year, sites, warnings)
            if bands_sheet
            else {}
        ),
        ehv_sites=sites,
        warnings=tuple(warnings),
    )
