"""A distributor's part in a review. Users read the first paragraph of each docstring."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from banding.actions.loads import LOADERS, Allocated, Reallocating
from banding.forms.loads import ReallocationForm
from banding.forms.reviews import DataForm
from banding.jobs.queue import end_job, end_with_a_report, start_job
from banding.jobs.results import CheckedData, Problems, WrittenLists
from banding.models import Load, Return, ReturnState, Review, ReviewState, Site
from banding.models.reviews import AFTER_PUBLICATION
from banding.parts import LISTS, REALLOCATION
from casework import locks
from casework.actions import Step, action, open_case, opening, perform, slow
from casework.errors import Refusal
from casework.forms import ActionForm, ReasonForm
from casework.models import Document, Organisation
from casework.roles import Role
from casework.timers.deadlines import Duty

_WARNING = timedelta(days=21)


@dataclass(frozen=True)
class DataRequest:
    review: Review
    distributor: Organisation


def open_fixed_deadline(step: Step[Any], duty: Duty, review: Review, due_date: date) -> None:
    step.open_deadline(
        duty,
        due_date=due_date,
        basis=f"A fixed date in the review for the period from April {review.period}",
        remind_date=due_date - _WARNING,
    )


def _data_duty(review: Review) -> Duty:
    title = "Give the Banding Agent the data on every site"
    return Duty("data", title, review.dates.data_paragraph, [Role.DISTRIBUTOR])


def _lists_duty(review: Review) -> Duty:
    title = "Give every Supplier the list of MPANs and bands"
    return Duty("lists", title, review.dates.lists_paragraph, [Role.DISTRIBUTOR])


@opening(
    Return,
    by=[Role.SYSTEM],
    label="Ask for data",
    done="Data requested",
    paragraph="3.1",
    arguments=DataRequest,
)
def request_data(step: Step[Return, ActionForm, DataRequest]) -> None:
    review, distributor = step.arguments.review, step.arguments.distributor
    step.begin(
        Return(
            state=_waiting_state(review),
            title=f"{distributor}: bands from April {review.period}",
            review=review,
            distributor=distributor,
        )
    )
    step.add_party(distributor, Role.DISTRIBUTOR)
    _open_deadlines(step, review)
    step.notify(Role.DISTRIBUTOR)


@action(
    Return,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Upload your data",
    done="Data uploaded",
    paragraph="3.1",
    form=DataForm,
    style="primary",
)
def provide_data(step: Step[Return]) -> None:
    """Give each site's capacity or consumption as it stood in the review's month. Reband checks
    every row. Files that pass replace any that you sent before."""
    step.case.files_to_check = [document.pk for document in step.store_uploads()]
    step.case.sent_date = step.received_date
    start_job(step)


@action(
    Return,
    by=[Role.SYSTEM],
    label="Accept the data",
    done="Data checked and accepted",
    arguments=CheckedData,
)
def accept_data(step: Step[Return, ActionForm, CheckedData]) -> None:
    case = step.case
    end_job(step)
    case.files, case.data = case.files_to_check, step.arguments.data
    assert case.sent_date is not None
    case.provided_date = step.received_date = case.sent_date
    if step.close_deadline(_data_duty(case.review)):
        step.summary = "Data checked and accepted, late"
    step.notify(Role.DISTRIBUTOR, Role.BANDING_AGENT)


@action(
    Return,
    by=[Role.SYSTEM],
    label="Stop",
    done="Problems found",
    arguments=Problems,
)
def stop(step: Step[Return, ActionForm, Problems]) -> None:
    end_with_a_report(step)
    if step.case.state == ReturnState.ISSUING:
        step.target = ReturnState.ALLOCATED
    else:
        step.target = ReturnState.PROVIDED if step.case.files else ReturnState.AWAITING_DATA
    step.notify(Role.DISTRIBUTOR, message="The report on the page says what to put right.")


def _has_no_sites(step: Step[Return]) -> None:
    if step.case.files or Site.objects.filter(distributor=step.case.distributor).exists():
        raise Refusal("Reband already holds sites on this network.", "3.1")


@action(
    Return,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Declare that you have no sites",
    done="No sites to report",
    paragraph="3.1",
    guards=[slow(_has_no_sites)],
)
def declare_no_sites(step: Step[Return]) -> None:
    """Do this only if no metered non-domestic premises are connected to your network."""
    step.close_deadline(_data_duty(step.case.review))
    step.close_deadline(_lists_duty(step.case.review))
    step.then(lambda: _complete_if_last(step))


def _review_goes_on(step: Step[Return]) -> None:
    if step.case.review.is_cancelled:
        raise Refusal("The review has been cancelled.")


@action(
    Return,
    by=LOADERS,
    label="Take back the declaration",
    done="Declaration of no sites taken back",
    form=ReasonForm,
    guards=[_review_goes_on],
)
def reopen(step: Step[Return]) -> None:
    """Do this if the network has sites after all."""
    review = _held(step.case.review)
    step.note, step.target = step.data["reason"], _waiting_state(review)
    _open_deadlines(step, review)


@action(
    Return,
    by=[Role.SYSTEM],
    label="Receive the boundaries",
    done="Boundaries published",
    paragraph="3.2",
)
def receive_boundaries(step: Step[Return]) -> None:
    step.case.report = {}
    step.cancel_deadline(_data_duty(step.case.review))
    step.notify(Role.DISTRIBUTOR)


@action(
    Return,
    by=LOADERS,
    states=AFTER_PUBLICATION,
    label="Re-allocate your sites",
    leads_to="load",
    done="Re-allocation started",
    paragraph="4.4",
    form=ReallocationForm,
    part=REALLOCATION,
    style="primary",
)
def reallocate(step: Step[Return]) -> None:
    """Reband bands every site on the new boundaries and shows you how many would move. Nothing
    changes until you confirm, and today's bands hold until the new period starts."""
    documents = list(step.store_uploads())
    if not step.data["sites"]:
        documents += Document.objects.filter(pk__in=step.case.files)
    asked = Reallocating(step.case, documents, step.data)
    step.leads_to = open_case(
        Load, "reallocate", user=step.user, now=step.now, arguments=asked
    ).case
    step.summary = f"Re-allocation started, as load {step.leads_to}"
    step.detail = {"load": step.leads_to.reference}


@action(
    Return,
    by=[Role.SYSTEM],
    label="Record the allocation",
    done="Sites re-allocated",
    paragraph="4.4",
    arguments=Allocated,
)
def record_allocation(step: Step[Return, ActionForm, Allocated]) -> None:
    step.case.summary, step.case.report = step.arguments.summary, {}


@action(
    Return,
    by=LOADERS,
    label="Issue the Supplier lists",
    done="Supplier lists requested",
    paragraph="3.5",
    style="primary",
)
def issue_lists(step: Step[Return]) -> None:
    """Every Supplier gets every non-domestic MPAN on the network, with its new band and its LLFCs,
    as CSV and XLSX. The list does not say who supplies a site."""
    start_job(step)


@action(
    Return,
    by=[Role.SYSTEM],
    label="Record the lists",
    done="Supplier lists issued",
    paragraph="3.5",
    part=LISTS,
    arguments=WrittenLists,
)
def record_lists(step: Step[Return, ActionForm, WrittenLists]) -> None:
    case = step.case
    end_job(step)
    label = "Revised Supplier list" if case.lists else "Supplier list"
    case.lists = [
        step.attach(file, purpose="list", label=label).pk for file in step.arguments.files
    ]
    case.issued_date = step.today
    late = ", late" if step.close_deadline(_lists_duty(case.review)) else ""
    step.summary = f"{label} of {step.arguments.meters:,} MPANs issued{late}"
    step.notify(Role.DISTRIBUTOR, Role.REGISTRANT)
    step.then(lambda: _complete_if_last(step))


@action(Return, by=[Role.SYSTEM], label="Cancel", done="Review cancelled")
def cancel(step: Step[Return]) -> None:
    step.notify(Role.DISTRIBUTOR)


def _complete_if_last(step: Step[Return]) -> None:
    review = _held(step.case.review)
    owing = review.returns.filter(issued_date=None).exclude(state=ReturnState.NO_SITES)
    if review.state == ReviewState.PUBLISHED and not owing.exists():
        perform(review, "complete", user=None, now=step.now)


def _held(review: Review) -> Review:
    """Locked, so that of two distributors who finish together the second sees the first."""
    locks.lock_case_row(review.pk)
    return review.reloaded()


def _waiting_state(review: Review) -> ReturnState:
    return ReturnState.AWAITING_ALLOCATION if review.is_published else ReturnState.AWAITING_DATA


def _open_deadlines(step: Step[Return], review: Review) -> None:
    if not review.is_published:
        open_fixed_deadline(step, _data_duty(review), review, review.dates.data_due_date)
    open_fixed_deadline(step, _lists_duty(review), review, review.dates.lists_due_date)
