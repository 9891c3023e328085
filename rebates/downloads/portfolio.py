"""The verdicts on a portfolio, as a spreadsheet."""

from casework.tables import Sheet
from rebates.queries.portfolio import Verdict

_MONEY = ("Saving a year (£)", "Backdated (£)")
_HEADER = (
    "MPAN",
    "Site",
    "Figure",
    "Unit",
    "Billed in",
    "Figure fits",
    "Looks wrong",
    *_MONEY,
    "Note",
)


def portfolio_sheet(verdicts: list[Verdict]) -> Sheet:
    rows = (
        (
            *(each.mpan, each.name, each.figure, each.unit, each.billed.label, each.fitting.label),
            *("Yes" if each.is_wrong else "No", each.yearly_gbp, each.backdated_gbp, each.note),
        )
        for each in verdicts
    )
    note = (
        "Rough figures for the distribution charge alone. A negative sum would cost the site more."
    )
    return Sheet("Portfolio", _HEADER, rows, dict.fromkeys(("Figure", *_MONEY), "#,##0.00"), [note])
