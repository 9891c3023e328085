"""What is owed, to whom and since when; and the band changes that a billing period brings."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, Exists, Min, OuterRef, Prefetch, Q, QuerySet, Subquery, Sum

from banding.models import Allocation, Direction, Meter, Record, Registration
from casework.access import is_party
from casework.models import (
    OVERSEER_KINDS,
    REGISTRANT_KINDS,
    Case,
    Organisation,
    OrganisationKind,
    User,
)
from rebates.models import Share, Statement, StatementState
from schedule32.lines import to_the_penny
from schedule32.terms import Band, Tariff
from schedule32.working_days import ONE_DAY


@dataclass(frozen=True)
class Balance:
    """What stands between one distributor and one payee. Negative sums are owed the other way."""

    distributor: str
    payee: str
    issued_gbp: Decimal
    not_yet_issued_gbp: Decimal
    since_date: date
    statements: int


@dataclass(frozen=True)
class BandChange:
    """What a billing system must change for one meter. It says nothing of the case behind it."""

    meter: str
    distributor: str
    registrant: str
    gsp_group: str
    effective_date: date
    old_tariff: str
    old_band: str
    new_tariff: str
    new_band: str
    classification: str

    @property
    def before(self) -> str:
        return _name(self.old_tariff, self.old_band) if self.old_band else "Not on record"

    @property
    def after(self) -> str:
        return _name(self.new_tariff, self.new_band)


def _name(tariff: str, band: str) -> str:
    return f"{Tariff(tariff).label} {Band(band).label}"


def bills_sites(user: User) -> bool:
    return user.works_for(*OVERSEER_KINDS, OrganisationKind.DISTRIBUTOR, *REGISTRANT_KINDS)


def has_a_ledger(user: User) -> bool:
    """A private network's operator has one from its first statement."""
    return bills_sites(user) or entries(user).exists()


def entries(user: User) -> QuerySet[Share]:
    shares = (
        Share.objects.exclude(payable_gbp=0)
        .select_related("statement__distributor")
        .order_by("statement_id", "pk")
    )
    if user.works_for(*OVERSEER_KINDS):
        return shares
    if not user.is_active or user.organisation_id is None:
        return shares.none()
    if user.works_for(OrganisationKind.DISTRIBUTOR):
        own = Q(statement__distributor=user.organisation_id) | Q(payee=user.organisation_id)
        return shares.filter(own)
    return shares.filter(payee=user.organisation_id)


def balances(user: User) -> list[Balance]:
    issued = Q(statement__issued_date__isnull=False)
    # As a join, this would be planned as a pass over every case.
    drawn_up = Case.objects.filter(pk=OuterRef("statement")).values("received_date")
    groups = (
        entries(user)
        .filter(settled_date=None)
        .values("statement__distributor", "statement__distributor__name", "payee", "payee__name")
        .annotate(
            issued=Sum("payable_gbp", filter=issued, default=0),
            unissued=Sum("payable_gbp", filter=~issued, default=0),
            since=Min(Subquery(drawn_up)),
            statements=Count("pk"),
            name=Min("payee_name"),
        )
        .order_by("since", "statement__distributor__name", "payee__name")
    )
    return [
        Balance(
            distributor=group["statement__distributor__name"],
            payee=group["payee__name"] or group["name"],
            issued_gbp=to_the_penny(group["issued"]),
            not_yet_issued_gbp=to_the_penny(group["unissued"]),
            since_date=group["since"],
            statements=group["statements"],
        )
        for group in groups
    ]


def count_waiting(user: User) -> int:
    """Statements with no figure yet, which the balances therefore leave out."""
    waiting = Statement.objects.filter(kind="statement", state=StatementState.WAITING)
    if user.works_for(*OVERSEER_KINDS):
        return waiting.count()
    return waiting.filter(is_party(user)).count()


def registrants_billing(statement: Statement) -> list[Organisation]:
    """Who bills the site's imports when its new band starts."""
    assert statement.billed_from_date is not None
    held = Registration.objects.on(statement.billed_from_date).filter(
        meter__site=statement.site, meter__direction=Direction.IMPORT
    )
    return [each.registrant for each in held.select_related("registrant")]


class BandChanges:
    """A period's changes, of which a paginator reads only the page that it shows."""

    def __init__(self, meters: QuerySet[Meter], period: date) -> None:
        self._meters, self._period = meters, period

    def count(self) -> int:
        return self._meters.count()

    def __iter__(self) -> Iterator[BandChange]:
        return (_change(meter, self._period) for meter in self._meters.iterator(1000))

    def __getitem__(self, page: slice) -> list[BandChange]:
        return [_change(meter, self._period) for meter in self._meters[page]]


def band_changes(user: User, period: date) -> BandChanges:
    """Read from the register, so two decisions in one month give one row with the last word."""
    if not bills_sites(user):
        return BandChanges(Meter.objects.none(), period)
    decided = Statement.objects.filter(billed_from_date=period, original=None)
    billed = Allocation.objects.standing().filter(record=Record.BILLED)
    alike = billed.filter(site=OuterRef("site"), tariff=OuterRef("tariff"), band=OuterRef("band"))
    changed = billed.filter(~Exists(alike.on(period - ONE_DAY)), from_date=period)
    decided = decided.filter(Exists(changed.filter(site=OuterRef("site"))))
    registered = Registration.objects.on(period)
    meters = Meter.objects.filter(site__in=decided.values("site"), direction=Direction.IMPORT)
    if user.works_for(OrganisationKind.DISTRIBUTOR):
        meters = meters.filter(site__distributor=user.organisation_id)
    elif user.works_for(*REGISTRANT_KINDS):
        meters = meters.filter(registrations__in=registered.filter(registrant=user.organisation_id))
    either_side: QuerySet[Allocation] = billed.touching(period - ONE_DAY, period)
    meters = meters.select_related("site__distributor").prefetch_related(
        Prefetch("site__allocations", either_side),
        Prefetch("registrations", registered.select_related("registrant")),
    )
    return BandChanges(meters, period)


def _change(meter: Meter, period: date) -> BandChange:
    held = list(meter.site.allocations.all())
    old = next((each for each in held if each.from_date < period), None)
    new = next(each for each in held if each.to_date >= period)
    return BandChange(
        meter=meter.identifier,
        distributor=str(meter.site.distributor),
        registrant=next((str(each.registrant) for each in meter.registrations.all()), ""),
        gsp_group=meter.site.gsp_group,
        effective_date=period,
        old_tariff=old.tariff if old else "",
        old_band=old.band if old else "",
        new_tariff=new.tariff,
        new_band=new.band,
        classification=new.classification,
    )
