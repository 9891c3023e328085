"""The distributor's answer, and the Customer's choice to go on (7.4 to 7.6)."""

from datetime import date

from casework.actions import Step, action
from casework.errors import Refusal
from casework.models import Deadline, DeadlineOutcome
from casework.roles import CLAIMANTS, Role
from claims.actions import confirm_facts, keep_facts, link_is_confirmed
from disputes.actions.rivals import refuse_a_second_dispute
from disputes.duties import CONFIRM, RESPOND, has_not_run_out, was_asked_for
from disputes.forms.exchange import (
    ConfirmationRequestForm,
    InformationForm,
    ReopenForm,
    ResponseForm,
)
from disputes.models import Dispute
from disputes.models.dispute import WHOLE_NOTICE_ISSUED
from disputes.parts import RESPONSE
from schedule32.working import long_date

_PARTIES = (*CLAIMANTS, Role.DISTRIBUTOR)


def _is_unanswered(step: Step[Dispute]) -> None:
    was_asked_for(step, step.case.issued_date)
    if step.case.response_date:
        raise Refusal("The notice has been answered. Add information instead.", "7.4")


@action(
    Dispute,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Answer the notice",
    done="The distributor answered",
    paragraph="7.4",
    form=ResponseForm,
    guards=[has_not_run_out, _is_unanswered],
    part=RESPONSE,
    style="primary",
)
def respond(step: Step[Dispute, ResponseForm]) -> None:
    """The Customer sees your case when the Secretariat issues the whole notice."""
    dispute = step.case
    confirm_facts(step)
    dispute.distributor_case, dispute.response_date = step.data["case"], step.received_date
    if "request_received_date" not in step.form.unneeded:
        _take_the_day_of_the_request(step)
    step.close_deadline(RESPOND)
    deadline = dispute.deadlines.filter(key=RESPOND.key).latest("pk")
    dispute.response_was_late = step.received_date > deadline.due_date
    if not dispute.response_was_late:
        _mark_as_met(deadline, step.received_date)
    if dispute.response_was_late:
        step.summary = f"{step.action.done}, late"
    step.notify(Role.SECRETARIAT, *(CLAIMANTS if dispute.whole_notice_date else ()))


def _take_the_day_of_the_request(step: Step[Dispute]) -> None:
    """It decides how far back the money goes, so a change is put on the record."""
    theirs, day = step.case.request_received_date, step.data["request_received_date"]
    if day and theirs and day != theirs:
        step.note = (
            f"The distributor says that it received the certificate or request on "
            f"{long_date(day)}. The Customer had said {long_date(theirs)}."
        )
    step.case.request_received_date = day or theirs


def _mark_as_met(deadline: Deadline, day: date) -> None:
    """Even one that was closed as missed, before what had come in time was recorded."""
    deadline.closed_date, deadline.outcome = day, DeadlineOutcome.MET
    deadline.save()


def _has_had_its_time(step: Step[Dispute]) -> None:
    deadline = step.case.open_deadline(RESPOND.key)
    if deadline and step.today <= deadline.due_date:
        until = long_date(deadline.due_date)
        raise Refusal(f"The distributor has until the end of {until} to answer.", "7.4")
    link_is_confirmed(step)


@action(
    Dispute,
    by=[Role.SECRETARIAT],
    label="Issue the whole notice",
    done="Whole notice issued, and confirmation requested",
    paragraph="7.5",
    form=ConfirmationRequestForm,
    guards=[_has_had_its_time],
    style="primary",
)
def request_confirmation(step: Step[Dispute]) -> None:
    """Both parties will see both cases. The Customer then has 10 Working Days to confirm that the
    dispute should go to the committee."""
    dispute = step.case
    dispute.whole_notice_date = step.today
    if dispute.response_date is None:
        keep_facts(step)
        step.note = step.data["reason"]
        step.summary = f"{step.action.done} without the distributor's case"
        step.cancel_deadline(RESPOND)
    step.open_deadline(CONFIRM)
    step.notify(
        *_PARTIES,
        message="You can now read the whole Dispute Notice. The dispute goes to the Disputes "
        "Committee only if the Customer or its agent confirms within 10 Working Days. If not, it "
        "is closed.",
    )


def _follows_the_whole_notice(step: Step[Dispute]) -> None:
    was_asked_for(step, step.case.whole_notice_date)


@action(
    Dispute,
    by=CLAIMANTS,
    recorded_by=[Role.SECRETARIAT],
    label="Confirm: go to the committee",
    done="Confirmed for the committee",
    paragraph="7.5",
    guards=[has_not_run_out, _follows_the_whole_notice],
    style="primary",
)
def confirm(step: Step[Dispute]) -> None:
    """The Disputes Committee will read both cases and vote. Its decision binds both sides, but
    does not affect your statutory rights."""
    step.case.confirmed_date = step.received_date
    step.close_deadline(CONFIRM)
    step.notify(Role.SECRETARIAT, *_PARTIES)


def _has_run_out(step: Step[Dispute]) -> None:
    deadline = step.case.open_deadline(CONFIRM.key)
    if deadline and step.today <= deadline.due_date:
        raise Refusal("There is still time to confirm.", "7.5")


@action(
    Dispute,
    by=[Role.SYSTEM],
    label="Lapse",
    done="Closed, because no confirmation came in time",
    paragraph="7.5",
    guards=[_has_run_out],
)
def lapse(step: Step[Dispute]) -> None:
    step.notify(Role.SECRETARIAT, *_PARTIES, headline="Lapsed")


@action(
    Dispute,
    by=[Role.SECRETARIAT],
    label="Reopen",
    done="Reopened: the confirmation had come in time",
    paragraph="7.5",
    form=ReopenForm,
)
def reopen(step: Step[Dispute]) -> None:
    """Only for a confirmation that arrived in time but was not recorded."""
    dispute, day = step.case, step.data["confirmed_on"]
    deadline = dispute.deadlines.filter(key=CONFIRM.key).latest("pk")
    if not deadline.start_date <= day <= deadline.due_date:
        window = f"{long_date(deadline.start_date)} and {long_date(deadline.due_date)}"
        step.reject("confirmed_on", f"It must have arrived between {window} (paragraph 7.5).")
    refuse_a_second_dispute(step)
    _mark_as_met(deadline, day)
    dispute.confirmed_date, step.note = day, step.data["reason"]
    step.notify(*_PARTIES)


@action(
    Dispute,
    by=_PARTIES,
    recorded_by=[Role.SECRETARIAT],
    label="Add information",
    minor=True,
    done="Information added to the notice",
    paragraph="7.6",
    form=InformationForm,
    states=WHOLE_NOTICE_ISSUED,
    guards=[has_not_run_out, _follows_the_whole_notice],
)
def add_information(step: Step[Dispute]) -> None:
    """It joins the Dispute Notice, so the other party and the committee will see it."""
    step.case.additions.create(
        sender=step.actor, text=step.data["information"], received_date=step.received_date
    )
    step.notify(Role.SECRETARIAT, *_PARTIES)
