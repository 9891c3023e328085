"""The Banding Agent's part in a review. Users read the first paragraph of each docstring."""

from collections.abc import Mapping

from django.db import IntegrityError, transaction

from banding.actions.returns import DataRequest, open_fixed_deadline
from banding.forms.reviews import DeterminationForm, DistributorForm, ReviewForm
from banding.jobs.queue import end_job, end_with_a_report, start_job
from banding.jobs.results import FoundBoundaries, Problems
from banding.models import Return, ReturnState, Review, ReviewedBoundaries, ReviewState
from banding.parts import WORKING
from banding.queries import known_boundaries
from banding.queries.reviews import boundaries_found, deferral, files_provided, returns_of
from casework.actions import WHILE_OPEN, Step, action, open_case, opening, perform, slow
from casework.errors import Refusal
from casework.forms import ActionForm, ReasonForm
from casework.models import Organisation
from casework.roles import Role
from casework.timers.deadlines import Duty
from schedule32.bands import LATE_REVIEW, Boundaries, PriceControlPeriod, periods_between
from schedule32.percentiles import Method
from schedule32.terms import Group
from schedule32.working import long_date

REVIEWERS = (Role.BANDING_AGENT, Role.SECRETARIAT)


def _boundaries_duty(review: Review) -> Duty:
    title = "Give every distributor the boundaries"
    return Duty("boundaries", title, review.dates.boundaries_paragraph, [Role.BANDING_AGENT])


@opening(
    Review,
    by=REVIEWERS,
    label="Start the review",
    done="Review started",
    paragraph="3.1",
    form=ReviewForm,
    style="primary",
)
def start(step: Step[Review]) -> None:
    """Each distributor is asked for its data, and is reminded and chased until it has given
    Suppliers its list."""
    period = PriceControlPeriod(step.data["period"])
    title = f"Bands for April {period}"
    try:
        with transaction.atomic():
            review = step.begin(
                Review(state=ReviewState.COLLECTING, title=title, period=period.year)
            )
    except IntegrityError:
        step.reject("period", "That period already has a review.")
    open_fixed_deadline(step, _boundaries_duty(review), review, review.dates.boundaries_due_date)
    for distributor in step.data["distributors"]:
        _invite(step, distributor)
    step.notify(Role.BANDING_AGENT)


@action(
    Review,
    by=REVIEWERS,
    label="Add a distributor",
    minor=True,
    done="Distributor added",
    form=DistributorForm,
    states=WHILE_OPEN,
)
def add_distributor(step: Step[Review]) -> None:
    """For one that was left out, or has been licensed since the review began."""
    _invite(step, step.data["distributor"])
    step.summary = f"{step.data['distributor']} added"


def _nothing_is_being_checked(step: Step[Review]) -> None:
    if busy := returns_of(step.case).filter(state=ReturnState.CHECKING).first():
        raise Refusal(f"Data from {busy.distributor} is being checked. Try again when that ends.")


def _has_data(step: Step[Review]) -> None:
    _nothing_is_being_checked(step)
    if not files_provided(step.case):
        raise Refusal("No distributor has provided its data yet.", step.case.dates.data_paragraph)


@action(
    Review,
    by=REVIEWERS,
    label="Determine the boundaries",
    done="Determination started",
    paragraph="3.2",
    form=DeterminationForm,
    part=WORKING,
    guards=[slow(_has_data)],
    style="primary",
)
def determine(step: Step[Review]) -> None:
    """Reband finds the 40th, 70th and 85th percentiles of each group and rounds them up.
    Distributors see nothing until you publish."""
    review = step.case
    review.method = step.data["method"] or Method.LINEAR
    review.files, review.groups = files_provided(review), {}
    step.note = step.data.get("reason", "")
    start_job(step)


@action(
    Review,
    by=[Role.SYSTEM],
    label="Record the boundaries",
    done="Boundaries determined",
    paragraph="3.3",
    part=WORKING,
    arguments=FoundBoundaries,
)
def record_boundaries(step: Step[Review, ActionForm, FoundBoundaries]) -> None:
    end_job(step)
    step.case.groups = step.arguments.groups
    step.detail = {group: found["boundaries"] for group, found in step.case.groups.items()}
    step.notify(Role.BANDING_AGENT)


@action(
    Review,
    by=[Role.SYSTEM],
    label="Stop",
    done="Boundaries could not be found",
    part=WORKING,
    arguments=Problems,
)
def stop(step: Step[Review, ActionForm, Problems]) -> None:
    end_with_a_report(step)
    step.notify(Role.BANDING_AGENT, message="The report on the page says why.")


def _may_be_published(step: Step[Review]) -> None:
    review, period = step.case, step.case.price_control
    _nothing_is_being_checked(step)
    if files_provided(review) != review.files:
        raise Refusal(
            "A distributor’s data has changed since these boundaries were found. "
            "Determine them again.",
            review.dates.boundaries_paragraph,
        )
    known = known_boundaries()
    if period > (awaited := max(known).following):
        raise Refusal(f"The boundaries for April {awaited} have to be published first.", "3.6")
    in_force = known.get(period)
    if in_force and period.start_date <= step.today and in_force != boundaries_found(review):
        raise Refusal(
            f"Other boundaries have been in force since {long_date(period.start_date)}, and a "
            "review cannot change a period that has begun.",
            "3.6",
        )


@action(
    Review,
    by=REVIEWERS,
    label="Publish the boundaries",
    done="Boundaries published",
    paragraph="3.2",
    guards=[slow(_may_be_published)],
    style="primary",
)
def publish(step: Step[Review]) -> None:
    """Every distributor is sent the boundaries, and can then re-allocate its sites. You cannot
    undo this."""
    review = step.case
    _pass_on(step, "receive_boundaries")
    # Each return is now locked, so an upload that raced with this step has shown itself.
    _may_be_published(step)
    first = deferral(review, today=step.today) or review.price_control
    if first != review.price_control:
        review.deferred_to, step.note = first.year, LATE_REVIEW.text
        _, earlier = known_boundaries().popitem()
        for period in periods_between(review.price_control.start_date, step.today):
            _put_in_force(earlier, period, review)
    _put_in_force(boundaries_found(review), first, review)
    if step.close_deadline(_boundaries_duty(review)):
        step.summary = "Boundaries published, late"


def _put_in_force(
    boundaries: Mapping[Group, Boundaries], period: PriceControlPeriod, review: Review
) -> None:
    """Any that are already held for the period are a late review's, which were waiting for it."""
    for group, each in boundaries.items():
        limits = {"p40": each.p40, "p70": each.p70, "p85": each.p85}
        ReviewedBoundaries.objects.update_or_create(
            period=period.year, group=group, defaults={**limits, "reference": review.reference}
        )


@action(
    Review, by=[Role.SYSTEM], label="Complete", done="Every Supplier list issued", paragraph="3.5"
)
def complete(step: Step[Review]) -> None:
    step.notify(Role.BANDING_AGENT, Role.SECRETARIAT)


@action(
    Review,
    by=REVIEWERS,
    label="Cancel the review",
    minor=True,
    done="Review cancelled",
    form=ReasonForm,
    guards=[slow(_nothing_is_being_checked)],
    style="warning",
)
def cancel(step: Step[Review]) -> None:
    """For a review that was started by mistake. Every distributor is told, and its timers stop."""
    step.case.is_cancelled, step.note = True, step.data["reason"]
    _pass_on(step, "cancel")


def _invite(step: Step[Review], distributor: Organisation) -> None:
    step.add_party(distributor, Role.DISTRIBUTOR)
    request = DataRequest(step.case, distributor)
    open_case(Return, "request_data", user=None, now=step.now, arguments=request)


def _pass_on(step: Step[Review], name: str) -> None:
    for each in step.case.returns.exclude(state=ReturnState.NO_SITES).order_by("pk"):
        perform(each, name, user=None, now=step.now)
