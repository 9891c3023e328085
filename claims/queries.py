"""Who is tied to a site, and what the register lacks about it."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from banding.models import Site
from banding.queries import billed_history, find_site, registrant_on
from casework.access import Viewer
from casework.kinds import CaseKind
from casework.models import Appointment, Organisation
from claims.models import SiteClaim
from schedule32.backdating import BANDED_CHARGES_BEGAN
from schedule32.working import in_a_sentence

REGISTER = "register"
"""The part of a case that draws on the site register."""


@dataclass(frozen=True)
class Link:
    """How the register ties an organisation to a site."""

    site: Site
    is_registrant: bool = False


def link_of(organisation: Organisation, meter: str, today: date) -> Link | None:
    """None for a stranger's site and for an unknown one alike."""
    site = find_site(meter)
    if site is None:
        return None
    if registrant_on(site, today) == organisation:
        return Link(site, is_registrant=True)
    is_theirs = organisation.pk in (site.customer_id, site.distributor_id)
    return Link(site) if is_theirs or appointment_of(organisation, site.customer) else None


def appointment_of(agent: Organisation, customer: Organisation | None) -> Appointment | None:
    active = agent.appointments_held.filter(withdrawn_at=None)
    return active.filter(customer=customer).first() if customer else None


def once_linked(viewer: Viewer[SiteClaim]) -> bool:
    """Let a claimant see the register once their link to the site is confirmed."""
    return viewer.case.link_confirmed


def confirmers_of(kind: CaseKind[Any]) -> str:
    """Who can confirm a claimant's link to a site, in words."""
    return in_a_sentence([role.label for role in kind.actions["confirm_link"].by], "or")


def site_of(claim: SiteClaim) -> Site | None:
    """It may have joined the register since the case began."""
    site = claim.site or find_site(claim.meter)
    return site if site and site.distributor_id == claim.distributor_id else None


def register_lacks(claim: SiteClaim, since: date) -> bool:
    """Whether some of the days claimed come before all that the register holds."""
    site = site_of(claim)
    history = billed_history(site) if site else []
    return not history or history[0].from_date > max(since, BANDED_CHARGES_BEGAN)
