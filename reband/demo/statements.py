"""Statements in every state, from disputes that were settled."""

from datetime import date
from typing import Any

from banding.actions import correct_registrant
from banding.models import Site
from casework.models import Organisation, OrganisationKind
from reband.demo.cast import Demo
from reband.demo.disputes import raised
from rebates.actions.statements import bring_up_to_date
from rebates.models import Statement, StatementState
from schedule32.backdating import BANDED_CHARGES_BEGAN
from schedule32.charges import ChargingYear
from schedule32.terms import GspGroup

_FIRST_SUPPLIER_LEFT = date(2023, 9, 30)


def load(demo: Demo) -> None:
    former, _ = Organisation.objects.get_or_create(
        kind=OrganisationKind.SUPPLIER, code="FICT", name="Fictional Former Energy Ltd"
    )
    # Paid, and then found to have had another Supplier at first. One correction was undone.
    site = demo.site("Example Syrup Works", figure=1500)
    _pay(demo, _settled(demo, site, 50), 45)
    for registrant, days_ago in ((former, 30), (demo.organisation("supplier"), 29), (former, 4)):
        _record_first_supplier(demo, site, registrant, days_ago)

    # Two Suppliers, one of which has its credit note.
    site = demo.site("Example Malt Kiln", figure=1500)
    _record_first_supplier(demo, site, former, 26)
    _pay(demo, _settled(demo, site, 25), 18)

    # In the south of England, unit rates differ by band from 2025/26.
    site = demo.site("Example Salad Farm", figure=1500, gsp_group=GspGroup.H)
    statement = _settled(demo, site, 8)
    if statement.state == StatementState.CALCULATED:
        used = {"red_kwh": 410_000, "amber_kwh": 1_650_000, "green_kwh": 1_900_000}
        demo.act(statement, "give_consumption", "customer", demo.ago(5), year="2025/26", **used)

    # It is priced once the residuals that the distributor has typed in are accepted.
    site = demo.site("Example Glassworks", tariff="ehv", figure=12_500)
    since = ChargingYear.containing(demo.ago(2).date()).first_date
    _settled(
        demo, site, 2, wrong_since=since, case="The site's capacity has always been 9,000 kVA."
    )


def _settled(demo: Demo, site: Site, days_ago: int, **changes: Any) -> Statement:
    dispute = raised(demo, "", days_ago, mpan=site.lead_meter, negotiation=None, **changes)
    agreed = "We have checked the Connection Agreement, and agree."
    demo.act(dispute, "offer_settlement", "distributor", demo.ago(days_ago - 1), explanation=agreed)
    demo.act(dispute, "accept_settlement", "customer", demo.ago(days_ago - 1, hour=15))
    return Statement.objects.get(source=dispute)


def _pay(demo: Demo, statement: Statement, days_ago: int) -> None:
    """Issue it, and pay `supplier`. Long after a release, its charges may be missing instead."""
    if statement.state == StatementState.CALCULATED:
        demo.act(statement, "issue", "distributor", demo.ago(days_ago))
        note = {"payee": demo.organisation("supplier"), "credit_note": f"CN-{1000 + days_ago}"}
        demo.act(statement, "settle", "distributor", demo.ago(days_ago - 5), **note)


def _record_first_supplier(demo: Demo, site: Site, registrant: Organisation, days_ago: int) -> None:
    correct_registrant(
        site=site,
        registrant=registrant,
        from_date=BANDED_CHARGES_BEGAN,
        to_date=_FIRST_SUPPLIER_LEFT,
        now=demo.ago(days_ago),
    )
    bring_up_to_date(site=site, now=demo.ago(days_ago))
