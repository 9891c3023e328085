"""Turning what a case or a bill says into spans, each within one price control period."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from banding.queries.boundaries import boundaries_for
from banding.spans import Finding
from schedule32.bands import PriceControlPeriod, band_of, periods_between, recorded_figure
from schedule32.errors import InputError
from schedule32.spans import Span, clipped, overlaid
from schedule32.tenure import later_allocation_stands
from schedule32.terms import Band, Classification, Tariff


def spans_of(findings: Sequence[Finding], *, today: date) -> list[Span]:
    """Turn findings into spans. One with no end runs to the end of the period that has begun."""
    spans = []
    for finding in findings:
        if finding.tariff is None:
            raise InputError("Give the tariff on which the site is billed.")
        periods = periods_between(
            finding.from_date, finding.to_date or max(today, finding.from_date)
        )
        for period in periods:
            from_date = max(period.start_date, finding.from_date)
            to_date = min(period.end_date, finding.to_date or date.max)
            spans.append(_span(finding, finding.tariff, from_date, to_date))
    return overlaid([], spans)


def corrections_of(findings: Sequence[Finding], held: list[Span], *, today: date) -> list[Span]:
    """Apply the findings to the days that the register holds."""
    corrections = (
        _correction(finding, span, today)
        for finding in findings
        for span in clipped(held, finding.from_date, finding.to_date or date.max)
    )
    return overlaid([], (span for span in corrections if span is not None))


def _correction(finding: Finding, held: Span, today: date) -> Span | None:
    tariff = finding.tariff or held.tariff
    period = PriceControlPeriod.containing(held.from_date)
    yet_to_start = period.start_date > max(today, finding.from_date) and finding.to_date is None
    if yet_to_start and (decided := finding.band) is not None:
        if finding.figure is not None and decided is not Band.NONE:
            finding = replace(finding, band=None)
        elif later_allocation_stands(
            allocated=held.band, decided=decided, same_tariff=tariff is held.tariff
        ):
            return None
    if finding.figure is None and (finding.band, tariff) == (held.band, held.tariff):
        finding = replace(finding, figure=held.figure, months=held.months)
    return _span(finding, tariff, held.from_date, held.to_date)


def _span(finding: Finding, tariff: Tariff, from_date: date, to_date: date) -> Span:
    band = finding.band
    if band is None:
        assert finding.figure is not None
        boundaries = boundaries_for(PriceControlPeriod.containing(from_date))
        band = band_of(finding.figure, boundaries[tariff.group]).band
    return Span(
        from_date=from_date,
        to_date=to_date,
        tariff=tariff,
        band=band,
        classification=(
            Classification.NON_FINAL_DEMAND if band is Band.NONE else Classification.FINAL_DEMAND
        ),
        figure=None if finding.figure is None else recorded_figure(finding.figure),
        months=finding.months,
    )
