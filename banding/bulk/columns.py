"""The columns of a sites file and a history file, with the other names that people give them."""

import re
from dataclasses import replace

from casework.tables import Choice, Column, Limits, MeterId, Month, Number, Parsed, Text
from casework.tables.fast.sql import PLACES
from casework.tables.limits import MEGABYTE
from schedule32.allocation import Settlement
from schedule32.errors import InputError
from schedule32.terms import Classification, Direction, Group, GspGroup

# A workbook is held in memory a sheet at a time: the limit is a full sheet of twelve columns.
LIMITS = Limits(
    file_bytes=4096 * MEGABYTE,
    unpacked_bytes=1024 * MEGABYTE,
    sheet_cells=12 * 1_048_576,
    rows=200_000_000,
)

_GROUPS = {
    "LV without MIC": Group.LV_NO_MIC,
    "LV non-MIC": Group.LV_NO_MIC,
    "LV with MIC": Group.LV_MIC,
}
_CLASSES = {
    "FD": Classification.FINAL_DEMAND,
    "FDS": Classification.FINAL_DEMAND,
    "NFD": Classification.NON_FINAL_DEMAND,
    "NFDS": Classification.NON_FINAL_DEMAND,
    "UMS": Classification.UNMETERED,
}


def _figure(name: str, unit: str, *spellings: str) -> Column:
    return Column(name, Number(unit, places=PLACES), required=False, spellings=spellings)


def _llfc(text: str) -> str:
    code = text.upper().removesuffix(".0")
    if not re.fullmatch("[0-9A-Z]{1,3}", code):
        raise InputError("An LLFC is up to three letters or digits.")
    return code.zfill(3)  # A spreadsheet drops leading zeros.


_MPAN = Column(
    "mpan",
    MeterId(),
    spellings=(
        *("MPAN core", "Core MPAN", "Import MPAN", "MPAN number", "MPAN no", "Full MPAN"),
        *("MPAN/MSID", "MPAN or MSID", "Supply number", "Metering Point"),
    ),
    alternatives=("msid",),
)
_MIC = _figure(
    "mic_kva", "kVA", "MIC", "Maximum Import Capacity", "Max Import Capacity",
    "Import capacity", "Agreed capacity", "Capacity", "ASC", "kVA",
)  # fmt: skip

SITE_COLUMNS = (
    _MPAN,
    # Domestic Premises and Unmetered Supplies are in no group, so theirs may be blank.
    Column(
        "group",
        Choice(Group, _GROUPS),
        blank=True,
        spellings=("Charging group", "Banding group", "Band group", "Site group", "Voltage group"),
    ),
    Column(
        "site",
        Text(100),
        required=False,
        spellings=("Site ID", "Site ref", "Site reference", "Single Site", "Single Site ID"),
    ),
    Column(
        "class",
        Choice(Classification, _CLASSES),
        required=False,
        default=Classification.FINAL_DEMAND,
        spellings=("Classification", "Site class", "Site classification"),
    ),
    Column(
        "settlement",
        Choice(Settlement),
        required=False,
        spellings=("Settlement type", "HH/NHH", "HH or NHH"),
    ),
    Column(
        "direction",
        Choice(Direction, {"I": Direction.IMPORT, "E": Direction.EXPORT}),
        required=False,
        spellings=("Import/Export", "Import or export", "Energy direction"),
    ),
    _MIC,
    _figure(
        "annual_kwh", "kWh", "Annual consumption", "Annual import", "Annual import consumption"
    ),
    _figure("eac_kwh", "kWh", "EAC", "Estimated Annual Consumption", "Latest EAC"),
    _figure("default_eac_kwh", "kWh", "Default EAC", "Default Estimated Annual Consumption"),
    replace(
        _figure("estimate", "", "Best estimate", "Estimate (kVA or kWh)", "Estimate (kVA/kWh)"),
        units=("kVA", "kWh"),
    ),
)

# No band depends on these, so they are read only for a caller that asks.
DETAILS = (
    Column("gsp_group", Parsed(GspGroup.parse), required=False, spellings=("GSP", "GSP group ID")),
    Column(
        "supplier",
        Text(200),
        required=False,
        spellings=("Supplier ID", "Supplier MPID", "Supplier name", "Registrant"),
    ),
    Column(
        "llfc",
        Parsed(_llfc),
        required=False,
        spellings=("LLFC ID", "LLF", "Line Loss Factor Class", "DUoS Tariff ID", "Current LLFC"),
    ),
)

HISTORY_COLUMNS = (
    _MPAN,
    Column("month", Month(), spellings=("Date", "Period", "Billing month", "Billing period")),
    _MIC,
    _figure("kwh", "kWh", "Consumption", "Import", "Monthly consumption", "Metered consumption"),
)
