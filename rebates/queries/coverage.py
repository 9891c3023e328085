"""Which areas and years have charges. Charges are published, so anyone signed in may look."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from django.http import Http404

from banding.queries import home_gsp_group
from casework.models import Organisation, OrganisationKind, User
from rebates.models.charges import BandCharge, ChargeIssue
from rebates.published import published_charges
from rebates.queries.charges import charges_in_use
from rebates.queries.issues import distributors, schedule_of, versions_of
from rebates.workbooks.schedule import ANNEX_1_TARIFFS, EhvListing, Schedule
from schedule32.bands import NUMBERED_BANDS
from schedule32.charges import FIRST_BANDED_YEAR, ChargingYear, Rate, RateKey
from schedule32.terms import Band, GspGroup, Tariff

_LV_AND_HV = [(tariff, band) for tariff in ANNEX_1_TARIFFS for band in Band]
_EHV = [(Tariff.EHV, band) for band in NUMBERED_BANDS]
_LABELS = {("all", "all"): "Complete", ("all", "none"): "No EHV", ("none", "none"): "Missing"}
_LAST_YEAR = 2099


@dataclass(frozen=True)
class Cover:
    """`lv_and_hv` and `ehv` are each `all`, `some` or `none`. What ships has no version."""

    distributor: Organisation
    gsp_group: GspGroup
    year: ChargingYear
    lv_and_hv: str
    ehv: str
    version: int | None

    @property
    def label(self) -> str:
        return _LABELS.get((self.lv_and_hv, self.ehv), "In part")


@dataclass(frozen=True)
class ChargeRow:
    tariff: Tariff
    band: Band
    rate: Rate | None
    open_llfcs: tuple[str, ...] = ()
    closed_llfcs: tuple[str, ...] = ()


@dataclass(frozen=True)
class YearOfCharges:
    distributor: Organisation
    gsp_group: GspGroup
    year: ChargingYear
    rows: list[ChargeRow]
    ehv_sites: tuple[EhvListing, ...]
    versions: list[ChargeIssue]

    @property
    def sources(self) -> dict[str, list[str]]:
        """Each source, with the tariffs that it prices: whole ones, or else their bands."""
        sources: dict[str, list[str]] = defaultdict(list)
        for tariff, group in groupby(self.rows, lambda row: row.tariff):
            rows = [(row.band, row.rate.source) for row in group if row.rate]
            if len({source for _, source in rows}) == 1:
                sources[rows[0][1]].append(tariff.label)
            else:
                for band, source in rows:
                    sources[source].append(tariff.name_in(band))
        return dict(sources)


def own_distributor(user: User) -> Organisation | None:
    return user.organisation if user.works_for(OrganisationKind.DISTRIBUTOR) else None


def may_change(user: User, distributor: Organisation | None) -> bool:
    """Only for offering links: the actions decide for themselves."""
    return user.is_staff or (distributor is not None and distributor == own_distributor(user))


def coverage(*, distributor: Organisation | None, today: date) -> list[list[Cover]]:
    """A row for each area, a cell for each year. With no distributor, each area's own DNO."""
    whose = [distributor] if distributor else [d for d in distributors() if home_gsp_group(d)]
    keys: dict[tuple[int, str], set[RateKey]] = defaultdict(set)
    versions: dict[tuple[int, str, int], int] = {}
    accepted = BandCharge.objects.filter(issue__distributor__in=whose, issue__version__isnull=False)
    for owner, area, year, version, tariff, band in accepted.order_by("issue__version").values_list(
        *(f"issue__{name}" for name in ("distributor", "gsp_group", "start_year", "version")),
        "tariff",
        "band",
    ):
        keys[owner, area].add((ChargingYear(year), Tariff(tariff), Band(band)))
        versions[owner, area, year] = version
    held = {
        (owner, area): {*published_charges(area).rates, *keys.get((owner.pk, area), ())}
        for area in GspGroup
        for owner in whose
        if home_gsp_group(owner) in (area, None) or (owner.pk, area) in keys
    }
    next_year = ChargingYear.containing(today).start_year + 1
    last = max([next_year, *(year.start_year for known in held.values() for year, _, _ in known)])
    return [
        [
            Cover(
                owner,
                area,
                year,
                lv_and_hv=_share([(year, *name) in known for name in _LV_AND_HV]),
                ehv=_share([(year, *name) in known for name in _EHV]),
                version=versions.get((owner.pk, area, year.start_year)),
            )
            for year in map(ChargingYear, range(FIRST_BANDED_YEAR.start_year, last + 1))
        ]
        for (owner, area), known in held.items()
    ]


def _share(held: list[bool]) -> str:
    return "all" if all(held) else "some" if any(held) else "none"


def find_year(*, code: str, gsp_group: str, start_year: int) -> YearOfCharges:
    """From the parts of an address."""
    distributor = distributors().filter(code=code).first() if code.isalnum() else None
    area = next((area for area in GspGroup if area == gsp_group.upper()), None)
    if not (distributor and area and FIRST_BANDED_YEAR.start_year <= start_year <= _LAST_YEAR):
        raise Http404("There is no such distributor, area or year.")
    return year_of_charges(distributor=distributor, gsp_group=area, year=ChargingYear(start_year))


def year_of_charges(
    *, distributor: Organisation, gsp_group: GspGroup, year: ChargingYear
) -> YearOfCharges:
    rates = charges_in_use(distributor=distributor, gsp_group=gsp_group).rates
    versions = list(
        versions_of(distributor=distributor, gsp_group=gsp_group, year=year).select_related(
            "case", "distributor"
        )
    )
    workbook = next((schedule_of(issue) for issue in versions if issue.sha256), None)
    listed = {(t.tariff, t.band): t for t in workbook.tariffs} if workbook else {}
    rows = [
        ChargeRow(
            *name,
            rates.get((year, *name)),
            listed[name].open_llfcs if name in listed else (),
            listed[name].closed_llfcs if name in listed else (),
        )
        for name in (*_LV_AND_HV, *_EHV)
    ]
    sites = workbook.ehv_sites if workbook else ()
    return YearOfCharges(distributor, gsp_group, year, rows, sites, versions)


def rows_of(schedule: Schedule) -> list[ChargeRow]:
    """Just what one issue gives."""
    rates = schedule.rates
    return [
        ChargeRow(
            t.tariff, t.band, rates[schedule.year, t.tariff, t.band], t.open_llfcs, t.closed_llfcs
        )
        for t in schedule.tariffs
    ] + [
        ChargeRow(Tariff.EHV, b, rates[schedule.year, Tariff.EHV, b])
        for b in schedule.ehv_residuals
    ]
