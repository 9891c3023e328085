"""What the register holds. Nothing here asks who wants to know: see `access` for that."""

from collections.abc import Iterable
from datetime import date

from banding.distributors import published_distributors
from banding.models import Allocation, Record, Registration, Site
from casework.models import Organisation, OrganisationKind
from schedule32.errors import InputError
from schedule32.mpan import is_msid, parse_meter
from schedule32.spans import Span, clipped, overlaid
from schedule32.terms import Band, Classification, GspGroup, Tariff


def find_site(meter: str) -> Site | None:
    """Find the site with this MPAN, in any spelling, or this MSID."""
    sites = Site.objects.select_related("distributor", "customer")
    return sites.filter(meters=parse_meter(meter)).first()


def distributor_for(mpan: str) -> Organisation:
    """Whose network an MPAN is on. Its digits say so, and the register is not consulted."""
    core = parse_meter(mpan)
    if is_msid(core):
        raise InputError("An MSID does not show whose network it is on: choose the distributor.")
    try:
        return Organisation.objects.get(kind=OrganisationKind.DISTRIBUTOR, code=core[:2])
    except Organisation.DoesNotExist:
        raise InputError(
            f"An MPAN starts with its distributor's id, and no distributor has the id {core[:2]}."
        ) from None


def home_gsp_group(distributor: Organisation) -> GspGroup | None:
    published = published_distributors().get(distributor.code)
    return published.home_gsp_group if published else None


def billed_history(site: Site, from_date: date = date.min, to_date: date = date.max) -> list[Span]:
    """List what was and will be billed, in order, less the days that the register lacks."""
    return clipped(histories(site.allocations.unsuperseded())[0], from_date, to_date)


def correct_history(site: Site, from_date: date = date.min, to_date: date = date.max) -> list[Span]:
    """List the billed days as every decision so far has corrected them."""
    return clipped(histories(site.allocations.unsuperseded())[1], from_date, to_date)


def billed_on(site: Site, day: date) -> Span | None:
    return span_on(billed_history(site), day)


def allocation_on(site: Site, day: date) -> Span | None:
    """Find the allocation that is correct on a day. Its figure is the baseline of 6.3."""
    return span_on(correct_history(site), day)


def registrations(
    site: Site, from_date: date = date.min, to_date: date = date.max
) -> list[Registration]:
    """List every meter's Registrants between two dates, by meter and then by date."""
    return list(
        Registration.objects.unsuperseded()
        .touching(from_date, to_date)
        .filter(meter__site=site)
        .select_related("meter", "registrant")
        .order_by("meter", "from_date")
    )


def registrant_on(site: Site, day: date) -> Organisation | None:
    """Find the Registrant of the site's lead import meter."""
    found = Registration.objects.on(day).filter(meter=site.lead_meter).select_related("registrant")
    return next((registration.registrant for registration in found), None)


def histories(standing: Iterable[Allocation]) -> tuple[list[Span], list[Span]]:
    """Build the billed and the correct history from one site's unsuperseded rows."""
    rows = sorted(standing, key=lambda row: row.from_date)
    billed = [as_span(row) for row in rows if row.record == Record.BILLED]
    corrections = [as_span(row) for row in rows if row.record == Record.CORRECTION]
    return billed, overlaid(billed, corrections)


def span_on(history: list[Span], day: date) -> Span | None:
    return next((span for span in history if span.from_date <= day <= span.to_date), None)


def as_span(row: Allocation) -> Span:
    return Span(
        from_date=row.from_date,
        to_date=row.to_date,
        tariff=Tariff(row.tariff),
        band=Band(row.band),
        classification=Classification(row.classification),
        figure=row.figure,
        months=row.months,
        meters=row.meters,
        paragraph=row.paragraph,
        origin=row.origin,
        reference=row.reference,
        note=row.note,
    )
