"""A site that stops qualifying goes back to Final Demand, in a band under paragraph 4."""

from banding.queries import correct_history
from casework.actions import Step, action, opening, perform
from casework.errors import Refusal
from casework.roles import CLAIMANTS, Role
from claims.actions import OPENERS, begin_claim, declare_claim_actions, link_is_confirmed
from rebates.actions.outcomes import apply_decision
from reclassification.actions.shared import RECORDERS, hold_site, take_reasons
from reclassification.forms.returns import AllocationForm, ReportForm
from reclassification.forms.shared import RefusalForm
from reclassification.models import FinalDemandReturn, Reclassification, ReturnState
from reclassification.models.certificate import IN_FORCE
from schedule32.bands import recorded_figure
from schedule32.terms import Band
from schedule32.working import long_date

_Step = Step[FinalDemandReturn]


@opening(
    FinalDemandReturn,
    by=[*OPENERS, Role.DISTRIBUTOR],
    recorded_by=RECORDERS,
    label="Report that a site no longer qualifies",
    done="Reported as no longer qualifying",
    paragraph="1.10",
    form=ReportForm,
)
def report(step: Step[FinalDemandReturn, ReportForm]) -> None:
    """Do this when a Non-Final Demand Site starts to use electricity for something else, or its
    certificate is no longer true."""
    case = FinalDemandReturn(
        state=ReturnState.REPORTED,
        stopped_date=step.data["stopped_on"],
        explanation=step.data["reason"],
    )
    begin_claim(step, case)
    case.billed_band = Band.NONE
    step.notify(Role.DISTRIBUTOR, *CLAIMANTS)


@action(
    FinalDemandReturn,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Put the site in a band",
    done="Returned to Final Demand",
    paragraph="4.3",
    form=AllocationForm,
    guards=[link_is_confirmed],
    style="primary",
)
def allocate(step: Step[FinalDemandReturn, AllocationForm]) -> None:
    """The band is billed from the first of next month, and a statement covers the days since the
    Registrant was told."""
    case, form, site = step.case, step.form, hold_site(step)
    held = correct_history(site, form.notified_date, step.today)
    if not held or held[-1].band is not Band.NONE:
        raise Refusal("The register does not have it as a Non-Final Demand Site today.", "1.10")
    if banded := [span for span in held if span.band is not Band.NONE]:
        until = long_date(banded[-1].to_date)
        step.reject("registrant_notified_on", f"The site was still in a band on {until}.")
    allocation = form.allocation
    case.decided_date, case.notified_date = step.received_date, form.notified_date
    case.figure, case.basis = recorded_figure(allocation.figure), allocation.basis
    case.new_band, case.working = allocation.band, str(allocation.working)
    apply_decision(
        source=case,
        site=site,
        decision=form.decision,
        now=step.now,
        allocated_on=case.figure,
        months=allocation.months or None,
    )
    for certified in Reclassification.objects.filter(site=site, state__in=IN_FORCE).order_by("pk"):
        case.source = certified
        perform(certified, "end", user=None, now=step.now)
    step.notify(*CLAIMANTS)


@action(
    FinalDemandReturn,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Close with no change",
    done="Closed with no change",
    paragraph="1.10",
    form=RefusalForm,
)
def dismiss(step: _Step) -> None:
    """Do this if the site still qualifies, or the report was made in error."""
    take_reasons(step, *CLAIMANTS)


declare_claim_actions(FinalDemandReturn, confirmers=RECORDERS)
