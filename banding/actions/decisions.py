"""Applying a case's decision to the register (5A.2, 6.4, 7.17)."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

from django.db import transaction
from django.utils.timezone import localdate

from banding.actions._periods import record_span
from banding.actions.sites import lock_site
from banding.findings import corrections_of
from banding.models import Origin, Record, Site
from banding.queries.register import histories
from banding.spans import Applied, Finding, Span, clipped
from schedule32.working_days import ONE_DAY


def preview_decision(
    *, site: Site, findings: Sequence[Finding], effective_date: date, today: date
) -> Applied:
    """What `apply_decision` would return, with nothing written."""
    billed, correct = histories(site.allocations.standing())
    found = corrections_of(findings, correct, today=today)
    backdated = clipped(found, date.min, effective_date - ONE_DAY)
    return Applied(
        billed=_same_days(billed, backdated),
        previously_correct=_same_days(correct, backdated),
        correct=backdated,
        billed_from_now=clipped(found, effective_date, date.max),
    )


@transaction.atomic
def apply_decision(
    *,
    site: Site,
    findings: Sequence[Finding],
    effective_date: date,
    paragraph: str,
    reference: str,
    now: datetime,
) -> Applied:
    """Correct the days before `effective_date`, and change what is billed from it.

    Start the findings where the money starts, after any cap: a corrected day counts as
    accounted for. Days on which the register shows nothing billed are left alone.
    """
    lock_site(site)
    applied = preview_decision(
        site=site, findings=findings, effective_date=effective_date, today=localdate(now)
    )
    for record, spans in (
        (Record.CORRECTION, applied.correct),
        (Record.BILLED, applied.billed_from_now),
    ):
        for span in spans:
            decided = replace(span, paragraph=paragraph, origin=Origin.CASE, reference=reference)
            record_span(site, decided, record, now)
    return applied


def _same_days(history: list[Span], spans: list[Span]) -> list[Span]:
    return [part for span in spans for part in clipped(history, span.from_date, span.to_date)]
