from casework.actions import common
from casework.actions.declarations import Action, action, opening, slow
from casework.actions.runner import open_case, perform
from casework.actions.step import Step
from casework.kinds import ALWAYS, WHILE_OPEN

__all__ = [
    "ALWAYS",
    "WHILE_OPEN",
    "Action",
    "Step",
    "action",
    "common",
    "open_case",
    "opening",
    "perform",
    "slow",
]
