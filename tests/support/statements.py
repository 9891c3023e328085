"""Statements for tests, each from a bare case that stands in for a dispute or an application."""

from datetime import date

from django.utils import timezone

from banding.actions import correct_registrant
from casework.models import Case
from casework.models.cases import new_reference
from rebates.actions.outcomes import apply_decision
from schedule32.backdating import Correction, Decision, Route
from schedule32.terms import Band
from tests.support.cases import act
from tests.support.sites import BANDING_BEGAN, make_site


def source_case(**parties):
    """`parties` gives each role's organisation, or the appointment through which it acts."""
    case = Case.objects.create(
        reference=new_reference("DN"),
        kind="statement",
        state="settled",
        title="A confidential dispute",
        received_date=date(2026, 9, 1),
        opened_at=timezone.now(),
        closed_at=timezone.now(),
    )
    for role, party in parties.items():
        if hasattr(party, "agent"):
            case.parties.create(role=role, organisation=party.agent, appointment=party)
        else:
            case.parties.create(role=role, organisation=party)
    return case


def decide(site, band="2", *, since=BANDING_BEGAN, route="dispute", source=None, **options):
    """Decide today that the site belongs in `band`, or as the `corrections` say."""
    corrections = options.pop("corrections", None) or [Correction(since, Band(band))]
    dates = {name: options.pop(name) for name in list(options) if name.endswith("_date")}
    decision = Decision(
        route=Route(route),
        decided_date=timezone.localdate(),
        corrections=tuple(corrections),
        **dates,
    )
    source = source or source_case(**({"customer": site.customer} if site.customer else {}))
    return apply_decision(
        source=source, site=site, decision=decision, now=timezone.now(), **options
    )


def change_registrant(site, registrant, from_date, to_date=None):
    correct_registrant(
        site=site,
        registrant=registrant.organisation,
        from_date=from_date,
        to_date=to_date,
        now=timezone.now(),
    )


def site_of(people, **details):
    """HV band 3 in the South West, unless `details` say otherwise."""
    details.setdefault("registrant", people.supplier.organisation)
    return make_site(customer=people.customer.organisation, **details)


def site_with_two_suppliers(people, **details):
    """On a move to band 2, `supplier` is owed £34,844.84 and `other_supplier` £56,028.45."""
    site = site_of(people, **details)
    change_registrant(site, people.other_supplier, date(2023, 10, 1))
    return site


def pay(statement, distributor):
    statement = act(statement, "issue", distributor)
    for share in statement.shares.exclude(payable_gbp=0):
        note = f"CN-{share.payee_id}"
        statement = act(statement, "settle", distributor, payee=share.payee_id, credit_note=note)
    return statement


def payable(statement):
    return {share.payee_name: str(share.payable_gbp) for share in statement.shares.all()}
