"""What other kinds of case call, inside their own action, once they are decided."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import transaction

from banding import actions as register
from banding.models import Site
from banding.queries import billed_on, correct_history
from banding.spans import Finding
from casework.actions import open_case
from casework.errors import Refusal
from casework.locks import lock_organisation
from casework.models import Case, Organisation
from rebates.actions.statements import NewStatement, bring_up_to_date
from rebates.models import Statement
from rebates.models.statements import terms_of
from rebates.queries.estimates import billed_site, price_as_billed, within_its_reach
from rebates.queries.figures import Figures, Item
from schedule32.backdating import Decision
from schedule32.billing import BilledSite
from schedule32.lines import NOTHING
from schedule32.pricing import spares_non_final_demand
from schedule32.spans import Span
from schedule32.terms import Band
from schedule32.working import Working, long_date
from schedule32.working_days import ONE_DAY

__all__ = ["Item", "apply_decision", "hold_for_a_decision", "open_statement"]


@transaction.atomic
def apply_decision(
    *,
    source: Case,
    site: Site,
    decision: Decision,
    now: datetime,
    allocated_on: Decimal | None = None,
    months: int | None = None,
) -> Statement:
    """Change the register and open the statement, which waits if charges are missing.

    `allocated_on` is the capacity or consumption behind the new band, and so the next baseline
    (6.3). `months` is how many months of data gave it.
    """
    hold_for_a_decision(site)
    decision = within_its_reach(site, decision)
    billed = billed_site(site)
    rebate, effective_date = price_as_billed(site, decision, billed), decision.billed_from_date
    start = min(rebate.from_date, effective_date)
    backdated = decision.reaching_back_to(start) if rebate.is_charge else decision
    findings = list(_findings(site, billed, backdated, start, allocated_on, months))
    before = billed_on(site, effective_date)
    register.apply_decision(
        site=site,
        findings=findings,
        effective_date=effective_date,
        paragraph=decision.route.paragraph,
        reference=source.reference,
        now=now,
    )
    statement = _open(
        Figures.of(rebate),
        now,
        source=source,
        site=site,
        distributor=site.distributor,
        about=", ".join(filter(None, [site.name, site.meter_label])),
        route=decision.route,
        terms=terms_of(decision, cap_from_first_request=settings.CAP_FROM_FIRST_REQUEST),
        band_change=_describe(before, billed_on(site, effective_date), effective_date),
        billed_from_date=effective_date,
    )
    bring_up_to_date(site=site, now=now)
    return statement.reloaded()


def open_statement(
    *,
    source: Case,
    distributor: Organisation,
    payee: Organisation,
    about: str,
    from_date: date,
    to_date: date,
    items: Sequence[Item],
    working: Working,
    now: datetime,
    notes: Sequence[str] = (),
) -> Statement:
    """A statement of what the distributor owes one payee, who must be a party to `source`."""
    figures = Figures(
        from_date=from_date,
        to_date=to_date,
        working=working,
        items=tuple(items),
        payable={payee.pk: sum((item.amount_gbp for item in items), NOTHING)},
        notes=tuple(notes),
    )
    return _open(figures, now, source=source, distributor=distributor, about=about[:300])


def hold_for_a_decision(site: Site) -> None:
    """Call this first where the decision itself depends on what the register holds."""
    decisions = site.statements.filter(original=None)
    known = decisions.count()
    # Charges accepted at this very moment would not find the statement, so wait for them.
    lock_organisation(site.distributor_id)
    register.lock_site(site)
    if decisions.count() != known:
        raise Refusal(
            "Another case about this site was decided at the same moment. Check what that leaves "
            "to decide, then try again."
        )


def _open(figures: Figures, now: datetime, **fields: Any) -> Statement:
    new = NewStatement(figures, fields)
    return open_case(Statement, "draw_up", user=None, now=now, arguments=new).case


def _findings(
    site: Site,
    billed: BilledSite,
    decision: Decision,
    start: date,
    figure: Decimal | None,
    months: int | None,
) -> Iterator[Finding]:
    """The days that the money covers, and all days after them."""
    spares = spares_non_final_demand(decision, billed)
    spared = [span for span in correct_history(site) if span.band is Band.NONE] if spares else []
    for span in decision.spans():
        banded = span.band is not Band.NONE
        for first, last in _around(spared, max(start, span.start_date), span.end_date):
            yield Finding(
                from_date=first,
                to_date=last,
                band=span.band,
                tariff=span.tariff,
                figure=figure if banded else None,
                months=months if banded else None,
            )


def _around(gaps: list[Span], start: date, end: date | None) -> Iterator[tuple[date, date | None]]:
    for gap in gaps:
        if gap.within(start, end or date.max):
            if start < gap.from_date:
                yield start, gap.from_date - ONE_DAY
            start = gap.to_date + ONE_DAY
    if end is None or start <= end:
        yield start, end


def _describe(before: Span | None, after: Span | None, effective_date: date) -> str:
    if before is None or after is None:
        return ""
    if (before.tariff, before.band) == (after.tariff, after.band):
        return f"None: the site is still billed as {_name(after)}"
    return f"From {_name(before)} to {_name(after)}, billed from {long_date(effective_date)}"


def _name(span: Span) -> str:
    return span.tariff.name_in(span.band)
