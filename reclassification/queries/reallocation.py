"""Feeds the register to paragraph 6's rules. Nothing here asks who wants to know."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from banding.models import Origin, Site
from banding.queries import boundaries_for, correct_history, known_boundaries
from casework.models import Case
from claims.known import Known
from schedule32 import reallocation as rules
from schedule32.backdating import Correction
from schedule32.bands import PriceControlPeriod
from schedule32.spans import Span
from schedule32.terms import Tariff


def allocations_at_stake(site: Site, *, received_date: date, today: date) -> list[Span]:
    """Find the site's bands from the day of a request, up to any that a later one has decided.

    There are none if the register does not reach today.
    """
    held = correct_history(site, received_date, today)
    if not held or held[-1].to_date < today:
        return []
    references = {span.reference for span in held[1:] if span.origin == Origin.CASE}
    cases = Case.objects.filter(reference__in=references).values_list("reference", "received_date")
    return rules.before_later_requests(held, dict(cases), received_date=received_date)


def allocations_since(known: Known, received_date: date) -> list[Span]:
    """Find the bands at stake, from the bill alone for someone who may not see the register."""
    if known.site:
        return allocations_at_stake(known.site, received_date=received_date, today=known.today)
    has_boundaries = PriceControlPeriod.containing(known.today) in known_boundaries()
    if not (known.tariff and known.band and has_boundaries):
        return []
    billed = Span(
        from_date=received_date, to_date=known.today, tariff=known.tariff, band=known.band
    )
    return [billed]


def bands_for(
    figure: Decimal, tariff: Tariff, first_date: date, last_date: date
) -> list[Correction]:
    """Band one figure on the known boundaries of each period between two dates."""
    return rules.band_in_each_period(figure, tariff, first_date, last_date, boundaries_for)


def reallocation(
    request: rules.Request,
    held: Sequence[Span],
    *,
    today: date,
    decided_date: date | None = None,
    notified_date: date | None = None,
) -> rules.Reallocation:
    """Apply paragraph 6 to a request, on the known boundaries."""
    return rules.reallocate(
        request,
        held,
        boundaries_for,
        today=today,
        decided_date=decided_date,
        notified_date=notified_date,
    )


# Names from 0.1.0.
Reallocation = rules.Reallocation
to_be_changed = rules.to_be_changed
