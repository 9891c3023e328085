"""What the database refuses to change in a private network's claim."""

from casework.audit.triggers import Freeze

CALCULATIONS = (
    Freeze(
        name="calculation",
        table="private_networks_calculation",
        refusal="A calculation cannot be changed or deleted.",
        keys=[["id"], ["statement_id"]],
        partial_keys=[["claim_id", "from_date"]],
        unique_while="NOT OLD.is_correction",
    ),
)
