"""What the database refuses to change in a dispute."""

from casework.audit.triggers import Freeze

_CLOSED = "A closed vote cannot be changed or deleted."

CLOSED_VOTES = (
    Freeze(
        name="vote",
        table="disputes_vote",
        refusal=_CLOSED,
        keys=[["id"], ["item_id"]],
        when="OLD.closed_at IS NOT NULL",
    ),
    Freeze(
        name="ballot",
        table="disputes_ballot",
        refusal=_CLOSED,
        partial_keys=[["vote_id", "voice"], ["vote_id", "voter_id"]],
        unique_while="OLD.struck_out_at IS NULL",
        when="EXISTS (SELECT 1 FROM disputes_vote v WHERE v.id = OLD.vote_id "
        "AND v.closed_at IS NOT NULL)",
    ),
)

SUBMISSIONS = (
    Freeze(
        name="offer",
        table="disputes_settlementoffer",
        refusal="An offer cannot be changed or deleted.",
    ),
    Freeze(
        name="addition",
        table="disputes_additionalinformation",
        refusal="Added information cannot be changed or deleted.",
    ),
)
