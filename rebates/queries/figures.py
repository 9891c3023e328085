"""What a site's statements should say today, beside what they do say."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Self

from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet

from banding.models import Allocation, Registration, Site
from rebates.models import Share, Statement, StatementLine, StatementState
from rebates.models.statements import FROZEN, UNISSUED
from rebates.queries.estimates import now_due
from schedule32 import lines as sums
from schedule32.lines import NOTHING, Line
from schedule32.pricing import Rebate, describe_missing
from schedule32.working import Working


@dataclass(frozen=True, kw_only=True)
class Item:
    """A line that another package has priced."""

    description: str
    quantity: Decimal
    amount_gbp: Decimal
    unit_gbp: Decimal | None = None
    working: str = ""


@dataclass(frozen=True, kw_only=True)
class Figures:
    """All that pricing writes on a statement."""

    from_date: date
    to_date: date
    working: Working
    payable: Mapping[int | None, Decimal] = field(default_factory=dict)
    lines: Sequence[Line] = ()
    items: Sequence[Item] = ()
    notes: Sequence[str] = ()
    capped: bool = False
    is_charge: bool = False
    waiting_for: str = ""

    @classmethod
    def of(cls, rebate: Rebate) -> Self:
        return cls(
            from_date=rebate.from_date,
            to_date=rebate.to_date,
            working=rebate.working,
            payable=rebate.payable,
            lines=rebate.lines,
            notes=rebate.notes,
            capped=rebate.capped,
            is_charge=rebate.is_charge,
            waiting_for=describe_missing(rebate.missing) if rebate.missing else "",
        )

    @property
    def totals(self) -> Mapping[int | None, Decimal]:
        return self.payable if self.items else sums.totals_by_registrant(self.lines)

    @property
    def state(self) -> str:
        return StatementState.WAITING if self.waiting_for else StatementState.CALCULATED

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()


@dataclass(frozen=True)
class Revision:
    """A change that is due to one decision's statements.

    With no `draft`, a supplement is needed. With no `figures`, the draft supplement is not.
    """

    original: Statement
    draft: Statement | None
    figures: Figures | None


def revisions(site: Site) -> list[Revision]:
    found = []
    for original, rebate in now_due(site):
        draft: Statement | None = original
        figures: Figures | None = Figures.of(rebate)
        if original.state in FROZEN:
            draft = original.supplements.filter(state__in=UNISSUED).first()
            figures = _beyond_what_was_issued(original, Figures.of(rebate))
        if (draft and draft.digest) != (figures and figures.digest):
            found.append(Revision(original, draft, figures))
    return found


def _beyond_what_was_issued(original: Statement, due: Figures) -> Figures | None:
    if due.waiting_for:
        return _explained(due, ())
    family = Q(statement=original) | Q(statement__original=original)
    shares = list(Share.objects.filter(family, statement__issued_date__isnull=False))
    issued = StatementLine.objects.filter(share__in=shares).select_related("share")
    lines = sums.difference(issued=[row.as_line() for row in issued], due=due.lines)
    payable = defaultdict(lambda: NOTHING, due.payable)
    for share in shares:
        payable[share.payee_id] -= share.payable_gbp
    if not any(payable.values()):
        return None
    named = {line.registrant for line in lines}
    owed = {payee: amount for payee, amount in payable.items() if amount or payee in named}
    return _explained(replace(due, payable=owed), lines)


def _explained(due: Figures, lines: Sequence[Line]) -> Figures:
    steps = (sums.why_supplemented(lines), *due.working.steps)
    return replace(due, lines=lines, working=replace(due.working, steps=steps))


def register_marks(site: Site) -> dict[str, int | bool]:
    """A period is superseded and never edited, so any change to one makes a newer row."""
    registrations = Registration.objects.filter(meter__site=site)
    return {
        "in_scotland": site.in_scotland,
        "last_allocation": max(site.allocations.values_list("pk", flat=True), default=0),
        "last_registration": max(registrations.values_list("pk", flat=True), default=0),
    }


def newest_in_the_register() -> dict[str, int]:
    return {
        **Allocation.objects.aggregate(last_allocation=Max("pk", default=0)),
        **Registration.objects.aggregate(last_registration=Max("pk", default=0)),
    }


def behind_the_register() -> QuerySet[Statement]:
    allocated = Allocation.objects.filter(site=OuterRef("site"), pk__gt=OuterRef("last_allocation"))
    registered = Registration.objects.filter(
        meter__site=OuterRef("site"), pk__gt=OuterRef("last_registration")
    )
    return Statement.objects.filter(original=None, site__isnull=False).filter(
        Exists(allocated) | Exists(registered) | ~Q(in_scotland=F("site__in_scotland"))
    )
