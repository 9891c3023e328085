"""Annex 1: the banded LV and HV tariffs."""

import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal

from rebates.workbooks.identifiers import read_llfcs
from rebates.workbooks.schedule import ANNEX_1_TARIFFS, BandedTariff
from rebates.workbooks.sheets import Sheet, is_blank, rounded, saying, words
from schedule32.charges import UnitRates
from schedule32.errors import InputError
from schedule32.terms import Band, Tariff
from schedule32.working import in_a_sentence

_TIME_BANDS = ("red", "amber", "green")
_OTHER_TARIFFS = {"ldno", "qno", "related", "generation", "unmetered"}
_NO_RESIDUAL = saying("no residual", "without residual", "non final")
_NON_DOMESTIC = saying("non domestic", "nondomestic", "non dom")
_LARGEST_CHARGE = 10**6


def find_heading(sheet: Sheet) -> int | None:
    return sheet.find_row(saying("fixed"), saying("red", "amber", "green", "unit", "kwh"))


def lists_tariffs(sheet: Sheet) -> bool:
    heading = find_heading(sheet)
    return (
        heading is not None
        and any(name_tariff(cell) for row in sheet.rows[heading + 1 :] for cell in row)
        and sheet.column(heading, "threshold") is None
        and sheet.column(heading, "msid") is None
    )


def name_band(cell: str) -> Band | None:
    if numbered := re.search(r"\bband(?:ing)? ([1-4])\b", " ".join(words(cell))):
        return Band(numbered[1])
    return Band.NONE if _NO_RESIDUAL(cell) else None


def band_in(cell: str) -> Band | None:
    """In a column of bands, a bare number or a code such as `EHV3` will do."""
    return name_band(cell) or name_band(f"band {' '.join(words(cell)[-1:])}")


def name_tariff(cell: str) -> Tariff | None:
    found = words(cell)
    if _OTHER_TARIFFS.intersection(found):
        return None
    if _NON_DOMESTIC(cell) and not saying("specific", "mic", "hv")(cell):
        return Tariff.LV_AGGREGATED
    if "hv" in found:
        return Tariff.HV
    if "lv" in found:
        return Tariff.LV_SUB if {"sub", "substation"}.intersection(found) else Tariff.LV
    return None


def read_tariffs(sheet: Sheet, warnings: list[str]) -> tuple[BandedTariff, ...]:
    heading = find_heading(sheet)
    if heading is None:
        raise InputError(
            f"'{sheet.name}' has no row of headings with a fixed charge and unit charges."
        )
    named = {row: name for row in sheet.below(heading) if (name := _name(sheet, row, heading))}
    if not named:
        raise InputError(
            f"'{sheet.name}' lists no tariff with a residual charging band, such as "
            "'LV Site Specific Band 1'."
        )
    columns = _find_columns(sheet, heading)
    tariffs: dict[tuple[Tariff, Band], BandedTariff] = {}
    for row, name in named.items():
        if tariff := _read_row(sheet, row, columns, name, warnings):
            tariffs[name] = _merge(tariffs[name], tariff) if name in tariffs else tariff
    if not tariffs or all(is_blank(sheet.cell(row, columns["fixed"])) for row in named):
        raise InputError(f"'{sheet.name}' names the tariffs but gives no fixed charges.")
    _warn_of_gaps_and_clashes(tariffs, warnings)
    return tuple(tariffs.values())


def _name(sheet: Sheet, row: int, heading: int) -> tuple[Tariff, Band] | None:
    column = sheet.column(heading, "tariff name")
    for cell in sheet.rows[row] if column is None else [sheet.cell(row, column)]:
        # A note under the table may mention a tariff, but is far longer than its name.
        if len(words(cell)) < 12 and (band := name_band(cell)) and (tariff := name_tariff(cell)):
            return tariff, band
    return None


def _find_columns(sheet: Sheet, heading: int) -> dict[str, int | None]:
    columns = {name: sheet.column(heading, name) for name in ("fixed", *_TIME_BANDS)}
    for number, name in enumerate(_TIME_BANDS, start=1):
        if columns[name] is None:
            columns[name] = sheet.column(heading, f"unit {number}")
    for name, column in columns.items():
        if column is None:
            raise InputError(f"'{sheet.name}' has no column for the {name} charge.")
        if "£" in sheet.cell(heading, column):
            raise InputError(
                f"{sheet.place(heading, column)} gives the {name} charge in pounds. "
                "Annex 1's charges should be in pence."
            )
    columns["capacity"] = sheet.column(heading, "capacity", but_not="exceeded excess")
    columns["closed"] = sheet.column(heading, "closed")
    identifiers = sheet.columns(heading, saying("open", "llfc", "tariff id"))
    columns["open"] = next((c for c in identifiers if c != columns["closed"]), None)
    return columns


def _read_row(
    sheet: Sheet,
    row: int,
    columns: dict[str, int | None],
    name: tuple[Tariff, Band],
    warnings: list[str],
) -> BandedTariff | None:
    charges = {key: sheet.figure(row, columns[key]) for key in ("fixed", "capacity", *_TIME_BANDS)}
    if not any(charges.values()):
        return None
    for key, charge in charges.items():
        if charge is not None and abs(charge) >= _LARGEST_CHARGE - 1:
            place = sheet.place(row, columns[key] or 0)
            raise InputError(f"{place} holds {charge:,}, which is too large to be a charge.")
    if charges["fixed"] is None:
        warnings.append(
            f"{sheet.place(row, columns['fixed'] or 0)} gives no fixed charge for "
            f"{_label(name)}, so it has been read as 0."
        )

    def llfcs(column: int | None) -> tuple[str, ...]:
        codes, unread = read_llfcs(sheet.cell(row, column))
        if unread:
            place = sheet.place(row, column or 0)
            warnings.append(f"{place} has text that is not an LLFC: {', '.join(unread[:5])}.")
        return codes

    return BandedTariff(
        *name,
        fixed_p_day=rounded(charges["fixed"] or Decimal(0), 2),
        unit_rates=UnitRates(*(rounded(charges[key] or Decimal(0), 3) for key in _TIME_BANDS)),
        capacity_p_kva_day=rounded(charges["capacity"] or Decimal(0), 2),
        open_llfcs=llfcs(columns["open"]),
        closed_llfcs=llfcs(columns["closed"]),
    )


def _merge(first: BandedTariff, second: BandedTariff) -> BandedTariff:
    if first != replace(second, open_llfcs=first.open_llfcs, closed_llfcs=first.closed_llfcs):
        name = _label((first.tariff, first.band))
        raise InputError(f"Annex 1 lists {name} twice, with different charges.")
    return replace(
        first,
        open_llfcs=tuple(dict.fromkeys(first.open_llfcs + second.open_llfcs)),
        closed_llfcs=tuple(dict.fromkeys(first.closed_llfcs + second.closed_llfcs)),
    )


def _warn_of_gaps_and_clashes(
    tariffs: dict[tuple[Tariff, Band], BandedTariff], warnings: list[str]
) -> None:
    absent = [_label((t, b)) for t in ANNEX_1_TARIFFS for b in Band if (t, b) not in tariffs]
    if absent:
        warnings.append(f"Annex 1 gives no charges for {in_a_sentence(absent, 'or')}.")
    uses = Counter(code for t in tariffs.values() for code in {*t.open_llfcs, *t.closed_llfcs})
    if not uses:
        warnings.append("Annex 1 gives no LLFCs, so an MPAN will not tell us a site's band.")
    if shared := sorted(code for code, count in uses.items() if count > 1):
        warnings.append(
            "These LLFCs appear under more than one tariff, so they will not tell us a site's "
            f"band: {in_a_sentence(shared)}."
        )


def _label(name: tuple[Tariff, Band]) -> str:
    return f"{name[0].label} {name[1].label}"
