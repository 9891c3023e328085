"""The ledger and the band changes as tables."""

from collections.abc import Iterable
from dataclasses import astuple, fields

from django.db.models import QuerySet

from casework.tables import Sheet
from rebates.models import Share
from rebates.queries.ledger import BandChange

_LEDGER_HEADER = (
    "statement",
    "about",
    "distributor",
    "payee",
    "payable_gbp",
    "owed_since",
    "issued_date",
    "credit_note",
    "settled_date",
)


def ledger_sheet(entries: QuerySet[Share]) -> Sheet:
    rows = (
        (
            share.statement.reference,
            share.statement.about,
            share.statement.distributor.name,
            share.payee_name,
            share.payable_gbp,
            share.statement.received_date,
            share.statement.issued_date,
            share.credit_note,
            share.settled_date,
        )
        for share in entries.iterator()
    )
    return Sheet("Ledger", _LEDGER_HEADER, rows, formats={"payable_gbp": "#,##0.00"})


def band_changes_sheet(changes: Iterable[BandChange]) -> Sheet:
    return Sheet("Band changes", [each.name for each in fields(BandChange)], map(astuple, changes))
