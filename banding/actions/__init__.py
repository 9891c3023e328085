from banding.actions.decisions import apply_decision
from banding.actions.sites import (
    add_meter,
    correct_registrant,
    create_site,
    ensure_distributors,
    fill_billed_history,
    link_customer,
    lock_site,
)

__all__ = [
    "add_meter",
    "apply_decision",
    "correct_registrant",
    "create_site",
    "ensure_distributors",
    "fill_billed_history",
    "link_customer",
    "lock_site",
]
