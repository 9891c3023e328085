"""The time limits of a dispute."""

from datetime import date

from casework.actions import Step
from casework.errors import Refusal, Untimely
from casework.roles import CLAIMANTS, Role
from casework.timers.deadlines import Duty
from disputes.models import Dispute
from schedule32 import disputes as limits
from schedule32.working import long_date

ISSUE = Duty("issue", "Issue the notice", "7.4", [Role.SECRETARIAT], limits.WORKING_DAYS_TO_ISSUE)
RESPOND = Duty(
    "respond", "Answer the notice", "7.4", [Role.DISTRIBUTOR], limits.WORKING_DAYS_TO_RESPOND
)
CONFIRM = Duty(
    "confirm",
    "Confirm that the dispute should go on",
    "7.5",
    CLAIMANTS,
    limits.WORKING_DAYS_TO_CONFIRM,
    on_expiry="lapse",
)


def has_not_run_out(step: Step[Dispute]) -> None:
    """A guard. The dispute closes when the time ends, not when a sweep notices."""
    deadline = step.case.open_deadline(CONFIRM.key)
    if deadline and step.received_date > deadline.due_date:
        raise Untimely(
            f"The time to confirm ended on {long_date(deadline.due_date)}, so the dispute is "
            "closed.",
            "7.5",
        )


def was_asked_for(step: Step[Dispute], asked_date: date | None) -> None:
    """An answer that is being recorded cannot have come before its question."""
    if asked_date and step.received_date < asked_date:
        raise Refusal(
            f"It cannot have come before it was asked for, on {long_date(asked_date)}.",
            step.action.paragraph,
        )
