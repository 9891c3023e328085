from casework.actions import common
from casework.actions.declarations import Action, action, opening
from casework.actions.runner import open_case, perform
from casework.actions.step import Step

__all__ = ["Action", "Step", "action", "common", "open_case", "opening", "perform"]
