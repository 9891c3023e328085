"""What is owed, to whom and since when; and the band changes that a billing period brings."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Count, Exists, Min, OuterRef, Q, QuerySet, Sum

from banding.models import Allocation, Meter, Record, Registration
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
from rebates.models.statements import UNKNOWN_REGISTRANT
from schedule32.lines import NOTHING, to_the_penny
from schedule32.terms import Band, Direction, Tariff
from schedule32.working_days import ONE_DAY

_READ_AT_ONCE = 500
# Its terms and working are long, and the ledger shows neither.
_SHOWN_OF_A_STATEMENT = [
    f"statement__{name}"
    for name in ("reference", "kind", "about", "received_date", "issued_date", "distributor__name")
]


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
    """Say whether the user has a ledger, as a network's operator does from its first statement."""
    return bills_sites(user) or entries(user).exists()


def entries(user: User) -> QuerySet[Share]:
    shares = (
        Share.objects.exclude(payable_gbp=0)
        .select_related("statement__distributor")
        .only(*(field.name for field in Share._meta.fields), *_SHOWN_OF_A_STATEMENT)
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


class Balances:
    """Longest owed first. Names and dates are read only for the slice that a page shows."""

    def __init__(self, owed: QuerySet[Share]) -> None:
        issued = Q(statement__issued_date__isnull=False)
        groups = owed.values("statement__distributor", "payee").annotate(
            first=Min("statement"),
            issued=Sum("payable_gbp", filter=issued, default=0),
            unissued=Sum("payable_gbp", filter=~issued, default=0),
            statements=Count("pk"),
        )
        self._sums = list(groups.order_by("first", "payee"))

    @property
    def issued_gbp(self) -> Decimal:
        return to_the_penny(sum((each["issued"] for each in self._sums), NOTHING))

    @property
    def not_yet_issued_gbp(self) -> Decimal:
        return to_the_penny(sum((each["unissued"] for each in self._sums), NOTHING))

    def __len__(self) -> int:
        return len(self._sums)

    def __getitem__(self, page: slice) -> list[Balance]:
        sums = self._sums[page]
        parties = {
            party for each in sums for party in (each["statement__distributor"], each["payee"])
        }
        names = dict(Organisation.objects.filter(pk__in=parties).values_list("pk", "name"))
        oldest = Case.objects.filter(pk__in=[each["first"] for each in sums])
        drawn_up = dict(oldest.values_list("pk", "received_date"))
        return [
            Balance(
                distributor=names[each["statement__distributor"]],
                payee=names[each["payee"]] if each["payee"] else UNKNOWN_REGISTRANT,
                issued_gbp=to_the_penny(each["issued"]),
                not_yet_issued_gbp=to_the_penny(each["unissued"]),
                since_date=drawn_up[each["first"]],
                statements=each["statements"],
            )
            for each in sums
        ]


def balances(user: User) -> Balances:
    return Balances(entries(user).filter(settled_date=None))


def count_waiting(user: User) -> int:
    """Statements with no figure yet, which the balances therefore leave out."""
    waiting = Statement.objects.filter(kind="statement", state=StatementState.WAITING)
    if user.works_for(*OVERSEER_KINDS):
        return waiting.count()
    return waiting.filter(is_party(user)).count()


def registrants_billing(statement: Statement) -> list[Organisation]:
    """Find who bills the site's imports when its new band starts."""
    assert statement.billed_from_date is not None
    held = Registration.objects.on(statement.billed_from_date).filter(
        meter__site=statement.site, meter__direction=Direction.IMPORT
    )
    return [each.registrant for each in held.select_related("registrant")]


class BandChanges:
    """A period's changes, of which a paginator reads only the page that it shows."""

    def __init__(self, meters: QuerySet[Meter], period: date) -> None:
        self._meters, self._period = meters, period

    def __len__(self) -> int:
        return len(self._identifiers)

    def __iter__(self) -> Iterator[BandChange]:
        for start in range(0, len(self), _READ_AT_ONCE):
            yield from self[start : start + _READ_AT_ONCE]

    def __getitem__(self, page: slice) -> list[BandChange]:
        return _changes_to(self._identifiers[page], self._period)

    @cached_property
    def _identifiers(self) -> list[str]:
        return list(self._meters.values_list("pk", flat=True))


def band_changes(user: User, period: date) -> BandChanges:
    """Read from the register, so two decisions in one month give one row with the last word."""
    if not bills_sites(user):
        return BandChanges(Meter.objects.none(), period)
    decided = Statement.objects.filter(billed_from_date=period, original=None)
    billed = Allocation.objects.unsuperseded().filter(record=Record.BILLED)
    alike = billed.filter(site=OuterRef("site"), tariff=OuterRef("tariff"), band=OuterRef("band"))
    changed = billed.filter(~Exists(alike.on(period - ONE_DAY)), from_date=period)
    decided = decided.filter(Exists(changed.filter(site=OuterRef("site"))))
    if user.works_for(OrganisationKind.DISTRIBUTOR):
        decided = decided.filter(distributor=user.organisation_id)
    meters = Meter.objects.filter(site__in=decided.values("site"), direction=Direction.IMPORT)
    if user.works_for(*REGISTRANT_KINDS):
        theirs = Registration.objects.on(period).filter(registrant=user.organisation_id)
        meters = meters.filter(Exists(theirs.filter(meter=OuterRef("pk"))))
    return BandChanges(meters, period)


def _changes_to(identifiers: list[str], period: date) -> list[BandChange]:
    meters = Meter.objects.filter(pk__in=identifiers).values_list(
        "pk", "site", "site__gsp_group", "site__distributor__name"
    )
    registered = Registration.objects.on(period).filter(meter__in=identifiers)
    registrants = dict(registered.values_list("meter", "registrant__name"))
    either_side = (
        Allocation.objects.unsuperseded()
        .filter(record=Record.BILLED, site__in={site for _, site, _, _ in meters})
        .touching(period - ONE_DAY, period)
        .values_list("site", "from_date", "to_date", "tariff", "band", "classification", named=True)
    )
    old = {each.site: each for each in either_side if each.from_date < period}
    new = {each.site: each for each in either_side if (each.to_date or date.max) >= period}
    return [
        BandChange(
            meter=meter,
            distributor=distributor,
            registrant=registrants.get(meter, ""),
            gsp_group=gsp_group,
            effective_date=period,
            old_tariff=old[site].tariff if site in old else "",
            old_band=old[site].band if site in old else "",
            new_tariff=new[site].tariff,
            new_band=new[site].band,
            classification=new[site].classification,
        )
        for meter, site, gsp_group, distributor in meters
    ]
