"""What the routes here have in common."""

from typing import Any

from banding.models import Site
from casework.actions import Step
from casework.errors import Refusal
from casework.roles import CLAIMANTS, Role
from claims.actions import confirm_facts, site_for_decision
from claims.forms import BilledFactsForm
from rebates.actions.outcomes import hold_for_a_decision
from schedule32.working import Working

APPLICANTS = (*CLAIMANTS, Role.REGISTRANT)
RECORDERS = (Role.DISTRIBUTOR, Role.SECRETARIAT)


def refuse_if(bar: Working | None) -> None:
    if bar:
        raise Refusal(str(bar), bar.paragraph)


def hold_site(step: Step[Any, BilledFactsForm]) -> Site:
    """Register what the distributor has confirmed, and keep other decisions off the site."""
    confirm_facts(step)
    site = site_for_decision(step, step.case.received_date)
    hold_for_a_decision(site)
    return site


def take_reasons(step: Step[Any], *audience: Role) -> None:
    step.case.decided_date = step.received_date
    step.case.reasons = step.note = step.data["reason"]
    step.notify(*audience)
