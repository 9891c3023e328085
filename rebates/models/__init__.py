from rebates.models.charges import BandCharge, ChargeImport, ChargeIssue, Llfc
from rebates.models.statements import (
    Share,
    Statement,
    StatementItem,
    StatementLine,
    StatementState,
)

__all__ = [
    "BandCharge",
    "ChargeImport",
    "ChargeIssue",
    "Llfc",
    "Share",
    "Statement",
    "StatementItem",
    "StatementLine",
    "StatementState",
]
