"""The sections of a claim's page. Its forms show some of them too."""

from django.urls import reverse

from casework.panels import Fact, Panel
from private_networks.models import Calculation, PrivateNetworkClaim
from private_networks.models.claims import period_name
from private_networks.queries.claims import total_stated
from private_networks.queries.lines import lines_of
from private_networks.queries.pricing import price_system

_SHOWN = 20


def application_panel(claim: PrivateNetworkClaim) -> Panel:
    system = claim.system
    return Panel(
        "The application",
        [
            Fact("Private network", system.name, url=system.get_absolute_url()),
            Fact("Operator", system.operator),
            Fact("Distributor", system.distributor),
            Fact("Connected at", system.get_connection_display()),
            Fact("Fully Settled since", claim.fully_settled_date),
            Fact("The operator adds", claim.explanation),
        ],
    )


def decision_panel(claim: PrivateNetworkClaim) -> Panel:
    return Panel(
        "The distributor's decision",
        [
            Fact("Decision", "Accepted" if claim.from_date else "Refused"),
            Fact("Reasons", claim.reasons),
            Fact("First day of the rebate", claim.from_date),
            Fact("Last day of the rebate", claim.end_date),
        ],
    )


def pricing_panel(claim: PrivateNetworkClaim, *, with_links: bool = False) -> Panel:
    """The open calculation, on the figures held now."""
    pricing = price_system(claim.system, *claim.period)
    lines = [] if pricing.missing else lines_of(pricing)
    links = {
        "Upload contributions and volumes": reverse("private-network-inputs"),
        "List the embedded MPANs": _upload_url(claim, "meters"),
        "Upload site-specific bills": _upload_url(claim, "usage"),
    }
    return Panel(
        f"The rebate for {period_name(*claim.period)}",
        template="private_networks/pricing.html",
        context={
            "pricing": pricing,
            "lines": lines[:_SHOWN],
            "more_lines": len(lines[_SHOWN:]),
            "missing": pricing.missing[:_SHOWN],
            "more_missing": len(pricing.missing[_SHOWN:]),
            "links": links if with_links else {},
        },
    )


def statements_panel(calculations: list[Calculation]) -> Panel:
    return Panel(
        "Statements",
        template="private_networks/statements.html",
        context={"calculations": calculations, "total": total_stated(calculations)},
    )


def _upload_url(claim: PrivateNetworkClaim, name: str) -> str:
    return reverse("private-network-upload", args=[claim.system_id, name])
