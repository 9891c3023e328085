"""Applying for a new band in exceptional circumstances, and deciding the application (6)."""

from dataclasses import replace

from django.conf import settings

from banding.models import Site
from banding.queries import allocation_on
from casework.actions import Step, action, opening, slow
from casework.errors import NotYours, Refusal
from casework.forms import OptionalReasonForm
from casework.roles import CLAIMANTS, Role
from casework.timers.deadlines import Duty
from claims.actions import OPENERS, begin_claim, declare_claim_actions, link_is_confirmed
from claims.known import known_to
from rebates.actions.outcomes import apply_decision
from rebates.queries.estimates import estimate
from reclassification.actions.shared import RECORDERS, hold_site, refuse_if, take_reasons
from reclassification.forms import application as forms
from reclassification.forms.shared import RefusalForm, notice_fault
from reclassification.models import Application, ApplicationState
from reclassification.queries.reallocation import (
    allocations_at_stake,
    allocations_since,
    reallocation,
)
from schedule32.backdating import Decision
from schedule32.bands import quantity
from schedule32.certification import months_after
from schedule32.exceptional import Ground, evidence_fault
from schedule32.reallocation import Reallocation
from schedule32.working import long_date

DECIDE = Duty("decide", "Decide the application", "", [Role.DISTRIBUTOR], is_target=True)
_Step = Step[Application]


@opening(
    Application,
    by=[*OPENERS, Role.DISTRIBUTOR],
    recorded_by=RECORDERS,
    label="Apply for a new band",
    done="Application received",
    paragraph="6.1",
    form=forms.ApplicationForm,
)
def apply(step: Step[Application, forms.ApplicationForm]) -> None:
    """Use this when the site itself has changed. You will see what a new band is worth before you
    send anything, and you can save your answers and finish later."""
    form = step.form
    request = form.request
    application = Application(
        state=ApplicationState.SUBMITTED,
        ground=request.ground,
        started_by_distributor=step.has(Role.DISTRIBUTOR),
        allocated_on=request.allocated_on,
        new_figure=request.new_figure,
        new_tariff=request.new_tariff or "",
        explanation=step.data["case"],
        evidence_held=form.documents_given,
    )
    begin_claim(step, application)
    if application.started_by_distributor:
        step.summary = "Reallocation started by the distributor"
    months = settings.APPLICATION_TARGET_MONTHS
    step.open_deadline(
        DECIDE,
        due_date=months_after(step.received_date, months),
        basis=f"The rules set no time limit. This is a target of {months} "
        f"month{'' if months == 1 else 's'} from {long_date(step.received_date)}",
    )
    step.notify(Role.DISTRIBUTOR, *CLAIMANTS, headline=step.summary)


def _has_an_applicant(step: _Step) -> None:
    if step.case.started_by_distributor:
        raise Refusal("The distributor started this itself, so there is no applicant.", "6.2")


@action(
    Application,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Ask for more information",
    done="The distributor asked for more information",
    paragraph="6.2",
    form=forms.InformationRequestForm,
    guards=[_has_an_applicant],
)
def request_information(step: _Step) -> None:
    """The application keeps its date of receipt, from which any rebate runs."""
    step.case.information_wanted = step.note = step.data["information"]
    step.notify(*CLAIMANTS)


@action(
    Application,
    by=CLAIMANTS,
    recorded_by=RECORDERS,
    label="Send information or documents",
    done="More information received",
    paragraph="6.2",
    form=forms.InformationForm,
    style="primary",
)
def provide_information(step: Step[Application, forms.InformationForm]) -> None:
    """The application keeps its date of receipt, from which any rebate runs."""
    case, form = step.case, step.form
    case.evidence_held = sorted({*case.evidence_held, *form.documents_given})
    case.information_wanted, step.note = "", step.data["information"]
    if (figure := step.data["new_figure"]) not in (None, case.new_figure):
        if case.started_by_distributor:
            step.reject("new_figure", "Only an applicant can change the figure. Say why above.")
        was, now = (quantity(each, case.request.unit) for each in (case.new_figure, figure))
        case.new_figure, step.summary = figure, f"New figure corrected from {was} to {now}"
    step.notify(Role.DISTRIBUTOR)


def _is_complete(step: _Step) -> None:
    refuse_if(evidence_fault(Ground(step.case.ground), step.case.missing_evidence))
    link_is_confirmed(step)


def _is_not_barred_by_the_register(step: _Step) -> None:
    """A bar that rests on what the applicant typed waits: the form can correct that."""
    known = known_to(step.viewer)
    if known.site and (held := allocations_since(known, step.case.received_date)):
        found = reallocation(step.case.request, held, today=step.today)
        if found.before.figure is not None:
            refuse_if(found.bar)


@action(
    Application,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Approve",
    done="Application approved",
    paragraph="6.4",
    form=forms.ApprovalForm,
    guards=[_is_complete, slow(_is_not_barred_by_the_register)],
    style="primary",
)
def approve(step: Step[Application, forms.ApprovalForm]) -> None:
    """The new band is billed from the first of next month, and a statement covers the days before
    that."""
    case, site = step.case, hold_site(step)
    found = _assess(step, site)
    case.decided_date, case.baseline = step.received_date, found.allocated_on
    case.previous_tariff, case.previous_band = found.before.tariff, found.before.band
    case.new_band, case.working = found.new_band, str(found.working)
    step.note = step.data["note"]
    step.close_deadline(DECIDE)
    if found.decision is None:
        step.target, step.summary = ApplicationState.UNCHANGED, "Accepted, with no change of band"
    else:
        step.target = ApplicationState.APPROVED
        _date_any_charge(step, site, found.decision)
        apply_decision(
            source=case,
            site=site,
            decision=found.decision,
            now=step.now,
            allocated_on=case.new_figure,
        )
    step.notify(*CLAIMANTS, headline=step.summary)


@action(
    Application,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Refuse",
    done="Application refused",
    paragraph="6.1",
    form=RefusalForm,
    guards=[_has_an_applicant],
    style="warning",
)
def refuse(step: _Step) -> None:
    """The site stays in its band. The applicant can take your reasons to the Disputes Committee."""
    step.close_deadline(DECIDE)
    take_reasons(step, *CLAIMANTS)


def _is_the_applicant(step: _Step) -> None:
    if step.has(Role.DISTRIBUTOR) != step.case.started_by_distributor:
        raise NotYours("Only the side that began an application can withdraw it.")


@action(
    Application,
    by=[*CLAIMANTS, Role.DISTRIBUTOR],
    recorded_by=RECORDERS,
    label="Withdraw",
    minor=True,
    done="Application withdrawn",
    paragraph="6.2",
    form=OptionalReasonForm,
    guards=[_is_the_applicant],
    style="warning",
)
def withdraw(step: _Step) -> None:
    """The site stays in its band. A new application would have a new date of receipt."""
    step.note = step.data["reason"]
    step.notify(Role.DISTRIBUTOR, *CLAIMANTS)


def _assess(step: _Step, site: Site) -> Reallocation:
    request, given = step.case.request, step.data["allocated_on"]
    held = allocations_at_stake(site, received_date=request.received_date, today=step.today)
    if not held:
        raise Refusal("The register has no band for the site today. Load it first.", "4.3")
    found = reallocation(
        request if given is None else replace(request, allocated_on=given),
        held,
        today=step.today,
        decided_date=step.received_date,
        notified_date=step.data["registrant_notified_on"],
    )
    if found.bar and found.allocated_on is None and "allocated_on" not in step.form.unneeded:
        step.reject("allocated_on", found.bar.cited)
    refuse_if(found.bar)
    return found


def _date_any_charge(step: _Step, site: Site, decision: Decision) -> None:
    case, day = step.case, decision.notified_date
    if not estimate(site, decision).is_charge and day is None:
        return
    # A distributor may have told the Registrant before it entered its own reallocation here.
    held = allocation_on(site, case.received_date) if case.started_by_distributor else None
    earliest = held.from_date if held else case.received_date
    if fault := notice_fault(step, day, site=site, earliest=earliest):
        step.reject("registrant_notified_on", fault)
    case.notified_date = day or decision.decided_date


declare_claim_actions(Application, confirmers=RECORDERS)
