from rebates.models.charges import BandCharge, ChargeImport, ChargeIssue, Llfc
from rebates.models.statements import (
    RegisterCheck,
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
    "RegisterCheck",
    "Share",
    "Statement",
    "StatementItem",
    "StatementLine",
    "StatementState",
]
