"""Invented sites for tests."""

from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import count

from banding import actions
from banding.distributors import published_distributors
from banding.models import Origin
from banding.spans import Finding
from casework.models import Organisation, OrganisationKind
from schedule32.mpan import with_check_digit
from schedule32.terms import Band, Direction, GspGroup, Tariff

BANDING_BEGAN = date(2022, 4, 1)
_RECORDED_AT = datetime(2026, 4, 1, 12, tzinfo=UTC)
_serials = count(1)


def new_mpan(distributor_code="22"):
    return with_check_digit(f"{distributor_code}99{next(_serials):08}")


def published_distributor(code="22"):
    """Also after a test has flushed the tables that the migrations filled."""
    return Organisation.objects.get_or_create(
        kind=OrganisationKind.DISTRIBUTOR,
        code=code,
        defaults={"name": published_distributors()[code].name},
    )[0]


def make_site(
    *,
    distributor=None,
    mpan=None,
    gsp_group="_L",
    tariff="hv",
    band="3",
    figure=None,
    since=BANDING_BEGAN,
    billed=None,
    customer=None,
    registrant=None,
    export_mpan=None,
    export_registrant=None,
    name="Invented Works",
    **details,
):
    """A site in one band from `since` to 2031-03-31, or as the `billed` findings say.

    `band=None` bands `figure` in each period. `mpan` may be an MSID.
    """
    distributor = distributor or published_distributor(mpan[:2] if len(mpan or "") == 13 else "22")
    finding = Finding(
        from_date=since,
        tariff=Tariff(tariff),
        band=None if band is None else Band(str(band)),
        figure=None if figure is None else Decimal(figure),
        months=None if figure is None else 24,
    )
    site = actions.create_site(
        meter=mpan or new_mpan(distributor.code),
        distributor=distributor,
        gsp_group=GspGroup(gsp_group),
        billed=billed or [finding],
        registrant=registrant,
        name=name,
        paragraph="4.1(a)" if finding.tariff.group.uses_capacity else "4.2(a)(i)",
        origin=Origin.DISTRIBUTOR,
        now=_RECORDED_AT,
        **details,
    )
    if customer:
        actions.link_customer(site=site, customer=customer)
    if export_mpan:
        actions.add_meter(site=site, meter=export_mpan, direction=Direction.EXPORT)
        if export_registrant := export_registrant or registrant:
            actions.correct_registrant(
                site=site,
                meter=export_mpan,
                registrant=export_registrant,
                from_date=since,
                now=_RECORDED_AT,
            )
    return site
