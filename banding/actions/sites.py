"""Writes to one site. The caller has already checked who is asking."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

from django.db import IntegrityError, transaction
from django.utils import timezone

from banding.actions._periods import record_span, vacate
from banding.distributors import published_distributors
from banding.findings import spans_of
from banding.keywords import site_keywords
from banding.models import Keyword, Meter, Origin, Record, RegisteredIn, Registration, Site
from banding.models.sites import meter_label
from banding.queries import billed_history, distributor_for, home_gsp_group
from banding.spans import Finding
from casework.models import REGISTRANT_KINDS, Organisation, OrganisationKind, User
from schedule32.errors import InputError
from schedule32.mpan import is_msid, parse_meter, parse_mpan
from schedule32.spans import overlaid
from schedule32.terms import Direction, GspGroup


def ensure_distributors() -> None:
    """Make an Organisation for each published distributor that lacks one."""
    Organisation.objects.bulk_create(
        [
            Organisation(kind=OrganisationKind.DISTRIBUTOR, code=code, name=distributor.name)
            for code, distributor in published_distributors().items()
        ],
        ignore_conflicts=True,
    )


def lock_site(site: Site) -> Site:
    """The site as it now is, held until the transaction ends."""
    return Site.objects.select_for_update(no_key=True).get(pk=site.pk)


@transaction.atomic
def create_site(
    *,
    meter: str,
    billed: Sequence[Finding],
    now: datetime,
    distributor: Organisation | None = None,
    gsp_group: GspGroup | None = None,
    in_scotland: bool | None = None,
    registrant: Organisation | None = None,
    name: str = "",
    address: str = "",
    postcode: str = "",
    settlement: str = "",
    llfc: str = "",
    paragraph: str = "",
    origin: Origin = Origin.BILL,
    reference: str = "",
    note: str = "",
) -> Site:
    """Register a site from facts that its distributor has given or confirmed."""
    identifier = parse_meter(meter)
    distributor = distributor or distributor_for(identifier)
    gsp_group = gsp_group or home_gsp_group(distributor)
    if gsp_group is None:
        raise InputError(f"{distributor} has networks in many areas: give the site's GSP group.")
    site = Site.objects.create(
        distributor=distributor,
        lead_meter=identifier,
        name=name,
        address=address,
        postcode=postcode.strip().upper(),
        gsp_group=gsp_group,
        in_scotland=GspGroup(gsp_group).usually_in_scotland if in_scotland is None else in_scotland,
        registered_in=RegisteredIn.CMRS if is_msid(identifier) else RegisteredIn.MPAS,
        settlement=settlement,
    )
    _index(site)
    add_meter(site=site, meter=meter, llfc=llfc)
    fill_billed_history(
        site=site,
        billed=billed,
        now=now,
        paragraph=paragraph,
        origin=origin,
        reference=reference,
        note=note,
    )
    if registrant is not None:
        correct_registrant(
            site=site,
            registrant=registrant,
            from_date=min(finding.from_date for finding in billed),
            now=now,
            origin=origin,
            reference=reference,
        )
    return site


@transaction.atomic
def fill_billed_history(
    *,
    site: Site,
    billed: Sequence[Finding],
    now: datetime,
    paragraph: str = "",
    origin: Origin = Origin.BILL,
    reference: str = "",
    note: str = "",
) -> None:
    """Record what was billed on days for which the register has nothing. The rest stands."""
    lock_site(site)
    held = billed_history(site)
    given = spans_of(billed, today=timezone.localdate(now))
    for span in overlaid(given, held):
        if span not in held:
            told = replace(span, paragraph=paragraph, origin=origin, reference=reference, note=note)
            record_span(site, told, Record.BILLED, now)


def add_meter(
    *, site: Site, meter: str, direction: Direction = Direction.IMPORT, llfc: str = ""
) -> Meter:
    """Put a meter on a site, unless it is there already."""
    identifier = parse_meter(meter)
    if not is_msid(identifier):
        llfc = llfc or parse_mpan(meter).llfc
        if identifier[:2] != site.distributor.code:
            raise InputError(f"MPAN {identifier} is not on the network of {site.distributor}.")
    if held := site.meters.filter(identifier=identifier).first():
        return held
    try:
        with transaction.atomic():
            return site.meters.create(identifier=identifier, direction=direction, llfc=llfc.upper())
    except IntegrityError:
        raise InputError(f"{meter_label(identifier)} is already on the register.") from None


@transaction.atomic
def correct_registrant(
    *,
    site: Site,
    registrant: Organisation,
    from_date: date,
    now: datetime,
    to_date: date | None = None,
    meter: str | None = None,
    origin: Origin = Origin.DISTRIBUTOR,
    reference: str = "",
    note: str = "",
) -> None:
    """Record the Registrant of one meter, or of every import meter, between two dates."""
    if registrant.kind not in REGISTRANT_KINDS:
        raise InputError(f"{registrant} is neither a Supplier nor a CVA Registrant.")
    if to_date is not None and to_date < from_date:
        raise InputError("The period ends before it starts.")
    lock_site(site)
    if meter is None:
        meters = site.meters.filter(direction=Direction.IMPORT)
    elif not (meters := site.meters.filter(identifier=parse_meter(meter))):
        raise InputError(f"{meter} is not one of this site's meters.")
    for each in meters:
        vacate(Registration.objects.filter(meter=each), from_date, to_date, now)
        each.registrations.create(
            site=site,
            registrant=registrant,
            from_date=from_date,
            to_date=to_date,
            origin=origin,
            reference=reference,
            note=note,
            recorded_at=now,
        )


def link_customer(*, site: Site, customer: Organisation) -> None:
    """Confirm whose site it is. They and their agents then see it, in place of any others."""
    if customer.kind != OrganisationKind.CUSTOMER:
        raise InputError(f"{customer} is not a Customer.")
    site.customer = customer
    site.save(update_fields=["customer"])


@transaction.atomic
def correct_details(
    *,
    site: Site,
    name: str,
    address: str,
    postcode: str,
    in_scotland: bool,
    user: User | None = None,
    now: datetime | None = None,
) -> None:
    held, now = lock_site(site), now or timezone.now()
    site.name, site.address, site.postcode = name, address, postcode.strip().upper()
    site.in_scotland = in_scotland
    details = ["name", "address", "postcode", "in_scotland"]
    site.save(update_fields=details)
    for detail in details:
        before, after = (_in_words(getattr(each, detail)) for each in (held, site))
        if before != after:
            site.changes.create(
                detail=detail, before=before, after=after, user=user, recorded_at=now
            )
    site.keywords.all().delete()
    _index(site)


def _in_words(value: str | bool) -> str:
    return value if isinstance(value, str) else "Yes" if value else "No"


def _index(site: Site) -> None:
    words = site_keywords(name=site.name, postcode=site.postcode)
    Keyword.objects.bulk_create(Keyword(site=site, word=word) for word in words)
