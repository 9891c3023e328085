"""Which of a list of sites look wrongly banded, and roughly what each is worth."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from django.db.models import Prefetch

from banding.distributors import published_distributors
from banding.models import Allocation, Meter
from banding.queries import known_boundaries
from banding.queries.access import sites_seen_in_full
from banding.queries.register import histories, span_on
from casework.models import Organisation, OrganisationKind, User
from casework.tables import (
    Choice,
    Column,
    Day,
    Limits,
    MeterId,
    Number,
    Parsed,
    Row,
    Text,
    read_table,
)
from rebates.published import published_charges
from rebates.queries.charges import charges_in_use
from schedule32.backdating import BANDED_CHARGES_BEGAN, Correction, Decision, Route
from schedule32.bands import band_of, periods_between
from schedule32.billing import BilledSite, Stretch
from schedule32.charges import Charges, ChargingYear
from schedule32.errors import InputError
from schedule32.pricing import describe_missing, price
from schedule32.terms import Band, Group, GspGroup, Tariff
from schedule32.yearly import yearly_saving

LIMITS = Limits(rows=5000)
_BAND = Choice(Band)
_GROUPS = {name: group.usual_tariff for group in Group for name in (group.value, group.label)}
COLUMNS = (
    Column("mpan", MeterId(), spellings=("MPAN core", "Supply number"), alternatives=("msid",)),
    Column("name", Text(200), required=False, spellings=("Site", "Site name")),
    Column("tariff", Choice(Tariff, _GROUPS), required=False, spellings=("Group", "Voltage")),
    Column("band", _BAND, required=False, spellings=("Billed band", "Current band", "TCR band")),
    Column("mic_kva", Number("kVA"), required=False, spellings=("MIC", "Capacity", "ASC", "kVA")),
    Column(
        "annual_kwh",
        Number("kWh"),
        required=False,
        spellings=("EAC", "eac_kwh", "Annual consumption"),
    ),
    Column("gsp_group", Parsed(GspGroup.parse), required=False, spellings=("GSP",)),
    Column("since", Day(), required=False, spellings=("Wrong since", "From")),
)


@dataclass(frozen=True)
class Verdict:
    mpan: str
    name: str
    figure: Decimal
    unit: str
    billed: Band
    fitting: Band
    since: date
    is_wrong: bool
    yearly_gbp: Decimal | None
    backdated_gbp: Decimal | None
    note: str


@dataclass
class _Known:
    """What the register tells someone who may see the site."""

    name: str = ""
    gsp_group: GspGroup | None = None
    in_scotland: bool | None = None
    history: list[Any] = field(default_factory=list)


def judge_portfolio(file: Any, *, user: User, today: date) -> list[Verdict]:
    """Sites that look wrong come first, by worth. Raises `TableError` for every faulty row."""
    table = read_table(file, COLUMNS, unique=["mpan"], limits=LIMITS, check=False)
    known = dict(_from_the_register(user, [row["mpan"] for row in table]))
    judge, verdicts = _Judge(today), []
    for row in table:
        try:
            verdicts.append(judge.verdict(row, known.get(row["mpan"], _Known())))
        except _Lacking as lack:
            table.add_problem(row, lack.column, str(lack))
    table.raise_problems()
    return sorted(verdicts, key=lambda each: (not each.is_wrong, -(each.backdated_gbp or 0)))


def _from_the_register(user: User, mpans: list[str]) -> Iterator[tuple[str, _Known]]:
    unsuperseded = Prefetch(
        "site__allocations", Allocation.objects.unsuperseded(), to_attr="unsuperseded"
    )
    meters = Meter.objects.filter(pk__in=mpans, site__in=sites_seen_in_full(user))
    for meter in meters.select_related("site").prefetch_related(unsuperseded):
        site: Any = meter.site
        correct = histories(site.unsuperseded)[1]
        yield meter.pk, _Known(site.name, GspGroup(site.gsp_group), site.in_scotland, correct)


class _Lacking(InputError):
    def __init__(self, column: str, message: str) -> None:
        super().__init__(message)
        self.column = column


class _Judge:
    def __init__(self, today: date) -> None:
        self.today, self.boundaries = today, known_boundaries()
        self.charges = cache(self._charges)
        self.money = cache(self._money)

    def verdict(self, row: Row, known: _Known) -> Verdict:
        now = span_on(known.history, self.today)
        tariff, billed = (now.tariff, now.band) if now else (row["tariff"], row["band"])
        network = published_distributors().get(row["mpan"][:2]) if len(row["mpan"]) > 4 else None
        area: Any = known.gsp_group or row["gsp_group"] or (network and network.home_gsp_group)
        column = "mic_kva" if tariff is None or tariff.group.uses_capacity else "annual_kwh"
        needs = {"tariff": tariff, "band": billed, "gsp_group": area, column: row[column]}
        for name, value in needs.items():
            if value is None:
                why = f" The register has it on {now.tariff.label}." if now else ""
                raise _Lacking(name, f"This is needed to judge the site's band.{why}")
        since = max(row["since"] or date.min, BANDED_CHARGES_BEGAN)
        if since > self.today:
            raise _Lacking("since", "This is in the future.")

        periods = [each for each in periods_between(since, self.today) if each in self.boundaries]
        fitting = tuple(
            Correction(
                max(since, period.start_date),
                billed
                if billed is Band.NONE
                else band_of(row[column], self.boundaries[period][tariff.group]).band,
            )
            for period in periods
        )
        history = tuple(
            Stretch(span.from_date, span.to_date, span.tariff, span.band) for span in known.history
        ) or (Stretch(date.min, date.max, tariff, billed),)
        in_scotland = area.usually_in_scotland if known.in_scotland is None else known.in_scotland
        site = BilledSite(history=history, in_scotland=in_scotland)
        return Verdict(
            row["mpan"],
            row["name"] or known.name,
            row[column],
            tariff.group.unit,
            billed,
            fitting[-1].band,
            since,
            *self.money(row["mpan"][:2] if network else "", area, site, tariff, billed, fitting),
        )

    def _money(
        self,
        network: str,
        area: GspGroup,
        site: BilledSite,
        tariff: Tariff,
        billed: Band,
        fitting: tuple[Correction, ...],
    ) -> tuple[bool, Decimal | None, Decimal | None, str]:
        charges, band = self.charges(network, area), fitting[-1].band
        decision = Decision(route=Route.DISPUTE, decided_date=self.today, corrections=fitting)
        rebate = price(decision, site, charges)
        year = ChargingYear.containing(self.today)
        saving = yearly_saving(charges, year, before=(tariff, billed), after=(tariff, band))
        is_wrong = band is not billed or bool(rebate.lines or rebate.missing)
        note = describe_missing(rebate.missing) if rebate.missing else ""
        return is_wrong, saving.distribution_gbp, rebate.total_gbp, note

    def _charges(self, network: str, area: GspGroup) -> Charges:
        owner = Organisation.objects.filter(kind=OrganisationKind.DISTRIBUTOR, code=network).first()
        return (
            charges_in_use(distributor=owner, gsp_group=area)
            if network and owner
            else published_charges(area)
        )
