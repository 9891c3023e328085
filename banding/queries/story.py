"""Why a site is in its band, told only as far as the reader may know it (7.16).

A row that rests on a case which the reader may not see reads like any other: it keeps its band,
which shows on every bill, and loses its figure, paragraph, note and reference.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime

from django.db.models import QuerySet

from banding.models import (
    Allocation,
    Exclusion,
    Meter,
    Origin,
    Record,
    Registration,
    Site,
    SiteChange,
)
from banding.queries.access import keeps_register, own_registrations, sites_seen_in_full
from banding.queries.boundaries import known_boundaries
from banding.queries.register import as_span, registrations
from casework.access import visible_cases
from casework.models import Case, OrganisationKind, User
from schedule32.allocation import Basis, explain
from schedule32.bands import NUMBERED_BANDS, Boundaries, PriceControlPeriod, band_of, quantity
from schedule32.spans import Span, clipped, overlaid
from schedule32.terms import Band
from schedule32.working import Working

_FROM_THE_DISTRIBUTOR = "The distributor’s records"


@dataclass(frozen=True)
class Entry:
    span: Span
    source: str
    case: Case | None
    boundaries: Boundaries | None

    @property
    def amount(self) -> str:
        figure = self.span.figure
        return "" if figure is None else quantity(figure, self.span.group.unit)

    @property
    def scale(self) -> list[tuple[Band, str]]:
        return (
            [(band, self.boundaries.describe(band)) for band in NUMBERED_BANDS]
            if self.boundaries
            else []
        )

    @property
    def working(self) -> Working:
        return _working(self.span, self.boundaries)


@dataclass(frozen=True)
class Replaced:
    entry: Entry
    superseded_at: datetime


@dataclass(frozen=True)
class Change:
    """`load` is the one that made the change, where the reader may see it."""

    row: SiteChange
    load: Case | None

    @property
    def by(self) -> str:
        return str(self.row.user or ("A load of the register" if self.row.reference else "Reband"))


@dataclass(frozen=True)
class Story:
    site: Site
    current: Entry | None
    upcoming: Entry | None
    billed: list[Entry]
    corrections: list[Entry]
    replaced: list[Replaced]
    meters: list[Meter]
    registrations: list[Registration]
    in_full: bool
    exclusions: list[Exclusion]
    changes: list[Change]


def site_story(site: Site, user: User, *, today: date, as_a_hearer: bool = False) -> Story:
    """Tell a site's history to a user whom the caller has found to see it, or to hear its case."""
    in_full = as_a_hearer or sites_seen_in_full(user).filter(pk=site.pk).exists()
    held = registrations(site) if in_full else _own_registrations(site, user)
    rows = list(site.allocations.order_by("from_date", "pk"))
    visible = visible_cases(user, today)
    teller = _Teller(_cases_behind(rows if in_full else [], visible))
    unsuperseded = [row for row in rows if row.superseded_at is None]
    billed = [teller.span(row) for row in unsuperseded if row.record == Record.BILLED]
    if not in_full:
        billed = _while_registered(billed, held)
    entries = [teller.entry(span) for span in _joined(billed)]
    sees_the_past = keeps_register(user, site) or user.works_for(OrganisationKind.AUTHORITY)
    meters = site.meters.all()
    return Story(
        site=site,
        current=next((e for e in entries if e.span.from_date <= today <= e.span.to_date), None),
        upcoming=next((e for e in entries if e.span.from_date > today), None),
        billed=entries,
        corrections=[
            teller.entry(teller.span(row))
            for row in unsuperseded
            if row.record == Record.CORRECTION and teller.may_explain(row)
        ],
        replaced=[
            Replaced(teller.entry(teller.span(row)), row.superseded_at)
            for row in rows
            if row.superseded_at and sees_the_past and teller.may_explain(row)
        ],
        meters=list(meters if in_full else meters.filter(pk__in=[r.meter_id for r in held])),
        registrations=held,
        in_full=in_full,
        exclusions=_exclusions(site, billed) if in_full else [],
        changes=_changes(site, visible) if sees_the_past else [],
    )


class _Teller:
    def __init__(self, cases: dict[str, Case]) -> None:
        self._cases = cases
        self._boundaries = known_boundaries()

    def may_explain(self, row: Allocation) -> bool:
        return row.origin not in (Origin.CASE, Origin.BILL) or row.reference in self._cases

    def span(self, row: Allocation) -> Span:
        span = as_span(row)
        if row.reference in self._cases:
            return span
        if self.may_explain(row):
            return replace(span, origin="", reference="")
        return replace(
            span,
            figure=None,
            months=None,
            meters=None,
            paragraph="",
            origin="",
            reference="",
            note="",
        )

    def entry(self, span: Span) -> Entry:
        groups = self._boundaries.get(PriceControlPeriod.containing(span.from_date), {})
        return Entry(
            span=span,
            source=Origin(span.origin).label if span.origin else _FROM_THE_DISTRIBUTOR,
            case=self._cases.get(span.reference),
            boundaries=groups.get(span.group),
        )


def _exclusions(site: Site, billed: list[Span]) -> list[Exclusion]:
    """List the site's exclusions, less any that a bill shown in a case has since outweighed."""
    unsuperseded = site.exclusions.unsuperseded().order_by("from_date")
    return [each for each in unsuperseded if not clipped(billed, each.from_date, each.to_date)]


def _cases_behind(
    rows: Iterable[Allocation | SiteChange], visible: QuerySet[Case]
) -> dict[str, Case]:
    references = {row.reference for row in rows if row.reference}
    return {case.reference: case for case in visible.filter(reference__in=references)}


def _changes(site: Site, visible: QuerySet[Case]) -> list[Change]:
    rows = list(site.changes.select_related("user").order_by("-recorded_at", "-pk"))
    loads = _cases_behind(rows, visible)
    return [Change(row, loads.get(row.reference)) for row in rows]


def _own_registrations(site: Site, user: User) -> list[Registration]:
    own = own_registrations(user).filter(site=site).select_related("meter", "registrant")
    return list(own.order_by("meter", "from_date"))


def _while_registered(spans: list[Span], held: list[Registration]) -> list[Span]:
    parts = (part for r in held for part in clipped(spans, r.from_date, r.to_date or date.max))
    return overlaid([], parts)


def _joined(spans: Iterable[Span]) -> list[Span]:
    """Neighbours that read alike become one, since a needless break would hint at a case."""
    joined: list[Span] = []
    for span in spans:
        if joined and _continues(joined[-1], span):
            joined[-1] = replace(joined[-1], to_date=span.to_date)
        else:
            joined.append(span)
    return joined


def _continues(first: Span, second: Span) -> bool:
    return (
        (second.from_date - first.to_date).days == 1
        and second.from_date != PriceControlPeriod.containing(second.from_date).start_date
        and replace(first, from_date=second.from_date, to_date=second.to_date) == second
    )


def _working(span: Span, boundaries: Boundaries | None) -> Working:
    if span.band is Band.NONE:
        step = "The site is a Non-Final Demand Site, so it pays no residual charge."
        return Working("1.10", (step,))
    if boundaries is None:
        return Working("4.3", ("The boundaries for this period have not been published.",))
    meaning = f"Band {span.band} is for sites of {boundaries.describe(span.band)}."
    if span.figure is None:
        return Working("4.3", (meaning, "Ask the distributor for the figure that it used."))
    amount = quantity(span.figure, span.group.unit)
    placed = band_of(span.figure, boundaries)
    if placed.band is not span.band:
        step = f"The recorded figure, {amount}, falls in band {placed.band} instead."
        return Working(span.paragraph or "4.3", (meaning, step))
    if span.paragraph in list(Basis) and span.months is not None:
        return explain(
            span.figure,
            basis=Basis(span.paragraph),
            months=span.months,
            boundaries=boundaries,
            meters=span.meters or 1,
        )
    steps = (f"The site was banded on {amount}.", *placed.working.steps)
    return Working(span.paragraph or "4.3", steps, placed.working.readings)
