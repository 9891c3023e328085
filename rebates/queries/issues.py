"""The issues of a year's charges, and what each one says."""

from collections import defaultdict
from decimal import Decimal

from django.db.models import QuerySet

from casework.models import Organisation
from rebates.models.charges import ChargeIssue
from rebates.workbooks.schedule import BandedTariff, EhvListing, Schedule
from schedule32.charges import ChargingYear
from schedule32.errors import InputError
from schedule32.terms import Band, Group, GspGroup, Tariff


def distributors() -> QuerySet[Organisation]:
    return Organisation.objects.distributors().exclude(code="")


def distributor_with_code(code: str) -> Organisation:
    if found := distributors().filter(code=code).first():
        return found
    raise InputError(f"No distributor has the id '{code}', the first two digits of its MPANs.")


def owner_of(schedule: Schedule, *, named: Organisation | None) -> Organisation:
    """Whose charges these are. `named` is whose they are said to be."""
    if named and schedule.distributor_code not in (None, named.code):
        raise InputError(
            f"These are the charges of {schedule.publisher or 'another distributor'}, not of "
            f"{named}. A distributor's charges can come only from its own workbook."
        )
    if named:
        return named
    if schedule.distributor_code is None:
        raise InputError(
            f"We know no distributor called '{schedule.publisher}'. Say whose charges these are."
        )
    return distributor_with_code(schedule.distributor_code)


def versions_of(
    *, distributor: Organisation, gsp_group: GspGroup, year: ChargingYear
) -> QuerySet[ChargeIssue]:
    """Those that have been accepted, newest first."""
    return ChargeIssue.objects.filter(
        distributor=distributor,
        gsp_group=gsp_group,
        start_year=year.start_year,
        version__isnull=False,
    ).order_by("-version")


def workbook_in_use(
    *, distributor: Organisation, gsp_group: GspGroup, year: ChargingYear
) -> ChargeIssue | None:
    versions = versions_of(distributor=distributor, gsp_group=gsp_group, year=year)
    return versions.exclude(sha256="").first()


def already_in_use(
    schedule: Schedule, *, distributor: Organisation, sha256: str
) -> ChargeIssue | None:
    """The latest version, if it came from this very file."""
    versions = versions_of(
        distributor=distributor, gsp_group=schedule.gsp_group, year=schedule.year
    )
    latest = versions.first()
    return latest if latest and latest.sha256 == sha256 else None


def schedule_of(issue: ChargeIssue) -> Schedule:
    """The issue as it was read, or typed."""
    codes: dict[tuple[str, str, bool], list[str]] = defaultdict(list)
    for llfc in issue.llfcs.order_by("pk"):
        codes[llfc.tariff, llfc.band, llfc.is_closed].append(llfc.code)
    charges = list(issue.charges.order_by("pk"))
    return Schedule(
        source=issue.source,
        publisher=issue.publisher,
        distributor_code=issue.distributor.code,
        gsp_group=GspGroup(issue.gsp_group),
        year=issue.year,
        status=issue.status,
        tariffs=tuple(
            BandedTariff(
                Tariff(row.tariff),
                Band(row.band),
                row.fixed_p_day,
                unit_rates,
                row.capacity_p_kva_day or Decimal("0.00"),
                open_llfcs=tuple(codes[row.tariff, row.band, False]),
                closed_llfcs=tuple(codes[row.tariff, row.band, True]),
            )
            for row in charges
            if (unit_rates := row.rate.unit_rates)
        ),
        boundaries={
            group: tuple(map(Decimal, issue.boundaries[group]))
            for group in Group
            if group in issue.boundaries
        },
        ehv_residuals={Band(r.band): r.fixed_p_day for r in charges if r.tariff == Tariff.EHV},
        ehv_sites=tuple(
            EhvListing(
                site["name"],
                tuple(site["llfcs"]),
                tuple(site["meters"]),
                Band(site["band"]) if site["band"] else None,
                Decimal(site["fixed_p_day"]) if site["fixed_p_day"] else None,
            )
            for site in issue.ehv_sites
        ),
        warnings=tuple(issue.warnings),
    )
