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
from banding.queries import correct_history
from banding.spans import Finding
from schedule32.spans import clipped
from schedule32.working_days import ONE_DAY


@transaction.atomic
def apply_decision(
    *,
    site: Site,
    findings: Sequence[Finding],
    effective_date: date,
    paragraph: str,
    reference: str,
    now: datetime,
) -> None:
    """Correct the days before `effective_date`, and change what is billed from it.

    Start the findings where the money starts, after any cap: a corrected day counts as
    accounted for. Days on which the register shows nothing billed are left alone.
    """
    lock_site(site)
    found = corrections_of(findings, correct_history(site), today=localdate(now))
    for record, spans in (
        (Record.CORRECTION, clipped(found, date.min, effective_date - ONE_DAY)),
        (Record.BILLED, clipped(found, effective_date, date.max)),
    ):
        for span in spans:
            decided = replace(span, paragraph=paragraph, origin=Origin.CASE, reference=reference)
            record_span(site, decided, record, now)
