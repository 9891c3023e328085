"""What the database refuses to change once a statement is issued."""

from casework.audit.triggers import Freeze

_REFUSAL = "An issued statement cannot be changed or deleted."
_ISSUED = "SELECT 1 FROM rebates_statement s WHERE s.issued_date IS NOT NULL AND s.case_ptr_id ="
_OF_THE_SHARE = "SELECT statement_id FROM rebates_share WHERE id = OLD.share_id"

ISSUED_STATEMENTS = (
    Freeze(
        name="statement",
        table="rebates_statement",
        refusal=_REFUSAL,
        keys=[["case_ptr_id"]],
        when="OLD.issued_date IS NOT NULL",
        free=["in_scotland", "last_allocation", "last_registration"],
    ),
    Freeze(
        name="share",
        table="rebates_share",
        refusal=_REFUSAL,
        keys=[["id"], ["statement_id", "payee_id"]],
        when=f"EXISTS ({_ISSUED} OLD.statement_id)",
        free=["credit_note", "settled_date"],
    ),
    *(
        Freeze(
            name=name,
            table=f"rebates_{name}",
            refusal=_REFUSAL,
            when=f"EXISTS ({_ISSUED} ({_OF_THE_SHARE}))",
        )
        for name in ("statementline", "statementitem")
    ),
)
