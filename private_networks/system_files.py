"""The tables that describe one system: its MPANs, their bills and their half hours."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from itertools import pairwise

from casework.tables import Choice, Column, Day, MeterId, Number, Row, Table, Text, read_table
from casework.tables.layouts import Source
from schedule32.charges import ChargingYear
from schedule32.dcp328.metering import periods_in
from schedule32.terms import Direction
from schedule32.working import long_date

_MPAN = Column("mpan", MeterId())
_NAME = Text(max_length=200)
_KWH = Number("kWh", places=3)
_MOST_KVA = 10**8
_NOT_LISTED = "This is not one of the system's MPANs. List it first."

METERS = (
    _MPAN,
    Column("connected_from", Day()),
    Column("connected_to", Day(), required=False),
    Column("direction", Choice(Direction), required=False, default=Direction.IMPORT),
    Column("tariff", _NAME, required=False, default=""),
    Column("installed_kva", Number("kVA", places=3), required=False),
    Column("customer", _NAME, required=False, default=""),
    Column("supplier", _NAME, required=False, default=""),
)
USAGE = (
    _MPAN,
    Column("from_date", Day()),
    Column("to_date", Day()),
    *(Column(f"{band}_kwh", _KWH) for band in ("red", "amber", "green")),
    Column("billed_gbp", Number("£", negative=True, places=2)),
)
HALF_HOURS = (
    _MPAN,
    Column("date", Day(), spellings=("settlement date",)),
    Column("period", Number(), spellings=("settlement period",)),
    Column("kwh", _KWH, blank=True),
)


def read_meters(
    source: Source, *, at_boundary: Collection[str], needs_tariffs: bool, needs_capacity: bool
) -> Table:
    table = read_table(source, METERS, check=False)
    for row in table:
        if row["mpan"] in at_boundary:
            table.add_problem(row, "mpan", "This MPAN is at the boundary, so it is not embedded.")
        if needs_tariffs and not row["tariff"]:
            table.add_problem(row, "tariff", "The rebate needs this customer's tariff.")
        if needs_capacity and row["installed_kva"] is None:
            message = "There is no installed capacity, which this MPAN's share needs (28.5)."
            table.add_problem(row, "installed_kva", message)
        if (row["installed_kva"] or 0) >= _MOST_KVA:
            table.add_problem(row, "installed_kva", "This is too large to be right.")
    if needs_capacity:
        _require_some_capacity(table)
    _check_spells(table, "connected_from", "connected_to")
    table.raise_problems()
    return table


def read_usage(source: Source, *, listed: Collection[str]) -> Table:
    table = read_table(source, USAGE, check=False)
    for row in table:
        if row["mpan"] not in listed:
            table.add_problem(row, "mpan", _NOT_LISTED)
        if row["to_date"] > ChargingYear.containing(row["from_date"]).last_date:
            table.add_problem(row, "to_date", "This runs past 31 March. Give each year a row.")
    _check_spells(table, "from_date", "to_date")
    table.raise_problems()
    return table


def read_half_hours(source: Source, *, listed: Collection[str], today: date) -> Table:
    table = read_table(source, HALF_HOURS, unique=("period", "mpan", "date"), check=False)
    periods = {day: periods_in(day) for day in {row["date"] for row in table} if day <= today}
    for row in table:
        day = row["date"]
        if row["mpan"] not in listed:
            table.add_problem(row, "mpan", _NOT_LISTED)
        if day > today:
            table.add_problem(row, "date", "This day is in the future.")
        elif row["period"] % 1 or not 1 <= row["period"] <= periods[day]:
            table.add_problem(row, "period", f"{long_date(day)} has periods 1 to {periods[day]}.")
    table.raise_problems()
    return table


def _require_some_capacity(table: Table) -> None:
    for direction, rows in _grouped(table, "direction").items():
        if all(row["installed_kva"] == 0 for row in rows):
            message = (
                f"The system has no installed {direction} capacity on this row or any other, so "
                "the boundary's charges cannot be shared (28.5)."
            )
            table.add_problem(rows[0], "installed_kva", message)


def _check_spells(table: Table, start: str, end: str) -> None:
    """Flag a row that ends before it starts, or shares a day with another for its MPAN."""
    for rows in _grouped(table, "mpan").values():
        for row in rows:
            if row[end] and row[end] < row[start]:
                table.add_problem(row, end, f"This is before {start}.")
        for earlier, later in pairwise(sorted(rows, key=lambda row: row[start])):
            if later[start] <= (earlier[end] or date.max):
                table.add_problem(later, "mpan", f"Row {earlier.number} has some of these days.")


def _grouped(rows: Iterable[Row], column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups
