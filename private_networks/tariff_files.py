"""The contributions and volumes files. The command reads them too, so nothing here needs Django."""

from collections import defaultdict
from dataclasses import fields
from decimal import Decimal
from typing import NamedTuple

from casework.tables import (
    Choice,
    Column,
    Number,
    Problem,
    Row,
    Table,
    TableError,
    Text,
    read_table,
)
from casework.tables.layouts import Source
from schedule32.charges import ChargingYear
from schedule32.dcp328.tariffs import CustomerGroup, Forecast, Rates, private_tariff, tariff_key
from schedule32.dcp328.terms import Connection, Level
from schedule32.errors import InputError
from schedule32.working import in_a_sentence

_RATES = [field.name for field in fields(Rates)]
_SITE_SPECIFIC_RATES = ("capacity_p_kva_day", "reactive_p_kvarh")
_TARIFF = Column("tariff", Text(max_length=200))

CONTRIBUTIONS = (
    _TARIFF,
    Column("level", Choice(Level)),
    *(
        Column(name, Number(negative=True), required=name not in _SITE_SPECIFIC_RATES, blank=True)
        for name in _RATES
    ),
)
VOLUMES = (
    _TARIFF,
    *(Column(f"{band}_mwh", Number("MWh"), blank=True) for band in ("red", "amber", "green")),
    Column("mpans", Number(), blank=True),
    Column("import_kva", Number("kVA"), required=False),
    Column("reactive_mvarh", Number("MVArh"), required=False),
)


class TariffFiles(NamedTuple):
    groups: list[CustomerGroup]
    caution: str


def read_tariff_files(contributions: Source, volumes: Source, year: ChargingYear) -> TariffFiles:
    """Each tariff in the contributions file, in its order. The forecast may have others too."""
    forecasts = _forecasts(read_table(volumes, VOLUMES, check=False))
    table = read_table(contributions, CONTRIBUTIONS, check=False)
    _refuse_misnamed_rates(table)
    by_tariff: dict[str, list[Row]] = defaultdict(list)
    for row in table:
        by_tariff[tariff_key(row["tariff"])].append(row)
    groups = []
    for key, rows in by_tariff.items():
        name, levels = rows[0]["tariff"], _levels(table, rows)
        if (forecast := forecasts.get(key)) is None:
            table.add_problem(rows[0], "tariff", "The volume forecast has no volumes for this.")
            continue
        figures = {field.name: forecast[field.name] for field in fields(Forecast)}
        try:
            groups.append(_priceable(CustomerGroup(name, levels, Forecast(**figures)), year))
        except InputError as error:
            message = f"{error} See row {forecast.number} of the volumes."
            table.add_problem(rows[0], "tariff", message)
    table.raise_problems()
    return TariffFiles(groups, _about_blanks(table))


def _about_blanks(table: Table) -> str:
    """Blanks are usual, but one may be a figure that was forgotten."""
    rates = [name for name in _RATES if name not in _SITE_SPECIFIC_RATES]
    rows = [str(row.number) for row in table if any(row[name] is None for name in rates)]
    if not rows:
        return ""
    named = rows[:10] + ([f"{len(rows) - 10:,} more"] if len(rows) > 10 else [])
    place = f"row{'s' if len(rows) > 1 else ''} {in_a_sentence(named)} of {table.name}"
    return f"A blank unit rate or fixed charge was read as no contribution, on {place}."


def _forecasts(table: Table) -> dict[str, Row]:
    found: dict[str, Row] = {}
    for row in table:
        if (first := found.setdefault(tariff_key(row["tariff"]), row)) is not row:
            table.add_problem(row, "tariff", f"This is a duplicate of row {first.number}.")
    table.raise_problems()
    return found


def _levels(table: Table, rows: list[Row]) -> dict[Level, Rates]:
    """A blank rate is one to which the level adds nothing, as in the CDCM's own tables."""
    found: dict[Level, Row] = {}
    for row in rows:
        if (first := found.setdefault(row["level"], row)) is not row:
            table.add_problem(row, "level", f"Row {first.number} has this tariff and level too.")
    return {
        level: Rates(*(row[name] or Decimal(0) for name in _RATES)) for level, row in found.items()
    }


def _priceable(group: CustomerGroup, year: ChargingYear) -> CustomerGroup:
    """Find out now, and not at the year's end, whether its residual can be scaled."""
    for connection in Connection:
        private_tariff(group, connection, days=year.days)
    return group


def _refuse_misnamed_rates(table: Table) -> None:
    """A column that is there under a name we don't know must not be priced as nothing."""
    absent = [name for name in _SITE_SPECIFIC_RATES if name not in table.headings]
    for name in absent:
        stem = name.partition("_")[0]
        if near := [heading for heading in table.ignored if stem in heading.casefold()]:
            message = f"This column is missing. If '{near[0]}' holds it, give it that name."
            raise TableError([Problem(table.name, 0, name, "", message)])
