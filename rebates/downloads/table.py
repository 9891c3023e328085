"""A statement's lines as plain rows, with the same names in the CSV, the workbook and the API."""

from typing import Any

from casework.tables import csv_chunks
from rebates.models import StatementItem
from rebates.queries.extracts import Extract
from schedule32.lines import Line

_LINE_HEADER = (
    "meter",
    "registrant",
    "year",
    "from_date",
    "to_date",
    "days",
    "billed_tariff",
    "billed_band",
    "billed_p_day",
    "correct_tariff",
    "correct_band",
    "correct_p_day",
    "taken_back",
    "amount_gbp",
    "unit_rate_effect_gbp",
    "transmission_gbp",
    "source",
)
_ITEM_HEADER = ("description", "quantity", "unit_gbp", "amount_gbp", "working")


def as_csv(extract: Extract) -> bytes:
    """Lines only, with no total row, so that a billing system can add the column up."""
    header = _LINE_HEADER if extract.statement.site_id else _ITEM_HEADER
    reference = extract.statement.reference
    rows = ([reference, *row.values()] for row in rows_of(extract))
    return b"".join(csv_chunks(["statement", *header], rows))


def rows_of(extract: Extract) -> list[dict[str, Any]]:
    return [*(line_row(*row) for row in extract.rows), *map(item_row, extract.items)]


def line_row(line: Line, registrant: str) -> dict[str, Any]:
    values = (
        line.meter,
        registrant,
        str(line.year),
        line.start_date,
        line.end_date,
        line.days,
        line.billed.tariff.value,
        line.billed.band.value,
        line.billed.p_day,
        line.correct.tariff.value,
        line.correct.band.value,
        line.correct.p_day,
        line.reverses,
        line.amount_gbp,
        line.unit_rate_effect_gbp,
        line.transmission_gbp,
        line.source,
    )
    return dict(zip(_LINE_HEADER, values, strict=True))


def item_row(item: StatementItem) -> dict[str, Any]:
    return {name: getattr(item, name) for name in _ITEM_HEADER}
