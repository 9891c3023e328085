"""The site and the parties, on a claim's page."""

from collections.abc import Iterator
from typing import Any

from django.utils.text import capfirst

from casework.access import Viewer
from casework.panels import Fact, Panel
from casework.roles import CLAIMANTS, SUMMARY, Role
from claims.models import SiteClaim
from claims.queries import confirmers_of


def link_warning(viewer: Viewer[Any]) -> Iterator[Panel]:
    if viewer.case.link_confirmed or viewer.stage.closed:
        return
    who = confirmers_of(viewer.kind)
    text = (
        f"{capfirst(who)} will check that you are the site's Customer, or act for it. Until then "
        "this page shows only what you have told us about the site."
        if viewer.has(*CLAIMANTS)
        else f"The claimant sees nothing from the register until {who} confirms that "
        "they are the site's Customer, or act for it. Take care what you tell them."
    )
    yield Panel("The link to the site is not confirmed yet", text=text, is_warning=True)


def parties_panel(viewer: Viewer[Any]) -> Panel:
    claim = viewer.case
    agents = [
        Fact("Agent", party.organisation, hint="" if party.is_admitted else "No longer acts")
        for party in claim.party_list
        if party.role == Role.AGENT
    ]
    facts = [Fact("Customer", claim.customer_name), *agents, Fact("Distributor", claim.distributor)]
    return Panel("The parties", facts, part=SUMMARY)


def site_facts(claim: SiteClaim) -> list[Fact]:
    """Only what the case itself holds, so a claimant may always see them."""
    return [
        Fact("Site", claim.site_name),
        Fact(claim.meter_label.partition(" ")[0], claim.meter),
        Fact("Area", claim.get_gsp_group_display()),
        Fact("Tariff", claim.get_tariff_display()),
        Fact("Billed in", claim.get_billed_band_display()),
    ]
