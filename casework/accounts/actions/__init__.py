"""Every change to who has access. Each checks its actor and leaves an `AccessChange`."""

from casework.accounts.actions.agents import appoint_agent, withdraw_appointment
from casework.accounts.actions.invitations import accept_invitation, cancel_invitation, invite
from casework.accounts.actions.people import (
    create_first_secretariat_user,
    remove_person,
    reset_two_factor,
    restore_person,
    set_manager,
)

__all__ = [
    "accept_invitation",
    "appoint_agent",
    "cancel_invitation",
    "create_first_secretariat_user",
    "invite",
    "remove_person",
    "reset_two_factor",
    "restore_person",
    "set_manager",
    "withdraw_appointment",
]
