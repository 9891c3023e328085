from dataclasses import replace

from casework.actions import Step
from claims.actions import site_for_decision
from disputes.models import Dispute
from disputes.models.dispute import Terms
from disputes.queries.referral import figure_behind
from rebates.actions.outcomes import apply_decision
from schedule32.backdating import Route


def reallocate(step: Step[Dispute], *, route: Route, terms: Terms | None = None) -> None:
    """Change the band and make the statement, in the deciding transaction (7.17)."""
    decision = step.case.decision(step.today, route, terms)
    if step.received_date < step.today:
        decision = replace(decision, agreed_date=step.received_date)
    site = site_for_decision(step, decision.since_date)
    figure = figure_behind(step.case, decision)
    apply_decision(
        source=step.case, site=site, decision=decision, now=step.now, allocated_on=figure
    )
