"""Statements for tests, each from a bare case that stands in for a dispute or an application."""

from datetime import date

from django.utils import timezone

from casework.models import Case
from casework.models.cases import new_reference
from rebates.actions.outcomes import apply_decision
from schedule32.backdating import Correction, Decision, Route
from schedule32.terms import Band
from tests.support.sites import BANDING_BEGAN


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
